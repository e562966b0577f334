//! `brink!` with values from scope.

use crate::hex;
use brink::brink;
use std::borrow::Cow;

#[test]
fn integers_of_every_type() {
    let (a, b, c, d, e) = (1u8, 0x0203u16, 0x0405_0607u32, u64::MAX - 1, 9usize);
    let (f, g, h, i, flag) = (-1i8, -2i16, -3i32, i64::MIN, true);
    let image = brink! {
        input a: u8; input b: u16; input c: u32; input d: u64; input e: usize;
        input f: i8; input g: i16; input h: i32; input i: i64; input flag: bool;
        section s {
            wr8 a; wr16 b; wrbe32 c; wr64 d; wr8 e;
            wr16 f; wrbe24 g; wr32 h; wrbe64 i; wr8 flag;
        }
        output s;
    };
    let expected = "01 0302 04050607 feffffffffffffff 09 ffff fffffe fdffffff 8000000000000000 01";
    assert_eq!(image.unwrap().into_vec(), hex(expected));
}

#[test]
fn text_and_bytes_are_borrowed_from_any_holder() {
    let (owned, cow, plain) = (String::from("né"), Cow::Borrowed("b"), "c");
    let (vector, array, text, mac, borrowed) = (vec![1u8], [2u8, 3], "4", [5u8; 2], &[6u8; 1]);
    let image = brink! {
        input owned: str; input cow: str; input plain: str;
        input vector: bytes; input array: bytes; input text: bytes;
        input mac: [u8; 2]; input borrowed: [u8; 1];
        section s {
            wr8 sizeof(owned); wrs owned, cow, plain;
            wr vector; wr array; wr text; wr mac; wr borrowed;
        }
        output s;
    };
    assert_eq!(image.unwrap().into_vec(), hex("03 6ec3a9 62 63 01 0203 34 0505 06"));
    assert_eq!((owned.len(), vector.len()), (3, 1));
}

#[test]
fn text_is_never_source() {
    let name = "x\"; wr8 1; //";
    let image = brink! { input name: str; section s { wrs name; } output s; };
    assert_eq!(&image.unwrap()[..], name.as_bytes());
}

#[test]
fn inputs_decide_counts_alignment_and_the_address() {
    let (n, boundary, base) = (3u8, 8u32, 0x1002u64);
    let image = brink! {
        input n: u8; input boundary: u32; input base: u64;
        section s { wr8 0xAA, n; align boundary, 0xFF; wr16 abs(); wr16 [1, n], n - 1; }
        output s base;
    }
    .unwrap();
    assert_eq!(image.base_addr(), 0x1002);
    assert_eq!(image.into_vec(), hex("aaaaaa ffffff 0810 01000300 01000300"));
}

#[test]
fn numbers_as_text() {
    let (unsigned, signed) = (0x100Cu32, -12i8);
    let image = brink! {
        input unsigned: u32; input signed: i8;
        section s { wrs unsigned, " ", signed; wr8 sizeof(s); }
        output s;
    };
    assert_eq!(&image.unwrap()[..], b"0x100C -12\x0B");
}

#[test]
fn a_default_does_not_replace_the_variable() {
    let level = 2u8;
    let image = brink! { input level: u8 = 1; section s { wr8 level; } output s; };
    assert_eq!(&image.unwrap()[..], [2]);
}

#[test]
fn files_are_found_beside_the_rust_file_and_from_the_package_root() {
    let (stamp, path) = (5u8, "tests/macros/files/digits.bin");
    let image = brink! {
        include "files/stamp.brink";
        input path: str;
        section digits { wrf "files/digits.bin"; }
        section s { wr stamped; wr digits[2..4]; wrf "tests/macros/files/digits.bin"; wrf path; }
        output s;
    };
    assert_eq!(&image.unwrap()[..], b"\x05\x142301234567890123456789");
}

#[test]
fn the_image_keeps_its_addresses() {
    let value = 0x55u8;
    let image = brink! {
        input value: u8;
        section s { wr8 value; set_addr 0x20; wr8 value + 1; }
        output s 0x10;
    };
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("two.hex");
    image.unwrap().write_file(&path).unwrap();
    let text = std::fs::read_to_string(path).unwrap();
    assert_eq!(text.lines().collect::<Vec<_>>(), [":01001000559A", ":010020005689", ":00000001FF"]);
}
