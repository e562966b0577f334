//! From what a search knows to the values of the slots, or to what they lack.

use super::arms;
use super::code::{ONE, ZERO};
use super::lack::{Missing, Unrecoverable};
use super::linear::TermId;
use super::recipe::{Found, Source, Val};
use super::scope::Scope;
use super::shape::Kind;
use super::terms::{Each, Term, Terms};
use brink_plan::plan::input::{Access, SlotId, Type, View};
use brink_plan::plan::{KeyAt, Plan};
use brink_runtime::op::Op;
use brink_runtime::sort;

/// Where each slot of the scope's row comes from, or else all that is lacking, the root cause first.
pub fn collect(scope: &mut Scope) -> Result<Vec<Found>, Vec<Unrecoverable>> {
    let (algebra, slots) = (scope.known.algebra, &scope.known.algebra.plan.slots);
    let roots = match scope.each {
        Some(Each::List(list)) => slots[list].children.clone(),
        _ => slots
            .ids()
            .filter(|&slot| slots[slot].parent.is_none() && !algebra.is_given(slot))
            .collect(),
    };
    let mut results = Results { scope, found: Vec::new(), lacks: Vec::new() };
    roots.into_iter().for_each(|slot| results.slot(slot));
    let Results { found, mut lacks, .. } = results;
    if lacks.is_empty() {
        return Ok(found);
    }
    // A missing length hides all that lies behind it.
    sort::by_key(&mut lacks, |lack| matches!(lack.missing, Missing::Value | Missing::Bytes));
    if let Some(blocked) = blocking_construct(scope, &lacks) {
        lacks.insert(0, blocked);
    }
    Err(lacks)
}

/// The first loop or choice that is within reach and still undecided.
fn blocking_construct(scope: &mut Scope, lacks: &[Unrecoverable]) -> Option<Unrecoverable> {
    let (shape, algebra) = (scope.shape, scope.known.algebra);
    scope.pending.clone().into_iter().find_map(|id| {
        scope.reach(id)?;
        let (unknown, missing) = match shape[id].kind {
            Kind::Choice => (arms::undecided(scope, id)?.0.into(), Missing::Arm(shape[id].mark)),
            Kind::Loop(repeat) => {
                let (count, case) = (algebra.sum(algebra.plan[repeat].count), scope.case(id));
                (
                    scope.known.value(&count, &case).is_none().then_some(count)?,
                    Missing::End(shape[id].mark),
                )
            }
            _ => return None,
        };
        let slot = algebra.terms.first_slot(&unknown)?;
        let inner = scope.lacks.get(&slot).copied();
        inner.or_else(|| {
            lacks
                .iter()
                .find(|lack| lack.slot == slot)
                .map(|lack| Unrecoverable { missing, ..*lack })
        })
    })
}

struct Results<'r, 's> {
    scope: &'r mut Scope<'s>,
    found: Vec<Found>,
    lacks: Vec<Unrecoverable>,
}

impl Results<'_, '_> {
    fn slot(&mut self, id: SlotId) {
        let plan = self.scope.known.algebra.plan;
        let (slot, (found, lacks)) = (&plan.slots[id], (self.found.len(), self.lacks.len()));
        match &slot.ty {
            Type::Key => {}
            Type::Loadable => self.loadable(id),
            ty if ty.is_data() || ty.has_rows() => self.placed(id),
            ty => {
                if ty.bits().is_some() || ty.variant_count().is_some() {
                    self.number(id);
                }
                slot.children.iter().for_each(|&child| self.slot(child));
            }
        }
        let default = plan.slots.declaration(id, &plan.inputs).and_then(|it| it.default.as_ref());
        let is_optional = match slot.access {
            Access::Member { .. } => self.scope.situation.takes_defaults && default.is_some(),
            Access::View(view) => matches!(view, View::Address | View::Entry),
            // Without its key it is unchecked in any case.
            Access::Signature => key_of(plan, id).is_some_and(|key| {
                !self.scope.known.algebra.is_given(key) && plan.slots[key].parent.is_none()
            }),
            _ => false,
        };
        if is_optional && self.lacks.len() > lacks {
            self.found.truncate(found);
            self.lacks.truncate(lacks);
        }
    }

    fn lack(&mut self, slot: SlotId, missing: Missing) {
        let plan = self.scope.known.algebra.plan;
        let input = plan.slots.input_of(key_of(plan, slot).unwrap_or(slot)).unwrap_or(0);
        self.lacks.push(self.scope.lacks.get(&slot).copied().unwrap_or(Unrecoverable {
            input,
            slot,
            missing,
        }));
    }

    fn value(&mut self, slot: SlotId) -> Option<Val> {
        self.scope.known.value(self.scope.known.algebra.number(slot), &self.scope.base)
    }

    fn number(&mut self, slot: SlotId) {
        let entry = &self.scope.known.algebra.plan.slots[slot];
        // What is written whatever the variant, as `entry(app)` is, must be there.
        let inner = entry.children.first().filter(|_| matches!(entry.ty, Type::Option(_)));
        let Some(value) = self
            .value(slot)
            .or_else(|| self.value(*inner?).filter(|it| it.known().is_none()).and(Some(ONE)))
        else {
            return self.lack(slot, Missing::Value);
        };
        let mark = self.scope.known.code.origin(value);
        self.found.push(Found { slot, guard: ONE, source: Source::Number(value), mark });
    }

    /// Any one view of its bytes will do.
    fn loadable(&mut self, id: SlotId) {
        let (slots, lacks) = (&self.scope.known.algebra.plan.slots, self.lacks.len());
        slots[id].children.iter().for_each(|&view| self.slot(view));
        let has_bytes =
            |view: &SlotId| self.scope.placed.iter().any(|(_, found)| found.slot == *view);
        if slots[id].children.iter().any(has_bytes) {
            self.lacks.truncate(lacks);
        } else if self.lacks.len() == lacks {
            self.lack(id, Missing::Bytes);
        }
    }

    fn placed(&mut self, slot: SlotId) {
        let own = self.scope.placed.iter().filter(|(_, found)| found.slot == slot);
        let mut found = Vec::from_iter(own.map(|(_, found)| found.clone()));
        if found.iter().all(|it| it.guard != ONE) {
            found.extend(self.texts_of_arms(slot));
        }
        let (len, slots) = (self.value(slot), &self.scope.known.algebra.plan.slots);
        if found.is_empty() {
            let shape = self.scope.shape;
            let is_written = slots[slot].ty.has_rows()
                || shape.ids().any(
                    |id| matches!(shape[id].kind, Kind::Data { slot: own, .. } if own == slot),
                );
            return self.lack(
                slot,
                if len.is_none() && is_written { Missing::Length } else { Missing::Bytes },
            );
        }
        // Where an arm is left out because it would be empty, the default must not step in.
        if let Some(len) = len.filter(|_| {
            found.iter().all(|it| it.guard != ONE) && self.scope.situation.takes_defaults
        }) {
            let (code, last) = (&mut self.scope.known.code, found.len() - 1);
            let guard = code.op(Op::Eq, len, ZERO);
            match found[last].source {
                Source::List(_) => {
                    found[last].guard = code.op(Op::Either, found[last].guard, guard)
                }
                _ if slots[slot].access == Access::Signature => {}
                _ => found.push(Found { slot, guard, source: Source::Text([].into()), mark: None }),
            }
        }
        self.found.extend(found);
    }

    /// The strings that `match` tests a slot for, where it is known which arm is taken.
    fn texts_of_arms(&mut self, slot: SlotId) -> Vec<Found> {
        let (shape, terms) = (self.scope.shape, self.scope.known.terms);
        let mut found = Vec::new();
        for id in self.scope.arms() {
            let case = self.scope.case(id);
            let mut held = case.literals().iter().filter(|it| it.1).map(|it| it.0);
            let text = held.find_map(|term| first_text(terms, term, slot));
            if let Some((text, guard)) =
                text.and_then(|text| Some((text, self.scope.guard(&case)?)))
            {
                found.push(Found {
                    slot,
                    guard,
                    source: Source::Text(text.into()),
                    mark: Some(shape[id].mark),
                });
            }
        }
        found
    }
}

/// A text of `slot` for which `truth` holds.
fn first_text(terms: &Terms, truth: TermId, slot: SlotId) -> Option<&[u8]> {
    match &terms[truth].term {
        Term::Equal(own, text) if *own == slot => Some(text),
        Term::Op(Op::Either, first, _) => first_text(terms, first.single()?, slot),
        _ => None,
    }
}

/// The slot of the key, if `slot` is that of a signature.
fn key_of(plan: &Plan, slot: SlotId) -> Option<SlotId> {
    let (.., signer) = plan.signatures().find(|(.., signer)| signer.found == slot)?;
    if let KeyAt::Slot(key) = signer.key { Some(key) } else { None }
}
