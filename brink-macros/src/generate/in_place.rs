//! Finds the data of a checksum in the image itself, so that `parse` can read it where it lies.
//!
//! That is sound because `parse` goes on to compare every byte: it accepts the image only if the
//! bytes that were read are those that the checksum would have been sent.

use super::Generator;
use brink_compiler::plan::{Int, NodeId, Piece, PieceId};

/// The search is not worth more than this many atoms.
const MOST_ATOMS: usize = 4096;
/// Constant bytes up to this many are spelt out, since a part may have cut them in two.
const MOST_SPELT: u64 = 1024;

/// A bit of a piece. Equal atoms give equal bytes.
#[derive(Clone, Copy, PartialEq)]
enum Atom {
    Byte(u8),
    Int { value: NodeId, width: u8, big_endian: bool },
    Whole(PieceId),
}

impl Generator<'_> {
    /// An expression for an offset at which the image holds the bytes of `data`, if one is found.
    pub(super) fn offset_in_image(&mut self, data: PieceId) -> Option<String> {
        let (mut wanted, mut image) = (Vec::new(), Vec::new());
        self.spell(data, &mut wanted)?;
        // The front of an image that is too long to spell will do.
        let _ = self.spell(self.plan.root, &mut image);
        let at = image.windows(wanted.len().max(1)).position(|atoms| atoms == wanted)?;
        let (mut known, mut open) = (0u64, Vec::new());
        for atom in &image[..at] {
            match *atom {
                Atom::Byte(_) => known = known.checked_add(1)?,
                Atom::Int { width, .. } => known = known.checked_add(width.into())?,
                Atom::Whole(piece) => match self.analysis.known_length(piece) {
                    Some(len) => known = known.checked_add(len)?,
                    None => open.push(piece),
                },
            }
        }
        let needs = self.plan.needed_by(&[], &open);
        if !needs.into_iter().all(|id| self.defined.contains(&self.node(id))) {
            return None;
        }
        let lengths: String = open.into_iter().map(|piece| self.length(piece) + ",").collect();
        Some(format!("__brink::total(&[{lengths} {known}])"))
    }

    /// Adds the atoms of a piece, or gives up where they become too many.
    fn spell(&self, id: PieceId, atoms: &mut Vec<Atom>) -> Option<()> {
        let plan = self.plan;
        let is_short = self.analysis.known_length(id).is_some_and(|len| len <= MOST_SPELT);
        match plan[id] {
            _ if atoms.len() >= MOST_ATOMS => return None,
            _ if self.analysis.known_length(id) == Some(0) => {}
            Piece::Literal(ref range) if is_short => {
                atoms.extend(plan.literals[range.clone()].iter().map(|&byte| Atom::Byte(byte)));
            }
            Piece::Int { value, width, big_endian } => {
                atoms.push(Atom::Int { value, width, big_endian });
            }
            Piece::Repeat { unit, count: Int::Known(count) } if is_short => {
                (0..count).try_for_each(|_| self.spell(unit, atoms))?;
            }
            Piece::Concat(ref parts) => {
                parts.iter().try_for_each(|&part| self.spell(part, atoms))?
            }
            _ => atoms.push(Atom::Whole(id)),
        }
        Some(())
    }
}
