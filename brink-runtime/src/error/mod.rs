//! The one error type that users see.

mod cause;
#[cfg(not(feature = "terse"))]
mod full;
mod kind;
#[cfg(feature = "terse")]
mod terse;

pub(crate) use cause::Cause;
pub use kind::ErrorKind;

use crate::generated::{Field, MOST_NUMBERS, Site, Value, Values};
#[cfg(feature = "alloc")]
use alloc::boxed::Box;
use core::fmt;
#[cfg(not(feature = "terse"))]
use full::Kept;
#[cfg(feature = "terse")]
use terse::Kept;

/// Why an image could not be built, written or read.
///
/// `Display` gives the whole message, with its place in the source. So does `Debug`, which keeps
/// the message readable after `unwrap` or a `?` in `main`. With the feature `terse`, generated code
/// keeps only the kind, the offset and the needed size.
///
/// It needs no allocator, and takes at most 128 bytes.
pub struct Error(Kept);

// Clippy warns in users' crates of a `Result` whose error is any larger.
const _: () = assert!(size_of::<Error>() < 128);

impl Error {
    /// What has gone wrong.
    #[inline]
    pub fn kind(&self) -> ErrorKind {
        self.0.kind()
    }

    /// Where `parse` has found the fault: the start of the wrong field, the end of data that is
    /// cut short, or the first byte behind the image.
    #[inline]
    pub fn offset(&self) -> Option<u64> {
        self.0.offset()
    }

    /// For [`BufferTooSmall`](ErrorKind::BufferTooSmall), the size of the image. For
    /// [`Incomplete`](ErrorKind::Incomplete), the least size of data that lets `parse` go on.
    #[inline]
    pub fn needed_size(&self) -> Option<u64> {
        self.0.needed_size()
    }

    /// Inlined, so that no text is linked where none is kept.
    #[inline(always)]
    pub(crate) fn new(cause: Cause) -> Self {
        Self(Kept::from(cause))
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn buffer_too_small(needed: u64, available: usize) -> Self {
        Self::new(Cause::BufferTooSmall { needed, available })
    }

    /// The failure that `site` describes, with the values for the gaps in its message.
    #[doc(hidden)]
    #[cfg_attr(feature = "terse", inline(always))]
    #[cfg_attr(not(feature = "terse"), cold)]
    pub fn at(site: &'static Site, values: &[Value<'_>]) -> Self {
        Self::new(Cause::Failed(
            site,
            Values::pack(if cfg!(feature = "terse") { &[] } else { values }),
        ))
    }

    /// As [`at`](Self::at), where the values are numbers. `signs` has a bit for each that is signed.
    #[doc(hidden)]
    #[inline(always)]
    pub fn with_numbers(site: &'static Site, numbers: [u64; MOST_NUMBERS], signs: u8) -> Self {
        Self::new(Cause::FailedWith(site, numbers, signs))
    }

    /// No value gives the bytes of `field` at `offset`. `fault` ends the sentence.
    #[inline(always)]
    pub(crate) fn unreadable(field: &'static Field, offset: u64, fault: &'static str) -> Self {
        Self::new(Cause::Unreadable { field, offset, fault })
    }

    #[doc(hidden)]
    #[cfg(feature = "alloc")]
    pub fn other(cause: impl Into<Box<dyn core::error::Error + Send + Sync>>) -> Self {
        Self::new(Cause::Other(cause.into()))
    }

    #[doc(hidden)]
    #[cfg(feature = "alloc")]
    pub fn downcast_ref<T: core::error::Error + 'static>(&self) -> Option<&T> {
        self.0.other()?.downcast_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl core::error::Error for Error {}

/// The kind and the numbers, which takes no formatting on the device.
#[cfg(feature = "defmt")]
impl defmt::Format for Error {
    fn format(&self, f: defmt::Formatter<'_>) {
        let (kind, offset, needed_size) = (self.kind(), self.offset(), self.needed_size());
        defmt::write!(f, "{} (offset: {}, needed size: {})", kind, offset, needed_size);
    }
}
