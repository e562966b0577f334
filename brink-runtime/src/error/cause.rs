//! All that is known of an error, and its message.

use super::kind::ErrorKind;
use crate::digest::DigestFault;
use crate::generated::{Difference, Field, MOST_NUMBERS, Site, Value, Values};
use crate::key::{SignError, Verdict};
#[cfg(feature = "alloc")]
use alloc::boxed::Box;
use core::fmt;

pub(crate) enum Cause {
    BufferTooSmall {
        needed: u64,
        available: usize,
    },
    ScratchTooSmall {
        needed: usize,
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
    /// The same for a few numbers, which take no code to pack. Each has a bit for its sign type.
    FailedWith(&'static Site, [u64; MOST_NUMBERS], u8),
    Digest(&'static Site, DigestFault),
    Unsigned(&'static Site, SignError),
    Refused(&'static Site, Verdict),
    Beyond {
        field: &'static Field,
        offset: u64,
        len: u64,
        found: usize,
    },
    Unreadable {
        field: &'static Field,
        offset: u64,
        fault: &'static str,
    },
    Mismatch(Difference),
    /// A list in an unmapped image was not the same each time it was read.
    Changed,
    #[cfg(feature = "alloc")]
    Other(Box<dyn core::error::Error + Send + Sync>),
}

impl Cause {
    #[inline(always)]
    pub(super) fn kind(&self) -> ErrorKind {
        match *self {
            Self::BufferTooSmall { .. } | Self::ScratchTooSmall { .. } => ErrorKind::BufferTooSmall,
            Self::WrongLength { expected, found } if expected > found as u64 => {
                ErrorKind::Incomplete
            }
            Self::WrongLength { .. } => ErrorKind::TrailingBytes,
            // No more data would help where an offset or a length has come out below zero.
            Self::Beyond { offset, len, .. } if (offset | len) >> 63 == 0 => ErrorKind::Incomplete,
            Self::Failed(site, _) | Self::FailedWith(site, ..) => site.kind,
            Self::Unsigned(..) | Self::Refused(..) => ErrorKind::Signature,
            Self::Mismatch(ref mismatch) => mismatch.kind(),
            Self::Unaddressable(_)
            | Self::Changed
            | Self::Digest(..)
            | Self::Beyond { .. }
            | Self::Unreadable { .. } => ErrorKind::Invalid,
            #[cfg(feature = "alloc")]
            Self::Other(_) => ErrorKind::Other,
        }
    }

    #[inline(always)]
    pub(super) fn offset(&self) -> Option<u64> {
        match *self {
            Self::WrongLength { expected, found } => Some(expected.min(found as u64)),
            Self::Beyond { found, .. } => Some(found as u64),
            Self::Unreadable { offset, .. } => Some(offset),
            Self::Mismatch(ref mismatch) => Some(mismatch.offset()),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn needed_size(&self) -> Option<u64> {
        match (self, self.kind()) {
            (&Self::BufferTooSmall { needed, .. }, _) => Some(needed),
            (&Self::ScratchTooSmall { needed, .. }, _) => Some(needed as u64),
            (&Self::WrongLength { expected, .. }, ErrorKind::Incomplete) => Some(expected),
            (&Self::Beyond { offset, len, .. }, ErrorKind::Incomplete) => {
                Some(offset.wrapping_add(len))
            }
            _ => None,
        }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut led = |site: &Site, reason: &dyn fmt::Display| {
            site.show(&Values::pack(&[]), f)?;
            reason.fmt(f)
        };
        match self {
            Self::Digest(site, fault) => led(site, fault),
            Self::Unsigned(site, fault) => led(site, fault),
            Self::Refused(site, verdict) => led(site, verdict),
            Self::BufferTooSmall { needed, available } => {
                write!(f, "the image needs {needed} bytes, but the buffer holds {available}")
            }
            Self::WrongLength { expected, found } if *expected > *found as u64 => {
                write!(f, "the image is cut short: expected {expected} bytes, found {found}")
            }
            Self::WrongLength { expected, found } => write!(
                f,
                "there are bytes behind the image: expected {expected} bytes, found {found}; \
                 `parse_prefix` allows that"
            ),
            Self::ScratchTooSmall { needed, available } => write!(
                f,
                "the text needs at least {needed} bytes, but the buffer holds {available}"
            ),
            Self::Unaddressable(size) => {
                write!(f, "an image of {size} bytes is more than this target can address")
            }
            Self::FailedWith(site, numbers, signs) => {
                let values: [_; MOST_NUMBERS] = core::array::from_fn(|at| match signs >> at & 1 {
                    0 => Value::Unsigned(numbers[at]),
                    _ => Value::Signed(numbers[at]),
                });
                site.show(&Values::pack(&values), f)
            }
            Self::Failed(site, values) => site.show(values, f),
            Self::Beyond { field, offset, len, found } => write!(
                f,
                "{field} at offset {} would take {} bytes, but the image has {found} in all",
                *offset as i64, *len as i64
            ),
            Self::Unreadable { field, offset, fault } => {
                write!(f, "{field} at offset {offset} {fault}")
            }
            Self::Mismatch(mismatch) => mismatch.fmt(f),
            Self::Changed => f.write_str("the image has changed while it was read"),
            #[cfg(feature = "alloc")]
            Self::Other(cause) => cause.fmt(f),
        }
    }
}
