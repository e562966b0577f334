//! What right programs print, and how their instructions are counted.

use crate::run;

/// What `op` gives for constants of type `ty`.
#[track_caller]
fn apply(op: &str, ty: &str, operands: &str) -> String {
    let (mut body, mut names) = (String::new(), String::new());
    for (index, value) in operands.split(' ').enumerate() {
        body += &format!("v{index}: {ty} = const {value};");
        names += &format!(" v{index}");
    }
    run(&format!("@main {{ {body} r = {op}{names}; print r; }}"), &[]).0.trim_end().to_owned()
}

/// The right-hand sides are from Node's `toFixed(17)` and `toExponential(17)`.
#[test]
fn floats_print_as_in_javascript() {
    for (literal, printed) in [
        ("0.1", "0.10000000000000001"),
        ("1", "1.00000000000000000"),
        ("-2.5", "-2.50000000000000000"),
        ("0.000003814697265625", "0.00000381469726563"),
        ("0.000011444091796875", "0.00001144409179688"),
        ("-0.000019073486328125", "-0.00001907348632813"),
        ("1.0000038146972656", "1.00000381469726563"),
        ("10000000000", "1.00000000000000000e+10"),
        ("9999999999.99998", "9.99999999999998093e+9"),
        ("9999999999.999979", "9999999999.99997901916503906"),
        ("1e-10", "1.00000000000000004e-10"),
        ("1.000000000000002e-10", "1.00000000000000198e-10"),
        ("1.0000000000000022e-10", "0.00000000010000000"),
        ("10000000000.003906", "1.00000000000039063e+10"),
        ("10000000000.011719", "1.00000000000117188e+10"),
        ("1000000000000000.1", "1.00000000000000013e+15"),
        ("3.083945934529577e+53", "3.08394593452957709e+53"),
        ("5e-324", "4.94065645841246544e-324"),
        ("-1.7976931348623157e+308", "-1.79769313486231571e+308"),
        ("1e+21", "1.00000000000000000e+21"),
    ] {
        assert_eq!(apply("id", "float", literal), printed);
    }
}

#[test]
fn each_operation_gives_its_value() {
    for (op, ty, operands, result) in [
        ("add", "int", "9223372036854775807 1", "-9223372036854775808"),
        ("sub", "int", "-9223372036854775808 1", "9223372036854775807"),
        ("mul", "int", "4294967296 4294967297", "4294967296"),
        ("div", "int", "-7 2", "-3"),
        ("div", "int", "7 -2", "-3"),
        ("div", "int", "-9223372036854775808 -1", "-9223372036854775808"),
        ("id", "int", "9007199254740993", "9007199254740993"),
        ("id", "int", "+007", "7"),
        ("id", "int", "2.0", "2"),
        ("not", "bool", "true", "false"),
        ("and", "bool", "true false", "false"),
        ("and", "bool", "true true", "true"),
        ("or", "bool", "false true", "true"),
        ("or", "bool", "false false", "false"),
        ("fadd", "float", ".5 1.", "1.50000000000000000"),
        ("fsub", "float", "1 25E-1", "-1.50000000000000000"),
        ("fmul", "float", "-1 0", "-0.00000000000000000"),
        ("fdiv", "float", "1 0", "Infinity"),
        ("fdiv", "float", "1 -0.0", "-Infinity"),
        ("fdiv", "float", "0 0", "NaN"),
        ("feq", "float", "0.0 -0.0", "true"),
        ("float2bits", "float", "-2", "-4611686018427387904"),
        ("bits2float", "int", "4609434218613702656", "1.50000000000000000"),
        ("char2int", "char", "'€'", "8364"),
        ("char2int", "char", r"'\v'", "11"),
        ("char2int", "char", r"'\'", "92"),
        ("char2int", "char", "'''", "39"),
        ("char2int", "char", "'#'", "35"),
        ("int2char", "int", "128512", "😀"),
    ] {
        assert_eq!(apply(op, ty, operands), result, "{op} {operands}");
    }
}

#[test]
fn comparisons_order_all_three_types() {
    let truths = [
        ("eq", [false, true, false]),
        ("lt", [true, false, false]),
        ("le", [true, true, false]),
        ("gt", [false, false, true]),
        ("ge", [false, true, true]),
    ];
    for (prefix, ty, low, high) in
        [("", "int", "-1", "1"), ("f", "float", "-2", "-1"), ("c", "char", "'z'", "'é'")]
    {
        for (op, truths) in truths {
            for ((a, b), truth) in [(low, high), (low, low), (high, low)].into_iter().zip(truths) {
                let found = apply(&format!("{prefix}{op}"), ty, &format!("{a} {b}"));
                assert_eq!(found, truth.to_string(), "{prefix}{op} {a} {b}");
            }
        }
    }
    for (op, _) in truths {
        let source = format!("@main {{ z = const 0.0; n = fdiv z z; r = f{op} n n; print r; }}");
        assert_eq!(run(&source, &[]).0, "false\n");
    }
}

#[test]
fn labels_and_the_implicit_return_are_not_counted() {
    assert_eq!(run("@main { .a: .b: }", &[]), (String::new(), 0));
    assert_eq!(run("@main { nop; jmp .a; nop; .a: print; ret; nop; }", &[]), ("\n".into(), 4));
    assert_eq!(run("@main { call @f; call @g; } @f {} @g { ret; }", &[]).1, 3);
}

#[test]
fn the_kernels_give_known_results() {
    // Five instructions outside the loop, six a round, and the last test.
    let hash = run(include_str!("../../benches/kernels/hash.bril"), &["3"]);
    assert_eq!(hash, ("1099511628213\n".into(), 5 + 3 * 6 + 2));
    // 89 calls of four instructions end the recursion, and 88 of ten go on with it.
    let fibonacci = run(include_str!("../../benches/kernels/fibonacci.bril"), &["10"]);
    assert_eq!(fibonacci, ("55\n".into(), 2 + 89 * 4 + 88 * 10));
    // 0, 1, 7, 2, 5, 8 and 16 steps.
    assert_eq!(run(include_str!("../../benches/kernels/collatz.bril"), &["7"]).0, "39\n");
    assert_eq!(run(include_str!("../../benches/kernels/sieve.bril"), &["1000"]).0, "168\n");
}

#[test]
fn main_takes_arguments_of_each_scalar_type() {
    let source = "@main(i: int, b: bool, f: float, c: char) { print i b f c; }";
    assert_eq!(run(source, &["010", "true", "3", " "]).0, "10 true 3.00000000000000000  \n");
    assert_eq!(
        run(source, &["-9007199254740993", "false\r", "-0", "é"]).0,
        "-9007199254740993 false -0.00000000000000000 é\n"
    );
}

#[test]
fn main_can_recurse_deeper_than_the_host_stack() {
    let source = "@main(n: int) {
        zero = const 0; one = const 1; done = eq n zero; br done .done .on;
        .on: n = sub n one; call @main n; ret;
        .done: print n;
    }";
    assert_eq!(run(source, &["200000"]), ("0\n".into(), 200_000 * 7 + 5));
}

#[test]
fn pointers_can_be_stored_passed_and_moved_out_of_bounds() {
    let source = "
        @main {
            one = const 1; far = const -1000; back = const 1001;
            cell: ptr<ptr<float>> = alloc one;
            row = call @row; store cell row;
            p = load cell; p = ptradd p far; p = ptradd p back;
            x = load p; print x; free row; free cell;
        }
        @row: ptr<float> {
            one = const 1; two = const 2; half = const 0.5;
            row: ptr<float> = alloc two; second = ptradd row one; store second half; ret row;
        }";
    assert_eq!(run(source, &[]).0, "0.50000000000000000\n");
}

#[test]
fn a_run_goes_by_the_types_of_values_and_by_the_first_of_two_labels() {
    let source = "@main { x: int = const 1; print x; x: bool = const true; y: int = id x;
                          jmp .a; .a: print y; ret; .a: }";
    assert_eq!(run(source, &[]).0, "1\ntrue\n");
}
