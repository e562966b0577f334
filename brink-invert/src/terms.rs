//! The unknowns of the search, in a form in which equal values are equal terms.
//!
//! Remainders, masks, shifts and alignment all become sums over [`Term::Floor`]. So the field
//! `(len + 3) & ~3` and the position behind `wr data; align 4;` share the term `(len + 3) / 4`.

use super::bounds::Bounds;
use super::linear::{Linear, MINUS_ONE, TermId};
use brink_plan::plan::input::SlotId;
use brink_plan::plan::{LoopId, NodeId};
use brink_runtime::op::Op;
use hashbrown::{HashMap, HashSet};
use std::ops::Index;

/// What is gone through. All loops over one list share their rounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Each {
    List(SlotId),
    Loop(LoopId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// The number of a slot, in the element at hand.
    Slot(SlotId),
    /// Where the bytes of a slot lie.
    Offset(SlotId),
    /// How many bytes the text of a slot takes as UTF-16.
    Utf16Len(SlotId),
    /// Whether the text of a slot is this.
    Equal(SlotId, Box<[u8]>),
    /// A node that needs only given inputs.
    Given(NodeId),
    /// A node that only the image can tell.
    Opaque(NodeId),
    Index(Each),
    Before(LoopId),
    /// The sum of this size over a list, which `sizeof(f(x))` and `wr f(x)` have in common.
    Total(SlotId, Linear),
    /// A division that rounds down.
    Floor(Linear, u64),
    /// Two values in bits of their own, which are given.
    Packed([(Linear, u64); 2]),
    /// The first where the truth holds, and else the second.
    Select(TermId, [Linear; 2]),
    Op(Op, Linear, Linear),
}

/// A term that is 0 or 1, and which of them.
pub type Literal = (TermId, bool);

pub struct Entry {
    pub term: Term,
    pub bounds: Bounds,
    /// Whether it depends on anything but numbers that are inputs.
    pub is_measure: bool,
}

#[derive(Default)]
pub struct Terms {
    all: Vec<Entry>,
    ids: HashMap<Term, TermId>,
    /// The bounds of the two values of each [`Term::Select`].
    pub branches: HashMap<TermId, [Bounds; 2]>,
}

impl Terms {
    pub fn find(&self, term: &Term) -> Option<TermId> {
        self.ids.get(term).copied()
    }

    pub fn add(&mut self, term: Term, bounds: Bounds, is_measure: bool) -> TermId {
        self.find(&term).unwrap_or_else(|| {
            let id = TermId(self.all.len() as u32);
            self.ids.insert(term.clone(), id);
            self.all.push(Entry { term, bounds, is_measure });
            id
        })
    }

    pub fn derive(&mut self, term: Term, bounds: Bounds) -> TermId {
        let is_measure = term.operands().into_iter().any(|id| self[id].is_measure);
        self.add(term, bounds, is_measure)
    }

    pub fn is_measure(&self, sum: &Linear) -> bool {
        sum.ids().any(|id| self[id].is_measure)
    }

    pub fn bounds(&self, sum: &Linear) -> Bounds {
        let add =
            |all: Bounds, &(id, factor): &(TermId, u64)| all.plus(factor as i64, self[id].bounds);
        sum.terms.iter().fold(Bounds::exactly(sum.constant), add)
    }

    /// `of / by`, with all whole multiples of `by` taken out.
    pub fn floor(&mut self, of: &Linear, by: u64) -> Linear {
        let (whole, (of, by)) = self.floor_parts(of, by);
        if let Some(known) = of.known() {
            return whole.plus(1, &(known / by).into());
        }
        let bounds = Bounds::of(Op::DivU, self.bounds(&of), Bounds::between(by.into(), by.into()));
        whole.plus(1, &self.derive(Term::Floor(of, by), bounds).into())
    }

    /// Likewise, if the layout has that term.
    pub fn existing_floor(&self, of: &Linear, by: u64) -> Option<Linear> {
        let (whole, (of, by)) = self.floor_parts(of, by);
        Some(whole.plus(1, &self.find(&Term::Floor(of, by))?.into()))
    }

    fn floor_parts(&self, of: &Linear, by: u64) -> (Linear, (Linear, u64)) {
        if by == 1 {
            return (of.clone(), (0.into(), 1));
        }
        let Ok(signed) = i64::try_from(by) else { return (0.into(), (of.clone(), by)) };
        let (mut whole, mut rest) = (Linear::default(), Linear::default());
        for &(id, factor) in &of.terms {
            match factor as i64 % signed {
                0 => whole.add_term(id, (factor as i64 / signed) as u64),
                _ => rest.add_term(id, factor),
            }
        }
        // What is left must not go below zero, since it is divided without a sign.
        if rest.terms.iter().any(|&(id, factor)| (factor as i64) < 0 || self[id].bounds.min < 0) {
            return (0.into(), (of.clone(), by));
        }
        whole.constant = (of.constant as i64).div_euclid(signed) as u64;
        rest.constant = (of.constant as i64).rem_euclid(signed) as u64;
        if let Some(Term::Floor(inner, first)) = rest.single().map(|id| &self[id].term)
            && let Some(both) = first.checked_mul(by)
        {
            return (whole, (inner.clone(), both));
        }
        (whole, (rest, by))
    }

    /// `of & mask`, if the mask is one run of bits.
    pub fn masked(&mut self, of: &Linear, mask: u64) -> Option<Linear> {
        let low = 1u64.checked_shl(mask.trailing_zeros())?;
        let high = mask.wrapping_add(low);
        (high == 0 || high.is_power_of_two()).then_some(())?;
        let above = if high == 0 { 0.into() } else { self.floor(of, high).times(high) };
        Some(self.floor(of, low).times(low).minus(&above))
    }

    /// What holds where `condition` is not zero. A constant gives its truth instead.
    pub fn literal(&mut self, condition: &Linear) -> Result<Literal, bool> {
        self.equality(condition).map(|(term, holds)| (term, !holds)).map_err(|holds| !holds)
    }

    /// What holds where `difference` is zero.
    pub fn equality(&mut self, difference: &Linear) -> Result<Literal, bool> {
        let Some(&(first, factor)) = difference.terms.first() else {
            return Err(difference.constant == 0);
        };
        let mut left = difference.times(if (factor as i64) < 0 { MINUS_ONE } else { 1 });
        let right = std::mem::take(&mut left.constant).wrapping_neg();
        if left.single().is_some() && self[first].bounds == Bounds::TRUTH {
            return if right <= 1 { Ok((first, right == 1)) } else { Err(false) };
        }
        Ok((self.derive(Term::Op(Op::Eq, left, right.into()), Bounds::TRUTH), true))
    }

    /// The value and the constant, if `term` compares those.
    pub fn comparison(&self, term: TermId) -> Option<(&Linear, u64)> {
        if let Term::Op(Op::Eq, left, right) = &self[term].term {
            Some((left, right.known()?))
        } else {
            None
        }
    }

    /// The first slot that `sum` depends on.
    pub fn first_slot(&self, sum: &Linear) -> Option<SlotId> {
        self.inside(sum).find_map(|id| match self[id].term {
            Term::Slot(slot) | Term::Equal(slot, _) => Some(slot),
            _ => None,
        })
    }

    /// All terms that `sum` is made of, at any depth.
    pub fn inside(&self, sum: &Linear) -> impl Iterator<Item = TermId> {
        let (mut pending, mut seen) = (Vec::from_iter(sum.ids()), HashSet::new());
        std::iter::from_fn(move || {
            let id = pending.pop()?;
            pending
                .extend(self[id].term.operands().into_iter().rev().filter(|&it| seen.insert(it)));
            Some(id)
        })
    }
}

/// 1 where it holds, and else 0.
pub fn truth(literal: Result<Literal, bool>) -> Linear {
    match literal {
        Ok((term, true)) => term.into(),
        Ok((term, false)) => Linear::from(1).minus(&term.into()),
        Err(holds) => u64::from(holds).into(),
    }
}

/// The reverse of [`truth`].
pub fn as_literal(truth: &Linear) -> Option<Literal> {
    match (truth.constant, &truth.terms[..]) {
        (0, &[(term, 1)]) => Some((term, true)),
        (1, &[(term, MINUS_ONE)]) => Some((term, false)),
        _ => None,
    }
}

impl Term {
    fn operands(&self) -> Vec<TermId> {
        match self {
            Term::Floor(of, _) => of.ids().collect(),
            Term::Packed([(a, _), (b, _)]) | Term::Op(_, a, b) => a.ids().chain(b.ids()).collect(),
            Term::Select(truth, [a, b]) => {
                [*truth].into_iter().chain(a.ids()).chain(b.ids()).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Index<TermId> for Terms {
    type Output = Entry;

    fn index(&self, id: TermId) -> &Entry {
        &self.all[id.0 as usize]
    }
}
