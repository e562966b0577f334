//! Takes the bytes to load out of an ELF file.

use std::sync::Arc;

use brink_runtime::format::{ElfFile, ElfSection, Provenance};

use super::{Tables, check_total_len, explain, stated_entry, stray};
use crate::container::chunks::{self, Neighbours, Record};
use crate::container::pattern::{Pattern, Subject};
use crate::container::{BinaryError, LoadOptions, Loaded};

pub(in crate::container) fn load(
    file: Arc<Vec<u8>>,
    options: &LoadOptions,
) -> Result<Loaded, BinaryError> {
    read(&file, options).map_err(|error| explain(&file, error))
}

fn read(file: &Arc<Vec<u8>>, options: &LoadOptions) -> Result<Loaded, BinaryError> {
    options.check_part(1)?;
    let (tables, entry) = (Tables::read(file)?, stated_entry(file)?);
    let has_names = tables.sections.iter().any(|it| it.allocated && !it.name.is_empty());
    if !has_names && (options.only.is_some() || options.without.is_some()) {
        return Err(BinaryError::new("the file names no sections to choose from; use `range`"));
    }
    let mut warnings = Vec::new();
    let (sections, names): (Vec<_>, Vec<_>) = if tables.sections.iter().any(|it| it.allocated) {
        warnings.extend(stray::warnings(file, &tables));
        by_sections(file, &tables, options)?.into_iter().unzip()
    } else {
        by_segments(file, &tables, options, &mut warnings)?.into_iter().unzip()
    };

    let selected = sections.iter().enumerate().filter(|(_, section)| section.is_selected);
    let records = Vec::from_iter(selected.map(|(number, it)| Record {
        addr: it.addr,
        data: it.content.clone(),
        number,
    }));
    check_total_len(file, records.iter().map(|record| record.data.len()))?;
    let name = |record: &Record, _| names[record.number].clone();
    let mut chunks = chunks::assemble(file, records, Neighbours::KeepApart, &name)?;
    if entry.is_none() {
        warnings.push("this object file is not linked, so its addresses are not filled in".into());
        // So that an error about where a chunk lies says it too.
        for chunk in &mut chunks {
            chunk.origin = format!("{} of an object that is not linked", chunk.origin).into();
        }
    }
    let provenance = Provenance {
        elf_target: Some(tables.target),
        elf_files: vec![Arc::new(ElfFile { bytes: Arc::clone(file), sections })],
        ..Provenance::default()
    };
    let entry = entry.filter(|&addr| addr != 0).and_then(|addr| options.byte_address(addr).ok());
    Ok(Loaded { kind: None, chunks, entry, provenance, warnings })
}

/// Each section that has bytes to load, with what a message calls it.
fn by_sections(
    file: &[u8],
    tables: &Tables<'_>,
    options: &LoadOptions,
) -> Result<Vec<(ElfSection, String)>, BinaryError> {
    let parse = |text| Pattern::parse(text, Subject::Sections);
    let only = options.only.as_deref().map(parse).transpose()?;
    let without = options.without.as_deref().map(parse).transpose()?;
    let mut found = Vec::new();
    for section in tables.sections.iter().filter(|it| it.is_loaded() && it.size > 0) {
        let name = String::from_utf8_lossy(section.name);
        let is_selected = only.as_ref().is_none_or(|only| only.glob.matches(&name))
            && !without.as_ref().is_some_and(|without| without.glob.matches(&name));
        let segment = section.segment.map(|index| &tables.segments[index]);
        // Only the segment's address counts words: the way from there is an offset in the file.
        let base = segment.map_or(section.lma, |segment| segment.lma);
        let addr = options.byte_address(base).map_err(|why| BinaryError::at(section, why))?;
        let place = ElfSection {
            addr: addr.saturating_add(section.lma - base),
            content: section.range_in(file)?,
            is_selected,
            header: Some(section.header),
            segment_header: segment.map(|segment| segment.header),
        };
        found.push((place, section.to_string()));
    }
    match only {
        Some(only) if !found.iter().any(|(section, _)| section.is_selected) => {
            let names = Vec::from_iter(found.iter().take(12).map(|(_, name)| name.as_str()));
            let there = if names.is_empty() { "none".into() } else { names.join(", ") };
            Err(BinaryError::new(format!("{only} selects no section to load; there is {there}")))
        }
        _ => Ok(found),
    }
}

/// The same for the segments of a file that is stripped of its section table.
fn by_segments(
    file: &[u8],
    tables: &Tables<'_>,
    options: &LoadOptions,
    warnings: &mut Vec<String>,
) -> Result<Vec<(ElfSection, String)>, BinaryError> {
    let filled = || tables.segments.iter().filter(|segment| segment.size > 0);
    if let Some(segment) = filled().find(|segment| segment.offset == 0) {
        warnings.push(format!(
            "the file has no section table, so all of {segment} is loaded, with the ELF header \
             at {:#X}",
            segment.lma
        ));
    }
    filled()
        .map(|segment| {
            let addr = options.byte_address(segment.lma);
            let place = ElfSection {
                addr: addr.map_err(|why| BinaryError::at(segment, why))?,
                content: segment.range_in(file)?,
                is_selected: true,
                header: None,
                segment_header: Some(segment.header),
            };
            Ok((place, segment.to_string()))
        })
        .collect()
}
