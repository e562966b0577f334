//! `bril::run` and `bril::words`.

use brink::{Compiler, Inputs, MemoryFiles};
use brink_bril::{Limits, Run, Words};

fn build(call: &str) -> Result<Vec<u8>, String> {
    let files = MemoryFiles::new()
        .with("all.bril", "@main(i: int, b: bool, f: float, c: char) { print i b f c; }")
        .with("two.bril", "@main(a: int, b: int) { print a b; print; print a; }")
        .with("truth.bril", "@main { b = const true; print b; }")
        .with("endless.bril", "@main {\n.again:\n jmp .again; }")
        .with("chatty.bril", "@main { n = const 1; .again: print n; jmp .again; }")
        .with("greedy.bril", "@main { n = const 99999999; p: ptr<int> = alloc n; }")
        .with("broken.bril", "@main {\n x = const 0x1; }");
    let mut limits = Limits::for_layouts();
    (limits.steps, limits.output) = (10_000, 100);
    let compiler = Compiler::new()
        .files(files)
        .extension("bril::run", Run::new(limits.clone()))
        .extension("bril::words", Words::new(limits));
    let layout = compiler.compile(&format!("section a {{ wr bril::{call}; }} output a;"));
    let image = layout.and_then(|layout| layout.build(&Inputs::new()));
    image.map(Vec::from).map_err(|error| error.to_string())
}

#[test]
fn arguments_are_integers_or_strings() {
    let printed = b"-3 true 2.00000000000000000 x\n";
    assert_eq!(build(r#"run("all.bril", -3, 1, 2, "x")"#).unwrap(), printed);
    assert_eq!(build(r#"run("all.bril", "-3", "true", "2.0", "x")"#).unwrap(), printed);
}

#[test]
fn words_are_little_endian_and_signed_or_unsigned() {
    assert_eq!(build(r#"words("two.bril", 1, 255, -128)"#).unwrap(), [0xFF, 0x80, 0xFF]);
    assert_eq!(
        build(r#"words("two.bril", 3, 0x010203, -2)"#).unwrap(),
        b"\x03\x02\x01\xFE\xFF\xFF\x03\x02\x01"
    );
    let widest = [i64::MAX, -1, i64::MAX].map(i64::to_le_bytes).concat();
    assert_eq!(build(r#"words("two.bril", 8, 0x7FFFFFFFFFFFFFFF, -1)"#).unwrap(), widest);
}

#[test]
fn faults_name_their_place_in_the_program() {
    for (call, message) in [
        (r#"words("two.bril", 1, 0, 256)"#, "two.bril:1: `b` is 256, which does not fit in 1 byte"),
        (r#"words("two.bril", 2, -32769, 0)"#, "`a` is -32769, which does not fit in 2 bytes"),
        (r#"words("truth.bril", 1)"#, "`b` is true, but only integers"),
        (r#"words("two.bril", 9, 0, 0)"#, "from 1 to 8"),
        (r#"words("two.bril")"#, "from 1 to 8"),
        (r#"run("endless.bril")"#, "endless.bril:3: the program passes the limit of 10000 steps"),
        (r#"run("chatty.bril")"#, "100 bytes of output"),
        (r#"words("chatty.bril", 1)"#, "100 bytes of output"),
        (r#"run("greedy.bril")"#, "268435456 bytes of memory"),
        (r#"run("broken.bril")"#, "broken.bril:2: `0x1` is not a decimal number"),
        (r#"run("two.bril", 1)"#, "`@main` takes 2 arguments, not 1"),
        (r#"run("two.bril", 0x8000000000000000, 1)"#, "cannot be 9223372036854775808"),
        (r#"run("two.bril", a=1, b=2)"#, "no named argument"),
        (r#"run("missing.bril")"#, "missing.bril"),
        (r#"run(1)"#, "the first argument is the program's file"),
    ] {
        let error = build(call).expect_err(call);
        assert!(error.lines().next().unwrap().contains(message), "{error}");
    }
}
