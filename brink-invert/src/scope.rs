//! The state of a search among the parts of the image, or of one round of a loop.

use super::ahead::Scout;
use super::case::Case;
use super::knowledge::Knowledge;
use super::lack::Unrecoverable;
use super::linear::TermId;
use super::recipe::{Found, Val};
use super::shape::{Kind, Part, PartId, Shape};
use super::situation::Situation;
use super::terms::Each;
use super::undo::{self, Branched};
use brink_plan::plan::input::SlotId;
use hashbrown::HashMap;

pub struct Scope<'s> {
    pub known: Knowledge<'s>,
    pub shape: &'s Shape,
    pub situation: Situation<'s>,
    /// The loop whose round this is.
    pub each: Option<Each>,
    /// What holds all through it.
    pub base: Case,
    /// The parts that may still tell something, in image order.
    pub pending: Vec<PartId>,
    /// The text, bytes and lists that have been found, each with the case in which.
    pub placed: Vec<(Case, Found)>,
    /// The parts whose length is only the shortest that fits.
    pub shortened: Vec<PartId>,
    /// Numbers that only a loop holds: a guard that it had any round, and the value.
    pub from_loops: Vec<(TermId, Val, Val)>,
    /// What the elements of a list lacked, when they were last tried.
    pub lacks: HashMap<SlotId, Unrecoverable>,
    pub branched: Branched,
}

/// Where a part is, and whether it is there.
#[derive(Clone, Copy)]
pub struct Reach {
    pub guard: Val,
    pub offset: Val,
}

impl<'s> Scope<'s> {
    pub fn new(
        known: Knowledge<'s>,
        shape: &'s Shape,
        each: Option<Each>,
        base: Case,
        situation: Situation<'s>,
    ) -> Self {
        let terms = known.terms;
        let own = shape
            .ids()
            .filter(|&id| shape[id].each == each && !base.excludes(terms, &shape[id].case));
        let tells = |id: &PartId| !matches!(shape[*id].kind, Kind::Constant(_) | Kind::Other);
        let (pending, (placed, shortened, from_loops, lacks, branched)) =
            (own.filter(tells).collect(), Default::default());
        Self {
            known,
            shape,
            situation,
            each,
            base,
            pending,
            placed,
            shortened,
            from_loops,
            lacks,
            branched,
        }
    }

    /// Learns what each arm's condition says.
    pub fn teach_arms(&mut self) {
        let shape = self.shape;
        for id in Vec::from_iter(
            self.pending.extract_if(.., |id| matches!(shape[*id].kind, Kind::Sequence(_))),
        ) {
            if let Some((choice, _)) = shape[id].parent {
                let (case, around) = (self.case(id), self.case(choice));
                undo::teach(&mut self.known, &case, &around);
            }
        }
    }

    /// The arms of all its choices, in image order.
    pub fn arms(&self) -> Vec<PartId> {
        let is_arm = |part: &Part| matches!(part.kind, Kind::Sequence(_)) && part.parent.is_some();
        self.shape
            .ids()
            .filter(|&id| self.shape[id].each == self.each && is_arm(&self.shape[id]))
            .collect()
    }

    /// All that holds where `id` is written.
    pub fn case(&self, id: PartId) -> Case {
        let own = &self.shape[id].case;
        if own.literals().starts_with(self.base.literals()) {
            own.clone()
        } else {
            self.base.and(self.known.terms, own)
        }
    }

    pub fn guard(&mut self, case: &Case) -> Option<Val> {
        self.known.guard(case, &self.base)
    }

    pub fn reach(&mut self, id: PartId) -> Option<Reach> {
        let case = self.case(id);
        let offset = self.known.value(&self.shape[id].at, &case)?;
        Some(Reach { guard: self.guard(&case)?, offset })
    }

    pub fn size(&mut self, id: PartId) -> Option<Val> {
        let case = self.case(id);
        self.known.value(&self.shape[id].size, &case)
    }

    /// Where `id` ends, as far as that is known where `case` holds.
    pub fn end(&mut self, id: PartId, case: &Case) -> Option<Val> {
        self.known.value(&self.shape[id].at.plus(1, &self.shape[id].size), case)
    }

    pub fn scout<'a>(&'a mut self, case: &'a Case) -> Scout<'a, 's> {
        Scout {
            known: &mut self.known,
            shape: self.shape,
            case,
            ends_image: self.situation.ends_image,
        }
    }

    pub fn is_placed(&self, slot: SlotId, case: &Case) -> bool {
        self.placed
            .iter()
            .any(|(own, found)| found.slot == slot && case.implies(self.known.terms, own))
    }

    /// Whether `slot` lies in the row that this scope finds.
    pub fn owns(&self, slot: SlotId) -> bool {
        self.known.algebra.plan.slots[slot].list.map(Each::List) == self.each
    }

    /// The byte that pads `id`, and where that padding ends if that is known.
    pub fn padding_behind(&mut self, id: PartId, case: &Case) -> Option<(Val, Option<Val>)> {
        let shape = self.shape;
        let byte_of =
            |id: PartId| if let Kind::Fill(byte) = &shape[id].kind { Some(byte) } else { None };
        let first = shape.next(id).filter(|&it| shape[it].size.known().is_none())?;
        let (byte, run) =
            (byte_of(first)?, std::iter::successors(Some(first), |&it| shape.next(it)));
        let end = run.take_while(|&it| byte_of(it) == Some(byte)).find_map(|it| self.end(it, case));
        Some((self.known.value(byte, case)?, end))
    }
}
