//! The one place where a node gets its value at run time.

use super::state::{Instance, Machine, OnFault, Outcome, State};
use super::store::{Cell, Row, Store, TOP};
use crate::host::Settings;
use crate::host::budget::{Budget, Cost};
use crate::host::round_label;
use crate::plan::{
    Call, Callee, Fault, Fragment, Int, LoopId, Node, NodeId, Pass, PieceId, Place, Plan, Round,
};
use brink_runtime::number::NumberText;
use brink_runtime::op::Op;
use brink_syntax::diagnostic::{Class, Diagnostic};
use std::io;

/// How much of an assertion's own message is shown, since an input may be a part of it.
const LONGEST_MESSAGE: u64 = 1024;
/// A checksum of no more bytes takes less time to work out again than to look up.
const CHEAP_DATA: u64 = 256;

impl<'a> State<'a> {
    /// Runs all that a build needs, or gives the fault that stopped it.
    pub fn build(
        plan: &Plan,
        settings: &Settings,
        store: Store<'a>,
    ) -> Result<Self, Vec<Diagnostic>> {
        let mut state = State::new(plan, &settings.limits, store, OnFault::Stop);
        let machine = state.on(plan, settings);
        // The marks may need nodes that the image does not. None of those can fail.
        let all = (0..if plan.marks.is_empty() { 0 } else { plan.nodes.len() as u32 }).map(NodeId);
        let lacking = all.filter(|&id| {
            plan.scope(Int::Node(id)).is_none() && machine.known(Int::Node(id)).is_none()
        });
        let mut steps = plan.schedule.iter().copied().chain(lacking);
        let first_signature = plan.schedule.iter().position(|&id| machine.signer(id).is_some());
        let mut step = |id| machine.step(id).is_some() || !machine.has_stopped();
        let has_passed = first_signature.is_none_or(|at| {
            steps.by_ref().take(at).all(&mut step) && machine.check_lengths(&plan.schedule[at..])
        });
        if !(has_passed && steps.all(step)) {
            return Err(state.notes.into_inner().faults);
        }
        if !state.notes().postponed.is_empty() {
            return Err(state.notes.into_inner().postponed);
        }
        // Writing repeats only work that has been allowed.
        state.budget = Budget::new(u64::MAX);
        Ok(state)
    }
}

impl<'a> Machine<'a> {
    /// The value of `int`, unless a fault hides it.
    #[inline]
    pub fn known(&self, int: Int) -> Option<u64> {
        match int {
            Int::Known(value) => Some(value),
            Int::Node(id) => self.state.values[id.0 as usize].get(),
        }
    }

    #[inline]
    pub fn int(&self, int: Int) -> u64 {
        self.known(int).unwrap_or(0)
    }

    pub fn size(&self, piece: PieceId) -> u64 {
        self.int(self.plan.pieces.size(piece))
    }

    pub fn row(&self, place: Place) -> Option<Row> {
        place.row.map_or(Some(TOP), |row| self.known(Int::Node(row)))
    }

    #[inline]
    pub fn cell(&self, place: Place) -> &'a Cell<'a> {
        self.row(place)
            .map_or(&Cell::Missing, |row| self.state.store.get(&self.plan.slots, place.slot, row))
    }

    /// Works out one node, whose operands have their values.
    pub fn step(&self, id: NodeId) -> Option<u64> {
        let value = self.evaluate(id);
        self.state.set(id, value);
        value
    }

    #[inline]
    fn evaluate(&self, id: NodeId) -> Option<u64> {
        match &self.plan[id] {
            Node::Input(place) => self.cell(*place).number(),
            Node::Element { list, index } => self.state.store.element(
                &self.plan.slots,
                list.slot,
                self.row(*list)?,
                self.known(*index)?,
            ),
            Node::Select { condition, values } => {
                self.known(values[usize::from(self.known(*condition)? == 0)])
            }
            Node::Op { op, operands, fault } => self.operate(id, *op, *operands, fault.as_deref()),
            Node::Call(call) if self.known(call.guard)? == 0 => Some(0),
            Node::Call(call) => self.call_once(id, call),
            Node::Print { .. } => Some(0),
            Node::Round(_, Round::Running) => Some(1),
            Node::Round(..) => self.known(Int::Node(id)),
            Node::Total(pass) => {
                let (size, mut total) = (self.plan[pass.repeat].size, 0u64);
                self.each_round(pass, || {
                    self.known(size).map(|size| total = total.saturating_add(size))
                })?;
                Some(total)
            }
            Node::Table(pass, value) => {
                let mut table = Vec::new();
                self.each_round(pass, || Some(()).inspect(|()| table.push(self.known(*value))))?;
                self.state.notes().tables.insert(id, table);
                Some(0)
            }
            Node::At { table, index } => {
                let index = self.known(Int::Node(*table)).and(self.known(*index))?;
                self.state
                    .notes()
                    .tables
                    .get(table)?
                    .get(index as usize)
                    .copied()
                    .unwrap_or(Some(0))
            }
            Node::Check(pass) => self.each_round(pass, || Some(())).map(|()| 0),
        }
    }

    /// Calls `each` in every round, until that gives `None`.
    fn each_round(&self, pass: &Pass, mut each: impl FnMut() -> Option<()>) -> Option<()> {
        let this = &self.plan[pass.repeat];
        let nodes = self.round_count(pass.repeat)?.saturating_mul(pass.steps.len() as u64 + 1);
        if !self.state.budget.allows(Cost::NodeInRound, nodes) {
            return self.fail(this.index, || self.state.budget.exceeded(this.span));
        }
        let unknown = || io::Error::from(io::ErrorKind::Other);
        self.rounds(pass, || {
            each().filter(|()| !self.has_stopped()).map(|()| true).ok_or_else(unknown)
        })
        .ok()
    }

    pub fn round_count(&self, repeat: LoopId) -> Option<u64> {
        let this = &self.plan[repeat];
        if self.known(this.guard)? == 0 { Some(0) } else { self.known(this.count) }
    }

    /// Calls `each` in every round, for as long as that gives `true`.
    pub fn rounds(&self, pass: &Pass, each: impl FnMut() -> io::Result<bool>) -> io::Result<()> {
        self.rounds_from(pass, (0, 0), each)
    }

    /// Starts with the round `first`, ahead of which `skipped` bytes lie.
    pub(super) fn rounds_from(
        &self,
        pass: &Pass,
        (first, skipped): (u64, u64),
        mut each: impl FnMut() -> io::Result<bool>,
    ) -> io::Result<()> {
        let (this, mut before) = (&self.plan[pass.repeat], Some(skipped));
        for index in first..self.round_count(pass.repeat).unwrap_or(0) {
            self.state.set(this.index, Some(index));
            this.before.inspect(|&node| self.state.set(node, before));
            pass.steps.iter().for_each(|&step| _ = self.step(step));
            if pass.sums_sizes {
                before =
                    before.zip(self.known(this.size)).map(|(sum, size)| sum.saturating_add(size));
            }
            if !each()? {
                break;
            }
        }
        Ok(())
    }

    /// `id` in the rounds that are under way.
    pub fn instance(&self, id: NodeId) -> Instance {
        let loops = self.plan.outwards(self.plan.scope(Int::Node(id)));
        (id, loops.map(|repeat| self.int(Int::Node(self.plan[repeat].index))).collect())
    }

    pub(super) fn has_stopped(&self) -> bool {
        self.state.on_fault == OnFault::Stop && !self.state.notes().faults.is_empty()
    }

    #[inline]
    fn operate(&self, id: NodeId, op: Op, [a, b]: [Int; 2], fault: Option<&Fault>) -> Option<u64> {
        let (a, b) = match (op, self.known(a), self.known(b)) {
            (_, Some(a), Some(b)) => (a, b),
            (Op::Both, Some(0), _) => return Some(0),
            (Op::Either, Some(1..), _) => return Some(1),
            _ => return None,
        };
        op.apply(a, b).or_else(|| {
            let Some(fault) = fault.filter(|_| self.state.on_fault != OnFault::Ignore) else {
                return Some(0);
            };
            if self.known(fault.guard)? == 0 {
                return Some(0);
            }
            self.fail::<()>(id, || {
                let error = Diagnostic::new(Class::Value, fault.span, self.message(fault));
                fault.calls.spans().fold(error, |error, call| error.label(call, "in this call"))
            });
            // These only check a value, so it is still of use.
            let only_checks = matches!(op, Op::AtMost | Op::NotZero | Op::FitsS);
            (only_checks && self.state.on_fault != OnFault::Stop).then_some(a)
        })
    }

    /// Notes a fault of the node `id`, unless an earlier pass has met it.
    pub(super) fn fail<T>(&self, id: NodeId, fault: impl FnOnce() -> Diagnostic) -> Option<T> {
        let is_wanted =
            self.state.notes().faults.len() <= self.settings.limits.errors && !self.has_stopped();
        if is_wanted && self.state.notes().failed.insert(self.instance(id)) {
            self.note_fault(id, fault());
        }
        None
    }

    fn note_fault(&self, id: NodeId, fault: Diagnostic) {
        let loops = self.plan.outwards(self.plan.scope(Int::Node(id))).zip(self.instance(id).1);
        let loops = loops.filter(|&(repeat, _)| self.plan[repeat].index != id);
        let fault = loops.fold(fault, |fault, (repeat, index)| {
            fault.label(self.plan[repeat].span, round_label(index))
        });
        self.state.notes().faults.push(fault);
    }

    fn call_once(&self, id: NodeId, call: &Call) -> Option<u64> {
        let size = self.known(call.data_size)?;
        let is_repeated = self.plan.scope(Int::Node(id)).is_some();
        let earlier =
            is_repeated.then(|| self.state.notes().results.get(&self.instance(id)).cloned());
        let (is_new, outcome) = match earlier.flatten() {
            Some(outcome) => (false, outcome),
            None => {
                if is_repeated {
                    self.state.budget.add(Cost::Step, 1);
                    self.state.budget.add(Cost::HashedByte, size);
                }
                (true, self.call_within_limits(id, call, size)?)
            }
        };
        let (value, is_kept) = match &outcome {
            Outcome::Int(value) => {
                (*value, is_repeated && size > CHEAP_DATA && self.state.on_fault != OnFault::Ignore)
            }
            Outcome::Bytes(bytes) => (bytes.len(), true),
        };
        if is_new && is_kept {
            self.state.notes().results.insert(self.instance(id), outcome);
        }
        Some(value)
    }

    fn call_within_limits(&self, id: NodeId, call: &Call, size: u64) -> Option<Outcome> {
        let outcome = match self.state.on_fault {
            OnFault::Ignore if !call.callee.is_plain() => return None,
            OnFault::Record { most_read }
                if size > most_read && call.data_size.known().is_none() =>
            {
                Err(format!("this would read {size} bytes, far more than the image has"))
            }
            OnFault::Record { .. } if matches!(call.callee, Callee::File) => {
                Err("an image may not choose which file is read; give the name with `-D`".into())
            }
            _ => match call.callee {
                Callee::Sign(signer) => self.signature(id, call, signer),
                _ => {
                    let open = |path: &_| {
                        self.settings
                            .open(path)
                            .inspect(|it| self.state.notes().files_read.push(it.0.clone()))
                    };
                    self.call(call, &open, &self.state.budget)
                }
            },
        };
        match outcome {
            _ if self.state.budget.is_spent() => {
                self.fail(id, || self.state.budget.exceeded(call.span))
            }
            Ok(outcome) => outcome,
            Err(why) => self.fail(id, || Diagnostic::new(Class::Value, call.span, why)),
        }
    }

    fn message(&self, fault: &Fault) -> String {
        let mut text = Vec::new();
        for fragment in &fault.message {
            match *fragment {
                Fragment::Text(ref fixed) => text.extend(fixed.bytes()),
                Fragment::Number { value, signed } => match self.known(Int::Node(value)) {
                    Some(value) => text.extend(NumberText::new(value, signed).as_bytes()),
                    None => text.push(b'?'),
                },
                Fragment::Piece(piece) => {
                    _ = self.write_range(piece, 0..LONGEST_MESSAGE, &mut text)
                }
            }
        }
        String::from_utf8_lossy(&text).into_owned()
    }
}
