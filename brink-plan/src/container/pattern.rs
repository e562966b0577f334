//! The patterns of `obj`, `only` and `without`: a glob inside any sorting commands.

use brink_runtime::sort;
use std::cmp::Reverse;
use std::fmt;

use super::error::{BinaryError, Quoted};
use super::glob::Glob;

const MAX_NESTING: usize = 16;

pub(super) struct Pattern<'a> {
    text: &'a str,
    pub glob: Glob,
    /// Innermost first, the order in which they apply.
    sorts: Vec<Sort>,
}

/// What a pattern selects.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject {
    Files,
    Sections,
}

#[derive(Clone, Copy)]
enum Sort {
    Name,
    Alignment,
    InitPriority,
    Reverse,
}

impl<'a> Pattern<'a> {
    pub(super) fn parse(text: &'a str, subject: Subject) -> Result<Self, BinaryError> {
        let fault = |cause: String| BinaryError::at(format!("pattern {}", Quoted(text)), cause);
        let mut sorts = Vec::new();
        let mut rest = text.trim();
        while let Some((command, inner)) = split_command(rest) {
            if sorts.len() == MAX_NESTING {
                return Err(fault(format!("it has more than {MAX_NESTING} sorting commands")));
            }
            sorts.insert(0, Sort::named(command, subject).map_err(fault)?);
            rest = inner;
        }
        if rest.is_empty() {
            return Err(fault("it is empty".into()));
        }
        Ok(Pattern { text, glob: Glob::parse(rest).map_err(fault)?, sorts })
    }

    pub(super) fn sort_files(&self, paths: &mut [String]) {
        sort::ascending(paths);
        for sort in &self.sorts {
            match sort {
                Sort::Reverse => paths.reverse(),
                _ => sort::ascending(paths),
            }
        }
    }

    /// Sorts the sections of one file, of which `key` gives the name and the alignment. Ties stay
    /// in the order of their names.
    pub(super) fn sort_sections<'n, S>(
        &self,
        sections: &mut [S],
        key: impl Fn(&S) -> (&'n [u8], u64),
    ) {
        for sort in [Sort::Name].iter().chain(&self.sorts) {
            match sort {
                Sort::Name => sort::by_key(sections, |section| key(section).0),
                Sort::Alignment => sort::by_key(sections, |section| Reverse(key(section).1.max(1))),
                Sort::InitPriority => sort::by_key(sections, |s| init_priority(key(s).0)),
                Sort::Reverse => sections.reverse(),
            }
        }
    }
}

impl fmt::Display for Pattern<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Quoted(self.text).fmt(f)
    }
}

impl Sort {
    fn named(command: &str, subject: Subject) -> Result<Sort, String> {
        match (command, subject) {
            ("SORT" | "SORT_BY_NAME", _) => Ok(Sort::Name),
            ("REVERSE", _) => Ok(Sort::Reverse),
            ("SORT_BY_ALIGNMENT", Subject::Sections) => Ok(Sort::Alignment),
            ("SORT_BY_INIT_PRIORITY", Subject::Sections) => Ok(Sort::InitPriority),
            (_, Subject::Files) => {
                Err(format!("`{command}` does not sort files; use SORT_BY_NAME or REVERSE"))
            }
            (_, Subject::Sections) => Err(format!(
                "`{command}` does not sort sections; use SORT_BY_NAME, SORT_BY_ALIGNMENT, \
                 SORT_BY_INIT_PRIORITY or REVERSE"
            )),
        }
    }
}

/// Splits `COMMAND(inner)`. Any other parenthesis is part of a name.
fn split_command(text: &str) -> Option<(&str, &str)> {
    let (command, inner) = text.strip_suffix(')')?.split_once('(')?;
    let command = command.trim_end();
    let is_word = command.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    (is_word && !command.is_empty()).then(|| (command, inner.trim()))
}

/// The number behind the name's last dot. Names without one come last.
fn init_priority(name: &[u8]) -> u64 {
    let number = || str::from_utf8(name).ok()?.rsplit_once('.')?.1.parse().ok();
    number().unwrap_or(u64::MAX)
}
