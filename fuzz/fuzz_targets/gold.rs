//! Any bytes as two Gold units, which a zero byte separates.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut units = input.splitn(2, |&byte| byte == 0);
    let files = brink::MemoryFiles::new()
        .with("main.gold", units.next().unwrap_or_default())
        .with("lib.gold", units.next().unwrap_or_default());
    let linked = brink_gold::compile("main.gold", &files).and_then(|program| program.link_prg());
    if let Err(error) = linked {
        // The compiler must define every symbol that it refers to.
        assert!(!error.to_string().ends_with("which no archive defines"));
    }
});
