//! Reads Motorola S-records of every type.

use byteorder::{BigEndian, ByteOrder};

use super::digits::{Buffer, SREC};
use super::{Collector, Reader};

pub(super) struct Srec {
    /// The data records since the last end record, after which another module may follow.
    in_module: u64,
    /// The data records since the last header or count. Nothing vouches for them yet.
    in_block: u64,
    /// Whether the current one of the joined files has data or its end.
    has_content: bool,
    is_ended: bool,
    /// Whether any of the joined files had an end record, which is optional.
    saw_end: bool,
    buffer: Buffer,
}

impl Default for Srec {
    fn default() -> Self {
        let (in_module, in_block, has_content, is_ended, saw_end) = Default::default();
        let buffer = [0; size_of::<Buffer>()];
        Self { in_module, in_block, has_content, is_ended, saw_end, buffer }
    }
}

impl Reader for Srec {
    const RECORD: &str = "a record that starts with S0 to S9";

    #[inline]
    fn claims(&self, line: &[u8]) -> bool {
        matches!(line, [b'S' | b's', b'0'..=b'9', ..] | [b'S'])
    }

    #[inline]
    fn read(&mut self, collector: &mut Collector<'_>, line: &[u8]) -> Result<(), String> {
        let [_, kind, digits @ ..] = line else { return Err("the record is cut short".into()) };
        let kind = kind - b'0';
        let body = SREC.decode(digits, &mut self.buffer).ok_or_else(|| SREC.fault(digits))?;
        if kind == 0 && self.has_content || matches!(kind, 1..=3) && self.is_ended {
            if self.in_block > 0 {
                collector.warn(&unvouched(collector.part));
            }
            collector.part += 1;
            (self.has_content, self.is_ended) = (false, false);
        }
        let addr_len = match kind {
            0 => {
                self.in_block = 0;
                return Ok(());
            }
            1 | 9 => 2,
            2 | 8 => 3,
            3 | 7 => 4,
            // Some tools widen the count of an S5 instead of writing an S6.
            5 | 6 => body.len().clamp(2, 4),
            _ => return Err(format!("the record type S{kind} is reserved")),
        };
        let Some((addr, data)) = body.split_at_checked(addr_len) else {
            return Err(format!("an S{kind} record needs an address of {addr_len} bytes"));
        };
        let addr = BigEndian::read_uint(addr, addr_len);
        self.has_content = true;
        match kind {
            1..=3 => {
                collector.add_wrapping((0, 1 << 32), addr, data)?;
                self.in_module += 1;
                self.in_block += 1;
            }
            5 | 6 if !data.is_empty() => return Err(format!("an S{kind} record cannot hold data")),
            5 | 6 => {
                // Tools differ in where they count from, and let the count wrap around.
                let agrees = |seen: u64| seen % (1 << (8 * addr_len)) == addr;
                if !agrees(self.in_module) && !agrees(self.in_block) {
                    return Err(format!(
                        "the record counts {addr} data records, but the file has {} up to here",
                        self.in_module
                    ));
                }
                self.in_block = 0;
            }
            _ => {
                if !data.is_empty() {
                    collector.warn(&format!("the data in this S{kind} record is ignored"));
                }
                (self.in_module, self.in_block, self.is_ended, self.saw_end) = (0, 0, true, true);
                if addr != 0 {
                    collector.add_entry(addr);
                }
            }
        }
        Ok(())
    }

    fn is_open(&self) -> bool {
        self.has_content && !self.is_ended
    }

    fn finish(&mut self, collector: &mut Collector<'_>) -> Result<(), String> {
        if self.saw_end && self.in_block > 0 {
            collector.warn(&unvouched(collector.part));
        }
        Ok(())
    }
}

fn unvouched(part: u64) -> String {
    format!("part {part} of the joined files may be cut short: it has no end record and no count")
}
