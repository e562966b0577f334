//! The first half of `parse`: takes values out of an image.

use super::{Field, index, store_bytes};
use crate::Error;
use crate::error::Cause;
use crate::read_back::bytes_at;
use crate::text::{from_guid, from_utf16};

/// The error for `len` bytes at `offset`, which an image of `found` bytes lacks. With `from_end`, the image's length
/// went into them, so a number below zero tells by how much it is too short.
#[inline(always)]
pub fn lacks(found: usize, field: &'static Field, offset: u64, len: u64, from_end: bool) -> Error {
    match (offset as i64).min(len as i64) {
        short @ ..0 if from_end => {
            let expected = (found as u64).saturating_add(short.unsigned_abs());
            Error::new(Cause::WrongLength { expected, found })
        }
        _ => Error::new(Cause::Beyond { field, offset, len, found }),
    }
}

/// `value`, in a form that rustc does not lint as a literal that is too large for a cast.
#[inline(always)]
pub const fn bits(value: u64) -> u64 {
    value
}

/// The unsigned integer of `N` bytes at `offset`, if the image has them.
#[inline(always)]
pub fn integer_at<const N: usize>(image: &[u8], offset: u64, big_endian: bool) -> Option<u64> {
    let (field, mut bytes) = (image.get(index(offset)..)?.first_chunk::<N>()?, [0; 8]);
    store_bytes::<N>(&mut bytes, if big_endian { 8 - N } else { 0 }, field);
    Some(if big_endian { u64::from_be_bytes(bytes) } else { u64::from_le_bytes(bytes) })
}

/// Whether the image has `len` bytes at `offset`.
#[inline(always)]
pub fn has(image: &[u8], offset: u64, len: u64) -> bool {
    bytes_at(image, offset, len).is_some()
}

/// Bytes that the image is known to have.
#[inline(always)]
pub fn data(image: &[u8], offset: u64, len: u64) -> &[u8] {
    known(bytes_at(image, offset, len))
}

/// What the image is known to have. The optimiser is told so, and keeps the default out of the way.
#[inline(always)]
pub fn known<T: Default>(found: Option<T>) -> T {
    #[cold]
    #[inline]
    fn unlikely() {}

    match found {
        Some(found) => found,
        None => {
            unlikely();
            T::default()
        }
    }
}

/// The `bytes` of `field`, which starts at `offset`, as text.
#[inline]
pub fn to_text<'a>(bytes: &'a [u8], field: &'static Field, offset: u64) -> Result<&'a str, Error> {
    str::from_utf8(bytes).map_err(|_| Error::unreadable(field, offset, "is not UTF-8"))
}

/// Room for the text that is no slice of the image.
pub struct Scratch<'a> {
    free: &'a mut [u8],
    used: usize,
}

impl<'a> Scratch<'a> {
    /// Starts at the front.
    pub fn new(free: &'a mut [u8]) -> Self {
        Self { free, used: 0 }
    }

    /// The text of UTF-16 `units`, which `field` has at `offset`.
    pub fn utf16(
        &mut self,
        units: &[u8],
        big_endian: bool,
        field: &'static Field,
        offset: u64,
    ) -> Result<&'a str, Error> {
        let characters = || from_utf16(units, big_endian);
        let len = characters().try_fold(0, |len, it| Some(len + it?.len_utf8()));
        let room =
            self.take(len.ok_or_else(|| Error::unreadable(field, offset, "is not UTF-16"))?)?;
        let mut free = room.iter_mut();
        for character in characters().flatten() {
            character
                .encode_utf8(&mut [0; 4])
                .bytes()
                .zip(&mut free)
                .for_each(|(from, to)| *to = from);
        }
        to_text(room, field, offset)
    }

    /// The text of a GUID.
    pub fn guid(
        &mut self,
        bytes: &[u8],
        field: &'static Field,
        offset: u64,
    ) -> Result<&'a str, Error> {
        let text = from_guid(bytes);
        let room = self.take(text.len())?;
        room.iter_mut().zip(text).for_each(|(to, from)| *to = from);
        to_text(room, field, offset)
    }

    fn take(&mut self, len: usize) -> Result<&'a mut [u8], Error> {
        let (available, needed) = (self.used + self.free.len(), self.used.saturating_add(len));
        let parts = core::mem::take(&mut self.free).split_at_mut_checked(len);
        let (taken, free) =
            parts.ok_or_else(|| Error::new(Cause::ScratchTooSmall { needed, available }))?;
        (self.free, self.used) = (free, needed);
        Ok(taken)
    }
}
