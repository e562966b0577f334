//! A generated crate that depends on Brink as a user's would, and rustc's messages about it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;

use serde::Deserialize;

/// Gives each program the command's exit status and its way of showing an error.
const MAIN: &str = r#"
fn main() {
    if let Err(error) = build(&Vec::from_iter(std::env::args().skip(1))) {
        eprintln!("{error}");
        std::process::exit(1);
    }
}
"#;

pub struct Compiled {
    pub executable: Option<PathBuf>,
    pub messages: Vec<Message>,
    /// The errors, as cargo would show them.
    pub log: String,
}

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("user-crate")
}

/// Compiles `program`, which defines `fn build(args: &[String]) -> Result<(), brink::Error>`.
pub fn compile(name: &str, program: &str) -> Compiled {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock();
    write_crate(name, program);
    let mut cargo = Command::new(env!("CARGO"));
    cargo.arg("build");
    // The workspace's own folder has most dependencies built already.
    cargo.arg("--target-dir").arg(Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap());
    cargo.args(["--bin", name, "--offline", "--message-format=json"]).current_dir(root());
    let output = cargo.output().unwrap();

    let mut compiled = Compiled { executable: None, messages: Vec::new(), log: String::new() };
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        let Ok(event) = serde_json::from_str::<Event>(line) else { continue };
        compiled.executable = event.executable.or(compiled.executable);
        compiled.messages.extend(event.message);
    }
    let errors = compiled.messages.iter().filter(|message| message.level == "error");
    compiled.log = errors.filter_map(|error| error.rendered.as_deref()).collect();
    compiled.log += &String::from_utf8_lossy(&output.stderr);
    compiled
}

fn write_crate(name: &str, program: &str) {
    let manifest = format!(
        r#"
        [package]
        name = "user"
        edition = "2024"

        [dependencies]
        brink-dsl = {{ path = {:?}, features = ["compress", "elf"] }}

        [workspace]
        "#,
        crate::workspace()
    );
    fs::create_dir_all(root().join("src/bin")).unwrap();
    fs::write(root().join("Cargo.toml"), manifest).unwrap();
    fs::copy(crate::workspace().join("Cargo.lock"), root().join("Cargo.lock")).unwrap();
    fs::write(root().join(format!("src/bin/{name}.rs")), [program, MAIN].concat()).unwrap();
}

/// A line of cargo's JSON output.
#[derive(Deserialize)]
struct Event {
    executable: Option<PathBuf>,
    message: Option<Message>,
}

#[derive(Deserialize)]
pub struct Message {
    pub level: String,
    pub code: Option<serde_json::Value>,
    pub rendered: Option<String>,
    message: String,
    spans: Vec<Span>,
    children: Vec<Message>,
}

#[derive(Deserialize)]
struct Span {
    file_name: PathBuf,
    line_start: u64,
    expansion: Option<Box<Expansion>>,
}

#[derive(Deserialize)]
struct Expansion {
    span: Span,
}

impl Message {
    /// Its own words, without quoted source.
    pub fn text(&self) -> String {
        self.children.iter().fold(format!("{}\n", self.message), |text, child| text + &child.text())
    }

    /// The line of `file` that it points at, directly or through a macro's call.
    pub fn line_in(&self, file: &Path) -> Option<u64> {
        let calls = |span| {
            std::iter::successors(Some(span), |span: &&Span| Some(&span.expansion.as_ref()?.span))
        };
        let span =
            self.spans.iter().flat_map(calls).find(|span| root().join(&span.file_name) == file);
        span.map(|span| span.line_start)
    }
}
