//! `verify_with` for texts, lists, programs and the library's formats.

use crate::keys::Toy;
use crate::unmapped::reader;
use brink::storage::{StorageError, StoredList, StoredProgram};
use brink::{Error, ErrorKind, Loadable, layout};

layout! {
    #[unmapped(Found)]
    Parcel {
        enum Part { Empty, Named { name: str, id: [u8; 2] } }
        input board: str; input note: str; input mode: str; input part: Part;
        input extra: Option<bytes>; input app: loadable; input rows: [[i16]];
        input unwritten: u8 = 7;
        section s {
            wrs board; set_sec 8;
            wr8 sizeof(note); wrs note; assert note != "draft";
            match mode { "fast" => { wr8 1; } "safe" => { wr8 2; } _ => { assert 0; } }
            match part { Empty => { wr8 0; } Named { name, id } => { wr8 1; wr id; wrs name; wr8 0; } }
            wr8 extra.is_some(); if let Some(own) = extra { wr8 sizeof(own); wr own; }
            wr64 addr(app); wr8 sizeof(app); wr app;
            wr8 count(rows); for row in rows { wr8 count(row); for n in row { wr16 n; assert n != 0; } }
        }
        output s;
    }

    #[unmapped(Boot)]
    Mcuboot {
        import formats::mcuboot;
        input app: loadable; input key: key; input major: u8; input header_size: u16;
        input counter: Option<u32>; input boot_record: Option<bytes>;
        input dependencies: [mcuboot::Dependency]; input tlvs: [mcuboot::Tlv];
        section s {
            wr mcuboot(app = app, key = key, major = major, header_size = header_size,
                security_counter = counter, boot_record = boot_record, dependencies = dependencies, tlvs = tlvs);
        }
        output s;
    }

    #[unmapped(Kernel)]
    Uimage {
        import formats::uimage;
        input data: bytes; input more: [bytes]; input name: str; input kind: u8;
        section s { wr uimage(data = data, more = more, name = name, kind = kind, time = 5); }
        output s;
    }

    #[unmapped(App)]
    Esp {
        import formats::esp_app;
        input chip: u16; input segments: [esp_app::Segment];
        section s { wr esp_app(chip_id = chip, segments = segments); }
        output s;
    }
}

type Facts = (ErrorKind, Option<u64>, Option<u64>);

fn facts(error: Error) -> Facts {
    (error.kind(), error.offset(), error.needed_size())
}

fn image_facts(error: StorageError<()>) -> Facts {
    let StorageError::Image(error) = error else { panic!("{error}") };
    facts(error)
}

/// Checks that every cut of `$image`, and a flipped bit in each byte, gets the verdict of `parse_prefix`.
macro_rules! assert_verdicts_agree {
    ($layout:ident, $image:ident $(, $key:expr)?) => {
        for at in 0..$image.len() {
            let mut flipped = $image.clone();
            flipped[at] ^= [1, 0x80, 4][at % 3];
            for slot in [&$image[..at], &flipped] {
                let ours = $layout::verify_with(slot.len(), reader(slot) $(, $key)?);
                let theirs = $layout::parse_prefix(slot $(, $key)?);
                match (ours.err().map(image_facts), theirs.err().map(facts)) {
                    // Only `parse_prefix` verifies the bytes as they lie, with a wrong field in them.
                    (Some(_), Some((ErrorKind::Signature, ..))) => {}
                    (ours, theirs) => assert_eq!(ours, theirs, "{slot:02X?}"),
                }
            }
        }
    };
}

#[test]
fn each_kind_of_input_is_a_copy_or_a_range() {
    let rows = [(&[-1, 2]).into(), (&[3]).into()];
    let parcel = Parcel {
        board: "nrf",
        note: "drafté",
        mode: "safe",
        part: Part::Named { name: "né", id: [4, 5] },
        extra: Some(b"xy"),
        app: Loadable::new(u64::MAX - 4, b"code"),
        rows: (&rows).into(),
        unwritten: 7,
    };
    let image = parcel.to_vec().unwrap();
    let (found, size) = Parcel::verify_with(image.len(), reader(&image)).unwrap();
    let Found { board, note, mode, part, extra, app, rows } = found;
    assert_eq!((&*board, note, &*mode, extra, size), ("nrf", 9..16, "safe", Some(26..28), 50));
    assert_eq!(part, FoundPart::Named { name: 20..23, id: [4, 5] });
    assert_eq!(app, StoredProgram { addr: u64::MAX - 4, range: 37..41, entry: None });
    assert_eq!(rows, StoredList { range: 42..50, count: 2 });
    assert_verdicts_agree!(Parcel, image);

    let mut draft = Parcel { note: "drafs", ..parcel }.to_vec().unwrap();
    assert!(Parcel::verify_with(draft.len(), reader(&draft)).is_ok());
    draft[13] = b't';
    let error = Parcel::verify_with(draft.len(), reader(&draft)).unwrap_err();
    assert_eq!(image_facts(error).0, ErrorKind::Assertion);
}

fn mcuboot(key: &Toy) -> Mcuboot<'_> {
    Mcuboot {
        app: Loadable::new(0, &[7; 32]),
        key,
        major: 3,
        header_size: 32,
        counter: Some(5),
        boot_record: None,
        dependencies: Default::default(),
        tlvs: Default::default(),
    }
}

#[test]
fn a_signed_mcuboot_image_is_verified() {
    let key = Toy::new(1);
    let dependencies = [Dependency { image: 1, major: 2, minor: 0, revision: 0, build: 0 }];
    let tlvs = [Tlv { kind: 0xA0, value: b"one" }, Tlv { kind: 0xA1, value: b"" }];
    let (dependencies, tlvs) = ((&dependencies).into(), (&tlvs).into());
    let image = Mcuboot { boot_record: Some(b"cbor"), dependencies, tlvs, ..mcuboot(&key) };
    let image = image.to_vec().unwrap();
    let expected = Boot {
        app: StoredProgram { addr: 0, range: 32..64, entry: None },
        major: 3,
        header_size: 32,
        counter: Some(5),
        boot_record: Some(80..84),
        dependencies: StoredList { range: 84..100, count: 1 },
        tlvs: StoredList { range: 100..111, count: 2 },
    };
    let outcome = Mcuboot::verify_with(image.len(), reader(&image), &key);
    assert_eq!(outcome.unwrap(), (expected, image.len()));
    assert!(Mcuboot::verify_with(image.len(), reader(&image), &Toy::new(2)).is_err());
    assert_verdicts_agree!(Mcuboot, image, &key);
}

#[test]
fn a_changing_reader_cannot_pass_off_a_signed_value_as_an_element() {
    let key = Toy::new(1);
    let good = mcuboot(&key).to_vec().unwrap();
    // With another kind, the security counter is a vendor's entry, and the image seems to have none.
    let mut forged = good.clone();
    forged[68] = 0xA0;
    let (mut accepted, mut caught) = (0, 0);
    // The reads from `start` to `end` see the signed bytes.
    for (start, end) in (0..24).flat_map(|start| (start..32).map(move |end| (start, end))) {
        let mut reads = 0;
        let read = |offset, block: &mut [u8]| {
            reads += 1;
            reader(if (start..end).contains(&reads) { &good } else { &forged })(offset, block)
        };
        match Mcuboot::verify_with(good.len(), read, &key) {
            Ok((boot, _)) => {
                assert_eq!((boot.counter, boot.tlvs.count), (Some(5), 0));
                accepted += 1;
            }
            Err(error) => caught += u32::from(error.to_string().contains("has changed")),
        }
    }
    assert!(accepted > 0 && caught > 0, "{accepted} accepted, {caught} caught");
}

#[test]
fn a_uimage_of_several_files_is_verified() {
    let more: [&[u8]; 2] = [b"initrd", b"dtb"];
    let image = Uimage { data: b"linux", more: (&more).into(), name: "Linux", kind: 4 };
    let image = image.to_vec().unwrap();
    let (kernel, _) = Uimage::verify_with(image.len(), reader(&image)).unwrap();
    assert_eq!((&image[kernel.data], &*kernel.name), (&b"linux"[..], "Linux"));
    assert_eq!(kernel.more, StoredList { range: 68..76, count: 2 });
    assert_verdicts_agree!(Uimage, image);
}

#[test]
fn an_esp_application_is_verified() {
    let segments = [Segment { addr: 0x4000, data: b"code" }, Segment { addr: 0x8000, data: b"" }];
    let image = Esp { chip: 5, segments: (&segments).into() }.to_vec().unwrap();
    let expected = App { chip: 5, segments: StoredList { range: 24..44, count: 2 } };
    assert_eq!(Esp::verify_with(image.len(), reader(&image)).unwrap(), (expected, 80));
    assert_verdicts_agree!(Esp, image);
}
