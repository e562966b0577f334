//! What a path made of a case, and whether that is what the case expects.

use std::fs::{self, File};
use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use crate::case::{Case, OLD_OUTPUT, from_hex};

/// Only turns a hang into a failure that names its case.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Outcome {
    pub status: i32,
    pub prints: String,
    pub messages: String,
    pub output: Vec<u8>,
}

impl Outcome {
    /// Runs a program in `folder`, where it is to write the file `output`.
    pub fn of(command: &mut Command, folder: &Path, output: &str) -> Result<Self, String> {
        let [stdout, stderr] = [(); 2].map(|()| tempfile::tempfile().unwrap());
        command.current_dir(folder).env("NO_COLOR", "1").stdin(Stdio::null());
        command.stdout(stdout.try_clone().unwrap()).stderr(stderr.try_clone().unwrap());
        let (mut child, start) = (command.spawn().unwrap(), Instant::now());
        while child.try_wait().unwrap().is_none() && start.elapsed() < PATIENCE {
            thread::sleep(Duration::from_millis(1));
        }
        child.kill().unwrap();
        Ok(Self {
            status: child.wait().unwrap().code().ok_or("it hung, or died of a signal")?,
            prints: text_of(stdout),
            messages: text_of(stderr),
            output: fs::read(folder.join(output)).unwrap_or_else(|_| b"(no file)".into()),
        })
    }

    /// Checks everything but the warnings, which each path shows in its own way.
    pub fn check(&self, case: &Case) -> Result<(), String> {
        let Self { status, prints, messages, output } = self;
        if *status != i32::from(case.error.is_some()) {
            return Err(format!("the exit status is {status}\n{messages}"));
        }
        if case.error.is_some() && output != OLD_OUTPUT {
            return Err("the failed build changed the output file".into());
        }
        check_words(case, &without_quoted_source(messages))?;
        if case.line.is_some_and(|line| !messages.contains(&format!(":{line}:"))) {
            return Err(format!("the error is on another line\n{messages}"));
        }
        if case.bytes.as_deref().is_some_and(|bytes| *output != from_hex(bytes)) {
            let start = hex::encode(&output[..output.len().min(80)]);
            return Err(format!("it wrote {} bytes: {start}", output.len()));
        }
        let text = String::from_utf8_lossy(output);
        if case.lines.as_ref().is_some_and(|lines| !text.lines().eq(lines)) {
            return Err(format!("it wrote\n{text}"));
        }
        if prints != case.prints.as_deref().unwrap_or("") {
            return Err(format!("it printed {prints:?}"));
        }
        Ok(())
    }
}

pub fn check_words(case: &Case, message: &str) -> Result<(), String> {
    let lower = message.to_lowercase();
    match case.error.iter().flatten().find(|word| !lower.contains(&word.to_lowercase())) {
        Some(word) => Err(format!("the message lacks {word:?}\n{message}")),
        None => Ok(()),
    }
}

pub fn check_warnings(case: &Case, messages: &str) -> Result<(), String> {
    match case.warns {
        Some(true) if !messages.contains("warning") => Err("there is no warning".into()),
        Some(false) if !messages.is_empty() => Err(format!("there is a message\n{messages}")),
        _ => Ok(()),
    }
}

/// A quoted line has most of the words that a case looks for, whatever the message says.
fn without_quoted_source(messages: &str) -> String {
    let is_quote = |line: &str| {
        line.split_once(" |").is_some_and(|(number, _)| number.trim().parse::<u32>().is_ok())
    };
    Vec::from_iter(messages.lines().filter(|line| !is_quote(line))).join("\n")
}

fn text_of(mut file: File) -> String {
    let mut bytes = Vec::new();
    file.rewind().and_then(|()| file.read_to_end(&mut bytes)).unwrap();
    String::from_utf8_lossy(&bytes).into_owned()
}
