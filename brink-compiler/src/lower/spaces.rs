//! Lays out the image, and then all that stands alone: the calls that are data, and the sections
//! that are only read.

use super::context::{Around, Context, Instance};
use super::cursor::Cursor;
use super::expr::Evaluator;
use super::layout::{DataCall, Passed};
use super::places::{Kind, PlaceId, Places};
use super::question::{Link, Query, Subject};
use super::section::{SectionCopy, Shared};
use super::value::{CallId, Origin};
use super::walk::Walk;
use super::{load_options, locate, open, types};
use crate::draft::{EMPTY, Int, MarkKind, POISON, PieceId, PieceKind, Place, ZERO, say};
use crate::host::Calls;
use crate::plan::Role;
use crate::resolve::{DefId, DefKind, MAIN};
use brink_runtime::op::Op;
use brink_syntax::ast::{Expr, Item, Name};
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::source::Span;
use std::mem::take;

/// Runs the top-level statements and the `output` in their order, and ties the links.
pub fn run(ev: &mut Evaluator) {
    ev.layout.cursor.space.is_image = true;
    let (main, mut walk, mut first_output) = (&ev.cx.defs[MAIN], Walk::new(ev), None);
    for action in main.actions.iter() {
        match (action, first_output) {
            (Item::Statement(statement), _) => walk.block(std::slice::from_ref(statement)),
            (Item::Output { section, address, packed, span }, None) => {
                let packed = packed.as_ref().and_then(|it| load_options::flag(walk.ev, it));
                walk.ev.cx.draft.packing.is_meant = packed == Some(true);
                first_output = Some(*span);
                output(&mut walk, *section, address.as_ref(), *span);
            }
            (Item::Output { span, .. }, Some(first)) => {
                let error =
                    Diagnostic::new(Class::Name, *span, "there can be only one `output` statement");
                walk.ev.cx.session.report(error.label(first, "the first is here"));
            }
            _ => {}
        }
    }
    if first_output.is_none() && !walk.ev.cx.session.settings.declarations_only {
        let error = Diagnostic::new(Class::Name, main.end, "there is no `output` statement");
        walk.ev.cx.session.report(error.help("name the section that is the image: `output NAME;`"));
    }
    lay_out_the_rest(&mut walk);
    ev.layout.links.tie(&mut ev.cx, &ev.layout.places);
    ev.cx.go_to(Around::TOP, Calls::default());
}

fn output(walk: &mut Walk, name: Name, address: Option<&Expr>, span: Span) -> Option<()> {
    let address = address.map(|address| walk.ev.count(address, "an address"));
    let cx = &mut walk.ev.cx;
    cx.draft.output = span;
    let (defs, id) = (cx.defs, cx.defs.def_of(name)?);
    let Some(section) = defs.section(id) else {
        let message =
            format!("`{}` is {}, not a section", cx.name_of(id), defs[id].kind.describe());
        return cx.type_error(name.span, message);
    };
    if section.is_conditional {
        let error = Diagnostic::new(
            Class::Name,
            name.span,
            "the output section cannot be declared inside an `if`",
        );
        cx.session.report(
            error.label(section.name.span, "declared here").help("put the `if` inside the section"),
        );
    }
    let region = SectionCopy { id, section, span, is_called_output: false }
        .region(cx)
        .and_then(|id| cx.globals.regions[&id]);
    if let Some((address, start)) = address.zip(region.map(|region| Int::Known(region.start))) {
        let same = cx.draft.op(Op::Eq, address, start);
        cx.checked(Op::NotZero, same, ZERO, span, || {
            say!["the output address is ", address, ", but its section's region starts at ", start]
        });
    }
    walk.ev.layout.places.output = Some(walk.ev.layout.places.next());
    let cursor = Cursor::start(&mut walk.ev.cx, true, address, name.span);
    let (bytes, _) = lay_out(walk, cursor, id, Vec::new(), name.span);
    let (cx, space) = (&mut walk.ev.cx, &mut walk.ev.layout.cursor.space);
    let (size, limit) = (cx.size(bytes), Int::Known(cx.session.settings.limits.output_size));
    cx.draft.size = cx.checked(Op::AtMost, size, limit, span, || {
        say!["the image takes ", size, " bytes, which passes the output size limit of ", limit]
    });
    cx.draft.root = cx
        .draft
        .piece(PieceKind::Final { of: bytes, space: space.index, offset: ZERO, span }, size);
    cx.draft.packing.run_elsewhere = take(&mut space.run_elsewhere);
    cx.draft.segments = take(&mut space.segments);
    Some(())
}

/// Each may ask for more. A call goes before its arguments, so that it is known where those are written.
fn lay_out_the_rest(walk: &mut Walk) {
    let mut index = 0;
    while !walk.ev.cx.session.is_halted {
        if let Some(call) = walk.ev.layout.waiting.pop() {
            data_call(walk, call);
        } else if walk.ev.layout.links.get(index).is_some() {
            unwritten(walk, index);
            index += 1;
        } else {
            return;
        }
    }
}

fn data_call(walk: &mut Walk, id: CallId) {
    let Evaluator { cx, layout, .. } = &mut *walk.ev;
    let call = &mut layout.data_calls[id.0 as usize];
    let (args, callers, copies) =
        (take(&mut call.args), take(&mut call.callers), take(&mut call.copies));
    let DataCall { callee, span, around, body, is_written, image_offset, .. } = *call;
    cx.go_to(around, call.calls.clone());
    let (mut cursor, mark) = (Cursor::start(cx, false, None, span), cx.draft.marks.len());
    (cursor.frame.body, cursor.frame.mark) = (body, mark);
    (cursor.space.callers, cursor.space.has_marks, cursor.space.image_offset) =
        (callers, is_written, image_offset);
    let Some(root) = lay_out(walk, cursor, callee, args, span).1 else { return };
    walk.ev.layout.places.calls.insert(id, root);
    for copy in copies {
        let kind = &mut walk.ev.cx.draft.marks[copy].kind;
        *kind = MarkKind::Copy(mark, kind.piece().unwrap_or(EMPTY));
    }
}

/// Lays out the section that a link reads, unless it is sure to be written.
fn unwritten(walk: &mut Walk, link: usize) -> Option<()> {
    let Evaluator { cx, layout, .. } = &mut *walk.ev;
    let (link, places) = (layout.links.get(link)?, &layout.places);
    let (Query::Bytes(_), Subject::Named(path, None)) = (link.query, &link.subject) else {
        return None;
    };
    let (id, span, instance) = (path.def, link.span, link.asker.around.instance);

    let copies = locate::roots(places, link, id)
        .map(|root| places.inside(places.all(id), root))
        .find(|it| !it.is_empty());
    let section = cx.defs.section(id).filter(|_| !places.failed.contains(&id))?;
    let may_stand_in = section.parameters.is_empty()
        && path.steps.is_empty()
        && !link.asker.around.is_in_loop
        && !places.stand_ins.contains_key(&(id, instance));
    let guard = match copies {
        Some(copies) if may_stand_in => Some(where_unwritten(cx, places, link, copies)?),
        Some(_) => return None,
        None => None,
    };
    let call = places.instances.get(&instance).filter(|&&(root, _)| places.exists(root));
    let around = call.map_or(
        Around { instance: Instance { call: 0, ..instance }, ..Around::TOP },
        |&(_, around)| around,
    );
    let around = Around { guard: guard.unwrap_or(around.guard), ..around };
    cx.go_to(around, if call.is_some() { link.asker.calls.clone() } else { Calls::default() });
    let mut cursor = Cursor::start(cx, false, None, span);
    cursor.frame.body = call.and_then(|&(root, _)| places[root].body);
    let root = lay_out(walk, cursor, id, Vec::new(), span).1?;
    let places = &mut walk.ev.layout.places;
    match guard {
        Some(guard) => _ = places.stand_ins.insert((id, instance), (guard, root)),
        None => _ = places.alone.insert((id, instance), root),
    }
    Some(())
}

/// A guard for where `link` asks, and no arm is taken that writes one of `copies`. There is none if
/// one needs no arm of its own, or stands in a loop.
fn where_unwritten(
    cx: &mut Context,
    places: &Places,
    link: &Link,
    copies: &[PlaceId],
) -> Option<Int> {
    let is_own = |body: &PlaceId| places.bodies(link.asker.body).any(|own| own == *body);
    let arms = copies.iter().map(|&copy| {
        let bodies = || places.bodies(places[copy].body).filter(|body| !is_own(body));
        let is_in_loop = bodies().any(|body| matches!(places[body].kind, Kind::Loop(_)));
        let Kind::Arm(guard) = places[bodies().next()?].kind else { return None };
        (!is_in_loop).then_some(guard)
    });
    Some(arms.collect::<Option<Vec<_>>>()?.into_iter().fold(link.asker.guard, |guard, taken| {
        let is_skipped = cx.draft.op(Op::Eq, taken, ZERO);
        cx.draft.op(Op::Both, guard, is_skipped)
    }))
}

/// Lays out a call as all that the space of `cursor` holds. Gives its bytes and its place.
fn lay_out(
    walk: &mut Walk,
    cursor: Cursor,
    callee: DefId,
    args: Vec<Passed>,
    span: Span,
) -> (PieceId, Option<PlaceId>) {
    let root = walk.ev.layout.places.next();
    (walk.ev.layout.cursor, walk.shared) = (cursor, Shared::default());
    walk.call(callee, args, span, span);
    let Evaluator { cx, layout, .. } = &mut *walk.ev;
    layout.cursor.close_segment(cx);
    (
        layout.cursor.frame.parts.first().map_or(EMPTY, |&(bytes, _)| bytes),
        layout.places.exists(root).then_some(root),
    )
}

/// Finds the type errors of the sections that have typed parameters, and that nothing calls.
pub fn check_uncalled(ev: &mut Evaluator) {
    let (defs, cx) = (ev.cx.defs, &mut ev.cx);
    let (extent, needs_inputs, slots) =
        (cx.draft.extent(), cx.draft.needs_inputs.take(), cx.draft.slots.clone());
    let kept =
        (cx.draft.entry, cx.draft.provenance.clone(), cx.draft.has_holes, cx.draft.files.len());
    let by_size = take(&mut cx.draft.by_size);
    cx.session.checks_types_only = true;
    for &id in &defs[MAIN].sections {
        let DefKind::Section(section) = &defs[id].kind else { continue };
        let has_types = section.parameters.iter().all(|it| it.ty.is_some() || it.default.is_some());
        if ev.layout.places.is_placed(id) || !has_types {
            continue;
        }
        let args = Vec::from_iter(section.parameters.iter().filter_map(|parameter| {
            let value = types::of(ev, parameter.ty.as_ref()?).map(|ty| {
                let place = Place { slot: ev.cx.draft.slots.add_input(&ty), row: None };
                open::value(&mut ev.cx, place, Origin::of(Role::Input))
            });
            Some(Passed { name: Some(parameter.name), value, span: parameter.name.span })
        }));
        if !args.is_empty() {
            let cursor = Cursor::start(&mut ev.cx, false, Some(POISON), section.name.span);
            lay_out(&mut Walk::new(ev), cursor, id, args, section.name.span);
        }
    }
    let draft = &mut *ev.cx.draft;
    draft.cut_back(extent);
    draft.by_size = by_size;
    draft.files.truncate(kept.3);
    (draft.needs_inputs, draft.slots, draft.entry, draft.provenance, draft.has_holes) =
        (needs_inputs, slots, kept.0, kept.1, kept.2);
    ev.cx.session.checks_types_only = false;
}
