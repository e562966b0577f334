//! A device's identity block as a `static`, with its CRC worked out by the Rust compiler.

const MODEL: &str = "PUMP-7";
const SERIAL: u32 = 100_417;
const MAC: [u8; 6] = [0x02, 0x00, 0x5E, 0x10, 0x00, 0x01];

// On a device, `#[unsafe(link_section = ".identity")]` lets the linker script place it.
// A model name of more than 16 bytes, or a MAC with the multicast bit set, does not compile.
#[used]
static IDENTITY: [u8; 64] = brink::bytes! {
    input const MODEL: str;
    input const SERIAL: u32;
    input const MAC: [u8; 6];

    section model { wrs MODEL; set_sec 16; }
    section identity {
        wrs "IDNT";
        wr32 SERIAL;
        wr MAC;
        assert (rd8(MAC, 0) & 1) == 0, "the MAC is a multicast address";
        wr model;
        set_sec 60, 0xFF;
        crc: wr32 std::crc32(identity[..crc]);
    }
    output identity;
};

fn main() {
    for row in IDENTITY.chunks(16) {
        println!("{row:02X?}");
    }
}
