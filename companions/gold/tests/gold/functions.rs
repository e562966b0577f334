//! Calls.

use crate::machine::Machine;
use crate::{compile, run, run_main};

#[test]
fn arguments_run_from_left_to_right() {
    let top = "
        let mut g: u8 = 1
        fun bump() -> u8 g += 1 return g endfun
        fun digits(a: u8, b: u8, c: u8) -> u16 return u16(a) * 100 + u16(b) * 10 + c endfun
        fun minus(a: u16, b: u16) -> u16 return a - b endfun";
    let body = "
        @out = u8(digits(g, bump(), g))
        @out = g * 10 + bump()
        g += bump() @out = g
        @out = u8(minus(minus(100, minus(9, 2)), minus(30, 10)))";
    assert_eq!(run_main(top, body), [122, 23, 7, 73]);
}

#[test]
fn arrays_pass_and_return_by_value() {
    let top = "
        fun turned(a: [u8; 6], by: u8) -> [u8; 6]
          let first: u8 = a[0]
          for i: u8 in 0 to 5 do a[i] = a[i + 1] + by end
          a[5] = first
          return a
        endfun
        fun dot(a: [u8; 6], b: [u8; 6]) -> u8 return a[0] * b[0] endfun
        let start: [u8; 6] = [1, 2, 3, 4, 5, 6]";
    let body = "
        for x: u8 in turned(turned(start, 0), 10) do @out = x end
        @out = dot(turned(start, 0), turned(start, 5))
        @out = start[0]";
    assert_eq!(run_main(top, body), [13, 14, 15, 16, 11, 2, 14, 1]);
}

#[test]
fn function_pointers() {
    let top = "
        fun double(x: u16) -> u16 return x * 2 endfun
        fun square(x: u16) -> u16 return x * x endfun
        fun twice(f: &fun(u16) -> u16, x: u16) -> u16 return f(f(x)) + x endfun
        let table: [&fun(u16) -> u16; 2] = [&double, &square]";
    let body = "
        for i: u8 in table.range do @out = u8(twice(table[i], 3)) @out = u8(table[i](5)) end
        let again: &fun(u16) -> u16 = mem.as-pointer(mem.as-address(&square))
        @out = u8(again(4))
        @out = u8((&double)(4))
        @out = u8((@again)(3))";
    assert_eq!(run_main(top, body), [15, 10, 84, 25, 16, 8, 9]);
}

#[test]
fn the_first_byte_goes_to_foreign_code_in_the_accumulator() {
    // STA $DF00; LDA #7; RTS
    let top = "let code: [u8; 6] = [0x8d, 0, 0xdf, 0xa9, 7, 0x60]
               constant foreign: &fun(u8) -> u8 = mem.as-pointer(mem.as-address(&code))";
    assert_eq!(run_main(top, "@out = foreign(42)"), [42, 7]);
    assert_eq!(run_main(top, "mem.as-pointer(mem.as-address(&code))()").len(), 1);
}

#[test]
fn a_stash_keeps_its_value_between_calls() {
    let source = "
        fun next() -> u8 let stash n: u8 = 5 n += 1 return n endfun
        fun other() -> u8 let stash n: u8 = 50 let stash n: u8 = 60 n -= 1 return n endfun
        fun main() @out = next() @out = other() @out = next() @out = other() endfun";
    assert_eq!(run(source), [6, 59, 7, 58]);
}

#[test]
fn return_leaves_all_loops() {
    let top = "
        fun find(s: &[u8], wanted: u8) -> u8
          while true do
            for i: u8 in s.range do if s[i] == wanted then return i end end
            return 255
          end
        endfun
        fun sign(x: i24) -> i8 if x < 0 then return -1 elseif x > 0 then return 1 else return 0 end endfun";
    let body =
        r#"@out = find("abc", 99) @out = find("", 1) @out = u8(sign(-70000)) return @out = 1"#;
    assert_eq!(run_main(top, body), [2, 255, 255]);
}

#[test]
fn routines_are_linked_only_when_used() {
    let routines = |expr: &str| {
        let source = format!("let mut x: u16 = 9 fun main() @out16 = {expr} endfun");
        let linked = compile(&source).link_prg().unwrap();
        let output = Machine::with_prg(&linked).run();
        let names = linked.symbols.iter().filter_map(|it| it.name.strip_prefix("main.@"));
        (Vec::from_iter(names).join(" "), output[0])
    };
    assert_eq!(routines("x * 10 / 4 + 7 * 9 / 3"), (String::new(), 43));
    assert_eq!(routines("x * x"), ("multiply16".to_owned(), 81));
    assert_eq!(routines("x / 3"), ("divide-u16".to_owned(), 3));
}
