//! Functions of run-time data.

use crate::{assert_fails, hex};
use brink::{Arg, Call, Extension, brink, layout};

type Outcome = Result<Vec<u8>, Box<dyn std::error::Error + Send + Sync>>;

#[test]
fn checksums_stream_over_the_pieces() {
    let (middle, nine) = (b"345678", b'9');
    let image = brink! {
        input middle: bytes; input nine: u8;
        section d { wrs "12"; wr middle; wr8 nine; }
        section s {
            wrbe32 std::crc32(d); wrbe32 std::crc32c(d); wrbe32 std::adler32(d);
            wrbe16 std::crc("crc-16/modbus", d); wr8 std::crc("crc-5/usb", d);
            wrbe16 std::crc("crc-12/umts", d); wrbe64 std::crc("crc-64/xz", d);
            wr std::xor(d); wr std::sum8(d); wrbe16 std::sum16(d[..4]); wrbe32 std::sum32(d[..8]);
            wrbe32 std::crc32_stm32(d[..8]); wr16 rdbe16(d, 7);
        }
        output s;
    };
    let expected = "cbf43926 e3069283 091e01de 4b37 19 0daf 995dc9bbdf1939fa \
                    31 dd 6664 6c6a6866 fefc54f9 3938";
    assert_eq!(image.unwrap().into_vec(), hex(expected));
}

#[test]
fn hashes() {
    let d = "123456789";
    let image = brink! {
        input d: bytes;
        section s { wr std::md5(d); wr std::sha1(d); wr std::sha256(d); }
        output s;
    };
    let expected = "25f9e794323b453885f5181f1b624d0b f7c3bc1d808e04732adf679965ccc34ca7ae3441 \
                    15e2b0d3c33891ebb0f1ef609ec419420c20e320ce94c65fbc8c3312448eb225";
    assert_eq!(image.unwrap().into_vec(), hex(expected));
}

#[test]
fn a_checksum_reads_its_own_field_as_zero() {
    let tag = 7u8;
    let image = brink! { input tag: u8; section s { wr8 tag; wr32 std::crc32(s); } output s; };
    assert_eq!(image.unwrap().into_vec(), hex("07 0d2b0274"));
}

#[test]
fn parts_and_patches_at_run_time_places() {
    let (from, to) = (3u8, 10u8);
    let image = brink! {
        input from: u8; input to: u8;
        section d { wr8 0xAA; wr24 0x030201, 4; }
        section s { wr d[from..to]; wr8 0, 3; patch to - 2 { wr8 from; } }
        output s;
    };
    assert_eq!(image.unwrap().into_vec(), hex("03 010203 010203 00 03 00"));
}

#[test]
fn strings_compare() {
    let board = "rev-b";
    let image = brink! {
        input board: str;
        section s { wr8 board == "rev-b"; wr8 board == "rev"; wr8 board != ""; }
        output s;
    };
    assert_eq!(&image.unwrap()[..], [1, 0, 1]);
}

#[cfg(feature = "compress")]
#[test]
fn compression_gives_the_bytes_of_the_library() {
    let data = b"brink ".repeat(100);
    let image = brink! {
        input data: bytes;
        section packed { wr std::gzip(data); wr std::lz4(data); }
        section s { wr16 sizeof(packed); wr packed; }
        output s;
    };
    let source = "input data: bytes;
        section packed { wr std::gzip(data); wr std::lz4(data); }
        section s { wr16 sizeof(packed); wr packed; }
        output s;";
    let program = brink::Compiler::new().compile(source).unwrap();
    let image = image.unwrap();
    assert_eq!(image[2..4], [0x1F, 0x8B]);
    assert_eq!(image[..], program.build(&brink::Inputs::new().set("data", &data)).unwrap()[..]);
}

/// Gives its data `times=` times.
struct Times;

impl Extension for Times {
    fn call(&self, call: &Call<'_>) -> Outcome {
        let times = call.named("times").and_then(|times| times.as_u64()).ok_or("give times=")?;
        Ok(call.data().repeat(times.try_into()?))
    }
}

mod tools {
    pub const TIMES: super::Times = super::Times;
}

#[test]
fn an_extension_is_a_value_in_scope() {
    struct Expect(Vec<Arg<'static>>);
    impl Extension for Expect {
        fn call(&self, call: &Call<'_>) -> Outcome {
            assert_eq!(call.args().collect::<Vec<_>>(), self.0);
            Ok(vec![0xEE])
        }
    }
    let expect =
        Expect(vec![Arg::Signed(-1), Arg::Unsigned(2), Arg::Text(b"t"), Arg::Data(&[2, 9])]);
    let (n, nine) = (2u8, [9u8]);
    let image = brink! {
        input n: u8; input nine: bytes;
        section d { wr8 n; wr nine; }
        section s { wr8 sizeof(s); wr tools::TIMES(d, times=n); wr expect(-1, n, "t", d); }
        output s;
    };
    assert_eq!(image.unwrap().into_vec(), hex("06 0209 0209 ee"));
}

layout! {
    Echo { input n: u8; section s { wr8 n; wr Times("ab", times=n); } output s; }
}

#[test]
fn an_extension_in_a_layout() {
    assert_eq!(Echo { n: 2 }.size().unwrap(), 5);
    assert_eq!(Echo { n: 2 }.to_vec().unwrap(), b"\x02abab");
    assert_eq!(Echo::parse(b"\x01ab").unwrap(), Echo { n: 1 });
}

#[test]
fn an_extensions_failure_and_its_broken_promise_are_errors() {
    struct Short;
    impl Extension for Short {
        fn size(&self) -> Option<usize> {
            Some(4)
        }

        fn call(&self, _: &Call<'_>) -> Outcome {
            Ok(vec![0; 3])
        }
    }
    assert_fails(
        brink! { section s { wr Times("a"); } output s; },
        &["functions.rs", "`Times` failed: give times="],
    );
    assert_fails(brink! { section s { wr Short(); } output s; }, &["promised 4 bytes, but gave 3"]);
}
