//! Where a Delbin source's variables and sections come from. Unlike inputs, they are not declared,
//! need not be used, and have separate names.

use super::Value;
use crate::files::Content;
use std::collections::HashMap;
use std::path::Path;

pub(crate) trait Environment {
    fn variable(&self, name: &str) -> Option<Variable<'_>>;

    fn section(&self, name: &str) -> Option<Payload<'_>>;

    /// Without values only the lengths are computed, and every field is zero.
    fn wants_values(&self) -> bool {
        true
    }
}

/// What a variable can stand for.
pub(crate) struct Variable<'a> {
    pub number: Option<u64>,
    pub text: Option<&'a str>,
}

pub(crate) enum Payload<'a> {
    Bytes(&'a [u8]),
    File(&'a Path, &'a Content),
}

/// The arguments of the library's functions.
pub(super) struct Arguments<'a> {
    pub variables: &'a HashMap<String, Value>,
    pub sections: Sections<'a>,
}

pub(super) enum Sections<'a> {
    Named(&'a HashMap<String, Vec<u8>>),
    /// One, called `image`.
    Image(&'a [u8]),
    None,
    /// None, and no values are wanted either.
    LayoutOnly,
}

impl Environment for Arguments<'_> {
    fn variable(&self, name: &str) -> Option<Variable<'_>> {
        let value = self.variables.get(name)?;
        Some(Variable { number: value.as_u64(), text: value.as_string() })
    }

    fn section(&self, name: &str) -> Option<Payload<'_>> {
        match self.sections {
            Sections::Named(sections) => sections.get(name).map(|bytes| Payload::Bytes(bytes)),
            Sections::Image(bytes) if name == "image" => Some(Payload::Bytes(bytes)),
            _ => None,
        }
    }

    fn wants_values(&self) -> bool {
        !matches!(self.sections, Sections::LayoutOnly)
    }
}
