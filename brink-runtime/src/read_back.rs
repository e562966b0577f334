//! The arithmetic of taking inputs out of an image, shared by `parse` and the command.
//!
//! It never has to be right for a wrong image: what it gives is checked by writing it again.

use crate::number::read;

/// The `len` bytes at `offset`, if the image has them.
#[inline]
pub fn bytes_at(image: &[u8], offset: u64, len: u64) -> Option<&[u8]> {
    image.get(usize::try_from(offset).ok()?..)?.get(..usize::try_from(len).ok()?)
}

/// The unsigned integer of 1 to 8 bytes at `offset`, if the image has them.
#[inline(always)]
pub fn field_at(image: &[u8], offset: u64, width: u8, big_endian: bool) -> Option<u64> {
    bytes_at(image, offset, width.into()).map(|bytes| read(bytes, big_endian))
}

/// The `x` for which `rest + x`, or `rest - x` if it is `subtracted`, gives `total`.
#[inline(always)]
pub const fn solve(total: u64, rest: u64, subtracted: bool) -> u64 {
    if subtracted { rest.wrapping_sub(total) } else { total.wrapping_sub(rest) }
}

/// As [`solve`], for an integer input of `bits` bits and a `total` read from `width` bytes.
///
/// Where the field is the narrower, several inputs give its bytes. This takes the one whose sum
/// fits the field, which a signed input reads as signed.
#[inline(always)]
pub const fn solve_integer(
    total: u64,
    width: u8,
    rest: u64,
    subtracted: bool,
    bits: u8,
    signed: bool,
) -> u64 {
    let field_bits = 8 * width;
    let mut value = solve(cut(total, field_bits, signed), rest, subtracted);
    if cut(value, bits, signed) != value {
        value = cut(value, field_bits, signed);
    }
    cut(value, bits, signed)
}

/// The low 1 to 64 `bits` of `value`, extended to 64 again.
#[inline(always)]
const fn cut(value: u64, bits: u8, signed: bool) -> u64 {
    let unused = 64 - bits;
    if signed { ((value << unused) as i64 >> unused) as u64 } else { value << unused >> unused }
}
