//! `brink delbin`, and structs under the other subcommands. What structs mean is tested by the cases.

mod command;
mod peer;
mod random;

use std::io::Write;
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

const BRINK: &str = env!("CARGO_BIN_EXE_brink");

/// A current directory.
struct Folder(TempDir);

struct Done {
    status: Option<i32>,
    stdout: Vec<u8>,
    stderr: String,
}

impl Folder {
    fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, content)| folder.write(name, content));
        folder
    }

    fn write(&self, name: &str, content: &[u8]) {
        std::fs::write(self.0.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.path().join(name)).unwrap()
    }

    /// Runs `brink` with the words of `args`.
    fn brink(&self, args: &str) -> Done {
        self.run(BRINK, args, "")
    }

    fn run(&self, program: &str, args: &str, input: &str) -> Done {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).args(args.split_whitespace()).env("NO_COLOR", "1");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap_or_else(|error| panic!("{program}: {error}"));
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let Output { status, stdout, stderr } = child.wait_with_output().unwrap();
        Done { status: status.code(), stdout, stderr: String::from_utf8(stderr).unwrap() }
    }
}

impl Done {
    /// The standard output of a call that succeeded.
    #[track_caller]
    fn text(&self) -> &str {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        str::from_utf8(&self.stdout).unwrap()
    }

    #[track_caller]
    fn fails(&self, status: i32, message: &str) {
        assert!(self.status == Some(status) && self.stderr.contains(message), "{}", self.stderr);
        assert_eq!(self.stdout, b"");
    }
}
