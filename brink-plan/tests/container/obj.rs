//! The sections that an `obj` gathers. Where Firmion 0.8 takes a pattern, the order is its own.

use std::collections::BTreeSet;

use brink_plan::container::{BinaryError, Obj, ObjFiles, ObjSpec, gather};

use crate::assert_refused;
use crate::elf_file::{ElfFile, FLAVOURS, NOBITS, Section, section};

#[derive(Default)]
struct Memory {
    files: Vec<(String, Vec<u8>)>,
    listed: Vec<String>,
}

impl Memory {
    fn with(mut self, path: &str, sections: &[Section]) -> Self {
        self.files.push((path.into(), ElfFile::with(sections).bytes(FLAVOURS[0])));
        self
    }
}

impl ObjFiles for Memory {
    fn list(&mut self, dir: &str) -> Result<Vec<(String, bool)>, String> {
        self.listed.push(dir.into());
        let prefix = if matches!(dir, "" | "/") { dir.into() } else { format!("{dir}/") };
        let below = self.files.iter().filter_map(|(path, _)| path.strip_prefix(&prefix));
        let entries = below.map(|rest| rest.split_once('/').map_or((rest, false), |s| (s.0, true)));
        let entries: BTreeSet<_> = entries.collect();
        Ok(entries.into_iter().rev().map(|(name, is_folder)| (name.into(), is_folder)).collect())
    }

    fn read(&mut self, path: &str) -> Result<Vec<u8>, String> {
        let file = self.files.iter().find(|file| file.0 == path);
        file.map(|file| file.1.clone()).ok_or("no such file".into())
    }
}

fn spec(file: &str, section: &str) -> ObjSpec {
    ObjSpec { file: file.into(), section: section.into(), ..ObjSpec::default() }
}

/// Gathers from one file whose sections, with these names and alignments, ascend in memory.
/// Since they must be contiguous, success shows their order.
fn gather_ascending(pattern: &str, sections: &[(&str, u64)]) -> Result<Vec<u8>, BinaryError> {
    let make = |(&(name, align), index): (_, u8)| Section {
        align,
        ..section(name, 0x100 + u64::from(index), &[index])
    };
    let mut sections: Vec<_> = sections.iter().zip(1..).map(make).collect();
    sections.rotate_left(1);
    gather(&spec("a", pattern), &mut Memory::default().with("a", &sections)).map(|obj| obj.data)
}

#[test]
fn the_first_section_gives_the_properties_and_later_ones_are_aligned() {
    let mut files = Memory::default()
        .with("d/b.elf", &[Section { align: 4, ..section(".t.a", 0x102, &[3]) }])
        .with(
            "d/a.elf",
            &[
                Section { vma: 0x2000, ..section(".t.z", 0x100, &[1, 2]) },
                Section { kind: NOBITS, ..section(".t.bss", 0x3000, &[0]) },
            ],
        );
    let expected = Obj { data: vec![1, 2, 0, 0, 3], lma: 0x100, vma: 0x2000, align: 1 };
    assert_eq!(gather(&spec("d/*.elf", ".t.*"), &mut files), Ok(expected));

    let all = spec("d/*", ".t.*");
    let without_file = ObjSpec { file_exclude: Some("**/a.elf".into()), ..all.clone() };
    assert_eq!(gather(&without_file, &mut files).unwrap().data, [3]);
    let without_section = ObjSpec { section_exclude: Some("*a".into()), ..all };
    assert_eq!(gather(&without_section, &mut files).unwrap().data, [1, 2]);

    let mut refused =
        |file, section, words| assert_refused(gather(&spec(file, section), &mut files), words);
    refused("REVERSE(d/*)", ".t.*", &["d/a.elf", ".t.z", "0x100", "d/b.elf", ".t.a", "0x103"][..]);
    refused("d/a.elf", ".t.bss", &["no section", ".t.bss", "d/a.elf"]);
    refused("d/*.o", ".t.*", &["no file", "d/*.o"]);
    refused("d/c.elf", ".t.*", &["d/c.elf", "no such file"]);
    refused("SORT_BY_ALIGNMENT(d/*)", ".t.*", &["does not sort files"]);
}

#[test]
fn sorting() {
    let cases: &[(&str, &[(&str, u64)])] = &[
        (".t.*", &[(".t.100", 1), (".t.20", 4), (".t.a", 2)]),
        (" SORT ( .t.* ) ", &[(".t.100", 1), (".t.20", 4), (".t.a", 2)]),
        ("REVERSE(SORT_BY_NAME(.t.*))", &[(".t.c", 1), (".t.b", 1), (".t.a", 1)]),
        ("SORT_BY_ALIGNMENT(.t.*)", &[(".t.c", 8), (".t.a", 4), (".t.b", 4)]),
        ("SORT_BY_INIT_PRIORITY(.t*)", &[(".t.20", 1), (".t.1.100", 1), (".t", 1)]),
        (
            "SORT_BY_ALIGNMENT(SORT_BY_INIT_PRIORITY(.t.*))",
            &[(".t.30", 4), (".t.9", 1), (".t.10", 1)],
        ),
    ];
    for (pattern, sections) in cases {
        let mut data = gather_ascending(pattern, sections).expect(pattern);
        data.retain(|&byte| byte != 0);
        assert_eq!(data, [1, 2, 3], "{pattern}");
    }
    assert_refused(gather_ascending("*.?", &[(".a", 1), (".b", 1 << 31)]), &["16 MiB"]);
}

#[test]
fn wildcards() {
    let matches = |pattern, name| gather_ascending(pattern, &[(name, 1)]).is_ok();
    for (pattern, name, other) in [
        ("?t?z", ".t.z", ".tz"),
        (".t*a*b", ".taab", ".taba"),
        (".t.[a-cx]", ".t.b", ".t.d"),
        (".t.[^ab]", ".t.c", ".t.a"),
        (".t.[!a]", ".t.a", ".t.b"),
        (".t.[c-a]", ".t.a", ".t.b"),
        (".t.{a,b}", ".t.{a,b}", ".t.a"),
        (r".t\*[\]]", ".t*]", ".ta]"),
        (".t*a", ".t.a", ".t/a"),
    ] {
        assert!(matches(pattern, name) && !matches(pattern, other), "{pattern}");
    }
    assert!(!matches(&format!("{}b", "*a".repeat(100)), &"a".repeat(500)));

    let nested = format!("{}a{}", "SORT(".repeat(99), ")".repeat(99));
    for (pattern, word) in [
        ("[a", "closed"),
        ("[]", "nothing"),
        ("SORT()", "empty"),
        ("KEEP(a)", "KEEP"),
        (&nested, "16"),
    ] {
        assert_refused(gather_ascending(pattern, &[("a", 1)]), &[word]);
    }
}

#[test]
fn only_folders_that_can_hold_a_match_are_listed() {
    let paths = ["/r.o", "a.o", "d/b.o", "d/e/c.o", "f (1)/e/c.o"];
    let cases: &[(&str, &[u8], &[&str])] = &[
        ("/*.o", &[0], &["/"]),
        ("*.o", &[1], &[""]),
        (r"d\b.o", &[2], &[]),
        ("d/*", &[2], &["d"]),
        ("d/**/*.o", &[2, 3], &["d", "d/e"]),
        ("d**c.o", &[3], &["", "d", "d/e"]),
        ("?/*/c.o", &[3], &["", "d", "d/e"]),
        ("f (1)/*/c.o", &[4], &["f (1)", "f (1)/e"]),
    ];
    for &(pattern, data, listed) in cases {
        let add =
            |files: Memory, (path, n): (_, u8)| files.with(path, &[section("s", n.into(), &[n])]);
        let mut files = paths.into_iter().zip(0..).fold(Memory::default(), add);
        assert_eq!(gather(&spec(pattern, "s"), &mut files).unwrap().data, data, "{pattern}");
        assert_eq!(files.listed, listed, "{pattern}");
    }
}

#[test]
fn a_cycle_of_links_ends() {
    struct Endless;
    impl ObjFiles for Endless {
        fn list(&mut self, _: &str) -> Result<Vec<(String, bool)>, String> {
            Ok(vec![("a".into(), true), ("b".into(), true)])
        }
        fn read(&mut self, _: &str) -> Result<Vec<u8>, String> {
            Err("a folder".into())
        }
    }
    assert_refused(gather(&spec("**/*.o", "*"), &mut Endless), &["32 folders"]);
}
