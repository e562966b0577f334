//! `brink ebf` and `ebf::run` as a user calls them, and the examples of `docs/ebf.md`.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::Duration;

use tempfile::TempDir;

const BRINK: &str = env!("CARGO_BIN_EXE_brink");
const BANNER: &str = "+-----------+\n| Brink 1.0 |\n+-----------+\n";

#[test]
fn run_uses_the_standard_streams() {
    let folder = Folder::new().with("a.ebf", ",+[.,+]").with("input", "HAL");
    assert_eq!(folder.succeed("ebf run a.ebf"), b"IBM");
    assert_eq!(folder.with("input", ".#65 ,.").succeed("ebf run -"), b"A\xFF");
}

#[test]
fn classic_turns_the_extensions_into_comments() {
    let folder = Folder::new().with("a.b", "+# +\n.");
    assert_eq!(folder.succeed("ebf run a.b"), [1]);
    assert_eq!(folder.succeed("ebf run --classic a.b"), [2]);
    let c = String::from_utf8(folder.succeed("ebf c --classic a.b -o -")).unwrap();
    assert!(c.contains("+= 2u;"), "{c}");
}

#[test]
fn a_fault_keeps_the_output_so_far() {
    let folder = Folder::new().with("a.ebf", ".#65 +[]");
    let output = folder.brink("ebf run a.ebf --max-steps 50");
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(1), &b"A"[..]));
    assert!(said(&output).contains("limit of 50 steps"), "{}", said(&output));
    assert!(said(&folder.brink("ebf run b.ebf")).contains("cannot read \"b.ebf\""));
}

#[test]
fn c_writes_the_header_beside_the_source() {
    let folder = Folder::new().with("a.ebf", "#%(cell_width: 32)").with("out/main.c", "old");
    let output = folder.brink("ebf c a.ebf -o out/main.c");
    assert!(output.status.success() && said(&output).starts_with("warning"), "{output:?}");
    assert!(folder.read("out/main.c").contains("#include \"ebf.h\""));
    assert!(folder.read("out/ebf.h").contains("typedef uint32_t cell_t;"));

    let single = String::from_utf8(folder.succeed("ebf c a.ebf -o -")).unwrap();
    assert!(single.contains("typedef uint32_t cell_t;") && !single.contains("#include \""));
    assert!(!folder.path("ebf.h").exists());
}

#[test]
fn c_destroys_nothing() {
    let folder = Folder::new().with("a.ebf", "+").with("bad.ebf", "[").with("main.c", "old");
    let folder = folder.with("source/ebf.h", "+").with("blocked/ebf.h/file", "");
    for (args, status) in [
        ("bad.ebf -o main.c", 1),
        ("a.ebf -o a.ebf", 2),
        ("a.ebf -o ebf.h", 2),
        ("source/ebf.h -o source/main.c", 2),
        ("a.ebf -o blocked/main.c", 1),
        ("a.ebf -o blocked", 1),
    ] {
        assert_eq!(folder.brink(&format!("ebf c {args}")).status.code(), Some(status), "{args}");
    }
    assert_eq!(["main.c", "a.ebf", "source/ebf.h"].map(|it| folder.read(it)), ["old", "+", "+"]);
    assert!(
        !["ebf.h", "source/main.c", "blocked/main.c"].iter().any(|it| folder.path(it).exists())
    );
}

#[test]
fn the_banner_example_builds_as_the_page_shows_it() {
    let folder = Folder::new().with_example("banner");
    assert_eq!(folder.succeed("banner/banner.brink -o -"), [b"\x2A\0", BANNER.as_bytes()].concat());
    let shown = fences("text").into_iter().find(|it| it.contains("ebf::run")).unwrap();
    assert!(folder.read("banner/banner.brink").ends_with(&shown));
}

#[test]
fn the_programs_of_the_page_write_what_they_say() {
    let programs = fences("ebf");
    assert!(!programs.is_empty());
    for program in programs {
        let expected = program.lines().next().unwrap().strip_prefix("# Writes: ").unwrap();
        assert_eq!(
            Folder::new().with("a.ebf", &program).succeed("ebf run a.ebf"),
            expected.as_bytes()
        );
    }
    let error = said(&Folder::new().with("left.ebf", "+[-<+>]").brink("ebf run left.ebf"));
    assert!(fences("text").contains(&format!("$ brink ebf run left.ebf\n{error}")), "{error}");
}

#[test]
#[ignore = "needs cc"]
fn hosted_c_builds_as_it_is() {
    let folder = Folder::new().with_example("banner").with("input", "Brink 1.0");
    folder.succeed("ebf c banner/banner.ebf -o main.c");
    let flags = "-std=c99 -Wall -Wextra -Werror main.c -o program";
    assert!(folder.command("cc").args(flags.split(' ')).status().unwrap().success());
    let output = folder.command(folder.path("program")).output().unwrap();
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(0), BANNER.as_bytes()));
}

/// Runs the page's own commands.
#[test]
#[ignore = "needs arm-none-eabi-gcc and qemu-system-arm"]
fn bare_metal_c_writes_to_a_uart_register() {
    let folder = Folder::new().with_example("banner").with_example("firmware");
    let script = fences("sh").into_iter().find(|it| it.contains("uart.ebf")).unwrap();
    let mut sent = Vec::new();
    for line in script.replace("\\\n", "").lines() {
        let (program, args) = line.split_once(' ').unwrap();
        let mut child = folder
            .command(if program == "brink" { BRINK } else { program })
            .args(args.split_whitespace())
            .current_dir(folder.path("banner"))
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .spawn()
            .expect(program);
        // A board that hangs is stopped after a minute.
        for _ in 0..3000 {
            if child.try_wait().unwrap().is_some() {
                break;
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        _ = child.kill();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success(), "{line}: {output:?}");
        sent = output.stdout;
    }
    assert_eq!(sent, Vec::from_iter(b'A'..=b'Z'));
}

/// A current directory. Its file `input` is standard input.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap()).with("input", "")
    }

    fn with(self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    fn with_example(self, name: &str) -> Self {
        let files = fs::read_dir(workspace().join("examples").join(name)).unwrap();
        files.map(Result::unwrap).fold(self, |folder, file| {
            folder.with(Path::new(name).join(file.file_name()), fs::read(file.path()).unwrap())
        })
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.0.path()).stdin(File::open(self.path("input")).unwrap());
        command.env_remove("CLICOLOR_FORCE");
        command
    }

    fn brink(&self, args: &str) -> Output {
        self.command(BRINK).args(args.split(' ')).output().unwrap()
    }

    #[track_caller]
    fn succeed(&self, args: &str) -> Vec<u8> {
        let output = self.brink(args);
        assert!(output.status.success(), "{}", said(&output));
        output.stdout
    }
}

fn said(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}

fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// The content of each fence of the page that is marked `language`.
fn fences(language: &str) -> Vec<String> {
    let page = fs::read_to_string(workspace().join("docs/ebf.md")).unwrap();
    let fences = page.split("```").skip(1).step_by(2).filter_map(|fence| fence.split_once('\n'));
    fences.filter(|&(mark, _)| mark == language).map(|(_, text)| text.to_owned()).collect()
}
