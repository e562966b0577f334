//! A compiled source, from which images are built.

use crate::api::build::{Build, Origin, Planned};
use crate::api::inputs::Inputs;
use crate::api::printers::Printers;
use crate::eval::State;
use crate::eval::store::Store;
use crate::host::files::{Content, Files};
use crate::host::{Mode, Settings};
use crate::output::hashes::only_lacks_hashes;
use crate::pipeline::{Bound, NoPlan, Root, Translation, translate};
use crate::plan::input::InputDecl;
use brink_runtime::{Error, Image};
use brink_syntax::diagnostic::{Class, Diagnostic, Report};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

/// Loops are unrolled for a better message only within the work limit divided by this.
const WORK_PER_EXPLANATION: u64 = 16;

/// A compiled layout. Build it as often as needed, from any number of threads.
///
/// It holds small files as they were when it was compiled. Large ones are read for each build,
/// which fails if they have changed since.
pub struct Program {
    settings: Settings,
    printers: Printers,
    text: Arc<str>,
    invalid: Vec<usize>,
    /// `None` for a layout that is planned anew for each set of inputs.
    planned: Option<Planned>,
    inputs: Vec<InputDecl>,
    warnings: Report,
    files_read: Vec<PathBuf>,
}

impl Program {
    pub(crate) fn new(
        mut settings: Settings,
        printers: Printers,
        text: Arc<str>,
        invalid: Vec<usize>,
    ) -> Result<Self, Error> {
        let Translation { sources, diagnostics, files_read, plan, inputs } =
            translate(Root::Text(&text, &invalid), &settings, Mode::Library, Bound::NONE);
        let warnings = Report::new(sources, diagnostics);
        let planned = match plan {
            Ok(_) if settings.unrolls => None,
            Ok(plan) => Some(Planned { plan, report: warnings.clone(), files_read: Vec::new() }),
            Err(NoPlan::NeedsInputs(_)) => None,
            Err(no_plan) => return Err(refusal(&printers, no_plan, warnings)),
        };
        let paths = files_read.keys().cloned().collect();
        settings.files = Arc::new(AsCompiled { read: files_read, others: settings.files });
        Ok(Self { settings, printers, text, invalid, planned, inputs, warnings, files_read: paths })
    }

    pub(crate) fn read_from(mut self, source: PathBuf) -> Self {
        self.files_read.insert(0, source);
        self
    }

    /// Builds the image in memory.
    pub fn build(&self, inputs: &Inputs<'_>) -> Result<Image, Error> {
        self.prepare(inputs)?.image()
    }

    /// The files that compiling read, for `cargo::rerun-if-changed` in a build script.
    pub fn files_read(&self) -> impl Iterator<Item = &Path> {
        self.files_read.iter().map(PathBuf::as_path)
    }

    /// The warnings, each as text with its line of source.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.warnings
            .diagnostics()
            .iter()
            .map(|warning| self.warnings.with(vec![warning.clone()]).to_string())
    }

    /// The warnings, as data.
    #[doc(hidden)]
    pub fn report(&self) -> &Report {
        &self.warnings
    }

    /// Every input that the source declares.
    #[doc(hidden)]
    pub fn inputs(&self) -> &[InputDecl] {
        &self.inputs
    }

    /// Runs every check and every `print`, so that only writing is left.
    #[doc(hidden)]
    pub fn prepare<'a>(&'a self, inputs: &'a Inputs<'a>) -> Result<Build<'a>, Error> {
        let build = match self.planned.as_ref().and_then(|planned| self.run(planned, inputs)) {
            Some(outcome) => outcome?,
            None => self.build_bound(self.translate(Bound::All(&inputs.0), &self.settings))?,
        };
        self.printers.run(build.machine());
        Ok(build)
    }

    /// `None` where the inputs do not fit, which planning with them tells with their places.
    fn run<'a>(
        &'a self,
        planned: &'a Planned,
        inputs: &'a Inputs<'a>,
    ) -> Option<Result<Build<'a>, Error>> {
        let (plan, most) = (&planned.plan, self.settings.limits.loaded_size);
        let is_open = |name| plan.inputs.iter().any(|input| input.name == name);
        let store = Store::of(&plan.slots, &plan.inputs, &inputs.0, most)
            .ok()
            .filter(|_| inputs.0.names().all(is_open))?;
        if only_lacks_hashes(plan) {
            return Some(Ok(Build::shared(self.origin(), planned, None)));
        }
        Some(match State::build(plan, &self.settings, store) {
            Ok(state) => Ok(Build::shared(self.origin(), planned, Some(state))),
            Err(faults) => self.after_faults(planned, inputs, faults),
        })
    }

    /// A run stops at one fault. With the inputs bound, the solver finds and explains all of them.
    /// It also tells those apart that are none but for raw output.
    fn after_faults(
        &self,
        planned: &Planned,
        inputs: &Inputs<'_>,
        faults: Vec<Diagnostic>,
    ) -> Result<Build<'_>, Error> {
        let (mut settings, has_loops) = (self.settings.clone(), !planned.plan.loops.is_empty());
        settings.limits.work /= if has_loops { WORK_PER_EXPLANATION } else { 1 };
        let bound = self.translate(Bound::All(&inputs.0), &settings);
        let is_too_long =
            has_loops && bound.diagnostics.list.iter().any(|error| error.class == Class::Limit);
        let tells_more = match &bound.plan {
            // No signer may be asked twice.
            Ok(plan) => plan.signatures().next().is_none() || !plan.raw_faults.is_empty(),
            Err(NoPlan::Errors(_)) => !is_too_long,
            Err(NoPlan::NeedsInputs(_)) => false,
        };
        if tells_more {
            self.build_bound(bound)
        } else {
            Err(Error::other(planned.report.with(faults)))
        }
    }

    fn build_bound(&self, translation: Translation) -> Result<Build<'_>, Error> {
        Build::own(self.origin(), self.planned_from(translation)?)
    }

    fn origin(&self) -> Origin<'_> {
        Origin { settings: &self.settings, files_read: &self.files_read }
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    pub(crate) fn plan_for(&self, bound: Bound<'_>, settings: &Settings) -> Result<Planned, Error> {
        self.planned_from(self.translate(bound, settings))
    }

    pub(crate) fn translate(&self, bound: Bound<'_>, settings: &Settings) -> Translation {
        translate(Root::Text(&self.text, &self.invalid), settings, Mode::Library, bound)
    }

    pub(crate) fn planned_from(&self, translation: Translation) -> Result<Planned, Error> {
        let report = Report::new(translation.sources, translation.diagnostics);
        match translation.plan {
            Ok(plan) => Ok(Planned {
                plan,
                report,
                files_read: translation.files_read.into_keys().collect(),
            }),
            Err(no_plan) => Err(refusal(&self.printers, no_plan, report)),
        }
    }
}

/// Prints what came before the first error, and makes the error.
fn refusal(printers: &Printers, no_plan: NoPlan, report: Report) -> Error {
    match no_plan {
        NoPlan::NeedsInputs(reason) => Error::other(report.with(vec![*reason])),
        NoPlan::Errors(console) => {
            for (printer, text) in [
                (printers.trace.as_ref(), console.traced),
                (Some(&printers.print), console.printed),
            ] {
                printer.filter(|_| !text.is_empty()).inspect(|print| print(&text));
            }
            Error::other(report)
        }
    }
}

/// Gives the files that compiling read as they were then, so that planning again sees the same.
struct AsCompiled {
    read: BTreeMap<PathBuf, Content>,
    others: Arc<dyn Files>,
}

impl Files for AsCompiled {
    fn open(&self, path: &Path) -> io::Result<Content> {
        self.read.get(path).map_or_else(|| self.others.open(path), |content| Ok(content.clone()))
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<(String, bool)>> {
        self.others.list(folder)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").field("name", &self.settings().name).finish_non_exhaustive()
    }
}
