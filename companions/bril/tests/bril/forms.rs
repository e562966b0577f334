//! Reading and writing JSON and text. A `^` marks where each error must point.

use brink_bril::Program;
use serde_json::{Value, json};

use crate::{assert_fault, parse, run, unmarked};

pub const TEXT: &str = r"@main {
  n: int = const -5;
  x: float = const 1e-7;
  c: char = const '\n';
  yes = const true;
  p: ptr<ptr<int>> = call @%f.1 n yes;
  br yes .a .b;
.a:
  print n x c;
.b:
  free p;
}
@%f.1(n: int, _b: bool): ptr<ptr<int>> {
  n: int = mul n n;
  p: ptr<ptr<int>> = alloc n;
  ret p;
}
";

fn todays_json() -> Value {
    let pointer = json!({"ptr": {"ptr": "int"}});
    json!({"functions": [
        {"name": "main", "instrs": [
            {"op": "const", "dest": "n", "type": "int", "value": -5},
            {"op": "const", "dest": "x", "type": "float", "value": 1e-7},
            {"op": "const", "dest": "c", "type": "char", "value": "\n"},
            {"op": "const", "dest": "yes", "value": true},
            {"op": "call", "dest": "p", "type": pointer, "funcs": ["%f.1"], "args": ["n", "yes"]},
            {"op": "br", "args": ["yes"], "labels": ["a", "b"]},
            {"label": "a"},
            {"op": "print", "args": ["n", "x", "c"]},
            {"label": "b"},
            {"op": "free", "args": ["p"]},
        ]},
        {"name": "%f.1", "type": pointer,
         "args": [{"name": "n", "type": "int"}, {"name": "_b", "type": "bool"}],
         "instrs": [
            {"op": "mul", "dest": "n", "type": "int", "args": ["n", "n"]},
            {"op": "alloc", "dest": "p", "type": pointer, "args": ["n"]},
            {"op": "ret", "args": ["p"]},
        ]},
    ]})
}

#[test]
fn the_forms_convert_into_each_other() {
    assert_eq!(serde_json::from_str::<Value>(&parse(TEXT).to_json()).unwrap(), todays_json());
    assert_eq!(parse(&todays_json().to_string()).to_text().unwrap(), TEXT);
}

#[test]
fn early_json_has_its_labels_among_the_arguments() {
    let source = r#"{"functions": [{"name": "main", "instrs": [
        {"op": "const", "dest": "c", "type": "bool", "value": false},
        {"op": "br", "args": ["c", "c", "no"]},
        {"label": "c"}, {"op": "ret", "args": []},
        {"label": "no"}, {"op": "print", "args": ["c"]}, {"op": "jmp", "args": ["c"]}
    ]}]}"#;
    assert_eq!(run(source, &[]), ("false\n".into(), 5));
    assert!(parse(source).to_text().unwrap().contains("br c .c .no;"));
}

#[test]
fn json_numbers_are_exact_and_other_keys_are_ignored() {
    let source = r#"{"functions": [{"name": "main", "type": null, "pos": {"row": 1}, "instrs": [
        {"op": "const", "dest": "a b", "type": "int", "value": 9007199254740993, "src": "x"},
        {"op": "const", "dest": "f", "type": "float", "value": 100000000000000000000},
        {"op": "print", "args": ["a\u0020b", "f"], "labels": [], "pos_end": [[{}]]}
    ]}]}"#;
    assert_eq!(run(source, &[]).0, "9007199254740993 1.00000000000000000e+20\n");
    assert_fault(&parse(source).to_text().unwrap_err(), "", "cannot hold the name \"a b\"");
}

#[test]
fn text_has_no_keywords_and_no_fixed_order_of_operands() {
    let source = "@main(){const:bool=const true;print:bool=call const@ptr;#c\n\
                  br .true print .v.0; .v.0:ret; .true : print const print;}\
                  @ptr ( true : bool ) : bool { ret true ; } # no line end";
    assert_eq!(run(source, &[]), ("true true\n".into(), 5));
}

#[test]
fn files_are_read_as_editors_save_them() {
    let wanted = parse(TEXT).to_json();
    for source in [TEXT, &wanted] {
        let utf16 = format!("\u{FEFF}{source}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for saved in [
            format!("\u{FEFF}{}", source.replace('\n', "\r\n")).into_bytes(),
            source.replace(' ', "\u{A0}").into_bytes(),
            utf16,
        ] {
            assert_eq!(Program::parse("saved", saved).unwrap().to_json(), wanted);
        }
    }
    assert_eq!(
        Program::parse("old", [b"# caf\xE9\n", TEXT.as_bytes()].concat()).unwrap().to_json(),
        wanted
    );
    for source in [&b"@main { c = const '\xE9'; }"[..], b"{\"functions\": [{\"name\": \"\xE9\"}]}"]
    {
        assert_fault(&Program::parse("old", source).unwrap_err(), "", "not UTF-8");
    }
}

#[track_caller]
fn refused(marked: &str, message: &str) {
    assert_fault(
        &Program::parse("test.bril", unmarked(marked)).expect_err(marked),
        marked,
        message,
    );
}

#[test]
fn bad_text_is_refused_at_its_place() {
    for (marked, message) in [
        ("^main {}", "expected a function"),
        ("@main { nop;^", "but the file ends"),
        ("@main { print a\n^b: int = const 1; }", "expected `;`, but found `b`"),
        ("@main { x = const 1 ^2; }", "expected `;`"),
        ("@main { x = add a ^1; }", "expected an operand or `;`, but found `1`"),
        ("@main { ^const 1; }", "needs a destination"),
        ("@main { x = const ^0x10; }", "`0x10` is not a decimal number"),
        ("@main { x = const ^-inf; }", "`-inf` is not a decimal number"),
        ("@main { x = const ^-9223372036854775809; }", "does not fit in an `int`"),
        ("@main { x = const ^1e999; }", "too large for a `float`"),
        ("@main { x = const ^'ab'; }", "one character"),
        ("@main { x: ^string = id y; }", "unknown type `string`"),
        ("@main { x: ptr<int ^= id y; }", "expected `>`"),
        ("@main(a: int ^b: int) {}", "expected `,` or `)`"),
        ("@main { jmp ^. a; }", "must stand right before a name"),
        ("@main { ^\u{1B}[2J }", r"unexpected character '\u{1b}'"),
    ] {
        refused(marked, message);
    }
}

#[test]
fn bad_json_is_refused_at_its_place() {
    refused("^[]", "expected an object");
    refused("^{}", "needs the key \"functions\"");
    refused("{\"functions\": [],\n\"é\": 1 ^2}", "malformed JSON: expected `,` or `}`");
    refused("{\"functions\": []} ^x", "trailing characters");
    refused("{\"functions\": [", "malformed JSON: EOF");
    for (item, message) in [
        (r#"^7"#, "expected an object"),
        (r#"^{"dest": "x"}"#, "either \"op\" or \"label\""),
        (r#"{"op": ^1}"#, "expected a string"),
        (r#"{"op": "nop", "op": "nop"}"#, "duplicate field `op`"),
        (r#"{"op": "print", "args": ^"x"}"#, "expected a list"),
        (r#"^{"op": "const", "dest": "x"}"#, "needs the key \"value\""),
        (r#"{"op": "const", "dest": "x", "value": ^"ab"}"#, "one character"),
        (r#"{"op": "const", "dest": "x", "value": ^9223372036854775808}"#, "does not fit"),
        (r#"{"op": "id", "dest": "x", "type": {"ptr": ^"in"}}"#, "unknown type `in`"),
    ] {
        refused(
            &format!("{{\"functions\": [{{\"name\": \"main\", \"instrs\": [\n{item}]}}]}}"),
            message,
        );
    }
}

#[test]
fn deep_nesting_needs_no_stack() {
    let nest =
        |open: &str, close: &str, inner, depth| open.repeat(depth) + inner + &close.repeat(depth);
    let text = |depth| format!("@f: {} {{\n}}\n", nest("ptr<", ">", "char", depth));
    assert_eq!(parse(&parse(&text(31)).to_json()).to_text().unwrap(), text(31));
    for depth in [32, 20_000] {
        refused(&text(depth), "at most 31 pointers");
        let ty = nest("{\"ptr\":", "}", "\"int\"", depth);
        refused(
            &format!(r#"{{"functions": [{{"name": "f", "type": {ty}}}]}}"#),
            "at most 31 pointers",
        );
    }
    parse(&format!(r#"{{"functions": [], "pos": {}}}"#, nest("[", "]", "", 100_000)));
}
