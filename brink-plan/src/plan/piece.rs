//! The pieces that spell an image.

use super::ids::{Int, NodeId, PieceId, Place};
use super::rounds::Pass;
use brink_runtime::spelling::Spelling;
use std::ops::Range;
use std::sync::Arc;

/// Some bytes.
#[derive(Clone, Debug)]
pub enum Piece {
    /// This range of [`Plan::literals`](super::Plan::literals).
    Literal(Range<usize>),
    /// The low bytes of an open integer.
    Int {
        /// The integer.
        value: NodeId,
        /// 1 to 8 bytes.
        width: u8,
        /// The byte order.
        big_endian: bool,
    },
    /// An open integer as text, or as LEB128.
    Number {
        /// The integer.
        value: NodeId,
        /// How.
        spelling: Spelling,
    },
    /// The text or the bytes in a slot.
    Input(Place),
    /// A range of one of [`Plan::files`](super::Plan::files).
    File {
        /// Its index.
        file: usize,
        /// The bytes to take.
        range: Range<u64>,
    },
    /// The bytes that a [`Node::Call`](super::Node::Call) gives.
    Result(NodeId),
    /// `unit`, `count` times. The unit has a known size and holds only literals and integers.
    Repeat {
        /// What to repeat.
        unit: PieceId,
        /// How often.
        count: Int,
    },
    /// What `load` or `skip_to` skipped: `pad` in raw output and for functions, left out of other formats.
    Hole {
        /// Its length.
        len: Int,
        /// The byte that stands for it.
        pad: u8,
    },
    /// One after the other. Short neighbouring literals are already merged.
    Concat(Box<[PieceId]>),
    /// The bytes of `of` as `std::swap` or `std::stride` gives them.
    Reordered {
        /// The data, which has no holes.
        of: PieceId,
        /// How it is taken.
        order: brink_runtime::reorder::Order,
    },
    /// Text in UTF-16.
    Utf16 {
        /// The text.
        of: PieceId,
        /// The byte order.
        big_endian: bool,
    },
    /// The first arm whose condition is not zero. The last one's is 1.
    Choice(Box<[(Int, PieceId)]>),
    /// `body`, as it is in each round of a loop.
    Each(Arc<Pass>, PieceId),
    /// `of`. Where an image is read, it is what that image has at `offset`.
    Ignored {
        /// What is written.
        of: PieceId,
        /// Where it stands in the image.
        offset: Int,
    },
    /// At most `len` bytes of `of`, from `start` on.
    Slice {
        /// The whole.
        of: PieceId,
        /// The bytes to skip.
        start: Int,
        /// The bytes to take.
        len: Int,
    },
}

impl Piece {
    /// Adds all that this piece uses directly. What a loop runs and writes is left out.
    pub fn operands(&self, ints: &mut Vec<Int>, pieces: &mut Vec<PieceId>) {
        match *self {
            Piece::Literal(_) | Piece::File { .. } => {}
            Piece::Input(place) => ints.extend(place.row.map(Int::Node)),
            Piece::Each(ref pass, _) => ints.extend(&pass.uses),
            Piece::Choice(ref arms) => {
                ints.extend(arms.iter().map(|arm| arm.0));
                pieces.extend(arms.iter().map(|arm| arm.1));
            }
            Piece::Ignored { of, offset } => {
                ints.push(offset);
                pieces.push(of);
            }
            Piece::Int { value, .. } | Piece::Number { value, .. } | Piece::Result(value) => {
                ints.push(Int::Node(value));
            }
            Piece::Repeat { unit, count } => {
                ints.push(count);
                pieces.push(unit);
            }
            Piece::Reordered { of, .. } | Piece::Utf16 { of, .. } => pieces.push(of),
            Piece::Hole { len, .. } => ints.push(len),
            Piece::Concat(ref parts) => pieces.extend(parts),
            Piece::Slice { of, start, len } => {
                ints.extend([start, len]);
                pieces.push(of);
            }
        }
    }
}
