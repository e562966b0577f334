//! `gold::link` in a layout.

use brink::{Compiler, Inputs, MemoryFiles};
use brink_gold::LinkExtension;

use crate::machine::Machine;
use crate::{PRELUDE, ROOT};

fn build(statement: &str) -> Result<Vec<u8>, String> {
    let main = "use lib let mut n: u8 = 5 fun main() n += lib.step @out = n endfun";
    let files = MemoryFiles::new()
        .with("src/main.gold", format!("{main}{PRELUDE}"))
        .with("src/lib.gold", "let step: u8 = 2")
        .with("bad.gold", "fun main()\n  x = 1\nendfun");
    let compiler = Compiler::new().files(files).extension("gold::link", LinkExtension);
    let layout = format!("section rom {{ wr8 0xEA, 3; {statement} }} output rom 0xA000;");
    let image = compiler.compile(&layout).and_then(|program| program.build(&Inputs::new()));
    image.map(|image| image.into_vec()).map_err(|error| error.to_string())
}

#[test]
fn code_is_linked_for_its_address() {
    let image = build(r#"wr gold::link("src/main.gold", abs());"#).unwrap();
    assert_eq!(image[3..6], [0x4C, 0x06, 0xA0]);
    assert_eq!(Machine::new(0xA000, &image, 0xA003).run(), [7]);

    let image = build(r#"wr gold::link("src/main.gold", abs(), ram=0x0200);"#).unwrap();
    let mut machine = Machine::with_rom(0xA000, &image);
    assert_eq!((machine.run(), machine.cpu.memory.bytes[0x200]), (vec![7], 7));
}

#[test]
fn faults_are_shown_with_their_source() {
    let error = |call: &str| build(&format!("wr gold::link({call});")).unwrap_err();
    assert!(error(r#""bad.gold", abs()"#).contains("2 |   x = 1"));
    assert!(error(r#""none.gold", abs()"#).contains("none.gold"));
    assert!(error(r#""bad.gold", "bad.gold", abs()"#).contains("one file"));
    assert!(error(r#""src/main.gold", abs(), rom=1"#).contains("rom"));
}

#[test]
fn the_cartridge_runs_from_rom() {
    let compiler = Compiler::new().extension("gold::link", LinkExtension);
    let layout = compiler.compile_file(format!("{ROOT}/examples/cartridge/cartridge.brink"));
    let rom = layout
        .and_then(|it| it.build(&Inputs::new()))
        .unwrap_or_else(|it| panic!("{it}"))
        .into_vec();
    assert_eq!((rom.len(), &rom[4..9]), (8192, &b"\xC3\xC2\xCD80"[..]));

    // The KERNAL starts a cartridge through its first vector. Here its routines only return.
    let mut machine = Machine::with_rom(0x8000, &rom);
    machine.cpu.memory.bytes[0xE000..].fill(0x60);
    machine.cpu.registers.program_counter = machine.word(0x8000);
    for raster in [0, 251].repeat(3) {
        machine.cpu.memory.bytes[0xD012] = raster;
        (0..20_000).for_each(|_| machine.step());
    }
    // Screen codes count the letters from 1.
    let letter = |&code: &u8| char::from(if code < 32 { code + 64 } else { code });
    let screen = String::from_iter(machine.cpu.memory.bytes[0x400..][..1000].iter().map(letter));
    assert_eq!(screen[..40].trim_end(), "LAID OUT BY BRINK");
    assert_eq!(screen[40..].trim_end(), "FRAME 01003");

    // The RESTORE key: the KERNAL pushes A, X and Y, and takes the second vector.
    let (before, sp) = (machine.cpu.registers, usize::from(machine.cpu.registers.stack_pointer.0));
    let [low, high] = before.program_counter.to_le_bytes();
    machine.cpu.memory.bytes[0x100 + sp - 5..][..6].copy_from_slice(&[1, 2, 3, 0x24, low, high]);
    machine.cpu.registers.stack_pointer.0 -= 6;
    machine.cpu.registers.program_counter = machine.word(0x8002);
    (0..6).for_each(|_| machine.step());
    let after = machine.cpu.registers;
    assert_eq!([after.index_y, after.index_x, after.accumulator], [1, 2, 3]);
    assert_eq!(after.program_counter, before.program_counter);
}
