//! The table of pieces, which knows the length of each.

use super::ids::{Int, LoopId, PieceId};
use super::piece::Piece;

/// The pieces of a plan. A piece holds only pieces before it, and may be held by many.
#[derive(Debug, Default)]
pub struct Pieces(Vec<Entry>);

#[derive(Debug)]
struct Entry {
    piece: Piece,
    size: Int,
    is_open: bool,
    scope: Option<LoopId>,
}

#[allow(clippy::len_without_is_empty, reason = "the first is always there")]
impl Pieces {
    /// Makes room for this many more.
    pub fn reserve(&mut self, more: usize) {
        self.0.reserve(more);
    }

    /// Adds a piece, whose operands are there already.
    pub fn push(
        &mut self,
        piece: Piece,
        size: Int,
        is_open: bool,
        scope: Option<LoopId>,
    ) -> PieceId {
        self.0.push(Entry { piece, size, is_open, scope });
        PieceId(self.0.len() as u32 - 1)
    }

    /// Puts another piece of the same length in the place of `id`.
    pub fn replace(&mut self, id: PieceId, piece: Piece) {
        self.0[id.0 as usize].piece = piece;
    }

    pub(super) fn get(&self, id: PieceId) -> &Piece {
        &self.0[id.0 as usize].piece
    }

    /// How many bytes a piece has.
    pub fn size(&self, id: PieceId) -> Int {
        self.0[id.0 as usize].size
    }

    /// Whether a piece needs a node or an input.
    pub fn is_open(&self, id: PieceId) -> bool {
        self.0[id.0 as usize].is_open
    }

    /// The innermost loop on whose round a piece depends.
    pub fn scope(&self, id: PieceId) -> Option<LoopId> {
        self.0[id.0 as usize].scope
    }

    /// How many pieces there are.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// All of them, in order.
    pub fn iter(&self) -> impl Iterator<Item = &Piece> {
        self.0.iter().map(|entry| &entry.piece)
    }
}
