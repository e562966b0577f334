//! Delbin structs in the macros.

use crate::{assert_fails, hex};
use brink::{bytes, layout};

layout! {
    Signed {
        @endian = big;
        input version: u16;
        input offset: i8;
        struct header @align(4) {
            magic: [u8; 2] = @bytes("FW");
            version: u16 = ${version};
            offset: i8 = offset;
            size: u8 = @sizeof(app);
            crc: u32 = @crc32(app);
            kind: u16 = 0x0102;
            app: u8 = @sizeof(@self);
        }
        section all { wr header; body: wr app; }
        output all;
    }
}

const SIGNED: Signed<'_> = Signed { version: 0x0304, offset: -2, app: b"123456789" };
const IMAGE: &str = "4657 0304 fe 09 cbf43926 0102 10 000000 313233343536373839";

#[test]
fn a_struct_is_written_and_parsed() {
    assert_eq!(SIGNED.to_vec().unwrap(), hex(IMAGE));
    assert_eq!(Signed::parse(&hex(IMAGE)).unwrap(), SIGNED);
}

#[test]
fn parse_names_the_wrong_field_in_its_byte_order() {
    let wrong = |from, to| Signed::parse(&hex(&IMAGE.replace(from, to))).map(|_| ());
    assert_fails(wrong("3839", "3838"), &["`crc: u32 = @crc32(app)`", "0xCBF43926"]);
    assert_fails(wrong("0102", "0103"), &["`kind: u16", "0x103", "0x102"]);
}

#[test]
fn the_map_has_the_fields() {
    assert_eq!((Signed::MAP.crc.offset, Signed::MAP.crc.size), (6, 4));
    assert_eq!((Signed::MAP.header.size, Signed::MAP.body.offset), (16, 16));
}

#[test]
fn a_field_takes_no_name_from_a_section() {
    layout! {
        Clash {
            struct head { a: u8; app: u16 = @sizeof(app); }
            section app { wr8 0, 5; }
            section all { wr head; wr app; }
            output all;
        }
    }
    assert_eq!((Clash::MAP.app.offset, Clash::MAP.head_app.offset), (3, 1));
}

#[test]
fn a_struct_is_a_constant() {
    const SERIAL: u16 = 0x0102;
    const NAME: &str = "abc";
    static ID: [u8; 10] = bytes! {
        input const SERIAL: u16;
        input const NAME: str;
        struct id {
            serial: u16 = SERIAL + 1;
            long: [u8; 4] = @bytes(NAME);
            short: [u8; 2] = @bytes(NAME);
            _pad: [u8; 10 - @offsetof(_pad)] = [0xFF; _];
        }
    };
    assert_eq!(ID[..], hex("0301 61626300 6162 ffff"));
}

#[test]
fn a_users_macro_passes_bare_names() {
    macro_rules! stamp {
        ($value:ident) => {
            brink::brink! { input $value: u8; struct stamp { twice: [u8; 2] = [$value; _]; } }
        };
    }
    let level = 7u8;
    assert_eq!(stamp!(level).unwrap()[..], [7, 7]);
}
