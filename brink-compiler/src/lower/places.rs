//! Where each copy of a section or label stands, and the arms and rounds that hold them.

use super::context::{Around, Instance};
use super::position::Position;
use super::value::{CallId, LinkId};
use crate::draft::{Int, LoopId, POISON, POISONED, PieceId, ZERO};
use crate::resolve::DefId;
use brink_syntax::ast::Few;
use brink_syntax::names::Symbol;
use brink_syntax::source::Span;
use hashbrown::{HashMap, HashSet};
use std::ops::Index;

/// Places are numbered in the order written, so what a section holds follows it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PlaceId(u32);

#[derive(Default)]
pub struct Places {
    list: Vec<Place>,
    /// The positions of the places, each with the offset 0. Neighbours mostly share one.
    starts: Vec<Position>,
    /// By the index of their definition.
    copies: Vec<Few<PlaceId>>,
    /// The places whose names a path has.
    namesakes: HashMap<Symbol, Few<PlaceId>>,
    /// The rounds that hold anything, for each loop.
    rounds: HashMap<PlaceId, Vec<PlaceId>>,
    /// The root place of each section that is laid out alone.
    pub alone: HashMap<(DefId, Instance), PlaceId>,
    /// The same for a section that only some arms write. It stands in where its guard is not zero.
    pub stand_ins: HashMap<(DefId, Instance), (Int, PlaceId)>,
    /// The root place of each call that is data.
    pub calls: HashMap<CallId, PlaceId>,
    /// For each call of a file, the place of its output and what is around it.
    pub instances: HashMap<Instance, (PlaceId, Around)>,
    /// The output section's place, which a fault may have kept from being made.
    pub output: Option<PlaceId>,
    /// Whether an input or a size has left out an arm or a loop, with all that it would place.
    pub has_skipped: bool,
    /// Sections that could not be written, for a reason that has been reported.
    pub failed: HashSet<DefId>,
}

#[derive(Clone, Copy)]
pub enum Kind {
    /// A section or a label.
    Named(DefId),
    /// An `if` or a `match` that is not unrolled. Its arms have it as their `body`.
    Choice,
    /// With its guard.
    Arm(Int),
    /// Its rounds have it as their `body`. One that is not unrolled has a single one for all.
    Loop(Option<LoopId>),
    /// With its index.
    Round(Int),
}

#[derive(Clone, Copy)]
pub struct Place {
    pub kind: Kind,
    /// The innermost place around it that has no name.
    pub body: Option<PlaceId>,
    /// The statement.
    pub span: Span,
    pub space: usize,
    pub parent: Option<PlaceId>,
    pub offset_in_parent: Int,
    pub at: At,
    /// The first link made behind its start.
    pub next_link: LinkId,
    pub extent: Extent,
}

/// A position, which [`Places::position`] spells out.
#[derive(Clone, Copy)]
pub struct At {
    start: u32,
    offset: Int,
}

/// What is known of a place once it has ended. That of a label stays unknown, unless it names data.
#[derive(Clone, Copy)]
pub struct Extent {
    pub bytes: PieceId,
    pub size: Int,
    /// The first link made behind its end.
    pub next_link: LinkId,
    /// How many places lie inside it.
    inner: u32,
}

impl Extent {
    pub fn unknown(next_link: LinkId) -> Self {
        Self { bytes: POISONED, size: POISON, next_link, inner: 0 }
    }
}

impl Places {
    pub fn reserve(&mut self, more: usize) {
        self.list.reserve(more);
    }

    /// With `path_name`, a path can find it by that name.
    pub fn add(&mut self, place: Place, path_name: Option<Symbol>) -> PlaceId {
        let id = self.next();
        if let Kind::Named(def) = place.kind {
            self.copies.resize_with(self.copies.len().max(def.index() + 1), Few::new);
            self.copies[def.index()].push(id);
        }
        path_name.inspect(|&name| self.namesakes.entry(name).or_default().push(id));
        self.list.push(place);
        id
    }

    pub fn keep(&mut self, position: Position) -> At {
        let start = Position { offset: ZERO, ..position };
        if self.starts.last() != Some(&start) {
            self.starts.push(start);
        }
        At { start: self.starts.len() as u32 - 1, offset: position.offset }
    }

    pub fn position(&self, id: PlaceId) -> Position {
        let At { start, offset } = self[id].at;
        Position { offset, ..self.starts[start as usize] }
    }

    /// Closes a place without a name, or forgets it if nothing has come about inside.
    pub fn close_or_forget(&mut self, id: PlaceId, bytes: PieceId, size: Int, next_link: LinkId) {
        if self.next().0 == id.0 + 1 && self[id].next_link == next_link {
            self.list.pop();
            return;
        }
        if let (Kind::Round(_), Some(repeat)) = (self[id].kind, self[id].body) {
            self.rounds.entry(repeat).or_default().push(id);
        }
        self.close(id, bytes, size, next_link);
    }

    pub fn close(&mut self, id: PlaceId, bytes: PieceId, size: Int, next_link: LinkId) {
        let inner = self.next().0 - id.0 - 1;
        self.list[id.0 as usize].extent = Extent { bytes, size, next_link, inner };
    }

    /// The id that the next place gets.
    pub fn next(&self) -> PlaceId {
        PlaceId(self.list.len() as u32)
    }

    pub fn exists(&self, id: PlaceId) -> bool {
        id < self.next()
    }

    pub fn is_placed(&self, def: DefId) -> bool {
        !self.all(def).is_empty()
    }

    /// Whether a fault has left the size of the first section unknown.
    pub fn is_incomplete(&self) -> bool {
        self.list
            .first()
            .is_none_or(|first| first.extent.size == POISON && first.extent.bytes != POISONED)
    }

    pub fn all(&self, def: DefId) -> &[PlaceId] {
        self.copies.get(def.index()).map_or(&[], |copies| copies)
    }

    pub fn namesakes(&self, name: Symbol) -> &[PlaceId] {
        self.namesakes.get(&name).map_or(&[], |places| places)
    }

    pub fn rounds(&self, repeat: PlaceId) -> &[PlaceId] {
        self.rounds.get(&repeat).map_or(&[], |rounds| rounds)
    }

    /// Those of the sorted `places` that lie in `outer`, itself included.
    pub fn inside<'p>(&self, places: &'p [PlaceId], outer: PlaceId) -> &'p [PlaceId] {
        let last = PlaceId(outer.0 + self[outer].extent.inner);
        &places[places.partition_point(|&id| id < outer)..places.partition_point(|&id| id <= last)]
    }

    /// `body`, and the places without names around it.
    pub fn bodies(&self, body: Option<PlaceId>) -> impl Iterator<Item = PlaceId> {
        std::iter::successors(body, |&inner| self[inner].body)
    }

    /// How many sections are around it.
    pub fn depth(&self, id: PlaceId) -> usize {
        std::iter::successors(self[id].parent, |&inner| self[inner].parent).count()
    }

    /// The statements at which the ways to two copies part.
    pub fn diverging_writes(&self, mut first: PlaceId, mut second: PlaceId) -> [Span; 2] {
        while self[first].span == self[second].span
            && let (Some(a), Some(b)) = (self[first].parent, self[second].parent)
            && a != b
        {
            (first, second) = (a, b);
        }
        [self[first].span, self[second].span]
    }
}

impl Index<PlaceId> for Places {
    type Output = Place;

    fn index(&self, id: PlaceId) -> &Place {
        &self.list[id.0 as usize]
    }
}
