//! What the layout's own checks rule out.

use super::algebra::Algebra;
use super::case::Case;
use super::linear::{Linear, TermId};
use super::terms::Term;
use brink_plan::plan::Node;
use brink_runtime::op::Op;

/// Looking into the checks only helps to tell arms apart, so it may give up.
const MOST_CHECKS: usize = 1000;
const DEEPEST_ASSERTION: usize = 100;

/// Whether a check that runs where `case` holds is sure to fail, if a term has the `given` value.
pub fn forbids(algebra: &Algebra, given: Option<(TermId, u64)>, case: &Case) -> bool {
    let evaluate = |int| suppose(algebra, &algebra.sum(int), given, case, 0);
    let checks = algebra.plan.nodes.iter().filter_map(|node| match node {
        Node::Op { op, operands, fault: Some(fault) } => Some((op, operands, fault.guard)),
        _ => None,
    });
    checks.take(MOST_CHECKS).any(|(op, [a, b], guard)| {
        evaluate(*a).zip(evaluate(*b)).is_some_and(|(a, b)| op.apply(a, b).is_none())
            && evaluate(guard).is_some_and(|guard| guard != 0)
    })
}

/// The value of `sum`, if it follows from that of one term and from `case`.
fn suppose(
    algebra: &Algebra,
    sum: &Linear,
    given: Option<(TermId, u64)>,
    case: &Case,
    depth: usize,
) -> Option<u64> {
    let inner = |sum| suppose(algebra, sum, given, case, depth + 1);
    sum.terms.iter().try_fold(sum.constant, |total, &(id, factor)| {
        let value = match (&algebra.terms[id].term, case.tells(&algebra.terms, (id, true))) {
            _ if given.is_some_and(|it| it.0 == id) => given?.1,
            (_, Some(holds)) => holds.into(),
            _ if depth >= DEEPEST_ASSERTION => return None,
            (Term::Floor(of, by), _) => inner(of)? / by,
            (Term::Op(Op::Both, a, b), _) => inner(b)? & inner(a)?,
            (Term::Op(op, a, b), _) if depth < DEEPEST_ASSERTION / 10 => {
                op.apply(inner(a)?, inner(b)?)?
            }
            _ => return None,
        };
        Some(total.wrapping_add(value.wrapping_mul(factor)))
    })
}
