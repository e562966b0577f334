//! Loading ELF files, and looking up their symbols.

use fastrand::Rng;

use crate::elf_file::*;
use crate::images::{contents, damaged, memory};
use crate::{assert_refused, assert_warns, entry, load, load_with, symbol};

const ARM: u64 = 40;

fn firmware(data_lma: u64) -> ElfFile {
    ElfFile {
        machine: ARM,
        entry: 0x0800_0001,
        sections: vec![
            section(".text", 0x0800_0000, &[1, 2, 3, 4]),
            Section { lma: data_lma, ..section(".data", 0x2000_0000, &[0xAA, 0xBB, 0xCC, 0xDD]) },
            Section { kind: NOBITS, lma: data_lma + 4, ..section(".bss", 0x2000_0004, &[0; 8]) },
            Section { flags: 0, ..section(".comment", 0, b"compiler") },
            section(".empty", 0x100, &[]),
        ],
        symbols: vec![
            ("twice", LOCAL, 1, 0x0800_0000),
            ("twice", LOCAL, 1, 0x0800_0002),
            ("version", LOCAL, 1, 0x0800_0003),
            ("version", GLOBAL, 2, 0x2000_0001),
            ("reset", GLOBAL | FUNC, 1, 0x0800_0003),
            ("data_end", GLOBAL, 2, 0x2000_0004),
            ("stack", GLOBAL, 2, 0x2000_8000),
            ("counter", GLOBAL, 3, 0x2000_0008),
            ("size", GLOBAL, ABSOLUTE, 0x2000_0001),
            ("external", GLOBAL, 0, 0),
        ],
    }
}

#[test]
fn sections_go_to_their_load_address() {
    for flavour in FLAVOURS {
        for data_lma in [0x0800_0004, 0x2000_0000] {
            let loaded = load(&firmware(data_lma).bytes(flavour)).unwrap();
            let data = vec![0xAA, 0xBB, 0xCC, 0xDD];
            assert_eq!(contents(&loaded), [(0x0800_0000, vec![1, 2, 3, 4]), (data_lma, data)]);
            let origins: Vec<_> = loaded.chunks.iter().map(|chunk| &*chunk.origin).collect();
            assert_eq!(origins, ["section `.text`", "section `.data`"]);
            assert_eq!(loaded.entry, Some(0x0800_0001));
        }
    }
}

/// Makes the first segment of a little-endian ELF32 file the only one, with `size` bytes.
fn with_one_segment(mut file: Vec<u8>, size: u32) -> Vec<u8> {
    let table = u32::from_le_bytes(*file[28..].first_chunk().unwrap()) as usize;
    file[44] = 1;
    file[table + 16..table + 24].copy_from_slice([size.to_le_bytes(); 2].as_flattened());
    file
}

/// As Arm's linker writes it: `RW_IRAM1` bears its RAM address, and lies in the segment for flash.
fn from_arm_linker(segment_size: u32) -> Vec<u8> {
    let sections = vec![
        section("ER_IROM1", 0x0800_0000, &[1; 8]),
        section("RW_IRAM1", 0x2000_0000, &[2; 4]),
        Section { kind: NOBITS, ..section("RW_IRAM1", 0x2000_0004, &[0; 64]) },
    ];
    let symbols = vec![("version", GLOBAL, 2, 0x2000_0002)];
    let file = ElfFile { machine: ARM, entry: 0x0800_0001, sections, symbols };
    with_one_segment(file.bytes(FLAVOURS[0]), segment_size)
}

#[test]
fn the_file_offset_in_a_segment_gives_the_load_address() {
    let file = from_arm_linker(12);
    let loaded = load(&file).unwrap();
    assert_eq!(contents(&loaded), [(0x0800_0000, vec![1; 8]), (0x0800_0008, vec![2; 4])]);
    assert_eq!(loaded.warnings, [""; 0]);
    assert_eq!(symbol(&file, "version"), Ok(0x0800_000A));
    assert_warns(&load(&from_arm_linker(10)).unwrap(), &["RW_IRAM1", "segment 0", "0x20000000"]);
}

#[test]
fn a_segments_address_counts_words_and_offsets_in_it_do_not() {
    let loaded = load_with(&from_arm_linker(12), |it| it.word = 2.try_into().ok()).unwrap();
    assert_eq!(Vec::from_iter(loaded.chunks.iter().map(|it| it.addr)), [0x1000_0000, 0x1000_0008]);
}

#[test]
fn bytes_of_a_segment_in_no_section_warn_unless_they_are_padding() {
    let sections = [section(".a", 0x100, &[1; 4]), section(".b", 0x108, &[2; 4])];
    let mut file = with_one_segment(ElfFile::with(&sections).bytes(FLAVOURS[0]), 12);
    for filler in [0x00, 0xFF, 0xD4] {
        file[60..64].fill(filler);
        assert_eq!(load(&file).unwrap().warnings, [""; 0]);
    }
    file[60..64].copy_from_slice(b"CRC!");
    assert_warns(&load(&file).unwrap(), &["4 bytes", "no section", "0x104"]);
}

#[test]
fn a_file_without_a_section_table_loads_by_its_segments() {
    let mut file = from_arm_linker(12);
    file[32..36].fill(0);
    file[48..52].fill(0);
    let loaded = load(&file).unwrap();
    assert_eq!(contents(&loaded), [(0x0800_0000, [&[1; 8][..], &[2; 4]].concat())]);
    assert_refused(load_with(&file, |it| it.only = Some("*".into())), &["no sections", "`range`"]);
}

#[test]
fn an_object_file_is_said_to_be_unlinked() {
    let object = |sections: &[Section]| {
        let mut file = ElfFile::with(sections).bytes(FLAVOURS[0]);
        file[16] = 1;
        file
    };
    let sections = [section(".text", 0, &[1]), section(".data", 0, &[2])];
    assert_warns(&load(&object(&sections[..1])).unwrap(), &["not linked"]);
    assert_refused(load(&object(&sections)), &[".text", ".data", "not linked"]);
    assert_refused(entry(&object(&sections)), &["not linked"]);
    assert_refused(symbol(&object(&sections), "main"), &["not linked"]);
}

#[test]
fn sections_are_chosen_by_pattern() {
    let file = firmware(0x0800_0000).bytes(FLAVOURS[3]);
    let only = |pattern: &str| load_with(&file, |it| it.only = Some(pattern.into()));
    assert_eq!(contents(&only(".t*").unwrap()), [(0x0800_0000, vec![1, 2, 3, 4])]);
    let rest = load_with(&file, |it| it.without = Some(".te?t".into())).unwrap();
    assert_eq!(contents(&rest), [(0x0800_0000, vec![0xAA, 0xBB, 0xCC, 0xDD])]);
    assert_refused(only(".comment"), &["`.comment`", "`.text`", "`.data`"]);
}

#[test]
fn physical_addresses_that_are_all_zero_are_ignored() {
    let sections = [0x10, 0x20].map(|vma| Section { lma: 0, ..section(".a", vma, &[1]) });
    let addresses = |sections: &[Section]| -> Vec<u64> {
        memory(&load(&ElfFile::with(sections).bytes(FLAVOURS[0])).unwrap()).into_keys().collect()
    };
    assert_eq!(addresses(&sections), [0x10, 0x20]);
    assert_eq!(addresses(&sections[..1]), [0]);
}

#[test]
fn an_entry_point_of_zero_is_only_given_when_asked_for() {
    let file = ElfFile::with(&[section(".text", 0, &[1])]).bytes(FLAVOURS[0]);
    assert_eq!((load(&file).unwrap().entry, entry(&file)), (None, Ok(0)));
}

#[test]
fn symbols() {
    for flavour in FLAVOURS {
        let file = firmware(0x0800_0004).bytes(flavour);
        for (name, addr) in [
            ("version", 0x0800_0005),
            ("reset", 0x0800_0002),
            ("data_end", 0x0800_0008),
            ("stack", 0x2000_8000),
            ("counter", 0x2000_0008),
            ("size", 0x2000_0001),
        ] {
            assert_eq!(symbol(&file, name), Ok(addr), "{name}");
        }
        assert_refused(symbol(&file, "twice"), &["`twice`", "0x8000000", "0x8000002"]);
        for name in ["external", "vers", ""] {
            assert_refused(symbol(&file, name), &["not defined"]);
        }
    }
}

#[test]
fn faulty_files() {
    let overlapping = firmware(0x0800_0003).bytes(FLAVOURS[0]);
    assert_refused(load(&overlapping), &["0x8000003", "0x04", ".text", "0xAA", ".data"]);
    assert_refused(load(&overlapping[..200]), &["cut short"]);
    let at_the_top = ElfFile::with(&[section("\x1B[2J", u64::MAX, &[1, 2])]);
    assert_refused(load(&at_the_top.bytes(FLAVOURS[2])), &["last address"]);
}

#[test]
fn sections_cannot_multiply_the_file() {
    let mut sections = vec![section(".small", 0, &[0]); 50];
    sections.push(section(".large", 0, &[0; 10_000]));
    let mut file = ElfFile::with(&sections).bytes(FLAVOURS[0]);
    let table = file.len() - 53 * 40;
    for index in 0..50 {
        file.copy_within(table + 50 * 40..table + 51 * 40, table + index * 40);
    }
    assert_refused(load(&file), &["damaged", "510000 bytes"]);
}

#[test]
fn damaged_files_load_or_are_refused() {
    let (rng, mut refused) = (&mut Rng::with_seed(1), 0);
    for flavour in FLAVOURS {
        let whole = firmware(0x0800_0004).bytes(flavour);
        for _ in 0..3000 {
            let file = damaged(rng, &whole);
            let _ = (symbol(&file, "version"), entry(&file));
            refused += u32::from(load(&file).map(|loaded| memory(&loaded)).is_err());
        }
    }
    assert!(refused > 1000, "{refused}");
}
