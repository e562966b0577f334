//! `parse(write(x)) == x`, for each way in which an input can be recovered.

use crate::layouts::Packet;
use brink::layout;
use fastrand::Rng;

layout! {
    pub Record {
        strict;
        input version: u32;
        input level: i16;
        input enabled: bool;
        input mac: [u8; 6];
        input name: str;
        input app: bytes;
        section head {
            wrs "REC1";
            wrbe32 version; wr8 level; wr8 enabled; wr mac;
            wr8 sizeof(name) + 1; wrs name; align 4, 0xFF;
            wr32 img(trailer);
        }
        section trailer { wr std::sha256(head, app); }
        section all { wr head; wr app; wr trailer; }
        output all;
    }

    Offsets {
        input a: u8; input b: i32; input c: u64; input d: u16;
        section s { wr16 a + 1000; wr64 b - 5; wr64 c; wr32 70000 - d; }
        output s;
    }

    Tail { input kind: u8; input rest: bytes; section s { wr8 kind; wr rest; wr8 std::xor(rest); } output s; }

    pub Footer {
        input first: bytes; input second: bytes;
        section s { wr first; wr second; wr8 sizeof(second); }
        output s;
    }

    pub Counted {
        input gap: u8; input value: u32;
        section s { wr8 gap; wr8 0xEE, gap; wr8 value; align 8; wr32 value; }
        output s;
    }

    LessOne { input data: bytes; section s { wr8 sizeof(data) - 1; wr data; } output s; }

    Patched {
        input covered: u8; input late: u8;
        section s { wr8 covered; wr8 covered; patch 0 { wr8 late; } }
        output s;
    }

    Unreadable { input seed: u8; section s { wr8 seed * seed; } output s; }
}

pub fn random_bytes(rng: &mut Rng, most: usize) -> Vec<u8> {
    (0..rng.usize(..=most)).map(|_| rng.u8(..)).collect()
}

macro_rules! assert_round_trip {
    ($ty:ident { $($fields:tt)* }) => {
        let written = $ty { $($fields)* };
        let image = written.to_vec().unwrap();
        assert_eq!($ty::parse(&image).unwrap(), written);
    };
}

#[test]
fn what_is_written_is_parsed() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..500 {
        let (first, second) = (&random_bytes(&mut rng, 40)[..], &random_bytes(&mut rng, 255)[..]);
        let name: &str = &(0..rng.usize(..20)).map(|_| rng.char(..)).collect::<String>();
        let mac = std::array::from_fn(|_| rng.u8(..));
        assert_round_trip!(Packet { seq: rng.u16(..), payload: first });
        assert_round_trip!(Record {
            version: rng.u32(..),
            level: rng.i16(-128..128),
            enabled: rng.bool(),
            mac,
            name,
            app: second
        });
        assert_round_trip!(Offsets {
            a: rng.u8(..),
            b: rng.i32(..),
            c: rng.u64(..),
            d: rng.u16(..)
        });
        assert_round_trip!(Tail { kind: rng.u8(..), rest: first });
        assert_round_trip!(Footer { first, second });
        assert_round_trip!(Counted { gap: rng.u8(..), value: rng.u32(..) });
        assert_round_trip!(Patched { covered: rng.u8(..), late: rng.u8(..) });
    }
}

#[test]
fn a_length_may_exceed_its_field_by_the_constant() {
    assert_round_trip!(LessOne { data: &[5; 256] });
}

#[test]
fn a_payload_is_borrowed() {
    let image = Packet { seq: 1, payload: b"hi" }.to_vec().unwrap();
    assert!(std::ptr::eq(Packet::parse(&image).unwrap().payload, &image[4..6]));
}

#[test]
fn a_prefix_may_have_bytes_behind_it() {
    let (packet, mut slot) = (Packet { seq: 1, payload: b"hi" }, [0xFF; 64]);
    packet.write_into(&mut slot).unwrap();
    assert_eq!(Packet::parse_prefix(&slot).unwrap(), packet);
    assert_eq!(Packet::parse_prefix(&slot[..10]).unwrap(), packet);
}

#[test]
fn a_layout_that_cannot_be_parsed_still_writes() {
    assert_eq!(Unreadable { seed: 3 }.to_vec().unwrap(), [9]);
}
