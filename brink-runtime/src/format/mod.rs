//! The file formats that an image is written in: raw, Intel HEX, S-record and UF2.

mod encoder;
mod family;
mod intel_hex;
mod line;
mod srec;
#[cfg(test)]
mod tests;
mod uf2;

use core::{fmt, str::FromStr};
use std::{format, path::Path, string::String};

pub use encoder::Encoder;
pub use family::Uf2Family;

/// The format of an output file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The image's bytes and nothing else (`bin`).
    #[default]
    Raw,
    /// Intel HEX (`ihex`).
    IntelHex,
    /// Motorola S-record (`srec`).
    Srec,
    /// The USB Flashing Format (`uf2`).
    Uf2,
}

impl Format {
    /// The format that a file's extension stands for, in either case. Any other file is raw.
    pub fn from_path(path: &Path) -> Format {
        let extension = path.extension().and_then(|text| text.to_str()).unwrap_or_default();
        match extension.to_ascii_lowercase().as_str() {
            "hex" | "ihex" | "ihx" => Format::IntelHex,
            "srec" | "s19" | "s28" | "s37" | "mot" => Format::Srec,
            "uf2" => Format::Uf2,
            _ => Format::Raw,
        }
    }
}

impl FromStr for Format {
    type Err = FormatError;

    fn from_str(name: &str) -> Result<Self, FormatError> {
        match name.to_ascii_lowercase().as_str() {
            "bin" => Ok(Format::Raw),
            "ihex" => Ok(Format::IntelHex),
            "srec" => Ok(Format::Srec),
            "uf2" => Ok(Format::Uf2),
            _ => Err(FormatError(format!(
                "unknown format `{}`; the formats are bin, ihex, srec and uf2",
                name.escape_debug()
            ))),
        }
    }
}

/// The format's name in a sentence, such as "Intel HEX".
impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Format::Raw => "raw binary",
            Format::IntelHex => "Intel HEX",
            Format::Srec => "S-record",
            Format::Uf2 => "UF2",
        })
    }
}

/// How an image is written to a file. An option that the format has no use for is ignored.
#[derive(Clone, Debug, Default)]
pub struct OutputOptions {
    format: Option<Format>,
    record_len: Option<u8>,
    uf2_family: Option<Uf2Family>,
}

impl OutputOptions {
    /// The defaults: the format follows the extension, records hold 16 bytes, no UF2 family.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes this format, whatever the file is called.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Sets how many data bytes a line of Intel HEX or S-record holds.
    #[must_use]
    pub fn record_len(mut self, len: u8) -> Self {
        self.record_len = Some(len);
        self
    }

    /// Marks each UF2 block as meant for this family of chips.
    #[must_use]
    pub fn uf2_family(mut self, family: Uf2Family) -> Self {
        self.uf2_family = Some(family);
        self
    }

    /// The format that was set, or else the one that `path` stands for.
    #[doc(hidden)]
    pub fn format_for(&self, path: Option<&Path>) -> Format {
        self.format.or(path.map(Format::from_path)).unwrap_or_default()
    }

    fn checked_record_len(&self, format: Format, longest: u8) -> Result<u8, FormatError> {
        match self.record_len.unwrap_or(line::DEFAULT_RECORD_LEN) {
            len if (1..=longest).contains(&len) => Ok(len),
            len => Err(FormatError(format!(
                "the record length is {len}, but a line of this {format} file holds 1 to \
                 {longest} bytes"
            ))),
        }
    }
}

/// A stretch of consecutive addresses that the image has bytes for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    /// The address of the first byte.
    pub addr: u64,
    /// The number of bytes.
    pub len: u64,
}

/// An unknown format or family, or an image that its format cannot hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormatError(String);

impl fmt::Display for FormatError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for FormatError {}
