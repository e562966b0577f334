//! The one error type that users see.

use crate::digest::DigestFault;
use crate::generated::{Mismatch, Site, Value, Values};
#[cfg(feature = "alloc")]
use alloc::boxed::Box;
use core::fmt;

/// Why an image could not be built, written or read.
///
/// `Display` gives the whole message, with its place in the source. So does `Debug`, which keeps
/// the message readable after `unwrap` or a `?` in `main`.
///
/// It needs no allocator, and takes at most 128 bytes.
pub struct Error(Cause);

enum Cause {
    BufferTooSmall {
        needed: u64,
        available: usize,
    },
    /// The data given to `parse` is not as long as the image that it describes.
    WrongLength {
        expected: u64,
        found: usize,
    },
    /// The size of the image is beyond `usize`.
    Unaddressable(u64),
    Failed(&'static Site, Values),
    Digest(&'static Site, DigestFault),
    Mismatch(Mismatch),
    #[cfg(feature = "alloc")]
    Other(Box<dyn core::error::Error + Send + Sync>),
}

// Clippy warns in users' crates of a `Result` whose error is any larger.
const _: () = assert!(size_of::<Error>() < 128);

impl Error {
    /// The size that the image needs, where the error is that a buffer is too small.
    pub fn needed_size(&self) -> Option<u64> {
        match self.0 {
            Cause::BufferTooSmall { needed, .. } => Some(needed),
            _ => None,
        }
    }

    #[doc(hidden)]
    pub fn buffer_too_small(needed: u64, available: usize) -> Self {
        Self(Cause::BufferTooSmall { needed, available })
    }

    /// The failure that `site` describes, with the values for the gaps in its message.
    #[doc(hidden)]
    #[cold]
    pub fn at(site: &'static Site, values: &[Value<'_>]) -> Self {
        Self(Cause::Failed(site, Values::pack(values)))
    }

    pub(crate) fn wrong_length(expected: u64, found: usize) -> Self {
        Self(Cause::WrongLength { expected, found })
    }

    pub(crate) fn unaddressable(size: u64) -> Self {
        Self(Cause::Unaddressable(size))
    }

    pub(crate) fn digest(site: &'static Site, fault: DigestFault) -> Self {
        Self(Cause::Digest(site, fault))
    }

    pub(crate) fn mismatch(mismatch: Mismatch) -> Self {
        Self(Cause::Mismatch(mismatch))
    }

    #[doc(hidden)]
    #[cfg(feature = "alloc")]
    pub fn other(cause: impl Into<Box<dyn core::error::Error + Send + Sync>>) -> Self {
        Self(Cause::Other(cause.into()))
    }

    #[doc(hidden)]
    #[cfg(feature = "alloc")]
    pub fn downcast_ref<T: core::error::Error + 'static>(&self) -> Option<&T> {
        match &self.0 {
            Cause::Other(cause) => cause.downcast_ref(),
            _ => None,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Cause::BufferTooSmall { needed, available } => {
                write!(f, "the image needs {needed} bytes, but the buffer holds {available}")
            }
            Cause::WrongLength { expected, found } if *expected > *found as u64 => {
                write!(f, "the image is cut short: expected {expected} bytes, found {found}")
            }
            Cause::WrongLength { expected, found } => write!(
                f,
                "there are bytes behind the image: expected {expected} bytes, found {found}; \
                 `parse_prefix` allows that"
            ),
            Cause::Unaddressable(size) => {
                write!(f, "an image of {size} bytes is more than this target can address")
            }
            Cause::Failed(site, values) => site.show(values, f),
            Cause::Digest(site, fault) => {
                site.show(&Values::pack(&[]), f)?;
                fmt::Display::fmt(fault, f)
            }
            Cause::Mismatch(mismatch) => fmt::Display::fmt(mismatch, f),
            #[cfg(feature = "alloc")]
            Cause::Other(cause) => fmt::Display::fmt(cause, f),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl core::error::Error for Error {}
