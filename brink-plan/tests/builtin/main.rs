//! The built-in functions, as the compiler calls them.

#[cfg(feature = "compress")]
mod compress;
mod crc;

use brink_plan::builtin::{Builtin, Running, Yield};

fn run(function: &Builtin, data: &[u8], piece_size: usize) -> Result<Vec<u8>, String> {
    let mut running = function.start(2)?;
    data.chunks(piece_size).for_each(|piece| running.update(piece));
    running.finish()
}

#[test]
fn names_are_sorted_and_lead_back_to_themselves() {
    assert!(Builtin::NAMES.is_sorted());
    for &name in Builtin::NAMES {
        let expected = (!matches!(name, "crc" | "stride" | "swap")).then_some(name);
        assert_eq!(Builtin::named(name).map(|function| function.name()), expected);
    }
}

/// The first bytes of each result for "12345678", from Python's `zlib`, `hashlib` and `crccheck`.
#[test]
fn each_name_runs_its_own_function_at_its_own_width() {
    for (name, start, size) in [
        ("adler32", &[0xA5, 0x01, 0x40, 0x07][..], 4),
        ("crc32", &[0xAF, 0xDA, 0xE0, 0x9A], 4),
        ("crc32_stm32", &[0xF9, 0x54, 0xFC, 0xFE], 4),
        ("crc32c", &[0x9A, 0x80, 0x87, 0x60], 4),
        ("sum8", &[0xA4], 1),
        ("sum16", &[0xD0, 0xD4], 2),
        ("sum32", &[0x66, 0x68, 0x6A, 0x6C], 4),
        ("xor", &[0x08], 1),
        ("md5", &[0x25, 0xD5, 0x5A, 0xD2], 16),
        ("sha1", &[0x7C, 0x22, 0x2F, 0xB2], 20),
        ("sha256", &[0xEF, 0x79, 0x7C, 0x81], 32),
        ("sha384", &[0x8C, 0xAF, 0xED, 0x22], 48),
        ("sha512", &[0xFA, 0x58, 0x5D, 0x89], 64),
    ] {
        let function = Builtin::named(name).unwrap();
        let result = run(&function, b"12345678", 3).unwrap();
        assert!(result.starts_with(start), "{name}: {result:02x?}");
        assert_eq!(result.len(), size, "{name}");
        let yields =
            if size <= 8 { Yield::Integer { bytes: size as u8 } } else { Yield::Fixed(size) };
        assert_eq!(function.yields(), yields, "{name}");
    }
}

#[test]
fn esp_checksum_takes_the_offset() {
    let image = b"\xE9\x01\0\0\0\0\x02\0\0\0\x01\x02";
    assert_eq!(run(&Builtin::EspChecksum, image, 5), Ok(vec![0xEC]));
    assert!(run(&Builtin::EspChecksum, b"MZ", 5).unwrap_err().contains("0xE9, not 0x4D"));
}

#[test]
fn hashes_by_name() {
    assert_eq!(Builtin::hash_named("SHA-256"), Ok(Builtin::Sha256));
    assert_eq!(Builtin::hash_named("md5"), Ok(Builtin::Md5));
    for name in ["crc32", "gzip", "sha3", ""] {
        assert!(Builtin::hash_named(name).unwrap_err().contains("sha256"), "{name}");
    }
}

#[test]
fn a_run_can_move_to_another_thread() {
    let mut running: Running = Builtin::Xor.start(0).unwrap();
    running.update(&[1, 2]);
    assert_eq!(running.output_len(), 0);
    assert_eq!(std::thread::spawn(|| running.finish()).join().unwrap(), Ok(vec![3]));
}

#[cfg(not(feature = "compress"))]
#[test]
fn compression_names_its_feature() {
    let error = run(&Builtin::Gzip, b"", 1).unwrap_err();
    assert!(error.contains("`std::gzip` needs the cargo feature `compress`"), "{error}");
}
