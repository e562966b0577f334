//! Judges an image: recovers the inputs, lays the image out again, and compares.
//!
//! [`recover`](brink_invert) decides how inputs are found. This module accepts an image only if the
//! layout gives its very bytes, and is otherwise about a useful answer when it does not.

mod addressed;
mod attempt;
mod compare;
mod describe;
mod faults;
mod fields;
mod image;
mod judge;
mod meaning;
mod names;
mod origins;
mod reader;
mod reading;
mod repair;
mod signatures;
mod substitute;
mod suspects;
mod untaken;
mod values;

pub use describe::{Input, Part};
pub use fields::{Bits, Field, Fields};
pub use image::{ImageFile, ImageFormat};
pub use judge::Verdict;
pub use meaning::Value;
pub(crate) use reader::Reader;
pub use reading::{Extract, Reading};
pub(crate) use signatures::{no_key, no_signature};

use crate::host::failure;
use attempt::Attempt;
use brink_runtime::Error;
use image::Image;
use std::io;

pub(crate) fn read(reader: &Reader<'_>, file: ImageFile) -> Result<Reading, Error> {
    let is_padded = file.format == ImageFormat::Uf2;
    let cannot_read = |error: io::Error| failure(&format!("cannot read the image: {error}"));
    let mut image = Image::new(file, reader.plan).map_err(|why| failure(&why))?;
    if is_padded {
        let segments = attempt::segments(reader, &image).map_err(cannot_read)?;
        image = image.trimmed(reader.plan, &segments).map_err(|why| failure(&why))?;
    }
    judge(reader, &image).map_err(cannot_read)
}

fn judge(reader: &Reader<'_>, image: &Image) -> io::Result<Reading> {
    let first = Attempt::new(reader, image, None)?;
    let attempt = repair::search(reader, &first, image)?.unwrap_or(first);
    let mut fields = Fields::new(reader, &attempt, image)?;
    let faults = faults::explain(reader, &attempt, image, &mut fields);
    // Bytes that an input took out of the file were not compared with themselves.
    image.content.check_unchanged()?;
    Ok(Reading {
        fields,
        faults: reader.report.with(faults),
        size: attempt.size,
        parts: describe::parts(reader, &attempt),
        signatures: signatures::found(&attempt.proposal)?,
        content: image.content.clone(),
        holes: attempt.comparison.holes,
        inputs: describe::inputs(reader, attempt.proposal),
    })
}
