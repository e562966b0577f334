//! The sinks that write to the outside.

use super::sink::in_chunks;
use super::target::addressable;
use super::{Sink, Target};
use crate::Error;
use std::format;
use std::io::{self, Write};

/// Writes to a user's writer, and to nothing more once that has failed.
pub struct IntoWriter<W> {
    writer: W,
    status: io::Result<()>,
}

impl<W: Write> IntoWriter<W> {
    /// Starts to write.
    pub fn new(writer: W) -> Self {
        Self { writer, status: Ok(()) }
    }

    /// Tells whether all bytes were written.
    pub fn finish(self) -> Result<(), Error> {
        self.status.map_err(|error| Error::other(format!("cannot write the image: {error}")))
    }
}

impl<W: Write> Sink for IntoWriter<W> {
    fn put(&mut self, bytes: &[u8]) {
        if self.status.is_ok() {
            self.status = self.writer.write_all(bytes);
        }
    }

    fn repeat(&mut self, unit: &[u8], count: u64) {
        in_chunks::<8192>(unit, count, |chunk| {
            self.put(chunk);
            self.status.is_ok()
        });
    }

    fn skips(&mut self, len: u64) -> bool {
        len == 0 || self.status.is_err()
    }
}

impl<W: Write> Target for IntoWriter<W> {
    fn open(&mut self, size: u64) -> Result<usize, Error> {
        addressable(size)
    }
}

/// Standard output, for one `print`. A closed output is no reason to fail the image.
pub struct Printer(io::StdoutLock<'static>);

impl Printer {
    /// Holds standard output until it is dropped.
    pub fn lock() -> Self {
        Self(io::stdout().lock())
    }
}

impl Sink for Printer {
    fn put(&mut self, bytes: &[u8]) {
        let _ = self.0.write_all(bytes);
    }
}
