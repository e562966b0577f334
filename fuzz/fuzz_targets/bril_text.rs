//! Any text is read or refused. What is read can be checked and run, and converts to JSON and back.

#![no_main]

use brink_bril::{Limits, Program};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let program = match Program::parse("fuzz", data) {
        Ok(program) => program,
        Err(error) => return drop(error.to_string()),
    };
    let mut limits = Limits::default();
    (limits.steps, limits.memory) = (10_000, 1 << 20);
    let _ = program.check().map_err(|error| error.to_string());
    let _ = program.run(&[], &limits, std::io::sink()).map_err(|error| error.to_string());

    let json = program.to_json();
    assert_eq!(Program::parse("json", &json).unwrap().to_json(), json);
    if let Ok(text) = program.to_text() {
        assert_eq!(Program::parse("text", text).unwrap().to_json(), json);
    }
});
