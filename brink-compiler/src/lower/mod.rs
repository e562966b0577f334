//! Lowering: goes through the statements in the order of the output, and leaves a draft.
//!
//! It checks types and folds constants. What a name says about the layout (`sizeof(x)`) becomes a
//! link, which is tied to its target once everything has been placed.
//!
//! Throughout, `None` is a fault that has been reported, or that the solver will report.

mod access;
mod args;
mod arguments;
mod body;
mod builtin;
mod call;
mod compound;
mod constants;
mod context;
mod cursor;
mod data;
mod declarations;
mod defines;
mod delbin;
mod elements;
mod encoding;
mod expr;
mod field;
mod file;
mod fit;
mod flow;
mod folder;
mod format;
mod given;
mod hole;
mod inputs;
mod invoke;
mod keys;
mod layout;
mod links;
mod load;
mod load_options;
mod locate;
mod marks;
mod names;
mod obj;
mod open;
mod operand;
mod operator;
mod patch;
mod pattern;
mod places;
mod position;
mod program;
mod properties;
mod question;
mod record;
mod region;
mod reorder;
mod section;
mod seen;
mod select;
mod spaces;
mod statement;
mod types;
mod value;
mod walk;

pub use constants::Constants;
pub use inputs::Bound;

use crate::draft::{Decided, Draft, EMPTY, ZERO};
use crate::host::Session;
use crate::resolve::{DefKind, Definitions, MAIN};
use brink_syntax::diagnostic::{Class, Diagnostic};
use expr::Evaluator;

pub fn lower(
    session: &mut Session<'_>,
    defs: &Definitions,
    mut constants: Constants,
    bound: Bound<'_>,
    assumed: &Decided,
) -> Draft {
    let mut ev = constants.evaluator(session, defs);
    make_room(&mut ev);
    ev.cx.draft.is_bound = matches!(bound, Bound::All(_));
    ev.cx.draft.by_size.assumed = assumed.clone();
    for &id in defs.modules().flat_map(|module| &module.types) {
        types::declared(&mut ev, id, defs[id].span.unwrap_or_default());
    }
    inputs::define(&mut ev, bound);
    if !ev.cx.session.is_halted {
        let declared = defs.modules().flat_map(|module| module.regions.iter().chain(&module.objs));
        declared.for_each(|&id| declarations::define(&mut ev, id));
        if ev.cx.session.settings.declarations_only {
            check_declarations(&mut ev);
        } else {
            spaces::run(&mut ev);
            marks::finish(&mut ev.cx.draft.marks);
            constants::list(&mut ev.cx);
            warn_of_unused(&mut ev);
            spaces::check_uncalled(&mut ev);
        }
    }
    constants.into_draft()
}

/// A table that grows is copied again and again, while room that stays empty costs next to nothing.
fn make_room(Evaluator { cx, layout, .. }: &mut Evaluator) {
    const MOST: usize = 1 << 16;
    let [places, links] = [cx.defs.count(), cx.defs.questions].map(|count| count.min(MOST));
    layout.places.reserve(places);
    layout.links.reserve(links);
    // Each link has a node, and its answer is mostly written.
    cx.draft.nodes.reserve(2 * links);
    cx.draft.pieces.reserve(2 * links);
}

/// Leaves the image empty. Beside an `output`, the top-level statements may ask about its layout.
fn check_declarations(ev: &mut Evaluator) {
    (ev.cx.draft.root, ev.cx.draft.size) = (EMPTY, ZERO);
    if ev.cx.defs.output_of(MAIN).is_none() {
        spaces::run(ev);
    }
    constants::list(&mut ev.cx);
}

fn warn_of_unused(Evaluator { cx, layout, .. }: &mut Evaluator) {
    // After an error, something may be unused only because of that error.
    if cx.session.diagnostics.has_errors() || cx.draft.needs_inputs.is_some() {
        return;
    }
    let (defs, main) = (cx.defs, &cx.defs[MAIN]);
    let unwritten = main.sections.iter().copied().filter(|&id| !layout.places.is_placed(id));
    let unwritten = unwritten.filter(|_| !layout.places.has_skipped);
    let unused =
        main.globals().filter(|&id| matches!(defs[id].kind, DefKind::Const) && !defs[id].is_used);
    for def in unwritten.chain(unused).map(|id| &defs[id]) {
        let (Some(span), name) = (def.span, cx.name(def.symbol)) else { continue };
        let message = match def.kind {
            // An included file of constants serves many layouts.
            DefKind::Const if cx.session.sources.find(span).named_at.is_some() => continue,
            DefKind::Const => format!("constant `{name}` is never used"),
            _ => format!("section `{name}` is never written"),
        };
        cx.session.report(Diagnostic::new(Class::Warning, span, message));
    }
}
