//! The calls that have led to a place in the source.

use brink_syntax::diagnostic::Diagnostic;
use brink_syntax::source::{Sources, Span};
use std::sync::Arc;

/// A call's text is cut to this many characters.
const LONGEST_QUOTE: usize = 60;

/// The calls of sections with parameters and of imported files, and the rounds of unrolled loops.
/// A clone shares them.
#[derive(Clone, Debug, Default)]
pub struct Calls(Option<Arc<Entry>>);

#[derive(Debug)]
struct Entry {
    span: Span,
    /// For a loop, the index of its round.
    round: Option<u64>,
    outer: Calls,
}

impl Calls {
    /// These, and the call at `span` inside them.
    pub fn with(&self, span: Span) -> Self {
        Self(Some(Arc::new(Entry { span, round: None, outer: self.clone() })))
    }

    /// These, and a round of the loop at `span` inside them.
    pub fn with_round(&self, span: Span, index: u64) -> Self {
        Self(Some(Arc::new(Entry { span, round: Some(index), outer: self.clone() })))
    }

    /// The calls, innermost first.
    pub fn spans(&self) -> impl Iterator<Item = Span> {
        self.entries().filter(|entry| entry.round.is_none()).map(|entry| entry.span)
    }

    /// Adds them to `diagnostic`.
    pub fn explain(&self, diagnostic: Diagnostic, sources: &Sources) -> Diagnostic {
        self.entries().fold(diagnostic, |it, &Entry { span, round, .. }| match round {
            Some(index) => it.label(span, round_label(index)),
            None => it.in_call(span, &sources.quote(span, LONGEST_QUOTE)),
        })
    }

    fn entries(&self) -> impl Iterator<Item = &Entry> {
        std::iter::successors(self.0.as_deref(), |entry| entry.outer.0.as_deref())
    }
}

/// Only clones are equal.
impl PartialEq for Calls {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }
}

/// What a message says at a loop.
pub fn round_label(index: u64) -> String {
    format!("in round {index}, counted from 0")
}
