//! Where bytes go. A sink that has a faster way with fills or files overrides the default.

use crate::host::files::Content;
use std::io::{self, Write};
use std::ops::Range;

/// A fill is handed on in blocks of about this size.
const BLOCK: usize = 128 << 10;

pub trait Sink {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// `unit`, which is not empty, `count` times.
    fn fill(&mut self, unit: &[u8], count: u64) -> io::Result<()> {
        fill_by_blocks(unit, count, |block| self.bytes(block))
    }

    fn hole(&mut self, len: u64, pad: u8) -> io::Result<()> {
        self.fill(&[pad], len)
    }

    fn file(&mut self, content: &Content, range: Range<u64>) -> io::Result<()> {
        content.read_range(range, &mut |bytes| self.bytes(bytes))
    }

    /// Bytes that a fault hides. Only an image that is read has any.
    fn unknown(&mut self, _len: u64) -> io::Result<()> {
        Err(unknown())
    }
}

/// The error for bytes that a fault hides, which has been noted.
pub fn unknown() -> io::Error {
    io::ErrorKind::WouldBlock.into()
}

pub fn is_unknown(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::WouldBlock && error.raw_os_error().is_none()
}

pub fn fill_by_blocks(
    unit: &[u8],
    mut count: u64,
    mut write: impl FnMut(&[u8]) -> io::Result<()>,
) -> io::Result<()> {
    const SMALL: usize = 256;
    if let (&[byte], Ok(len @ ..=SMALL)) = (unit, usize::try_from(count)) {
        return write(&[byte; SMALL][..len]);
    }
    let per_block = count.min(BLOCK.div_ceil(unit.len()) as u64);
    let block = unit.repeat(per_block as usize);
    while count > 0 {
        let now = count.min(per_block);
        write(&block[..now as usize * unit.len()])?;
        count -= now;
    }
    Ok(())
}

impl Sink for Vec<u8> {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.extend_from_slice(bytes);
        Ok(())
    }
}

/// Hands all bytes to a function.
pub struct Each<F>(pub F);

impl<F: FnMut(&[u8]) -> io::Result<()>> Sink for Each<F> {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0(bytes)
    }
}

/// Builds an image in memory.
pub struct Memory {
    pub bytes: Vec<u8>,
    pub holes: Vec<Range<u64>>,
}

impl Sink for Memory {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.bytes.bytes(bytes)
    }

    fn hole(&mut self, len: u64, pad: u8) -> io::Result<()> {
        let start = self.bytes.len() as u64;
        self.holes.push(start..start + len);
        self.fill(&[pad], len)
    }
}

/// Finds the holes, and reads nothing.
#[derive(Default)]
pub struct Holes {
    at: u64,
    pub found: Vec<Range<u64>>,
}

impl Sink for Holes {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.fill(bytes, 1)
    }

    fn fill(&mut self, unit: &[u8], count: u64) -> io::Result<()> {
        self.at += unit.len() as u64 * count;
        Ok(())
    }

    fn hole(&mut self, len: u64, pad: u8) -> io::Result<()> {
        self.found.push(self.at..self.at + len);
        self.fill(&[pad], len)
    }

    fn file(&mut self, _: &Content, range: Range<u64>) -> io::Result<()> {
        self.fill(&[0], range.end - range.start)
    }
}

/// Writes to any writer, and tells how far it has come.
pub struct Stream<'a, W> {
    pub out: W,
    done: u64,
    progress: &'a (dyn Fn(u64) + Sync),
}

impl<'a, W> Stream<'a, W> {
    pub fn new(out: W, progress: &'a (dyn Fn(u64) + Sync)) -> Self {
        Self { out, done: 0, progress }
    }

    /// Counts `len` more bytes as written.
    pub fn advance(&mut self, len: u64) {
        let blocks = self.done / BLOCK as u64;
        self.done += len;
        if self.done / BLOCK as u64 != blocks {
            (self.progress)(self.done);
        }
    }

    pub fn done(&self) -> u64 {
        self.done
    }
}

impl<W: Write> Sink for Stream<'_, W> {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.out.write_all(bytes)?;
        self.advance(bytes.len() as u64);
        Ok(())
    }
}
