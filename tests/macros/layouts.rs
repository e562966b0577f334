//! The types that `layout!` defines, as writers.

use crate::{assert_fails, hex};
use brink::layout;
use std::io;

layout! {
    /// A packet with a length and a checksum.
    pub Packet {
        strict;
        input seq: u16;
        input payload: bytes;
        section head { wr16 seq; wr16 sizeof(body); }
        section body { wr payload; }
        section all { wr head; wr body; tail: wr32 std::crc32(all[..tail]); }
        output all;
    }

    #[derive(Clone, Default)]
    Slot {
        input name: str;
        input type: u8;
        section text { wrs name; }
        section slot { wr8 sizeof(text); wr text; set_sec 16, 0xFF; struct_end: wr8 type; }
        output slot 0x2000;
    }

    #[cfg(any())]
    Absent { this is not a layout }
}

const PACKET: Packet<'_> = Packet { seq: 1, payload: b"hi" };

#[test]
fn all_writers_agree() {
    let expected = hex("0100 0200 6869 de82dd49");
    assert_eq!(PACKET.size().unwrap(), 10);
    assert_eq!(PACKET.to_vec().unwrap(), expected);

    let mut buffer = [0xEE; 12];
    assert_eq!(PACKET.write_into(&mut buffer).unwrap(), 10);
    assert_eq!((&buffer[..10], &buffer[10..]), (&expected[..], &[0xEE; 2][..]));

    let mut stream = Vec::new();
    assert_eq!(PACKET.write_to(&mut stream).unwrap(), 10);
    assert_eq!(stream, expected);
}

#[test]
fn a_small_buffer_is_left_alone_and_told_the_size() {
    let mut buffer = [0xEE; 9];
    let error = PACKET.write_into(&mut buffer).unwrap_err();
    assert_eq!((error.needed_size(), buffer), (Some(10), [0xEE; 9]));
    assert_eq!(error.to_string(), "the image needs 10 bytes, but the buffer holds 9");
}

#[test]
fn a_writers_failure_is_passed_on() {
    assert_fails(PACKET.write_to(&mut [0; 3][..]), &["cannot write the image"]);
}

#[test]
fn the_map_has_what_is_fixed() {
    let map = Packet::MAP;
    assert_eq!((map.head.offset, map.head.size, map.body.offset, map.all.addr), (0, 4, 4, 0));
}

#[test]
fn padding_makes_offsets_fixed_again() {
    assert_eq!(
        (Slot::SIZE, Slot::MAP.struct_end.offset, Slot::MAP.struct_end.addr),
        (17, 16, 0x2010)
    );
    let slot = Slot { name: "ab", r#type: 9 }.clone();
    assert_eq!(slot.to_vec().unwrap(), hex("02 6162 ffffffffffffffffffffffffff 09"));
    assert_eq!(Slot::default().size().unwrap(), 17);
}

layout! {
    Disk { input tag: u8; section s { wr8 tag; wr8 0xFF, 1G; } output s; }

    Doubled {
        input payload: bytes;
        section s0 { wr payload; wr8 1; }
        section s1 { wr s0; wr s0; } section s2 { wr s1; wr s1; } section s3 { wr s2; wr s2; }
        section s4 { wr s3; wr s3; } section s5 { wr s4; wr s4; } section s6 { wr s5; wr s5; }
        section s7 { wr s6; wr s6; } section s8 { wr s7; wr s7; } section s9 { wr s8; wr s8; }
        section t0 { wr s9; wr s9; }
        section t1 { wr t0; wr t0; } section t2 { wr t1; wr t1; } section t3 { wr t2; wr t2; }
        section t4 { wr t3; wr t3; } section t5 { wr t4; wr t4; } section t6 { wr t5; wr t5; }
        section t7 { wr t6; wr t6; } section t8 { wr t7; wr t7; } section t9 { wr t8; wr t8; }
        section u0 { wr t9; wr t9; }
        section u1 { wr u0; wr u0; } section u2 { wr u1; wr u1; } section u3 { wr u2; wr u2; }
        section u4 { wr u3; wr u3; } section u5 { wr u4; wr u4; } section u6 { wr u5; wr u5; }
        section u7 { wr u6; wr u6; } section u8 { wr u7; wr u7; } section u9 { wr u8; wr u8; }
        section huge { wr u9; wr u9; }
        section s { wr64 sizeof(huge); wr huge[sizeof(huge) - 5..]; wr32 std::crc32(u0); }
        output s;
    }
}

#[test]
fn a_large_fill_is_streamed() {
    assert_eq!(Disk::SIZE, (1 << 30) + 1);
    assert_eq!(Disk { tag: 1 }.write_to(io::sink()).unwrap(), Disk::SIZE);
}

#[test]
fn thirty_doublings_cost_only_what_is_read() {
    let image = Doubled { payload: &[7] }.to_vec().unwrap();
    assert_eq!(image, hex("0000008000000000 0107010701 930f59ab"));
}
