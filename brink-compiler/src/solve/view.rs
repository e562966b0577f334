//! What a part or a function reads: the statements' pieces in a range, with patches laid over them.
//!
//! Going by range keeps a checksum in a section from depending on all of that section.

use super::Solver;
use super::demand::{Solve, Stop};
use super::value::{Value, sound};
use crate::diagnostic::{Class, Diagnostic};
use crate::draft::{Overlay, PieceKind};
use crate::plan::{Int, PieceId};
use crate::source::Span;
use brink_runtime::op::Op;

const ZERO: Int = Int::Known(0);
/// A part of a part of a part, this many times over, is taken to contain itself.
const MOST_INDIRECTIONS: usize = 20_000;

/// The bytes `start..end` of a piece of the draft, as far as it has them. The bounds are the plan's.
#[derive(Clone, Copy)]
pub struct Leaf {
    pub piece: PieceId,
    pub start: Int,
    pub end: Option<Int>,
}

/// The bytes `start..end` of an image are those of `piece`, whose own start lies at `origin`.
#[derive(Clone, Copy)]
struct Stretch {
    piece: PieceId,
    origin: Int,
    start: Int,
    end: Int,
}

impl Leaf {
    fn whole(piece: PieceId) -> Self {
        Self { piece, start: ZERO, end: None }
    }

    fn is_whole(&self) -> bool {
        self.start == ZERO && self.end.is_none()
    }

    /// Whether the inputs decide if any of it is read.
    pub fn is_uncertain(&self) -> bool {
        self.start.known().is_none() || self.end.is_some_and(|end| end.known().is_none())
    }
}

impl Solver<'_, '_> {
    /// Cuts `piece` into leaves, none of which holds more than one statement's functions.
    pub(super) fn leaves(&mut self, piece: PieceId) -> Solve<Option<Vec<Leaf>>> {
        let draft = self.draft;
        let (mut leaves, mut pending, mut place) =
            (Vec::new(), vec![(Leaf::whole(piece), 0)], self.walked.output);
        while let Some((leaf, depth)) = pending.pop() {
            self.spend(2, place)?;
            if leaf.end.is_some_and(|end| self.builder.is_at_most(end, leaf.start)) {
                continue;
            }
            let inner = match draft[leaf.piece].kind {
                PieceKind::Concat(ref parts) if draft[leaf.piece].live || !leaf.is_whole() => {
                    self.parts_in(leaf, parts)?
                }
                PieceKind::Slice { of, start, span } => {
                    place = span;
                    self.through_slice(leaf, of, start)?.map(|leaf| vec![leaf])
                }
                PieceKind::Final { of, space, offset, span } => {
                    place = span;
                    self.under_overlays(leaf, of, offset, &draft.overlays[space], span)?
                }
                _ => {
                    leaves.push(leaf);
                    continue;
                }
            };
            if depth > MOST_INDIRECTIONS {
                let error = Box::new(Diagnostic::new(
                    Class::Value,
                    place,
                    "these bytes contain a copy of themselves",
                ));
                return Err(if leaf.is_uncertain() {
                    Stop::NeedsInputs(error)
                } else {
                    Stop::Error(error)
                });
            }
            pending.extend(sound!(inner).into_iter().rev().map(|leaf| (leaf, depth + 1)));
        }
        Ok(Some(leaves))
    }

    /// The plan's piece for `leaves`, with zeros for those whose index `is_zeroed` picks.
    pub(super) fn assemble(
        &mut self,
        leaves: &[Leaf],
        is_zeroed: impl Fn(usize) -> bool,
    ) -> Solve<Option<PieceId>> {
        let mut parts = Vec::with_capacity(leaves.len());
        for (index, leaf) in leaves.iter().enumerate() {
            let whole = if is_zeroed(index) {
                let (size, zero) = (
                    sound!(self.int(self.draft[leaf.piece].size)?.int()),
                    self.builder.literal(&[0]),
                );
                self.builder.repeat(zero, size)
            } else {
                sound!(self.piece(leaf.piece)?)
            };
            parts.push(if leaf.is_whole() {
                whole
            } else {
                let len = leaf.end.map_or(Int::Known(u64::MAX), |end| {
                    self.builder.op(Op::SaturatingSub, end, leaf.start)
                });
                self.builder.slice(whole, leaf.start, len)
            });
        }
        Ok(Some(self.builder.concat(&parts)))
    }

    /// Looks at no offset behind the range, since that may depend on what is being computed.
    fn parts_in(&mut self, leaf: Leaf, parts: &[(PieceId, Int)]) -> Solve<Option<Vec<Leaf>>> {
        if leaf.is_whole() {
            return Ok(Some(parts.iter().map(|&(part, _)| Leaf::whole(part)).collect()));
        }
        let mut found = Vec::new();
        for index in self.first_part(leaf, parts)?..parts.len() {
            let (piece, offset) = (parts[index].0, sound!(self.int(parts[index].1)?.int()));
            if leaf.end.is_some_and(|end| self.builder.is_at_most(end, offset)) {
                break;
            }
            let next =
                parts.get(index + 1).map_or(self.draft[leaf.piece].size, |&(_, offset)| offset);
            let next = sound!(self.int(next)?.int());
            self.work += 1;
            if self.builder.is_at_most(next, leaf.start) {
                found.clear();
                continue;
            }
            let start = self.builder.op(Op::SaturatingSub, leaf.start, offset);
            let end = leaf.end.filter(|&end| !self.builder.is_at_most(next, end));
            found.push(Leaf {
                piece,
                start,
                end: end.map(|end| self.builder.op(Op::SaturatingSub, end, offset)),
            });
        }
        Ok(Some(found))
    }

    /// The index of a part that does not lie behind the start of `leaf`, and is near it.
    fn first_part(&mut self, leaf: Leaf, parts: &[(PieceId, Int)]) -> Solve<usize> {
        let Int::Known(start @ 1..) = leaf.start else { return Ok(0) };
        loop {
            let offsets = self.memo.offsets.entry(leaf.piece).or_default();
            let (known, before) =
                (offsets.len(), offsets.partition_point(|&offset| offset < start));
            if before < known || known == parts.len() {
                return Ok(before.saturating_sub(1));
            }
            let Value::Known(offset) = self.int(parts[known].1)? else {
                return Ok(known.saturating_sub(1));
            };
            let offsets = self.memo.offsets.entry(leaf.piece).or_default();
            // Solving that offset may have come by here too.
            offsets.extend((offsets.len() == known).then_some(offset));
        }
    }

    /// The bounds of `leaf`, cut to the size of its piece.
    fn bounds(&mut self, leaf: Leaf) -> Solve<Option<(Int, Int)>> {
        let size = sound!(self.int(self.draft[leaf.piece].size)?.int());
        let end = leaf.end.map_or(size, |end| self.builder.op(Op::Min, end, size));
        Ok(Some((self.builder.op(Op::Min, leaf.start, end), end)))
    }

    fn through_slice(&mut self, leaf: Leaf, of: PieceId, offset: Int) -> Solve<Option<Leaf>> {
        let (offset, (start, end)) = (sound!(self.int(offset)?.int()), sound!(self.bounds(leaf)?));
        let [start, end] =
            [start, end].map(|bound| self.builder.op(Op::WrappingAdd, offset, bound));
        Ok(Some(Leaf { piece: of, start, end: Some(end) }))
    }

    fn under_overlays(
        &mut self,
        leaf: Leaf,
        of: PieceId,
        offset: Int,
        overlays: &[Overlay],
        span: Span,
    ) -> Solve<Option<Vec<Leaf>>> {
        if overlays.is_empty() {
            return Ok(Some(vec![Leaf { piece: of, ..leaf }]));
        }
        let origin = sound!(self.int(offset)?.int());
        // A range with an end lies within the section, whose size may not be known yet.
        let (start, end) = match leaf.end {
            Some(Int::Known(end)) if leaf.start.known().is_some() && self.is_within(of, end)? => {
                (leaf.start, Int::Known(end))
            }
            _ => sound!(self.bounds(leaf)?),
        };
        let [start, end] =
            [start, end].map(|bound| self.builder.op(Op::WrappingAdd, origin, bound));
        let mut stretches = vec![Stretch { piece: of, origin, start, end }];
        for overlay in overlays {
            let (from, to) =
                (sound!(self.int(overlay.start)?.int()), sound!(self.int(overlay.end)?.int()));
            let skip = sound!(self.int(overlay.skip)?.int());
            let origin = self.builder.op(Op::WrappingSub, from, skip);
            self.lay_over(
                &mut stretches,
                Stretch { piece: overlay.piece, origin, start: from, end: to },
                span,
            )?;
        }
        let mut to_leaf = |Stretch { piece, origin, start, end }| {
            let [start, end] =
                [start, end].map(|bound| self.builder.op(Op::WrappingSub, bound, origin));
            Leaf { piece, start, end: Some(end) }
        };
        Ok(Some(stretches.into_iter().map(&mut to_leaf).collect()))
    }

    /// Whether the section `piece` surely has `len` bytes, told from its first parts alone.
    fn is_within(&mut self, piece: PieceId, len: u64) -> Solve<bool> {
        let PieceKind::Concat(parts) = &self.draft[piece].kind else { return Ok(false) };
        let first = self.first_part(Leaf { piece, start: Int::Known(len), end: None }, parts)?;
        let Some(&(_, next)) = parts.get(first + 1) else { return Ok(false) };
        Ok(self.int(next)?.int().is_some_and(|next| self.builder.is_at_most(Int::Known(len), next)))
    }

    /// `stretches` follow each other without gaps.
    fn lay_over(&mut self, stretches: &mut Vec<Stretch>, patch: Stretch, span: Span) -> Solve<()> {
        let builder = &mut self.builder;
        // What lies before a stretch that surely ends before the patch is untouched too; likewise behind.
        let first = bisect(stretches, |stretch| builder.is_at_most(stretch.end, patch.start));
        let len = stretches[first..]
            .iter()
            .take_while(|stretch| !builder.is_at_most(patch.end, stretch.start))
            .count();
        let mut cut = Vec::new();
        for &stretch in &stretches[first..first + len] {
            let [from, to] = [patch.start, patch.end].map(|bound| {
                let bound = builder.op(Op::Max, bound, stretch.start);
                builder.op(Op::Min, bound, stretch.end)
            });
            let three = [
                Stretch { end: from, ..stretch },
                Stretch { start: from, end: to, ..patch },
                Stretch { start: to, ..stretch },
            ];
            cut.extend(
                three.into_iter().filter(|stretch| !builder.is_at_most(stretch.end, stretch.start)),
            );
        }
        let steps = 1 + 4 * cut.len() + (stretches.len() - first) / 256;
        let is_open = cut.iter().any(|stretch| stretch.start.known().is_none());
        stretches.splice(first..first + len, cut);
        if is_open && stretches.len() > MOST_OPEN_STRETCHES {
            let message = "too many patches lie where the inputs decide which covers which";
            return Err(Stop::NeedsInputs(Box::new(Diagnostic::new(Class::Value, span, message))));
        }
        self.spend(steps as u64, span)
    }
}

/// Each patch at an open address may triple the stretches.
const MOST_OPEN_STRETCHES: usize = 300;

/// An index such that `holds` is true just before it, or else 0. `holds` need not be monotonic.
fn bisect<T>(items: &[T], holds: impl Fn(&T) -> bool) -> usize {
    let (mut low, mut high) = (0, items.len());
    while low < high {
        let middle = low.midpoint(high);
        if holds(&items[middle]) { low = middle + 1 } else { high = middle }
    }
    low
}
