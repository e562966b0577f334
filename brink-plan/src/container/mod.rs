//! Reads the files that toolchains produce as bytes at addresses, and merges them.

mod chunks;
#[cfg(feature = "elf")]
mod elf;
mod error;
mod folders;
mod glob;
mod loaded;
mod merge;
mod obj;
mod options;
#[cfg(feature = "elf")]
mod pattern;
mod text;
mod uf2;

pub use error::BinaryError;
pub use folders::{ObjFiles, files_below};
pub use loaded::{Chunk, Kind, Loaded};
pub use merge::{Conflict, Layer, Stretch, merge};
pub use obj::{Obj, ObjSpec, gather};
pub use options::LoadOptions;

use crate::host::files::Content;
use text::Preamble;

/// The largest gap that raw output fills without being asked to.
pub const LARGEST_RAW_HOLE: u64 = 16 << 20;

/// Reads a file of any [`Kind`], and applies `options` up to `offset`. The rest is for [`merge`].
///
/// The result takes about as much memory as the file has bytes, so check its length first.
pub fn load(file: &Content, options: &LoadOptions) -> Result<Loaded, BinaryError> {
    let kind = search(file)?.ok_or_else(|| unknown_format(file))?;
    options.check_for(kind)?;
    let mut loaded = match kind {
        Kind::Elf => elf::load(file.share_all()?, options)?,
        Kind::Uf2 => uf2::load(file.share_all()?, options)?,
        Kind::IntelHex | Kind::Srec | Kind::TiTxt => text::load(file, kind, options)?,
    };
    loaded.kind = Some(kind);
    if loaded.chunks.is_empty() {
        loaded.warnings.push("the file holds no data".into());
    }
    options.crop_and_move(&mut loaded)?;
    Ok(loaded)
}

/// A program in any format, or else raw bytes.
#[derive(Clone, Debug)]
pub enum Loadable {
    /// The file begins as no format. It has not been read any further.
    Raw(Content),
    /// What [`load`] gives.
    Program(Loaded),
}

/// Reads a file that may be raw bytes. One that begins as a format and is damaged is an error, and
/// so is one that begins as a format and has more than `loaded_size` bytes.
pub fn loadable(file: &Content, loaded_size: u64) -> Result<Loadable, BinaryError> {
    match (sniff(file)?, file.len()) {
        (None, _) => Ok(Loadable::Raw(file.clone())),
        (_, len) if len > loaded_size => Err(BinaryError::new(format!(
            "the file has {len} bytes, which passes the loaded size limit of {loaded_size}"
        ))),
        _ => load(file, &LoadOptions::default()).map(Loadable::Program),
    }
}

/// The format that a file begins as. Lines of other text may stand before the first record.
pub fn sniff(file: &Content) -> Result<Option<Kind>, BinaryError> {
    match file.read_to_vec(0..file.len().min(8))? {
        start if is_elf(&start) => Ok(Some(Kind::Elf)),
        start if start == uf2::MAGIC_START => Ok(Some(Kind::Uf2)),
        _ => text::sniff(file, Preamble::Text),
    }
}

/// Like [`sniff`], for a file that is said to have a format: anything may precede its records.
pub fn search(file: &Content) -> Result<Option<Kind>, BinaryError> {
    sniff(file)?.map_or_else(|| text::sniff(file, Preamble::Anything), |kind| Ok(Some(kind)))
}

/// The format of `bytes` if they are the text of an Intel HEX, S-record or TI-TXT file, which is
/// seldom meant where plain bytes are wanted. Only their start is looked at.
pub fn text_format(bytes: &[u8]) -> Option<Kind> {
    let start = Content::from(bytes[..bytes.len().min(4096)].to_vec());
    text::sniff(&start, Preamble::Text).ok().flatten()
}

/// Whether a file starts as ELF does.
pub fn is_elf(file: &[u8]) -> bool {
    file.starts_with(b"\x7FELF")
}

/// The load address of a symbol in an ELF file.
///
/// A Thumb function's address comes without its mode bit. A symbol that nothing is loaded for,
/// such as one in `.bss`, gives its value.
pub fn symbol(file: &Content, name: &str) -> Result<u64, BinaryError> {
    match sniff(file)? {
        Some(Kind::Elf) => elf::symbol(&file.read_all()?, name),
        _ => Err(BinaryError::new("the file is not ELF, so it has no symbols")),
    }
}

/// The entry point of a file, as the file states it.
pub fn entry(file: &Content) -> Result<u64, BinaryError> {
    if sniff(file)? == Some(Kind::Elf) {
        return elf::entry(&file.read_all()?);
    }
    let entry = load(file, &LoadOptions::default())?.entry;
    entry.ok_or_else(|| BinaryError::new("the file has no entry point"))
}

fn unknown_format(file: &Content) -> BinaryError {
    match file.read_to_vec(0..file.len().min(16)) {
        Err(error) => error.into(),
        Ok(start) if start.is_empty() => BinaryError::new("the file is empty"),
        Ok(start) => BinaryError::new(format!(
            "the file is not ELF, Intel HEX, S-record, TI-TXT or UF2: it starts with \"{}\"; \
             `wrf` writes a file as it is",
            start.escape_ascii()
        )),
    }
}

/// Stands in for the ELF reader, and names the feature that brings it.
#[cfg(not(feature = "elf"))]
mod elf {
    use super::{BinaryError, LoadOptions, Loaded};
    use std::sync::Arc;

    pub(super) fn load(_file: Arc<Vec<u8>>, _: &LoadOptions) -> Result<Loaded, BinaryError> {
        Err(feature_is_off())
    }

    pub(super) fn symbol(_file: &[u8], _name: &str) -> Result<u64, BinaryError> {
        Err(feature_is_off())
    }

    pub(super) fn entry(_file: &[u8]) -> Result<u64, BinaryError> {
        Err(feature_is_off())
    }

    pub(super) fn feature_is_off() -> BinaryError {
        BinaryError::new("reading ELF files needs the cargo feature `elf` of brink-dsl")
    }
}
