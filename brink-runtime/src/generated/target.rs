//! The sinks that take a whole image.

use super::sink::tile;
use super::{Difference, Sink, store_bytes};
use crate::Error;
use crate::error::Cause;
use crate::number::copy;

/// What a layout is run into. One generated function serves `size`, the writers and `parse`.
pub trait Target: Sink {
    /// Learns the size of the image, before any of its bytes, and gives it as a `usize`.
    fn open(&mut self, size: u64) -> Result<usize, Error>;

    /// Whether the run can end after [`open`](Self::open).
    #[inline]
    fn wants_only_size(&self) -> bool {
        false
    }

    /// Whether `print` statements take effect.
    #[inline]
    fn prints(&self) -> bool {
        true
    }

    /// The image that is being checked, in which a function may read its data.
    #[inline]
    fn found<'i>(&self) -> Option<&'i [u8]>
    where
        Self: 'i,
    {
        None
    }

    /// The first place at which the bytes sent were not those of the image, and that image.
    #[inline]
    fn difference(&mut self) -> Option<(&mut Difference, &[u8])> {
        None
    }
}

#[inline]
pub(super) fn addressable(size: u64) -> Result<usize, Error> {
    usize::try_from(size).map_err(|_| Error::new(Cause::Unaddressable(size)))
}

/// Asks for the size alone.
pub struct Measure;

impl Sink for Measure {
    #[inline]
    fn put(&mut self, _: &[u8]) {}
}

impl Target for Measure {
    #[inline]
    fn open(&mut self, size: u64) -> Result<usize, Error> {
        addressable(size)
    }

    #[inline]
    fn wants_only_size(&self) -> bool {
        true
    }

    #[inline]
    fn prints(&self) -> bool {
        false
    }
}

/// Writes to the front of a buffer.
pub struct IntoSlice<'a>(pub &'a mut [u8]);

impl<'a> IntoSlice<'a> {
    /// The next `len` bytes. `open` has made sure of them, which the optimiser can mostly see.
    #[inline(always)]
    fn take(&mut self, len: usize) -> Option<&'a mut [u8]> {
        let (taken, rest) = core::mem::take(&mut self.0).split_at_mut_checked(len)?;
        self.0 = rest;
        Some(taken)
    }
}

impl Sink for IntoSlice<'_> {
    #[inline(always)]
    fn put(&mut self, bytes: &[u8]) {
        if let Some(taken) = self.take(bytes.len())
            && (cfg!(not(feature = "std")) || !copy_short(taken, bytes))
        {
            copy(taken, bytes);
        }
    }

    #[inline(always)]
    fn put_run(&mut self, run: &[u8]) {
        if let Some(taken) = self.take(run.len()) {
            copy(taken, run);
        }
    }

    #[inline]
    fn repeat(&mut self, unit: &[u8], count: u64) {
        if let Some(taken) = self.take(unit.len().saturating_mul(count as usize)) {
            tile(taken, unit);
        }
    }
}

impl Target for IntoSlice<'_> {
    #[inline]
    fn open(&mut self, size: u64) -> Result<usize, Error> {
        match usize::try_from(size) {
            Ok(size) if size <= self.0.len() => Ok(size),
            _ => Err(Error::buffer_too_small(size, self.0.len())),
        }
    }
}

/// Copies up to 32 bytes, for which a call of `memcpy` takes longer than the copying.
#[inline(always)]
fn copy_short(to: &mut [u8], from: &[u8]) -> bool {
    /// Copies the first `N` and the last `N` bytes, which may overlap.
    #[inline(always)]
    fn ends<const N: usize>(to: &mut [u8], from: &[u8]) {
        store_bytes::<N>(to, 0, from);
        store_bytes::<N>(to, from.len() - N, &from[from.len() - N..]);
    }

    match from.len() {
        33.. => return false,
        16.. => ends::<16>(to, from),
        8.. => ends::<8>(to, from),
        4.. => ends::<4>(to, from),
        2.. => ends::<2>(to, from),
        _ => store_bytes::<1>(to, 0, from),
    }
    true
}
