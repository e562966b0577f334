//! Decides how the value of each slot is held, and refuses what cannot be.

use crate::forms::layout::parse::method::holds_key;
use crate::forms::layout::parse::prune::loop_in;
use crate::forms::layout::parse::variables::Variables;
use crate::generate::Holding;
use brink_compiler::plan::input::{Access, SlotId, Type, View};
use brink_compiler::plan::{Int, LoopId, Node, Piece, PieceId, Plan};
use brink_invert::{Body, Expr, Form, Found, Recipe, Source, Val};
use brink_syntax::diagnostic::{Class, Diagnostic};
use std::collections::HashSet;

/// A longer text stays in the image, as a copy would lie on a device's stack.
const LONGEST_COPY: u64 = 256;

/// Whether `verify_with` takes the input of this index from the image.
pub fn is_found(plan: &Plan, recipe: &Recipe, input: usize) -> bool {
    let own = &plan.inputs[input];
    !own.is_const && !holds_key(own) && !recipe.defaulted.contains(&input)
}

/// One for each slot, or else what stands against that.
pub fn of(plan: &Plan, recipe: &Recipe) -> Result<Vec<Holding>, Vec<Diagnostic>> {
    let (variables, mut found, mut errors) = (Variables::of(&recipe.body), Vec::new(), Vec::new());
    gather(&recipe.body, &mut found);
    let holdings = Vec::from_iter(plan.slots.ids().map(|slot| {
        let Some(input) = plan.slots.input_of(slot).filter(|&it| is_found(plan, recipe, it)) else {
            return Holding::Typed;
        };
        let sources = found.iter().filter(|it| it.slot == slot).map(|it| &it.source);
        holding(plan, slot, &Vec::from_iter(sources), &variables).unwrap_or_else(|reason| {
            let path = plan.slots.path(slot, &plan.inputs, &[]);
            let message = format!("`unmapped` cannot give `{path}`: {reason}");
            errors.push(Diagnostic::new(Class::Type, plan.inputs[input].type_span, message));
            Holding::Typed
        })
    }));
    let loops = (0..plan.loops.len() as u32).map(LoopId);
    errors.extend(loops.filter(|&it| is_sized_by_payload(plan, it, &holdings)).map(|repeat| {
        let message = "`unmapped` cannot check this loop: the size of a round depends on what a payload holds";
        let help = "the payload may change between two reads, and so move all that follows it";
        Diagnostic::new(Class::Type, plan[repeat].span, message).help(help)
    }));
    if errors.is_empty() { Ok(holdings) } else { Err(errors) }
}

fn gather<'a>(body: &'a Body, all: &mut Vec<&'a Found>) {
    for found in &body.found {
        all.push(found);
        if let Source::List(index) = found.source {
            gather(&loop_in(body, index).body, all);
        }
    }
}

fn holding(
    plan: &Plan,
    slot: SlotId,
    sources: &[&Source],
    variables: &Variables,
) -> Result<Holding, &'static str> {
    let own = &plan.slots[slot];
    if sources.iter().any(|it| matches!(it, Source::Data { form, .. } if *form != Form::Plain)) {
        return Err("it is written as UTF-16 or as a GUID");
    }
    let room = sources.iter().try_fold(0, |most: u64, source| match source {
        Source::Data { len, .. } => Some(most.max(longest(*len, variables)?)),
        Source::Text(text) => Some(most.max(text.len() as u64)),
        _ => None,
    });
    Ok(match (&own.ty, room) {
        _ if own.access == Access::View(View::Segments) => {
            return Err("a `loadable` is given as one range, and has no list of segments");
        }
        (Type::Str, Some(room @ ..=LONGEST_COPY)) => Holding::Text(room),
        (Type::Str | Type::Bytes, _) => {
            if sources.iter().any(|it| matches!(it, Source::Text(text) if !text.is_empty())) {
                return Err(
                    "only the arm that is taken may tell it, so it has no range in the image",
                );
            }
            Holding::Stored
        }
        (Type::ByteArray(len), _) => Holding::Array(*len),
        (ty, _) if ty.has_rows() && sources.len() > 1 => {
            return Err("several arms have a `for` over it");
        }
        (ty, _) if ty.has_rows() => Holding::Rows,
        (ty, _) if ty.bits().is_some() || ty.variant_count().is_some() => Holding::Number,
        _ => Holding::Parts,
    })
}

/// The size of the field, if `len` is that of a text in a field of a fixed size.
fn longest(len: Val, variables: &Variables) -> Option<u64> {
    len.known().or_else(|| match *variables.definition(len)? {
        Expr::Find { len, .. } | Expr::Trim { len, .. } | Expr::Select(_, len, Int::Known(0)) => {
            longest(len, variables)
        }
        _ => None,
    })
}

/// Whether the size of a round needs a function of bytes that stay in the image.
fn is_sized_by_payload(plan: &Plan, repeat: LoopId, holdings: &[Holding]) -> bool {
    let (mut pieces, mut seen) = (Vec::<PieceId>::new(), HashSet::new());
    let (mut nodes, mut seen_nodes) =
        (plan.pass(repeat, &[plan[repeat].size], &[]).steps.to_vec(), HashSet::new());
    while let Some(id) = nodes.pop() {
        match &plan[id] {
            _ if !seen_nodes.insert(id) => {}
            Node::Call(call) => pieces.extend(call.args.iter().filter_map(|arg| arg.1.piece())),
            Node::At { table, .. } => nodes.push(*table),
            Node::Table(pass, _) | Node::Total(pass) => nodes.extend(&pass.steps),
            _ => {}
        }
    }
    while let Some(id) = pieces.pop() {
        match plan[id] {
            _ if !seen.insert(id) => {}
            Piece::Input(place) if holdings[place.slot.0 as usize] == Holding::Stored => {
                return true;
            }
            // It may be a function of such bytes, or be read anew.
            Piece::Result(_) | Piece::Ignored { .. } => return true,
            Piece::Each(_, body) => pieces.push(body),
            ref other => other.operands(&mut Vec::new(), &mut pieces),
        }
    }
    false
}
