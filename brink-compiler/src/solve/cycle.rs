//! Functions that read each other's results: which bytes each must see as zero.

use super::Solver;
use super::memo::{Groups, Leaf};
use super::outcome::{Solve, Stop, or_poisoned};
use crate::draft::{self, Int, NodeId, PieceId, PieceKind};
use crate::host::budget::Cost;
use crate::plan::{Call, Callee};
use brink_syntax::diagnostic::{Class, Diagnostic};
use hashbrown::{HashMap, HashSet};

impl<'a> Solver<'a, '_> {
    pub(super) fn draft_call(&self, id: NodeId) -> &'a draft::Call {
        match &self.draft[id] {
            draft::Node::Call(call) => call,
            _ => unreachable!("only calls have views and are held by pieces"),
        }
    }

    /// The indices of the leaves that hold `reader` itself, or a later call that needs `reader`.
    pub(super) fn zeroed(&mut self, reader: NodeId, leaves: &[Leaf]) -> Solve<Option<Vec<usize>>> {
        let mut zeroed = Vec::new();
        for (index, leaf) in leaves.iter().enumerate() {
            for held in self.held_calls(leaf.piece) {
                let by_offset = self.draft_call(held).in_patch || self.draft_call(reader).in_patch;
                let in_cycle = held == reader
                    || ((by_offset || held > reader)
                        && or_poisoned!(self.needs(held, reader, leaf.is_uncertain())?)
                        && (!by_offset || or_poisoned!(self.stands_later(held, reader)?)));
                if in_cycle {
                    zeroed.push(index);
                    break;
                }
            }
        }
        Ok(Some(zeroed))
    }

    /// Only a whole field can be read as zeros, and only for a checksum.
    pub(super) fn check_zeroed(
        &mut self,
        reader: &Call<NodeId, PieceId>,
        leaves: impl Iterator<Item = Leaf>,
    ) -> Solve<()> {
        for leaf in leaves {
            if let PieceKind::Choice(_) | PieceKind::Each(..) = self.draft[leaf.piece].kind {
                let message = "this reads an `if`, a `match` or a loop that holds its own result";
                return Err(Stop::needs_inputs(reader.span, message));
            }
            let held =
                self.held_calls(leaf.piece).into_iter().map(|held| &self.draft_call(held).call);
            if let Some(signature) =
                [reader].into_iter().chain(held).find(|call| matches!(call.callee, Callee::Sign(_)))
            {
                let error = Diagnostic::new(
                    Class::Value,
                    signature.span,
                    "what this signs depends on the signature itself",
                );
                let help = "sign a part that ends ahead of it, such as `image[..LABEL]`";
                return Err(Stop::Error(Box::new(error.help(help))));
            }
        }
        Ok(())
    }

    /// The calls whose results `piece` writes.
    fn held_calls(&mut self, piece: PieceId) -> Vec<NodeId> {
        let draft = self.draft;
        let (mut calls, mut seen) = (Vec::new(), HashSet::new());
        let (mut pieces, mut ints) = (Vec::new(), Vec::new());
        pieces.extend(draft[piece].holds_result.then_some(piece));
        let mut seen_pieces = HashSet::new();
        while let Some(piece) = pieces.pop() {
            match draft[piece].kind {
                PieceKind::Concat(_)
                    if !draft[piece].holds_result || !seen_pieces.insert(piece) => {}
                PieceKind::Int { value, .. } | PieceKind::Number { value, .. } => ints.push(value),
                PieceKind::Result(call) => ints.push(Int::Node(call)),
                PieceKind::Repeat { unit: inner, .. }
                | PieceKind::Each(_, inner)
                | PieceKind::Ignored { of: inner, .. } => pieces.push(inner),
                PieceKind::Choice(ref arms) => {
                    ints.extend(arms.iter().map(|arm| arm.0));
                    pieces.extend(arms.iter().map(|arm| arm.1));
                }
                PieceKind::Concat(ref parts) => pieces.extend(parts.iter().map(|&(part, _)| part)),
                _ => {}
            }
        }
        while let Some(int) = ints.pop() {
            let Int::Node(id) = int else { continue };
            if draft.holds_result(int) && seen.insert(id) {
                match draft[id] {
                    draft::Node::Op { operands, .. } => ints.extend(operands),
                    draft::Node::Select { .. } => ints.extend(draft.operands(id)),
                    _ => calls.push(id),
                }
            }
        }
        self.budget.add(Cost::Step, seen.len() as u64);
        calls
    }

    /// Whether `first` reads the result of `target`, itself or through other calls.
    fn needs(&mut self, first: NodeId, target: NodeId, mut uncertain: bool) -> Solve<Option<bool>> {
        let span = self.draft_call(target).call.span;
        let (mut pending, mut reads) = (vec![first], HashMap::new());
        while let Some(call) = pending.pop() {
            if call == target {
                if uncertain {
                    let message = "the inputs decide whether this function and another read each other's results";
                    return Err(Stop::needs_inputs(span, message));
                }
                return Ok(Some(true));
            }
            // A finished component reaches only finished ones, so no way leads from it to `target`.
            let groups = &self.memo.groups;
            if groups.get(&call) != groups.get(&target) || reads.contains_key(&call) {
                continue;
            }
            let before = pending.len();
            for leaf in or_poisoned!(self.view(call)?).iter().flatten() {
                self.spend(Cost::Step, 1, span)?;
                let held = self.held_calls(leaf.piece);
                uncertain |= leaf.is_uncertain() && held.iter().any(|&held| held != call);
                pending.extend(held);
            }
            reads.insert(call, pending[before..].to_vec());
        }
        if reads.contains_key(&first) {
            add_groups(&mut self.memo.groups, &reads, first);
        }
        Ok(Some(false))
    }

    /// For calls of which one is in a patch, so that the order of the source does not tell.
    fn stands_later(&mut self, call: NodeId, other: NodeId) -> Solve<Option<bool>> {
        let [offset, other_offset] = [call, other].map(|call| self.draft_call(call).offset);
        let (offset, other_offset) =
            (or_poisoned!(self.int(offset)?.int()), or_poisoned!(self.int(other_offset)?.int()));
        match (
            self.builder.is_at_most(other_offset, offset),
            self.builder.is_at_most(offset, other_offset),
        ) {
            (true, true) => Ok(Some(call > other)),
            (false, false) => {
                let message =
                    "the inputs decide whether this function or the one that it reads stands first";
                Err(Stop::needs_inputs(self.draft_call(other).call.span, message))
            }
            (later, _) => Ok(Some(later)),
        }
    }
}

/// Groups `first` and all that it reaches, by Gabow's search for strongly connected components.
fn add_groups(groups: &mut Groups, reads: &HashMap<NodeId, Vec<NodeId>>, first: NodeId) {
    let (mut ungrouped, mut index_of, mut group_starts) = (Vec::new(), HashMap::new(), Vec::new());
    let mut path = vec![(first, 0)];
    while let Some((call, followed)) = path.pop() {
        if followed == 0 {
            if groups.contains_key(&call) {
                continue;
            }
            if let Some(index) = index_of.get(&call) {
                group_starts.truncate(group_starts.partition_point(|start| start <= index));
                continue;
            }
            index_of.insert(call, ungrouped.len());
            group_starts.push(ungrouped.len());
            ungrouped.push(call);
        }
        if let Some(&read) = reads[&call].get(followed) {
            path.extend([(call, followed + 1), (read, 0)]);
        } else if let Some(start) = group_starts.pop_if(|start| *start == index_of[&call]) {
            groups.extend(ungrouped.drain(start..).map(|member| (member, call)));
        }
    }
}

#[test]
fn calls_share_a_group_only_within_a_cycle() {
    let edges: [&[u32]; 6] = [&[1, 4], &[2], &[3, 1], &[3], &[2, 5], &[0]];
    let reads = (0..).map(NodeId).zip(edges.map(|to| to.iter().copied().map(NodeId).collect()));
    let mut groups = Groups::new();
    add_groups(&mut groups, &reads.collect(), NodeId(0));
    assert_eq!([0, 1, 2, 3, 4, 5].map(|call| groups[&NodeId(call)].0), [0, 1, 1, 3, 0, 0]);
}
