//! What `verify`, `inspect` and `extract` share: a layout, an image, and the reading of it.

use std::path::{Path, PathBuf};

use brink_compiler::host::files::Content;
use brink_compiler::plan::input::Blob;
use brink_compiler::verify::{ImageFile, Reading, Verdict};
use brink_compiler::{Limits, ReadOptions, container};
use brink_runtime::Error;
use brink_runtime::format::Format;
use brink_runtime::output::SIMG_MAGIC;
use clap::ValueHint;

use crate::args::format::format_parser;
use crate::args::layout::{Layout, LayoutArgs};
use crate::io::console::{Console, Stream};
use crate::io::destination::Destination;
use crate::io::failure::Failure;
use crate::io::input::Input;

#[derive(clap::Args)]
pub struct ReadArgs {
    #[command(flatten)]
    layout: LayoutArgs,
    /// The image: raw, or in a format that `load` reads; `-` reads it from standard input
    #[arg(value_hint = ValueHint::FilePath)]
    image: PathBuf,
    /// The image's format [default: by its extension, or else by its content]
    #[arg(long, ignore_case = true, value_parser = format_parser(is_readable))]
    format: Option<Format>,
    /// Allow other bytes behind the image, as in a dump of a flash slot
    #[arg(long)]
    prefix: bool,
}

impl ReadArgs {
    /// Fails early if `output` would replace the image or one of the layout's files.
    pub fn compile(&self, console: Console, output: &Destination) -> Result<Layout, Failure> {
        if self.image_file().is_none() && self.layout.readers_of_standard_input() > 0 {
            return Err(Failure::usage("the layout and the image cannot both be standard input"));
        }
        self.layout.keys.refuse_signers()?;
        let layout = self.layout.compile_open(console, Stream::Error, false)?;
        output.refuse_to_replace(self.files_read(&layout))?;
        Ok(layout)
    }

    pub fn files_read(&self, layout: &Layout) -> Vec<PathBuf> {
        layout.files_read(layout.program().files_read().chain(self.image_file()))
    }

    /// Without `wants_fields`, only an image with faults has its fields listed.
    pub fn read(&self, layout: &Layout, wants_fields: bool) -> Result<Reading, Failure> {
        let (given, is_prefix) = (Some(layout.given()), self.prefix);
        let options = ReadOptions { given, spare: None, is_prefix, wants_fields };
        Image::open(&self.image, self.format, &self.layout.limits())?.read(layout, options)
    }

    pub fn image_name(&self) -> String {
        Input::new(&self.image).name().into_owned()
    }

    fn image_file(&self) -> Option<&Path> {
        Input::new(&self.image).path()
    }
}

fn is_readable(format: Format) -> bool {
    format == Format::Raw || format.has_addresses()
}

/// The file of an image, whose format may be yet to be found.
pub struct Image<'a> {
    path: &'a Path,
    content: Content,
    format: Option<Format>,
}

impl<'a> Image<'a> {
    pub fn open(path: &'a Path, format: Option<Format>, limits: &Limits) -> Result<Self, Failure> {
        let input = Input::new(path);
        // A pipe or a device may never end, so it gets the lower limit.
        let limit = if input.is_regular_file() || limits.output_size <= limits.loaded_size {
            (limits.output_size, "output size")
        } else {
            (limits.loaded_size, "loaded size")
        };
        let content = match input.open(limit) {
            Ok(content) if content.len() > limit.0 => input.read(limit).map(Content::from),
            opened => opened,
        };
        let is_bin = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("bin"));
        let format = format.or(is_bin.then_some(Format::Raw));
        Ok(Self { path, content: content.map_err(|error| input.cannot_read(error))?, format })
    }

    pub fn read(&self, layout: &Layout, options: ReadOptions<'_>) -> Result<Reading, Failure> {
        let Self { path, content, format } = self;
        let read_as = |format| {
            layout.program().read_back(ImageFile { content: content.clone(), format }, options)
        };
        if let Some(format) = *format {
            return Ok(read_as(format)?);
        }
        let format = match Format::from_path(path) {
            Format::Raw | Format::Elf | Format::Simg => ImageFile::sniff(content),
            named => named,
        };
        let whole = Blob::from(content.clone());
        let start =
            whole.part(0..64).into_memory().map_err(|error| Input::new(path).cannot_read(error))?;
        let is_elf = container::is_elf(&start);
        if format != Format::Raw || !(is_elf || start.starts_with(&SIMG_MAGIC)) {
            return Ok(read_as(format)?);
        }
        // The file may wrap the image. But a layout may spell such a file itself, and then starts right.
        let as_raw = read_as(Format::Raw)?;
        if as_raw.faults.is_empty() {
            return Ok(as_raw);
        }
        let starts_right =
            as_raw.fields.iter().next().is_none_or(|it| it.verdict == Verdict::Right);
        match read_as(Format::Elf) {
            Ok(as_elf) if as_elf.faults.is_empty() || !starts_right => Ok(as_elf),
            _ if is_elf || starts_right => Ok(as_raw),
            _ => Err(Failure::fault(format!(
                "{path:?} is a sparse image; unpack it with `simg2img`"
            ))),
        }
    }
}

/// Fails with the image's faults, if it has any.
pub fn judge(reading: &Reading) -> Result<(), Failure> {
    if reading.faults.is_empty() {
        Ok(())
    } else {
        Err(Error::other(reading.faults.clone()).into())
    }
}
