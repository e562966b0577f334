//! Errors and warnings, with the codes of the `delbin` crate.

use crate::diagnostic::{Class, Diagnostic};
use crate::report::printable;
use crate::source::{Sources, Span};
use std::fmt;

/// The result of a Delbin function.
pub type Result<T> = std::result::Result<T, DelbinError>;

/// The first fault in a source, or in what it was given.
#[derive(Clone, Debug)]
pub struct DelbinError {
    /// The kind of fault.
    pub code: ErrorCode,
    /// What is wrong, with the values involved.
    pub message: String,
    /// Where it is.
    pub location: Option<SourceLocation>,
    /// What to do.
    pub hint: Option<String>,
}

/// A value that was cut or dropped.
#[derive(Clone, Debug)]
pub struct DelbinWarning {
    /// The kind of loss.
    pub code: WarningCode,
    /// What happened, with the values involved.
    pub message: String,
    /// Where it is.
    pub location: Option<SourceLocation>,
}

/// A place in a source.
#[derive(Clone, Debug, Default)]
pub struct SourceLocation {
    /// The line, counted from 1.
    pub line: usize,
    /// The character in the line, counted from 1.
    pub column: usize,
    /// The text of the line, or its start if it is very long.
    pub context: String,
}

/// The kind of an error. Those marked as unused are here so that a `match` on them compiles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ErrorCode {
    /// Unused.
    E01001,
    /// Unused.
    E01002,
    /// The text is not Delbin.
    E01003,
    /// A number is malformed, or passes 64 bits.
    E01004,
    /// Unused.
    E01005,
    /// A variable is not given.
    E02001,
    /// The struct has no such field.
    E02002,
    /// A section is not given.
    E02003,
    /// Unused.
    E02004,
    /// A value is of the wrong type.
    E03001,
    /// A value is larger than its field, and may not be cut.
    E03002,
    /// Unused.
    E03003,
    /// Unused.
    E03004,
    /// Unused.
    E03005,
    /// Unused.
    E04001,
    /// A range or a length is impossible, a limit is passed, or the data to parse is too short.
    E04002,
    /// An argument is of the wrong kind, or names no algorithm.
    E04003,
    /// A function has too many arguments, or too few.
    E04004,
    /// Unused.
    E04005,
    /// Unused.
    E04006,
    /// A file does not exist.
    E05001,
    /// A file cannot be read.
    E05002,
    /// A file cannot be written.
    E05003,
}

/// The kind of a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WarningCode {
    /// A string is longer than its array.
    W03001,
    /// An integer or a list does not fit its field.
    W03002,
    /// A shift by 64 or more gives 0.
    W04001,
}

/// The code of a diagnostic about a struct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    /// That of an error.
    Error(ErrorCode),
    /// That of a warning.
    Warning(WarningCode),
}

impl DelbinError {
    /// An error with no location and no hint.
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), location: None, hint: None }
    }

    /// Says where it is.
    #[must_use]
    pub fn with_location(self, location: SourceLocation) -> Self {
        Self { location: Some(location), ..self }
    }

    /// Says what to do.
    #[must_use]
    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub(super) fn of(error: &Diagnostic, sources: &Sources) -> Self {
        Self {
            code: ErrorCode::of(error),
            message: printable(&error.message),
            location: error.span.map(|span| SourceLocation::of(span, sources)),
            hint: error.help.as_deref().map(printable),
        }
    }
}

impl DelbinWarning {
    pub(super) fn of(warning: &Diagnostic, sources: &Sources) -> Option<Self> {
        let Some(Code::Warning(code)) = warning.code else { return None };
        let location = warning.span.map(|span| SourceLocation::of(span, sources));
        Some(Self { code, message: printable(&warning.message), location })
    }
}

impl SourceLocation {
    const LONGEST_CONTEXT: usize = 1000;

    pub(super) fn of(span: Span, sources: &Sources) -> Self {
        let source = sources.find(span);
        let before = source.text.get(..source.range(span).start).unwrap_or_default();
        let start = before.rfind('\n').map_or(0, |at| at + 1);
        let line = source.text[start..].chars().take_while(|&character| character != '\n');
        Self {
            line: source.line(span),
            column: before[start..].chars().count() + 1,
            context: printable(&line.take(Self::LONGEST_CONTEXT).collect::<String>()),
        }
    }
}

impl ErrorCode {
    /// An error that is not peculiar to structs takes the code of its class.
    pub(super) fn of(error: &Diagnostic) -> Self {
        match (error.code, error.class) {
            (Some(Code::Error(code)), _) => code,
            (_, Class::Syntax) => Self::E01003,
            (_, Class::Name) => Self::E02003,
            (_, Class::Type) => Self::E03001,
            (_, Class::File) => Self::E05002,
            _ => Self::E04002,
        }
    }
}

impl From<ErrorCode> for Code {
    fn from(code: ErrorCode) -> Self {
        Self::Error(code)
    }
}

impl From<WarningCode> for Code {
    fn from(code: WarningCode) -> Self {
        Self::Warning(code)
    }
}

impl fmt::Display for DelbinError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}] {}", self.code, self.message)?;
        let Some(SourceLocation { line, column, .. }) = self.location else { return Ok(()) };
        write!(f, " (line {line}, column {column})")
    }
}

impl std::error::Error for DelbinError {}

impl fmt::Display for ErrorCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

impl fmt::Display for WarningCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Error(code) => code.fmt(f),
            Self::Warning(code) => code.fmt(f),
        }
    }
}
