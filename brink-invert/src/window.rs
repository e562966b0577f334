//! Looks at an image that may be too large for memory.

use brink_plan::plan::input::Blob;
use brink_runtime::number::part;
use brink_runtime::read_back::{find, lead, trim};
use std::io;

/// Even, so that no unit of UTF-16 is split.
const BLOCK: u64 = 64 << 10;

/// An image, and the block of it that was last looked at.
pub struct Window<'a> {
    image: &'a Blob<'a>,
    start: u64,
    held: Vec<u8>,
    /// The first failure to read. From then on the image seems empty.
    pub error: Option<io::Error>,
}

impl<'a> Window<'a> {
    pub fn new(image: &'a Blob<'a>) -> Self {
        Self { image, start: 0, held: Vec::new(), error: None }
    }

    /// As many as there are of the `len` bytes at `offset`, and at most a block of them.
    pub fn get(&mut self, offset: u64, len: u64) -> &[u8] {
        let len = len.min(BLOCK).min(self.image.len().saturating_sub(offset));
        if let Blob::Memory(bytes) = self.image {
            return part(bytes, offset, len);
        }
        let is_held = offset >= self.start && offset + len <= self.start + self.held.len() as u64;
        if !is_held && len > 0 && self.error.is_none() {
            let block = self.image.part(offset..offset + len.max(4096)).into_memory();
            let block = block.map_err(|error| self.error = Some(error)).unwrap_or_default();
            (self.start, self.held) = (offset, block.into_owned());
        }
        part(&self.held, offset.wrapping_sub(self.start), len)
    }

    pub fn find(&mut self, offset: u64, len: u64, stops: &[u8], unit: u8) -> u64 {
        self.scan(offset, len, |block| find(block, 0, BLOCK, stops, unit))
    }

    pub fn lead(&mut self, offset: u64, len: u64, fill: u8) -> u64 {
        self.scan(offset, len, |block| lead(block, 0, BLOCK, fill))
    }

    /// Goes on for as long as `passes` takes a whole block. The blocks grow, since most text is short.
    fn scan(&mut self, offset: u64, len: u64, passes: impl Fn(&[u8]) -> u64) -> u64 {
        let mut done = 0;
        loop {
            let block = self.get(offset.saturating_add(done), (len - done).min(done + 256));
            let passed = passes(block);
            done += passed;
            if passed == 0 || passed < block.len() as u64 {
                return done;
            }
        }
    }

    pub fn trim(&mut self, offset: u64, len: u64, fill: u8, unit: u8) -> u64 {
        let len = len.min(self.image.len().saturating_sub(offset));
        let mut starts = (0..len.div_ceil(BLOCK)).rev().map(|block| block * BLOCK);
        let kept = starts.find_map(|start| {
            let kept = trim(self.get(offset + start, len - start), 0, BLOCK, fill, unit);
            (kept > 0).then_some(start + kept)
        });
        kept.unwrap_or(0)
    }
}
