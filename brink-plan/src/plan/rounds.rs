//! Loops whose rounds are counted when the image is built.
//!
//! A node that depends on a round belongs to that loop, and has a value only during a [`Pass`].
//! Nothing is kept from round to round but the sum of their sizes.

use super::ids::{Int, LoopId, NodeId};
use brink_syntax::source::Span;

/// One loop.
#[derive(Debug)]
pub struct Loop {
    /// The number of its rounds.
    pub count: Int,
    /// Where this is zero, it has no rounds.
    pub guard: Int,
    /// The bytes that one round writes.
    pub size: Int,
    /// Its [`Round::Index`].
    pub index: NodeId,
    /// Its [`Round::Before`], unless all rounds are of one size.
    pub before: Option<NodeId>,
    /// The nodes that belong to it, in order.
    pub nodes: Vec<NodeId>,
    /// The statement.
    pub span: Span,
}

/// What a loop tells each of its rounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Round {
    /// How many came before it.
    Index,
    /// How many bytes those wrote.
    Before,
    /// 1. As a guard, it keeps a check inside the loop.
    Running,
}

/// One run through a loop, for one purpose.
#[derive(Debug)]
pub struct Pass {
    /// The loop.
    pub repeat: LoopId,
    /// The nodes to work out in each round, in order.
    pub steps: Box<[NodeId]>,
    /// Whether they include the round's size, which [`Round::Before`] sums up.
    pub sums_sizes: bool,
    /// The values from outside the loop that it needs.
    pub uses: Box<[Int]>,
}
