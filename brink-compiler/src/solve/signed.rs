//! Which bytes a signature covers, directly or through a hash.

use super::Solver;
use super::memo::Leaf;
use super::outcome::{Solve, Task};
use crate::builtin::Builtin;
use crate::draft::{InputSet, Node, NodeId, PieceId, PieceKind, UsedInput};
use crate::plan::{Callee, Int, Role};
use brink_syntax::diagnostic::{Class, Diagnostic};
use hashbrown::HashSet;

impl Solver<'_, '_> {
    /// `None` if nothing is signed.
    pub(super) fn signed_pieces(&mut self) -> Solve<Option<HashSet<PieceId>>> {
        let draft = self.draft;
        if self.builder.plan.signatures().next().is_none() {
            return Ok(None);
        }
        let is_signature = |id: &NodeId| matches!(&draft[*id], Node::Call(it) if matches!(it.call.callee, Callee::Sign(_)));
        let mut calls =
            Vec::from_iter((0..draft.nodes.len() as u32).map(NodeId).filter(is_signature));
        let (mut signed, mut pending) = (HashSet::new(), Vec::new());
        loop {
            while let Some(call) = calls.pop() {
                self.complete(Task::View(call))?;
                let leaves = self.view(call)?.unwrap_or_default();
                self.add_whole(leaves.iter().flatten().copied(), &mut pending)?;
                let args = self.draft_call(call).call.args.iter();
                pending.extend(args.filter_map(|(_, arg)| arg.piece()));
            }
            let Some(piece) = pending.pop() else { return Ok(Some(signed)) };
            match draft[piece].kind {
                _ if !signed.insert(piece) => {}
                PieceKind::Concat(ref parts) => pending.extend(parts.iter().map(|part| part.0)),
                PieceKind::Choice(ref arms) => pending.extend(arms.iter().map(|arm| arm.1)),
                PieceKind::Each(_, of)
                | PieceKind::At { of, .. }
                | PieceKind::Ignored { of, .. } => pending.push(of),
                PieceKind::Slice { .. } | PieceKind::Final { .. } => {
                    // A patch cuts a statement apart, but all that the image shows of it is signed.
                    if let PieceKind::Final { of, space, .. } = draft[piece].kind
                        && matches!(draft[draft.root].kind, PieceKind::Final { space: image, .. } if image == space)
                    {
                        pending.push(of);
                    }
                    let leaves = self.leaves(piece)?.unwrap_or_default();
                    self.add_whole(leaves, &mut pending)?;
                }
                // Other data with the same checksum, MD5 or SHA-1 can be made.
                PieceKind::Result(call) => calls.extend(
                    matches!(
                        self.draft_call(call).call.callee,
                        Callee::Builtin(Builtin::Sha256 | Builtin::Sha384 | Builtin::Sha512)
                    )
                    .then_some(call),
                ),
                _ => {}
            }
        }
    }

    fn add_whole(
        &mut self,
        leaves: impl IntoIterator<Item = Leaf>,
        pieces: &mut Vec<PieceId>,
    ) -> Solve<()> {
        for leaf in leaves.into_iter().filter(|leaf| leaf.start == Int::Known(0)) {
            let size = self.settled(self.draft[leaf.piece].size)?.int();
            if leaf.end.zip(size).is_none_or(|(end, size)| self.builder.is_at_most(size, end)) {
                pieces.push(leaf.piece);
            }
        }
        Ok(())
    }

    /// Warns of each input that an image can change without breaking a signature.
    pub(super) fn warn_of_unsigned(&mut self, signed: &HashSet<PieceId>) {
        let uses = &self.draft.input_uses;
        let (inside, outside): (Vec<_>, Vec<_>) =
            uses.fields.iter().partition(|field| signed.contains(&field.piece));
        let (mut signed_in_part, mut signed_as_it_is) = (InputSet::NONE, InputSet::NONE);
        for field in inside {
            signed_in_part = signed_in_part | field.from | field.chosen_by;
            if field.role == Role::Input {
                signed_as_it_is = signed_as_it_is | field.from;
            }
        }
        let mut warned = HashSet::new();
        // Whether a signature is there at all is checked when an image is read.
        for field in outside.into_iter().filter(|field| field.role != Role::Signature) {
            for place in (field.from | field.chosen_by).places() {
                let UsedInput { name, is_one_value } = &uses.inputs[place];
                let is_safe = if field.from.has(place) && field.role < Role::Length {
                    *is_one_value && signed_as_it_is.has(place)
                } else {
                    signed_in_part.has(place)
                };
                if is_safe || !warned.insert(place) {
                    continue;
                }
                let message = if signed_in_part.has(place) {
                    format!(
                        "no signature covers {name} here, so anyone may be able to change a part of it in an image"
                    )
                } else {
                    format!("no signature covers {name}, so anyone can change it in an image")
                };
                let help = "move it into what is signed, or put the statement in `unsigned { … }` to say that this is meant";
                let warning = Diagnostic::new(Class::Warning, field.statement, message);
                self.memo.warnings.push(warning.help(help));
            }
        }
    }
}
