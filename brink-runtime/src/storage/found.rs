//! What `verify_with` gives for the inputs that `parse` would borrow from the image.

use crate::number::{copy, part};
use core::fmt;
use core::ops::{Deref, Range};

/// A copy of a text of at most `N` bytes. It dereferences to `str`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Text<const N: usize> {
    /// UTF-8, and then zeros.
    bytes: [u8; N],
    len: usize,
}

impl<const N: usize> Text<N> {
    /// There is none if `text` is longer than `N` bytes.
    pub fn new(text: &str) -> Option<Self> {
        let mut bytes = [0; N];
        let len = copy(&mut bytes, text.as_bytes());
        (len == text.len()).then_some(Self { bytes, len })
    }

    /// The text.
    pub fn as_str(&self) -> &str {
        str::from_utf8(self.as_bytes()).unwrap_or("")
    }

    /// Its bytes.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        part(&self.bytes, 0, self.len as u64)
    }
}

impl<const N: usize> Default for Text<N> {
    fn default() -> Self {
        Self { bytes: [0; N], len: 0 }
    }
}

impl<const N: usize> Deref for Text<N> {
    type Target = str;

    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl<const N: usize> PartialEq<&str> for Text<N> {
    fn eq(&self, other: &&str) -> bool {
        self.as_bytes() == other.as_bytes()
    }
}

impl<const N: usize> fmt::Debug for Text<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}

#[cfg(feature = "defmt")]
impl<const N: usize> defmt::Format for Text<N> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{=str}", self.as_str());
    }
}

/// A list whose elements have been checked.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct StoredList {
    /// The offsets of all that the first `for` over it writes; `0..0` if it has no elements.
    pub range: Range<usize>,
    /// The number of elements.
    pub count: usize,
}

/// A `loadable` of one segment.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct StoredProgram {
    /// The address of its first byte; 0 if the image does not tell.
    pub addr: u64,
    /// The offsets of its bytes.
    pub range: Range<usize>,
    /// The entry point, if the image tells it.
    pub entry: Option<u64>,
}
