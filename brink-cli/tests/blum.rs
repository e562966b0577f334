//! `brink blum` and `blum::link` as a user calls them, with the examples of their page.

use std::fs;
use std::process::{Command, Output};

use brink_blum::{AddressPart, Archive, Linker, Placement, Relocation, Symbol, Type};
use tempfile::TempDir;

const PAGE: &str = include_str!("../../docs/blum.md");
const DEMO: &[u8] = include_bytes!("../../companions/blum/tests/fixtures/demo.blum");

/// A current directory with `demo.blum`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap()).with("demo.blum", DEMO)
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::write(self.0.path().join(name), content).unwrap();
        self
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    #[track_caller]
    fn run(&self, args: &str, status: i32) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_brink"));
        command.args(args.split(' ')).current_dir(self.0.path()).env("NO_COLOR", "1");
        let output = command.output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{output:?}");
        output
    }

    /// Standard output, and then standard error.
    #[track_caller]
    fn text(&self, args: &str, status: i32) -> String {
        let Output { stdout, stderr, .. } = self.run(args, status);
        String::from_utf8([stdout, stderr].concat()).unwrap()
    }
}

fn fences(start: &str) -> Vec<String> {
    let page = PAGE.replace("\r\n", "\n");
    let bodies = page.split("```text\n").skip(1).filter_map(|rest| rest.split("```").next());
    bodies.filter(|body| body.starts_with(start)).map(str::to_owned).collect()
}

fn caller(name: &str, target: &str) -> Vec<u8> {
    let symbol = Symbol::new(name, "text", Type::Phantom, [0x4C, 0, 0])
        .with_relocations([Relocation::new(1, target, 0, AddressPart::Word)]);
    Archive::new(vec![symbol]).to_bytes().unwrap()
}

#[test]
fn the_commands_of_the_page_print_what_it_shows() {
    let (folder, sessions) = (Folder::new(), fences("$ brink "));
    assert_eq!(sessions.len(), 2);
    for session in sessions {
        let (command, shown) = session.split_once('\n').unwrap();
        assert_eq!(folder.text(&command["$ brink ".len()..], 0), shown);
    }
    let (archive, _) = Archive::read(DEMO).unwrap();
    let linked = Linker::new().archive("demo.blum", &archive).link_prg().unwrap();
    assert_eq!(folder.read("demo.prg"), linked.bytes);
}

#[test]
fn the_layouts_of_the_page_hold_the_linked_code() {
    let (archive, _) = Archive::read(DEMO).unwrap();
    let link = |at| Linker::new().archive("demo.blum", &archive).link_at(at).unwrap().bytes;
    let build = |source| Folder::new().with("a.brink", source).run("a.brink -o -", 0).stdout;
    let [rom, top] = <[String; 2]>::try_from(fences("section ")).unwrap().map(build);

    assert!(rom[10..].starts_with(&link(Placement::at(0xF00A).with_ram(0x200))));
    assert_eq!(rom[0xFFA..], [0x07, 0xF0, 0x00, 0xF0, 0x07, 0xF0]);
    assert_eq!(top[0xE8..], link(Placement::at(0xFFE8)));
}

#[test]
fn several_archives_link_from_a_chosen_main() {
    let folder = Folder::new().with("b.blum", caller("go", "demo.paint"));
    let prg = folder.run("blum link demo.blum b.blum --main go --prune -o -", 0).stdout;
    assert_eq!(prg[14..], *b"\x20\x15\x08\x60\x8D\x20\xD0\x60\x4C\x11\x08");
    let listing = folder.text("blum list b.blum demo.blum", 0);
    assert!(listing.starts_with("b.blum:\ntext") && listing.contains("\n\ndemo.blum:\nconstant"));
}

#[test]
fn a_failed_link_changes_no_file() {
    let folder = Folder::new()
        .with("old.prg", "old")
        .with("b.blum", caller("b.main", "gone"))
        .with("text.blum", [&DEMO[..4], &DEMO[5..]].concat());
    let cases = [
        ("b.blum -o old.prg", 1, "to \"gone\", which no archive defines"),
        ("text.blum -o old.prg", 1, "\"text.blum\": the archive was mangled by a text-mode"),
        ("absent.blum -o old.prg", 1, "cannot read \"absent.blum\""),
        ("demo.blum -o ./demo.blum", 2, "would be overwritten"),
    ];
    for (args, status, message) in cases {
        let text = folder.text(&format!("blum link {args}"), status);
        assert!(text.contains(message), "{text}");
    }
    assert_eq!((&*folder.read("old.prg"), &*folder.read("demo.blum")), (&b"old"[..], DEMO));
}

#[test]
fn a_skipped_entry_is_a_warning() {
    // One entry, whose data is the tag `Xx`. The CRCs are from Python's `zlib`.
    let header = "93426c6d0d0a1a0a160000001d000000c13cea4c";
    let entry = "1400000002000000ad3c656d0000000000000000000000000100000078";
    let file = hex::decode([header, "5878", entry].concat()).unwrap();
    let text = Folder::new().with("a.blum", file).text("blum list a.blum", 0);
    assert_eq!(text, "warning: \"a.blum\": skipped \"x\": unknown entry type `Xx` at offset 20\n");
}

#[test]
fn names_cannot_steer_the_terminal() {
    let name = "\u{1b}[2J\n\u{9b}.main";
    let folder = Folder::new().with("a.blum", caller(name, name));
    for (args, status, lines) in
        [("list a.blum", 0, 2), ("link a.blum -v -o a", 0, 3), ("link a.blum a.blum -o a", 1, 1)]
    {
        let text = folder.text(&format!("blum {args}"), status);
        assert_eq!(text.matches(char::is_control).collect::<String>(), "\n".repeat(lines));
    }
}
