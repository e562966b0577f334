//! `brink extract`: one part of an image as a file, or all its inputs as a folder.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use brink_compiler::plan::input::{Blob, Type};
use brink_compiler::verify::Reading;
use brink_syntax::diagnostic::printable;

use super::read_back::{ReadArgs, judge};
use super::recovered::Typed;
use crate::args::layout::Layout;
use crate::io::batch::Batch;
use crate::io::console::Console;
use crate::io::destination::{self, Destination, Durability};
use crate::io::failure::Failure;

/// Longer bytes get a file of their own.
const LONGEST_INLINE: u64 = 256;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    read: ReadArgs,
    /// A section, a label, or the path to text or bytes in an input, such as 'items[3].value'
    #[arg(required_unless_present = "all")]
    section: Option<String>,
    /// Write every input to the folder of -o, as inputs.json and a file for each long value
    #[arg(long, conflicts_with = "section")]
    all: bool,
    /// Write the bytes to FILE; `-` is standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Extract from an image that has faults, too
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    durability: Durability,
}

pub fn run(console: Console, args: &Args) -> Result<(), Failure> {
    let output = Destination::new(&args.output);
    if args.all && output.is_standard_output() {
        return Err(Failure::usage("--all writes several files, so -o must name a folder"));
    }
    let layout = args.read.compile(console, &output)?;
    let starts_input = |name: &str| {
        let first = name.split(['.', '[']).next();
        layout.program().inputs().iter().any(|input| first == Some(&input.name))
    };
    let reading =
        args.read.read(&layout, args.section.as_deref().is_some_and(|it| !starts_input(it)))?;
    if args.force {
        console.report(&reading.faults);
    } else {
        judge(&reading)?;
    }
    let Some(name) = &args.section else { return all(console, args, &layout, &reading) };
    let part = reading.extract(name)?;
    if part.has_uncertain_end {
        warn_of_end(console, name);
    }
    let file = output.open(args.durability)?;
    file.write_with(|out| part.read(&mut |bytes| out.write_all(bytes)))?;
    destination::commit([file])?;
    console.detail(1, format_args!("wrote {} bytes to {output}", part.size()));
    Ok(())
}

fn warn_of_end(console: Console, name: &str) {
    console.warning(format_args!(
        "the end of `{}` is uncertain: bytes that look like the padding behind it are left out",
        printable(name)
    ));
}

fn all(console: Console, args: &Args, layout: &Layout, reading: &Reading) -> Result<(), Failure> {
    let files = RefCell::new(Files::default());
    let elsewhere = |path: &str, bytes: &Blob<'static>| {
        (bytes.len() > LONGEST_INLINE)
            .then(|| format!("@{}", files.borrow_mut().add(path, bytes.clone())).into())
    };
    let mut values = BTreeMap::new();
    for input in
        layout.program().inputs().iter().filter(|it| !it.ty.contains(&mut |ty| *ty == Type::Key))
    {
        let (name, found) = (&input.name, reading.inputs.iter().find(|it| it.name == input.name));
        let Some(value) = layout.given().0.get(name).or(found.and_then(|it| it.value.as_ref()))
        else {
            console.warning(format_args!(
                "the image does not hold all of `{name}`, which is left out"
            ));
            continue;
        };
        if found.is_some_and(|it| it.has_uncertain_end) {
            warn_of_end(console, name);
        }
        values.insert(name, Typed::new(name, &input.ty, value).json(&elsewhere));
    }
    let text =
        crate::io::json::to_bytes(&values).map_err(|error| Failure::fault(error.to_string()))?;
    let mut files = files.take();
    files.all.push(("inputs.json".into(), Blob::Memory(text.into())));
    files.write(&args.output, &args.read.files_read(layout), args.durability)?;
    console.detail(1, format_args!("wrote {} files to {:?}", files.all.len(), args.output));
    Ok(())
}

/// The files of a folder.
#[derive(Default)]
struct Files {
    all: Vec<(String, Blob<'static>)>,
    /// In lower case, since some file systems know no other.
    taken: HashSet<String>,
}

impl Files {
    /// Names the file after `path`, which only the layout has a say in.
    fn add(&mut self, path: &str, bytes: Blob<'static>) -> String {
        let mut stem = path.replace('[', ".").replace(']', "");
        while !self.taken.insert(stem.to_lowercase()) {
            stem.push('_');
        }
        self.all.push((format!("{stem}.bin"), bytes));
        format!("{stem}.bin")
    }

    fn write(
        &self,
        folder: &Path,
        files_read: &[PathBuf],
        durability: Durability,
    ) -> Result<(), Failure> {
        let mut batch = Batch::new(durability, self.all.len());
        for (name, bytes) in &self.all {
            let path = folder.join(name);
            Destination::new(&path).refuse_to_replace(files_read)?;
            batch.make_room(&path)?;
            batch.add(&path, |file, _| {
                file.write_with(|out| bytes.read(&mut |it| out.write_all(it)))
            })?;
        }
        batch.commit()
    }
}
