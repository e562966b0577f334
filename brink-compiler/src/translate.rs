//! The way from source to plan: parse, walk, solve.

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::files::{Content, DiskFiles, Files};
use crate::input::InputDecl;
use crate::limits::Limits;
use crate::plan::Plan;
use crate::source::Sources;
use crate::syntax::token::Token;
use brink_runtime::extension::Extension;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

/// What the main source is.
#[derive(Clone, Copy)]
pub enum Root<'a> {
    /// Decoded text, with the offsets of what was not UTF-8.
    Text(&'a Arc<str>, &'a [usize]),
    /// Tokens whose spans are offsets in the text, which is only shown and never parsed.
    Tokens(&'a Arc<str>, &'a [Token<'a>]),
}

/// All that a translation depends on besides the source.
#[derive(Clone)]
pub struct Settings {
    /// What diagnostics call the main source.
    pub name: String,
    /// The main source's folder.
    pub folder: PathBuf,
    /// Set by the macros, to the package root. Paths are then looked for in `folder` and here, and
    /// must not match in both; any call outside `std::` is an extension of unknown size; and no
    /// function that could run now is left for later.
    pub package_root: Option<PathBuf>,
    /// Where files come from.
    pub files: Arc<dyn Files>,
    /// The limits.
    pub limits: Limits,
    /// The users' functions, by path.
    pub extensions: BTreeMap<String, Arc<dyn Extension>>,
    /// `-D NAME=VALUE`.
    pub defines: BTreeMap<String, String>,
    /// Whether the plan should have marks and constants.
    pub outline: bool,
}

/// The outcome of [`translate`].
pub struct Translation {
    /// The texts that spans point into.
    pub sources: Sources,
    /// Errors and warnings.
    pub diagnostics: Diagnostics,
    /// The inputs that could be read, even where there are errors.
    pub inputs: Vec<InputDecl>,
    /// Every file read.
    pub files_read: BTreeMap<PathBuf, Content>,
    /// The plan, or why there is none.
    pub plan: Result<Plan, NoPlan>,
}

/// Why a source has no plan.
pub enum NoPlan {
    /// There are errors. This is what was printed before the first.
    Errors(Vec<u8>),
    /// It can only be laid out once its inputs are known, for this reason.
    NeedsInputs(Box<Diagnostic>),
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            name: "<source>".into(),
            folder: PathBuf::new(),
            package_root: None,
            files: Arc::new(DiskFiles::new()),
            limits: Limits::default(),
            extensions: BTreeMap::new(),
            defines: BTreeMap::new(),
            outline: false,
        }
    }
}
