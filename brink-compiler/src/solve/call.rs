//! Solves a function: what it reads, and its result if that is known.

use super::Solver;
use super::builder::{Builder, Made};
use super::facts::{Facts, LENGTH, Range};
use super::memo::View;
use super::outcome::{Solve, Stop, Value, or_poisoned};
use super::pieces::NOTHING;
use crate::builtin::Yield;
use crate::draft::{self, NodeId};
use crate::eval::{Outcome, State};
use crate::host::budget::Cost;
use crate::plan::{Arg, Call, Callee, Int, Node, Piece, PieceId};
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::source::Span;
use hashbrown::HashSet;
use std::cell::RefCell;

/// A hash of this many bytes is worth running beside the writing of the image.
const LARGE_HASH: u64 = 1 << 20;

impl Solver<'_, '_> {
    pub(super) fn solve_view(&mut self, id: NodeId) -> Solve<View> {
        let mut view = Vec::new();
        for (_, arg) in &self.draft_call(id).call.args {
            view.push(match *arg {
                Arg::Text(piece) | Arg::Data(piece) => or_poisoned!(self.leaves(piece)?),
                Arg::Int { .. } => Vec::new(),
            });
        }
        Ok(Some(view.into()))
    }

    pub(super) fn solve_call(
        &mut self,
        id: NodeId,
        draft::Call { call, .. }: &draft::Call,
    ) -> Solve<Option<Value>> {
        let guard = or_poisoned!(self.int(call.guard)?.int());
        if guard == Int::Known(0) {
            self.results.insert(id, NOTHING);
            return Ok(Some(Value::Known(0)));
        }
        let (data_size, view) =
            (or_poisoned!(self.int(call.data_size)?.int()), or_poisoned!(self.view(id)?));
        let mut args = Vec::new();
        for ((name, arg), leaves) in call.args.iter().zip(view.iter()) {
            let zeroed = or_poisoned!(self.zeroed(id, leaves)?);
            if !zeroed.is_empty() {
                self.check_zeroed(call, zeroed.iter().map(|&index| leaves[index]))?;
            }
            let piece =
                or_poisoned!(self.assemble(leaves, |index| zeroed.binary_search(&index).is_ok())?);
            self.check_piece(piece, call.span)?;
            self.check_rounds(piece, guard, call.span)?;
            self.read_holes(piece, call.span);
            args.push((
                name.clone(),
                match *arg {
                    Arg::Int { value, signed } => {
                        Arg::Int { value: or_poisoned!(self.int(value)?.int()), signed }
                    }
                    Arg::Text(_) => Arg::Text(piece),
                    Arg::Data(_) => Arg::Data(piece),
                },
            ));
        }
        let call = Call { callee: call.callee.clone(), args, data_size, span: call.span, guard };
        // Data that is read at the build costs as much time as data that is read now.
        let cost = if self.guesses.is_empty() { Cost::HashedByte } else { Cost::RehashedByte };
        self.spend(cost, data_size.known().unwrap_or(0), call.span)?;
        if let Callee::Reorder = call.callee {
            self.reorder(id, &call)
        } else if self.can_run(&call) && !self.should_wait(&call) {
            self.run(id, &call)
        } else {
            Ok(Some(self.leave_open(id, call)))
        }
    }

    /// A function in a loop cannot go through that same loop.
    fn check_rounds(&self, piece: PieceId, guard: Int, span: Span) -> Solve<()> {
        let plan = &self.builder.plan;
        let around = Vec::from_iter(plan.outwards(plan.scope(guard)));
        let (mut pending, mut seen) =
            (Vec::from_iter(around.first().map(|_| piece)), HashSet::new());
        while let Some(piece) = pending.pop() {
            match &plan[piece] {
                _ if !seen.insert(piece) => {}
                Piece::Each(pass, _) if around.contains(&pass.repeat) => {
                    return Err(Stop::needs_inputs(
                        span,
                        "this reads other rounds of the loop that it stands in",
                    ));
                }
                Piece::Each(_, body) => pending.push(*body),
                other => other.operands(&mut Vec::new(), &mut pending),
            }
        }
        Ok(())
    }

    fn can_run(&self, call: &Call) -> bool {
        let is_known = |(_, arg): &(_, Arg)| match *arg {
            Arg::Int { value, .. } => value.known().is_some(),
            Arg::Text(piece) | Arg::Data(piece) => !self.builder.is_open(piece),
        };
        let is_at_hand = match &call.callee {
            Callee::Extension { name, .. } => {
                let settings = self.session.settings;
                settings.runs_extensions && settings.extensions.contains_key(name)
            }
            callee => !matches!(callee, Callee::File | Callee::Sign(_)),
        };
        is_at_hand
            && (call.guard.known().is_some() || !matches!(call.callee, Callee::Extension { .. }))
            && call.data_size.known().is_some()
            && call.args.iter().all(is_known)
    }

    /// A large hash is left to the build, unless the plan serves many builds or is looked into.
    fn should_wait(&self, call: &Call) -> bool {
        let settings = self.session.settings;
        let is_built_once = self.draft.inputs.is_empty() && !self.draft.is_bound;
        let must_fold =
            self.session.mode.is_macro() || settings.outline || !self.guesses.is_empty();
        is_built_once
            && !must_fold
            && matches!(&call.callee, Callee::Builtin(it) if it.cannot_fail())
            && call.data_size.known().is_some_and(|size| size >= LARGE_HASH)
    }

    fn run(&mut self, id: NodeId, call: &Call) -> Solve<Option<Value>> {
        // Only the first failure at a place is shown, and each may take long.
        if self.failed_calls.contains(&call.span) {
            return Ok(None);
        }
        let (settings, session) = (self.session.settings, RefCell::new(&mut *self.session));
        let folders = session.borrow().search_folders(Span::default());
        let open = |path: &std::path::Path| session.borrow_mut().find(path, &folders);
        let outcome =
            State::closed().on(&self.builder.plan, settings).call(call, &open, &self.budget);
        self.spend(Cost::Step, 0, call.span)?;
        Ok(match outcome {
            Ok(None) => None,
            Ok(Some(Outcome::Int(value))) => {
                if let Some(piece) = self.encoded(call, Int::Known(value)) {
                    let bytes = self.known_bytes(piece, value);
                    self.results.insert(id, self.builder.literal(&bytes));
                }
                Some(Value::Known(value))
            }
            Ok(Some(Outcome::Bytes(content))) => {
                let bytes = content.as_bytes().unwrap_or_default();
                self.spend(Cost::ParsedByte, bytes.len() as u64, call.span)?;
                self.results.insert(id, self.builder.literal(bytes));
                Some(Value::Known(content.len()))
            }
            Err(_)
                if call.guard.known().is_none()
                    && !(self.draft_call(id).is_early && self.draft.is_for_all_inputs()) =>
            {
                Some(self.leave_open(id, call.clone()))
            }
            Err(why) => {
                self.failed_calls.insert(call.span);
                let error = Diagnostic::new(Class::Value, call.span, why);
                self.failures.push((
                    id,
                    Some(self.draft_call(id).calls.explain(error, &self.session.sources)),
                ));
                None
            }
        })
    }

    /// The bytes of a call that only measures them.
    fn encoded(&mut self, call: &Call, size: Int) -> Option<PieceId> {
        let (Callee::Utf16 { big_endian }, Some(of)) = (&call.callee, call.args.first()?.1.piece())
        else {
            return None;
        };
        Some(self.builder.piece(Piece::Utf16 { of, big_endian: *big_endian }, size))
    }

    fn leave_open(&mut self, id: NodeId, mut call: Call) -> Value {
        let of_width = |bytes: u64| Range::up_to((1 << (8 * bytes.min(8))) - 1);
        let range = match &call.callee {
            Callee::Builtin(builtin) => match builtin.yields() {
                Yield::Integer { bytes } => of_width(bytes.into()),
                _ => LENGTH,
            },
            Callee::Read { .. } => of_width(call.data_size.known().unwrap_or(8)),
            Callee::Equal => Range::up_to(1),
            _ => LENGTH,
        };
        // The same test of the same text is one node, so that reading can tell where it is repeated.
        if let (Callee::Equal, [(_, Arg::Text(a)), (_, Arg::Text(b))]) =
            (&call.callee, &call.args[..])
            && let (&Piece::Input(place), Piece::Literal(text)) =
                (&self.builder.plan[*a], &self.builder.plan[*b])
        {
            let test = Made::Equal(place, self.builder.plan.literals[text.clone()].into());
            (call.guard, call.data_size) = (Int::Known(1), Int::Known(0));
            let make = |builder: &mut Builder| {
                Int::Node(builder.node(Node::Call(call.into()), Facts::between(range)))
            };
            return self.builder.once(test, make).into();
        }
        let node = self.builder.node(Node::Call(Box::new(call.clone())), Facts::between(range));
        let encoded = self.encoded(&call, Int::Node(node));
        self.results.extend(encoded.map(|piece| (id, piece)));
        Value::Open(node)
    }
}
