//! The crate through its public interface.

mod check;
mod faults;
mod forms;
mod layout;
mod mutation;
mod operations;
mod random;

use brink_bril::{Error, Limits, Program};

fn parse(source: &str) -> Program {
    Program::parse("test.bril", source).unwrap()
}

/// What a program prints, and its number of instructions or its error.
fn run_within(limits: &Limits, source: &str, args: &[&str]) -> (String, Result<u64, Error>) {
    let mut output = Vec::new();
    let outcome = parse(source).run(args, limits, &mut output);
    (String::from_utf8(output).unwrap(), outcome)
}

#[track_caller]
fn run(source: &str, args: &[&str]) -> (String, u64) {
    let (output, outcome) = run_within(&Limits::default(), source, args);
    (output, outcome.unwrap())
}

/// `error` must say `message`, and point at the first `^` of `marked`, which is its source.
#[track_caller]
fn assert_fault(error: &Error, marked: &str, message: &str) {
    let text = error.to_string();
    assert!(text.lines().next().unwrap().contains(message), "{marked}\n{text}");
    if let Some((before, _)) = marked.split_once('^') {
        let line = before.matches('\n').count() + 1;
        let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
        assert!(text.contains(&format!("test.bril:{line}:{column}\n")), "{marked}\n{text}");
    }
}

fn unmarked(marked: &str) -> String {
    marked.replace('^', "")
}
