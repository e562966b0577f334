//! The image as a tree of parts, each with its place and size as sums.

use super::bounds::Bounds;
use super::case::Case;
use super::linear::Linear;
use super::recipe::Form;
use super::terms::{Each, Literal};
use brink_plan::plan::LoopId;
use brink_plan::plan::input::SlotId;
use brink_runtime::spelling::Spelling;
use std::ops::{Index, Range};

/// So much of a constant can tell one thing from another.
pub const LONGEST_PATTERN: u64 = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PartId(pub usize);

pub const ROOT: PartId = PartId(0);

pub struct Part {
    pub kind: Kind,
    /// The statement.
    pub mark: usize,
    pub at: Linear,
    pub size: Linear,
    /// Where it is written.
    pub case: Case,
    /// The innermost loop around it.
    pub each: Option<Each>,
    /// Whether its bytes may be anything.
    pub is_ignored: bool,
    /// What holds it, and as which child. A patch is in no sequence.
    pub parent: Option<(PartId, usize)>,
    pub children: Vec<PartId>,
}

pub enum Kind {
    /// The image, or an arm. For any arm but the last, what takes it where no earlier one is taken.
    Sequence(Option<Literal>),
    /// Its children are the arms.
    Choice,
    /// Its children are those of one round.
    Loop(LoopId),
    /// Its first bytes, as a range of the plan's literals.
    Constant(Range<usize>),
    Int {
        width: u8,
        big_endian: bool,
        fields: Vec<Bits>,
    },
    Spelt(Linear, Spelling),
    /// The bytes of a slot. With `skipped`, only a part of them from there on.
    Data {
        slot: SlotId,
        form: Form,
        skipped: Option<Linear>,
    },
    /// This byte, any number of times.
    Fill(Linear),
    Other,
}

/// A value in some bits of an integer.
pub struct Bits {
    pub value: Linear,
    pub bounds: Bounds,
    pub shift: u8,
    pub width: u8,
}

pub struct Shape(pub Vec<Part>);

impl Shape {
    pub fn ids(&self) -> impl Iterator<Item = PartId> + use<> {
        (0..self.0.len()).map(PartId)
    }

    /// The part that always comes right behind `id`, if one does.
    pub fn next(&self, mut id: PartId) -> Option<PartId> {
        loop {
            let (parent, index) = self[id].parent?;
            match (&self[parent].kind, self[parent].children.get(index + 1)) {
                (Kind::Choice, _) | (Kind::Sequence(_), None) => id = parent,
                (_, next) => return next.copied(),
            }
        }
    }

    /// The fewest bytes that the children of `id` take: those of one arm, or of one round.
    pub fn least_inside(&self, id: PartId) -> u64 {
        let sizes = self[id].children.iter().map(|&child| match self[child].kind {
            Kind::Choice | Kind::Sequence(_) => self.least_inside(child),
            Kind::Spelt(_, spelling) => spelling.width.max(1).into(),
            _ => self[child].size.known().unwrap_or(0),
        });
        if let Kind::Choice = self[id].kind {
            sizes.min().unwrap_or(0)
        } else {
            sizes.fold(0, u64::saturating_add)
        }
    }
}

impl Index<PartId> for Shape {
    type Output = Part;

    fn index(&self, id: PartId) -> &Part {
        &self.0[id.0]
    }
}
