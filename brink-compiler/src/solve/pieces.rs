//! Adds pieces to the plan, in their simplest form.

use super::builder::{Builder, PieceFacts};
use crate::host::Limits;
use crate::host::budget::{Budget, Cost};
use crate::plan::{Int, Piece, PieceId, Plan};
use brink_runtime::number;
use brink_runtime::op::Op;
use brink_runtime::sort;
use brink_runtime::spelling::Spelling;
use brink_syntax::source::Span;
use std::ops::Range;

/// Known bytes up to this length are copied into their neighbours. Longer ones are shared.
const SHORT: u64 = 64;

pub const NOTHING: PieceId = PieceId(0);

impl Builder {
    /// A builder that keeps only the literals, the files and the slots of a plan.
    pub fn new(Plan { literals, files, slots, .. }: Plan, limits: &Limits) -> Self {
        let (plan, kept) =
            (Plan { literals, files, slots, ..Plan::default() }, Budget::new(limits.work));
        let (facts, piece_facts, made) = Default::default();
        let mut builder = Self { plan, facts, piece_facts, made, kept };
        builder.piece(Piece::Literal(0..0), Int::Known(0));
        builder
    }

    /// Adds a piece of `size` bytes, as it is.
    pub fn piece(&mut self, piece: Piece, size: Int) -> PieceId {
        let mut facts =
            PieceFacts { unsized_visits: size.known().is_none().into(), ..PieceFacts::default() };
        let (mut ints, mut inner) = (Vec::new(), Vec::new());
        piece.operands(&mut ints, &mut inner);
        // The most common piece, a literal, gets by without an allocation.
        ints.extend(Some(size).filter(|size| size.known().is_none()));
        let scope = self.plan.innermost(&ints, &inner);
        if let Piece::Each(_, body) = piece {
            inner.push(body);
        }
        let is_open = matches!(piece, Piece::Input(_) | Piece::Each(..) | Piece::Ignored { .. })
            || ints.iter().any(|int| int.known().is_none())
            || inner.iter().any(|&inner| self.is_open(inner));
        facts.has_hole = matches!(piece, Piece::Hole { .. });
        for inner in inner.into_iter().map(|inner| self.facts_of(inner)) {
            facts.has_hole |= inner.has_hole;
            facts.depth = facts.depth.max(inner.depth + 1);
            facts.unsized_visits = facts.unsized_visits.saturating_add(inner.unsized_visits);
        }
        self.kept.add(Cost::PlanPiece, 1);
        self.piece_facts.push(facts);
        self.plan.pieces.push(piece, size, is_open, scope)
    }

    pub fn facts_of(&self, piece: PieceId) -> PieceFacts {
        self.piece_facts[piece.0 as usize]
    }

    pub fn is_open(&self, piece: PieceId) -> bool {
        self.plan.pieces.is_open(piece)
    }

    pub fn size_of(&self, piece: PieceId) -> Option<u64> {
        self.plan.pieces.size(piece).known()
    }

    pub fn literal(&mut self, bytes: &[u8]) -> PieceId {
        let start = self.plan.literals.len();
        self.plan.literals.extend_from_slice(bytes);
        self.stored(start..start + bytes.len())
    }

    /// A range of the plan's literals.
    pub fn stored(&mut self, range: Range<usize>) -> PieceId {
        if range.is_empty() {
            NOTHING
        } else {
            self.piece(Piece::Literal(range.clone()), Int::Known(range.len() as u64))
        }
    }

    pub fn int_piece(&mut self, value: Int, width: u8, big_endian: bool) -> PieceId {
        match value {
            Int::Known(value) => {
                self.literal(&number::field(value, width, big_endian)[..width.into()])
            }
            Int::Node(value) => {
                self.piece(Piece::Int { value, width, big_endian }, Int::Known(width.into()))
            }
        }
    }

    pub fn number(&mut self, int: Int, spelling: Spelling) -> PieceId {
        match int {
            Int::Known(value) => self.literal(spelling.spell(value).as_bytes()),
            Int::Node(value) => {
                let size = self.op(Op::TextLen, int, Int::Known(spelling.to_bits()));
                self.piece(Piece::Number { value, spelling }, size)
            }
        }
    }

    /// The first of `arms` whose condition holds, or else the last.
    pub fn choice(&mut self, mut arms: Vec<(Int, PieceId)>, size: Int) -> PieceId {
        arms.last_mut().into_iter().for_each(|last| last.0 = Int::Known(1));
        arms.retain(|&(condition, _)| self.truth(condition) != Some(false));
        let last =
            arms.iter().position(|&(condition, _)| self.truth(condition).is_some()).unwrap_or(0);
        arms.truncate(last + 1);
        arms[last].0 = Int::Known(1);
        match arms[..] {
            _ if size == Int::Known(0) => NOTHING,
            [(_, only)] => only,
            _ => self.piece(Piece::Choice(arms.into()), size),
        }
    }

    pub fn file(&mut self, file: usize, range: Range<u64>) -> PieceId {
        let (len, content) = (range.end - range.start, self.plan.files[file].1.clone());
        match content.as_bytes() {
            Some(bytes) if len <= SHORT => {
                self.literal(&bytes[range.start as usize..range.end as usize])
            }
            _ if len == 0 => NOTHING,
            _ => self.piece(Piece::File { file, range }, Int::Known(len)),
        }
    }

    pub fn repeat(&mut self, unit: PieceId, count: Int) -> PieceId {
        let size = self.op(Op::WrappingMul, self.plan.pieces.size(unit), count);
        match (&self.plan[unit], count, size.known()) {
            _ if unit == NOTHING || size == Int::Known(0) => NOTHING,
            (_, Int::Known(1), _) => unit,
            (Piece::Literal(range), Int::Known(count), Some(..=SHORT)) => {
                let bytes = self.plan.literals[range.clone()].repeat(count as usize);
                self.literal(&bytes)
            }
            _ => self.piece(Piece::Repeat { unit, count }, size),
        }
    }

    pub fn hole(&mut self, len: Int, pad: u8, unstated: Option<Span>) -> PieceId {
        if len == Int::Known(0) {
            return NOTHING;
        }
        let (unit, hole) = (self.literal(&[pad]), self.piece(Piece::Hole { len, pad }, len));
        self.piece_facts[hole.0 as usize].pad = unit;
        self.piece_facts[hole.0 as usize].unstated = unstated;
        hole
    }

    /// Turns the holes in `piece` into padding, since a function has seen them as such. Tells the
    /// statement of the first whose pad byte nobody has chosen.
    pub fn fill_holes(&mut self, piece: PieceId) -> Option<Span> {
        let (mut pending, mut unstated) = (vec![piece], None);
        while let Some(PieceId(id)) = pending.pop() {
            if std::mem::take(&mut self.piece_facts[id as usize].has_hole) {
                match self.plan[PieceId(id)] {
                    Piece::Hole { len, .. } => {
                        unstated = self.piece_facts[id as usize].unstated.or(unstated);
                        let unit = self.piece_facts[id as usize].pad;
                        self.plan.pieces.replace(PieceId(id), Piece::Repeat { unit, count: len });
                    }
                    Piece::Each(_, body) => pending.push(body),
                    ref outer => outer.operands(&mut Vec::new(), &mut pending),
                }
            }
        }
        unstated
    }

    /// At most `len` bytes of `of`, from `start` on.
    pub fn slice(&mut self, of: PieceId, start: Int, len: Int) -> PieceId {
        let (Some(size), Int::Known(start), Int::Known(len)) = (self.size_of(of), start, len)
        else {
            let rest = self.op(Op::SaturatingSub, self.plan.pieces.size(of), start);
            let size = self.op(Op::Min, rest, len);
            return if of == NOTHING {
                of
            } else {
                self.piece(Piece::Slice { of, start, len }, size)
            };
        };
        let len = len.min(size.saturating_sub(start));
        match clone_leaf(&self.plan[of]) {
            _ if len == 0 => NOTHING,
            _ if len == size => of,
            Some(Piece::Literal(range)) => {
                self.stored(range.start + start as usize..range.start + (start + len) as usize)
            }
            Some(Piece::File { file, range }) => {
                self.file(file, range.start + start..range.start + start + len)
            }
            Some(Piece::Repeat { unit, .. }) if self.size_of(unit) == Some(1) => {
                self.repeat(unit, Int::Known(len))
            }
            _ => self.piece(
                Piece::Slice { of, start: Int::Known(start), len: Int::Known(len) },
                Int::Known(len),
            ),
        }
    }

    pub fn concat(&mut self, parts: &[PieceId]) -> PieceId {
        let (mut merged, mut run) = (Vec::new(), 0..0);
        for &part in parts {
            match clone_leaf(&self.plan[part]) {
                Some(Piece::Literal(range)) if range.is_empty() => {}
                Some(Piece::Literal(range)) => {
                    if !self.join(&mut run, &range) {
                        merged.push(self.stored(std::mem::replace(&mut run, range)));
                    }
                }
                _ => merged.extend([self.stored(std::mem::take(&mut run)), part]),
            }
        }
        merged.push(self.stored(run));
        merged.retain(|&part| part != NOTHING);
        match merged[..] {
            [] => NOTHING,
            [only] => only,
            _ => {
                // The known ones come first, so that they take one node and not one each.
                let mut sizes =
                    Vec::from_iter(merged.iter().map(|&part| self.plan.pieces.size(part)));
                sort::by_key(&mut sizes, |size| size.known().is_none());
                let size = sizes
                    .into_iter()
                    .fold(Int::Known(0), |sum, size| self.op(Op::WrappingAdd, sum, size));
                self.piece(Piece::Concat(merged.into()), size)
            }
        }
    }

    /// Extends `run` by the literal `next`, if that copies only short ones.
    fn join(&mut self, run: &mut Range<usize>, next: &Range<usize>) -> bool {
        let literals = &mut self.plan.literals;
        if run.end != next.start {
            let is_last = run.end == literals.len();
            if Range::is_empty(run)
                || next.len() as u64 > SHORT
                || (!is_last && run.len() as u64 > SHORT)
            {
                return false;
            }
            if !is_last {
                literals.extend_from_within(run.clone());
                *run = literals.len() - run.len()..literals.len();
            }
            literals.extend_from_within(next.clone());
        }
        run.end += next.len();
        true
    }
}

/// A copy, unless that would be costly.
fn clone_leaf(piece: &Piece) -> Option<Piece> {
    (!matches!(piece, Piece::Concat(_) | Piece::Choice(_))).then(|| piece.clone())
}
