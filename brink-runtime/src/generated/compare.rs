//! The second half of `parse`: checks an image against the bytes that its layout gives.

use super::sink::in_chunks;
use super::{Difference, Field, Sink, Target, index};
use crate::Error;
use crate::error::Cause;

/// Compares what it is sent with an image.
pub struct Compare<'a> {
    image: &'a [u8],
    allows_more: bool,
    /// Where the next byte belongs.
    at: usize,
    /// It lies apart, so that the others can stay in registers.
    difference: &'a mut Difference,
}

impl<'a> Compare<'a> {
    /// With `allows_more`, other bytes may follow the image. `difference` starts as `none()`.
    #[inline(always)]
    pub fn new(image: &'a [u8], allows_more: bool, difference: &'a mut Difference) -> Self {
        Self { image, allows_more, at: 0, difference }
    }
}

#[cfg(feature = "std")]
impl<'a> Compare<'a> {
    #[inline(always)]
    fn ahead(&self, len: usize) -> Option<&'a [u8]> {
        self.image.get(self.at..)?.get(..len)
    }

    /// All that is sent from now on comes here too.
    #[inline(always)]
    fn differ(&mut self, bytes: &[u8]) {
        self.difference.note(self.image, self.at, bytes);
        self.at = usize::MAX;
    }
}

impl Sink for Compare<'_> {
    #[cfg(feature = "std")]
    #[inline(always)]
    fn put(&mut self, bytes: &[u8]) {
        // A payload is borrowed from the image, so it is mostly the very same bytes.
        match self.ahead(bytes.len()) {
            Some(found) if core::ptr::eq(found, bytes) || found == bytes => self.at += bytes.len(),
            _ => self.differ(bytes),
        }
    }

    /// Compares by words, and lets nobody see the run's address, so that it can stay in registers.
    /// Loading it from the stack would have to wait for each of its stores.
    #[cfg(feature = "std")]
    #[inline(always)]
    fn put_run(&mut self, run: &[u8]) {
        if self.ahead(run.len()).is_some_and(|found| has_same_words(found, run)) {
            self.at += run.len();
        } else {
            let mut copy = [0; super::LONGEST_RUN];
            let len = crate::number::copy(&mut copy, run);
            self.differ(&copy[..len]);
        }
    }

    /// On a device, flash counts for more than time, so one loop both compares and notes.
    #[cfg(not(feature = "std"))]
    #[inline]
    fn put(&mut self, bytes: &[u8]) {
        let at = self.at;
        self.at = at.wrapping_add(bytes.len());
        if self.image.as_ptr().wrapping_add(at) != bytes.as_ptr() || self.difference.is_found() {
            self.difference.note(self.image, at, bytes);
        }
    }

    fn repeat(&mut self, unit: &[u8], count: u64) {
        in_chunks::<128>(unit, count, |chunk| {
            self.put(chunk);
            !self.skips(1)
        });
    }

    #[inline]
    fn skips(&mut self, len: u64) -> bool {
        len == 0 || self.difference.is_complete()
    }
}

/// Whether two slices of one length are equal.
#[cfg(feature = "std")]
#[inline(always)]
fn has_same_words(found: &[u8], sent: &[u8]) -> bool {
    let ((found, found_tail), (sent, sent_tail)) = (found.as_chunks(), sent.as_chunks());
    let word = |bytes: &[u8; 8]| u64::from_ne_bytes(*bytes);
    found.iter().zip(sent).all(|(found, sent)| word(found) == word(sent)) && found_tail == sent_tail
}

impl Target for Compare<'_> {
    #[inline]
    fn open(&mut self, size: u64) -> Result<usize, Error> {
        let found = self.image.len();
        if size == found as u64 || (self.allows_more && size < found as u64) {
            Ok(size as usize)
        } else {
            Err(Error::new(Cause::WrongLength { expected: size, found }))
        }
    }

    #[inline]
    fn prints(&self) -> bool {
        false
    }

    #[inline]
    fn found<'i>(&self) -> Option<&'i [u8]>
    where
        Self: 'i,
    {
        Some(self.image)
    }

    #[inline]
    fn difference(&mut self) -> Option<(&mut Difference, &[u8])> {
        if self.difference.is_found() { Some((self.difference, self.image)) } else { None }
    }
}

/// Whether `image` has `bytes` at `offset`, as far as it goes.
#[inline(always)]
pub fn may_have<const N: usize>(image: &[u8], offset: u64, bytes: &[u8; N]) -> bool {
    let rest = image.get(index(offset)..).unwrap_or_default();
    match rest.first_chunk() {
        Some(found) => found == bytes,
        None => bytes.starts_with(rest),
    }
}

/// The error for an `image` that does not have the `bytes` of `field` at `offset`.
#[inline(always)]
pub fn wrong_constant(image: &[u8], offset: u64, bytes: &[u8], field: &'static Field) -> Error {
    let mut difference = Difference::none();
    if cfg!(not(feature = "terse")) {
        difference.note(image, index(offset), bytes);
    }
    difference.blame(field, offset, bytes.len() as u64);
    difference.error_in(image)
}
