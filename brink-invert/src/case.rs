//! What holds inside an arm.

use super::terms::{Literal, Term, Terms, as_literal};
use brink_runtime::op::Op;
use std::rc::Rc;

/// Conditions that all hold, the outermost first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Case(Rc<[Literal]>);

pub fn not((term, holds): Literal) -> Literal {
    (term, !holds)
}

impl Case {
    pub fn literals(&self) -> &[Literal] {
        &self.0
    }

    /// This case where `literal` holds too. `a && b` brings `a` and `b` with it.
    pub fn with(&self, terms: &Terms, literal: Literal) -> Case {
        let (mut all, mut pending) = (self.0.to_vec(), vec![literal]);
        while let Some(literal @ (term, holds)) = pending.pop() {
            if all.contains(&literal) {
                continue;
            }
            all.push(literal);
            if let (Term::Op(Op::Both, a, b), true) | (Term::Op(Op::Either, a, b), false) =
                (&terms[term].term, holds)
            {
                let parts = [b, a].into_iter().filter_map(as_literal);
                pending.extend(parts.map(|part| if holds { part } else { not(part) }));
            }
        }
        Case(all.into())
    }

    /// Whether `literal` holds, if this case settles that.
    pub fn tells(&self, terms: &Terms, (term, wanted): Literal) -> Option<bool> {
        if let Some(&(_, holds)) = self.0.iter().find(|it| it.0 == term) {
            return Some(holds == wanted);
        }
        let (value, _) = terms.comparison(term)?;
        let bounds = terms.bounds(value);
        let mut left = bounds.max - bounds.min;
        for &(other, holds) in self.0.iter() {
            match terms.comparison(other).filter(|it| it.0 == value) {
                Some(_) if holds => return Some(!wanted),
                Some((_, excluded)) if (bounds.min..=bounds.max).contains(&excluded.into()) => {
                    left -= 1
                }
                _ => {}
            }
        }
        (left == 0).then_some(wanted)
    }

    pub fn implies(&self, terms: &Terms, other: &Case) -> bool {
        other.0.iter().all(|&literal| self.tells(terms, literal) == Some(true))
    }

    pub fn excludes(&self, terms: &Terms, other: &Case) -> bool {
        other.0.iter().any(|&literal| self.tells(terms, literal) == Some(false))
    }

    pub fn and(&self, terms: &Terms, other: &Case) -> Case {
        other.0.iter().fold(self.clone(), |case, &literal| case.with(terms, literal))
    }
}
