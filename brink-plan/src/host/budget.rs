//! What each kind of work costs against the work limit.

use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::source::Span;
use std::cell::Cell;

/// A thing that takes time, or memory that is kept.
#[derive(Clone, Copy)]
pub enum Cost {
    /// Any small action: an expression, a round of a loop, a link, an argument.
    Step,
    Token,
    Statement,
    Include,
    OpenFile,
    ListFolder,
    FolderEntry,
    /// A node of the draft or the plan, or the message or the call that it holds.
    Node,
    /// A node that is worked out in one round of a loop that is not unrolled.
    NodeInRound,
    /// A term in the sum that the solver keeps for a node.
    Term,
    DraftPiece,
    PlanPiece,
    Place,
    Mark,
    Leaf,
    /// A stretch of addresses that a patch meets.
    Stretch,
    /// Comparing two ranges of addresses.
    Overlap,
    MapEntry,
    /// A field of an image that is read.
    Field,
    LiteralByte,
    /// A byte that is parsed, or copied into or out of a function.
    ParsedByte,
    /// A byte that is hashed in each round of a layout that must settle.
    RehashedByte,
    /// A byte that is only compared or moved, or lies in a file with an index.
    SkimmedByte,
    HashedByte,
}

impl Cost {
    /// The steps that `count` of these take. A step is about 0.1 µs, or 10 bytes of memory.
    pub fn of(self, count: u64) -> u64 {
        let (steps, per) = match self {
            Cost::Step => (1, 1),
            Cost::Statement | Cost::Term | Cost::Leaf => (2, 1),
            Cost::Token | Cost::PlanPiece | Cost::Stretch => (4, 1),
            Cost::DraftPiece | Cost::Overlap | Cost::MapEntry => (8, 1),
            Cost::FolderEntry => (10, 1),
            Cost::Place => (12, 1),
            Cost::Node | Cost::Mark => (20, 1),
            Cost::Field => (32, 1),
            Cost::OpenFile => (50, 1),
            Cost::ListFolder => (100, 1),
            Cost::Include => (500, 1),
            Cost::NodeInRound => (1, 4),
            Cost::LiteralByte => (1, 10),
            Cost::ParsedByte => (1, 16),
            Cost::RehashedByte => (1, 64),
            Cost::SkimmedByte => (1, 256),
            Cost::HashedByte => (1, 2048),
        };
        count.saturating_mul(steps) / per
    }
}

/// The steps that one stage may take, and those that it has.
#[derive(Debug)]
pub struct Budget {
    limit: u64,
    spent: Cell<u64>,
}

impl Budget {
    pub fn new(limit: u64) -> Self {
        Self { limit, spent: Cell::new(0) }
    }

    /// Counts work, without asking yet whether it was too much.
    pub fn add(&self, cost: Cost, count: u64) {
        self.spent.set(self.spent.get().saturating_add(cost.of(count)));
    }

    /// Counts work, and tells whether the limit still holds.
    #[must_use]
    pub fn allows(&self, cost: Cost, count: u64) -> bool {
        self.add(cost, count);
        !self.is_spent()
    }

    pub fn is_spent(&self) -> bool {
        self.spent.get() > self.limit
    }

    /// The counter, for an extension to add to.
    pub fn meter(&self) -> &Cell<u64> {
        &self.spent
    }

    /// The error for a layout that has spent it all.
    pub fn exceeded(&self, span: impl Into<Option<Span>>) -> Diagnostic {
        let message = format!("the layout passes the work limit of {} steps", self.limit);
        let help = "a count such as `wr8 0, N;` costs one step, and so does each further copy of a \
                    section that does not depend on where it stands; `--max-work` or \
                    `Limits::work` raises the limit";
        Diagnostic::new(Class::Limit, span, message).help(help)
    }
}
