//! The steps of a batch: each row is checked, then each is staged, and then all are put in place.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use brink_compiler::Inputs;
use brink_runtime::output::OutputOptions;

use super::pattern::Pattern;
use crate::args::layout::Layout;
use crate::depfile;
use crate::io::batch::Batch;
use crate::io::console::Console;
use crate::io::destination::Destination;
use crate::io::failure::Failure;
use crate::io::identity::Identity;
use crate::values::table::{Row, Table};

pub struct Run<'a> {
    console: Console,
    layout: &'a Layout,
    table: &'a Table<'a>,
    pattern: Pattern,
    options: OutputOptions,
    batch: Batch,
    seen: Seen,
}

/// What the rows so far have brought.
#[derive(Default)]
struct Seen {
    outputs: Vec<PathBuf>,
    /// The number of the row for each output.
    rows: HashMap<Identity, usize>,
    files_read: BTreeSet<PathBuf>,
    warnings: HashSet<String>,
}

impl<'a> Run<'a> {
    pub fn new(
        console: Console,
        layout: &'a Layout,
        table: &'a Table<'a>,
        pattern: Pattern,
        options: OutputOptions,
        batch: Batch,
    ) -> Self {
        Self { console, layout, table, pattern, options, batch, seen: Seen::default() }
    }

    /// Checks the row's values and the name of its image.
    pub fn check(&mut self, row: &Row) -> Result<(), Failure> {
        self.with_row(row, |run, path, inputs| {
            if let Some(first) = run.seen.rows.insert(run.batch.make_room(&path)?, row.number) {
                return Err(Failure::fault(format!("row {first} is written to {path:?} too")));
            }
            run.layout.rehearse(inputs, |build| {
                Ok(build.encoding(Some(&path), &run.options).map(drop)?)
            })
        })
    }

    /// Writes the row's image beside its target.
    pub fn stage(&mut self, row: &Row) -> Result<(), Failure> {
        self.with_row(row, |run, path, inputs| {
            let mut build = run.layout.prepare(inputs)?;
            let encoding = build.encoding(Some(&path), &run.options)?;
            for warning in encoding.warnings() {
                if run.seen.warnings.insert(warning.clone()) {
                    run.console.warning(warning);
                }
            }
            run.seen.files_read.extend(build.files_read());
            run.batch.add(&path, |image, file| {
                let written = build.write_file(&encoding, file, &|done| image.advance(done));
                written.map_err(|error| image.destination().blame(error))
            })?;
            run.seen.outputs.push(path);
            Ok(())
        })
    }

    /// Hands `step` the row's output and its inputs, and names the row in its errors.
    fn with_row(
        &mut self,
        row: &Row,
        step: impl FnOnce(&mut Self, PathBuf, &Inputs<'_>) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let (table, mut inputs) = (self.table, Inputs(self.layout.given().0.borrowed()));
        for (name, value) in table.inputs_in(row).map_err(Failure::fault)?.0 {
            inputs.0.set(name, value);
        }
        let path = self.pattern.fill(|name| table.text(row, name)).map_err(Failure::fault);
        path.and_then(|path| step(self, path, &inputs)).map_err(|it| it.within(&table.locate(row)))
    }

    pub fn finish(mut self, depfile: Option<&Path>) -> Result<(), Failure> {
        let Seen { outputs, rows, files_read, .. } = self.seen;
        self.layout.keys().check_used()?;
        self.layout.keys().refuse_as_data(self.layout.value_files().read())?;
        let files_read = self.layout.files_read(files_read);
        let sources: HashSet<_> =
            files_read.iter().filter_map(|it| fs::canonicalize(it).ok()).collect();
        let is_source = |it: &&PathBuf| {
            it.exists() && fs::canonicalize(it).is_ok_and(|it| sources.contains(&it))
        };
        if let Some(output) = outputs.iter().find(is_source) {
            return Destination::File(output.clone()).refuse_to_replace([output]);
        }
        if let Some(path) = depfile {
            let destination = Destination::new(path);
            destination.refuse_to_replace(&files_read)?;
            if destination.path().is_none() || rows.contains_key(&self.batch.make_room(path)?) {
                return Err(Failure::usage("with --each, --depfile needs a file of its own"));
            }
            let mut text = Vec::new();
            depfile::write_for_all(&outputs, &files_read, &mut text)
                .map_err(|error| destination.cannot_write(error))?;
            self.batch.add(path, |file, _| file.write_all(&text))?;
        }
        self.batch.commit()?;
        files_read.iter().for_each(|path| self.console.detail(2, format_args!("read {path:?}")));
        Ok(())
    }
}
