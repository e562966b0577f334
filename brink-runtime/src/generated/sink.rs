//! Where generated code sends the bytes of a piece.

use crate::number::copy;
use crate::text::Utf16;

/// The most bytes in a run of fields. A device has little stack.
pub const LONGEST_RUN: usize = 256;

/// Takes bytes in order. A sink that can fail keeps its failure for whoever finishes it.
pub trait Sink {
    /// Takes the next bytes.
    fn put(&mut self, bytes: &[u8]);

    /// The same for a run of fields, which has just been put together on the stack.
    #[inline(always)]
    fn put_run(&mut self, run: &[u8]) {
        self.put(run);
    }

    /// Takes `unit`, `count` times.
    #[inline]
    fn repeat(&mut self, unit: &[u8], count: u64) {
        in_chunks::<128>(unit, count, |chunk| {
            self.put(chunk);
            true
        });
    }

    /// Takes what `load` skipped.
    #[inline]
    fn hole(&mut self, pad: u8, len: u64) {
        self.repeat(&[pad], len);
    }

    /// Whether the next `len` bytes are dealt with unseen, so that they must not be sent.
    ///
    /// A piece that stands many times in an image asks, which keeps the work within the bytes used.
    #[inline]
    fn skips(&mut self, len: u64) -> bool {
        len == 0
    }

    /// The same for the `len` bytes that an unmapped image has at `offset`.
    #[inline]
    fn is_stored(&mut self, _offset: u64, len: u64) -> bool {
        self.skips(len)
    }
}

/// Hands `each` the repeated `unit` in chunks of up to `N` bytes, for as long as it returns true.
pub(super) fn in_chunks<const N: usize>(
    unit: &[u8],
    mut count: u64,
    mut each: impl FnMut(&[u8]) -> bool,
) {
    if unit.is_empty() {
        return;
    }
    let mut buffer = [0; N];
    let (chunk, units) = match count.min((N / unit.len()) as u64) as usize {
        0 | 1 => (unit, 1),
        units => {
            let chunk = buffer.get_mut(..units * unit.len()).unwrap_or_default();
            tile(chunk, unit);
            (&*chunk, units as u64)
        }
    };
    while count > 0 {
        let now = count.min(units);
        if !each(super::part(chunk, 0, now * unit.len() as u64)) {
            return;
        }
        count -= now;
    }
}

/// Fills `bytes` with copies of `unit`.
#[inline]
pub(super) fn tile(mut bytes: &mut [u8], unit: &[u8]) {
    match unit {
        [] => {}
        [byte] => bytes.fill(*byte),
        _ => {
            while let Some(room) = bytes.split_off_mut(..unit.len()) {
                copy(room, unit);
            }
        }
    }
}

/// Passes on a part of what it is sent.
pub struct Window<'a, S: ?Sized> {
    inner: &'a mut S,
    to_skip: u64,
    to_pass: u64,
}

impl<'a, S: Sink + ?Sized> Window<'a, S> {
    /// Passes on at most `len` bytes, from `start` on.
    #[inline]
    pub fn new(inner: &'a mut S, start: u64, len: u64) -> Self {
        Self { inner, to_skip: start, to_pass: len }
    }

    /// Moves over `len` bytes. Gives the start and the length of those that are inside.
    #[inline]
    fn advance(&mut self, len: u64) -> (u64, u64) {
        let skipped = self.to_skip.min(len);
        let passed = self.to_pass.min(len - skipped);
        self.to_skip -= skipped;
        self.to_pass -= passed;
        (skipped, passed)
    }
}

impl<S: Sink + ?Sized> Sink for Window<'_, S> {
    #[inline]
    fn put(&mut self, bytes: &[u8]) {
        let (start, len) = self.advance(bytes.len() as u64);
        self.inner.put(super::part(bytes, start, len));
    }

    fn repeat(&mut self, unit: &[u8], count: u64) {
        let width = unit.len() as u64;
        let (start, len) = self.advance(width.saturating_mul(count));
        if len == 0 || width == 0 {
            return;
        }
        let head = super::part(unit, start % width, len);
        let rest = len - head.len() as u64;
        self.inner.put(head);
        self.inner.repeat(unit, rest / width);
        self.inner.put(super::part(unit, 0, rest % width));
    }

    fn hole(&mut self, pad: u8, len: u64) {
        let (_, len) = self.advance(len);
        self.inner.hole(pad, len);
    }

    fn skips(&mut self, len: u64) -> bool {
        let skipped = self.to_skip.min(len);
        let passed = self.to_pass.min(len - skipped);
        let unseen = passed == 0 || self.inner.skips(passed);
        if unseen {
            self.advance(len);
        }
        unseen
    }
}

/// Passes on the text that it is sent as UTF-16.
pub struct ToUtf16<'a, S: ?Sized>(&'a mut S, Utf16);

impl<'a, S: Sink + ?Sized> ToUtf16<'a, S> {
    /// Starts between two characters.
    #[inline]
    pub fn new(inner: &'a mut S, big_endian: bool) -> Self {
        Self(inner, Utf16::new(big_endian))
    }
}

impl<S: Sink + ?Sized> Sink for ToUtf16<'_, S> {
    fn put(&mut self, text: &[u8]) {
        text.iter().for_each(|&byte| self.0.put(self.1.push(byte)));
    }
}
