//! Where a Delbin source's variables and sections come from. Unlike inputs, they are not declared,
//! need not be used, and have separate names.

use crate::host::files::Content;
use std::path::Path;

pub trait Environment {
    fn variable(&self, name: &str) -> Option<Variable<'_>>;

    fn section(&self, name: &str) -> Option<Payload<'_>>;

    /// Without values only the lengths are computed, and every field is zero.
    fn wants_values(&self) -> bool {
        true
    }
}

/// What a variable can stand for.
pub struct Variable<'a> {
    pub number: Option<u64>,
    pub text: Option<&'a str>,
}

pub enum Payload<'a> {
    Bytes(&'a [u8]),
    File(&'a Path, &'a Content),
}
