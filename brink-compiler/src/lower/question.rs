//! What a name asks about the layout.

use super::context::Around;
use super::places::PlaceId;
use super::value::{CallId, LinkId};
use crate::draft::{Int, NodeId, PieceId};
use crate::host::Calls;
use crate::resolve::DefId;
use brink_syntax::ast::{Counter, Name};
use brink_syntax::source::Span;
use std::rc::Rc;

/// A question, which is answered once everything has been placed.
pub struct Link {
    pub node: NodeId,
    pub query: Query,
    pub subject: Subject,
    pub span: Span,
    pub asker: Rc<Asker>,
}

/// Where a question stands. Neighbours mostly share that.
#[derive(PartialEq)]
pub struct Asker {
    /// The section that asks, the innermost arm or round, and the root of its space.
    pub from: Option<PlaceId>,
    pub body: Option<PlaceId>,
    pub root: Option<PlaceId>,
    /// Where the image starts that `img` counts in.
    pub file_offset: Int,
    /// That of the expression that asks.
    pub guard: Int,
    pub around: Around,
    pub calls: Calls,
}

#[derive(Clone, Copy)]
pub enum Query {
    Position(Counter),
    Size,
    /// Its size, and its final bytes as this piece.
    Bytes(PieceId),
    /// Its offset in the section that this link finds.
    OffsetIn(LinkId),
}

pub enum Subject {
    /// With the copy of its first name's section inside which it is named, if any.
    Named(Path, Option<PlaceId>),
    Call(CallId),
    Output,
}

/// A section or a label, and the way on from there.
#[derive(Clone)]
pub struct Path {
    pub def: DefId,
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy)]
pub enum Step {
    /// To a section or a label inside.
    Into(Name),
    /// To the copy in this round of a loop.
    Round(Int),
}

impl Path {
    pub fn to(def: DefId) -> Self {
        Self { def, steps: Vec::new() }
    }
}
