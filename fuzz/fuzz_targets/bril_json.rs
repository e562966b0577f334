//! Any JSON is read or refused. What is read can be checked and run, and converts to text and back.

#![no_main]

use brink_bril::{Limits, Program};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // The data is the body of `@main`, which a fuzzer would take long to find by itself. It can
    // still close that function and open others.
    let source = [br#"{"functions":[{"name":"main","instrs":["#, data, b"]}]}"].concat();
    let program = match Program::parse("fuzz", source) {
        Ok(program) => program,
        Err(error) => return drop(error.to_string()),
    };
    let mut limits = Limits::default();
    (limits.steps, limits.memory) = (10_000, 1 << 20);
    let _ = program.check().map_err(|error| error.to_string());
    let _ = program.run(&[], &limits, std::io::sink()).map_err(|error| error.to_string());

    if let Ok(text) = program.to_text() {
        assert_eq!(Program::parse("text", text).unwrap().to_json(), program.to_json());
    }
});
