//! The one error type that users see.

#[cfg(feature = "alloc")]
use alloc::boxed::Box;
use core::fmt;

/// Why an image could not be built, written or read.
///
/// `Display` gives the whole message, with its place in the source. So does `Debug`, which keeps
/// the message readable after `unwrap` or a `?` in `main`.
pub struct Error(Cause);

enum Cause {
    BufferTooSmall {
        needed: u64,
        available: usize,
    },
    #[cfg(feature = "alloc")]
    Other(Box<dyn core::error::Error + Send + Sync>),
}

impl Error {
    /// The size that the image needs, where the error is that a buffer is too small.
    pub fn needed_size(&self) -> Option<u64> {
        match self.0 {
            Cause::BufferTooSmall { needed, .. } => Some(needed),
            #[cfg(feature = "alloc")]
            _ => None,
        }
    }

    #[doc(hidden)]
    pub fn buffer_too_small(needed: u64, available: usize) -> Self {
        Self(Cause::BufferTooSmall { needed, available })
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
