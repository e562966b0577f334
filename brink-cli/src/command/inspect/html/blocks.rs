//! The image's bytes in the page. They stand in comments, which cost a browser least, and are
//! decoded only when they come into view.

use std::collections::HashSet;
use std::io::{self, Write};

use base64ct::{Base64, Encoding};
use brink_compiler::verify::Reading;

/// The bytes in a block.
pub const LEN: u64 = 1 << 16;
/// Once the page holds this many bytes, it takes only blocks in which a field starts, and at twice
/// this none.
const BUDGET: u64 = 64 << 20;

/// A comment for each block: `=` and the one byte that fills it, its Base64, or nothing.
pub fn write(reading: &Reading, out: &mut impl Write) -> io::Result<()> {
    let starts = HashSet::<_>::from_iter(reading.fields.offsets().map(|offset| offset / LEN));
    let mut held = 0;
    out.write_all(b"<div id=\"blocks\" hidden>")?;
    for index in 0..reading.bytes(0..u64::MAX).len().div_ceil(LEN) {
        let bytes = reading.bytes(index * LEN..(index + 1) * LEN).into_memory()?;
        let text = if bytes[1..] == bytes[..bytes.len() - 1] {
            format!("={}", bytes[0])
        } else if held < BUDGET || held < 2 * BUDGET && starts.contains(&index) {
            held += LEN;
            Base64::encode_string(&bytes)
        } else {
            String::new()
        };
        write!(out, "<!--{text}-->")?;
    }
    out.write_all(b"</div>\n")
}
