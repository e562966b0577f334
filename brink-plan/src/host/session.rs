//! What the stages of one translation share: sources, diagnostics, files and the budget.

use super::budget::{Budget, Cost};
use super::calls::Calls;
use super::files::{self, Content};
use super::mode::Mode;
use super::settings::Settings;
use brink_syntax::diagnostic::{Class, Diagnostic, Diagnostics};
use brink_syntax::names::Names;
use brink_syntax::source::{Source, Sources, Span};
use hashbrown::HashMap;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

/// A file with the path at which it was found, or why it was not.
type Found = Result<(PathBuf, Content), String>;

pub struct Session<'s> {
    pub settings: &'s Settings,
    pub mode: Mode<'s>,
    pub sources: Sources,
    pub names: Names,
    pub diagnostics: Diagnostics,
    pub budget: Rc<Budget>,
    pub files_read: BTreeMap<PathBuf, Content>,
    /// The calls that have led to what is being lowered.
    pub calls: Calls,
    /// Whether what is being lowered is never written, so that only its types can be at fault.
    pub checks_types_only: bool,
    /// Set once it is of no use to go on. Nothing more is reported then.
    pub is_halted: bool,
    /// Blocks, sections and includes inside each other.
    depth: usize,
    /// The folder of each source, by its first position.
    folders: HashMap<u32, PathBuf>,
    /// Each path with its search path, so that a file is opened once however often it is named.
    found: HashMap<(PathBuf, Vec<PathBuf>), Found>,
}

impl<'s> Session<'s> {
    pub fn new(settings: &'s Settings, mode: Mode<'s>) -> Self {
        Self {
            settings,
            mode,
            sources: Sources::default(),
            names: Names::default(),
            diagnostics: Diagnostics::new(settings.limits.errors),
            budget: Rc::new(Budget::new(settings.limits.work)),
            files_read: BTreeMap::new(),
            calls: Calls::default(),
            checks_types_only: false,
            is_halted: false,
            depth: 0,
            folders: HashMap::new(),
            found: HashMap::new(),
        }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        let is_wanted =
            !self.checks_types_only || matches!(diagnostic.class, Class::Type | Class::Limit);
        if !self.is_halted && is_wanted {
            let is_shown = self.diagnostics.has_room()
                && diagnostic.is_error()
                && diagnostic.class != Class::Limit
                && !self.checks_types_only;
            self.diagnostics.push(if is_shown {
                self.calls.explain(diagnostic, &self.sources)
            } else {
                diagnostic
            });
        }
    }

    /// Reports an error. The `None` is for the caller to pass on.
    pub fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.report(error);
        None
    }

    pub fn error<T>(&mut self, class: Class, span: Span, message: impl Into<String>) -> Option<T> {
        self.fail(Diagnostic::new(class, span, message))
    }

    /// The value in `result`, whose error is reported at `span`.
    pub fn check<T>(&mut self, class: Class, span: Span, result: Result<T, String>) -> Option<T> {
        result.map_or_else(|why| self.error(class, span, why), Some)
    }

    pub fn halt(&mut self, error: Diagnostic) {
        self.report(error);
        self.is_halted = true;
    }

    /// Counts work. `None` once the translation must stop.
    pub fn spend(&mut self, cost: Cost, count: u64, span: Span) -> Option<()> {
        if !self.budget.allows(cost, count) && !self.is_halted {
            self.halt(self.budget.exceeded(span));
        }
        (!self.is_halted).then_some(())
    }

    /// Goes one level deeper, unless that is too deep. [`ascend`](Self::ascend) undoes it.
    pub fn descend(&mut self, span: Span) -> Option<()> {
        let limit = self.settings.limits.nesting;
        if self.depth >= limit {
            let message = format!("this passes the nesting limit of {limit}");
            self.halt(Diagnostic::new(Class::Limit, span, message));
            return None;
        }
        self.depth += 1;
        Some(())
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }

    /// Adds a source that lies in `folder`, and is asked for at `span`.
    pub fn add_source(
        &mut self,
        name: String,
        text: Arc<str>,
        folder: PathBuf,
        span: Option<Span>,
    ) -> Option<Source> {
        let limit = self.settings.limits.source_size.min(u32::MAX / 2);
        if u64::from(self.sources.end()) + text.len() as u64 > limit.into() {
            let message =
                format!("with {name}, the source passes the source size limit of {limit} bytes");
            self.halt(Diagnostic::new(Class::Limit, span, message));
            return None;
        }
        let source = self.sources.add_named_at(name, text, span);
        self.folders.insert(source.start, folder);
        Some(source)
    }

    /// The folder of the source that holds `span`.
    pub fn folder_of(&self, span: Span) -> &Path {
        &self.folders[&self.sources.find(span).start]
    }

    /// Where to look for a file that the source names at `span`.
    pub fn search_folders(&self, span: Span) -> Vec<PathBuf> {
        let own = self.folder_of(span).to_owned();
        match self.mode {
            Mode::Macro { package_root } => vec![own, package_root.to_owned()],
            Mode::Library | Mode::Delbin(_) => vec![PathBuf::new(), own],
        }
    }

    pub fn find(&mut self, path: &Path, folders: &[PathBuf]) -> Found {
        let open = || {
            let (path, content) =
                files::find(&*self.settings.files, path, folders, self.mode.is_macro())?;
            Ok((path.clone(), self.files_read.entry(path).or_insert(content).clone()))
        };
        self.found.entry((path.to_owned(), folders.to_vec())).or_insert_with(open).clone()
    }

    /// Like [`find`](Self::find), with a failure reported at `span`.
    pub fn open(
        &mut self,
        path: &Path,
        folders: &[PathBuf],
        span: Span,
    ) -> Option<(PathBuf, Content)> {
        self.spend(Cost::OpenFile, 1, span)?;
        let found = self.find(path, folders);
        self.check(Class::File, span, found)
    }

    /// All of a file, unless it passes `limit`, which is a size and its name.
    pub fn read_whole<'c>(
        &mut self,
        (path, content): &'c (PathBuf, Content),
        limit: (u64, &str),
        span: Span,
    ) -> Option<Cow<'c, [u8]>> {
        files::read_whole(path, content, limit)
            .map_or_else(|(class, why)| self.error(class, span, why), Some)
    }
}
