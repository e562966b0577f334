//! Diagnostics as text, with the lines of source that they point at.

use super::terminal::printable;
use super::{Diagnostic, Diagnostics};
use crate::source::{Sources, Span};
use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};
use std::fmt;

/// A longer line is not shown.
const LONGEST_LINE: usize = 16 << 10;

/// Errors and warnings, with the sources that they refer to.
#[derive(Clone, Debug, Default)]
pub struct Report {
    sources: Sources,
    diagnostics: Vec<Diagnostic>,
    omitted: usize,
}

impl Report {
    /// A report of `diagnostics`, whose spans lie in `sources`.
    pub fn new(sources: Sources, diagnostics: Diagnostics) -> Self {
        Self { sources, diagnostics: diagnostics.list, omitted: diagnostics.omitted }
    }

    /// A report of other diagnostics on the same sources.
    pub fn with(&self, diagnostics: Vec<Diagnostic>) -> Self {
        Self { sources: self.sources.clone(), diagnostics, omitted: 0 }
    }

    /// Whether there is nothing to say.
    pub fn is_empty(&self) -> bool {
        self.diagnostics.is_empty()
    }

    /// The warnings and then the errors, each in the order of the source.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The texts that the spans point into.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// All of it, without a line break at the end. No control character of a source is in it.
    pub fn render(&self, colour: bool) -> String {
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        let mut parts: Vec<_> =
            self.diagnostics.iter().map(|it| renderer.render(&[self.group(it)])).collect();
        if self.omitted > 0 {
            parts.push(format!(
                "{} more are not shown, past the limit of errors shown",
                self.omitted
            ));
        }
        parts.join("\n\n")
    }

    fn group<'a>(&self, diagnostic: &Diagnostic) -> Group<'a> {
        let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
        let mut title = level.primary_title(printable_lines(&diagnostic.message));
        if let Some(code) = diagnostic.code {
            title = title.id(code.to_string());
        }
        let mut group = Group::with_title(title);
        if let Some(span) = diagnostic.span {
            let label = diagnostic
                .labels
                .iter()
                .find(|(other, _)| *other == span)
                .map(|(_, text)| text.as_str());
            group = group.element(self.excerpt(span, AnnotationKind::Primary, label));
        }
        for (span, text) in
            diagnostic.labels.iter().filter(|(span, _)| Some(*span) != diagnostic.span)
        {
            group = group.element(self.excerpt(*span, AnnotationKind::Context, Some(text)));
        }
        group.elements(diagnostic.help.iter().map(|help| Level::HELP.message(printable(help))))
    }

    /// The first line of `span`.
    fn excerpt<'a>(&self, span: Span, kind: AnnotationKind, label: Option<&str>) -> Element<'a> {
        let source = self.sources.find(span);
        let (range, text, name) = (source.range(span), &source.text, printable(&source.name));
        let before =
            text.get(..range.start).and_then(|text| text.rsplit('\n').next()).unwrap_or_default();
        let rest =
            text.get(range.start..).and_then(|text| text.split('\n').next()).unwrap_or_default();
        if before.len() + rest.len() > LONGEST_LINE {
            return Origin::path(name)
                .line(source.line(span))
                .char_column(before.chars().count() + 1)
                .into();
        }
        let (marked, after) = rest.split_at_checked(range.len()).unwrap_or((rest, ""));
        let [before, marked, after] = [before, marked, after].map(printable);
        let annotation =
            kind.span(before.len()..before.len() + marked.len()).label(label.map(printable));
        Snippet::source(before + &marked + &after)
            .path(name)
            .line_start(source.line(span))
            .annotation(annotation)
            .into()
    }
}

fn printable_lines(text: &str) -> String {
    text.lines().map(printable).collect::<Vec<_>>().join("\n")
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl std::error::Error for Report {}
