//! Archives that were changed on their way.

use brink_blum::{Archive, Linker, Placement};

use crate::raw::{RawFile, string};
use crate::{DEMO, assert_fails};

#[test]
fn every_changed_byte_and_every_cut_is_noticed() {
    for at in 0..DEMO.len() {
        let mut file = DEMO.to_vec();
        file[at] ^= 0x10;
        assert!(Archive::read(&file).is_err(), "changed at {at}");
        assert!(Archive::read(&DEMO[..at]).is_err(), "cut at {at}");
    }
}

#[test]
fn a_bad_crc_names_the_symbol_and_both_values() {
    let mut file = DEMO.to_vec();
    file[20] = 0x21;
    let (actual, stored) = (crc32fast::hash(b"\x21\xD0"), crc32fast::hash(b"\x20\xD0"));
    let message = format!(
        "in \"demo.border\": the blob at offset 20 is damaged: \
         its CRC is {actual:#010X}, not {stored:#010X}"
    );
    assert_fails(Archive::read(&file), &message);
}

#[test]
fn a_text_mode_transfer_is_named() {
    let cases: [(&[u8], &str); 11] = [
        (b"\x93Blm\n\x1a\n", "its line ends"),
        (b"\x93Blm\r\r\n\x1a\r\n", "its line ends"),
        (b"\x93Blm\r\n\x1a\r\n", "its line ends"),
        (b"\x93Blm\r\r\x1a\r", "its line ends"),
        (b"\x93Blm\n\n\x1a\n", "its line ends"),
        (b"\x13Blm\r\n\x1a\n", "the high bit"),
        (b"\x93BLM\r\n\x1a\n", "the case"),
        (b"\xC2\x93Blm\r\n\x1a\n", "its bytes were converted"),
        (b"\xEF\xBF\xBDBlm\r\n\x1a\n", "its bytes were converted"),
        (b"\xEF\xBB\xBF\xE2\x80\x9CBlm\r\n\x1a\n", "its bytes were converted"),
        (b"?Blm\r\n\x1a\n", "its bytes were converted"),
    ];
    for (signature, damage) in cases {
        let file = [signature, &DEMO[8..]].concat();
        assert_fails(Archive::read(&file), &format!("text-mode transfer: {damage}"));
    }
    assert_fails(Archive::read(&DEMO[..6]), "text-mode transfer: it was cut off");
    assert_fails(Archive::read(b"\x89PNG\r\n\x1a\n"), "not a Blum archive: it starts with 89 50");
    assert_fails(Archive::read(&DEMO[..12]), "ends after 12 of the header's 20 bytes");
}

/// The CRCs are made right again, so the changes reach the parser and the linker.
#[test]
fn mutated_symbols_give_an_archive_or_an_error() {
    let mut random = fastrand::Rng::with_seed(6502);
    let (mut refused, mut linked) = (0, 0);
    for _ in 0..2000 {
        let Ok((archive, _)) = Archive::read(&mutated_demo(&mut random)) else {
            refused += 1;
            continue;
        };
        assert_eq!(Archive::read(&archive.to_bytes().unwrap()).unwrap().0, archive);
        let linker = Linker::new().archive("demo.blum", &archive).prune(random.bool());
        let [address, ram] = [(); 2].map(|()| random.u16(..200).wrapping_sub(100));
        let result = match random.u8(..3) {
            0 => linker.link_prg(),
            1 => linker.link_at(Placement::at(address)),
            _ => linker.link_at(Placement::at(address).with_ram(ram)),
        };
        match result {
            Ok(_) => linked += 1,
            Err(why) => assert!(!why.to_string().contains("the linker's layout"), "{why}"),
        }
    }
    assert!(refused > 100 && linked > 100, "{refused} refused, {linked} linked");
}

fn mutated_demo(random: &mut fastrand::Rng) -> Vec<u8> {
    let number = |at: usize| u32::from_le_bytes(DEMO[at..][..4].try_into().unwrap()) as usize;
    let mut file = RawFile::new();
    // The blobs stay where the symbols point.
    file.append(&DEMO[20..]);
    let mut entry = number(8);
    while entry != 0 {
        let mut data = DEMO[number(entry)..][..number(entry + 4)].to_vec();
        while random.u8(..5) == 0 {
            let at = random.usize(..data.len());
            match random.u8(..6) {
                0 => drop(data.remove(at)),
                1 => data.insert(at, random.u8(..)),
                2 => data[at] = random.u8(..),
                _ => data[at] = data[at].wrapping_add_signed(random.i8(-2..=2)),
            }
        }
        let data = file.append(&data);
        file.entry(&data, &string(&DEMO[entry + 28..][..number(entry + 24)]));
        entry = number(entry + 12);
    }
    file.finish()
}
