//! The hex digits of a record, with their count and checksum.

use super::lines::excerpt;

/// The bytes of the longest record, which is one of Intel HEX.
pub(super) type Buffer = [u8; 260];

const NO_DIGIT: u16 = 0x100;
static VALUES: [u16; 256] = {
    let mut values = [NO_DIGIT; 256];
    let mut value = 0;
    while value < 16 {
        values[b"0123456789ABCDEF"[value] as usize] = value as u16;
        values[b"0123456789abcdef"[value] as usize] = value as u16;
        value += 1;
    }
    values
};

/// How a format frames the bytes of a record. The first of them is a count, the last a checksum.
#[derive(Clone, Copy)]
pub(super) struct Framing {
    /// How many of the bytes the count leaves out.
    uncounted: usize,
    /// What all of them add up to.
    sum: u8,
}

pub(super) const INTEL_HEX: Framing = Framing { uncounted: 5, sum: 0 };
pub(super) const SREC: Framing = Framing { uncounted: 1, sum: 0xFF };

impl Framing {
    /// The bytes between the count and the checksum, if both are right.
    #[inline]
    pub(super) fn decode<'a>(self, digits: &[u8], buffer: &'a mut Buffer) -> Option<&'a [u8]> {
        let (pairs @ [count, _, ..], []) = digits.as_chunks() else { return None };
        if usize::from(value(*count)) + self.uncounted != pairs.len() {
            return None;
        }
        let bytes = buffer.get_mut(..pairs.len())?;
        let (mut seen, mut sum) = (0, 0u8);
        let ((blocks, last_bytes), (of_digits, last_pairs)) =
            (bytes.as_chunks_mut(), pairs.as_chunks());
        for (block, digits) in blocks.iter_mut().zip(of_digits) {
            seen |= decode_block(digits, block);
            sum = block.iter().fold(sum, |sum, &byte| sum.wrapping_add(byte));
        }
        for (byte, &pair) in last_bytes.iter_mut().zip(last_pairs) {
            let value = value(pair);
            *byte = value as u8;
            (seen, sum) = (seen | value, sum.wrapping_add(*byte));
        }
        (seen < NO_DIGIT && sum == self.sum).then(|| &bytes[1..bytes.len() - 1])
    }

    /// Why `digits` cannot be decoded.
    #[cold]
    pub(super) fn fault(self, digits: &[u8]) -> String {
        if let Some(at) = digits.iter().position(|c| !c.is_ascii_hexdigit()) {
            let found = excerpt(&digits[at..]);
            let is_text = !found[1..].starts_with(char::REPLACEMENT_CHARACTER);
            let found = if is_text { &found } else { "a character that is not UTF-8" };
            return format!("expected a hex digit, found {found}");
        }
        let bytes = Vec::from_iter(digits.as_chunks().0.iter().map(|&pair| value(pair) as u8));
        let [count, body @ .., checksum] = &bytes[..] else {
            return "the record is cut short".into();
        };
        let (expected, found) = (2 * (usize::from(*count) + self.uncounted), digits.len());
        if found != expected {
            let fault = if found < expected { "cut short" } else { "too long" };
            return format!(
                "the record is {fault}: its count of {count:#04X} calls for {expected} digits, \
                 but it has {found}"
            );
        }
        let right =
            body.iter().chain([count]).fold(self.sum, |rest, &byte| rest.wrapping_sub(byte));
        format!("the checksum is {checksum:#04X}, but the record's bytes give {right:#04X}")
    }
}

/// Like [`value`] for each pair, in a form that compiles to a few vector instructions.
#[inline]
fn decode_block(pairs: &[[u8; 2]; 16], bytes: &mut [u8; 16]) -> u16 {
    let (mut nibbles, mut is_wrong) = ([[0; 2]; 16], false);
    for (nibble, &digit) in nibbles.as_flattened_mut().iter_mut().zip(pairs.as_flattened()) {
        let is_letter = (digit | 0x20).wrapping_sub(b'a') < 6;
        is_wrong |= !is_letter & (digit.wrapping_sub(b'0') >= 10);
        *nibble = (digit & 15) + if is_letter { 9 } else { 0 };
    }
    for (byte, pair) in bytes.iter_mut().zip(nibbles.map(u16::from_le_bytes)) {
        *byte = (pair << 4 | pair >> 8) as u8;
    }
    if is_wrong { NO_DIGIT } else { 0 }
}

/// The byte that two digits spell.
pub(super) fn byte(pair: [u8; 2]) -> Option<u8> {
    u8::try_from(value(pair)).ok()
}

/// At least [`NO_DIGIT`] unless both are digits.
#[inline]
fn value([high, low]: [u8; 2]) -> u16 {
    VALUES[usize::from(high)] << 4 | VALUES[usize::from(low)]
}

/// How many hex digits `text` starts with.
pub(super) fn leading(text: &[u8]) -> usize {
    text.iter().take_while(|c| c.is_ascii_hexdigit()).count()
}

/// Whether the digits of a whole record, which is more than an end record, stand in `line`.
pub(super) fn hides_a_record(line: &[u8]) -> bool {
    let mut buffer = [0; size_of::<Buffer>()];
    line.split(|c| !c.is_ascii_hexdigit()).any(|run| {
        (10..=run.len().min(2 * buffer.len())).any(|len| {
            let digits = &run[run.len() - len..];
            SREC.decode(digits, &mut buffer).is_some()
                || len > 10 && INTEL_HEX.decode(digits, &mut buffer).is_some()
        })
    })
}
