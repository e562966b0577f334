//! The layout so far: the cursor, the places that it has passed, and the questions about them.

use super::context::{Around, Context};
use super::cursor::Cursor;
use super::links::Links;
use super::places::{Extent, Kind, Place, PlaceId, Places};
use super::question::{Asker, Link, Path, Query, Subject};
use super::value::{CallId, Data, Origin, Value};
use crate::draft::{Int, Node, POISON, POISONED, PieceId, PieceKind};
use crate::host::Calls;
use crate::host::budget::Cost;
use crate::plan::Role;
use crate::resolve::{DefId, DefKind};
use brink_syntax::ast::{Counter, Name};
use brink_syntax::source::Span;

#[derive(Default)]
pub struct Layout {
    pub cursor: Cursor,
    pub places: Places,
    pub links: Links,
    pub data_calls: Vec<DataCall>,
    /// Those that are still to be laid out.
    pub waiting: Vec<CallId>,
}

/// A call of a section or a file whose bytes are data. It is laid out alone, later.
pub struct DataCall {
    pub callee: DefId,
    pub args: Vec<Passed>,
    pub span: Span,
    pub around: Around,
    pub calls: Calls,
    pub body: Option<PlaceId>,
    /// The sections that are open around it.
    pub callers: Vec<DefId>,
    /// The marks of the statements that write it.
    pub copies: Vec<usize>,
    /// Whether any statement writes it, and where the first puts it in the image.
    pub is_written: bool,
    pub image_offset: Option<Int>,
}

/// An argument of a section or a file. `None` is poison.
pub struct Passed {
    pub name: Option<Name>,
    pub value: Option<Value>,
    pub span: Span,
}

impl Layout {
    /// Records that a label, or the section just entered, stands at `offset` in its parent.
    pub fn place(&mut self, cx: &mut Context, def: DefId, offset: Int, span: Span) -> PlaceId {
        // Each copy of a name that others ask about needs its own place.
        if cx.defs[def].is_exposed {
            self.cursor.depend_on(0);
        }
        cx.session.budget.add(Cost::Place, 1);
        let path_name = Some(cx.defs[def].symbol).filter(|name| cx.defs.path_names.contains(name));
        let place = self.here(Kind::Named(def), offset, span);
        self.places.add(place, path_name)
    }

    /// Opens a place without a name. The caller [leaves](Self::leave) it.
    pub fn enter(&mut self, kind: Kind, span: Span) -> PlaceId {
        let place = self.here(kind, POISON, span);
        let id = self.places.add(place, None);
        *self.cursor.frame.body.insert(id)
    }

    pub fn leave(&mut self, cx: &Context, id: PlaceId, bytes: PieceId) {
        self.cursor.frame.body = self.places[id].body;
        self.places.close_or_forget(id, bytes, cx.size(bytes), self.links.next());
    }

    fn here(&mut self, kind: Kind, offset_in_parent: Int, span: Span) -> Place {
        let (frame, space, next_link) =
            (&self.cursor.frame, self.cursor.space.index, self.links.next());
        let (parent, body, at, extent) =
            (frame.place, frame.body, self.places.keep(frame.at), Extent::unknown(next_link));
        Place { kind, body, span, space, parent, offset_in_parent, at, next_link, extent }
    }

    /// The final bytes of a section, or of what a label names.
    pub fn bytes_of(&mut self, cx: &mut Context, path: &Path, span: Span) -> Data {
        self.bytes(cx, span, |layout, cx, query| layout.ask(cx, path, query, span))
    }

    /// The bytes of a call.
    pub fn call_as_data(
        &mut self,
        cx: &mut Context,
        callee: DefId,
        args: Vec<Passed>,
        span: Span,
    ) -> Data {
        let id = CallId(self.data_calls.len() as u32);
        let callers = Vec::from_iter(self.cursor.open_sections());
        cx.session.budget.add(Cost::Place, 2);
        cx.session.budget.add(Cost::Step, callers.len() as u64);
        self.data_calls.push(DataCall {
            callee,
            args,
            span,
            around: Around { guard: cx.guard, ..cx.around },
            calls: cx.session.calls.clone(),
            body: self.cursor.frame.body,
            callers,
            copies: Vec::new(),
            is_written: false,
            image_offset: None,
        });
        self.waiting.push(id);
        Data {
            call: Some(id),
            ..self.bytes(cx, span, |layout, cx, query| {
                layout.link(cx, Subject::Call(id), query, span)
            })
        }
    }

    fn bytes(
        &mut self,
        cx: &mut Context,
        span: Span,
        ask: impl FnOnce(&mut Self, &mut Context, Query) -> Int,
    ) -> Data {
        let piece = cx
            .draft
            .piece(PieceKind::Final { of: POISONED, space: 0, offset: POISON, span }, POISON);
        let section = Some(self.links.next());
        cx.draft[piece].size = ask(self, cx, Query::Bytes(piece));
        Data { section, ..Data::new(piece, Origin::of(Role::Derived)) }
    }

    /// Asks about a section or a label, and notes what the answer ties the bytes at hand to.
    ///
    /// Inside `s`, `sizeof(s)` is the same in each copy, while `abs(s)` is not. From outside there
    /// is only one copy to ask about, but `sec` must find it in the asker, and bytes may hold the
    /// asker's own.
    pub fn ask(&mut self, cx: &mut Context, path: &Path, query: Query, span: Span) -> Int {
        let owner = Some(cx.defs.owner(path.def));
        let around = self.cursor.frames().rfind(|(_, frame)| frame.section == owner);
        let (depth, copy) =
            (around.map(|(depth, _)| depth), around.and_then(|(_, frame)| frame.place));
        match (query, depth) {
            _ if matches!(cx.defs[path.def].kind, DefKind::Label { is_in_loop: true, .. }) => {
                self.cursor.depend_on(0)
            }
            (Query::OffsetIn(_), _) => {}
            (Query::Position(Counter::Section) | Query::Size, Some(depth)) => {
                self.cursor.depend_on(depth)
            }
            (Query::Bytes(_), Some(depth)) if !cx.defs.has_patch => self.cursor.depend_on(depth),
            (Query::Bytes(_) | Query::Position(Counter::Section), None) | (_, Some(_)) => {
                self.cursor.depend_on(0)
            }
            (_, None) => {}
        }
        self.link(cx, Subject::Named(path.clone(), copy), query, span)
    }

    pub fn link(&mut self, cx: &mut Context, subject: Subject, query: Query, span: Span) -> Int {
        let node =
            cx.draft.node(Node::Link { target: POISON, forward: false, first_guess: 0, span });
        let root = self.cursor.frames().nth(1).and_then(|(_, frame)| frame.place);
        let (frame, guard, around, calls) =
            (&self.cursor.frame, cx.guard, cx.around, cx.session.calls.clone());
        let (from, body, file_offset) = (frame.place, frame.body, frame.at.file_offset);
        let asker = Asker { from, body, root, file_offset, guard, around, calls };
        let asker = self.links.share(asker);
        self.links.add(Link { node, query, subject, span, asker });
        Int::Node(node)
    }
}
