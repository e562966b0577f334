//! Reads the tables of sections and segments of an ELF file, and works out where each section is loaded.

use std::fmt;
use std::ops::Range;

use brink_runtime::format::ElfTarget;
use object::elf::{PT_LOAD, SHF_ALLOC, SHT_NOBITS, SHT_NULL};
use object::read::elf::{FileHeader, ProgramHeader, SectionHeader};

use super::{BinaryError, damaged, header};

/// Bounds the search for each section's segment. Linked files stay below a thousandth of it.
const MAX_SECTIONS_TIMES_SEGMENTS: usize = 1 << 26;
/// Names may share their bytes, but not so often that reading them outweighs the file.
const MAX_NAME_BYTES_PER_FILE_BYTE: usize = 8;

pub(in crate::container) struct Tables<'a> {
    pub target: ElfTarget,
    /// All entries of the section table, in its order.
    pub sections: Vec<Section<'a>>,
    /// The segments of type `PT_LOAD`.
    pub segments: Vec<Segment>,
    /// Where the file has its header and these two tables.
    pub headers: [Range<u64>; 3],
}

pub(in crate::container) struct Segment {
    /// Its place among all program headers.
    pub number: usize,
    /// Where its program header is in the file.
    pub header: usize,
    pub lma: u64,
    vma: u64,
    memory_size: u64,
    /// Where its content is in the file, and how much there is.
    pub offset: u64,
    pub size: u64,
}

pub(in crate::container) struct Section<'a> {
    pub name: &'a [u8],
    /// Where it is stored.
    pub lma: u64,
    /// Where it runs.
    pub vma: u64,
    pub size: u64,
    pub align: u64,
    /// Where its content is in the file; `None` for the likes of `.bss`.
    pub offset: Option<u64>,
    /// Whether it takes memory on the device.
    pub allocated: bool,
    /// Where its entry of the table is in the file.
    pub header: usize,
    /// The index of the segment that holds it.
    pub segment: Option<usize>,
}

impl Section<'_> {
    pub fn is_loaded(&self) -> bool {
        self.allocated && self.offset.is_some()
    }

    /// The part of `file` that is its content.
    pub fn range_in(&self, file: &[u8]) -> Result<Range<usize>, BinaryError> {
        let Some(offset) = self.offset.filter(|_| self.size > 0) else { return Ok(0..0) };
        range_in(file, offset, self.size, self)
    }
}

impl Segment {
    /// The part of `file` that is its content.
    pub fn range_in(&self, file: &[u8]) -> Result<Range<usize>, BinaryError> {
        if self.size == 0 { Ok(0..0) } else { range_in(file, self.offset, self.size, self) }
    }
}

fn range_in(
    file: &[u8],
    offset: u64,
    size: u64,
    what: &dyn fmt::Display,
) -> Result<Range<usize>, BinaryError> {
    if !lies_in(offset, size, 0, file.len() as u64) {
        return Err(damaged(format!(
            "{what} has {size} bytes at offset {offset}, but the file has only {}",
            file.len()
        )));
    }
    Ok(offset as usize..(offset + size) as usize)
}

impl fmt::Display for Segment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "segment {}", self.number)
    }
}

impl fmt::Display for Section<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "section `{}`", String::from_utf8_lossy(self.name).escape_debug())
    }
}

pub(super) fn read<Elf: FileHeader>(file: &[u8]) -> Result<Tables<'_>, BinaryError> {
    let (header, endian) = header::<Elf>(file)?;
    let table = header.section_headers(endian, file).map_err(damaged)?;
    let programs = header.program_headers(endian, file).map_err(damaged)?;
    if programs.len().saturating_mul(table.len()) > MAX_SECTIONS_TIMES_SEGMENTS {
        return Err(damaged(format!("{} segments and {} sections", programs.len(), table.len())));
    }
    let span = |start: Elf::Word, len: usize| start.into()..start.into().saturating_add(len as u64);
    let program_table = span(header.e_phoff(endian), size_of_val(programs));
    let section_table = span(header.e_shoff(endian), size_of_val(table));
    let segments = segments(programs, endian, program_table.start);

    // The bytes can be loaded without the sections' names.
    let names = header.section_strings(endian, file, table).ok();
    let mut name_budget = file.len().saturating_mul(MAX_NAME_BYTES_PER_FILE_BYTE);
    let mut sections = Vec::with_capacity(table.len());
    for (index, entry) in table.iter().enumerate() {
        let kind = entry.sh_type(endian);
        let name = match names {
            Some(names) if kind != SHT_NULL => entry.name(endian, names).map_err(damaged)?,
            _ => &[],
        };
        name_budget = name_budget
            .checked_sub(name.len())
            .ok_or_else(|| damaged("its section names are far longer than the file"))?;
        let vma = entry.sh_addr(endian).into();
        let mut section = Section {
            name,
            lma: vma,
            vma,
            size: entry.sh_size(endian).into(),
            align: entry.sh_addralign(endian).into(),
            offset: (kind != SHT_NOBITS && kind != SHT_NULL)
                .then(|| entry.sh_offset(endian).into()),
            allocated: entry.sh_flags(endian).contains(SHF_ALLOC),
            header: section_table.start as usize + index * size_of_val(entry),
            segment: None,
        };
        section.find_segment(&segments);
        sections.push(section);
    }
    let target = ElfTarget {
        is_64_bit: header.is_class_64(),
        is_big_endian: header.is_big_endian(),
        machine: header.e_machine(endian).0,
        flags: header.e_flags(endian).0,
    };
    let headers = [0..size_of::<Elf>() as u64, program_table, section_table];
    Ok(Tables { target, sections, segments, headers })
}

fn segments<P: ProgramHeader>(programs: &[P], endian: P::Endian, start: u64) -> Vec<Segment> {
    let loaded = programs.iter().enumerate().filter(|(_, it)| it.p_type(endian) == PT_LOAD);
    let mut segments = Vec::from_iter(loaded.map(|(number, program)| Segment {
        number,
        header: start as usize + number * size_of::<P>(),
        lma: program.p_paddr(endian).into(),
        vma: program.p_vaddr(endian).into(),
        memory_size: program.p_memsz(endian).into(),
        offset: program.p_offset(endian).into(),
        size: program.p_filesz(endian).into(),
    }));
    // Some linkers leave every physical address zero, which cannot be meant for several segments.
    if programs.iter().all(|program| program.p_paddr(endian).into() == 0)
        && segments.iter().filter(|segment| segment.memory_size > 0).count() > 1
    {
        segments.iter_mut().for_each(|segment| segment.lma = segment.vma);
    }
    segments
}

impl Section<'_> {
    /// The file offset decides, since Arm's linker puts data that bears its RAM address into the
    /// segment for flash. The address only chooses among segments that share their bytes.
    fn find_segment(&mut self, segments: &[Segment]) {
        let Some(offset) = self.offset.filter(|_| self.allocated) else { return };
        let holds = |it: &Segment| lies_in(offset, self.size, it.offset, it.size);
        let runs_in = |it: &Segment| lies_in(self.vma, self.size, it.vma, it.memory_size);
        // An empty section also touches the segment that ends before it.
        let starts_in = |it: &Segment| lies_in(offset, self.size.max(1), it.offset, it.size);
        self.segment = (segments.iter().position(|it| holds(it) && runs_in(it)))
            .or_else(|| segments.iter().position(starts_in));
        if let Some(segment) = self.segment.map(|index| &segments[index]) {
            self.lma = segment.lma.saturating_add(offset - segment.offset);
        }
    }
}

fn lies_in(start: u64, len: u64, outer_start: u64, outer_len: u64) -> bool {
    let end = start.checked_sub(outer_start).and_then(|offset| offset.checked_add(len));
    end.is_some_and(|end| end <= outer_len)
}
