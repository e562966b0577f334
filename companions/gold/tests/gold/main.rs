//! Gold programs, run on an emulated 6502.

mod cc65;
mod data;
mod errors;
mod flow;
mod functions;
mod interrupts;
mod layouts;
mod machine;
mod manual;
mod random;
mod robustness;
mod units;

use brink::MemoryFiles;
use brink_blum::Placement;
use brink_gold::Program;

use machine::Machine;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// Follows each test program. What it writes to `out` is its output.
const PRELUDE: &str = "
    use mem
    constant out: &u8 = mem.as-pointer(0xdf00)
    constant out16: &u16 = mem.as-pointer(0xdf00)
    constant out32: &u32 = mem.as-pointer(0xdf00)";

fn try_compile(source: &str) -> Result<Program, brink::Error> {
    let files = MemoryFiles::new().with("main.gold", format!("{source}{PRELUDE}"));
    brink_gold::compile("main.gold", &files)
}

#[track_caller]
fn compile(source: &str) -> Program {
    try_compile(source).unwrap_or_else(|error| panic!("{error}"))
}

/// The output, which must be the same from a `.prg` and from ROM.
#[track_caller]
fn run(source: &str) -> Vec<u8> {
    let program = compile(source);
    let output = Machine::with_prg(&program.link_prg().unwrap()).run();
    let rom = program.link_at(Placement::at(0x8000).with_ram(0x1000)).unwrap();
    assert_eq!(Machine::with_rom(0x8000, &rom.bytes).run(), output);
    output
}

#[track_caller]
fn run_main(top_level: &str, body: &str) -> Vec<u8> {
    run(&format!("{top_level}\nfun main()\n{body}\nendfun"))
}

/// The bytes of one symbol.
fn bytes_of(program: &Program, name: &str) -> Vec<u8> {
    program.archive().symbols.iter().find(|symbol| symbol.name == name).unwrap().data.clone()
}
