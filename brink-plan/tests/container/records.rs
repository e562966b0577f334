//! Reading Intel HEX, S-record and TI-TXT files that other tools wrote.

use brink_plan::container::{Kind, Loadable, loadable, text_format};

use crate::decoding::encodings;
use crate::images::contents;
use crate::{assert_refused, assert_warns, entry, load, load_with, sniff, symbol};

/// A space in `lines` is a line end.
fn file(lines: &str) -> Vec<u8> {
    lines.replace(' ', "\n").into()
}

#[track_caller]
pub fn check(file: &[u8], chunks: &[(u64, &[u8])], entry: Option<u64>) {
    let loaded = load(file).unwrap();
    let chunks: Vec<_> = chunks.iter().map(|&(addr, data)| (addr, data.to_vec())).collect();
    assert_eq!((contents(&loaded), loaded.entry), (chunks, entry));
}

#[test]
fn text_as_saved() {
    for text in [
        ":02001000abcd76\r\n:00000001ff\r\n",
        "\u{FEFF}\n:02001000ABCD76  \n\n:00000001FF\n\x1A",
        "; größe\r\t:02001000ABCD76\u{A0}\r// end\r:00000001FF\r:00000001FF",
        "\u{FEFF}s1050010abcd72\r\n",
    ] {
        encodings(text).iter().for_each(|file| check(file, &[(0x10, &[0xAB, 0xCD])], None));
    }
}

#[test]
fn hex_records() {
    let end = |lines| file(&format!("{lines} :00000001FF"));
    check(&end(":0100010002FC :0100000001FE"), &[(0, &[1, 2])], None);
    check(&end(":020000000102FB :0100010002FC :020001000203F8"), &[(0, &[1, 2, 3])], None);
    check(&end(":04FFFE0001020304F5"), &[(0xFFFE, &[1, 2, 3, 4])], None);
    check(&end(":020000040800F2 :0100040003F8"), &[(0x0800_0004, &[3])], None);
    check(&end(":0000000000 :0400000500000101F5"), &[], Some(0x101));
    check(
        &end(":020000021000EC :04FFFE0001020304F5 :0400000312340005AE"),
        &[(0x1_0000, &[3, 4]), (0x1_FFFE, &[1, 2])],
        Some(0x1_2345),
    );
    check(&file(":00010001FE"), &[], Some(0x100));
    assert_eq!(&*load(&end("\n\n:0100040003F8")).unwrap().chunks[0].origin, "line 3");
}

#[test]
fn srec_records() {
    check(&file("S00600004844521B S10501000102F6 S9030000FC"), &[(0x100, &[1, 2])], None);
    check(&file("S30708000000AABB8B S5030001FB"), &[(0x0800_0000, &[0xAA, 0xBB])], None);
    let file_with_s6 = file("S2060100000304F1 S604000001FA S80401234592");
    check(&file_with_s6, &[(0x1_0000, &[3, 4])], Some(0x1_2345));
    let module = "S10501000102F6 S5030001FB S70508000001F1 ";
    check(&file(&module.repeat(2)), &[(0x100, &[1, 2])], Some(0x0800_0001));
}

#[test]
fn faulty_text() {
    let cases: &[(&str, &[&str])] = &[
        (":0100000001FF :00000001FF", &["line 1", "checksum", "0xFF", "0xFE"]),
        (":0100000001FE", &["end record"]),
        (":0100000001FE :02000000", &["line 2", "cut short"]),
        (":0100000001FE :", &["line 2", "cut short"]),
        (":0100000001FE0", &["too long"]),
        (":01000000é1FE", &["hex digit", "é"]),
        (":0100000001FE \x1B[2J:0100010002FC", &["line 2", "`:`"]),
        (":0100000001FE 0100010002FC :00000001FF", &["line 2", "`:`"]),
        (":0100000001FE 010002FC :00000001FF", &["line 2", "`:`"]),
        ("*0100000001FE :0100010002FC :00000001FF", &["line 1", "`:`"]),
        (":01G0000001FE :0100010002FC :00000001FF", &["line 1", "hex digit"]),
        (":0100000001FE \x1A:0100", &["end record"]),
        (":0000000000", &["end record"]),
        (":00000006FA", &["type 06"]),
        (":0100000408F3", &["type 04", "1 bytes"]),
        (":00000001FF :0100000001FE :00000001FF", &["line 2", "end record of line 1", "`part`"]),
        (
            ":020000000102FB :0100010003FB :00000001FF",
            &["address 0x1:", "0x02 from line 1", "0x03 from line 2"],
        ),
        ("S10501000102F7", &["checksum", "0xF7", "0xF6"]),
        ("S10501000102F6 S5030002FA", &["line 2", "counts 2", "has 1"]),
        ("S4030000FC", &["S4"]),
        ("S3030000FC", &["address of 4 bytes"]),
        ("S10501000102F6 S", &["line 2", "cut short"]),
        ("S10501000102F6 :0100000001FE", &["line 2", "S0 to S9"]),
        ("@4400 01 02", &["cut short", "`q`"]),
        ("@4400 01 2 q", &["line 3", "two hex digits"]),
        ("@4400 01 q 02", &["line 4", "no address"]),
        ("@4400 01 @123456789 q", &["line 3", "8 hex digits"]),
        ("@4400 01 @4400 02 q", &["0x4400", "line 2", "line 4"]),
        ("Some\x07text", &["not ELF", "Some\\x07", "wrf"]),
        ("", &["empty"]),
    ];
    for (lines, words) in cases {
        assert_refused(load(&file(lines)), words);
    }
    assert_eq!(sniff(b":-) no records here"), None);
    assert_refused(entry(b":00000001FF"), &["no entry point"]);
    assert_refused(symbol(b":00000001FF", "main"), &["not ELF"]);
}

#[test]
fn only_digits_pass_in_a_long_record() {
    let record = b":10000000aBcDeF0123456789AbCdEf987654321025\n:00000001FF";
    let right = *b"\xAB\xCD\xEF\x01\x23\x45\x67\x89\xAB\xCD\xEF\x98\x76\x54\x32\x10";
    check(record, &[(0, &right)], None);
    for (at, byte) in [10, 31, 40].into_iter().flat_map(|at| (0..=u8::MAX).map(move |it| (at, it)))
    {
        let mut changed = *record;
        changed[at] = byte;
        assert_eq!(load(&changed).is_ok(), byte.eq_ignore_ascii_case(&record[at]), "{at}: {byte}");
    }
}

#[test]
fn a_conflict_names_its_own_line_among_many() {
    let lines = ":020000000102FB :020002000304F5 :020004000506EF :0100050007F3 :00000001FF";
    assert_refused(load(&file(lines)), &["0x06 from line 3", "0x07 from line 4"]);
    let spaced = lines.replace(' ', "\r\r\n");
    assert_refused(load(spaced.as_bytes()), &["0x06 from line 5", "0x07 from line 7"]);
}

#[test]
fn as_old_programmers_and_terminals_leave_them() {
    let data: &[(u64, &[u8])] = &[(0, &[1])];
    for nuls in [1, 2, 3, 4, 100, 70_000] {
        let leader = "\0".repeat(nuls);
        check(&file(&format!("{leader}:0100000001FE {leader}:00000001FF{leader}")), data, None);
        check(&file(&format!("{leader}S104000001FA")), data, None);
    }
    check(&file(":0100000001FE :0000000000"), data, None);
    check(&file(":0100000001FE :00010000FF"), data, Some(0x100));
    check(&file("S001FE S104000001FA"), data, None);
    for rubbish in [&b"junk"[..], b"0002FC\r\n:01000", b"\xE5\xE5\0\x01"] {
        for front in [":0100000001FE :00000001FF\x1A", "S104000001FA \x1A", "@0000 01 q \x1A"] {
            let saved = [&file(front), rubbish].concat();
            check(&saved, data, None);
            assert_eq!(load(&saved).unwrap().warnings, [""; 0]);
        }
    }
}

#[test]
fn what_is_passed_over_or_doubtful_gets_a_warning() {
    let cases: &[(&str, &[u8], &[&str])] = &[
        (
            "Firmware-v2 :0100000001FE ready> :00000001FF :-)",
            &[1],
            &["line 1", "Firmware", "2 more"],
        ),
        ("\x01\x02noise\x03\x04! :0100000001FE :00000001FF", &[1], &["line 1", "ignored"]),
        ("$$main S104000001FA", &[1], &["line 1", "ignored"]),
        ("S104000001FA S904000001FA", &[1], &["line 2", "S9", "ignored"]),
        (":02000004FFFFFC :02FFFF000102FD :00000001FF", &[2, 1], &["line 2", "0xFFFFFFFF"]),
        (":0100000001FE :00000001FF \x1A:0100010002FC :00000001FF", &[1], &["Ctrl-Z", "ignored"]),
        ("S104000001FA S9030000FC \x1AS104000102F8 S9030000FC", &[1, 2], &["Ctrl-Z", "loaded"]),
        ("S104000001FA S9030000FC S104000102F8", &[1, 2], &["part 2", "cut short"]),
        ("S104000001FA S0030000FC S104000102F8 S9030000FC", &[1, 2], &["part 1", "cut short"]),
        (":00000001FF", &[], &["no data"]),
    ];
    for (lines, bytes, words) in cases {
        let loaded = load(&file(lines)).expect(lines);
        assert!(loaded.chunks.iter().flat_map(|chunk| &*chunk.data).eq(*bytes), "{lines}");
        assert_warns(&loaded, words);
    }
}

#[test]
fn ti_txt() {
    let chunks: &[(u64, &[u8])] = &[(0x4400, &[1, 2, 0xAB]), (0x1_23EE, &[3])];
    for text in ["@4400\r\n01 02 \r\nab\r\n@123EE\r\n03\r\nq\r\n", "@123ee 03 @4400 01\t02 AB Q"] {
        encodings(text).iter().for_each(|file| check(file, chunks, None));
    }
    check(b"@0\n01\nq\n@1\n02\nq\n", &[(0, &[1, 2])], None);
}

#[test]
fn one_of_joined_files() {
    for lines in [
        ":020000040001F9 :0100000001FE :00000001FF :0100000002FD :00000001FF",
        ":020000040001F9 :0100000001FE :0000000000 \x1A:0100000002FD :0000000000",
        "S0030000FC S20501000001F8 S9030000FC S0030000FC S104000002F9 S9030000FC",
        "@10000 01 q @0000 02 q",
    ] {
        let part = |number: u64| load_with(&file(lines), |it| it.part = number.try_into().ok());
        assert_eq!(contents(&part(1).unwrap()), [(0x1_0000, vec![1])], "{lines}");
        assert_eq!(contents(&part(2).unwrap()), [(0, vec![2])], "{lines}");
        assert_refused(part(3), &["no part 3", "has 2 parts"]);
    }
    let cut = file(":0100000001FE :00000001FF :0100000002FD");
    assert_refused(load_with(&cut, |it| it.part = 1.try_into().ok()), &["part 2", "cut short"]);
}

#[test]
fn raw_bytes_are_told_from_text() {
    let read = |bytes: &[u8]| loadable(&bytes.to_vec().into(), 100);
    let with_a_hex_writer = b"\x00\x20\x00\x20\xC1\x01\x00\x08\n:0100000001FE\n:00000001FF\n";
    // The stack pointers of these two spell the start of TI-TXT and of Intel HEX.
    let vectors = [&b"@1\n \xC1\x01\x00\x08"[..], b":0\x00\x20\xC1\x01\x00\x08"];
    for raw in [with_a_hex_writer, &b""[..], &[0; 200], b"Some text\n"].into_iter().chain(vectors) {
        assert!(matches!(read(raw), Ok(Loadable::Raw(_))), "{raw:?}");
        assert_eq!(text_format(raw), None);
    }
    let hex = b"\0\0// v2\r\nBanner\r\n:0100000001FE\r\n:00000001FF";
    assert!(matches!(read(hex), Ok(Loadable::Program(it)) if contents(&it) == [(0, vec![1])]));
    assert_eq!(text_format(hex), Some(Kind::IntelHex));
    for damaged in [&b":0100000001FF"[..], b"S104000001", b"@4400\nZZ", b"UF2\n\x57\x51\x5D\x9E"] {
        assert!(read(damaged).is_err(), "{damaged:?}");
    }
    assert_refused(read(&hex.repeat(3)), &["loaded size limit of 100"]);
}
