//! A layout with the way to its inputs, and the inputs that this proposes for an image.

use super::image::Image;
use super::values::{Teller, Told};
use crate::eval::store::{Cell, Filler, Store, TOP};
use crate::eval::{OnFault, State};
use crate::host::Settings;
use crate::plan::input::{Access, InputDecl, SlotId, Value, View};
use crate::plan::{Int, Node, NodeId, Place, Plan};
use brink_invert::{FieldRead, Located, Recipe, Recovered, Unreadable};
use brink_syntax::diagnostic::{Class, Diagnostic, Report};
use std::collections::HashSet;
use std::io;
use std::sync::Arc;

/// What a function may read beyond a few times the image and the layout's own data.
const SLACK: u64 = 16 << 20;

pub(crate) struct Reader<'a> {
    /// It has marks, and is for reading.
    pub plan: &'a Arc<Plan>,
    pub report: &'a Report,
    pub settings: &'a Settings,
    pub recipe: &'a Recipe,
    /// The inputs that had to be given their defaults before there could be a plan.
    pub assumed: &'a [InputDecl],
    /// Whether other bytes may follow the image.
    pub allows_more: bool,
    /// Whether to list the fields even of an image that is right.
    pub wants_fields: bool,
    /// Whether a key is given, and the layout signs with one for some of its inputs.
    pub demands_signature: bool,
}

/// Inputs for which the layout may give an image.
pub(super) struct Proposal<'a> {
    pub inputs: Vec<Told>,
    pub signatures: Vec<(SlotId, Cell<'a>)>,
    pub unreadable: Option<Unreadable>,
    pub lengths: Vec<FieldRead>,
    pub located: Vec<Located>,
    /// Whether a list is taken to end where it could not be read on.
    pub has_cut_list: bool,
    /// What there is of the inputs, unless each has a value.
    fragments: Option<Store<'a>>,
}

impl Proposal<'_> {
    /// The statements that hold the shortest of several values that give the image.
    pub fn uncertain_marks(&self) -> HashSet<usize> {
        self.located.iter().filter(|it| it.is_shortest).filter_map(|it| it.mark).collect()
    }
}

impl<'a> Reader<'a> {
    /// `forced` is the offset of a field, and what that is taken to hold.
    pub(super) fn propose(
        &self,
        image: &'a Image,
        forced: Option<(u64, u64)>,
    ) -> io::Result<Proposal<'a>> {
        let (plan, limits) = (self.plan, &self.settings.limits);
        let mut defaults = self.filler(Store::empty(&plan.slots));
        for &input in &self.recipe.defaulted {
            let Some(default) = plan.inputs[input].fallback() else { continue };
            self.clear(&mut defaults.store, |it| it == input);
            _ = defaults.fill(plan.slots.inputs[input], TOP, default);
        }
        let given = State::new(plan, limits, defaults.store.clone(), OnFault::Ignore);
        let Recovered { mut store, unreadable, lengths, located } = brink_invert::run(
            self.recipe,
            given.on(plan, self.settings),
            defaults.store,
            (&image.blob, image.addressed.as_ref().map_or(&[], |file| &file.segments)),
            forced,
        )?;

        let teller = Teller {
            plan,
            store: &store,
            is_complete: unreadable.is_none(),
            most: limits.loaded_size,
        };
        let tell = |input| match self.recipe.defaulted.contains(&input) {
            true => Told {
                value: plan.inputs[input].fallback().cloned(),
                is_default: true,
                ..Told::default()
            },
            false => teller.input(input),
        };
        let mut inputs = Vec::from_iter((0..plan.inputs.len()).map(tell));
        image.entry.inspect(|&entry| self.add_entry(&mut inputs, entry));
        let signatures = plan.signatures().map(|(.., signer)| signer.found);
        let signatures =
            signatures.map(|slot| (slot, store.get(&plan.slots, slot, TOP).clone())).collect();
        let has_cut_list = unreadable.is_some() && self.close_lists(&mut store);
        let fragments = inputs.iter().any(|it| it.value.is_none()).then_some(store);
        Ok(Proposal { inputs, signatures, unreadable, lengths, located, has_cut_list, fragments })
    }

    /// A loadable that gives the image its address has given the file its entry point, too.
    fn add_entry(&self, inputs: &mut [Told], entry: u64) {
        let (plan, slots) = (self.plan, &self.plan.slots);
        for id in plan.needed_by(&[plan.segments[0].addr], &[]) {
            if let Node::Input(Place { slot, .. }) = plan[id]
                && slots[slot].access == Access::View(View::Address)
                && let Some(Access::Input(input)) = slots[slot].parent.map(|it| slots[it].access)
                && let Some(Value::Record(parts)) = &mut inputs[input].value
                && parts.get("entry").is_none()
            {
                parts.set("entry".into(), Value::Int(entry.into()));
            }
        }
    }

    /// Ends each list that has no count behind its last row, so that those can be shown.
    fn close_lists(&self, store: &mut Store<'_>) -> bool {
        let (slots, mut has_cut) = (&self.plan.slots, false);
        let mut open = vec![(None, TOP)];
        while let Some((list, row)) = open.pop() {
            for slot in slots.ids().filter(|&slot| slots[slot].list == list) {
                if let Some(Cell::List(count @ None, rows)) = store.get_mut(slots, slot, row)
                    && let Some(&last) = rows.last()
                {
                    (*count, has_cut) = (Some(rows.len() as u64), true);
                    open.push((Some(slot), last));
                }
            }
        }
        has_cut
    }

    /// A run that has yet to work anything out. Its slots are filled as for a build, so that only
    /// what a build could have been given counts.
    pub(super) fn state(
        &self,
        proposal: &'a Proposal<'a>,
        image: &Image,
        on_fault: OnFault,
    ) -> State<'a> {
        let (plan, slots) = (self.plan, &self.plan.slots);
        let mut filler =
            self.filler(proposal.fragments.clone().unwrap_or_else(|| Store::empty(slots)));
        self.clear(&mut filler.store, |input| proposal.inputs[input].value.is_some());
        let mut misfits = Vec::new();
        for ((told, input), &slot) in proposal.inputs.iter().zip(&plan.inputs).zip(&slots.inputs) {
            if let Some(Err(misfit)) = told.value.as_ref().map(|it| filler.fill(slot, TOP, it)) {
                let message = misfit.inside(&input.name).to_string();
                misfits.push(Diagnostic::new(Class::Value, input.name_span, message));
            }
        }
        for (slot, cell) in &proposal.signatures {
            filler.store.set(slots, *slot, TOP, cell.clone());
        }
        let mut state = State::new(plan, &self.settings.limits, filler.store, on_fault);
        state.image = Some(image.blob.clone());
        state.notes().faults = misfits;
        state
    }

    /// A run that has worked out all that it can.
    pub(super) fn run(
        &self,
        proposal: &'a Proposal<'a>,
        image: &Image,
        on_fault: OnFault,
    ) -> State<'a> {
        let state = self.state(proposal, image, on_fault);
        self.outer_nodes().for_each(|id| _ = state.on(self.plan, self.settings).step(id));
        state
    }

    /// Those that are in no loop, in order.
    pub(super) fn outer_nodes(&self) -> impl Iterator<Item = NodeId> {
        let all = (0..self.plan.nodes.len() as u32).map(NodeId);
        all.filter(|&id| self.plan.scope(Int::Node(id)).is_none())
    }

    /// A damaged count must not make a function read gigabytes of padding.
    pub(super) fn lenient(&self, image: &Image) -> OnFault {
        let files = self.plan.files.iter().map(|(_, content)| content.len());
        let at_hand =
            files.fold(image.len() + self.plan.literals.len() as u64, u64::saturating_add);
        OnFault::Record { most_read: at_hand.saturating_mul(4).saturating_add(SLACK) }
    }

    pub(super) fn accepts_size(&self, size: u64, image: &Image) -> bool {
        size == image.len() || (self.allows_more && size < image.len())
    }

    fn filler(&self, store: Store<'a>) -> Filler<'a> {
        Filler { store, slots: &self.plan.slots, most: self.settings.limits.loaded_size }
    }

    /// Filling leaves the slots of other variants as they are, and they must be 0.
    fn clear(&self, store: &mut Store<'_>, is_cleared: impl Fn(usize) -> bool) {
        let slots = &self.plan.slots;
        for slot in slots.ids().filter(|&slot| slots[slot].list.is_none()) {
            if slots.input_of(slot).is_some_and(&is_cleared) {
                store.set(slots, slot, TOP, Cell::Number(0));
            }
        }
    }
}
