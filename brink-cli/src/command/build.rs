//! `brink SOURCE`: writes the image, with its maps and its dependency file.

use std::path::{Path, PathBuf};

use brink_compiler::{Build, Inputs};
use brink_runtime::format::{Format, OutputOptions, Uf2Family};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::console::{Console, Stream};
use crate::destination::{self, Destination, Opened};
use crate::failure::Failure;
use crate::layout::{self, LayoutArgs};
use crate::progress::Progress;
use crate::side_files::SideFileArgs;

/// Where the image goes without `-o`.
pub const DEFAULT_OUTPUT: &str = "output.bin";

#[derive(clap::Args)]
#[command(mut_arg("source", |arg| arg.required(false).required_unless_present("list_extensions")))]
pub struct Args {
    /// Write the image to FILE; `-` is standard output
    #[arg(short, long, value_name = "FILE", default_value = DEFAULT_OUTPUT)]
    output: PathBuf,
    #[command(flatten)]
    layout: LayoutArgs,
    /// List the functions that a layout can call, and exit
    #[arg(long)]
    list_extensions: bool,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    side_files: SideFileArgs,
}

pub fn run(console: Console, args: &Args) -> Result<(), Failure> {
    if args.list_extensions {
        let lines: String = layout::function_names().map(|name| name + "\n").collect();
        return destination::write_standard_output(lines.as_bytes());
    }
    let output = Destination::new(&args.output);
    let side_files = args.side_files.resolve(&args.layout, &output)?;
    output.refuse_to_replace(args.layout.source_file())?;
    let prints = if output.is_standard_output() { Stream::Error } else { Stream::Output };

    let layout = args.layout.compile(console, prints, side_files.need_outline())?;
    let inputs = Inputs::new();
    let build = layout.prepare(&inputs)?;
    let files_read = Vec::from_iter(build.files_read().map(Path::to_owned));
    let side_files = side_files.render(&build, &files_read)?;
    let (format, options) = args.format.resolve(console, &output);

    // What can be taken back is written first, and nothing is replaced until all is written.
    let guard = destination::guard(build.size(), side_files.destinations().chain([&output]));
    let image = output.open(&guard)?;
    let side_files = side_files.stage(&guard)?;
    write_image(console, &build, &image, format, &options)?;
    let side_files = side_files.finish()?;
    destination::commit([image].into_iter().chain(side_files))?;
    drop(guard);

    for path in &files_read {
        console.detail(2, format_args!("read {path:?}"));
    }
    console.detail(1, format_args!("wrote {} bytes as {format} to {output}", build.size()));
    Ok(())
}

fn write_image(
    console: Console,
    build: &Build<'_>,
    image: &Opened,
    format: Format,
    options: &OutputOptions,
) -> Result<(), Failure> {
    let progress = Progress::start(console, build.size());
    let advance = |done| progress.advance(done);
    match image.file() {
        Some(file) => build.write_file(file, format, options, &advance),
        None => build.write_to(&mut std::io::stdout().lock(), format, options, &advance),
    }
    .map_err(|error| image.blame(error))?;
    image.flush()
}

#[derive(clap::Args)]
#[command(next_help_heading = "Format")]
struct FormatArgs {
    /// The image's format [default: by the extension of the output file]
    #[arg(long, ignore_case = true, value_parser = format_parser())]
    format: Option<Format>,
    /// Data bytes in a line of Intel HEX or S-record [default: 16]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
    record_len: Option<u8>,
    /// The chip family of a UF2 file: a name such as rp2040, or a number
    #[arg(long, value_name = "FAMILY")]
    uf2_family: Option<Uf2Family>,
}

impl FormatArgs {
    fn resolve(&self, console: Console, output: &Destination) -> (Format, OutputOptions) {
        let format = self.format.or(output.path().map(Format::from_path)).unwrap_or_default();
        let mut options = OutputOptions::new().format(format);
        let warn_unless = |applies: bool, flag: &str| {
            if !applies {
                console.warning(format_args!("{flag} has no effect: the output is {format}"));
            }
        };
        if let Some(len) = self.record_len {
            warn_unless(matches!(format, Format::IntelHex | Format::Srec), "--record-len");
            options = options.record_len(len);
        }
        if let Some(family) = self.uf2_family {
            warn_unless(format == Format::Uf2, "--uf2-family");
            options = options.uf2_family(family);
        }
        (format, options)
    }
}

/// Lists the names, so that the help and the completions know them.
pub fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["bin", "ihex", "srec", "uf2"]).try_map(|name| name.parse::<Format>())
}
