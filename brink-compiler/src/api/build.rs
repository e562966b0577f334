//! One image whose checks have all passed, ready to be written.

use crate::eval::store::Store;
use crate::eval::{Machine, Memory, State};
use crate::host::Settings;
use crate::host::failure;
use crate::map::{self, Outline};
use crate::output::hashes;
use crate::plan::Plan;
use brink_runtime::segment::{self, Segment};
use brink_runtime::{Error, Image};
use brink_syntax::diagnostic::{Class, Diagnostic, Report};
use hashbrown::HashSet;
use std::io;
use std::path::PathBuf;

/// A plan, with the sources that its spans point into.
pub(crate) struct Planned {
    pub plan: Plan,
    pub report: Report,
    /// Files that the program may not know of.
    pub files_read: Vec<PathBuf>,
}

/// What a build keeps of its program.
#[derive(Clone, Copy)]
pub(crate) struct Origin<'a> {
    pub settings: &'a Settings,
    pub files_read: &'a [PathBuf],
}

/// An image whose checks have all passed.
pub struct Build<'a> {
    pub(super) origin: Origin<'a>,
    planned: Held<'a>,
    state: State<'a>,
    /// Whether hashes are left to compute beside the writing.
    pub(super) lacks_hashes: bool,
}

enum Held<'a> {
    Shared(&'a Planned),
    Own(Box<Planned>),
}

impl<'a> Build<'a> {
    /// Without a state, the plan [lacks only hashes](hashes::only_lacks_hashes).
    pub(crate) fn shared(
        origin: Origin<'a>,
        planned: &'a Planned,
        state: Option<State<'a>>,
    ) -> Self {
        let lacks_hashes = state.is_none();
        Self {
            origin,
            planned: Held::Shared(planned),
            state: state.unwrap_or_else(State::closed),
            lacks_hashes,
        }
    }

    /// For a plan whose inputs are bound.
    pub(crate) fn own(origin: Origin<'a>, planned: Planned) -> Result<Self, Error> {
        let state = State::build(&planned.plan, origin.settings, Store::empty(&planned.plan.slots));
        let state = state.map_err(|faults| Error::other(planned.report.with(faults)))?;
        Ok(Self { origin, planned: Held::Own(Box::new(planned)), state, lacks_hashes: false })
    }

    /// The size of the raw image.
    pub fn size(&self) -> u64 {
        let machine = self.machine();
        machine.int(machine.plan.size)
    }

    /// The warnings. Where the layout was planned for these inputs, the program lacks some of them.
    pub fn report(&self) -> Report {
        let Planned { plan, report, .. } = self.planned();
        let of_files = self.state.store.warnings.iter().filter_map(|(slot, warning)| {
            let input = &plan.inputs[plan.slots.input_of(*slot)?];
            let message = format!("{}: {warning}", input.name);
            Some(Diagnostic::new(Class::Warning, input.name_span, message))
        });
        report.with(report.diagnostics().iter().cloned().chain(of_files).collect())
    }

    /// Every file that the image comes from.
    pub fn files_read(&self) -> Vec<PathBuf> {
        let (notes, mut seen) = (self.state.notes(), HashSet::new());
        let all = [self.origin.files_read, &self.planned().files_read, &notes.files_read];
        all.into_iter().flatten().filter(|path| seen.insert(*path)).cloned().collect()
    }

    /// Where everything stands. The compiler must have been asked for an outline.
    pub fn outline(&self) -> Result<Outline, Error> {
        let base_addr = segment::base_addr(&self.segments());
        map::expand(self.machine(), base_addr, self.origin.settings.limits.work)
            .map_err(|why| failure(&why))
    }

    /// The image in memory.
    pub fn image(&self) -> Result<Image, Error> {
        if self.lacks_hashes {
            return self.hashed()?.image();
        }
        self.check_raw()?;
        let machine = self.machine();
        let mut sink = Memory { bytes: Image::buffer(self.size())?, holes: Vec::new() };
        let written = machine
            .write(machine.plan.root, &mut sink)
            .and_then(|()| check_len(self.size(), sink.bytes.len() as u64));
        written.map_err(cannot_write)?;
        let image = Image::new(sink.bytes, self.segments(), sink.holes, machine.plan.entry);
        Ok(image.with_notes(machine.plan.packing.clone(), machine.plan.provenance.clone()))
    }

    pub(super) fn planned(&self) -> &Planned {
        match &self.planned {
            Held::Shared(planned) => planned,
            Held::Own(planned) => planned,
        }
    }

    pub(super) fn machine(&self) -> Machine<'_> {
        self.state.on(&self.planned().plan, self.origin.settings)
    }

    /// Computes the hashes that were left for the writing. Only a shared plan leaves any.
    pub(super) fn finish_hashes(&mut self) -> Result<(), Error> {
        if let (true, &Held::Shared(planned)) = (self.lacks_hashes, &self.planned) {
            self.state = hashes::hash(&planned.plan, self.origin.settings).map_err(cannot_write)?;
            self.lacks_hashes = false;
        }
        Ok(())
    }

    /// This build with its hashes, for outputs that are written from front to back.
    pub(super) fn hashed(&self) -> Result<Build<'_>, Error> {
        let state = hashes::hash(&self.planned().plan, self.origin.settings);
        Ok(Build::shared(self.origin, self.planned(), Some(state.map_err(cannot_write)?)))
    }

    pub(super) fn segments(&self) -> Vec<Segment> {
        let machine = self.machine();
        let solve = |open: &crate::plan::Segment| {
            let [addr, offset, len] =
                [open.addr, open.offset, open.len].map(|int| machine.int(int));
            Segment { addr, offset, len }
        };
        machine.plan.segments.iter().map(solve).collect()
    }

    /// Fails if a file that the image comes from has changed since it was opened.
    pub(super) fn check_files(&self) -> io::Result<()> {
        let planned = self.planned().plan.files.iter().map(|(_, content)| content);
        planned.chain(self.state.store.files()).try_for_each(|content| content.check_unchanged())
    }

    pub(super) fn check_raw(&self) -> Result<(), Error> {
        let Planned { plan, report, .. } = self.planned();
        if plan.raw_faults.is_empty() {
            Ok(())
        } else {
            Err(Error::other(report.with(plan.raw_faults.clone())))
        }
    }
}

/// Offsets were computed apart from the bytes, so their agreement is worth a check.
pub(super) fn check_len(laid_out: u64, written: u64) -> io::Result<()> {
    if laid_out == written {
        return Ok(());
    }
    Err(io::Error::other(format!(
        "{laid_out} bytes were laid out but {written} written; this is a bug in Brink"
    )))
}

pub(super) fn cannot_write(error: io::Error) -> Error {
    failure(&format!("cannot write the image: {error}"))
}
