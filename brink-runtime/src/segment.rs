//! Where the bytes of an image belong in the address space.

use crate::sort;
use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

/// A stretch of the image that lies at consecutive addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment {
    /// The address of the first byte.
    pub addr: u64,
    /// The offset of the first byte in the raw image.
    pub offset: u64,
    /// The number of bytes.
    pub len: u64,
}

/// The address of the first byte of `segments`, or of the last of them if all are empty.
pub fn base_addr(segments: &[Segment]) -> u64 {
    let first = segments.iter().find(|segment| segment.len > 0);
    first.or(segments.last()).map_or(0, |segment| segment.addr)
}

/// What remains of `segments` without `holes`, sorted by address. Both come in image order.
pub fn without_holes(segments: &[Segment], holes: &[Range<u64>]) -> Vec<Segment> {
    let mut kept = Vec::new();
    for segment in segments {
        let mut keep = |from: u64, to: u64| {
            if from < to {
                let addr = segment.addr + (from - segment.offset);
                kept.push(Segment { addr, offset: from, len: to - from });
            }
        };
        let (mut at, end) = (segment.offset, segment.offset + segment.len);
        let first = holes.partition_point(|hole| hole.end <= at);
        for hole in holes[first..].iter().take_while(|hole| hole.start < end) {
            keep(at, hole.start);
            at = hole.end;
        }
        keep(at, end);
    }
    sort::by_key(&mut kept, |segment| segment.addr);
    kept
}

/// Where a layout means its raw image to differ from its addresses.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Packing {
    /// Everywhere: its `output` is `packed`.
    pub is_meant: bool,
    /// The ascending indices of the segments that are stored in one place and run in another.
    pub run_elsewhere: Vec<usize>,
}

impl Packing {
    /// The warning for raw output, if that puts a segment where its address does not.
    pub fn warning(&self, segments: &[Segment]) -> Option<String> {
        let filled = segments.iter().enumerate().filter(|(_, segment)| segment.len > 0);
        let is_at_home = |index| self.run_elsewhere.binary_search(&index).is_err();
        // If each has an address of its own, none is stored in another's place.
        let has_home = filled.clone().any(|(index, _)| is_at_home(index));
        let mut placed = filled.filter(|&(index, _)| !has_home || is_at_home(index));
        let (_, first) = placed.next().filter(|_| !self.is_meant)?;
        let stored_at = |it: &Segment| first.addr.wrapping_add(it.offset - first.offset);
        let (_, moved) = placed.find(|(_, segment)| segment.addr != stored_at(segment))?;
        let (addr, stored, offset) = (moved.addr, stored_at(moved), moved.offset);
        let (fault, cure) = if addr > stored {
            let gap = addr - stored;
            (format!("closes the gap of {gap} bytes from {stored:#X} to {addr:#X}"), "fill the gap")
        } else {
            (format!("goes back from address {stored:#X} to {addr:#X}"), "write in address order")
        };
        Some(format!(
            "raw output {fault}, so the bytes at offset {offset:#X} do not stand at their address; \
             {cure} with `skip_to`, or add `, packed = true` to `output` if that is meant"
        ))
    }
}
