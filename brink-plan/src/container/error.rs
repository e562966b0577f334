//! What the readers fail with.

use std::{fmt, io};

/// Why a file cannot be read. Only an error of [`gather`](super::gather) or of a merge names the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BinaryError(String);

impl BinaryError {
    pub(super) fn new(message: impl Into<String>) -> Self {
        BinaryError(message.into())
    }

    pub(super) fn at(place: impl fmt::Display, message: impl fmt::Display) -> Self {
        BinaryError(format!("{place}: {message}"))
    }
}

impl fmt::Display for BinaryError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for BinaryError {}

impl From<io::Error> for BinaryError {
    fn from(error: io::Error) -> Self {
        BinaryError::at("cannot read the file", error)
    }
}

/// A path or a pattern in a message.
pub(super) struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.0.replace(char::is_control, "\u{FFFD}"))
    }
}
