//! Looks up the load address of a symbol in an ELF file.

use object::elf::{EM_ARM, ET_REL, SHT_DYNSYM, SHT_SYMTAB, STT_FILE, STT_FUNC, STT_TLS};
use object::read::elf::{FileHeader, SectionHeader, Sym};

use super::{BinaryError, Section, damaged, header, tables};

pub(super) fn load_address<Elf: FileHeader>(file: &[u8], name: &str) -> Result<u64, BinaryError> {
    let (header, endian) = header::<Elf>(file)?;
    let sections = tables::read::<Elf>(file)?.sections;
    let table = header.sections(endian, file).map_err(damaged)?;
    let mut symbols = table.symbols(endian, file, SHT_SYMTAB).map_err(damaged)?;
    let stripped = symbols.is_empty();
    if stripped {
        symbols = table.symbols(endian, file, SHT_DYNSYM).map_err(damaged)?;
    }
    // Names are compared in place, since finding the end of each could take quadratic time.
    let names = table.section(symbols.string_section()).and_then(|s| s.data(endian, file));
    let names = names.unwrap_or_default();
    let wanted = [name.as_bytes(), b"\0"].concat();
    let fault = |what: &str| BinaryError::new(format!("symbol `{}` {what}", name.escape_debug()));

    let (mut globals, mut locals) = (Vec::new(), Vec::new());
    for (index, symbol) in symbols.enumerate() {
        let own_name = names.get(symbol.st_name(endian) as usize..).unwrap_or_default();
        if name.is_empty() || !own_name.starts_with(&wanted) || symbol.st_type() == STT_FILE {
            continue;
        }
        if symbol.is_undefined(endian) || symbol.is_common(endian) {
            continue;
        }
        if symbol.st_type() == STT_TLS {
            return Err(fault("is thread-local, so it has no single address"));
        }
        let mut addr: u64 = symbol.st_value(endian).into();
        if header.e_machine(endian) == EM_ARM && symbol.st_type() == STT_FUNC {
            addr &= !1;
        }
        let section = symbols.symbol_section(endian, symbol, index).map_err(damaged)?;
        if let Some(section) = section.and_then(|index| sections.get(index.0)) {
            if header.e_type(endian) == ET_REL {
                addr = addr.wrapping_add(section.vma);
            }
            addr = stored_at(section, addr).unwrap_or(addr);
        }
        if symbol.is_local() { &mut locals } else { &mut globals }.push(addr);
    }

    let found = if globals.is_empty() { locals } else { globals };
    match found.first() {
        None if stripped => Err(fault("is not defined: the file is stripped of its symbols")),
        None => Err(fault("is not defined in the file")),
        Some(&first) => match found.iter().find(|&&addr| addr != first) {
            Some(other) => Err(fault(&format!("is defined at both {first:#X} and {other:#X}"))),
            None => Ok(first),
        },
    }
}

/// Where the byte that runs at `addr` is stored, if it is in `section` or just behind it.
/// Linker scripts tie symbols to sections that they lie far outside of.
fn stored_at(section: &Section, addr: u64) -> Option<u64> {
    let offset = addr.checked_sub(section.vma).filter(|&offset| offset <= section.size)?;
    section.lma.checked_add(offset)
}
