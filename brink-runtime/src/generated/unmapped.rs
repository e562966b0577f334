//! `verify_with`: reads an image through a closure, a block at a time.
//!
//! The bytes may change between two reads. So each value is read once, and every function runs on
//! that copy. Only payloads, long texts and ignored bytes are streamed, and [lists](super::rows).

use super::{Difference, Field, Sink, index, part, to_text};
use crate::Error;
use crate::error::Cause;
use crate::number::{copy, read};
use crate::read_back::ByteTest;
use crate::spelling::{Spelling, Spelt};
use crate::storage::{BLOCK, StorageError, Text};
use core::cell::{Cell, RefCell};
use core::ops::Range;

/// Runs `verify` on a slot of `len` bytes. A failure of `read` stands above whatever that gives.
#[inline]
pub fn verify_with<T, E>(
    len: usize,
    mut read: impl FnMut(usize, &mut [u8]) -> Result<(), E>,
    verify: impl FnOnce(&Unmapped<'_>) -> Result<T, Error>,
) -> Result<T, StorageError<E>> {
    let mut failure = None;
    let read = &mut |offset, block: &mut [u8]| {
        failure.is_none() && read(offset, block).map_err(|error| failure = Some(error)).is_ok()
    };
    let cache = RefCell::new(Cache { read, block: [0; BLOCK], start: None });
    let slot = Unmapped { cache, len, has_changed: Cell::new(false) };
    let (outcome, has_changed) = (verify(&slot), slot.has_changed.get());
    match failure {
        Some(error) => Err(StorageError::Device(error)),
        None if has_changed => Err(StorageError::Image(Error::new(Cause::Changed))),
        None => outcome.map_err(StorageError::Image),
    }
}

/// A slot. Where it cannot be read, it seems to end.
pub struct Unmapped<'a> {
    cache: RefCell<Cache<'a>>,
    len: usize,
    has_changed: Cell<bool>,
}

struct Cache<'a> {
    read: &'a mut dyn FnMut(usize, &mut [u8]) -> bool,
    block: [u8; BLOCK],
    start: Option<usize>,
}

/// Where some bytes lie in a slot.
#[derive(Clone, Copy)]
pub struct Stored(pub u64, pub u64);

#[allow(clippy::len_without_is_empty, reason = "it stands in for a slice in generated code")]
impl Stored {
    /// The number of bytes.
    #[inline]
    pub fn len(self) -> usize {
        index(self.1)
    }

    /// Their offsets.
    #[inline]
    pub fn range(self) -> Range<usize> {
        index(self.0)..index(self.0.saturating_add(self.1))
    }
}

/// Most of these do what their namesakes in [`read_back`](crate::read_back) do for a slice.
#[allow(missing_docs, clippy::len_without_is_empty)]
impl Unmapped<'_> {
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn has(&self, offset: u64, len: u64) -> bool {
        offset.checked_add(len).is_some_and(|end| end <= self.len as u64)
    }

    pub fn integer_at<const N: usize>(&self, offset: u64, big_endian: bool) -> Option<u64> {
        self.has(offset, N as u64)
            .then(|| read(&self.to_array::<N>(Stored(offset, N as u64)), big_endian))
    }

    /// The first `N` of these bytes, filled up with zeros.
    pub fn to_array<const N: usize>(&self, Stored(offset, len): Stored) -> [u8; N] {
        let mut array = [0; N];
        array.iter_mut().zip(self.bytes(offset, len)).for_each(|(to, from)| *to = from);
        array
    }

    /// A copy of the text that `field` has there.
    pub fn copy_text<const N: usize>(
        &self,
        stored: Stored,
        field: &'static Field,
    ) -> Result<Text<N>, Error> {
        let copy = self.to_array::<N>(stored);
        Ok(Text::new(to_text(part(&copy, 0, stored.1), field, stored.0)?).unwrap_or_default())
    }

    /// Checks that `field` has text there.
    pub fn text(&self, stored: Stored, field: &'static Field) -> Result<Stored, Error> {
        let (mut character, mut len) = ([0; 4], 0);
        let is_text = self.bytes(stored.0, stored.1).all(|byte| {
            let Some(room) = character.get_mut(len) else { return false };
            (*room, len) = (byte, len + 1);
            if str::from_utf8(part(&character, 0, len as u64)).is_ok() {
                len = 0;
            }
            true
        });
        if is_text && len == 0 {
            Ok(stored)
        } else {
            Err(Error::unreadable(field, stored.0, "is not UTF-8"))
        }
    }

    /// Fails the verification, whatever else comes of it.
    pub(super) fn note_change(&self) {
        self.has_changed.set(true);
    }

    pub fn matches(&self, offset: u64, tests: &[ByteTest]) -> bool {
        let byte = |at: u16| self.byte(offset.saturating_add(at.into()));
        tests.iter().all(|test| byte(test.at).is_some_and(|byte| byte & test.mask == test.value))
    }

    /// The unit is 1, since no UTF-16 is read.
    pub fn find(&self, offset: u64, len: u64, stops: &[u8], _unit: u8) -> u64 {
        self.bytes(offset, len).take_while(|byte| !stops.contains(byte)).count() as u64
    }

    pub fn trim(&self, offset: u64, len: u64, fill: u8, _unit: u8) -> u64 {
        let len = len.min((self.len as u64).saturating_sub(offset));
        let last = (0..len).rfind(|at| self.byte(offset.wrapping_add(*at)) != Some(fill));
        last.map_or(0, |last| last + 1)
    }

    pub fn lead(&self, offset: u64, len: u64, fill: u8) -> u64 {
        self.bytes(offset, len).take_while(|&byte| byte == fill).count() as u64
    }

    pub fn spelt(&self, offset: u64, len: u64, spelling: Spelling) -> u64 {
        let len = len.min((self.len as u64).saturating_sub(offset));
        spelling.read(part(&self.to_array::<{ Spelt::ROOM }>(Stored(offset, len)), 0, len))
    }

    /// Checks as much as the slot has of the constant `field`.
    pub fn expect(&self, offset: u64, bytes: &[u8], field: &'static Field) -> Result<(), Error> {
        if self.bytes(offset, bytes.len() as u64).zip(bytes).all(|(found, &byte)| found == byte) {
            return Ok(());
        }
        let mut difference = Difference::at(index(offset));
        difference.blame(field, offset, bytes.len() as u64);
        Err(difference.error_in(&[]))
    }

    /// Sends these bytes to `sink`.
    pub fn send(&self, stored: Stored, sink: &mut (impl Sink + ?Sized)) {
        if sink.is_stored(stored.0, stored.1) {
            return;
        }
        let (Range { mut start, end }, mut block) = (stored.range(), [0; BLOCK]);
        while let Some(room) = block.get_mut(..end.saturating_sub(start).min(BLOCK))
            && let len @ 1.. = self.read(start, room)
        {
            sink.put(part(room, 0, len as u64));
            start += len;
        }
    }

    fn bytes(&self, offset: u64, len: u64) -> impl Iterator<Item = u8> {
        (offset..offset.saturating_add(len)).map_while(|at| self.byte(at))
    }

    pub(super) fn byte(&self, offset: u64) -> Option<u8> {
        let mut byte = [0];
        (self.read(index(offset), &mut byte) == 1).then_some(byte[0])
    }

    /// Fills `to` as far as the block at `offset` goes, and tells how far that is.
    fn read(&self, offset: usize, to: &mut [u8]) -> usize {
        let (Ok(mut cache), true) =
            (self.cache.try_borrow_mut(), offset < self.len && !to.is_empty())
        else {
            return 0;
        };
        let (Cache { read, block, start }, wanted) = (&mut *cache, offset - offset % BLOCK);
        let block = block.get_mut(..BLOCK.min(self.len - wanted)).unwrap_or_default();
        if *start != Some(wanted) {
            *start = read(wanted, block).then_some(wanted);
        }
        start.map_or(0, |_| copy(to, block.get(offset % BLOCK..).unwrap_or_default()))
    }
}
