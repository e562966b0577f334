//! Errors while a program runs. A `^` marks where each must point.

use std::error::Error as _;

use brink_bril::Limits;

use crate::{assert_fault, parse, run, run_within, unmarked};

const HELPERS: &str = "
    @void {} @int(n: int): int { ret n; } @twice {} @twice {}
    @peek { print one; }";

#[track_caller]
fn fails_within(limits: &Limits, marked: &str, args: &[&str], message: &str) -> String {
    let (output, outcome) = run_within(limits, &unmarked(marked), args);
    assert_fault(&outcome.expect_err(marked), marked, message);
    output
}

#[track_caller]
fn fails(marked: &str, message: &str) -> String {
    fails_within(&Limits::default(), marked, &[], message)
}

#[test]
fn an_instruction_is_an_error_only_when_it_is_reached() {
    for (body, message) in [
        ("x: int = add one ^y;", "undefined variable `y`"),
        ("print one ^y;", "undefined variable `y`"),
        ("x = id ^x;", "undefined variable `x`"),
        ("ret ^y;", "undefined variable `y`"),
        ("x = gt ^y z;", "undefined variable `y`"),
        ("jmp ^.nowhere;", "undefined label `.nowhere`"),
        ("br yes ^.nowhere .end;", "undefined label `.nowhere`"),
        ("c = le one zero; br c .other ^.nowhere;", "undefined label `.nowhere`"),
        ("call ^@nobody;", "undefined function `@nobody`"),
        ("call @twice;", "function `@twice` is defined twice"),
        ("call @peek;", "undefined variable `one`"),
        ("x: int = ^phi one one;", "unknown opcode `phi`"),
        ("^x: int = add one;", "`add` takes 2 arguments, not 1"),
        ("^br yes .end;", "`br` takes 2 labels, not 1"),
        ("^call;", "`call` takes 1 function, not 0"),
        ("^ret one one;", "`ret` takes at most 1 argument, not 2"),
        ("^add one one;", "needs a destination"),
        ("^x: int = print one;", "`print` gives no value for `x`"),
        ("^x: int = const 1.5;", "the constant is of type `float`, not `int`"),
        ("^x: bool = const 1;", "the constant is of type `int`, not `bool`"),
        ("x = add one ^yes;", "`yes` is of type `bool`, but `add` needs `int`"),
        ("x = fadd ^one one;", "but `fadd` needs `float`"),
        ("br ^one .end .end;", "but `br` needs `bool`"),
        ("x = add one one; c = lt x ^yes; br c .end .end;", "but `lt` needs `int`"),
        ("jmp .t; .t: c = eq ^yes one; br c .end .end;", "but `eq` needs `int`"),
        ("x = sub one one; y = call @int ^yes;", "but `@int` needs `int`"),
        ("x = const 2; y = sub x ^yes; z = call @int y;", "but `sub` needs `int`"),
        ("x = add ^yes one; ret x;", "but `add` needs `int`"),
        ("^x = div one zero;", "division by zero"),
        ("n = const 55296; ^c = int2char n;", "55296 is not a Unicode character"),
        ("n = const 4294967361; ^c = int2char n;", "4294967361 is not a Unicode character"),
        ("^x = call @int;", "`@int` takes 1 argument, not 0"),
        ("x = call @int ^yes;", "but `@int` needs `int`"),
        ("^call @int one;", "`@int` returns `int`, but the call has no destination"),
        ("^x: bool = call @int one;", "`@int` returns `int`, but `x` is of type `bool`"),
        ("^x: int = call @void;", "`@void` returns no value for `x`"),
        ("^p: int = alloc one;", "needs a destination of a pointer type"),
        ("^p: ptr<int> = alloc zero;", "at least 1 element, not 0"),
        ("x = load ^one;", "but `load` needs a pointer"),
        ("x = ptradd ^one one;", "but `ptradd` needs a pointer"),
        ("free ^p;", "undefined variable `p`"),
    ] {
        let program = |skip| {
            format!(
                "@main {{ zero = const 0; one = const 1; yes = const true; print one; {skip}\n\
                 {body}\n.end: }}{HELPERS}"
            )
        };
        assert_eq!(fails(&program(""), message), "1\n");
        assert_eq!(run(&unmarked(&program("jmp .end;")), &[]), ("1\n".into(), 5));
    }
}

#[test]
fn memory_is_guarded() {
    for (body, message) in [
        ("^x = load p;", "`p` points at element 0, which was never written"),
        ("q = ptradd p two; ^x = load q;", "element 2, outside its allocation of 2 elements"),
        ("n = const -1; q = ptradd p n; ^store q one;", "element -1, outside"),
        ("n = const 4294967296; q = ptradd p n; ^store q one;", "element 4294967296, outside"),
        ("yes = const true; store p ^yes;", "but `store` needs `int`"),
        ("store p ^p;", "`p` is of type `ptr<int>`, but `store` needs `int`"),
        ("store p ^y;", "undefined variable `y`"),
        ("free p; ^store p one;", "memory that was freed"),
        ("free p; ^free p;", "memory that was freed"),
        ("free p; q: ptr<int> = alloc two; store q one; ^x = load p;", "memory that was freed"),
        ("q = ptradd p one; ^free q;", "element 1, not at the start"),
        ("^q: ptr<int> = alloc one; free p;", "ends with 1 allocation not freed"),
    ] {
        let setup = "one = const 1; two = const 2; p: ptr<int> = alloc two;";
        fails(&format!("@main {{ {setup}\n{body} }}"), message);
    }
}

#[test]
fn a_wrong_result_is_found_after_the_callee_has_run() {
    let main = "@main { x: int = call @f; }";
    let output =
        fails(&format!("{main} ^@f: int {{ print; }}"), "must return `int`, but returns nothing");
    assert_eq!(output, "\n");
    fails(&format!("{main} @f: int {{ b = const true; ^ret b; }}"), "but returns `bool`");
    fails(
        "@main { call @f; } @f { n = const 1; nop; n = add n n; ^ret n; }",
        "must return nothing",
    );
    fails("@main { call @f; } @f { n = const 1; ^ret n; }", "must return nothing");
}

#[test]
fn a_call_sees_no_variable_of_an_earlier_one() {
    for count in [1, 15, 16, 17, 40] {
        let fill: String = (0..count).map(|i| format!("v{i} = const 1;")).collect();
        let source = format!(
            "@main {{ go = const true; call @f go; go = not go; call @f go; }}
             @f(go: bool) {{ br go .fill .use; .fill: {fill} .use: print ^v{}; }}",
            count - 1
        );
        assert_eq!(fails(&source, "undefined variable"), "1\n");
    }
}

#[test]
fn a_definition_that_is_jumped_over_does_not_count() {
    for body in [
        "jmp .use; x = const 1; .use: print ^x;",
        ".first: jmp .use; .define: x = const 1; .use: print ^x;",
        "x = id ^x;",
    ] {
        let earlier = "@fill { a = const 1; b = const 2; c = const 3; }";
        fails(
            &format!("@main {{ call @fill; call @f; }} {earlier} @f {{ {body} }}"),
            "undefined variable `x`",
        );
    }
}

#[test]
fn a_large_frame_keeps_its_arguments() {
    for count in [15, 16, 17, 40] {
        let parameters = Vec::from_iter((0..count).map(|i| format!("p{i}: int"))).join(",");
        let (args, last) = (" n".repeat(count), count - 1);
        let callee = format!("@f({parameters}) {{ print p0 p{last}; print ^x; }}");
        let source = format!("@main(n: int) {{ call @f{args}; }} {callee}");
        assert_eq!(
            fails_within(&Limits::default(), &source, &["7"], "undefined variable"),
            "7 7\n"
        );
    }
}

#[test]
fn main_must_be_there_and_get_its_arguments() {
    fails("", "undefined function `@main`");
    fails("@main {} ^@main {}", "function `@main` is defined twice");
    fails("^@main(n: int) {}", "`@main` takes 1 argument, not 0");
    for (ty, arg) in [
        ("int", "1.5"),
        ("int", "0x10"),
        ("int", "9223372036854775808"),
        ("bool", "1"),
        ("float", "nan"),
        ("float", ""),
        ("char", "ab"),
        ("ptr<int>", "0"),
    ] {
        let message = format!("`x` is of type `{ty}`, and cannot be {arg:?}");
        fails_within(&Limits::default(), &format!("@main(^x: {ty}) {{}}"), &[arg], &message);
    }
}

fn limits(change: impl Fn(&mut Limits)) -> Limits {
    let mut limits = Limits::default();
    change(&mut limits);
    limits
}

#[test]
fn endless_recursion_and_huge_allocations_are_errors() {
    let recursion = "@main { ^call @main; }";
    fails(recursion, "the limit of 1000000 nested calls");
    fails_within(&limits(|it| it.memory = 4096), recursion, &[], "4096 bytes of memory");

    let huge = "@main { n = const 9223372036854775807; ^p: ptr<int> = alloc n; }";
    fails(huge, "1073741824 bytes of memory: it asks for 9223372036854775807 elements");
    fails_within(&limits(|it| it.memory = u64::MAX), huge, &[], "no more memory");
}

#[test]
fn each_limit_allows_exactly_its_amount() {
    let source = "@main { n = const 10; p: ptr<int> = alloc n; free p; p: ptr<int> = alloc n;
                          free p; call @f n; } @f(n: int) { print n; }";
    let enough = limits(|it| (it.steps, it.depth, it.output) = (7, 1, 3));
    assert_eq!(run_within(&enough, source, &[]).1.unwrap(), 7);
    fails_within(&limits(|it| it.steps = 6), source, &[], "limit of 6 steps");
    fails_within(&limits(|it| it.depth = 0), source, &[], "limit of 0 nested calls");
    assert_eq!(fails_within(&limits(|it| it.output = 2), source, &[], "2 bytes of output"), "");

    let source = source.replace("call @f n;", "");
    assert_eq!(run_within(&limits(|it| it.memory = 224), &source, &[]).1.unwrap(), 5);
    fails_within(&limits(|it| it.memory = 223), &source, &[], "223 bytes of memory");
}

#[test]
fn a_large_allocation_takes_steps_but_is_one_instruction() {
    let source = "@main { n = const 1600; p: ptr<int> = alloc n; free p; }";
    assert_eq!(run_within(&limits(|it| it.steps = 103), source, &[]).1.unwrap(), 3);
    fails_within(&limits(|it| it.steps = 102), source, &[], "102 steps");
}

#[test]
fn a_function_has_at_most_65535_variables() {
    let fill: String = (0..65535).map(|i| format!("v{i}=const {i};")).collect();
    let program = |more| {
        format!(
            "@main {{ call @f; }} @f {{ {fill} call @g v65534; print v0;\n{more} }} @g(n: int) {{ print n; }}"
        )
    };
    assert_eq!(run(&program(""), &[]).0, "65534\n0\n");
    fails(&program("w = id v0;"), "more than 65535 variables");
}

#[test]
fn a_failed_write_stops_the_program() {
    let endless = parse("@main { .again: print; jmp .again; }");
    let error = endless.run(&[], &Limits::default(), &mut [0; 10][..]).unwrap_err();
    assert!(error.source().is_some_and(|source| source.is::<std::io::Error>()), "{error}");
}
