//! Links: what a name says about the layout, tied to the one copy that the name means.

use super::Walker;
use super::address::{Position, Space};
use super::scope::Meaning;
use super::section::Reusable;
use super::value::Value;
use crate::diagnostic::{Class, Diagnostic};
use crate::draft::{Node, POISON, POISONED, PieceKind};
use crate::plan::{Int, MarkKind, NodeId, PieceId};
use crate::source::Span;
use crate::syntax::ast::{Counter, Name};
use crate::syntax::names::{Symbol, SymbolMap};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// A place costs this many steps of work, for its memory.
const PLACE_COST: u64 = 12;

#[derive(Default)]
pub struct Places {
    /// Sections and labels in the order written. What a section holds follows it.
    list: Vec<Place>,
    /// The indices of each name's places.
    copies: SymbolMap<Vec<u32>>,
    links: Vec<Link>,
    /// The root place of each section that is laid out alone.
    alone: HashMap<Symbol, usize>,
    /// The output section's place, and the index of the image's space.
    pub output: Option<(usize, usize)>,
    pub reusable: HashMap<Symbol, Reusable>,
    /// Sections that could not be written, for a reason that has been reported.
    pub failed: HashSet<Symbol>,
}

#[derive(Clone, Copy)]
struct Place {
    span: Span,
    space: usize,
    parent: Option<usize>,
    offset_in_parent: Int,
    at: Position,
    bytes: PieceId,
    size: Int,
    /// The index behind the last place inside it.
    end: usize,
    /// How many links there were when it began, and when it ended.
    links_at_start: usize,
    links_at_end: usize,
}

#[derive(Clone, Copy)]
struct Link {
    node: NodeId,
    query: Query,
    target: Target,
    span: Span,
    /// The section that asks, and the root of its space.
    from: Option<usize>,
    root: Option<usize>,
    found: Option<usize>,
}

#[derive(Clone, Copy)]
enum Query {
    Position(Counter),
    Size,
    /// Its size, and its final bytes as this piece.
    Bytes(PieceId),
    /// Its offset in the section that the link of this index finds.
    OffsetIn(usize),
}

#[derive(Clone, Copy)]
enum Target {
    /// A name, and the copy of its section inside which it is used, if any.
    Named(Symbol, Option<usize>),
    Output,
}

impl Places {
    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn is_placed(&self, symbol: Symbol) -> bool {
        self.copies.get(symbol).is_some()
    }

    pub fn close(&mut self, index: usize, bytes: PieceId, size: Int) {
        let (end, links_at_end) = (self.list.len(), self.links.len());
        self.list[index] = Place { bytes, size, end, links_at_end, ..self.list[index] };
    }

    /// The places of `symbol` in a range of places.
    fn among(&self, symbol: Symbol, range: Range<usize>) -> &[u32] {
        let all = self.copies.get(symbol).map_or(&[][..], Vec::as_slice);
        let [from, to] = [range.start, range.end]
            .map(|bound| all.partition_point(|&index| (index as usize) < bound));
        &all[from..to]
    }

    /// The places of `symbol` in the section at `index`, itself included.
    fn inside(&self, symbol: Symbol, index: usize) -> &[u32] {
        self.among(symbol, index..self.list[index].end)
    }
}

impl Walker<'_, '_> {
    /// Records that a section or label stands at the current position.
    pub(super) fn add_place(&mut self, symbol: Symbol, offset_in_parent: Int, span: Span) -> usize {
        // Each copy of a name that others ask about needs its own place.
        if self.globals.get(symbol).is_some_and(|global| global.exposed) {
            self.depend_on(0);
        }
        let (index, links, frame) = (self.places.list.len(), self.places.links.len(), self.frame());
        let place = Place {
            span,
            space: self.space.index,
            parent: frame.place,
            offset_in_parent,
            at: frame.at,
            bytes: POISONED,
            size: POISON,
            end: index + 1,
            links_at_start: links,
            links_at_end: links,
        };
        self.places.list.push(place);
        self.places
            .copies
            .slot(symbol)
            .get_or_insert_with(|| Vec::with_capacity(1))
            .push(index as u32);
        self.draft().work += PLACE_COST;
        index
    }

    pub(super) fn position_of(&mut self, name: Name, counter: Counter) -> Int {
        self.link_to(name, Query::Position(counter))
    }

    pub(super) fn size_of(&mut self, name: Name) -> Int {
        self.link_to(name, Query::Size)
    }

    pub(super) fn offset_within(&mut self, name: Name, within: usize) -> Int {
        self.link(Target::Named(name.symbol, None), Query::OffsetIn(within), name.span)
    }

    pub(super) fn section_bytes(&mut self, name: Name) -> Value {
        let kind = PieceKind::Final { of: POISONED, space: 0, offset: POISON, span: name.span };
        let piece = self.draft().piece(kind, POISON);
        self.out.draft.pieces[piece.0 as usize].size = self.link_to(name, Query::Bytes(piece));
        Value::Bytes { piece, link: Some(self.places.links.len() - 1) }
    }

    /// `__OUTPUT_SIZE` or `__OUTPUT_ADDR`.
    pub(super) fn output_property(&mut self, is_size: bool, span: Span) -> Option<Value> {
        if self.declaring {
            return self.error(
                Class::Type,
                span,
                "this depends on the layout, so it is not a constant",
            );
        }
        let query = if is_size { Query::Size } else { Query::Position(Counter::Address) };
        Some(Value::unsigned(self.link(Target::Output, query, span)))
    }

    fn link_to(&mut self, name: Name, query: Query) -> Int {
        let owner = match self.globals.get(name.symbol).map(|global| &global.meaning) {
            Some(&Meaning::Label { section }) => section,
            _ => name.symbol,
        };
        let around = self.frames.iter().rposition(|frame| frame.section == Some(owner));
        match (query, around) {
            (Query::Position(Counter::Section) | Query::Size, Some(frame)) => self.depend_on(frame),
            (Query::Bytes(_), Some(frame)) if !self.uses.patch => self.depend_on(frame),
            (Query::Bytes(_) | Query::Position(Counter::Section), None) | (_, Some(_)) => {
                self.depend_on(0)
            }
            (_, None) => {}
        }
        let copy = around.and_then(|frame| self.frames[frame].place);
        self.link(Target::Named(name.symbol, copy), query, name.span)
    }

    fn link(&mut self, target: Target, query: Query, span: Span) -> Int {
        let node =
            self.draft().node(Node::Link { target: POISON, forward: false, first_guess: 0, span });
        let (from, root) = (self.frame().place, self.frames.get(1).and_then(|frame| frame.place));
        self.places.links.push(Link { node, query, target, span, from, root, found: None });
        Int::Node(node)
    }

    /// Lays out the sections that are only read, and then ties every link.
    pub(super) fn tie_links(&mut self) {
        let mut index = 0;
        while let Some(&link) = self.places.links.get(index).filter(|_| !self.out.halted) {
            if let (Query::Bytes(_), Target::Named(symbol, None)) = (link.query, link.target) {
                self.lay_out_if_unwritten(symbol, &link);
            }
            index += 1;
        }
        for index in 0..self.places.links.len() {
            if !self.spend(1, self.places.links[index].span) {
                return;
            }
            self.tie(index);
        }
        self.qualify_fields();
        self.find_unique_marks();
    }

    fn lay_out_if_unwritten(&mut self, symbol: Symbol, link: &Link) {
        let roots = [
            link.root,
            self.places.output.map(|(place, _)| place),
            self.places.alone.get(&symbol).copied(),
        ];
        let is_written =
            |root: usize| root < self.places.len() && !self.places.inside(symbol, root).is_empty();
        if roots.into_iter().flatten().any(is_written) || self.places.failed.contains(&symbol) {
            return;
        }
        if let Some(Meaning::Section(section)) = self.find(symbol) {
            self.space = Space {
                is_image: false,
                ..Space::new(&mut self.out.draft, Int::Known(0), link.span)
            };
            let root = self.places.len();
            self.lay_out_alone(&section, None, link.span);
            self.places.alone.extend((root < self.places.len()).then_some((symbol, root)));
        }
    }

    fn tie(&mut self, index: usize) -> Option<()> {
        let link = self.places.links[index];
        let found = self.locate(&link)?;
        self.places.links[index].found = Some(found);
        let place = self.places.list[found];
        let mut first_guess = 0;
        let (target, known_from) = match link.query {
            Query::Size => (place.size, place.links_at_end),
            Query::Bytes(piece) => {
                let offset = self.read(place.at, Counter::Image, link.span);
                let kind = PieceKind::Final {
                    of: place.bytes,
                    space: place.space,
                    offset,
                    span: link.span,
                };
                self.draft().pieces[piece.0 as usize].kind = kind;
                (place.size, place.links_at_end)
            }
            Query::Position(Counter::Section) => {
                (self.offset_in_asker(&link, found)?, place.links_at_start)
            }
            Query::Position(counter) => {
                if counter == Counter::Address {
                    first_guess = place.at.origin_addr.known().unwrap_or(0);
                }
                (self.read(place.at, counter, link.span), place.links_at_start)
            }
            Query::OffsetIn(within) => {
                let (outer, mut inner, mut offset) =
                    (self.places.links[within].found?, found, Int::Known(0));
                while inner != outer {
                    offset =
                        self.advance(offset, self.places.list[inner].offset_in_parent, link.span);
                    inner = self.places.list[inner].parent?;
                }
                (offset, place.links_at_start)
            }
        };
        let forward = index < known_from;
        self.draft().nodes[link.node.0 as usize] =
            Node::Link { target, forward, first_guess, span: link.span };
        Some(())
    }

    fn offset_in_asker(&mut self, link: &Link, found: usize) -> Option<Int> {
        let place = self.places.list[found];
        if place.parent == link.from
            && place.space == link.from.map_or(place.space, |from| self.places.list[from].space)
        {
            return Some(place.offset_in_parent);
        }
        let name = self.session.sources.text(link.span);
        let message =
            format!("`{name}` is neither a label of this section nor written directly by it");
        self.fail(
            Diagnostic::new(Class::Name, link.span, message)
                .help(format!("`img({name})` works from anywhere")),
        )
    }

    /// The one place that `link` means.
    fn locate(&mut self, link: &Link) -> Option<usize> {
        let output =
            self.places.output.map(|(place, _)| place).filter(|&place| place < self.places.len());
        let Target::Named(symbol, around) = link.target else { return output };
        let places = &self.places;
        let (copies, absence) = match (link.query, around) {
            (Query::OffsetIn(within), _) => {
                (places.inside(symbol, places.links[within].found?), "is not inside this section")
            }
            (_, Some(around)) => {
                (places.inside(symbol, around), "is in a branch that is not taken")
            }
            (_, None) => {
                let roots =
                    [link.root, output, places.alone.get(&symbol).copied()].into_iter().flatten();
                let near =
                    roots.map(|root| places.inside(symbol, root)).find(|copies| !copies.is_empty());
                (near.unwrap_or_else(|| places.among(symbol, 0..places.len())), "is never written")
            }
        };
        let name = self.name(symbol);
        let error =
            |fault: &str| Diagnostic::new(Class::Name, link.span, format!("`{name}` {fault}"));
        match *copies {
            [only] => Some(only as usize),
            // An earlier fault may be why it is missing.
            [] if self.places.output.is_none() || self.has_unwritten_parts() => None,
            [] => self.fail(error(absence)),
            [first, second, ..] => {
                let [first, second] = self.diverging_writes(first as usize, second as usize);
                let mut error =
                    error("is written more than once, so it is not clear which copy is meant");
                error = error.label(first, "written here");
                self.fail(if first == second { error } else { error.label(second, "and here") })
            }
        }
    }

    fn has_unwritten_parts(&self) -> bool {
        let poisoned = |place: &Place| place.size == POISON && place.bytes != POISONED;
        self.out.needs_inputs.is_some() || self.places.list.first().is_none_or(poisoned)
    }

    /// The statements at which the ways to two copies part.
    fn diverging_writes(&self, mut first: usize, mut second: usize) -> [Span; 2] {
        let list = &self.places.list;
        while let (true, Some(a), Some(b)) =
            (list[first].span == list[second].span, list[first].parent, list[second].parent)
            && a != b
        {
            (first, second) = (a, b);
        }
        [list[first].span, list[second].span]
    }

    /// A name is unique if it has one mark, and no section around that mark is copied.
    fn find_unique_marks(&mut self) {
        let marks = &mut self.out.draft.marks;
        let (mut counts, mut copied) = (HashMap::<String, usize>::new(), vec![false; marks.len()]);
        for mark in marks.iter().filter(|mark| !mark.name.is_empty()) {
            *counts.entry(mark.name.clone()).or_default() += 1;
            if let MarkKind::Copy(original) = mark.kind {
                copied[original] = true;
            }
        }
        for (index, mark) in marks.iter_mut().enumerate() {
            copied[index] |= copied[mark.parent];
            mark.unique = !copied[index] && counts.get(&mark.name) == Some(&1);
        }
    }
}
