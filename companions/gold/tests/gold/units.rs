//! Programs of several units, and their archives.

use brink::MemoryFiles;
use brink_blum::{Archive, Linker};
use brink_gold::compile;

use crate::PRELUDE;
use crate::machine::Machine;

fn files() -> MemoryFiles {
    let main = "
        use text-io use maths
        fun main()
          let mut x: u16 = 7
          text-io.show(text-io.greeting)
          maths.calls = 10
          x = maths.scaled(x) * x
          @out16 = x @out = maths.calls @out = maths.table[maths.last]
        endfun";
    let text_io = "
        constant greeting: &[u8] = &\"hi\"
        fun show(text: &[u8]) for c: u8 in text do @out = c end endfun";
    let maths = "
        use text-io use main
        constant last: u8 = 1
        let table: [u8; last + 1] = [5, 6]
        let mut calls: u8 = 0
        fun scaled(x: u16) -> u16 calls += 1 text-io.show(\"!\") @main.out = 0 return x * x endfun";
    MemoryFiles::new()
        .with("src/main.gold", format!("{main}{PRELUDE}"))
        .with("src/text-io.gold", format!("{text_io}{PRELUDE}"))
        .with("src/maths.gold", maths)
}

const OUTPUT: [u8; 8] = [b'h', b'i', b'!', 0, 87, 1, 11, 6];

#[test]
fn a_program_is_built_with_the_units_that_it_uses() {
    let program = compile("src/main.gold", &files()).unwrap();
    assert_eq!(program.paths().len(), 3);
    assert_eq!(Machine::with_prg(&program.link_prg().unwrap()).run(), OUTPUT);
}

#[test]
fn units_that_were_compiled_apart_link() {
    let archives = ["main", "maths", "text-io"].map(|unit| {
        let program = compile(format!("src/{unit}.gold"), &files()).unwrap();
        (unit, Archive::read(&program.archive().to_bytes().unwrap()).unwrap().0)
    });
    let linker =
        archives.iter().fold(Linker::new(), |linker, (unit, it)| linker.archive(*unit, it));
    assert_eq!(Machine::with_prg(&linker.link_prg().unwrap()).run(), OUTPUT);
}

#[test]
fn symbols_have_their_sections_and_types() {
    let source = "
        constant c: i16 = -2   let r: [u8; 1] = [1]   let mut v: bool = true
        fun f(p: &u8, s: &[u8]) -> u24 let a: [u8; 3] = [1, 2, 3] return a[@p] endfun
        isr i endisr";
    let program = compile("u.gold", &MemoryFiles::new().with("u.gold", source)).unwrap();
    let symbols = &program.archive().symbols;
    let listing = symbols.iter().map(|it| format!("{} {}: {}", it.section, it.name, it.ty));
    let expected = [
        "constant u.c: i16",
        "text u.r: phantom",
        "data u.v: u8",
        "text u.f: fun(&u8, phantom) -> u24",
        "bss u.f@frame: phantom",
        "text u.i: phantom",
    ];
    assert_eq!(Vec::from_iter(listing), expected);
    assert_eq!(symbols[0].data, [0xFE, 0xFF]);
    assert!(program.link_prg().unwrap_err().to_string().contains("no `fun main()`"));
}

#[test]
fn a_fault_in_a_used_unit_is_shown_there() {
    let error = |main: &str, lib: &str| {
        let files = MemoryFiles::new().with("main.gold", main).with("lib.gold", lib);
        compile("main.gold", &files).unwrap_err().to_string()
    };
    assert!(error("use lib", "\nlet x: u8 = 256").contains("lib.gold:2:13"));
    assert!(
        error("use lib let p: &u8 = lib.mem.as-pointer(0)", "use mem").contains("exports no `mem`")
    );
    assert!(error("use lib let x: u8 = lib.y", "constant y: u16 = 1").contains("found `u16`"));
}
