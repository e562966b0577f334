//! Writes Intel HEX with 32-bit linear addresses.

use std::vec::Vec;

use super::{Format, FormatError, OutputOptions, encoder::Records, line::push_line};

const DATA: u8 = 0;
const END: u8 = 1;
const LINEAR_ADDRESS: u8 = 4;
const LINEAR_START: u8 = 5;

pub(super) struct IntelHex {
    record_len: usize,
    entry: Option<u32>,
    /// The upper half of the address as a reader knows it, which is zero at first.
    upper: u16,
}

impl IntelHex {
    pub(super) fn new(options: &OutputOptions, entry: Option<u32>) -> Result<Self, FormatError> {
        let record_len = options.checked_record_len(Format::IntelHex, u8::MAX)?.into();
        Ok(IntelHex { record_len, entry, upper: 0 })
    }
}

impl Records for IntelHex {
    fn room(&self, addr: u32) -> usize {
        // Readers disagree on a record that crosses 64 KiB: some wrap around.
        self.record_len.min(0x1_0000 - (addr & 0xFFFF) as usize)
    }

    fn record(&mut self, out: &mut Vec<u8>, addr: u32, data: &[u8]) {
        let upper = (addr >> 16) as u16;
        if upper != self.upper {
            self.upper = upper;
            push_record(out, LINEAR_ADDRESS, 0, &upper.to_be_bytes());
        }
        push_record(out, DATA, addr as u16, data);
    }

    fn end(&mut self, out: &mut Vec<u8>) {
        if let Some(entry) = self.entry {
            push_record(out, LINEAR_START, 0, &entry.to_be_bytes());
        }
        push_record(out, END, 0, &[]);
    }
}

#[inline]
fn push_record(out: &mut Vec<u8>, kind: u8, offset: u16, data: &[u8]) {
    let [high, low] = offset.to_be_bytes();
    push_line(out, b":", &[data.len() as u8, high, low, kind], data, u8::wrapping_neg);
}
