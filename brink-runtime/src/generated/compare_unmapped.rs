//! The second half of `verify_with`: checks a slot against the bytes that its layout gives.

use super::{Difference, Sink, Target, Unmapped, index};
use crate::Error;
use crate::error::Cause;

/// Compares what it is sent with the front of a slot.
pub struct CompareUnmapped<'a, 's> {
    slot: &'a Unmapped<'s>,
    at: u64,
    difference: Difference,
}

impl<'a, 's> CompareUnmapped<'a, 's> {
    /// Starts at offset 0.
    #[inline]
    pub fn new(slot: &'a Unmapped<'s>) -> Self {
        Self { slot, at: 0, difference: Difference::none() }
    }
}

impl Sink for CompareUnmapped<'_, '_> {
    fn put(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            if self.difference.is_found() {
                return;
            }
            if self.slot.byte(self.at) != Some(byte) {
                self.difference = Difference::at(index(self.at).min(self.slot.len()));
            }
            self.at += 1;
        }
    }

    fn skips(&mut self, len: u64) -> bool {
        len == 0 || self.difference.is_found()
    }

    fn is_stored(&mut self, offset: u64, len: u64) -> bool {
        let is_here = offset == self.at && self.slot.has(offset, len);
        self.at += if is_here { len } else { 0 };
        is_here || self.difference.is_found()
    }
}

impl Target for CompareUnmapped<'_, '_> {
    fn open(&mut self, size: u64) -> Result<usize, Error> {
        match self.slot.has(0, size) {
            true => Ok(size as usize),
            false => Err(Error::new(Cause::WrongLength { expected: size, found: self.slot.len() })),
        }
    }

    fn prints(&self) -> bool {
        false
    }

    /// An image is being checked, though none of it is in memory.
    fn found<'i>(&self) -> Option<&'i [u8]>
    where
        Self: 'i,
    {
        Some(&[])
    }

    fn difference(&mut self) -> Option<(&mut Difference, &[u8])> {
        if self.difference.is_found() { Some((&mut self.difference, &[])) } else { None }
    }
}
