//! Links: what a name says about the layout, tied to the one copy that the name means.

use super::context::Context;
use super::locate::{Found, Locator};
use super::places::{PlaceId, Places};
use super::question::{Asker, Link, Query, Step, Subject};
use super::seen;
use super::value::LinkId;
use crate::draft::{EMPTY, Int, LoopId, Node, ONE, POISONED, PieceId, PieceKind, ZERO, say};
use crate::host::budget::Cost;
use crate::plan::Round;
use brink_runtime::op::Op;
use brink_syntax::ast::Counter;
use brink_syntax::diagnostic::{Class, Diagnostic};
use std::rc::Rc;

#[derive(Default)]
pub struct Links {
    list: Vec<Link>,
    /// The place that each link has found, as far as they are tied and it is one place.
    found: Vec<Option<PlaceId>>,
}

impl Links {
    pub fn next(&self) -> LinkId {
        LinkId(self.list.len() as u32)
    }

    pub fn reserve(&mut self, more: usize) {
        self.list.reserve(more);
    }

    pub fn add(&mut self, link: Link) {
        self.list.push(link);
    }

    pub fn share(&self, asker: Asker) -> Rc<Asker> {
        match self.list.last() {
            Some(last) if *last.asker == asker => last.asker.clone(),
            _ => Rc::new(asker),
        }
    }

    pub fn get(&self, index: usize) -> Option<&Link> {
        self.list.get(index)
    }

    /// Gives every link its target.
    pub fn tie(&mut self, cx: &mut Context, places: &Places) -> Option<()> {
        // An offset is asked of one copy, for which no other can stand in.
        let mut has_parts = vec![false; self.list.len()];
        for link in &self.list {
            if let Query::OffsetIn(within) = link.query {
                has_parts[within.0 as usize] = true;
            }
        }
        for (link, id) in self.list.iter().zip((0..).map(LinkId)) {
            cx.session.spend(Cost::Step, 1, link.span)?;
            cx.go_to(link.asker.around, link.asker.calls.clone());
            let within = if let Query::OffsetIn(within) = link.query {
                self.found[within.0 as usize]
            } else {
                None
            };
            let mut knot = Knot { cx, places, link, id, within, is_forward: false, first_guess: 0 };
            let mut found = knot.locate();
            self.found.push(found.as_ref().and_then(only_place));
            if let (Some(Found::Among(all)), false) = (&mut found, has_parts[id.0 as usize]) {
                all.extend(stand_in(places, link));
            }
            found.and_then(|found| knot.tie(&found));
        }
        Some(())
    }
}

/// The copy that `link` reads where no arm writes its section, and where that is.
fn stand_in(places: &Places, link: &Link) -> Option<(Int, Found)> {
    let (Query::Size | Query::Bytes(_), Subject::Named(path, None)) = (link.query, &link.subject)
    else {
        return None;
    };
    let &(guard, root) = places.stand_ins.get(&(path.def, link.asker.around.instance))?;
    path.steps.is_empty().then_some((guard, Found::One(root)))
}

/// The place, if there is one wherever there is any.
fn only_place(found: &Found) -> Option<PlaceId> {
    match found {
        Found::One(place) => Some(*place),
        Found::Among(all) if all.len() == 1 => only_place(&all[0].1),
        _ => None,
    }
}

/// One link, while it is tied.
struct Knot<'k, 'a, 's> {
    cx: &'k mut Context<'a, 's>,
    places: &'k Places,
    link: &'k Link,
    id: LinkId,
    /// The section in which an offset is wanted.
    within: Option<PlaceId>,
    /// Whether lowering had not come to the answer when the link was made.
    is_forward: bool,
    first_guess: u64,
}

impl Knot<'_, '_, '_> {
    fn locate(&mut self) -> Option<Found> {
        let Self { places, link, .. } = *self;
        let (path, around) = match &link.subject {
            Subject::Named(path, around) => (path, *around),
            Subject::Call(call) => return places.calls.get(call).copied().map(Found::One),
            Subject::Output => {
                let call = places.instances.get(&link.asker.around.instance).map(|&(root, _)| root);
                return call.or(places.output).filter(|&root| places.exists(root)).map(Found::One);
            }
        };
        let (within, absence) = match (link.query, self.within) {
            (Query::OffsetIn(_), None) if self.cx.session.diagnostics.has_errors() => return None,
            (Query::OffsetIn(_), None) => {
                return self
                    .cx
                    .needs_inputs(link.span, "the inputs decide which copy this is a place in");
            }
            (Query::OffsetIn(_), within) => (within, "is not inside this section"),
            _ if around.is_some() => (around, "is in a branch that is not taken"),
            _ => (None, "is never written"),
        };
        Locator { cx: self.cx, places, link }.find(path, within, absence)
    }

    fn tie(&mut self, found: &Found) -> Option<()> {
        let Link { node, query, span, .. } = *self.link;
        let target = self.int(found)?;
        if let Query::Bytes(piece) = query {
            self.cx.draft[piece].kind = match found {
                Found::One(place) => self.final_bytes(*place),
                _ => PieceKind::Concat(Box::new([(self.bytes(found), ZERO)])),
            };
        }
        let exists = self.exists(found);
        self.cx.guard = self.unless_an_index_fails(self.link.asker.guard, found);
        self.cx.demand(exists, span, || {
            say!["`", span, "` is in a branch that is not taken, or in a round that there is not"]
        });
        self.cx.draft[node] =
            Node::Link { target, forward: self.is_forward, first_guess: self.first_guess, span };
        Some(())
    }

    /// Where a loop has no rounds, nothing else carries the poison of a failed index on.
    fn unless_an_index_fails(&mut self, guard: Int, found: &Found) -> Int {
        match (&self.link.subject, found) {
            (Subject::Named(path, _), Found::Among(all)) if all.is_empty() => {
                path.steps.iter().fold(guard, |guard, step| match *step {
                    Step::Round(index) => {
                        let always = self.cx.draft.op(Op::Either, ONE, index);
                        self.cx.draft.op(Op::Both, guard, always)
                    }
                    Step::Into(_) => guard,
                })
            }
            _ => guard,
        }
    }

    fn exists(&mut self, found: &Found) -> Int {
        match found {
            Found::One(_) => ONE,
            Found::Among(all) => {
                let arms = Vec::from_iter(
                    all.iter().map(|(condition, inner)| (*condition, self.exists(inner))),
                );
                self.cx.draft.select_among(arms.into_iter().chain([(ONE, ZERO)]))
            }
            &Found::InRound(repeat, index, ref inner) => {
                let (of, draft) = (self.exists(inner), &mut *self.cx.draft);
                let inner = if of == ONE {
                    ONE
                } else {
                    Int::Node(draft.node(Node::At { repeat, of, index }))
                };
                let is_round = draft.op(Op::LtU, index, draft[repeat].count);
                draft.op(Op::Both, is_round, inner)
            }
        }
    }

    fn int(&mut self, found: &Found) -> Option<Int> {
        Some(match found {
            Found::One(place) => self.answer(*place)?,
            Found::Among(all) => {
                let arms =
                    all.iter().map(|(condition, inner)| Some((*condition, self.int(inner)?)));
                let arms = arms.collect::<Option<Vec<_>>>()?;
                self.cx.draft.select_among(arms.into_iter())
            }
            &Found::InRound(repeat, index, ref inner) => {
                let of = self.in_round(repeat, |knot| knot.int(inner))?;
                self.is_forward = true;
                Int::Node(self.cx.draft.node(Node::At { repeat, of, index }))
            }
        })
    }

    /// What is worked out for a round is checked in that round, and not in the asker's.
    fn in_round<T>(&mut self, repeat: LoopId, inner: impl FnOnce(&mut Self) -> T) -> T {
        let (outer, running) =
            (self.cx.guard, self.cx.draft.node(Node::Round(repeat, Round::Running)));
        self.cx.set_guard(Int::Node(running));
        let result = inner(self);
        self.cx.set_guard(outer);
        result
    }

    fn bytes(&mut self, found: &Found) -> PieceId {
        match found {
            &Found::One(place) => {
                let kind = self.final_bytes(place);
                self.cx.draft.piece(kind, self.places[place].extent.size)
            }
            Found::Among(all) if all.is_empty() => EMPTY,
            Found::Among(all) => {
                let arms =
                    all.iter().map(|(condition, inner)| (*condition, self.bytes(inner))).collect();
                self.cx.draft.choice(arms)
            }
            &Found::InRound(repeat, index, ref inner) => {
                let (of, draft) =
                    (self.in_round(repeat, |knot| knot.bytes(inner)), &mut *self.cx.draft);
                let size = Int::Node(draft.node(Node::At { repeat, of: draft[of].size, index }));
                draft.piece(PieceKind::At { repeat, of, index, span: self.link.span }, size)
            }
        }
    }

    fn final_bytes(&mut self, id: PlaceId) -> PieceKind {
        let (place, span) = (&self.places[id], self.link.span);
        let of = seen::from_inside(self.cx, self.places, id, self.link.asker.body, span);
        PieceKind::Final {
            of,
            space: place.space,
            offset: self.places.position(id).read(self.cx, Counter::Image, span),
            span,
        }
    }

    fn answer(&mut self, found: PlaceId) -> Option<Int> {
        let Self { places, link, .. } = *self;
        let (cx, place, span) = (&mut *self.cx, &places[found], link.span);
        let (target, known_from) = match link.query {
            Query::Size | Query::Bytes(_) if place.extent.bytes == POISONED => {
                let message = format!(
                    "`{}` is a label, and not one before `wr DATA`, so it has no bytes",
                    cx.session.sources.text(span)
                );
                return cx.type_error(span, message);
            }
            Query::Size | Query::Bytes(_) => (place.extent.size, place.extent.next_link),
            Query::Position(Counter::Section) => {
                (offset_in_asker(cx, places, link, found)?, place.next_link)
            }
            Query::Position(counter) => {
                let at = places.position(found);
                let position = at.read(cx, counter, span);
                if counter == Counter::Address {
                    self.first_guess = at.origin_addr.known().unwrap_or(0);
                }
                let is_in_call = counter == Counter::Image && at.file_offset != ZERO;
                (
                    if is_in_call {
                        cx.distance(image_start(places, link, place.space), position)
                    } else {
                        position
                    },
                    place.next_link,
                )
            }
            Query::OffsetIn(_) => {
                let (outer, mut inner, mut offset) = (&places[self.within?], place, ZERO);
                // A label that names a copy stands beside it.
                while inner.parent != outer.parent {
                    offset = cx.advance(offset, inner.offset_in_parent, span);
                    inner = &places[inner.parent?];
                }
                (offset, place.next_link)
            }
        };
        self.is_forward |= self.id < known_from;
        Some(target)
    }
}

fn offset_in_asker(cx: &mut Context, places: &Places, link: &Link, found: PlaceId) -> Option<Int> {
    let place = &places[found];
    if place.parent == link.asker.from
        && link.asker.from.is_none_or(|from| places[from].space == place.space)
    {
        return Some(place.offset_in_parent);
    }
    let name = cx.session.sources.text(link.span);
    let message = format!("`{name}` is neither a label of this section nor written directly by it");
    let help = format!("`img({name})` works from anywhere");
    cx.session.fail(Diagnostic::new(Class::Name, link.span, message).help(help))
}

/// Where the image starts in `space` that the asker's `img` counts in.
fn image_start(places: &Places, link: &Link, space: usize) -> Int {
    if link.asker.from.is_none_or(|from| places[from].space == space) {
        return link.asker.file_offset;
    }
    // The asker is laid out alone, and asks about the call of its file.
    let call = places.instances.get(&link.asker.around.instance).map(|&(root, _)| root);
    let call = call.filter(|&root| places.exists(root) && places[root].space == space);
    call.map_or(ZERO, |root| places.position(root).file_offset)
}
