//! The numbers that the image tells only in some of its arms.

use super::case::{Case, not};
use super::linear::TermId;
use super::recipe::Val;
use super::scope::Scope;
use super::terms::{Term, Terms};
use brink_plan::plan::Int;
use brink_plan::plan::input::{SlotId, Unpacked};
use brink_runtime::op::Op;
use brink_runtime::sort;

/// Gives a number that only some arms hold its default in the others: all lengths, or else one value.
pub fn complete(scope: &mut Scope) {
    let (algebra, base) = (scope.known.algebra, scope.base.clone());
    let own = algebra.plan.slots.ids().filter(|&slot| scope.owns(slot));
    let numbers =
        Vec::from_iter(own.filter_map(|slot| Some((slot, algebra.number(slot).single()?))));
    for lengths in [true, false] {
        let epoch = scope.known.epoch;
        for &(slot, term) in numbers.iter().filter(|it| algebra.terms[it.1].is_measure == lengths) {
            if scope.known.term(term, &base).is_none()
                && let Some(value) = with_default(scope, slot, term)
            {
                scope.known.bind(term, value, &base);
                if !lengths && !scope.pending.is_empty() {
                    return;
                }
            }
        }
        if scope.known.epoch != epoch {
            return;
        }
    }
}

fn with_default(scope: &mut Scope, slot: SlotId, term: TermId) -> Option<Val> {
    let entries = scope.known.known.get(&term).cloned().unwrap_or_default();
    let mut guarded = Vec::from_iter(
        entries.iter().filter_map(|(case, value)| Some((scope.guard(case)?, *value))),
    );
    guarded.extend(scope.from_loops.iter().filter(|it| it.0 == term).map(|it| (it.1, it.2)));
    let default = default_number(scope, slot).unwrap_or(0);
    let by_arms = values_of_arms(scope, term, default);
    (!guarded.is_empty() || !by_arms.is_empty()).then_some(())?;
    guarded.extend(by_arms);
    let select = |other, &(guard, value): &(Val, Val)| scope.known.code.select(guard, value, other);
    Some(guarded.iter().rev().fold(Int::Known(default), select))
}

/// For each arm that compares `term` with constants, the innermost first: its guard, and a value
/// that takes it. That of `_` is one for which no other arm is taken.
fn values_of_arms(scope: &mut Scope, term: TermId, default: u64) -> Vec<(Val, Val)> {
    let (terms, mut values) = (scope.known.terms, Vec::new());
    let mut cases = Vec::from_iter(scope.arms().into_iter().map(|id| scope.case(id)));
    // `TABLE[n]` has no arms, but each value that it has told has another way beside it.
    for (case, _) in scope.known.known.get(&term).into_iter().flatten() {
        if let Some((&last, before)) = case.literals().split_last() {
            let before = before.iter().fold(Case::default(), |case, &it| case.with(terms, it));
            cases.push(before.with(terms, not(last)));
        }
    }
    sort::by_key(&mut cases, |case| std::cmp::Reverse(case.literals().len()));
    for case in cases {
        let tests = case
            .literals()
            .iter()
            .filter_map(|&(truth, holds)| Some((constants(terms, truth, term)?, holds)));
        let tests = Vec::from_iter(tests);
        let named = tests.iter().filter(|it| it.1).flat_map(|it| it.0.iter().copied());
        let spare = 0..=tests.iter().map(|it| it.0.len() as u64).sum();
        let passes = |value: &u64| tests.iter().all(|(all, holds)| all.contains(value) == *holds);
        let value = [default]
            .into_iter()
            .chain(named)
            .chain(spare)
            .find(passes)
            .filter(|_| !tests.is_empty());
        values.extend(value.and_then(|value| Some((scope.guard(&case)?, Int::Known(value)))));
    }
    values
}

/// The values of `term` for which `truth` holds, if it only compares it with those.
fn constants(terms: &Terms, truth: TermId, term: TermId) -> Option<Vec<u64>> {
    if let Term::Op(Op::Either, a, b) = &terms[truth].term {
        return Some(
            [constants(terms, a.single()?, term)?, constants(terms, b.single()?, term)?].concat(),
        );
    }
    terms.comparison(truth).filter(|it| it.0.single() == Some(term)).map(|it| vec![it.1])
}

fn default_number(scope: &Scope, slot: SlotId) -> Option<u64> {
    let plan = scope.known.algebra.plan;
    let declared =
        plan.slots.declaration(slot, &plan.inputs).filter(|_| scope.situation.takes_defaults)?;
    match declared.ty.unpack(declared.default.as_ref()?, u64::MAX).ok()? {
        Unpacked::Number(bits) => Some(bits),
        Unpacked::Data(data) => Some(data.len()),
        Unpacked::List(elements) => Some(elements.len() as u64),
        Unpacked::Variant(index, _) => Some(index as u64),
        _ => None,
    }
}
