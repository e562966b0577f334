//! Builds small ELF files from the System V ABI's tables, with a segment for each section.

pub const PROGBITS: u64 = 1;
pub const NOBITS: u64 = 8;
pub const ALLOC: u64 = 2;
pub const LOCAL: u64 = 0;
pub const GLOBAL: u64 = 0x10;
pub const FUNC: u64 = 2;
pub const ABSOLUTE: u64 = 0xFFF1;

/// Whether a file has 64 bits, and whether it is big-endian.
pub const FLAVOURS: [(bool, bool); 4] =
    [(false, false), (false, true), (true, false), (true, true)];

#[derive(Clone, Default)]
pub struct Section {
    pub name: String,
    pub kind: u64,
    pub flags: u64,
    pub vma: u64,
    pub lma: u64,
    pub align: u64,
    pub data: Vec<u8>,
}

pub fn section(name: &str, addr: u64, data: &[u8]) -> Section {
    let (name, data) = (name.into(), data.into());
    Section { name, kind: PROGBITS, flags: ALLOC, vma: addr, lma: addr, align: 1, data }
}

#[derive(Default)]
pub struct ElfFile {
    pub machine: u64,
    pub entry: u64,
    pub sections: Vec<Section>,
    /// Name, binding and type, section (counted from 1), value.
    pub symbols: Vec<(&'static str, u64, u64, u64)>,
}

impl ElfFile {
    pub fn with(sections: &[Section]) -> Self {
        ElfFile { sections: sections.into(), ..ElfFile::default() }
    }

    pub fn bytes(&self, (wide, big): (bool, bool)) -> Vec<u8> {
        let (word, header_len, segment_len, section_len, symbol_len) =
            if wide { (8, 64, 56, 64, 24) } else { (4, 52, 32, 40, 16) };
        let fields = |len: usize, values: &[u64]| -> Vec<u8> {
            let field = |value: &u64| match big {
                true => value.to_be_bytes()[8 - len..].to_vec(),
                false => value.to_le_bytes()[..len].to_vec(),
            };
            values.iter().flat_map(field).collect()
        };
        let mut strings = b"\0.symtab\0.strtab\0".to_vec();
        let mut intern = |name: &str| {
            strings.extend(name.bytes().chain([0]));
            (strings.len() - name.len() - 1) as u64
        };

        let mut symbols = vec![0; symbol_len as usize];
        for &(name, info, section, value) in &self.symbols {
            let place = fields(word, &[value, 0]);
            let kind = [fields(1, &[info, 0]), fields(2, &[section])].concat();
            symbols.extend(fields(4, &[intern(name)]));
            symbols.extend(if wide { [kind, place] } else { [place, kind] }.concat());
        }
        let names: Vec<u64> = self.sections.iter().map(|s| intern(&s.name)).chain([1, 9]).collect();
        let table = |kind, data| Section { kind, data, ..Section::default() };
        let tables = [table(2, symbols), table(3, strings)];
        let strings_index = names.len() as u64;

        let mut file = vec![0; header_len as usize];
        let (mut segments, mut sections) = (Vec::new(), vec![0; section_len as usize]);
        for (s, name) in self.sections.iter().chain(&tables).zip(names) {
            file.resize(file.len().next_multiple_of(8), 0);
            let (offset, size) = (file.len() as u64, s.data.len() as u64);
            let stored = if s.kind == NOBITS { 0 } else { size };
            file.extend(&s.data[..stored as usize]);
            if s.flags & ALLOC != 0 {
                let (flags, place) = (fields(4, &[4]), [offset, s.vma, s.lma, stored, size]);
                let place = fields(word, &place);
                segments.extend(fields(4, &[1]));
                segments.extend(if wide { [flags, place] } else { [place, flags] }.concat());
                segments.extend(fields(word, &[1]));
            }
            let symbols = u64::from(s.kind == 2);
            sections.extend(fields(4, &[name, s.kind]));
            sections.extend(fields(word, &[s.flags, s.vma, offset, size]));
            sections.extend(fields(4, &[symbols * strings_index, symbols]));
            sections.extend(fields(word, &[s.align, symbols * symbol_len]));
        }
        file.resize(file.len().next_multiple_of(8), 0);

        let (tables_offset, segments_len) = (file.len() as u64, segments.len() as u64);
        let header = [
            b"\x7FELF".to_vec(),
            vec![1 + u8::from(wide), 1 + u8::from(big), 1, 0, 0, 0, 0, 0, 0, 0, 0, 0],
            fields(2, &[2, self.machine]),
            fields(4, &[1]),
            fields(word, &[self.entry, tables_offset, tables_offset + segments_len]),
            fields(4, &[0]),
            fields(2, &[header_len, segment_len, segments_len / segment_len]),
            fields(2, &[section_len, strings_index + 1, strings_index]),
        ];
        file[..header_len as usize].copy_from_slice(&header.concat());
        [file, segments, sections].concat()
    }
}
