//! Where the bytes of an image belong in the address space.

use alloc::vec::Vec;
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
    kept.sort_by_key(|segment| segment.addr);
    kept
}
