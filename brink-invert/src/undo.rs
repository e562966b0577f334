//! From the value of a term to those of its operands.

use super::bounds::Bounds;
use super::case::Case;
use super::code::{ONE, ZERO};
use super::knowledge::{Equation, Knowledge};
use super::linear::{Linear, TermId};
use super::recipe::{Expr, Val};
use super::terms::Term;
use brink_plan::plan::Int;
use brink_plan::plan::input::Type;
use brink_runtime::op::Op;
use brink_runtime::sort;
use hashbrown::HashSet;

/// The equations that have been written out for both values of a `Select`.
pub type Branched = HashSet<(Linear, Case)>;

/// Draws every conclusion that is certain.
pub fn exactly(known: &mut Knowledge, branched: &mut Branched) {
    for (id, value, case) in std::mem::take(&mut known.to_undo) {
        if undo(known, id, value, &case).is_none() {
            known.to_undo.push((id, value, case));
        }
    }
    for (Equation { sum, value, case }, _) in known.facts.clone() {
        let terms = known.terms;
        let decided = sum.ids().find_map(|id| match terms[id].term {
            Term::Select(truth, _) => known.term(truth, &case).and(Some(truth)),
            _ => None,
        });
        if let Some(truth) = decided.filter(|_| branched.insert((sum.clone(), case.clone()))) {
            [true, false]
                .iter()
                .for_each(|&holds| _ = known.learn(&sum, value, &case.with(terms, (truth, holds))));
        }
    }
}

/// `None` while there may be more to learn from it.
fn undo(known: &mut Knowledge, id: TermId, value: Val, case: &Case) -> Option<()> {
    let terms = known.terms;
    match &terms[id].term {
        Term::Packed(parts) => {
            for (part, bits) in parts {
                let own = known.code.op(Op::And, value, Int::Known(*bits));
                known.learn(part, own, case);
            }
        }
        Term::Select(truth, values) => {
            if known.term(*truth, case).is_none() {
                let [a, b] = terms.branches[&id];
                a.is_apart(b).then_some(())?;
                let (lower, upper) = if a.max < b.min { (true, a.max) } else { (false, b.max) };
                let op = if a.or(b).min < 0 { Op::LeS } else { Op::LeU };
                let is_lower = known.code.op(op, value, Int::Known(upper as u64));
                let holds = known.code.agree(is_lower, lower);
                known.bind(*truth, holds, case);
            }
            for (branch, holds) in values.iter().zip([true, false]) {
                known.learn(branch, value, &case.with(terms, (*truth, holds)));
            }
        }
        Term::Op(Op::Xor, a, b) => {
            let (other, sought) = known
                .value(b, case)
                .map(|b| (b, a))
                .or_else(|| Some((known.value(a, case)?, b)))?;
            let value = known.code.op(Op::Xor, value, other);
            known.learn(sought, value, case);
        }
        Term::Op(Op::Widen, of, _) => {
            let value = known.code.let_be(Expr::Narrow(value));
            known.learn(of, value, case);
        }
        Term::Op(Op::WrappingAdd, long_sum, _) => _ = known.learn(long_sum, value, case),
        Term::Op(op @ (Op::MulU | Op::WrappingMul | Op::MulS), a, b) => {
            let (other, sought) = known
                .value(b, case)
                .map(|b| (b, a))
                .or_else(|| Some((known.value(a, case)?, b)))?;
            let value =
                known.code.op(if *op == Op::MulS { Op::DivS } else { Op::DivU }, value, other);
            known.learn(sought, value, case);
        }
        _ => return None,
    }
    Some(())
}

/// A `Select` one of whose values is a constant is taken to give that constant by that way alone.
pub fn by_constant(known: &mut Knowledge, is_sure: bool) {
    let terms = known.terms;
    for (id, value, case) in known.to_undo.clone() {
        let Term::Select(truth, values) = &terms[id].term else { continue };
        for (holds, own, other) in [(true, &values[0], &values[1]), (false, &values[1], &values[0])]
        {
            if known.term(*truth, &case).is_none()
                && let Some(constant) = own.known()
                && !(is_sure && may_be(known, other, constant))
            {
                let is_own = known.code.op(Op::Eq, value, Int::Known(constant));
                let truth_value = known.code.agree(is_own, holds);
                known.bind(*truth, truth_value, &case);
            }
        }
    }
}

/// A field that holds `x.unwrap_or(…)` gives `None` if it has that other value, and else `Some`.
/// Where the other value is out of reach or depends on `x`, `Some` gives the same field.
pub fn options(known: &mut Knowledge) {
    let (terms, slots) = (known.terms, &known.algebra.plan.slots);
    for (id, value, case) in known.to_undo.clone() {
        if let Term::Select(truth, [some, none]) = &terms[id].term
            && let (Term::Slot(option), Some(inner)) = (&terms[*truth].term, terms.first_slot(some))
            && matches!(slots[*option].ty, Type::Option(_))
            && slots[inner].parent == Some(*option)
            && known.term(*truth, &case).is_none()
        {
            let is_own = terms.inside(none).any(|it| it == *truth);
            let other = known.value(none, &case.with(terms, (*truth, false))).filter(|_| !is_own);
            let is_some = other.map_or(ONE, |other| known.code.op(Op::Ne, value, other));
            return known.bind(*truth, is_some, &case);
        }
    }
}

fn may_be(known: &Knowledge, sum: &Linear, constant: u64) -> bool {
    let terms = known.terms;
    match sum.terms[..] {
        [(id, 1)] if matches!(terms[id].term, Term::Select(..)) => {
            let Term::Select(_, values) = &terms[id].term else { return true };
            let wanted = constant.wrapping_sub(sum.constant);
            let mut branches = values.iter().zip(terms.branches[&id]);
            branches.any(|(value, bounds)| {
                !bounds.is_apart(Bounds::exactly(wanted)) && may_be(known, value, wanted)
            })
        }
        _ => (constant as i64) < 0 || !terms.bounds(sum).is_apart(Bounds::exactly(constant)),
    }
}

/// Gives one operand that has lost bits the value of least magnitude.
pub fn least(known: &mut Knowledge) {
    let (terms, mut all) = (known.terms, known.to_undo.clone());
    sort::by_key(
        &mut all,
        |(id, ..)| if let Term::Floor(_, by) = terms[*id].term { by } else { u64::MAX },
    );
    for (id, value, case) in all {
        let is_news = match &terms[id].term {
            Term::Floor(of, by) => least_in_run(known, of, value, *by, &case),
            Term::Op(op, of, constant) => match (op, constant.known()) {
                (Op::ShrS, Some(by @ ..63)) => least_in_run(known, of, value, 1 << by, &case),
                (Op::DivS, Some(by)) => {
                    let value = known.code.times(value, by);
                    known.learn(of, value, &case)
                }
                (Op::Or, Some(bits)) => {
                    let value = known.code.op(Op::And, value, Int::Known(!bits));
                    known.learn(of, value, &case)
                }
                _ => false,
            },
            _ => false,
        };
        if is_news {
            return;
        }
    }
    // A remainder alone is known, so nothing is taken to lie above it.
    for (Equation { sum, case, .. }, _) in known.facts.clone() {
        let is_remainder = |id: &TermId| match &terms[*id].term {
            Term::Floor(of, _) => {
                !terms[*id].is_measure && of.ids().any(|inner| sum.factor(inner) != 0)
            }
            _ => false,
        };
        let highest = |id: &TermId| if let Term::Floor(_, by) = terms[*id].term { by } else { 0 };
        let floors =
            Vec::from_iter(sum.ids().filter(|id| highest(id) > 0 && !terms[*id].is_measure));
        let above = floors.iter().copied().find(is_remainder);
        if let Some(id) =
            above.or(floors.iter().copied().max_by_key(highest).filter(|_| floors.len() > 1))
        {
            return known.bind(id, ZERO, &case);
        }
    }
}

/// `of` is one of the `by` values from `quotient * by` on.
fn least_in_run(known: &mut Knowledge, of: &Linear, quotient: Val, by: u64, case: &Case) -> bool {
    let split = known.split(of, case);
    let start = known.code.times(quotient, by);
    let [(id, factor)] = split.unknown.terms[..] else { return false };
    if factor != 1 {
        // Dividing by the factor rounds down, so start from as far above.
        let value =
            known.code.add(start, Int::Known(if (factor as i64) > 0 { factor - 1 } else { 0 }));
        return known.learn(of, value, case);
    }
    let rest = known.known_part(&split);
    let mut value = known.code.sub(start, rest);
    if rest != ZERO || known.terms[id].bounds.min < 0 {
        let last = known.code.add(value, Int::Known(by - 1));
        let [starts_below, ends_below] = [value, last].map(|it| known.code.op(Op::LtS, it, ZERO));
        let nearest = known.code.select(ends_below, last, ZERO);
        value = known.code.select(starts_below, nearest, value);
    }
    known.bind(id, value, case);
    true
}

/// Learns what the conditions of `case` say: `kind == 2`, or that an `Option` is `Some`.
pub fn teach(known: &mut Knowledge, case: &Case, around: &Case) {
    let terms = known.terms;
    for &(id, holds) in case.literals().iter().filter(|it| !around.literals().contains(it)) {
        match (&terms[id].term, terms.comparison(id)) {
            (Term::Slot(_), _) if known.term(id, around).is_none() => {
                known.bind(id, Int::Known(holds.into()), case)
            }
            (_, Some((value, constant))) if holds => {
                _ = known.learn(value, Int::Known(constant), case)
            }
            _ => {}
        }
    }
}

/// Likewise for each condition that a field holds, as `wr8 count(items) > 0;` does.
pub fn teach_known_truths(known: &mut Knowledge) {
    let terms = known.terms;
    let is_truth = |it: &mut (TermId, Val, Case)| {
        terms[it.0].bounds == Bounds::TRUTH && matches!(terms[it.0].term, Term::Op(..))
    };
    for (id, value, case) in Vec::from_iter(known.to_undo.extract_if(.., is_truth)) {
        for holds in
            [true, false].into_iter().filter(|&holds| value != if holds { ZERO } else { ONE })
        {
            teach(known, &case.with(terms, (id, holds)), &case);
        }
    }
}
