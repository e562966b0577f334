//! Gathers the sections that an `obj` declaration selects from ELF files.

#[cfg(feature = "elf")]
mod pack;

use super::error::BinaryError;
use super::folders::ObjFiles;

/// The properties of an `obj` declaration.
///
/// Each is one pattern: Firmion's manual also shows lists of them, which Firmion 0.8 refuses.
/// A backslash in a pattern escapes one of `* ? [ ] " \`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ObjSpec {
    /// The files to read.
    pub file: String,
    /// The sections to take from each file.
    pub section: String,
    /// Files to leave out; it must match the whole path.
    pub file_exclude: Option<String>,
    /// Sections to leave out.
    pub section_exclude: Option<String>,
}

/// The selected sections, one after the other.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Obj {
    /// Their content, with zeros where a section's offset needs them to be aligned.
    pub data: Vec<u8>,
    /// The load address of the first.
    pub lma: u64,
    /// The run-time address of the first.
    pub vma: u64,
    /// The alignment of the first, as Firmion 0.8 gives it (its manual says the largest).
    pub align: u64,
}

/// Reads the sections that `spec` selects. An error names the file that it concerns.
pub fn gather(spec: &ObjSpec, files: &mut dyn ObjFiles) -> Result<Obj, BinaryError> {
    #[cfg(feature = "elf")]
    return pack::gather(spec, files);
    #[cfg(not(feature = "elf"))]
    {
        let _ = (spec, files);
        Err(super::elf::feature_is_off())
    }
}
