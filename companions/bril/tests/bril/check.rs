//! `Program::check`. A `^` marks where each error must point.

use crate::{assert_fault, parse, unmarked};

#[test]
fn each_fault_is_found_once() {
    for (marked, message) in [
        ("@f {}", "undefined function `@main`"),
        ("@main {} ^@main {}", "function `@main` is defined twice"),
        ("^@main: int { x = const 1; ret x; }", "`@main` cannot return a value"),
        ("@main(a: int, ^a: int) {}", "parameter `a` is defined twice"),
        ("@main { .a: ^.a: }", "label `.a` is defined twice"),
        ("@main { ret; jmp ^.a; }", "undefined label `.a`"),
        ("@main { ret; call ^@f; }", "undefined function `@f`"),
        ("@main { print ^x; }", "undefined variable `x`"),
        ("@main { print ^x; x: int = const 1; }", "`x` is used before it has a value"),
        ("@main(x: int) { ^x: bool = const true; }", "a variable has one type"),
        ("@main(x: int) { ^x = lt x x; }", "a variable has one type"),
        ("@main(x: int) { ^y: bool = add x x; }", "`add` gives `int`, but `y` is of type `bool`"),
        ("@main(x: int) { ^y: float = id x; }", "`id` gives `int`"),
        ("@main(x: int) { y = id x; z = not ^y; }", "but `not` needs `bool`"),
        ("@main(x: int) { y: int = ^ad x x; print y; }", "unknown opcode `ad`"),
        ("@main(x: int) { p: ptr<bool> = alloc x; store p ^x; }", "but `store` needs `bool`"),
        ("@main(x: int) { p: ptr<bool> = alloc x; ^y: int = load p; }", "`load` gives `bool`"),
        ("@main(x: int) { call @f ^x; } @f(y: char) {}", "but `@f` needs `char`"),
        ("@main(x: int) { ^call @main; }", "`@main` takes 1 argument, not 0"),
        ("@main { ^x: int = call @main; }", "returns no value"),
        ("@main(x: int) { ^ret x; }", "must return nothing, but returns `int`"),
        ("@main {} @f: int { ^ret; }", "must return `int`, but returns nothing"),
        ("@main {} ^@f: int { nop; }", "must return `int`, but returns nothing"),
    ] {
        let error = parse(&unmarked(marked)).check().expect_err(marked);
        assert_fault(&error, marked, message);
        assert_eq!(error.to_string().matches("error:").count(), 1, "{error}");
    }
}

#[test]
fn faults_come_together_in_order_and_with_suggestions() {
    let source = "@main(count: int) { .loop: print cuont; call @mian; jmp .lop; .loop: }";
    let error = parse(source).check().unwrap_err().to_string();
    let said =
        error.lines().filter_map(|line| line.split_once("error: ").or(line.split_once("help: ")));
    assert_eq!(
        Vec::from_iter(said.map(|(_, message)| message)),
        [
            "undefined variable `cuont`",
            "did you mean `count`?",
            "undefined function `@mian`",
            "did you mean `main`?",
            "undefined label `.lop`",
            "did you mean `loop`?",
            "label `.loop` is defined twice",
        ]
    );
}

#[test]
fn right_programs_pass() {
    for source in [
        include_str!("../../benches/kernels/fibonacci.bril"),
        include_str!("../../benches/kernels/sieve.bril"),
        "@main { jmp .define; .use: print x; ret; .define: x = const 1; jmp .use; }",
        "@main {} @forever: int { .again: jmp .again; }",
    ] {
        parse(source).check().unwrap();
    }
}
