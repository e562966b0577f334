//! Reads ELF files by load address, with the same result as `llvm-objcopy -O binary`.

mod load;
mod stray;
mod symbols;
mod tables;

use object::Endianness;
use object::elf::{ET_REL, FileHeader32, FileHeader64};
use object::read::elf::FileHeader;

use super::BinaryError;
pub(super) use load::load;
pub(super) use tables::{Section, Tables};

/// Calls a function that is generic over the file's class.
macro_rules! by_class {
    ($file:expr, $($function:ident)::+($($argument:expr),*)) => {
        match $file.get(4) {
            Some(2) => $($function)::+::<FileHeader64<Endianness>>($($argument),*),
            _ => $($function)::+::<FileHeader32<Endianness>>($($argument),*),
        }
    };
}

impl<'a> Tables<'a> {
    pub(super) fn read(file: &'a [u8]) -> Result<Self, BinaryError> {
        by_class!(file, tables::read(file))
    }
}

pub(super) fn symbol(file: &[u8], name: &str) -> Result<u64, BinaryError> {
    by_class!(file, symbols::load_address(file, name)).map_err(|error| explain(file, error))
}

pub(super) fn entry(file: &[u8]) -> Result<u64, BinaryError> {
    stated_entry(file)?
        .ok_or_else(|| explain(file, BinaryError::new("the file has no entry point")))
}

/// `None` for a file that is not linked yet.
fn stated_entry(file: &[u8]) -> Result<Option<u64>, BinaryError> {
    fn read<Elf: FileHeader>(file: &[u8]) -> Result<Option<u64>, BinaryError> {
        let (header, endian) = header::<Elf>(file)?;
        Ok((header.e_type(endian) != ET_REL).then(|| header.e_entry(endian).into()))
    }
    by_class!(file, read(file))
}

/// Adds the likely cause to an error about an object file.
pub(super) fn explain(file: &[u8], error: BinaryError) -> BinaryError {
    match stated_entry(file) {
        Ok(None) => BinaryError::new(format!("{error}; this object file is not linked")),
        _ => error,
    }
}

/// Sections never share bytes of the file. If they did, a small file could fill the memory.
pub(super) fn check_total_len(
    file: &[u8],
    section_lens: impl Iterator<Item = usize>,
) -> Result<(), BinaryError> {
    match section_lens.fold(0, usize::saturating_add) {
        total if total > file.len() => {
            Err(damaged(format!("its sections hold {total} bytes, but it has only {}", file.len())))
        }
        _ => Ok(()),
    }
}

fn header<Elf: FileHeader>(file: &[u8]) -> Result<(&Elf, Elf::Endian), BinaryError> {
    let header = Elf::parse(file).map_err(damaged)?;
    Ok((header, header.endian().map_err(damaged)?))
}

fn damaged(cause: impl std::fmt::Display) -> BinaryError {
    BinaryError::at("the ELF file is damaged or cut short", cause)
}
