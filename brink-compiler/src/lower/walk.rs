//! Goes through sections and blocks, in the order of the output.

use super::cursor::Blocks;
use super::expr::Evaluator;
use super::load::{self, Load, Source};
use super::patch::Patch;
use super::places::PlaceId;
use super::section::Shared;
use super::value::Value;
use super::{delbin, field, hole, statement};
use crate::draft::{MarkKind, POISON, POISONED, PieceKind, ZERO};
use crate::host::budget::Cost;
use crate::resolve::{DefId, DefKind};
use brink_syntax::ast::{Counter, Expr, Name, Statement, StatementKind};
use brink_syntax::diagnostic::Class;
use brink_syntax::source::Span;

pub struct Walk<'w, 'a, 's> {
    pub ev: &'w mut Evaluator<'a, 's>,
    pub shared: Shared,
    /// The loads that came last, and are not placed yet.
    loads: Vec<Load>,
    /// Whether a `loadable` that is left open came last.
    has_open_load: bool,
}

impl<'w, 'a, 's> Walk<'w, 'a, 's> {
    pub fn new(ev: &'w mut Evaluator<'a, 's>) -> Self {
        Self { ev, shared: Shared::default(), loads: Vec::new(), has_open_load: false }
    }

    pub fn place_loads(&mut self) {
        let Evaluator { cx, layout, .. } = &mut *self.ev;
        self.has_open_load = false;
        let Some(last) = self.loads.last() else { return };
        if load::place(cx, &mut layout.cursor, &self.loads).is_none() {
            layout.cursor.write(cx, POISONED, last.span);
        }
        self.loads.clear();
    }

    pub fn nested(&mut self, span: Span, inner: impl FnOnce(&mut Self)) {
        if self.ev.cx.session.descend(span).is_some() {
            inner(self);
            self.ev.cx.session.ascend();
        }
    }

    /// A block that has `bindings` as further names.
    pub fn block_with(
        &mut self,
        bindings: impl IntoIterator<Item = (DefId, Option<Value>)>,
        block: &[Statement],
        span: Span,
    ) {
        let locals = &mut self.ev.layout.cursor.frame.locals;
        let outer = locals.len();
        locals.extend(bindings);
        self.nested(span, |walk| walk.block(block));
        self.ev.layout.cursor.frame.locals.truncate(outer);
    }

    pub fn block(&mut self, block: &[Statement]) {
        use StatementKind::{For, If, Label, Let, Load, Match, Write};
        // The labels that stand right before the statement at hand.
        let mut labels = Vec::new();
        for Statement { kind, span } in block {
            if self.ev.cx.session.spend(Cost::Statement, 1, *span).is_none() {
                return;
            }
            // Loads also follow each other across an `if`, a `match`, a `let` and the rounds of a `for`.
            if !matches!(kind, Load(_) | If(_) | Match(_) | For(_) | Let(..)) {
                self.place_loads();
            }
            if let Label(name) = kind {
                labels.extend(self.label(*name, *span));
                continue;
            }
            if self.statement(kind, *span).is_none() {
                self.ev.layout.cursor.write(&mut self.ev.cx, POISONED, *span);
            }
            let Evaluator { cx, layout, .. } = &mut *self.ev;
            for label in labels.drain(..).filter(|_| matches!(kind, Write(_))) {
                // A piece of its own tells a label whose statement has failed from one without bytes.
                let last = layout.cursor.frame.parts.last().map_or(POISONED, |&(piece, _)| piece);
                let bytes =
                    cx.draft.piece(PieceKind::Concat(Box::new([(last, ZERO)])), cx.size(last));
                layout.places.close(label, bytes, cx.size(bytes), layout.links.next());
            }
        }
    }

    fn label(&mut self, name: Name, span: Span) -> Option<PlaceId> {
        let Evaluator { cx, layout, .. } = &mut *self.ev;
        let id = cx.defs.def_of(name)?;
        layout.cursor.mark(cx, MarkKind::Label, Some(&|cx| cx.full_name(id)), None, ZERO, span);
        let offset = layout.cursor.frame.at.read(cx, Counter::Section, span);
        Some(layout.place(cx, id, offset, span))
    }

    /// `None` where a fault leaves unknown how much the statement writes.
    fn statement(&mut self, kind: &StatementKind, span: Span) -> Option<()> {
        let ev = &mut *self.ev;
        let blocks = ev.layout.cursor.frame.blocks;
        match kind {
            StatementKind::Label(_) => {}
            StatementKind::Write(expr) => self.write(expr, span)?,
            StatementKind::WriteInts { width, big_endian, values, count } => {
                field::write_numbers(ev, values, count.as_deref(), (*width, *big_endian), span);
            }
            StatementKind::WriteBits { width, big_endian, fields } => {
                field::write_bits(ev, fields, (*width, *big_endian), span)
            }
            StatementKind::WriteText(exprs) => statement::write_text(ev, exprs, span)?,
            StatementKind::WriteHex(expr) => statement::write_hex(ev, expr, span)?,
            StatementKind::WriteFile(path) => statement::write_file(ev, path, span)?,
            StatementKind::Pad { to, value, byte } => {
                statement::pad(ev, *to, value, byte.as_deref(), span)
            }
            StatementKind::SetAddr(addr) => {
                let addr = ev.number(addr).map_or(POISON, |number| number.int);
                ev.layout.cursor.set_addr(&mut ev.cx, addr, span);
            }
            StatementKind::SkipTo { address, pad } => {
                hole::skip_to(ev, address, pad.as_deref(), span)?
            }
            StatementKind::Load(load) => {
                load::read(ev, load, span).and_then(|source| self.load(source, span))?
            }
            StatementKind::Patch { address, body } => _ = self.patch(address, body, span),
            StatementKind::Assert { condition, message } => {
                statement::assert(ev, condition, message.as_deref().map_or(&[], |exprs| exprs));
            }
            StatementKind::Print(exprs) => statement::print(ev, exprs, false, span),
            StatementKind::Trace(exprs) => statement::print(ev, exprs, true, span),
            StatementKind::Let(name, value) => {
                let local = (ev.cx.defs.def_of(*name)?, ev.value(value));
                ev.layout.cursor.frame.locals.push(local);
            }
            StatementKind::Ignore(body) => {
                self.within(Blocks { is_ignored: true, ..blocks }, body, span)
            }
            StatementKind::Unsigned(body) => {
                self.within(Blocks { is_unsigned: true, ..blocks }, body, span)
            }
            StatementKind::If(choice) => self.chosen(|walk| walk.branches(choice, span))?,
            StatementKind::Match(choice) => self.chosen(|walk| walk.match_arms(choice, span))?,
            StatementKind::For(repeat) => self.chosen(|walk| walk.for_loop(repeat, span))?,
            StatementKind::Struct(structure) => delbin::write(ev, structure),
            StatementKind::Broken => return None,
        }
        Some(())
    }

    fn write(&mut self, expr: &Expr, span: Span) -> Option<()> {
        let defs = self.ev.cx.defs;
        let called = expr.as_call().and_then(|(name, args)| Some((defs.def_of(name)?, args)));
        let Some((callee, args)) = called
            .filter(|&(id, _)| matches!(defs[id].kind, DefKind::Section(_) | DefKind::Import(_)))
        else {
            return statement::write_value(self.ev, expr, span);
        };
        let args = self.ev.arguments(args);
        let args = self.ev.passed(args);
        self.call(callee, args, span, expr.span);
        Some(())
    }

    fn load(&mut self, source: Source, span: Span) -> Option<()> {
        match source {
            Source::Known(load) if !self.has_open_load => self.loads.push(*load),
            Source::Open(value, place, pad) if !self.has_open_load && self.loads.is_empty() => {
                self.has_open_load = true;
                load::place_open(self.ev, (value, place), pad, span)?;
            }
            _ => {
                return self.ev.cx.needs_inputs(
                    span,
                    "merging loads needs to know their addresses and their bytes",
                );
            }
        }
        Some(())
    }

    fn within(&mut self, blocks: Blocks, body: &[Statement], span: Span) {
        let outer = std::mem::replace(&mut self.ev.layout.cursor.frame.blocks, blocks);
        self.block_with([], body, span);
        self.place_loads();
        self.ev.layout.cursor.frame.blocks = outer;
    }

    /// Runs a statement that calls [`Evaluator::choose_by`].
    fn chosen(&mut self, statement: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let outer = self.ev.layout.cursor.frame.blocks;
        let outcome = statement(self);
        self.ev.layout.cursor.frame.blocks = outer;
        outcome
    }

    fn patch(&mut self, address: &Expr, body: &[Statement], span: Span) -> Option<()> {
        if self.ev.layout.cursor.frame.in_patch {
            return self.ev.cx.session.error(
                Class::Syntax,
                span,
                "a `patch` cannot stand inside another",
            );
        }
        self.ev.layout.cursor.refuse_in_body(&mut self.ev.cx, "`patch`", span)?;
        let addr = self.ev.count(address, "an address");
        let patch = Patch::begin(&mut self.ev.cx, &mut self.ev.layout.cursor, addr, span);
        self.nested(span, |walk| walk.block(body));
        self.place_loads();
        patch.end(&mut self.ev.cx, &mut self.ev.layout.cursor);
        Some(())
    }
}
