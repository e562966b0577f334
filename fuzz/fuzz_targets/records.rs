//! Intel HEX and S-record files, as they are and with their checksums put right.

#![no_main]

use brink_dsl_fuzz::check_load;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    check_load(file);
    if let Ok(text) = str::from_utf8(file) {
        let lines = text.lines().map(|line| mended(line).unwrap_or(line.into()) + "\n");
        check_load(String::from_iter(lines).as_bytes());
    }
});

/// `line` with the checksum that its other bytes have.
fn mended(line: &str) -> Option<String> {
    let (head, _) = line.split_at_checked(line.len().checked_sub(2)?)?;
    let (digits, total) = match head.strip_prefix(':') {
        Some(digits) => (digits, 0x00u8),
        None => (head.get(2..)?, 0xFF),
    };
    let checksum = (0..digits.len()).step_by(2).try_fold(total, |left, at| {
        Some(left.wrapping_sub(u8::from_str_radix(digits.get(at..at + 2)?, 16).ok()?))
    })?;
    Some(format!("{head}{checksum:02X}"))
}
