//! The line of hex digits that Intel HEX and S-record share.

use std::vec::Vec;

static DIGIT_PAIRS: [[u8; 2]; 256] = {
    let digits = b"0123456789ABCDEF";
    let mut pairs = [[0; 2]; 256];
    let mut byte = 0;
    while byte < 256 {
        pairs[byte] = [digits[byte >> 4], digits[byte & 15]];
        byte += 1;
    }
    pairs
};

/// Appends `mark`, then `head`, `data` and the checksum of their sum as digits, then a line feed.
#[inline(always)]
pub(super) fn push_line(
    out: &mut Vec<u8>,
    mark: &[u8],
    head: &[u8],
    data: &[u8],
    checksum: impl Fn(u8) -> u8,
) {
    let start = out.len();
    out.resize(start + mark.len() + 2 * (head.len() + data.len() + 1) + 1, b'\n');
    let (mark_text, line) = out[start..].split_at_mut(mark.len());
    let (head_text, line) = line.split_at_mut(2 * head.len());
    let (data_text, line) = line.split_at_mut(2 * data.len());
    mark_text.copy_from_slice(mark);
    let sum = spell(head_text, head).wrapping_add(spell(data_text, data));
    spell(line, &[checksum(sum)]);
}

/// Writes two digits for each byte and returns the bytes' sum.
#[inline(always)]
fn spell(text: &mut [u8], bytes: &[u8]) -> u8 {
    let mut sum = 0u8;
    for (pair, &byte) in text.as_chunks_mut().0.iter_mut().zip(bytes) {
        *pair = DIGIT_PAIRS[usize::from(byte)];
        sum = sum.wrapping_add(byte);
    }
    sum
}
