//! A compiled layout, with the values that the command line gives it.

use std::cell::RefCell;
use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use brink_compiler::{Build, Inputs, Program};

use crate::io::console::Console;
use crate::io::failure::Failure;
use crate::keys::{Keyring, StandIn, is_postponement};
use crate::values;

pub struct Layout {
    program: Program,
    given: Inputs<'static>,
    files: values::Files,
    console: Console,
    /// The warnings that builds have added to those of the program.
    shown: RefCell<HashSet<String>>,
    print_error: Arc<OnceLock<io::Error>>,
}

impl Layout {
    pub(super) fn new(
        console: Console,
        program: Program,
        given: Inputs<'static>,
        files: values::Files,
        print_error: Arc<OnceLock<io::Error>>,
    ) -> Self {
        Self { program, given, files, console, shown: RefCell::default(), print_error }
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The values from the command line that are not built into the program.
    pub fn given(&self) -> &Inputs<'static> {
        &self.given
    }

    /// With `given` in place of those, some of which come out of the file `source`.
    pub fn with_given(self, given: Inputs<'static>, source: Option<&Path>) -> Self {
        source.inspect(|path| self.files.note_read(path));
        Self { given, ..self }
    }

    /// What opens the files of further values.
    pub fn value_files(&self) -> &values::Files {
        &self.files
    }

    /// `of_program`, which a build or the program tells, and then the files of the values.
    pub fn files_read(&self, of_program: impl IntoIterator<Item: Into<PathBuf>>) -> Vec<PathBuf> {
        let (all, mut seen) = (of_program.into_iter().map(Into::into), HashSet::new());
        let all = all.chain(self.files.read()).chain(self.keys().files_read());
        all.filter(|path| seen.insert(path.clone())).collect()
    }

    pub fn keys(&self) -> &Keyring {
        &self.files.keys
    }

    /// If a command signs: runs `check` on a build with blank signatures, to spare it a vain call.
    pub fn rehearse(
        &self,
        inputs: &Inputs<'_>,
        check: impl FnOnce(&mut Build<'_>) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        if !self.keys().has_command() {
            return Ok(());
        }
        let rehearsal = self.keys().rehearsal();
        let trial = |stand_in| rehearsal.with(stand_in, || self.program.prepare(inputs));
        match trial(StandIn::Blank) {
            Ok(mut build) => check(&mut build),
            Err(_) if trial(StandIn::Postponed).is_err_and(|it| is_postponement(&it)) => Ok(()),
            // The real build meets this fault before it signs, and prints what leads up to it.
            Err(_) => self.prepare(inputs).map(drop),
        }
    }

    /// Runs the checks and the prints. A print that reached nobody fails the build.
    pub fn prepare<'a>(&'a self, inputs: &'a Inputs<'a>) -> Result<Build<'a>, Failure> {
        self.keys().check_names()?;
        let build = self.program.prepare(inputs)?;
        self.keys().refuse_as_data(build.files_read())?;
        self.show_new_warnings(&build);
        match self.print_error.get() {
            Some(error) => Err(Failure::fault(format!("cannot print: {error}"))),
            None => Ok(build),
        }
    }

    /// A layout that is planned anew for its inputs may have more to say.
    fn show_new_warnings(&self, build: &Build<'_>) {
        let (known, mut shown) = (self.program.report().diagnostics(), self.shown.borrow_mut());
        let report = build.report();
        let new = report.diagnostics().iter().filter(|it| {
            !known.iter().any(|old| old.message == it.message) && shown.insert(it.message.clone())
        });
        let new = Vec::from_iter(new.cloned());
        if !new.is_empty() {
            self.console.report(&report.with(new));
        }
    }
}
