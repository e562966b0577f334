//! The plan, or the errors and what was printed ahead of them.

use super::Solver;
use super::outcome::{Solve, Stop};
use super::{Console, NoPlan};
use crate::draft::{self, NodeId, Severity, Site};
use crate::host::Session;
use crate::plan::{Callee, Plan};
use brink_runtime::sort;
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::source::Span;

/// How much a source with errors gets to print.
const MOST_PRINTED: u64 = 16 << 20;

impl Solver<'_, '_> {
    fn site(&self, id: NodeId) -> Option<&Site> {
        self.draft.site(id)
    }

    pub(super) fn has_errors(&self) -> bool {
        let is_error = |&(id, _): &(NodeId, _)| {
            self.site(id)
                .is_none_or(|site| site.severity != Severity::Raw && !site.severity.is_warning())
        };
        self.session.diagnostics.has_errors() || self.failures.iter().any(is_error)
    }

    pub(super) fn conclude(mut self, outcome: Solve<()>) -> Result<Plan, NoPlan> {
        let mut needs_inputs = self.draft.needs_inputs.clone().map(Box::new);
        // In a layout that never settled, failures are those of one round, and mean nothing.
        if outcome.is_err() && !self.guesses.is_empty() {
            self.failures.clear();
        }
        let has_errors = self.has_errors();
        match outcome {
            Ok(()) => {}
            Err(Stop::NeedsInputs(reason)) => needs_inputs = Some(reason),
            Err(Stop::Error(error)) => self.session.diagnostics.push(*error),
            Err(_) if has_errors || needs_inputs.is_some() => {}
            Err(_)
                if self.draft.is_bound
                    && self.builder.plan.signatures().next().is_none()
                    && self.signs() =>
            {
                let message = "what is signed depends on the length of its own signature, which this key does not fix";
                let help =
                    "keep that length outside the signed bytes, or sign with `form = \"raw\"`";
                self.session
                    .diagnostics
                    .push(Diagnostic::new(Class::Value, self.cycle_span(), message).help(help));
            }
            Err(_) if self.is_open() => {
                let message =
                    "this is part of a cycle of sizes that only settles once the inputs are known";
                let help =
                    "give the field a fixed size, or build this layout with `brink::Compiler`";
                needs_inputs = Some(Box::new(
                    Diagnostic::new(Class::Value, self.cycle_span(), message).help(help),
                ));
            }
            Err(_) => {
                let message = "this is part of a cycle: the layout of the bytes that a function reads depends on its result";
                self.session.diagnostics.push(Diagnostic::new(
                    Class::Value,
                    self.cycle_span(),
                    message,
                ));
            }
        }
        let first_failure = self.report_failures();
        self.memo.warnings.drain(..).for_each(|warning| self.session.diagnostics.push(warning));
        if self.session.diagnostics.has_errors() {
            return Err(NoPlan::Errors(self.console(first_failure)));
        }
        if let Some(reason) = needs_inputs {
            return Err(NoPlan::NeedsInputs(reason));
        }
        let draft::Draft { inputs, constants, regions, entry, .. } = self.draft;
        let (inputs, constants, regions) = (inputs.clone(), constants.clone(), regions.clone());
        let mut plan = Plan {
            keys: self.draft.keys.clone(),
            inputs,
            constants,
            regions,
            entry: *entry,
            ..self.builder.plan
        };
        plan.entries_ahead = self.draft.entries_ahead.clone();
        plan.provenance = self.draft.provenance.clone();
        plan.packing = self.draft.packing.clone();
        plan.schedule();
        Ok(plan)
    }

    fn signs(&self) -> bool {
        self.draft.nodes.iter().any(|node| matches!(node, draft::Node::Call(it) if matches!(it.call.callee, Callee::Sign(_))))
    }

    fn cycle_span(&self) -> Span {
        match self.memo.trail.map(|id| &self.draft[id]) {
            Some(draft::Node::Link { span, .. }) => *span,
            Some(draft::Node::Call(call)) => call.call.span,
            _ => self.draft.output,
        }
    }

    /// Reports the checks that failed, in the order of the output, and tells the first.
    fn report_failures(&mut self) -> Option<NodeId> {
        let mut failures = std::mem::take(&mut self.failures);
        sort::by_key(&mut failures, |&(id, _)| id);
        let (draft, mut first, mut out_of_bits) = (self.draft, None, false);
        for (id, error) in failures {
            let site = draft.site(id);
            let severity = site.map_or(Severity::Error, |site| site.severity);
            if severity == Severity::FirstOnly && std::mem::replace(&mut out_of_bits, true) {
                continue;
            }
            let Some(error) = error.or_else(|| site.map(|site| self.failure(site))) else {
                continue;
            };
            if severity == Severity::Raw {
                self.builder.plan.raw_faults.push(error);
            } else {
                first = first.or(error.is_error().then_some(id));
                self.session.diagnostics.push(error);
            }
        }
        first
    }

    fn failure(&mut self, site: &Site) -> Diagnostic {
        let Session { diagnostics, sources, .. } = &self.session;
        let is_first = site.calls.spans().next().is_some() || diagnostics.would_show(site.span);
        let is_shown = is_first && diagnostics.has_room();
        let blank = Diagnostic::new(Class::Value, site.span, "");
        let blank = if is_shown { site.calls.explain(blank, sources) } else { blank };
        let fragments = is_shown.then(|| self.settled_fragments(&site.message).ok());
        let message = fragments
            .flatten()
            .map_or("this fails".into(), |fragments| self.certain_text(&fragments));
        let class = if site.severity.is_warning() { Class::Warning } else { Class::Value };
        let error = Diagnostic { class, message, ..blank };
        if let Severity::Coded(code) = site.severity { error.code(code) } else { error }
    }

    fn console(&mut self, first_failure: Option<NodeId>) -> Console {
        let mut console = Console::default();
        sort::by_key(&mut self.console, |&(id, _)| id);
        for &(id, text) in self.console.iter().filter(|&&(_, text)| !self.builder.is_open(text)) {
            let out = match self.draft[id] {
                draft::Node::Print { is_trace: true, .. } => &mut console.traced,
                _ if first_failure.is_none_or(|failure| id < failure) => &mut console.printed,
                _ => continue,
            };
            out.extend(self.known_bytes(text, MOST_PRINTED - out.len() as u64));
        }
        console
    }
}
