//! Turns a draft into a plan: follows its links, runs its functions and decides its checks.
//!
//! Each value is solved when another needs it. Only where sizes depend on each other is the layout
//! repeated, from sizes of zero, until it settles.

mod at;
mod builder;
mod call;
mod cycle;
mod demand;
mod facts;
mod finish;
mod holes;
mod ints;
mod marks;
mod memo;
mod message;
mod outcome;
mod overlaps;
mod patches;
mod pieces;
mod reorder;
mod rounds;
mod signed;
mod slots;
mod value;
mod verdict;
mod view;

use crate::draft::{Decided, Draft, Node, NodeId};
use crate::eval::{Machine, State};
use crate::host::Session;
use crate::host::budget::{Budget, Cost};
use crate::plan::{PieceId, Plan};
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::source::Span;
use builder::Builder;
use hashbrown::{HashMap, HashSet};
use memo::Memo;
use outcome::{Solve, Stop, Task, Value};
use std::mem::take;

/// How many of the values that did not settle the error shows.
const UNSETTLED_SHOWN: usize = 4;

/// Why a source has no plan.
pub enum NoPlan {
    /// There are errors.
    Errors(Console),
    /// It can only be laid out once its inputs are known, for this reason.
    NeedsInputs(Box<Diagnostic>),
}

/// What a source that has errors still gets to say.
#[derive(Default)]
pub struct Console {
    /// What it printed before the first error.
    pub printed: Vec<u8>,
    /// All that it traced.
    pub traced: Vec<u8>,
}

/// Where the draft has assumed any decisions, or has no plan without, it also tells their values.
pub(crate) fn solve(
    session: &mut Session<'_>,
    mut draft: Draft,
) -> (Result<Plan, NoPlan>, Decided) {
    if session.is_halted {
        return (Err(NoPlan::Errors(Console::default())), Decided::new());
    }
    // A size that an error has left unknown cannot settle.
    let is_whole = !session.diagnostics.has_errors() && draft.needs_inputs.is_none();
    let (literals, files, slots) =
        (take(&mut draft.literals), take(&mut draft.files), take(&mut draft.slots));
    let mut builder =
        Builder::new(Plan { literals, files, slots, ..Plan::default() }, &session.settings.limits);
    builder.plan.pieces.reserve(draft.pieces.len());
    builder.piece_facts.reserve(draft.pieces.len());
    let mut solver = Solver::new(session, &draft, builder);
    let outcome = match solver.solve_all() {
        Err(Stop::Cycle) if is_whole => solver.check_decisions().and_then(|()| solver.iterate()),
        outcome => outcome,
    };
    let is_stuck = draft.needs_inputs.is_some() || matches!(outcome, Err(Stop::NeedsInputs(_)));
    let decided = (is_stuck || !draft.by_size.assumed.is_empty()).then(|| solver.decided_by_size());
    (solver.conclude(outcome), decided.unwrap_or_default())
}

struct Solver<'a, 's> {
    session: &'a mut Session<'s>,
    draft: &'a Draft,
    builder: Builder,
    memo: Memo,
    /// The length of the draft's own literals, with which each round starts.
    draft_literals: usize,
    /// While the layout is repeated: what each forward link stands for in this round.
    guesses: HashMap<NodeId, u64>,
    /// The nodes that failed, each with its message if it is a call.
    failures: Vec<(NodeId, Option<Diagnostic>)>,
    failed_calls: HashSet<Span>,
    /// Prints and traces, by their nodes in the draft.
    console: Vec<(NodeId, PieceId)>,
    /// The bytes that each call gives.
    results: HashMap<NodeId, PieceId>,
    /// The time that solving takes. The builder counts the memory.
    budget: Budget,
}

impl<'a, 's> Solver<'a, 's> {
    fn new(session: &'a mut Session<'s>, draft: &'a Draft, builder: Builder) -> Self {
        Self {
            budget: Budget::new(session.settings.limits.work),
            session,
            draft,
            draft_literals: builder.plan.literals.len(),
            builder,
            memo: Memo::new(draft),
            guesses: HashMap::new(),
            failures: Vec::new(),
            failed_calls: HashSet::new(),
            console: Vec::new(),
            results: HashMap::new(),
        }
    }

    fn solve_all(&mut self) -> Solve<()> {
        for id in 0..self.draft.nodes.len() as u32 {
            self.complete(Task::Int(NodeId(id)))?;
        }
        self.finish()
    }

    /// Repeats the layout until every forward link agrees with its target.
    fn iterate(&mut self) -> Solve<()> {
        let mut links = Vec::new();
        for (node, id) in self.draft.nodes.iter().zip(0..) {
            if let Node::Link { target, forward: true, first_guess, span } = *node {
                self.guesses.insert(NodeId(id), first_guess);
                links.push((NodeId(id), target, span));
            }
        }
        let Solver { session, draft, .. } = self;
        let round_cost = (draft.nodes.len() + draft.pieces.len()) as u64;
        let rounds = session
            .settings
            .limits
            .rounds
            .min((session.settings.limits.work / round_cost) as usize)
            .max(1);
        let mut changed = Vec::new();
        // A change may take a round for each link of its cycle, so the last round shows too few.
        let mut late_changes = vec![None; links.len()];
        for round in 0..rounds {
            self.start_round();
            changed.clear();
            for (link, &(id, target, span)) in links.iter().enumerate() {
                let Some(&guess) = self.guesses.get(&id) else { continue };
                match self.settled(target)? {
                    Value::Known(value) | Value::Failed(value) if value == guess => {}
                    Value::Known(value) | Value::Failed(value) => {
                        changed.push((link, id, span, guess, Some(value)))
                    }
                    // Not a number yet, so it is followed instead of guessed.
                    Value::Open(_) => changed.push((link, id, span, guess, None)),
                }
            }
            if changed.is_empty() {
                return self.solve_all();
            }
            for &(link, id, span, guess, value) in &changed {
                if let Some(value) = value
                    && round >= rounds / 2
                {
                    late_changes[link] = Some((span, guess, value));
                }
                match value {
                    Some(value) => self.guesses.insert(id, value),
                    None => self.guesses.remove(&id),
                };
            }
        }
        Err(self.unsettled(rounds, &Vec::from_iter(late_changes.into_iter().flatten())))
    }

    fn start_round(&mut self) {
        self.builder.plan.literals.truncate(self.draft_literals);
        self.builder = Builder::new(take(&mut self.builder.plan), &self.session.settings.limits);
        self.memo = Memo::new(self.draft);
        self.failures.clear();
        self.failed_calls.clear();
        self.console.clear();
        self.results.clear();
    }

    fn unsettled(&self, rounds: usize, changes: &[(Span, u64, u64)]) -> Stop {
        let shown = &changes[..changes.len().min(UNSETTLED_SHOWN)];
        let mut names: Vec<_> = shown
            .iter()
            .map(|&(span, ..)| format!("`{}`", self.session.sources.text(span)))
            .collect();
        names.dedup();
        let message = format!(
            "the layout does not settle within the limit of {rounds} rounds: it is in a cycle with the size or position of {}",
            names.join(", ")
        );
        let mut error = Diagnostic::new(
            Class::Value,
            shown.first().map_or(self.draft.output, |change| change.0),
            message,
        );
        for &(span, old, new) in shown {
            error = error.label(span, format!("{old:#X} in one round, {new:#X} in the next"));
        }
        Stop::Error(Box::new(
            error.help("give the field that holds it a fixed size, or pad to a fixed offset"),
        ))
    }

    fn spend(&self, cost: Cost, count: u64, span: Span) -> Solve<()> {
        match self.budget.allows(cost, count) && !self.builder.kept.is_spent() {
            true => Ok(()),
            false => Err(Stop::Error(Box::new(self.budget.exceeded(span)))),
        }
    }

    /// For the pieces and calls that are not open.
    fn with_machine<T>(&self, run: impl FnOnce(Machine<'_>) -> T) -> T {
        run(State::closed().on(&self.builder.plan, self.session.settings))
    }

    /// Whether anything is unknown until the image is built.
    fn is_open(&self) -> bool {
        !self.draft.inputs.is_empty()
            || self.builder.plan.nodes.iter().any(|node| matches!(node, crate::plan::Node::Call(_)))
    }
}
