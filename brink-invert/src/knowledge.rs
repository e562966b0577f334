//! What is known of the terms so far: values, and equations between those that have none.

use super::algebra::Algebra;
use super::bounds::Bounds;
use super::case::{Case, not};
use super::code::{Code, ONE, ZERO};
use super::linear::{Linear, MINUS_ONE, TermId};
use super::recipe::{Expr, Val};
use super::terms::{Literal, Term, Terms};
use brink_plan::host::budget::{Budget, Cost};
use brink_plan::plan::Int;
use brink_runtime::op::Op;
use brink_runtime::read_back::ByteTest;
use brink_runtime::sort;
use hashbrown::{HashMap, HashSet};

/// A term that lies deeper waits until those that it is made of are known.
const MOST_DEPTH: usize = 300;

/// `sum` is `value` wherever `case` holds.
#[derive(Clone)]
pub struct Equation {
    pub sum: Linear,
    pub value: Val,
    pub case: Case,
}

#[derive(Clone)]
pub struct Knowledge<'s> {
    pub algebra: &'s Algebra<'s>,
    pub terms: &'s Terms,
    pub budget: &'s Budget,
    pub code: Code,
    /// What was learnt of single terms.
    pub known: HashMap<TermId, Vec<(Case, Val)>>,
    /// Equations of several unknowns, each with the term that it eliminates from later ones.
    pub facts: Vec<(Equation, TermId)>,
    /// Terms that were learnt, and whose operands may follow from that.
    pub to_undo: Vec<(TermId, Val, Case)>,
    /// It grows with each thing that is learnt.
    pub epoch: u64,
    derived: HashMap<(TermId, Case), Val>,
    failed: HashSet<(TermId, Case)>,
    under_way: HashSet<(TermId, Case)>,
    circles: u64,
}

/// A sum as known values with their factors, plus what is unknown.
pub struct Split {
    known: Vec<(Val, u64)>,
    pub unknown: Linear,
}

impl<'s> Knowledge<'s> {
    pub fn new(algebra: &'s Algebra<'s>, budget: &'s Budget) -> Self {
        let (code, known, facts, to_undo, derived, failed, under_way) = Default::default();
        let terms = &algebra.terms;
        Self {
            algebra,
            terms,
            budget,
            code,
            known,
            facts,
            to_undo,
            epoch: 0,
            derived,
            failed,
            under_way,
            circles: 0,
        }
    }

    pub fn value(&mut self, sum: &Linear, case: &Case) -> Option<Val> {
        let split = self.split(sum, case);
        split.unknown.terms.is_empty().then(|| self.known_part(&split))
    }

    /// 1 where `literal` holds, and else 0.
    pub fn truth(&mut self, (term, holds): Literal, case: &Case) -> Option<Val> {
        self.term(term, case).map(|truth| self.code.agree(truth, holds))
    }

    /// 1 where `case` holds, and else 0, at a place where `around` does.
    pub fn guard(&mut self, case: &Case, around: &Case) -> Option<Val> {
        let (mut guard, mut so_far) = (ONE, around.clone());
        for &literal in case.literals() {
            let truth = self.truth(literal, &so_far)?;
            (guard, so_far) =
                (self.code.op(Op::Both, guard, truth), so_far.with(self.terms, literal));
        }
        Some(guard)
    }

    pub fn split(&mut self, sum: &Linear, case: &Case) -> Split {
        let mut split = Split { known: Vec::new(), unknown: Linear::default() };
        self.substitute(sum, 1, case, &mut split);
        for index in 0..self.facts.len() {
            if split.unknown.terms.is_empty() || !self.budget.allows(Cost::Step, 1) {
                break;
            }
            let (fact, pivot) = &self.facts[index];
            let (wanted, own) =
                (split.unknown.factor(*pivot) as i64, fact.sum.factor(*pivot) as i64);
            if wanted != 0 && wanted.wrapping_rem(own) == 0 && case.implies(self.terms, &fact.case)
            {
                let times = wanted.wrapping_div(own) as u64;
                split.known.push((fact.value, times));
                let rest = std::mem::take(&mut split.unknown).minus(&fact.sum.times(times));
                self.substitute(&rest, 1, case, &mut split);
            }
        }
        split
    }

    fn substitute(&mut self, sum: &Linear, times: u64, case: &Case, split: &mut Split) {
        split.known.push((Int::Known(sum.constant), times));
        for &(id, factor) in &sum.terms {
            let (terms, factor) = (self.terms, factor.wrapping_mul(times));
            match (self.term(id, case), &terms[id].term) {
                (Some(value), _) => split.known.push((value, factor)),
                (None, Term::Select(truth, values)) => match case.tells(terms, (*truth, true)) {
                    Some(holds) => {
                        self.substitute(&values[usize::from(!holds)], factor, case, split)
                    }
                    None => split.unknown.add_term(id, factor),
                },
                (None, _) => split.unknown.add_term(id, factor),
            }
        }
    }

    pub fn known_part(&mut self, split: &Split) -> Val {
        let (mut sum, mut constant) = (ZERO, 0u64);
        for &(value, factor) in &split.known {
            match value {
                Int::Known(value) => constant = constant.wrapping_add(value.wrapping_mul(factor)),
                _ if factor == MINUS_ONE => sum = self.code.sub(sum, value),
                _ => {
                    let multiple = self.code.times(value, factor);
                    sum = self.code.add(sum, multiple);
                }
            }
        }
        self.code.add(sum, Int::Known(constant))
    }

    pub fn term(&mut self, id: TermId, case: &Case) -> Option<Val> {
        let terms = self.terms;
        self.budget.allows(Cost::Step, 1 + case.literals().len() as u64 / 4).then_some(())?;
        if terms[id].bounds == Bounds::TRUTH
            && let Some(holds) = case.tells(terms, (id, true))
        {
            return Some(Int::Known(holds.into()));
        }
        let mut entries = self.known.get(&id).into_iter().flatten();
        if let Some((_, value)) = entries.find(|(own, _)| case.implies(terms, own)) {
            return Some(*value);
        }
        let key = (id, case.clone());
        if let Some(value) = self.derived.get(&key) {
            return Some(*value);
        }
        if self.failed.contains(&key) || self.under_way.len() > MOST_DEPTH {
            return None;
        }
        if !self.under_way.insert(key.clone()) {
            self.circles += 1;
            return None;
        }
        let circles = self.circles;
        let value = self.compute(id, case).or_else(|| self.merge_cases(id, case));
        self.under_way.remove(&key);
        match value {
            Some(value) => _ = self.derived.insert(key, value),
            None if circles == self.circles || self.under_way.is_empty() => {
                _ = self.failed.insert(key)
            }
            None => {}
        }
        value
    }

    /// From its operands.
    fn compute(&mut self, id: TermId, case: &Case) -> Option<Val> {
        let terms = self.terms;
        match &terms[id].term {
            Term::Slot(slot) => {
                let mut variants = self.algebra.variants(*slot).iter();
                variants.any(|&literal| case.tells(terms, literal) == Some(false)).then_some(ZERO)
            }
            Term::Equal(slot, text) => {
                let len = self.value(self.algebra.number(*slot), case)?;
                let offset = self.term(terms.find(&Term::Offset(*slot))?, case)?;
                let tests = text.iter().zip(0..=u16::MAX).map(|(&value, at)| ByteTest {
                    at,
                    mask: 0xFF,
                    value,
                });
                let has_text = self.code.let_be(Expr::Matches { offset, tests: tests.collect() });
                let has_len = self.code.op(Op::Eq, len, Int::Known(text.len() as u64));
                Some(self.code.op(Op::Both, has_len, has_text))
            }
            Term::Given(node) => Some(self.code.let_be(Expr::Given(*node))),
            Term::Floor(of, by) => {
                self.value(of, case).map(|of| self.code.op(Op::DivU, of, Int::Known(*by)))
            }
            Term::Packed([(a, _), (b, _)]) => self.apply(Op::Or, a, b, case),
            Term::Op(op, a, b) => self.apply(*op, a, b, case),
            Term::Select(truth, [a, b]) => {
                self.by_cases((*truth, true), case, |this, case, holds| {
                    this.value(if holds { a } else { b }, case)
                })
            }
            _ => None,
        }
    }

    fn apply(&mut self, op: Op, a: &Linear, b: &Linear, case: &Case) -> Option<Val> {
        let first = self.value(a, case)?;
        // In `x.is_some() && …`, the second need be known only where the first holds.
        let inner = match (op, super::terms::as_literal(a)) {
            (Op::Both, Some(literal)) => case.with(self.terms, literal),
            (Op::Either, Some(literal)) => case.with(self.terms, not(literal)),
            _ => case.clone(),
        };
        match (op, first) {
            (Op::Both, ZERO) | (Op::Either, ONE) => Some(first),
            _ => self.value(b, &inner).map(|second| self.code.op(op, first, second)),
        }
    }

    /// From what was learnt of it in each arm of a choice.
    fn merge_cases(&mut self, id: TermId, case: &Case) -> Option<Val> {
        let (terms, mut open) = (self.terms, Vec::new());
        for (own, _) in self.known.get(&id)?.iter().filter(|(own, _)| !case.excludes(terms, own)) {
            let first = own.literals().iter().find(|&&it| case.tells(terms, it).is_none());
            if let Some(&(term, _)) = first.filter(|it| it.0 != id && !open.contains(&it.0)) {
                open.push(term);
            }
        }
        open.into_iter().find_map(|truth| {
            self.by_cases((truth, true), case, |this, case, _| this.term(id, case))
        })
    }

    fn by_cases(
        &mut self,
        literal: Literal,
        case: &Case,
        mut value: impl FnMut(&mut Self, &Case, bool) -> Option<Val>,
    ) -> Option<Val> {
        let truth = self.truth(literal, case)?;
        let mut arm = |this: &mut Self, holds: bool| match truth {
            Int::Known(known) if (known != 0) != holds => Some(ZERO),
            _ => value(
                this,
                &case.with(this.terms, if holds { literal } else { not(literal) }),
                holds,
            ),
        };
        let (a, b) = (arm(self, true)?, arm(self, false)?);
        Some(self.code.select(truth, a, b))
    }

    /// Notes that `sum` is `value` wherever `case` holds. Tells whether that is news.
    pub fn learn(&mut self, sum: &Linear, value: Val, case: &Case) -> bool {
        let split = self.split(sum, case);
        if split.unknown.terms.is_empty() {
            return false;
        }
        let known = self.known_part(&split);
        let (mut sum, mut value) = (split.unknown, self.code.sub(value, known));
        if (sum.terms[0].1 as i64) < 0 {
            (sum, value) = (sum.times(MINUS_ONE), self.code.sub(ZERO, value));
        }
        let common = sum.terms.iter().fold(0, |all, it| gcd(all, (it.1 as i64).unsigned_abs()));
        let is_signed = sum
            .terms
            .iter()
            .any(|&(id, factor)| (factor as i64) < 0 || self.terms[id].bounds.min < 0);
        value =
            self.code.op(if is_signed { Op::DivS } else { Op::DivU }, value, Int::Known(common));
        sum.terms
            .iter_mut()
            .for_each(|it| it.1 = (i128::from(it.1 as i64) / i128::from(common)) as u64);
        match sum.terms[..] {
            [(term, factor)] => {
                let value = self.code.times(value, factor);
                self.bind(term, value, case);
            }
            _ => {
                let pivot = sum
                    .terms
                    .iter()
                    .rev()
                    .min_by_key(|it| (it.1 as i64).unsigned_abs())
                    .map(|it| it.0);
                self.facts.extend(
                    pivot.map(|pivot| (Equation { sum, value, case: case.clone() }, pivot)),
                );
                self.note_news();
            }
        }
        true
    }

    /// Gives a term its value, cut to what it can hold.
    pub fn bind(&mut self, id: TermId, mut value: Val, case: &Case) {
        let entry = &self.terms[id];
        let bits = match entry.term {
            _ if entry.bounds == Bounds::TRUTH => Some((1, false)),
            Term::Slot(slot) => self.algebra.plan.slots[slot].ty.bits(),
            _ => None,
        };
        if let Some((bits, signed)) = bits {
            value = self.code.cut(value, bits, signed);
        }
        if matches!(entry.term, Term::Floor(..) | Term::Packed(_) | Term::Select(..) | Term::Op(..))
        {
            self.to_undo.push((id, value, case.clone()));
        }
        self.known.entry(id).or_default().push((case.clone(), value));
        self.note_news();
    }

    /// Solves the equations anew, since some of their unknowns may be known by now.
    pub fn revise_facts(&mut self) {
        let (mut facts, epoch, known) =
            (std::mem::take(&mut self.facts), self.epoch, self.count_known());
        sort::by_key(&mut facts, |(fact, _)| fact.case.literals().len());
        facts.iter().for_each(|(fact, _)| _ = self.learn(&fact.sum, fact.value, &fact.case));
        self.epoch = epoch + u64::from(self.count_known() != known);
    }

    fn count_known(&self) -> usize {
        self.known.values().map(Vec::len).sum()
    }

    pub fn note_news(&mut self) {
        self.epoch += 1;
        if !self.failed.is_empty() {
            self.failed = HashSet::new();
        }
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
