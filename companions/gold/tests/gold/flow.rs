//! Tokens, operators and control flow.

use crate::{bytes_of, compile, run, run_main};

#[test]
fn a_constant_store_is_a_load_and_a_store() {
    let program =
        compile("constant n: u8 = 2 * 3 - 1 fun main() @out = n @out = 5 endfun fun idle() endfun");
    assert_eq!(
        bytes_of(&program, "main.main"),
        [0xA9, 5, 0x8D, 0, 0xDF, 0xA9, 5, 0x8D, 0, 0xDF, 0x60]
    );
    assert_eq!(bytes_of(&program, "main.idle"), [0x60]);
}

#[test]
fn tokens() {
    let body = "
        let a-b?#_: i8 =-1/* a /* nested */ comment, ünïcode */ @out = u8(a-b?#_)
        @out = 094 @out = 0XfF @out = 0o17 @out = 0B101\u{A0}@out = 0x1/**/+ 2
        @out = 8 //**/ 2";
    assert_eq!(run_main("", body), [255, 94, 255, 15, 5, 3, 4]);
}

#[test]
fn precedence_is_not_that_of_c() {
    let cases = [
        ("2 + 3 bitand 1", 3),
        ("1 bitor 6 bitand 2", 3),
        ("3 bitxor 1 bitor 2", 0),
        ("1 << 1 bitxor 3", 4),
        ("3 * 1 << 2", 12),
        ("100 / 5 / 2", 10),
        ("20 - 3 * 4 - 2", 6),
        ("bitnot 1 bitand 7", 6),
        ("u8(1 + 1 == 2 and not 2 < 1)", 1),
        ("u8(true or true and false)", 1),
        ("u8(1 < 2 == true)", 1),
    ];
    for (expr, expected) in cases {
        assert_eq!(run_main("", &format!("@out = {expr}")), [expected], "{expr}");
    }
}

#[test]
fn literals_wrap_in_the_type_of_their_context() {
    let body = "
        let small: u8 = 200
        @out = 200 + 100   @out = 200 * 2 / 4   @out16 = 200 * 2 / 4
        @out16 = small + 100   @out16 = u16(small) + 100   @out = 2 * 30 + small
        @out = u8(-1)   @out = u8(i8(-7) / 2)   @out = u8(i8(-7) >> 1)   @out = u8(i8(-128) / -1)";
    assert_eq!(run_main("", body), [44, 36, 100, 0, 44, 0, 44, 1, 4, 255, 253, 252, 128]);
}

#[test]
fn dividing_by_zero_sets_all_bits() {
    let top = "let mut zero: i16 = 0 let mut byte: u8 = 9";
    let body = "@out16 = u16(5 / zero) @out16 = u16(-5 / zero) @out = byte / (byte >> 8)";
    assert_eq!(run_main(top, body), [255; 5]);
}

#[test]
fn the_first_true_arm_runs_and_no_later_condition() {
    let source = "
        fun is(a: u8, b: u8) -> bool @out = b return a == b endfun
        fun main()
          for n: u8 in 1 to 5 do
            if is(n, 1) then @out = 10 elseif is(n, 2) then @out = 20 elseif is(n, 3) then end
          end
          if is(1, 2) and is(3, 3) or is(4, 4) or is(5, 5) then @out = 30 else @out = 40 end
          let both: bool = is(6, 6) and false and is(7, 7)
          @out = u8(both)
        endfun";
    assert_eq!(run(source), [1, 10, 1, 2, 20, 1, 2, 3, 1, 2, 3, 2, 4, 30, 6, 0]);
}

#[test]
fn break_and_continue_take_the_innermost_loop() {
    let body = "
        let mut i: u8 = 0
        while true do
          i += 1
          if i == 2 then continue end
          if i > 3 then break end
          for j: u8 in 0 to 9 do
            if j == 1 then continue elseif j == 3 then break end
            @out = i * 10 + j
          end
        end
        while false do @out = 99 end";
    assert_eq!(run_main("", body), [10, 12, 30, 32]);
}

#[test]
fn ranges_reach_the_edges_of_their_types() {
    let top = "constant all: u16 = 256 let mut from: u8 = 254 let mut until: u8 = 2";
    assert_eq!(run_main(top, "for i: u8 in 0 to all do @out = i end"), Vec::from_iter(0..=255));
    let body = "
        for i: u8 in from to 256 do @out = i end
        for i: i8 in -2 to 1 do @out = u8(i) end
        for i: i8 in 126 to 128 do @out = u8(i) end
        for i: u16 in 65535 to 65536 do @out16 = i end
        for i: u32 in 0xffffffff to 0x100000000 do @out = u8(i >> 24) end
        for i: u8 in 5 to 5 do @out = 1 end
        for i: u8 in from to until do @out = 1 end
        for i: u8 in 0 to until do until = 9 @out = i end";
    assert_eq!(run_main(top, body), [254, 255, 254, 255, 0, 126, 127, 255, 255, 255, 0, 1]);
}

#[test]
fn shadowing_ends_with_its_scope() {
    let body = "
        @out = x
        let x: u8 = x + 1
        let x: u16 = u16(x) << 8
        if true then constant x: u8 = 7 @out = x let x: u8 = x + 1 @out = x end
        for x: u8 in 4 to 5 do @out = x end
        @out16 = x";
    assert_eq!(run_main("let x: u8 = 1", body), [1, 7, 8, 4, 0, 2]);
}

#[test]
fn branches_reach_across_any_distance() {
    // Each store has five bytes, and each further read moves the target by three.
    for (stores, reads) in (22..27).flat_map(|stores| (0..5).map(move |reads| (stores, reads))) {
        let filler: String = (0..stores).map(|number| format!("@out = {} ", number + 2)).collect();
        let reads = "let unused: u8 = @out ".repeat(reads);
        let body = format!("for i: u8 in 0 to 3 do if i != 1 then {filler} {reads} end end");
        assert_eq!(run_main("", &body), Vec::from_iter(2..stores + 2).repeat(2));
    }
}

#[test]
fn every_access_through_a_pointer_happens_once_and_in_order() {
    let body = "
        let unused: u8 = @out
        @out = @out - (@out << 1)
        @out = u8(@out16)
        @out += 1
        @out = 9 @out = 9
        @out = @out * 3";
    assert_eq!(run_main("", body), [252, 4, 7, 9, 9, 21]);
}
