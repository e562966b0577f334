//! `brink gold`, and `gold::link` in the command's layouts. The crate's own tests run the code.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

const MAIN: &str = "use mem use lib fun main() @mem.as-pointer(0xd020) = lib.green endfun";
/// LDA #5, STA $D020, RTS.
const CODE: [u8; 6] = [0xA9, 5, 0x8D, 0x20, 0xD0, 0x60];

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("main.gold", MAIN);
        folder.write("lib.gold", "constant green: u8 = 5");
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    /// Returns standard error.
    #[track_caller]
    fn run(&self, line: &str, status: i32) -> String {
        let mut command = Command::new(env!("CARGO_BIN_EXE_brink"));
        let output = command.args(line.split(' ')).current_dir(&self.0).output().unwrap();
        let messages = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(status), "{messages}");
        messages
    }
}

#[test]
fn a_program_is_the_same_built_at_once_or_from_archives() {
    let folder = Folder::new();
    assert!(folder.run("gold main.gold -v", 0).contains("$0811  text         6  main.main"));
    let start = b"\x01\x08\x0B\x08\x00\x01\x9E2061\0\0\0\x20\x11\x08\x60";
    assert_eq!(folder.read("main.prg"), [&start[..], &CODE].concat());

    folder.run("gold -c main.gold", 0);
    folder.run("gold -c lib.gold -o other.blum", 0);
    folder.run("blum link main.blum other.blum -o linked.prg", 0);
    assert_eq!(folder.read("linked.prg"), folder.read("main.prg"));
}

#[test]
fn a_failure_leaves_all_files_as_they_were() {
    let folder = Folder::new();
    assert!(folder.run("gold main.gold -o lib.gold", 2).contains("would be overwritten"));
    assert!(folder.run("gold lib.gold", 1).contains("no `fun main()`"));
    folder.write("main.prg", "old");
    folder.write("lib.gold", "constant green: u8 = 500");
    assert!(folder.run("gold main.gold", 1).contains("1 | constant green: u8 = 500"));
    assert_eq!(folder.read("main.prg"), b"old");
}

#[test]
fn a_layout_links_gold() {
    let folder = Folder::new();
    folder
        .write("rom.brink", r#"section s { wr gold::link("main.gold", abs()); } output s 0xC000;"#);
    folder.run("rom.brink -o rom.bin", 0);
    assert_eq!(folder.read("rom.bin"), [&[0x4C, 0x03, 0xC0][..], &CODE].concat());
}
