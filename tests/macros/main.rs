//! What the macros do beyond the case files: Rust values in, Rust types out.
//!
//! Checksums are the published check values of "123456789", or come from Python's zlib and hashlib.

mod constants;
mod failures;
mod fields;
mod functions;
mod imports;
mod inputs;
mod keys;
mod kinds;
mod layouts;
mod loadables;
mod outputs;
mod parse;
mod parse_errors;
mod shapes;
mod structs;
mod tokens;
mod unmapped;
mod unmapped_shapes;

/// The bytes that `digits` spell, with any spaces between them.
fn hex(digits: &str) -> Vec<u8> {
    let digits = digits.replace(' ', "");
    let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
    (0..digits.len()).step_by(2).map(byte).collect()
}

/// Checks that `result` is an error whose message has each of `parts`.
#[track_caller]
fn assert_fails<T: std::fmt::Debug>(result: Result<T, brink::Error>, parts: &[&str]) {
    let message = result.unwrap_err().to_string();
    for part in parts {
        assert!(message.contains(part), "{part:?} is not in {message:?}");
    }
}
