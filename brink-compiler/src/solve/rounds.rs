//! Solves loops: what they tell their rounds, and what their rounds add up to.

use super::Solver;
use super::facts::{Facts, LENGTH, Range, UNSIGNED};
use super::outcome::{Solve, Stop, Value, or_poisoned};
use crate::draft::{self, Node as DraftNode, Site};
use crate::host::budget::Cost;
use crate::plan::{Int, Loop, LoopId, Node, NodeId, Piece, PieceId, Round};
use brink_runtime::op::Op;
use brink_syntax::diagnostic::{Class, Diagnostic};
use hashbrown::HashSet;

impl Solver<'_, '_> {
    pub(super) fn solve_round(
        &mut self,
        repeat: draft::LoopId,
        round: Round,
    ) -> Solve<Option<Value>> {
        let this = &self.draft[repeat];
        if round == Round::Index {
            let (count, guard) = (
                or_poisoned!(self.int(this.count)?.int()),
                or_poisoned!(self.int(this.guard)?.int()),
            );
            let (builder, span) = (&mut self.builder, this.span);
            let (id, index) =
                (LoopId(builder.plan.loops.len() as u32), NodeId(builder.plan.nodes.len() as u32));
            let size = Int::Known(0);
            builder.plan.loops.push(Loop {
                count,
                guard,
                size,
                index,
                before: None,
                nodes: Vec::new(),
                span,
            });
            let last = (builder.read(count, UNSIGNED).range.max - 1).max(1);
            return Ok(Some(Value::Open(
                builder.node(Node::Round(id, round), Facts::between(Range::up_to(last))),
            )));
        }
        let id = or_poisoned!(self.plan_loop(repeat)?);
        if round == Round::Running {
            let runs = self.builder.truth(self.builder.plan[id].guard) != Some(false)
                && self.builder.plan[id].count != Int::Known(0);
            let node = runs.then(|| {
                self.builder.node(Node::Round(id, round), Facts::between(Range::up_to(1)))
            });
            return Ok(Some(node.map_or(Value::Known(0), Value::Open)));
        }
        if !self.reaches(this.size, this.before, true) {
            let size = or_poisoned!(self.int(this.size)?.int());
            if self.builder.plan.scope(size) != Some(id) {
                let index = Int::Node(self.builder.plan[id].index);
                // The loop's total is checked. A product that could wrap would be comparable with nothing.
                return Ok(Some(self.builder.op(Op::MulU, index, size).into()));
            }
        }
        let node = self.builder.node(Node::Round(id, round), Facts::between(LENGTH));
        self.builder.plan.loops[id.0 as usize].before = Some(node);
        Ok(Some(Value::Open(node)))
    }

    pub(super) fn plan_loop(&mut self, repeat: draft::LoopId) -> Solve<Option<LoopId>> {
        let Value::Open(index) = self.int(draft::Int::Node(self.draft[repeat].index))? else {
            return Ok(None);
        };
        Ok(Some(self.builder.plan.loop_of(index)))
    }

    /// The plan's loop, with the size of its rounds.
    pub(super) fn sized_loop(&mut self, repeat: draft::LoopId) -> Solve<Option<LoopId>> {
        let (id, size) = (
            or_poisoned!(self.plan_loop(repeat)?),
            or_poisoned!(self.int(self.draft[repeat].size)?.int()),
        );
        self.builder.plan.loops[id.0 as usize].size = size;
        Ok(Some(id))
    }

    pub(super) fn solve_total(
        &mut self,
        node: draft::NodeId,
        repeat: draft::LoopId,
        site: &Site,
    ) -> Solve<Option<Value>> {
        let id = or_poisoned!(self.sized_loop(repeat)?);
        let (Loop { count, size, .. }, this) = (&self.builder.plan[id], &self.draft[repeat]);
        if self.builder.plan.scope(*size) != Some(id) {
            return self.solve_op(node, Op::MulU, [this.count, this.size], Some(site)).map(Some);
        }
        let [count, each] = [*count, *size].map(|int| self.builder.read(int, UNSIGNED).range);
        let Range { min, max } = count.times(each);
        if max == 0 {
            return Ok(Some(Value::Known(0)));
        }
        let range = Range { min: min.min(UNSIGNED.max - 1), max: max.min(UNSIGNED.max) };
        let pass = self.builder.plan.pass(id, &[*size], &[]);
        self.spend(Cost::Step, pass.steps.len() as u64, this.span)?;
        Ok(Some(Value::Open(self.builder.node(Node::Total(pass), Facts::between(range)))))
    }

    pub(super) fn solve_each(
        &mut self,
        repeat: draft::LoopId,
        body: draft::PieceId,
        size: draft::Int,
    ) -> Solve<Option<PieceId>> {
        let (id, size) =
            (or_poisoned!(self.sized_loop(repeat)?), or_poisoned!(self.int(size)?.int()));
        if size == Int::Known(0) {
            return Ok(Some(super::pieces::NOTHING));
        }
        let body = or_poisoned!(self.piece(body)?);
        let pass = self.builder.plan.pass(id, &[], &[body]);
        self.spend(Cost::Step, pass.steps.len() as u64, self.draft[repeat].span)?;
        Ok(Some(self.builder.piece(Piece::Each(pass, body), size)))
    }

    /// The conditions and counts that are numbers.
    pub(super) fn decided_by_size(&mut self) -> draft::Decided {
        let known = self.draft.by_size.met.iter().filter_map(|&(decision, int)| {
            Some((decision, self.settled(int).ok()?.int()?.known()?))
        });
        known.collect()
    }

    /// Fails if a condition or a count depends on what it decides.
    pub(super) fn check_decisions(&self) -> Solve<()> {
        for &(decision, span) in &self.draft.decisions {
            let draft::Int::Node(id) = decision else { continue };
            self.spend(Cost::Step, 0, span)?;
            if self.draft.operands(id).into_iter().any(|operand| self.reaches(operand, id, false)) {
                let message = "this depends on a size or a position that it decides itself";
                let help = "decide by something that lies outside; `sizeof(NAME())` is the size of a section on its own";
                return Err(Stop::Error(Box::new(
                    Diagnostic::new(Class::Value, span, message).help(help),
                )));
            }
        }
        Ok(())
    }

    /// Whether `from` is computed from `target`. What a function reads is taken to be, or not to be.
    fn reaches(&self, from: draft::Int, target: draft::NodeId, through_calls: bool) -> bool {
        let (mut pending, mut seen) = (vec![from], HashSet::new());
        while let Some(int) = pending.pop() {
            let draft::Int::Node(id) = int else { continue };
            if id == target || (through_calls && matches!(self.draft[id], DraftNode::Call(_))) {
                return true;
            }
            if seen.insert(id) {
                self.budget.add(Cost::Step, 1);
                pending.extend(self.draft.operands(id));
            }
        }
        false
    }
}
