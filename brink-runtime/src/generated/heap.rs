//! What generated code does with an allocator.

use super::{Sink, Site, Target};
use crate::extension::{Arg, Call, Extension};
use crate::segment::Segment;
use crate::{Error, Image};
use alloc::{format, vec::Vec};
use core::fmt::Display;
use core::ops::Range;

/// Gathers bytes in memory.
#[derive(Default)]
pub struct IntoVec {
    bytes: Vec<u8>,
    holes: Vec<Range<u64>>,
}

impl IntoVec {
    /// Starts with no room; [`Target::open`] makes it.
    #[inline]
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the bytes.
    #[inline]
    pub fn into_vec(self) -> Vec<u8> {
        self.bytes
    }

    /// Gives the bytes their addresses.
    pub fn into_image(self, segments: &[Segment], entry: Option<u64>) -> Image {
        Image::new(self.bytes, segments.to_vec(), self.holes, entry)
    }
}

impl Sink for IntoVec {
    #[inline]
    fn put(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    fn repeat(&mut self, unit: &[u8], count: u64) {
        let start = self.bytes.len();
        let end = start + unit.len() * count as usize;
        if let [byte] = unit {
            self.bytes.resize(end, *byte);
        } else if end > start {
            self.put(unit);
            while self.bytes.len() < end {
                let len = (self.bytes.len() - start).min(end - self.bytes.len());
                self.bytes.extend_from_within(start..start + len);
            }
        }
    }

    fn hole(&mut self, pad: u8, len: u64) {
        let start = self.bytes.len() as u64;
        if len > 0 {
            self.holes.push(start..start + len);
        }
        self.repeat(&[pad], len);
    }
}

impl Target for IntoVec {
    #[inline]
    fn open(&mut self, size: u64) -> Result<usize, Error> {
        self.bytes = Image::buffer(size)?;
        Ok(size as usize)
    }
}

/// Runs the code of a `brink!`, whose `?` and `return` must not leave the user's function.
#[inline]
pub fn attempt(build: impl FnOnce() -> Result<Image, Error>) -> Result<Image, Error> {
    build()
}

/// Makes a value that is no extension an error at its name.
#[inline]
pub fn as_extension(value: &impl Extension) -> &dyn Extension {
    value
}

/// Runs a user's function. `site` names it.
pub fn call_extension(
    extension: &dyn Extension,
    args: &[(Option<&str>, Arg<'_>)],
    site: &Site,
) -> Result<Vec<u8>, Error> {
    let bytes = extension.call(&Call::new(args)).map_err(|error| failure(site, error))?;
    match extension.size() {
        Some(size) if size != bytes.len() => {
            Err(failure(site, format_args!("it promised {size} bytes, but gave {}", bytes.len())))
        }
        _ => Ok(bytes),
    }
}

/// The error at `site`, whose message ends in a `reason` of any length.
pub fn failure(site: &Site, reason: impl Display) -> Error {
    let lead = alloc::string::String::from_iter(site.texts());
    Error::other(format!("{}:{}: {lead}{reason}", site.file, site.line))
}
