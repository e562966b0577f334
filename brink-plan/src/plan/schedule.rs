//! Which nodes a build needs, and in what order.

use super::{Callee, Int, LoopId, Node, NodeId, Pass, PieceId, Plan};
use brink_runtime::sort;
use hashbrown::HashSet;
use std::collections::BTreeMap;
use std::sync::Arc;

/// How late a node runs. Each signature starts a later stage than that of what it signs.
type Stage = u32;

const WITHOUT_FUNCTIONS: Stage = 0;
const WITHOUT_SIGNATURES: Stage = 1;

impl Plan {
    /// Fills in `schedule`. Checks on sizes come first, so that they fail before any hashing; a
    /// layout that prints keeps the order of its source instead. No signer is asked before every
    /// check that does without it has passed.
    pub fn schedule(&mut self) {
        if self.nodes.is_empty() {
            return;
        }
        let prints = self.nodes.iter().any(|node| matches!(node, Node::Print { .. }));
        let mut stages = self.stages(if prints { WITHOUT_SIGNATURES } else { WITHOUT_FUNCTIONS });
        let required = self.required(&mut stages);
        let stage_of_size = if let Int::Node(id) = self.size { stages[id.0 as usize] } else { 0 };
        // The size waits for the checks that its own signatures wait for.
        let last_sizing =
            if prints || stage_of_size > WITHOUT_SIGNATURES { stage_of_size.max(1) } else { 0 };
        let (early, late) =
            required.split_at(required.partition_point(|&(stage, _)| stage <= last_sizing));

        let (mut needs, mut schedule) = (Needs::new(self), Vec::new());
        early.iter().for_each(|&(_, id)| schedule.extend(needs.take(&[Int::Node(id)], &[])));
        schedule.extend(needs.take(&[self.size], &[]));
        let sizing_steps = schedule.len();
        late.iter().for_each(|&(_, id)| schedule.extend(needs.take(&[Int::Node(id)], &[])));
        let addresses =
            Vec::from_iter(self.segments.iter().flat_map(|it| [it.addr, it.offset, it.len]));
        schedule.extend(needs.take(&addresses, &[self.root]));
        (self.schedule, self.sizing_steps) = (schedule, sizing_steps);
    }

    fn stages(&self, first: Stage) -> Vec<Stage> {
        let mut stages: Vec<Stage> = Vec::with_capacity(self.nodes.len());
        let (signs, mut of_pieces) = (self.signatures().next().is_some(), Vec::new());
        for node in &self.nodes {
            let (mut ints, mut pieces) = (Vec::new(), Vec::new());
            node.operands(&mut ints, &mut pieces);
            if let Node::Total(pass) | Node::Table(pass, _) = node {
                ints.extend(pass.steps.iter().map(|&step| Int::Node(step)));
            }
            let mut stage = latest(&stages, &ints).max(first);
            for piece in pieces.into_iter().filter(|_| signs) {
                self.stages_of_pieces(piece, &stages, &mut of_pieces);
                stage = stage.max(of_pieces[piece.0 as usize]);
            }
            stages.push(match node {
                Node::Call(call) if matches!(call.callee, Callee::Sign(_)) => {
                    stage.max(WITHOUT_SIGNATURES) + 1
                }
                Node::Call(_) => stage.max(WITHOUT_SIGNATURES),
                _ => stage,
            });
        }
        stages
    }

    /// Extends `known` up to `last`. A piece needs only nodes that were made before it.
    fn stages_of_pieces(&self, last: PieceId, stages: &[Stage], known: &mut Vec<Stage>) {
        for id in (known.len() as u32..=last.0).map(PieceId) {
            let (mut ints, mut pieces) = (vec![self.pieces.size(id)], Vec::new());
            self[id].operands(&mut ints, &mut pieces);
            let inner = pieces.iter().map(|piece| known[piece.0 as usize]);
            known.push(inner.fold(latest(stages, &ints), Stage::max));
        }
    }

    /// The nodes outside all loops that can fail or print, in the order in which they run. Those
    /// of each loop are put in a [`Node::Check`] for each stage.
    fn required(&mut self, stages: &mut Vec<Stage>) -> Vec<(Stage, NodeId)> {
        // Each comes with the node at whose turn it runs.
        let mut groups = BTreeMap::<(Option<LoopId>, Stage), Vec<(NodeId, NodeId)>>::new();
        for (node, id) in self.nodes.iter().zip((0..).map(NodeId)) {
            if matches!(node, Node::Op { fault: Some(_), .. } | Node::Call(_) | Node::Print { .. })
            {
                let index = id.0 as usize;
                groups.entry((self.scopes[index], stages[index])).or_default().push((id, id));
            }
        }
        while let Some(entry) = groups.last_entry()
            && let (Some(repeat), stage) = *entry.key()
        {
            let group = entry.remove();
            let ints = Vec::from_iter(group.iter().map(|&(_, id)| Int::Node(id)));
            let check = self.add_node(Node::Check(self.pass(repeat, &ints, &[])));
            let turn = group.iter().map(|&(turn, _)| turn).min().unwrap_or(check);
            stages.push(stage);
            groups.entry((self.scope(Int::Node(check)), stage)).or_default().push((turn, check));
        }
        let mut required = Vec::new();
        for ((_, stage), mut group) in groups {
            sort::ascending(&mut group);
            required.extend(group.into_iter().map(|(_, id)| (stage, id)));
        }
        required
    }

    /// The run through `repeat` that lets each round use `ints` and `pieces`.
    pub fn pass(&self, repeat: LoopId, ints: &[Int], pieces: &[PieceId]) -> Arc<Pass> {
        let (this, mut needs) = (&self[repeat], Needs { inside: Some(repeat), ..Needs::new(self) });
        let mut found = needs.take(&[ints, &[this.count, this.guard]].concat(), pieces);
        let sums_sizes = this.before.is_some_and(|before| found.contains(&before));
        if sums_sizes {
            found.extend(needs.take(&[this.size], &[]));
            found.sort();
        }
        let (steps, uses): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|&id| self.scope(Int::Node(id)) == Some(repeat));
        Arc::new(Pass {
            repeat,
            steps: steps.into(),
            sums_sizes,
            uses: uses.into_iter().map(Int::Node).collect(),
        })
    }

    /// The nodes that must run before `ints` and `pieces` can be used, in order.
    pub fn needed_by(&self, ints: &[Int], pieces: &[PieceId]) -> Vec<NodeId> {
        Needs::new(self).take(ints, pieces)
    }
}

fn latest(stages: &[Stage], ints: &[Int]) -> Stage {
    let stage = |int: &Int| if let Int::Node(id) = int { stages[id.0 as usize] } else { 0 };
    ints.iter().map(stage).max().unwrap_or(0)
}

/// A search through the plan that gives each node once.
struct Needs<'p> {
    plan: &'p Plan,
    /// With a loop, the search goes no further than to the first node outside it.
    inside: Option<LoopId>,
    seen_nodes: HashSet<NodeId>,
    seen_pieces: HashSet<PieceId>,
}

impl<'p> Needs<'p> {
    fn new(plan: &'p Plan) -> Self {
        Self { plan, inside: None, seen_nodes: HashSet::new(), seen_pieces: HashSet::new() }
    }

    fn take(&mut self, ints: &[Int], pieces: &[PieceId]) -> Vec<NodeId> {
        let (mut ints, mut pieces, mut found) = (ints.to_vec(), pieces.to_vec(), Vec::new());
        loop {
            if let Some(int) = ints.pop() {
                if let Int::Node(id) = int
                    && self.seen_nodes.insert(id)
                {
                    found.push(id);
                    if self.inside.is_none() || self.plan.scope(int) == self.inside {
                        self.plan[id].operands(&mut ints, &mut pieces);
                    }
                }
            } else if let Some(id) = pieces.pop() {
                if self.plan.pieces.is_open(id) && self.seen_pieces.insert(id) {
                    ints.push(self.plan.pieces.size(id));
                    self.plan[id].operands(&mut ints, &mut pieces);
                }
            } else {
                found.sort();
                return found;
            }
        }
    }
}
