//! `brink SOURCE`: writes the image, with its maps and its dependency file.

use std::path::PathBuf;

use brink_compiler::Build;
use brink_runtime::output::Encoding;
use clap::ValueHint;

use super::each;
use super::from::FromArgs;
use crate::args::format::{self, FormatArgs};
use crate::args::layout::{self, LayoutArgs};
use crate::args::side_files::SideFileArgs;
use crate::io::console::{Console, Stream};
use crate::io::destination::{self, Destination, Durability, Opened};
use crate::io::failure::Failure;
use crate::io::progress::Progress;
use crate::io::stdout::StandardOutput;
use crate::{keys, manual};

/// Where the image goes without `-o`.
pub const DEFAULT_OUTPUT: &str = "output.bin";

#[derive(clap::Args)]
#[command(mut_args(keys::show_all))]
#[command(mut_arg("source", |arg| arg.required(false).required_unless_present("list_extensions")))]
pub struct Args {
    /// Write the image to FILE; `-` is standard output
    #[arg(short, long, value_name = "FILE", default_value = DEFAULT_OUTPUT)]
    output: PathBuf,
    #[command(flatten)]
    layout: LayoutArgs,
    /// Build an image for each row of a CSV file; -o is then a pattern: 'out/{serial}.bin'
    #[arg(long, value_name = "FILE", requires = "output", value_hint = ValueHint::FilePath)]
    #[arg(conflicts_with_all = ["map_csv", "map_c99", "map_json", "map_rs", "map_html"])]
    each: Option<PathBuf>,
    /// Show the layout's inputs with their doc comments, and exit
    #[arg(long)]
    help_inputs: bool,
    #[command(flatten)]
    durability: Durability,
    /// List the functions that a layout can call, and exit
    #[arg(long)]
    list_extensions: bool,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    side_files: SideFileArgs,
    #[command(flatten)]
    from: FromArgs,
}

pub fn run(console: Console, args: &Args) -> Result<(), Failure> {
    if args.list_extensions {
        let lines: String = layout::function_names().map(|name| name + "\n").collect();
        return destination::write_standard_output(lines.as_bytes());
    }
    if args.help_inputs {
        let page = manual::of(&args.layout.declarations(console)?);
        return destination::write_standard_output(page.as_bytes());
    }
    if let Some(table) = &args.each {
        let Args { output: pattern, layout, from, format, durability, .. } = args;
        let (depfile, durability) = (args.side_files.depfile(), *durability);
        return each::run(
            console,
            &each::Args { table, pattern, depfile, layout, from, format, durability },
        );
    }
    let output = Destination::new(&args.output);
    let side_files = args.side_files.resolve(&args.layout, &output)?;
    output.refuse_to_replace(args.layout.source_file())?;
    let prints = if output.is_standard_output() { Stream::Error } else { Stream::Output };

    output.refuse_to_replace(args.from.file())?;
    let layout = args.from.compile(console, &args.layout, prints, side_files.need_outline())?;
    if args.layout.keys.has_requests() {
        let outcome = layout.prepare(layout.given()).map(drop);
        let files_read = layout.files_read(layout.program().files_read().chain(args.from.file()));
        return args.layout.keys.write_requests(
            console,
            (layout.keys(), outcome),
            &files_read,
            args.durability,
        );
    }
    output.refuse_to_replace(layout.keys().files_read())?;
    // A layout may read its older image, but a file of values is never meant to become one.
    output.refuse_to_replace(layout.value_files().texts_read())?;
    let options = args.format.resolve(console, output.path());
    layout.rehearse(layout.given(), |build| {
        side_files.clone().render(build, &layout.files_read(build.files_read()))?;
        build.encoding(output.path(), &options)?;
        [&output]
            .into_iter()
            .chain(side_files.destinations())
            .try_for_each(Destination::check_folder)
    })?;
    let mut build = layout.prepare(layout.given())?;
    layout.keys().check_used()?;
    let files_read = layout.files_read(build.files_read());
    let is_alone = side_files.destinations().next().is_none();
    let side_files = side_files.render(&build, &files_read)?;
    let encoding = build.encoding(output.path(), &options)?;
    format::show_warnings(console, &encoding);

    if is_alone && build.size() <= destination::SMALL {
        let mut bytes = Vec::new();
        build.write_to(&encoding, &mut bytes, &|_| {}).map_err(|error| output.blame(error))?;
        output.write(&bytes, args.durability)?;
    } else {
        // What can be taken back is written first, and nothing is replaced until all is written.
        let image = output.open(args.durability)?;
        let side_files = side_files.stage(args.durability)?;
        write_image(console, &build, &encoding, &image)?;
        let side_files = side_files.finish()?;
        destination::commit([image].into_iter().chain(side_files))?;
    }

    for path in &files_read {
        console.detail(2, format_args!("read {path:?}"));
    }
    let format = encoding.format();
    console.detail(1, format_args!("wrote {} bytes as {format} to {output}", build.size()));
    Ok(())
}

fn write_image(
    console: Console,
    build: &Build<'_>,
    encoding: &Encoding,
    image: &Opened,
) -> Result<(), Failure> {
    let progress = Progress::start(console, build.size());
    let advance = |done| {
        image.advance(done);
        progress.advance(done);
    };
    match image.file() {
        Some(file) => build.write_file(encoding, file, &advance),
        None => build.write_to(encoding, &mut StandardOutput, &advance),
    }
    .map_err(|error| image.destination().blame(error))
}
