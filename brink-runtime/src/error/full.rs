//! What an error keeps without the feature `terse`.

use super::cause::Cause;
use super::kind::ErrorKind;
use core::fmt;

pub(super) struct Kept {
    /// Settled where the error is made, which costs no code there. So a caller that asks for no more
    /// lets the optimiser drop the rest.
    kind: ErrorKind,
    cause: Cause,
}

impl From<Cause> for Kept {
    #[inline(always)]
    fn from(cause: Cause) -> Self {
        Self { kind: cause.kind(), cause }
    }
}

impl Kept {
    #[inline]
    pub(super) fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(super) fn offset(&self) -> Option<u64> {
        self.cause.offset()
    }

    pub(super) fn needed_size(&self) -> Option<u64> {
        self.cause.needed_size()
    }

    #[cfg(feature = "alloc")]
    pub(super) fn other(&self) -> Option<&(dyn core::error::Error + Send + Sync + 'static)> {
        if let Cause::Other(cause) = &self.cause { Some(&**cause) } else { None }
    }
}

impl fmt::Display for Kept {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cause.fmt(f)
    }
}
