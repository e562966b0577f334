//! Any text as a Delbin source: nothing panics, the functions agree with each other, and they
//! agree with a compiled program.

#![no_main]

use brink::delbin::{Value, generate, parse};
use brink::{Compiler, Inputs, Limits, NoFiles};
use std::collections::HashMap;

const INPUTS: &str = "input N: u64; input S: str; input image: bytes;";
const IMAGE: &[u8] = b"123456789";

libfuzzer_sys::fuzz_target!(|source: &str| {
    let env = HashMap::from([("N".into(), Value::U64(3)), ("S".into(), Value::String("é".into()))]);
    let sections = HashMap::from([("image".into(), IMAGE.to_vec())]);

    let mut limits = Limits::default();
    (limits.output_size, limits.work) = (1 << 16, 1 << 18);
    let compiler = Compiler::new().files(NoFiles).print_to(|_| {}).limits(limits);
    let inputs = Inputs::new().set("N", 3).set("S", "é").set("image", IMAGE);
    let image = compiler.compile(&format!("{INPUTS}{source}")).and_then(|it| it.build(&inputs));
    // The functions' own limits allow layouts that would take the fuzzer too long.
    if image.as_ref().is_err_and(|error| error.to_string().contains("limit")) {
        return;
    }
    let _ = parse(source, &env, source.as_bytes());
    let Ok(header) = generate(source, &env, &sections) else { return };
    if let Ok(image) = image {
        assert_eq!(image[..], header.data);
    }
    if let Err(error) = parse(source, &env, &header.data) {
        // It has no sections and no values, so a length that reads either may stop it.
        assert!(["image", "crc"].iter().any(|word| source.contains(word)), "{error}");
    }
});
