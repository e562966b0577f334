//! Gathers what the lines of a text file say.

use std::sync::Arc;

use crate::container::chunks::{self, Neighbours, Record};
use crate::container::{BinaryError, LoadOptions, Loaded};

const MOST_WARNINGS: usize = 10;

/// What the lines so far have said.
pub(super) struct Collector<'a> {
    pub options: &'a LoadOptions,
    /// The number of the line that is being read.
    pub line: usize,
    /// Which of the joined files is being read, counted from 1.
    pub part: u64,
    bytes: Vec<u8>,
    /// Each stands for a run of lines, and its number is an index into `runs`.
    records: Vec<Record>,
    runs: Vec<LineRun>,
    entry: Option<u64>,
    warnings: Vec<String>,
}

/// Evenly spaced lines with equally many bytes, but for the last. They share a record, since one
/// for each line would take more memory than its data.
struct LineRun {
    first: usize,
    count: u32,
    spacing: u16,
    bytes_each: u16,
}

impl<'a> Collector<'a> {
    pub(super) fn new(options: &'a LoadOptions) -> Self {
        let (bytes, records, runs, warnings) = Default::default();
        Self { options, line: 0, part: 1, bytes, records, runs, entry: None, warnings }
    }

    /// Adds at most 255 bytes. Their addresses count on from `base` and wrap around at `size`.
    #[inline]
    pub(super) fn add_wrapping(
        &mut self,
        (base, size): (u64, u64),
        offset: u64,
        data: &[u8],
    ) -> Result<(), String> {
        if self.options.word.is_none() && offset + data.len() as u64 <= size {
            return self.add(base + offset, data);
        }
        self.add_in_two((base, size), offset, data)
    }

    #[inline(never)]
    fn add_in_two(
        &mut self,
        (base, size): (u64, u64),
        offset: u64,
        data: &[u8],
    ) -> Result<(), String> {
        let room = (size - offset).saturating_mul(self.options.byte_address(1)?);
        let (head, wrapped) = data.split_at(room.min(data.len() as u64) as usize);
        self.add(self.options.byte_address(base + offset)?, head)?;
        if !wrapped.is_empty() {
            if base + size == 1 << 32 {
                self.warn("the record passes address 0xFFFFFFFF, and goes on at address 0");
            }
            self.add(self.options.byte_address(base)?, wrapped)?;
        }
        Ok(())
    }

    /// Adds at most 255 bytes at the address of a byte, whatever `word` is.
    #[inline]
    pub(super) fn add(&mut self, addr: u64, data: &[u8]) -> Result<(), String> {
        if data.is_empty() || !self.options.takes_part(self.part) {
            return Ok(());
        }
        let no_memory = |_| "the records up to here do not fit in memory";
        let start = self.bytes.len();
        self.bytes.try_reserve(data.len()).map_err(no_memory)?;
        self.bytes.extend_from_slice(data);
        if let (Some(record), Some(run)) = (self.records.last_mut(), self.runs.last_mut())
            && record.addr.checked_add(record.data.len() as u64) == Some(addr)
            && run.extend(record.data.len(), self.line, data.len())
        {
            record.data.end = self.bytes.len();
            return Ok(());
        }
        self.records.try_reserve(1).and(self.runs.try_reserve(1)).map_err(no_memory)?;
        self.records.push(Record { addr, data: start..self.bytes.len(), number: self.runs.len() });
        let bytes_each = data.len() as u16;
        self.runs.push(LineRun { first: self.line, count: 1, spacing: 0, bytes_each });
        Ok(())
    }

    /// The first entry point counts, as it does among several files.
    pub(super) fn add_entry(&mut self, addr: u64) {
        if self.options.takes_part(self.part) {
            self.entry = self.entry.or(self.options.byte_address(addr).ok());
        }
    }

    /// Warns of the line that is being read.
    pub(super) fn warn(&mut self, message: &str) {
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(format!("line {}: {message}", self.line));
        }
    }

    pub(super) fn finish(self) -> Result<Loaded, BinaryError> {
        self.options.check_part(self.part)?;
        let name = |record: &Record, offset: usize| {
            let run = &self.runs[record.number];
            let lines_on = offset / usize::from(run.bytes_each) * usize::from(run.spacing);
            format!("line {}", run.first + lines_on)
        };
        let chunks =
            chunks::assemble(&Arc::new(self.bytes), self.records, Neighbours::Join, &name)?;
        Ok(Loaded { chunks, entry: self.entry, warnings: self.warnings, ..Loaded::default() })
    }
}

impl LineRun {
    /// Takes in `line` with its `len` bytes, if it keeps the pattern of the `held` bytes so far.
    #[inline]
    fn extend(&mut self, held: usize, line: usize, len: usize) -> bool {
        let (count, each) = (self.count as usize, usize::from(self.bytes_each));
        if count == 1 {
            self.spacing = u16::try_from(line - self.first).unwrap_or(0);
        }
        let fits = held == count * each
            && len <= each
            && line == self.first + count * usize::from(self.spacing)
            && self.count < u32::MAX;
        self.count += u32::from(fits);
        fits
    }
}
