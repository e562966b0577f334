//! The lengths that no field holds: those that a constant or padding ends.

use super::ahead::Ahead;
use super::case::Case;
use super::code::ZERO;
use super::fields;
use super::recipe::{Expr, Form, Val};
use super::scope::{Reach, Scope};
use super::shape::{Kind, PartId};
use super::terms::Term;
use brink_plan::plan::Int;
use brink_runtime::op::Op;
use brink_runtime::sort;
use brink_runtime::spelling::{Spelling, Spelt};

/// A way to find a length.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    /// Up to the constant that always follows.
    Terminated,
    /// The shortest that gives the same image.
    Shortest,
    /// Up to a constant, or to padding of unknown length.
    BeforePadding,
}

/// Applies `rule` to the first part that it fits.
pub fn find(scope: &mut Scope, rule: Rule) {
    let shape = scope.shape;
    for id in scope.pending.clone() {
        if scope.size(id).is_some() {
            continue;
        }
        let outcome = match (&shape[id].kind, rule) {
            (Kind::Spelt(_, spelling), Rule::Terminated) => number(scope, id, *spelling),
            (Kind::Fill(_), Rule::Shortest) => fill(scope, id),
            (Kind::Data { form, skipped: None, .. }, _) if !waits_for_field(scope, id) => {
                data(scope, id, if *form == Form::Plain { 1 } else { 2 }, rule)
            }
            _ => None,
        };
        if outcome.is_some() {
            return;
        }
    }
}

/// Whether a field in another `if` holds the length, whose condition may mean the same.
fn waits_for_field(scope: &Scope, id: PartId) -> bool {
    let (case, known) = (scope.case(id), &scope.known);
    let mut entries =
        scope.shape[id].size.ids().filter_map(|term| known.known.get(&term)).flatten();
    case != scope.base
        && entries.any(|(own, value)| value.known().is_none() && !case.excludes(known.terms, own))
}

fn data(scope: &mut Scope, id: PartId, unit: u8, rule: Rule) -> Option<()> {
    let (case, reach) = (scope.case(id), scope.reach(id)?);
    let len = match (rule, scope.padding_behind(id, &case)) {
        (Rule::Terminated, Some(_)) => return None,
        (Rule::Shortest, padding) => {
            let len = shortest(scope, id, reach, unit, padding)?;
            scope.shortened.push(id);
            len
        }
        _ => {
            let ahead = scope.scout(&case).behind(id);
            let stops =
                first_units(&ahead, unit).filter(|stops| !stops.is_empty() && !ahead.is_open)?;
            let code = &mut scope.known.code;
            let room = ahead
                .limit
                .map_or(Int::Known(u64::MAX), |it| code.op(Op::SaturatingSub, it, reach.offset));
            let len = code.select(reach.guard, room, ZERO);
            code.let_be(Expr::Find {
                offset: reach.offset,
                len,
                stops: stops.concat().into(),
                unit,
            })
        }
    };
    scope.known.learn(&scope.shape[id].size, len, &case).then_some(())
}

/// The first `unit` bytes of all that can come, if they are constants.
fn first_units(ahead: &Ahead, unit: u8) -> Option<Vec<Vec<u8>>> {
    let mut units = Vec::new();
    for pattern in &ahead.patterns {
        let byte = |at| pattern.iter().find(|it| it.at == at && it.mask == 0xFF).map(|it| it.value);
        units.push((0..unit.into()).map(byte).collect::<Option<Vec<_>>>()?);
    }
    sort::ascending(&mut units);
    units.dedup();
    Some(units)
}

fn shortest(
    scope: &mut Scope,
    id: PartId,
    reach: Reach,
    unit: u8,
    padding: Option<(Val, Option<Val>)>,
) -> Option<Val> {
    let (case, offset) = (scope.case(id), reach.offset);
    let rounded = rounded(scope, id, &case);
    let code = &mut scope.known.code;
    let (fill, most) = match (padding, rounded) {
        (Some((fill, Some(end))), _) => (fill, code.op(Op::SaturatingSub, end, offset)),
        (Some((fill, None)), Some([_, most])) => (fill, most),
        _ => return rounded.map(|[least, _]| least),
    };
    let len = code.select(reach.guard, most, ZERO);
    let trimmed = code.let_be(Expr::Trim { offset, len, fill, unit });
    let Some([least, _]) = rounded else { return Some(trimmed) };
    let least = if unit == 2 {
        let odd = code.op(Op::And, least, Int::Known(1));
        code.add(least, odd)
    } else {
        least
    };
    Some(code.op(Op::Max, least, trimmed))
}

/// The least and the greatest length that the rounded values of it allow.
fn rounded(scope: &mut Scope, id: PartId, case: &Case) -> Option<[Val; 2]> {
    let (known, mut bounds) = (&mut scope.known, None);
    let (terms, size) = (known.terms, known.split(&scope.shape[id].size, case).unknown);
    for (term, quotient, own) in known.to_undo.clone() {
        let Term::Floor(of, by) = &terms[term].term else { continue };
        let rest = of.minus(&scope.shape[id].size);
        if size.ids().all(|it| of.factor(it) == 0) || !case.implies(terms, &own) {
            continue;
        }
        let Some(rest) = known.value(&rest, case) else { continue };
        let first = known.code.times(quotient, *by);
        let last = known.code.add(first, Int::Known(by - 1));
        let [least, most] = [first, last].map(|it| known.code.op(Op::SaturatingSub, it, rest));
        bounds = Some(bounds.map_or([least, most], |[a, b]: [Val; 2]| {
            [known.code.op(Op::Max, a, least), known.code.op(Op::Min, b, most)]
        }));
    }
    bounds
}

/// The fill that `std::format` puts around text, which is taken to fit its width.
fn fill(scope: &mut Scope, id: PartId) -> Option<()> {
    let (shape, case, terms) = (scope.shape, scope.case(id), scope.known.terms);
    let inner =
        |term| if let Term::Floor(of, 2) = &terms[term].term { of.single() } else { Some(term) };
    let (spare, width, len) =
        shape[id].size.ids().filter_map(inner).find_map(|term| match &terms[term].term {
            Term::Op(Op::SaturatingSub, width, len) => Some((term, width.known()?, len)),
            _ => None,
        })?;
    if scope.known.learn(&len.plus(1, &spare.into()), Int::Known(width), &case) {
        return Some(());
    }
    let Kind::Fill(byte) = &shape[id].kind else { return None };
    shape.next(id).filter(|&next| shape[next].size == *len)?;
    let (offset, fill) = (scope.reach(id)?.offset, scope.known.value(byte, &case)?);
    let len = scope.known.code.let_be(Expr::Lead { offset, len: Int::Known(width), fill });
    scope.known.learn(&shape[id].size, len, &case).then_some(())
}

/// A number ends before what is no digit. Where a digit may follow, it is taken to fit its width.
fn number(scope: &mut Scope, id: PartId, spelling: Spelling) -> Option<()> {
    let (case, offset) = (scope.case(id), scope.reach(id)?.offset);
    let ahead = scope.scout(&case).behind(id);
    let is_ended = first_units(&ahead, 1)
        .is_some_and(|all| all.iter().all(|it| spelling.digit(it[0]).is_none()));
    if is_ended && !ahead.is_open {
        let room = ahead.limit.map(|limit| scope.known.code.op(Op::SaturatingSub, limit, offset));
        fields::read_spelt(scope, id, room.unwrap_or(Int::Known(Spelt::ROOM as u64)))?;
        scope.pending.retain(|&other| other != id);
        return Some(());
    }
    let width = Int::Known(spelling.width.into());
    (spelling.width > 0 && scope.known.learn(&scope.shape[id].size, width, &case)).then_some(())
}
