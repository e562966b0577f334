//! A wrong byte in an image: the field that holds it, and what to say of it.

use super::{File, part};
use crate::error::Cause;
use crate::number::{copy, read};
use crate::{Error, ErrorKind};
use core::fmt;

/// How many bytes of a wrong field an error shows.
const SHOWN: usize = if cfg!(feature = "terse") { 0 } else { 16 };

/// What one statement writes. Its name lies inside it, which saves a pointer and a length.
pub struct Field<Name: ?Sized = Text> {
    #[cfg(not(feature = "terse"))]
    place: (File, u32),
    big_endian: Option<bool>,
    kind: ErrorKind,
    #[cfg_attr(feature = "terse", expect(dead_code))]
    name: Name,
}

impl<const N: usize> Field<[u8; N]> {
    /// `place` is its file and its line, and `name` what a message calls it. It has a byte order if
    /// it is one integer. `kind` is that of the error if it is wrong.
    #[cfg(not(feature = "terse"))]
    pub const fn new(
        place: (File, u32),
        name: &[u8; N],
        big_endian: Option<bool>,
        kind: ErrorKind,
    ) -> Self {
        Self { place, big_endian, kind, name: *name }
    }

    /// With the feature `terse`, the place and the name are dropped.
    #[cfg(feature = "terse")]
    pub const fn new(
        _: (File, u32),
        _: &[u8; N],
        big_endian: Option<bool>,
        kind: ErrorKind,
    ) -> Field {
        Field { big_endian, kind, name: [] }
    }
}

#[cfg(not(feature = "terse"))]
type Text = [u8];
#[cfg(feature = "terse")]
type Text = [u8; 0];

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        #[cfg(feature = "terse")]
        return f.write_str("a field");
        #[cfg(not(feature = "terse"))]
        write!(f, "{}:{}: {}", self.place.0, self.place.1, str::from_utf8(&self.name).unwrap_or(""))
    }
}

/// The first byte that differs, if any does, and what was sent from there on.
#[derive(Clone, Copy)]
pub struct Difference {
    /// The offset behind that byte. So it is all zeros at first, which takes the least code.
    behind: usize,
    sent: [u8; SHOWN],
    sent_len: u8,
    /// What the image has where the error starts to show it.
    found: [u8; SHOWN],
    found_len: u8,
    /// The field that holds it, with its offset and its length.
    blamed: Option<&'static Field>,
    start: usize,
    len: u64,
}

impl Difference {
    /// All bytes agree so far.
    #[inline(always)]
    pub fn none() -> Self {
        Self::behind(0)
    }

    /// One whose bytes are not shown.
    #[inline]
    pub(super) fn at(at: usize) -> Self {
        Self::behind(at.saturating_add(1))
    }

    #[inline(always)]
    fn behind(behind: usize) -> Self {
        let (sent, found) = ([0; SHOWN], [0; SHOWN]);
        Self { behind, sent, sent_len: 0, found, found_len: 0, blamed: None, start: 0, len: 0 }
    }

    #[inline(always)]
    pub(super) fn is_found(&self) -> bool {
        self.behind != 0
    }

    #[inline(always)]
    fn place(&self) -> usize {
        self.behind.wrapping_sub(1)
    }

    /// Whether it has all that an error shows.
    #[inline]
    pub(super) fn is_complete(&self) -> bool {
        self.is_found() && usize::from(self.sent_len) == SHOWN
    }

    /// Notes those of `bytes` that differ from `image` from `at` on, or follow one that did.
    #[cfg_attr(feature = "std", cold)]
    pub(super) fn note(&mut self, image: &[u8], mut at: usize, bytes: &[u8]) {
        for byte in bytes {
            if !self.is_found() {
                let found = image.get(at);
                at = at.wrapping_add(1);
                if found == Some(byte) {
                    continue;
                }
                self.behind = at;
            }
            let Some(room) = self.sent.get_mut(usize::from(self.sent_len)) else { return };
            (*room, self.sent_len) = (*byte, self.sent_len + 1);
        }
    }

    /// Blames `field` if it holds the wrong byte. Of several that do, the last stands.
    #[inline(never)]
    pub fn consider(&mut self, field: &'static Field, start: u64, len: u64) {
        if (self.place() as u64).checked_sub(start).is_some_and(|inside| inside < len) {
            self.blame(field, start, len);
        }
    }

    #[inline(always)]
    pub(super) fn blame(&mut self, field: &'static Field, start: u64, len: u64) {
        (self.blamed, self.start, self.len) = (Some(field), start as usize, len);
    }

    /// The error for it in `image`.
    #[inline(always)]
    pub fn error_in(&mut self, image: &[u8]) -> Error {
        if SHOWN > 0 {
            self.look_at(image);
        }
        Error::new(Cause::Mismatch(*self))
    }

    #[cfg_attr(feature = "std", cold)]
    fn look_at(&mut self, image: &[u8]) {
        let shown = image.get(self.shown_from()..).unwrap_or_default();
        self.found_len = copy(&mut self.found, shown) as u8;
    }

    #[inline(always)]
    pub(crate) fn kind(&self) -> ErrorKind {
        self.blamed.map_or(ErrorKind::Invalid, |field| field.kind)
    }

    #[inline(always)]
    pub(crate) fn offset(&self) -> u64 {
        (if self.blamed.is_some() { self.start } else { self.place() }) as u64
    }

    /// A short field is shown whole, and a long one from the wrong byte on.
    #[inline(always)]
    fn shown_from(&self) -> usize {
        if (1..=SHOWN as u64).contains(&self.len) { self.start } else { self.place() }
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self { blamed, sent, len, .. }, at) = (*self, self.place());
        let (start, from) = (self.offset(), self.shown_from() as u64);
        let left = if blamed.is_some() { len - (from - start) } else { 1 };
        let shown = left.min(self.found_len.into());
        let mut expected = self.found;
        copy(expected.get_mut(at - from as usize..).unwrap_or_default(), &sent);
        match blamed {
            Some(field) => field.fmt(f)?,
            None => f.write_str("the byte")?,
        }
        write!(f, " at offset {start} is wrong")?;
        if from != start {
            write!(f, " from offset {from} on")?;
        }
        for (lead, bytes) in
            [(": expected", &expected), (", found", &self.found)].into_iter().filter(|_| shown > 0)
        {
            f.write_str(lead)?;
            let bytes = part(bytes, 0, shown);
            match blamed.and_then(|field| field.big_endian).filter(|_| shown == left) {
                Some(big_endian) => write!(f, " {:#X}", read(bytes, big_endian))?,
                None => bytes.iter().try_for_each(|byte| write!(f, " {byte:02X}"))?,
            }
            f.write_str(if shown < left { " …" } else { "" })?;
        }
        Ok(())
    }
}
