//! Writes Motorola S-records, with one address width for the whole file.

use std::vec::Vec;

use super::{Format, FormatError, OutputOptions, Run, encoder::Records, line::push_line};

/// A record type: the digit after the `S`, and the number of bytes in its address.
#[derive(Clone, Copy)]
struct Kind(u8, u8);

const HEADER: Kind = Kind(b'0', 2);

pub(super) struct Srec {
    record_len: usize,
    entry: u32,
    data: Kind,
    end: Kind,
}

impl Srec {
    /// Picks the address width and encodes the header, which is empty.
    pub(super) fn begin(
        out: &mut Vec<u8>,
        options: &OutputOptions,
        runs: &[Run],
        entry: Option<u32>,
    ) -> Result<Self, FormatError> {
        let entry = entry.unwrap_or(0);
        let last_byte = runs.last().map_or(0, |run| run.addr + run.len - 1);
        let (data, end) = match last_byte.max(entry.into()) {
            0..=0xFFFF => (Kind(b'1', 2), Kind(b'9', 2)),
            0x1_0000..=0xFF_FFFF => (Kind(b'2', 3), Kind(b'8', 3)),
            _ => (Kind(b'3', 4), Kind(b'7', 4)),
        };
        // The count is one byte, and covers the address and the checksum too.
        let record_len = options.checked_record_len(Format::Srec, u8::MAX - data.1 - 1)?.into();
        push_record(out, HEADER, 0, &[]);
        Ok(Srec { record_len, entry, data, end })
    }
}

impl Records for Srec {
    fn room(&self, _addr: u32) -> usize {
        self.record_len
    }

    fn record(&mut self, out: &mut Vec<u8>, addr: u32, data: &[u8]) {
        push_record(out, self.data, addr, data);
    }

    fn end(&mut self, out: &mut Vec<u8>) {
        push_record(out, self.end, self.entry, &[]);
    }
}

fn push_record(out: &mut Vec<u8>, Kind(digit, addr_len): Kind, addr: u32, data: &[u8]) {
    let mut padded = u64::from(addr).to_be_bytes();
    let head = &mut padded[7 - usize::from(addr_len)..];
    head[0] = addr_len + data.len() as u8 + 1;
    push_line(out, &[b'S', digit], head, data, |sum| !sum);
}
