//! EBF through the crate's public interface. Expected values are worked from the specification.

mod agreement;
mod c;
mod config;
mod language;
mod layout;
mod model;
mod random;

use brink_ebf::{Dialect, Limits, Program};

fn parse(source: &str) -> Result<Program, brink::Error> {
    Program::parse("test.ebf", source.as_bytes(), Dialect::Extended)
}

/// What the program wrote, and the error that stopped it.
fn outcome(source: &str, input: &[u8], limits: &Limits) -> (Vec<u8>, Option<String>) {
    let mut output = Vec::new();
    let result = parse(source).and_then(|program| program.run(input, &mut output, limits));
    (output, result.err().map(|error| error.to_string()))
}

#[track_caller]
fn assert_writes(source: &str, expected: &[u8]) {
    assert_eq!(outcome(source, b"xy", &Limits::default()), (expected.into(), None), "{source}");
}

/// `place` is `line:column`.
#[track_caller]
fn assert_fails(source: &str, message: &str, place: &str) {
    let error = outcome(source, b"", &Limits::default()).1.expect(source);
    assert_says(&error, message, place);
}

#[track_caller]
fn assert_says(report: &str, message: &str, place: &str) {
    let has_place = report.lines().any(|line| line.ends_with(&format!("test.ebf:{place}")));
    assert!(report.contains(message) && has_place, "no {message:?} at {place} in:\n{report}");
}
