//! The elements of a list in an unmapped image.
//!
//! There is no room to keep them, so each run through the list reads them anew. The first takes a
//! fingerprint of their values, and any run that ends with another fails the whole verification.
//! So all checks and functions see the same elements, though not always the same bytes in a payload.

use super::{Stored, Unmapped, index};
use crate::Error;
use crate::digest::{Digest, Sha256};
use crate::storage::{StoredList, Text};

/// A list. `F` reads the next element, as a tuple of its values, each of which it notes.
#[derive(Clone, Copy)]
pub struct Rows<'a, 's, F> {
    slot: &'a Unmapped<'s>,
    count: u64,
    first: F,
    /// All that the rounds span.
    place: Stored,
    fingerprint: [u8; 32],
}

#[allow(clippy::len_without_is_empty, reason = "it stands in for a slice in generated code")]
impl<'a, 's, Row, F> Rows<'a, 's, F>
where
    F: FnMut(&mut Fingerprint) -> Result<Row, Error> + Copy,
{
    /// Goes through the `count` elements for the first time.
    pub fn new(slot: &'a Unmapped<'s>, count: u64, first: F) -> Result<Self, Error> {
        let (mut next, mut seen) = (first, Fingerprint::default());
        for _ in 0..count {
            next(&mut seen)?;
        }
        let place = seen.place.unwrap_or(Stored(0, 0));
        Ok(Self { slot, count, first, place, fingerprint: seen.finish() })
    }

    /// The number of elements.
    #[inline]
    pub fn len(&self) -> usize {
        index(self.count)
    }

    /// Reads them again.
    pub fn iter(&self) -> Run<'a, 's, Row, F> {
        let Self { slot, count: left, first: next, fingerprint: expected, .. } = *self;
        Run { slot, left, next, seen: Fingerprint::default(), expected }
    }

    /// Reads them again, and gives one.
    pub fn get(&self, index: usize) -> Option<Row> {
        self.iter().nth(index)
    }

    /// What the caller learns.
    pub fn found(&self) -> StoredList {
        StoredList { range: self.place.range(), count: self.len() }
    }
}

/// One run through a list. When it is dropped, it reads the rest, and compares the fingerprints.
pub struct Run<'a, 's, Row, F: FnMut(&mut Fingerprint) -> Result<Row, Error>> {
    slot: &'a Unmapped<'s>,
    left: u64,
    next: F,
    seen: Fingerprint,
    expected: [u8; 32],
}

impl<Row, F: FnMut(&mut Fingerprint) -> Result<Row, Error>> Iterator for Run<'_, '_, Row, F> {
    type Item = Row;

    fn next(&mut self) -> Option<Row> {
        self.left = self.left.checked_sub(1)?;
        let row = (self.next)(&mut self.seen).ok();
        if row.is_none() {
            self.left = 0;
            self.slot.note_change();
        }
        row
    }
}

impl<Row, F: FnMut(&mut Fingerprint) -> Result<Row, Error>> Drop for Run<'_, '_, Row, F> {
    fn drop(&mut self) {
        while self.next().is_some() {}
        if self.seen.finish() != self.expected {
            self.slot.note_change();
        }
    }
}

/// The values that a run has seen so far. A weaker hash would let a forger choose two lists.
#[derive(Default)]
pub struct Fingerprint {
    hash: Sha256,
    place: Option<Stored>,
}

impl Fingerprint {
    /// Notes where a round lies.
    pub fn round(&mut self, round: Stored) {
        round.note(self);
        let start = self.place.unwrap_or(round).0;
        self.place = Some(Stored(start, round.0.wrapping_add(round.1).wrapping_sub(start)));
    }

    fn finish(&mut self) -> [u8; 32] {
        core::mem::take(&mut self.hash).finish().unwrap_or_default()
    }
}

/// A value in a row.
pub trait Cell {
    /// Adds it to a fingerprint, in as many bytes as any other of its type, or led by their number.
    fn note(&self, seen: &mut Fingerprint);
}

impl Cell for u64 {
    fn note(&self, seen: &mut Fingerprint) {
        self.to_le_bytes().note(seen);
    }
}

impl<const N: usize> Cell for [u8; N] {
    fn note(&self, seen: &mut Fingerprint) {
        seen.hash.update(self);
    }
}

impl Cell for Stored {
    fn note(&self, seen: &mut Fingerprint) {
        self.0.note(seen);
        self.1.note(seen);
    }
}

impl<const N: usize> Cell for Text<N> {
    fn note(&self, seen: &mut Fingerprint) {
        (self.as_bytes().len() as u64).note(seen);
        seen.hash.update(self.as_bytes());
    }
}

impl<F> Cell for Rows<'_, '_, F> {
    fn note(&self, seen: &mut Fingerprint) {
        self.count.note(seen);
        self.fingerprint.note(seen);
    }
}
