//! Loops. Nothing is stored for an element: each purpose has a run of its own through the rounds.

use super::generator::{Generator, OnFault};
use super::sites::Message;
use crate::body::MOST_STEPS;
use crate::code::code;
use crate::names::{Name, Stage};
use brink_compiler::plan::input::Type;
use brink_compiler::plan::{Int, LoopId, Node, NodeId, Pass, PieceId, Round};
use proc_macro2::TokenStream;
use std::collections::BTreeSet;

/// The variables that tell how far a run through a loop has come.
struct Cursor {
    repeat: LoopId,
    steps: Vec<NodeId>,
    /// Whether the rounds are those of a Rust loop of its own, and do not follow another.
    is_loop: bool,
    count: Name,
    next: Name,
    /// The sum of the sizes so far, if a step asks for it.
    before: Option<Name>,
    /// The steps that take an element, or a value of another loop, by the index of the round.
    followers: Vec<(NodeId, Follower)>,
}

/// What moves along with a loop, so that no round has to search from the start.
enum Follower {
    Elements(Name),
    Table(Cursor, Int),
}

impl Generator<'_> {
    /// The statement that sends `body` for each round.
    pub(super) fn send_rounds(&mut self, pass: &Pass, body: PieceId) -> TokenStream {
        self.with_faults(OnFault::Checked, |this| this.run(&[pass], |this| this.send(body)))
    }

    /// The statement that runs `body` in each round of `repeat`, where it may use `ints`. Those may
    /// belong to inner loops, for `body` to go through.
    pub fn each_round(
        &mut self,
        repeat: LoopId,
        ints: &[Int],
        body: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        let ints = self.needed_within(Some(repeat), ints);
        self.run(&[&self.cx.plan.pass(repeat, &ints, &[])], body)
    }

    /// Defines all that is in no loop, and that `ints` or [`each_round`](Self::each_round) need.
    pub fn define_outside_loops(&mut self, ints: &[Int]) {
        let ints = self.needed_within(None, ints);
        self.define(&self.cx.plan.needed_by(&ints, &[]));
    }

    /// `ints`, with those of the loops inside `outer` replaced by what these need from outside.
    fn needed_within(&self, outer: Option<LoopId>, ints: &[Int]) -> Vec<Int> {
        let (plan, mut ints) = (self.cx.plan, ints.to_vec());
        while let Some(inner) = plan.innermost(&ints, &[]).filter(|&inner| Some(inner) > outer) {
            let own =
                Vec::from_iter(ints.extract_if(.., |&mut int| plan.scope(int) == Some(inner)));
            ints.extend(&plan.pass(inner, &own, &[]).uses);
        }
        ints
    }

    /// Defines the [`Node::Total`] or [`Node::Check`] `id`, and in the same run those of `later`
    /// that go through the same loop and lack nothing.
    pub(super) fn define_run(&mut self, id: NodeId, later: &[NodeId]) {
        let (cx, plan) = (self.cx, self.cx.plan);
        let pass_of = |id: NodeId| match &plan[id] {
            Node::Total(pass) | Node::Check(pass) => Some((id, &**pass)),
            _ => None,
        };
        let Some((_, first)) = pass_of(id).filter(|_| !self.scope.has(cx.node(id))) else { return };
        let size = cx.int(plan[first.repeat].size);
        let run = |this: &mut Self, passes: &[&Pass], is_summed: bool| {
            let add = is_summed.then(|| code!(__total = __total.saturating_add(#size);));
            let (run, total) = (this.run(passes, |_| code!(#add)), is_summed.then(|| code!(mut)));
            let run = code!({ let #total __total = 0u64; #run __total });
            match this.stretch_of(first.repeat) {
                Some(stretch) => code!(if __found.is_some() { #stretch.1 } else #run),
                None => run,
            }
        };
        let is_total = |id: NodeId| matches!(plan[id], Node::Total(_));
        let mut joined = vec![(id, first)];
        if cx.node(id).stage() == Stage::Run && !cx.analysis.prints() {
            joined.extend(later.iter().filter_map(|&id| pass_of(id)).filter(|&(id, pass)| {
                pass.repeat == first.repeat
                    && !self.scope.has(cx.node(id))
                    && pass.uses.iter().all(|&int| self.has_value(int))
            }));
        }
        let (passes, is_summed) =
            (Vec::from_iter(joined.iter().map(|it| it.1)), joined.iter().any(|it| is_total(it.0)));
        // No node reads the value of a check.
        let total = self.bind_costly(cx.node(id), code!(u64), |this| run(this, &passes, is_summed));
        for &(other, _) in &joined[1..] {
            self.bind(cx.node(other), code!(u64), |_| code!(#total));
        }
    }

    /// The value of a [`Node::At`], for which its loop is run up to that round.
    pub(super) fn value_at(&mut self, table: NodeId, index: Int) -> TokenStream {
        let Node::Table(pass, value) = &self.cx.plan[table] else { unreachable!("it is a table") };
        let [own, index, value] =
            [Int::Node(self.cx.plan[pass.repeat].index), index, *value].map(|it| self.cx.int(it));
        let (wanted, found) = (self.local(), self.local());
        let take = code!(if #own == #wanted { #found = #value; break; });
        let run = self.with_faults(OnFault::Zero, |this| this.run(&[pass], |_| take));
        code!({ let #wanted = #index; let mut #found = 0u64; #run #found })
    }

    /// A block that runs the steps of `passes` and then `body`, for each round of their loop.
    fn run(
        &mut self,
        passes: &[&Pass],
        body: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        self.scope.open();
        let cursor = Cursor { is_loop: true, ..self.start_run(passes) };
        let (round, Cursor { next, count, .. }) = (self.round(&cursor, Box::new(body)), cursor);
        let start = self.scope.close();
        code!({ #start while #next < #count { #round } })
    }

    /// Adds the statements that stand ahead of the first round.
    fn start_run(&mut self, passes: &[&Pass]) -> Cursor {
        let (cx, repeat) = (self.cx, passes[0].repeat);
        let (this, [count, next]) = (&cx.plan[repeat], [self.local(), self.local()]);
        let steps = Vec::from_iter(BTreeSet::from_iter(
            passes.iter().flat_map(|pass| pass.steps.iter().copied()),
        ));
        let before = passes.iter().any(|pass| pass.sums_sizes).then(|| self.local());
        let (rounds, sum) = (cx.guarded(this.guard, cx.int(this.count), code!(0)), before.iter());
        self.scope.statement(
            code!(let #count: u64 = #rounds; let mut #next = 0u64; #(let mut #sum = 0u64;)*),
        );
        if self.stage == Stage::Run && !self.is_bounded(this.count) {
            let message =
                Message::new(cx, this.span, Stage::Run).text("this loop would run ").gap();
            let site = message.text(" times, which is beyond all reason for this image").site();
            self.scope.statement(code!(__rounds.spend(#count, #site)?;));
        }
        let followers =
            steps.iter().filter_map(|&id| Some((id, self.follower(repeat, id)?))).collect();
        Cursor { repeat, steps, is_loop: false, count, next, before, followers }
    }

    /// Whether `count` is a constant, or counts what is in memory.
    fn is_bounded(&self, count: Int) -> bool {
        let (plan, Int::Node(id)) = (self.cx.plan, count) else { return true };
        let counts = |ty: &Type| ty.bits().is_none();
        self.cx.analysis.is_const(count)
            || matches!(plan[id], Node::Input(place) if counts(&plan.slots[place.slot].ty))
    }

    fn follower(&mut self, repeat: LoopId, id: NodeId) -> Option<Follower> {
        let (cx, plan) = (self.cx, self.cx.plan);
        let follows = |index: Int, source: Option<NodeId>| {
            index == Int::Node(plan[repeat].index)
                && source.is_none_or(|it| plan.scope(Int::Node(it)) != Some(repeat))
        };
        match plan[id] {
            Node::Element { list, index }
                if follows(index, list.row) && !cx.analysis.is_const_slot(list.slot) =>
            {
                self.prepare(list);
                let (name, elements) = (self.local(), cx.elements_of(list));
                self.scope.statement(code!(let mut #name = #elements;));
                Some(Follower::Elements(name))
            }
            Node::At { table, index } if follows(index, Some(table)) => {
                let Node::Table(pass, value) = &plan[table] else { return None };
                Some(Follower::Table(self.start_run(&[pass]), *value))
            }
            _ => None,
        }
    }

    /// The statements of the next round, which end in `body`.
    fn round(
        &mut self,
        cursor: &Cursor,
        body: Box<dyn FnOnce(&mut Self) -> TokenStream + '_>,
    ) -> TokenStream {
        let (cx, plan, Cursor { repeat, next, .. }) = (self.cx, self.cx.plan, cursor);
        self.loop_steps += cursor.steps.len();
        if self.loop_steps > 4 * MOST_STEPS {
            self.features.refuse_length(plan[*repeat].span);
            return code!();
        }
        // Another run through the same loop may be under way.
        self.scope.open_hiding(|name| name.scope(plan) >= Some(*repeat));
        self.bind(cx.node(plan[*repeat].index), code!(u64), |_| code!(#next));
        self.scope.statement(code!(#next += 1;));
        for (at, &id) in cursor.steps.iter().enumerate() {
            let (name, follower) = (cx.node(id), cursor.followers.iter().find(|it| it.0 == id));
            match (&plan[id], follower.map(|it| &it.1), cursor.before) {
                (Node::Round(_, Round::Before), _, Some(before)) => {
                    _ = self.bind(name, code!(u64), |_| code!(#before))
                }
                (_, Some(Follower::Elements(elements)), _) => {
                    // A `List` has as many elements as it says. The optimiser cannot see that, and
                    // would keep the code for a row of zeros.
                    let is_there = cursor.is_loop
                        && cx.can_be_parsed()
                        && plan
                            .own_row(id)
                            .is_some_and(|it| plan.slots[it.0.slot].ty.fixed_len().is_none());
                    let end = is_there.then(|| code!(if #name.is_none() { break; }));
                    self.define_as(
                        name,
                        |_| code!(let #name = __brink::next(&mut #elements); #end),
                    );
                }
                (_, Some(Follower::Table(other, value)), _) => {
                    _ = self.bind(name, code!(u64), |this| {
                        let round = this.with_faults(OnFault::Zero, |this| {
                            this.round(other, Box::new(|_| cx.int(*value)))
                        });
                        let Cursor { next, count, .. } = other;
                        code!(if #next < #count { #round } else { 0 })
                    })
                }
                _ => self.define_node(id, &cursor.steps[at + 1..]),
            }
        }
        if let Some(before) = cursor.before {
            let size = cx.int(plan[*repeat].size);
            self.scope.statement(code!(#before = #before.saturating_add(#size);));
        }
        let body = body(self);
        let statements = self.scope.close();
        code!(#statements #body)
    }

    fn has_value(&self, int: Int) -> bool {
        if let Int::Node(id) = int { self.scope.has(self.cx.node(id)) } else { true }
    }
}
