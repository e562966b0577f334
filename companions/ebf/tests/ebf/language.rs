//! Instructions, comments, faults and limits.

use std::cell::RefCell;
use std::io::{self, Read, Write};

use brink_ebf::{Dialect, Limits, Program};

use crate::{assert_fails, assert_says, assert_writes, outcome, parse};

#[test]
fn bare_operators() {
    for (operator, result) in
        [('+', 13), ('-', 11), ('&', 8), ('|', 14), ('^', 6), ('~', 243), ('\\', 24), ('/', 6)]
    {
        assert_writes(&format!(">,#10 <,#12 {operator} ."), &[result]);
    }
    assert_writes("++++++++[>++++++++<-]>+.", b"A");
    assert_writes(",.,.,.,.", b"xy\xFF\xFF");
    assert_writes("", b"");
}

#[test]
fn every_operator_takes_every_modifier() {
    // The current cell is cell 4 and holds 13. Each operand is 3.
    let setup = ">,#3 >#3 ,#13";
    for operand in ["*1", ":-3", "#3"] {
        let results = [16, 10, 1, 15, 14, 252, 104, 1];
        for (operator, result) in "+-&|^~\\/".chars().zip(results) {
            assert_writes(&format!("{setup} {operator}{operand} ."), &[result]);
        }
        assert_writes(&format!("{setup} .{operand}"), &[3]);
        assert_writes(&format!("{setup} >{operand} + .*7"), &[1]);
        assert_writes(&format!("{setup} <{operand} ."), &[3]);
    }
    assert_writes(",*5 ,:2 . .*5 .*2", b"\0xy");
}

#[test]
fn a_closing_bracket_returns_to_the_test_of_its_opener() {
    assert_writes("+ [ .#1 ]#0 - [ .#2 ]#0", &[1]);
    assert_writes(",#2 [#1 . - ]:0", &[2, 1]);
    assert_writes(",#2 [ . - ]#1", &[2, 1]);
    assert_writes(">,#2< [:1 .:1 >-< ]", &[2, 1]);
    assert_writes(",#9 >,#2< [*0 .:1 >-< ]*1", &[2, 1]);
    assert_writes("[#0 .#1 ] [#256 .#2 ]#0", &[2]);
}

#[test]
fn jumps_enter_and_leave_loops() {
    assert_writes("!end .#1 @end .#2", &[2]);
    assert_writes(",#3 @_again . - [ !_again ]", &[3, 2, 1]);
    assert_writes(",#2 !in [ .#9 @in . - ]", &[2, 9, 1]);
    assert_writes("+ @twice + . -#4 [ +#4 !twice ]", &[2, 3, 4]);
}

#[test]
fn numbers() {
    assert_writes(".#65 .#0101 .#0x41 .#0X4a .#-191 .#0x141 .#0 .#-0", b"AAAJAA\0\0");
    assert_writes(".#18446744073709551615 .#-0x8000000000000000", &[255, 0]);
    assert_fails("+\n +#08", "octal", "2:2");
    assert_fails("+#0xg", "`0x` has no digits", "1:1");
    assert_fails("+#18446744073709551616", "64 bits", "1:1");
    assert_fails("+#-0x8000000000000001", "64 bits", "1:1");
    assert_fails("+*-1", "the address -1 is negative", "1:1");
    assert_fails("/#-2", "the shift count -2 is negative", "1:1");
}

#[test]
fn cells_wrap_and_shifts_run_out() {
    for width in [8, 16, 32, 64] {
        let config = format!("#%(cell_width: {width})");
        assert_writes(&format!("{config} - /#{} .", width - 1), &[1]);
        assert_writes(&format!("{config} ,,, /#{} .", width - 2), &[3]);
        assert_writes(&format!("{config} + \\#{} [ .#1 ]#0 \\ [ .#2 ]#0", width - 1), &[1]);
        assert_writes(&format!("{config} - \\#{width} . - /#256 . - \\:0 ."), &[0, 0, 0]);
        // 3 goes into 6 twice. With 7 the counter wraps, and three times the rounds is 7 again.
        assert_writes(&format!("{config} ,#6 [--->+<] .:1 ,#7 [--->>+++<<] .:2"), &[2, 7]);
    }
    assert_writes(">#256 + .*256 .*0", &[1, 0]);
}

#[test]
fn comments() {
    assert_writes("+# 5 + .\n.", &[1]);
    assert_writes("+ #5 .\n+#-x .\n.", &[2]);
    assert_writes("+* +: @ ! é\u{A0}@1 !2 *3 :4 .", &[2]);
    assert_writes("+#%(cell_width: 8).", &[1]);
    assert_writes("# #%(cell_width: 7)\n.", &[0]);
}

#[test]
fn text_that_looks_like_code_gets_a_warning() {
    let warnings = |source| parse(source).unwrap().warnings().to_string();
    assert_says(&warnings("+#0b101"), "the number ends before `b`", "1:4");
    assert_says(&warnings("@größe"), "the name ends before `ö`", "1:4");
    assert_says(&warnings("!( blink )"), "not a call", "1:1");
    assert_eq!(warnings("+#1 one @a !a"), "");
}

#[test]
fn the_classic_dialect_has_eight_instructions() {
    let source = "Hi!there +#2 a/b ~ #%( +. @x @x";
    let mut output = Vec::new();
    let program = Program::parse("test.b", source.as_bytes(), Dialect::Classic).unwrap();
    program.run(io::empty(), &mut output, &Limits::NONE).unwrap();
    assert_eq!(output, [2]);
    assert_fails("Hi!there", "--classic", "1:3");
    assert_fails("[ item #1 ]", "brackets behind `#` do not count", "1:1");
}

#[test]
fn structural_errors() {
    assert_fails("[[]", "no matching `]`", "1:1");
    assert_fails("[]\n]", "no matching `[`", "2:1");
    assert_fails("@again !agian", "did you mean `again`?", "1:8");
    assert_fails("@a @a", "defined twice", "1:4");
    assert_fails("!(a(); b)", "a call is `!(name)`", "1:1");
    assert_fails("+ !(blink)", "cannot call the C function `blink`", "1:3");
    assert_writes("[ !(blink) ]", b"");
}

#[test]
fn an_access_off_the_tape_names_its_instruction() {
    assert_fails("<+++", "cell -1 is off the tape, which has cells 0 to 65535", "1:2");
    assert_fails("<+-", "cell -1", "1:2");
    assert_fails(".*65536", "cell 65536", "1:1");
    assert_fails("+[>+<<+>-]", "cell -1", "1:7");
    assert_fails("+[<+->-]", "cell -1", "1:4");
    assert_fails("<[->+<]", "cell -1", "1:2");
    assert_fails("+>+>+[<]", "cell -1", "1:6");
    assert_fails("#%(tape_size: 1) |", "cell 1", "1:18");
    assert_writes("<<>> [<+>-] <.#1> .", &[1, 0]);
    assert_eq!(outcome(".#7 <.", b"", &Limits::NONE).0, [7]);
}

#[test]
fn limits_hold_exactly() {
    let mut limits = Limits::default();
    (limits.steps, limits.memory, limits.output) = (1000, 65536, 2);
    let error = |source| outcome(source, b"", &limits).1.expect(source);
    let endless = ["+[]", "@a !a", "[#1]", "+[--]", "+[>+<]", "+>+<[>#0]"];
    for source in endless {
        assert!(error(source).contains("limit of 1000 steps"), "{source}");
    }
    assert_says(&error("..."), "output limit of 2 bytes", "1:3");
    assert_says(&error("#%(tape_size: 65537)"), "takes 65537 bytes", "1:4");
    assert_eq!(outcome(&("~".repeat(998) + ".."), b"", &limits), (vec![0, 0], None));
    assert!(error(&"~".repeat(1001)).contains("steps"));
}

#[test]
fn simple_loops_take_no_time() {
    assert_writes("#%(cell_width: 64) -[-] -[->+++<] .:1", &[253]);
}

#[test]
fn depth_takes_no_stack() {
    let source = format!("+{}.-{}", "[".repeat(50_000), "]".repeat(50_000));
    assert_writes(&source, &[1]);
    assert!(parse(&source).unwrap().to_c().unwrap().source().len() < 500 * 50_000);
}

#[test]
fn sources_are_read_as_they_were_saved() {
    let source = "\u{FEFF}#%(\r\ncell_width:\u{A0}16\r\n)# é\r- /#8 .";
    let utf16 = Vec::from_iter(source.encode_utf16().flat_map(u16::to_le_bytes));
    for bytes in [source.as_bytes(), &utf16, b"caf\xE9 -."] {
        let mut output = Vec::new();
        let program = Program::parse("test.ebf", bytes, Dialect::Extended).unwrap();
        program.run(io::empty(), &mut output, &Limits::NONE).unwrap();
        assert_eq!(output, [255]);
    }
}

#[test]
fn a_prompt_is_out_before_its_answer_is_read() {
    /// Answers with what has been written so far.
    struct Echo<'a>(&'a RefCell<Vec<u8>>);
    impl Read for Echo<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.borrow().as_slice().read(buffer)
        }
    }
    impl Write for Echo<'_> {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0.borrow_mut().write(bytes)
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let written = RefCell::default();
    parse(".#63 , + .").unwrap().run(Echo(&written), Echo(&written), &Limits::NONE).unwrap();
    assert_eq!(written.into_inner(), b"?@");
}

#[test]
fn a_failed_write_is_an_error() {
    let error = parse("..").unwrap().run(io::empty(), &mut [0][..], &Limits::NONE).unwrap_err();
    assert!(error.to_string().starts_with("cannot write the program's output"), "{error}");
}
