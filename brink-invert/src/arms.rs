//! Tells which arm is taken from the bytes that stand there.

use super::case::not;
use super::checks::forbids;
use super::code::ONE;
use super::scope::Scope;
use super::shape::{Kind, PartId};
use super::telling::{Test, Trust};
use super::terms::{Literal, Term};
use brink_plan::plan::Int;
use brink_plan::plan::input::Type;

/// Decides all that it can of the first choice of which it can decide anything.
pub fn decide(scope: &mut Scope, trust: Trust) {
    let epoch = scope.known.epoch;
    for id in scope.pending.clone() {
        if matches!(scope.shape[id].kind, Kind::Choice) && choice(scope, id, trust).is_some() {
            scope.pending.retain(|&other| other != id);
        }
        if scope.known.epoch != epoch {
            return;
        }
    }
}

/// The first condition of the choice `id` that is not known.
pub fn undecided(scope: &mut Scope, id: PartId) -> Option<Literal> {
    let (shape, mut case) = (scope.shape, scope.case(id));
    for &arm in &shape[id].children {
        let Kind::Sequence(Some(literal)) = shape[arm].kind else { break };
        if scope.known.truth(literal, &case).is_none() {
            return Some(literal);
        }
        case = case.with(scope.known.terms, not(literal));
    }
    None
}

/// `Some` once all its conditions are known.
fn choice(scope: &mut Scope, id: PartId, trust: Trust) -> Option<()> {
    let (shape, around) = (scope.shape, scope.case(id));
    let (arms, mut case) = (&shape[id].children, around.clone());
    let mut possible = None;
    for (index, &arm) in arms.iter().enumerate() {
        let Kind::Sequence(Some(literal @ (term, holds))) = shape[arm].kind else { break };
        if scope.known.truth(literal, &case).is_none() {
            let offset = scope.reach(id)?.offset;
            // Each arm is asked once. They stay in their order.
            let possible: &Vec<(usize, PartId)> = possible.get_or_insert_with(|| {
                let arms = arms.iter().copied().enumerate().skip(index);
                arms.filter(|it| !forbids(scope.known.algebra, None, &shape[it.1].case)).collect()
            });
            let later = possible.iter().filter(|it| it.0 > index).map(|it| it.1);
            let (own, later) = (&[arm][..], &Vec::from_iter(later)[..]);
            if later.is_empty() || !possible.contains(&(index, arm)) {
                scope.known.bind(term, Int::Known((holds == later.is_empty()).into()), &case);
                case = case.with(scope.known.terms, not(literal));
                continue;
            }
            let [first, second] = [own, later].map(|arms| scope.scout(&case).inside(arms));
            // The constants of an arm do not tell it from whatever may follow an empty one.
            let has_bytes = |arms: &[PartId]| arms.iter().all(|&arm| shape.least_inside(arm) > 0);
            let (test, is_own) = match Test::new(scope, &first, &second, trust, has_bytes(later)) {
                Some(test) if has_bytes(own) || !has_bytes(later) || trust == Trust::Certain => {
                    (test, true)
                }
                _ => (Test::new(scope, &second, &first, trust, has_bytes(own))?, false),
            };
            let passes = test.at(&mut scope.known.code, offset);
            let value = scope.known.code.agree(passes, holds == is_own);
            scope.known.code.blame(value, shape[id].mark);
            scope.known.bind(term, value, &case);
        }
        case = case.with(scope.known.terms, not(literal));
    }
    Some(())
}

/// Text or bytes that are written as `x.unwrap_or(…)` give `Some`, where no constant tells better.
pub fn take_option(scope: &mut Scope) {
    let (shape, terms, plan) = (scope.shape, scope.known.terms, scope.known.algebra.plan);
    for id in scope.pending.clone() {
        if let (Kind::Choice, Some(_)) = (&shape[id].kind, plan.marks[shape[id].mark].kind.piece())
            && let Some((term, true)) = undecided(scope, id)
            && let Term::Slot(option) = terms[term].term
            && matches!(plan.slots[option].ty, Type::Option(_))
            && scope.reach(id).is_some()
        {
            let case = scope.case(id);
            return scope.known.bind(term, ONE, &case);
        }
    }
}
