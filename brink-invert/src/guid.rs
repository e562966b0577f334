//! The numbers inside a GUID whose text is formatted, as in `std::format("{:08X}-6A1D-…", serial)`.

use super::algebra::Algebra;
use super::bounds::Bounds;
use super::shape::{Bits, Kind};
use brink_plan::plan::{Int, Piece, PieceId};
use std::ops::Range;

/// The characters of each group, where its bytes stand, and whether they are big-endian.
const GROUPS: [(Range<u64>, u64, bool); 5] = [
    (0..8, 0, false),
    (9..13, 4, false),
    (14..18, 6, false),
    (19..23, 8, true),
    (24..36, 10, true),
];

/// For each number in `text`, the offset and the width of its group, and that group as an integer.
pub fn numbers(algebra: &Algebra, text: PieceId) -> Vec<(u64, u64, Kind)> {
    let (plan, mut found, mut end) = (algebra.plan, Vec::new(), 0);
    let Piece::Concat(parts) = &plan[text] else { return found };
    for &part in parts {
        let start = end;
        match (&plan[part], plan.pieces.size(part)) {
            (&Piece::Number { value, spelling }, _)
                if spelling.radix == 16 && spelling.width > 0 =>
            {
                end += u64::from(spelling.width);
                let group =
                    GROUPS.into_iter().find(|(chars, ..)| chars.start <= start && end <= chars.end);
                let Some((chars, at, big_endian)) = group else { break };
                let (bytes, shift, width) = (
                    (chars.end - chars.start) / 2,
                    4 * (chars.end - end) as u8,
                    4 * spelling.width,
                );
                let (value, bounds) =
                    (algebra.sum(Int::Node(value)), Bounds::between(0, (1 << width) - 1));
                let fields = vec![Bits { value, bounds, shift, width }];
                found.push((at, bytes, Kind::Int { width: bytes as u8, big_endian, fields }));
            }
            (_, Int::Known(len)) => end = end.saturating_add(len.min(u8::MAX.into())),
            _ => break,
        }
    }
    found
}
