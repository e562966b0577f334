//! Sorts the records of a file into chunks, and refuses two different bytes for one address.

use brink_runtime::sort;
use std::ops::Range;
use std::sync::Arc;

use super::{BinaryError, Chunk};
use crate::host::files::Bytes;

/// A chunk takes about ten times the memory of the shortest line that can start one.
const MOST_CHUNKS: usize = 1_000_000;

/// Lines, a block or a section that hold data.
pub(super) struct Record {
    pub addr: u64,
    /// Where its data lies in the bytes that are given to [`assemble`].
    pub data: Range<usize>,
    /// Its number in the file, from which its name is made when needed.
    pub number: usize,
}

/// What becomes of records that touch.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Neighbours {
    Join,
    #[cfg_attr(not(feature = "elf"), expect(dead_code))]
    KeepApart,
}

/// Names the place in the file of a record's byte at some offset.
pub(super) type Namer<'a> = &'a dyn Fn(&Record, usize) -> String;

pub(super) fn assemble(
    bytes: &Arc<Vec<u8>>,
    mut records: Vec<Record>,
    neighbours: Neighbours,
    name: Namer<'_>,
) -> Result<Vec<Chunk>, BinaryError> {
    records.retain(|record| !record.data.is_empty());
    sort::by_key(&mut records, |record| record.addr);
    drop_repeats(bytes, &mut records, name)?;

    let joins = |a: &Record, b: &Record| neighbours == Neighbours::Join && a.end() == b.addr;
    let mut chunks = Vec::new();
    for run in records.chunk_by(joins) {
        let (first, last) = (&run[0], &run[run.len() - 1]);
        if chunks.len() == MOST_CHUNKS {
            let message =
                format!("this passes the limit of {MOST_CHUNKS} separate stretches of data");
            return Err(BinaryError::at(name(first, 0), message));
        }
        let data = if run.is_sorted_by(|a, b| a.data.end == b.data.start) {
            Bytes::new(bytes, first.data.start..last.data.end)
        } else {
            let mut joined = Vec::with_capacity((last.end() - first.addr) as usize);
            run.iter().for_each(|record| joined.extend_from_slice(&bytes[record.data.clone()]));
            joined.into()
        };
        chunks.push(Chunk { addr: first.addr, data, origin: name(first, 0).into() });
    }
    Ok(chunks)
}

impl Record {
    fn end(&self) -> u64 {
        self.addr + self.data.len() as u64
    }
}

/// Cuts from the sorted `records` what an earlier one holds too.
fn drop_repeats(
    bytes: &[u8],
    records: &mut Vec<Record>,
    name: Namer<'_>,
) -> Result<(), BinaryError> {
    // The record that reaches furthest, uncut. All that a later record repeats lies in it.
    let mut furthest = Record { addr: 0, data: 0..0, number: 0 };
    for record in records.iter_mut() {
        let (addr, data) = (record.addr, &bytes[record.data.clone()]);
        let end = addr.checked_add(data.len() as u64).ok_or_else(|| {
            let message = format!("{} bytes at {addr:#X} pass the last address", data.len());
            BinaryError::at(name(record, 0), message)
        })?;
        let start = (addr.min(furthest.end()) - furthest.addr) as usize;
        let known = &bytes[furthest.data.clone()][start..];
        if let Some(offset) = first_difference(known, data) {
            return Err(BinaryError::new(format!(
                "two different bytes for address {:#X}: {:#04X} from {} and {:#04X} from {}",
                addr + offset as u64,
                known[offset],
                name(&furthest, start + offset),
                data[offset],
                name(record, offset)
            )));
        }
        if end > furthest.end() {
            furthest = Record { addr, data: record.data.clone(), number: record.number };
        }
        let repeated = known.len().min(data.len());
        record.addr += repeated as u64;
        record.data.start += repeated;
    }
    records.retain(|record| !record.data.is_empty());
    Ok(())
}

/// The first offset at which both have a byte, and not the same one.
pub(super) fn first_difference(a: &[u8], b: &[u8]) -> Option<usize> {
    let len = a.len().min(b.len());
    // Comparing slices is many times faster than comparing bytes.
    (a[..len] != b[..len]).then(|| a.iter().zip(b).position(|(a, b)| a != b))?
}
