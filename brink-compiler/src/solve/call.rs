//! Solves a function: what it reads, which of that it must see as zero, and its result if that is known.

use super::Solver;
use super::demand::{Solve, Stop, View};
use super::facts::{Facts, LENGTH, Range};
use super::pieces::NOTHING;
use super::value::{Value, sound};
use super::view::Leaf;
use crate::diagnostic::{Class, Diagnostic};
use crate::draft::{self, PieceKind};
use crate::function::Yield;
use crate::plan::{Arg, Call, Callee, Int, Node, NodeId, Piece, PieceId};
use crate::run::{Machine, Outcome, overlap};
use std::cell::RefCell;
use std::collections::HashSet;

/// While the layout is repeated, a function's data counts as work at this rate.
const BYTES_PER_STEP: u64 = 64;

impl<'a> Solver<'a, '_> {
    pub(super) fn solve_view(&mut self, id: NodeId) -> Solve<View> {
        let mut view = Vec::new();
        for (_, arg) in &self.draft_call(id).call.args {
            view.push(match *arg {
                Arg::Text(piece) | Arg::Data(piece) => sound!(self.leaves(piece)?),
                Arg::Int { .. } => Vec::new(),
            });
        }
        Ok(Some(view.into()))
    }

    pub(super) fn solve_call(&mut self, id: NodeId, call: &Call) -> Solve<Option<Value>> {
        let guard = sound!(self.int(call.guard)?.int());
        if guard == Int::Known(0) {
            self.results.insert(id, NOTHING);
            return Ok(Some(Value::Known(0)));
        }
        let (data_size, view) = (sound!(self.int(call.data_size)?.int()), sound!(self.view(id)?));
        let (mut args, mut harmless) = (Vec::new(), HashSet::new());
        for ((name, arg), leaves) in call.args.iter().zip(view.iter()) {
            let zeroed = sound!(self.zeroed(id, leaves, &mut harmless)?);
            let piece =
                sound!(self.assemble(leaves, |index| zeroed.binary_search(&index).is_ok())?);
            self.check_piece(piece, call.span)?;
            self.builder.fill_holes(piece);
            args.push((
                name.clone(),
                match *arg {
                    Arg::Int { value, signed } => {
                        Arg::Int { value: sound!(self.int(value)?.int()), signed }
                    }
                    Arg::Text(_) => Arg::Text(piece),
                    Arg::Data(_) => Arg::Data(piece),
                },
            ));
        }
        let call = Call { callee: call.callee.clone(), args, data_size, span: call.span, guard };
        if self.can_run(&call) && !self.should_wait(&call) {
            self.run(id, &call)
        } else {
            Ok(Some(self.leave_open(id, call)))
        }
    }

    fn draft_call(&self, id: NodeId) -> &'a draft::Call {
        match &self.draft[id] {
            draft::Node::Call(call) => call,
            _ => unreachable!("only calls have views and are held by pieces"),
        }
    }

    /// The indices of the leaves that hold `reader` itself, or a later call that needs `reader`.
    /// `harmless` collects calls that are known not to need it.
    fn zeroed(
        &mut self,
        reader: NodeId,
        leaves: &[Leaf],
        harmless: &mut HashSet<NodeId>,
    ) -> Solve<Option<Vec<usize>>> {
        let mut zeroed = Vec::new();
        for (index, leaf) in leaves.iter().enumerate() {
            for held in self.held_calls(leaf.piece) {
                let by_address = self.draft_call(held).in_patch || self.draft_call(reader).in_patch;
                let in_cycle = held == reader
                    || ((by_address || held > reader)
                        && sound!(self.needs(held, reader, leaf.is_uncertain(), harmless)?)
                        && (!by_address || sound!(self.stands_later(held, reader)?)));
                if in_cycle {
                    zeroed.push(index);
                    break;
                }
            }
        }
        Ok(Some(zeroed))
    }

    /// The calls whose results `piece` writes.
    fn held_calls(&mut self, piece: PieceId) -> Vec<NodeId> {
        let draft = self.draft;
        let (mut calls, mut seen) = (Vec::new(), HashSet::new());
        let (mut pieces, mut ints) = (Vec::new(), Vec::new());
        pieces.extend(draft[piece].live.then_some(piece));
        while let Some(piece) = pieces.pop() {
            match draft[piece].kind {
                PieceKind::Int { value, .. } | PieceKind::Number { value, .. } => ints.push(value),
                PieceKind::Result(call) => ints.push(Int::Node(call)),
                PieceKind::Repeat { unit, .. } => pieces.push(unit),
                PieceKind::Concat(ref parts) => pieces.extend(parts.iter().map(|&(part, _)| part)),
                _ => {}
            }
        }
        while let Some(int) = ints.pop() {
            let Int::Node(id) = int else { continue };
            if draft.is_live(int) && seen.insert(id) {
                match draft[id] {
                    draft::Node::Op { operands, .. } => ints.extend(operands),
                    _ => calls.push(id),
                }
            }
        }
        self.work += seen.len() as u64;
        calls
    }

    /// Whether `call` reads the result of `target`, itself or through other calls.
    fn needs(
        &mut self,
        call: NodeId,
        target: NodeId,
        mut uncertain: bool,
        harmless: &mut HashSet<NodeId>,
    ) -> Solve<Option<bool>> {
        let span = self.draft_call(target).call.span;
        let (mut pending, mut seen) = (vec![call], HashSet::new());
        while let Some(call) = pending.pop() {
            if call == target {
                if uncertain {
                    let message = "the inputs decide whether this function and another read each other's results";
                    return Err(Stop::NeedsInputs(Box::new(Diagnostic::new(
                        Class::Value,
                        span,
                        message,
                    ))));
                }
                return Ok(Some(true));
            }
            if harmless.contains(&call) || !seen.insert(call) {
                continue;
            }
            for leaf in sound!(self.view(call)?).iter().flatten() {
                self.spend(1, span)?;
                let held = self.held_calls(leaf.piece);
                uncertain |= leaf.is_uncertain() && held.iter().any(|&held| held != call);
                pending.extend(held);
            }
        }
        harmless.extend(seen);
        Ok(Some(false))
    }

    /// For calls of which one is in a patch, so that the order of the source does not tell.
    fn stands_later(&mut self, call: NodeId, other: NodeId) -> Solve<Option<bool>> {
        let [addr, other_addr] = [call, other].map(|call| self.draft_call(call).addr);
        let (addr, other_addr) =
            (sound!(self.int(addr)?.int()), sound!(self.int(other_addr)?.int()));
        match (self.builder.is_at_most(other_addr, addr), self.builder.is_at_most(addr, other_addr))
        {
            (true, true) => Ok(Some(call > other)),
            (false, false) => {
                let message =
                    "the inputs decide whether this function or the one that it reads stands first";
                Err(Stop::NeedsInputs(Box::new(Diagnostic::new(
                    Class::Value,
                    self.draft_call(other).call.span,
                    message,
                ))))
            }
            (later, _) => Ok(Some(later)),
        }
    }

    fn can_run(&self, call: &Call) -> bool {
        let is_known = |(_, arg): &(_, Arg)| match *arg {
            Arg::Int { value, .. } => value.known().is_some(),
            Arg::Text(piece) | Arg::Data(piece) => !self.builder.is_open(piece),
        };
        let is_at_hand = match &call.callee {
            Callee::Extension { name, .. } => self.session.settings.extensions.contains_key(name),
            callee => !matches!(callee, Callee::File),
        };
        is_at_hand
            && call.guard.known().is_some()
            && call.data_size.known().is_some()
            && call.args.iter().all(is_known)
    }

    /// A large hash is left to the build, unless the plan serves many builds or is looked into.
    fn should_wait(&self, call: &Call) -> bool {
        let settings = self.session.settings;
        let is_built_once = self.walked.inputs.is_empty() && !self.walked.is_bound;
        let must_fold =
            settings.package_root.is_some() || settings.outline || !self.guesses.is_empty();
        is_built_once && !must_fold && overlap::is_worth_overlapping(call)
    }

    fn run(&mut self, id: NodeId, call: &Call) -> Solve<Option<Value>> {
        let data_size = call.data_size.known().unwrap_or(0);
        self.spend(
            if self.guesses.is_empty() { data_size >> 11 } else { data_size / BYTES_PER_STEP },
            call.span,
        )?;
        let (settings, session) = (self.session.settings, RefCell::new(&mut *self.session));
        let open = |path: &std::path::Path| {
            session.borrow_mut().open(path, &settings.search_folders(None))
        };
        Ok(match Machine::new(&self.builder.plan).call(call, settings, &open) {
            Ok(Outcome::Int(value)) => Some(Value::Known(value)),
            Ok(Outcome::Bytes(content)) => {
                let bytes = content.as_bytes().unwrap_or_default();
                self.spend(bytes.len() as u64 / 16, call.span)?;
                self.results.insert(id, self.builder.literal(bytes));
                Some(Value::Known(content.len()))
            }
            Err(why) => {
                self.failures.push((id, Some(Diagnostic::new(Class::Value, call.span, why))));
                None
            }
        })
    }

    fn leave_open(&mut self, id: NodeId, call: Call) -> Value {
        let of_width = |bytes: u64| Range::up_to((1 << (8 * bytes.min(8))) - 1);
        let (range, fixed_size) = match &call.callee {
            Callee::Builtin(builtin) => match builtin.yields() {
                Yield::Integer { bytes } => (of_width(bytes.into()), None),
                Yield::Fixed(size) => (LENGTH, Some(size)),
                Yield::Variable => (LENGTH, None),
            },
            Callee::Read { .. } => (of_width(call.data_size.known().unwrap_or(8)), None),
            Callee::Equal => (Range::up_to(1), None),
            Callee::File => (LENGTH, None),
            Callee::Extension { name, .. } => {
                (LENGTH, self.session.settings.extensions.get(name).and_then(|it| it.size()))
            }
        };
        let fixed_size =
            fixed_size.filter(|_| call.guard.known().is_some()).map(|size| size as u64);
        let node = self.builder.node(Node::Call(Box::new(call)), Facts::between(range));
        if range == LENGTH {
            self.results.insert(id, self.builder.piece(Piece::Result(node), fixed_size));
        }
        Value::Open(node)
    }
}
