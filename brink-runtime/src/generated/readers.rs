//! How functions read their data in generated code.

use super::{Sink, Site};
use crate::Error;
use crate::digest::{Digest, DigestFault};
use crate::error::Cause;

/// Sends bytes into a checksum or a hash.
pub struct Feed<D>(pub D);

impl<D: Digest> Feed<D> {
    /// The result. `site` names the call.
    #[inline]
    pub fn finish(self, site: &'static Site) -> Result<D::Output, Error> {
        self.0.finish().map_err(|fault| Error::new(Cause::Digest(site, fault)))
    }
}

impl<D: Digest> Sink for Feed<D> {
    #[inline(always)]
    fn put(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }
}

/// `rd8`…`rdbe64`: the integer that the first eight or fewer bytes spell.
pub struct ReadInteger {
    bytes: [u8; 8],
    len: usize,
    big_endian: bool,
}

impl ReadInteger {
    /// Starts with no data.
    #[inline]
    pub fn new(big_endian: bool) -> Self {
        Self { bytes: [0; 8], len: 0, big_endian }
    }
}

impl Digest for ReadInteger {
    type Output = u64;

    #[inline]
    fn update(&mut self, bytes: &[u8]) {
        for (to, from) in self.bytes.iter_mut().skip(self.len).zip(bytes) {
            *to = *from;
            self.len += 1;
        }
    }

    #[inline]
    fn finish(self) -> Result<u64, DigestFault> {
        Ok(crate::number::read(super::part(&self.bytes, 0, self.len as u64), self.big_endian))
    }
}

/// Compares what it is sent with a text. It holds the rest of that, as long as all agrees.
pub struct Equal<'a>(Option<&'a [u8]>);

impl<'a> Equal<'a> {
    /// Starts with no data.
    #[inline]
    pub fn new(text: &'a [u8]) -> Self {
        Self(Some(text))
    }

    /// 1 if it was sent just that text, else 0.
    #[inline]
    pub fn finish(&self) -> u64 {
        self.0.is_some_and(<[u8]>::is_empty).into()
    }
}

impl Sink for Equal<'_> {
    fn put(&mut self, bytes: &[u8]) {
        let parts = self.0.and_then(|rest| rest.split_at_checked(bytes.len()));
        self.0 = parts.filter(|parts| parts.0 == bytes).map(|parts| parts.1);
    }

    #[inline]
    fn skips(&mut self, len: u64) -> bool {
        self.0 = self.0.filter(|rest| len <= rest.len() as u64);
        len == 0 || self.0.is_none()
    }
}

/// 1 if two texts, each given in parts, are equal, else 0.
pub const fn equal(mut left: &[&[u8]], mut right: &[&[u8]]) -> u64 {
    let (mut left_part, mut right_part): (&[u8], &[u8]) = (&[], &[]);
    loop {
        match (next_byte(&mut left_part, &mut left), next_byte(&mut right_part, &mut right)) {
            (None, None) => return 1,
            (Some(a), Some(b)) if a == b => {}
            _ => return 0,
        }
    }
}

const fn next_byte<'a>(part: &mut &'a [u8], parts: &mut &[&'a [u8]]) -> Option<u8> {
    loop {
        if let [byte, rest @ ..] = *part {
            *part = rest;
            return Some(*byte);
        }
        let [next, rest @ ..] = *parts else { return None };
        (*part, *parts) = (next, rest);
    }
}
