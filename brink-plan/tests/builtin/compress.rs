//! Compressed data comes back whole, and is the same however it was fed.

use std::io::{Read, Seek, Write};
use std::process::Command;

use brink_plan::builtin::Builtin;
use flate2::read::{DeflateDecoder, GzDecoder, ZlibDecoder};
use lz4_flex::frame::FrameDecoder;

use super::run;

const ALL: [Builtin; 4] = [Builtin::Deflate, Builtin::Zlib, Builtin::Gzip, Builtin::Lz4];

/// Stretches of noise between stretches of padding.
fn sample(len: usize) -> Vec<u8> {
    let mut state = 1u32;
    let byte = |index: usize| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        if index % 1000 < 400 { (state >> 24) as u8 } else { 0xFF }
    };
    (0..len).map(byte).collect()
}

fn decompress(function: &Builtin, packed: &[u8]) -> Vec<u8> {
    let mut decoder: Box<dyn Read> = match function {
        Builtin::Deflate => Box::new(DeflateDecoder::new(packed)),
        Builtin::Zlib => Box::new(ZlibDecoder::new(packed)),
        Builtin::Gzip => Box::new(GzDecoder::new(packed)),
        _ => Box::new(FrameDecoder::new(packed)),
    };
    let mut data = Vec::new();
    decoder.read_to_end(&mut data).unwrap();
    data
}

#[test]
fn round_trips_in_any_pieces() {
    for function in &ALL {
        for data in [0, 1, 65_536, 140_000].map(sample) {
            let packed = run(function, &data, usize::MAX).unwrap();
            assert!(!packed.is_empty() && packed.len() < data.len() / 2 + 32, "{function:?}");
            assert!(decompress(function, &packed) == data, "{function:?}");
            for size in [3, 65_537] {
                assert!(run(function, &data, size).unwrap() == packed, "{function:?} by {size}");
            }
        }
    }
}

#[test]
fn headers_say_nothing_of_the_host() {
    // No flags, no time, the best compression, an unknown system.
    let gzip = run(&Builtin::Gzip, b"a", 1).unwrap();
    assert_eq!(gzip[..10], [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 2, 255]);
    // Independent blocks of 64 KiB, and a checksum of the content.
    assert_eq!(run(&Builtin::Lz4, b"a", 1).unwrap()[..6], [0x04, 0x22, 0x4D, 0x18, 0x64, 0x40]);
}

#[test]
fn the_output_can_be_watched_as_it_grows() {
    for function in &ALL {
        let mut running = function.start(0).unwrap();
        running.update(&sample(400_000));
        let so_far = running.output_len();
        assert!((50_000..running.finish().unwrap().len()).contains(&so_far), "{function:?}");
    }
}

#[test]
#[ignore = "needs gzip and lz4"]
fn the_reference_tools_read_it() {
    for (function, tool) in [(Builtin::Gzip, "gzip"), (Builtin::Lz4, "lz4")] {
        for data in [0, 140_000].map(sample) {
            let mut packed = tempfile::tempfile().unwrap();
            packed.write_all(&run(&function, &data, 4096).unwrap()).unwrap();
            packed.rewind().unwrap();
            let output = Command::new(tool).arg("-dc").stdin(packed).output().unwrap();
            assert!(output.status.success() && output.stdout == data, "{tool}");
        }
    }
}
