//! Reads Intel HEX: all six record types, with segmented or linear addresses.

use byteorder::{BigEndian, ByteOrder};

use super::digits::{self, Buffer, INTEL_HEX};
use super::{Collector, Reader};

const DATA: u8 = 0;
const END: u8 = 1;
const SEGMENT_ADDRESS: u8 = 2;
const SEGMENT_START: u8 = 3;
const LINEAR_ADDRESS: u8 = 4;
const LINEAR_START: u8 = 5;

/// What the offset of a data record is added to.
#[derive(Clone, Copy)]
enum Base {
    Linear(u64),
    /// Offsets wrap around at 64 KiB, as on the 8086.
    Segment(u64),
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unread,
    Open,
    /// Behind a data record without data, at this offset. Before there were record types, that
    /// was the end record.
    MaybeEnded(u64),
    /// Behind the end record of this line.
    Ended(usize),
}

pub(super) struct IntelHex {
    base: Base,
    state: State,
    buffer: Buffer,
}

impl Default for IntelHex {
    fn default() -> Self {
        Self { base: Base::Linear(0), state: State::Unread, buffer: [0; size_of::<Buffer>()] }
    }
}

impl Reader for IntelHex {
    const RECORD: &str = "a record that starts with `:`";

    #[inline]
    fn claims(&self, line: &[u8]) -> bool {
        line.strip_prefix(b":").is_some_and(|rest| {
            !matches!(self.state, State::Ended(_)) || digits::leading(rest) >= 2
        })
    }

    #[inline]
    fn read(&mut self, collector: &mut Collector<'_>, line: &[u8]) -> Result<(), String> {
        let Some(&[high, low, kind, ref data @ ..]) =
            INTEL_HEX.decode(&line[1..], &mut self.buffer)
        else {
            return Err(INTEL_HEX.fault(&line[1..]));
        };
        let offset = BigEndian::read_u16(&[high, low]).into();
        let wants_part = collector.options.part.is_some();
        match self.state {
            State::Ended(_) if kind == END => return Ok(()),
            // Some tools would drop such a record and others would load it.
            State::Ended(end_line) if !wants_part => {
                return Err(format!(
                    "a record follows the end record of line {end_line}; if files were joined, \
                     choose one with `part`, counting from 1"
                ));
            }
            State::Ended(_) | State::MaybeEnded(0) if wants_part && kind != END => {
                collector.part += 1;
                self.base = Base::Linear(0);
            }
            _ => {}
        }
        let is_first = std::mem::replace(&mut self.state, State::Open) == State::Unread;
        let half = |at: usize| u64::from(BigEndian::read_u16(&data[at..]));
        match (kind, data.len()) {
            (DATA, 0) if !is_first => self.state = State::MaybeEnded(offset),
            (DATA, _) => match self.base {
                Base::Linear(base) => collector.add_wrapping((0, 1 << 32), base + offset, data)?,
                Base::Segment(base) => collector.add_wrapping((base, 1 << 16), offset, data)?,
            },
            (END, 0) => {
                self.state = State::Ended(collector.line);
                add_old_entry(collector, offset);
            }
            (SEGMENT_ADDRESS, 2) => self.base = Base::Segment(half(0) << 4),
            (LINEAR_ADDRESS, 2) => self.base = Base::Linear(half(0) << 16),
            (SEGMENT_START, 4) => collector.add_entry((half(0) << 4) + half(2)),
            (LINEAR_START, 4) => collector.add_entry(BigEndian::read_u32(data).into()),
            (END..=LINEAR_START, len) => {
                return Err(format!("a record of type {kind:02X} cannot hold {len} bytes"));
            }
            _ => return Err(format!("unknown record type {kind:02X}; the types are 00 to 05")),
        }
        Ok(())
    }

    fn is_open(&self) -> bool {
        self.state == State::Open
    }

    fn finish(&mut self, collector: &mut Collector<'_>) -> Result<(), String> {
        match self.state {
            State::Ended(_) => {}
            State::MaybeEnded(offset) => add_old_entry(collector, offset),
            _ if collector.part > 1 => {
                let part = collector.part;
                return Err(format!(
                    "part {part} is cut short: it has no end record (:00000001FF)"
                ));
            }
            _ => return Err("the file is cut short: it has no end record (:00000001FF)".into()),
        }
        Ok(())
    }
}

/// The 8-bit format keeps its entry point in the end record.
fn add_old_entry(collector: &mut Collector<'_>, offset: u64) {
    if offset != 0 {
        collector.add_entry(offset);
    }
}
