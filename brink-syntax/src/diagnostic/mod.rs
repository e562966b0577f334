//! Errors and warnings, as data. The library, the command and the macro each render them.

mod code;
#[cfg(feature = "render")]
mod render;
mod terminal;

pub use code::{Code, ErrorCode, WarningCode};
#[cfg(feature = "render")]
pub use render::Report;
pub use terminal::{is_control, printable};

use crate::source::Span;
use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

/// Past this many errors, one that is repeated at the same place is counted again.
const PLACES_REMEMBERED: usize = 10_000;

/// What kind of fault a diagnostic reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// The text is not a program.
    Syntax,
    /// A name is unknown, taken or ambiguous.
    Name,
    /// A value is of the wrong type.
    Type,
    /// A value, size or assertion is wrong.
    Value,
    /// A file cannot be used.
    File,
    /// A limit was passed.
    Limit,
    /// Not an error.
    Warning,
}

/// One error or warning.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    /// The kind of fault.
    pub class: Class,
    /// What is wrong, with the values involved.
    pub message: String,
    /// The place at fault. Only a fault of the call, such as a misspelt `-D`, has none.
    pub span: Option<Span>,
    /// Other places that take part.
    pub labels: Vec<(Span, String)>,
    /// What to do.
    pub help: Option<String>,
    /// Delbin's code for it.
    pub code: Option<Code>,
    /// Stands for the calls that led to it, so that each call has an error of its own.
    pub calls: u64,
}

impl Diagnostic {
    /// A diagnostic at `span`.
    pub fn new(class: Class, span: impl Into<Option<Span>>, message: impl Into<String>) -> Self {
        let (message, span) = (message.into(), span.into());
        Self { class, message, span, labels: Vec::new(), help: None, code: None, calls: 0 }
    }

    /// Adds another place.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    /// Adds a call that led to it. The innermost comes first.
    pub fn in_call(mut self, span: Span, text: &str) -> Self {
        let mut hasher = DefaultHasher::new();
        (self.calls, span).hash(&mut hasher);
        self.calls = hasher.finish();
        self.label(span, format!("in the call `{text}`"))
    }

    /// Says what to do.
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into());
        self
    }

    /// Gives it one of Delbin's codes.
    pub fn code(mut self, code: impl Into<Code>) -> Self {
        self.code = Some(code.into());
        self
    }

    /// Suggests the one of `candidates` that `word` most likely misspells, if any is near.
    pub fn suggest<'a>(self, word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(word, candidates) {
            Some(name) => self.help(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    /// Whether it stops the build.
    pub fn is_error(&self) -> bool {
        self.class != Class::Warning
    }
}

/// The one of `candidates` that `word` most likely misspells.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    nearest_of(word, &mut candidates.into_iter())
}

fn nearest_of<'a>(word: &str, candidates: &mut dyn Iterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 64;
    let (lower, allowed) = (word.to_lowercase(), word.len().div_ceil(3));
    candidates
        .filter(|name| word.len() <= LONGEST && name.len().abs_diff(word.len()) <= allowed)
        .map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name))
        .filter(|&(distance, name)| distance <= allowed && distance < word.len() && name != word)
        .min()
        .map(|(_, name)| name)
}

/// The diagnostics of one compilation. Each place is reported once, however often it is laid out.
#[derive(Clone, Debug)]
pub struct Diagnostics {
    /// Those kept, in the order found.
    pub list: Vec<Diagnostic>,
    /// How many more there were.
    pub omitted: usize,
    seen: HashSet<(Span, bool, u64)>,
    errors: usize,
    warnings: usize,
    most: usize,
}

impl Diagnostics {
    /// Keeps at most `most` errors, and as many warnings.
    pub fn new(most: usize) -> Self {
        Self {
            list: Vec::new(),
            omitted: 0,
            seen: HashSet::new(),
            errors: 0,
            warnings: 0,
            most: most.max(1),
        }
    }

    /// Records a diagnostic.
    pub fn push(&mut self, mut diagnostic: Diagnostic) {
        let is_error = diagnostic.is_error();
        let place = diagnostic
            .span
            .map(|span| (span, is_error, if is_error { diagnostic.calls } else { 0 }));
        if place.is_some_and(|place| self.seen.contains(&place)) {
            return;
        }
        let count = if is_error { &mut self.errors } else { &mut self.warnings };
        *count += 1;
        if *count <= self.most.max(PLACES_REMEMBERED) {
            self.seen.extend(place);
        }
        if *count <= self.most {
            shorten(&mut diagnostic.message);
            diagnostic.help.iter_mut().for_each(shorten);
            self.list.push(diagnostic);
        } else {
            self.omitted += 1;
        }
    }

    /// Whether any is an error.
    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether an error at `span` would be shown, and so is worth the search for a suggestion.
    pub fn would_show(&self, span: Span) -> bool {
        self.has_room() && !self.seen.contains(&(span, true, 0))
    }

    /// Whether another error would be kept.
    pub fn has_room(&self) -> bool {
        self.errors < self.most
    }
}

/// Cuts the middle out of a message that quotes an enormous token.
fn shorten(message: &mut String) {
    const KEPT_AT_EACH_END: usize = 2500;
    let start = message.char_indices().nth(KEPT_AT_EACH_END);
    let end = message.char_indices().nth_back(KEPT_AT_EACH_END);
    if let Some(((start, _), (end, _))) = start.zip(end).filter(|(start, end)| start < end) {
        *message = format!("{}…{}", &message[..start], &message[end..]);
    }
}
