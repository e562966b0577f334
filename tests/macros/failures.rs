//! What depends on run-time values is an `Err` with its place and its values.

use crate::assert_fails;
use brink::{brink, layout};

#[test]
fn an_assertion_names_its_line_its_code_and_its_values() {
    let app = [0u8; 5];
    let line = line!() + 3;
    let image = brink! {
        input app: bytes;
        section s { wr app; assert sizeof(s) + 1 <= 4; }
        output s;
    };
    assert_fails(image, &[&format!("failures.rs:{line}: "), "sizeof(s) + 1 <= 4", "0x6"]);
}

#[test]
fn a_message_shows_inputs_as_text() {
    let (name, level) = (format!("\x1b[2J{}", "é".repeat(100)), -3i8);
    let image = brink! {
        input name: str; input level: i8;
        section s { assert level > 0, "{unit} ", name, " is at ", level; }
        output s;
    };
    assert_fails(image, &["{unit} \\u{1b}[2Jééé", "é… is at -3"]);
}

#[test]
fn a_fault_in_an_included_file_names_that_file() {
    let stamp = 0u8;
    let image = brink! { include "files/stamp.brink"; output stamped; };
    assert_fails(image, &["stamp.brink:2: ", "100 / stamp"]);
}

#[test]
fn a_skipped_operand_cannot_fail() {
    let n = 0u8;
    let image = brink! { input n: u8; section s { wr8 n != 0 && 8 / n; } output s; };
    assert_eq!(&image.unwrap()[..], [0]);
}

#[test]
fn a_checksum_over_words_refuses_a_part_of_one() {
    let data = [0u8; 5];
    let image = brink! { input data: bytes; section s { wr std::sum32(data); } output s; };
    assert_fails(image, &["std::sum32(data)", "length of 5"]);
}

#[test]
fn a_missing_file_is_named() {
    let path = "no/such.bin";
    let image = brink! { input path: str; section s { wrf path; } output s; };
    assert_fails(image, &["failures.rs", "cannot find", "such.bin"]);
}

layout! {
    Limited {
        strict;
        input count: u64;
        input data: bytes;
        section s { wr8 sizeof(data); wr data; wr16 0, count; assert std::xor(data) != 0xFF; }
        output s;
    }
}

#[test]
fn no_byte_is_written_ahead_of_a_failure() {
    let long = [0; 256];
    for (count, data) in [(u64::MAX, &[][..]), (1 << 40, &[]), (0, &long), (0, &[0xFF])] {
        let (layout, mut buffer, mut stream) = (Limited { count, data }, [0xEE; 300], Vec::new());
        assert_fails(layout.write_into(&mut buffer), &["failures.rs"]);
        assert_fails(layout.write_to(&mut stream), &["failures.rs"]);
        assert_eq!((buffer, stream.len()), ([0xEE; 300], 0));
    }
}

#[test]
fn the_error_is_small_and_crosses_threads() {
    fn boxed(error: brink::Error) -> Box<dyn std::error::Error + Send + Sync> {
        error.into()
    }
    assert!(size_of::<brink::Error>() <= 128);
    let error = boxed(Limited { count: 0, data: &[0; 256] }.size().unwrap_err());
    assert!(error.to_string().contains("0x100"), "{error}");
}
