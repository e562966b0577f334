//! Settles how an image is written, so that every refusal comes before the first byte.

use crate::sort;
use std::io::{self, BufWriter, Write};
use std::string::{String, ToString};
use std::{format, path::Path, vec::Vec};

use super::source::{self, Each, Source};
use super::{Encoder, OutputOptions, c_array, elf, simg};
use crate::format::{Format, Provenance};
use crate::segment::Segment;

const BUFFER_LEN: usize = 64 << 10;

/// A format that is known to hold an image, and all that writing it needs.
pub struct Encoding {
    format: Format,
    options: OutputOptions,
    method: Method,
    /// Empty for a format without addresses.
    segments: Vec<Segment>,
    warnings: Vec<String>,
}

enum Method {
    Raw,
    Records { entry: Option<u64> },
    PatchedElf(elf::Patched),
    NewElf { headers: Vec<u8> },
    Simg,
    C { name: String },
}

impl Encoding {
    /// For writing `image` to the file at `path`, or else to a stream.
    pub fn new(
        image: &dyn Source,
        path: Option<&Path>,
        options: &OutputOptions,
    ) -> io::Result<Self> {
        let format = options.format_for(path);
        let (options, segments, warnings) = (options.clone(), Vec::new(), Vec::new());
        let mut this = Self { format, options, method: Method::Raw, segments, warnings };
        if format.has_addresses() {
            this.segments = image.segments()?;
        } else {
            this.warnings.extend(image.raw_warning());
        }
        this.method = match format {
            Format::Raw => Method::Raw,
            Format::Elf => this.for_elf(image)?,
            Format::Simg => {
                simg::check(image.size()).map(|()| Method::Simg).map_err(io::Error::other)?
            }
            Format::C => Method::C { name: c_array::name(path) },
            _ => this.for_records(image)?,
        };
        this.mind_the_name(image, path.map(Format::from_path))?;
        Ok(this)
    }

    /// The format that will be written.
    pub fn format(&self) -> Format {
        self.format
    }

    /// What is doubtful about the file.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Streams the file to `out`, and flushes it. `image` is the one that this was made for.
    pub fn write(&self, image: &dyn Source, out: &mut dyn Write) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(BUFFER_LEN, out);
        let is_text =
            matches!(self.format, Format::IntelHex | Format::Srec | Format::TiTxt | Format::C);
        if self.options.crlf && is_text {
            self.encode(image, &mut Each(|text: &[u8]| write_with_crlf(text, &mut out)))?;
        } else {
            self.encode(image, &mut out)?;
        }
        out.flush()
    }

    fn encode(&self, image: &dyn Source, out: &mut dyn Write) -> io::Result<()> {
        match &self.method {
            Method::Raw => source::read_all(image, out),
            Method::Records { entry } => {
                let marker = image.provenance().erratum_block.as_ref();
                if let Some(block) = marker.filter(|_| self.format == Format::Uf2) {
                    out.write_all(&block[..])?;
                }
                let mut encoder = self.encoder(out, *entry)?;
                source::read_segments(image, &self.segments, &mut encoder)?;
                encoder.finish().map(drop)
            }
            Method::PatchedElf(patched) => patched.write(image, &self.segments, out),
            Method::NewElf { headers } => {
                out.write_all(headers)?;
                source::read_segments(image, &self.segments, out)
            }
            Method::Simg => simg::write(image, out),
            Method::C { name } => c_array::write(name, image, out),
        }
    }

    fn encoder<W: Write>(&self, out: W, entry: Option<u64>) -> io::Result<Encoder<W>> {
        let runs = source::runs(&self.segments);
        Encoder::new(out, self.format, &self.options, &runs, entry).map_err(io::Error::other)
    }

    /// A layout may spell an ELF file or a sparse image itself, which is then written as it is.
    /// Other raw bytes under such a name would deceive whoever opens the file.
    fn mind_the_name(&mut self, image: &dyn Source, named: Option<Format>) -> io::Result<()> {
        let (named, magic) = match named {
            Some(Format::Elf) => (Format::Elf, elf::MAGIC),
            Some(Format::Simg) => (Format::Simg, simg::MAGIC),
            _ => return Ok(()),
        };
        let mut start = Vec::new();
        image.read(core::slice::from_ref(&(0..image.size().min(4))), &mut start)?;
        let is_loaded_file = matches!(self.method, Method::PatchedElf(_));
        match self.options.format {
            None if start == magic && !is_loaded_file => {
                (self.format, self.method) = (Format::Raw, Method::Raw);
                self.warnings.clear();
            }
            Some(Format::Raw) if start != magic => {
                self.warnings.push(format!("the file is named as {named}, but gets raw bytes"));
            }
            _ => {}
        }
        Ok(())
    }

    fn for_elf(&mut self, image: &dyn Source) -> io::Result<Method> {
        let (provenance, runs) = (image.provenance(), source::runs(&self.segments));
        let target = provenance.elf_target.unwrap_or_default();
        if let [file] = &provenance.elf_files[..] {
            match elf::Patched::new(file, target, &runs) {
                Ok(patched) => return Ok(Method::PatchedElf(patched)),
                Err(why) => self.warnings.push(format!(
                    "the output lacks the symbols and debug data of the loaded ELF file, since {why}"
                )),
            }
        }
        let headers = elf::headers(target, &runs, image.entry()).map_err(io::Error::other)?;
        Ok(Method::NewElf { headers })
    }

    fn for_records(&mut self, image: &dyn Source) -> io::Result<Method> {
        let (provenance, mut entry) = (image.provenance(), image.entry());
        if provenance.elf_target.is_some_and(|target| target.is_64_bit) {
            // MIPS64 extends the sign of a 32-bit address, and `objcopy` takes that back.
            let narrow =
                |addr: u64| if addr >> 31 == u64::MAX >> 31 { addr & 0xFFFF_FFFF } else { addr };
            self.segments.iter_mut().for_each(|segment| segment.addr = narrow(segment.addr));
            sort::by_key(&mut self.segments, |segment| segment.addr);
            entry = entry.map(narrow);
        }
        if self.format == Format::Uf2 && self.options.uf2_family.is_none() {
            self.take_family(provenance);
        }
        self.encoder(io::sink(), entry).map(|_| Method::Records { entry })
    }

    fn take_family(&mut self, provenance: &Provenance) {
        let cause = match &provenance.families[..] {
            &[family] => {
                self.options.uf2_family = Some(family);
                return;
            }
            [] => String::new(),
            several => {
                let names = Vec::from_iter(several.iter().map(ToString::to_string));
                format!(", since the loaded files have {}", names.join(" and "))
            }
        };
        self.warnings.push(format!(
            "the UF2 file has no family{cause}; most bootloaders ignore such a file, so name one \
             with `--uf2-family` or `OutputOptions::uf2_family`"
        ));
    }
}

fn write_with_crlf(text: &[u8], out: &mut impl Write) -> io::Result<()> {
    text.split_inclusive(|&byte| byte == b'\n').try_for_each(|line| match line {
        [start @ .., b'\n'] => out.write_all(start).and_then(|()| out.write_all(b"\r\n")),
        start => out.write_all(start),
    })
}
