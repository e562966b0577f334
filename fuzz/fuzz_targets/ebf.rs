//! Any bytes as an EBF source: parsed, run within limits, and compiled to C.

#![no_main]

use brink_ebf::{Dialect, Limits, Program};

libfuzzer_sys::fuzz_target!(|source: &[u8]| {
    let mut limits = Limits::default();
    (limits.steps, limits.memory) = (10_000, 1 << 20);
    for dialect in [Dialect::Extended, Dialect::Classic] {
        let outcome = Program::parse("fuzz.ebf", source, dialect).and_then(|program| {
            let ran = program.run(source, std::io::sink(), &limits);
            let warnings = program.to_c()?.warnings().to_string();
            ran.map(|()| warnings)
        });
        let said = outcome.unwrap_or_else(|error| error.to_string());
        assert!(!said.contains('\x1B'), "{said:?}");
    }
});
