//! The programs in the manual.

use brink::MemoryFiles;

use crate::ROOT;
use crate::machine::Machine;

#[test]
fn the_examples_do_what_their_comments_say() {
    let page = std::fs::read_to_string(format!("{ROOT}/docs/gold.md")).unwrap();
    let fences = page.split("```gold").skip(1).filter_map(|rest| rest.split("```").next());
    let machines = Vec::from_iter(fences.map(|source| {
        let program = brink_gold::compile("a.gold", &MemoryFiles::new().with("a.gold", source));
        let linked = program.and_then(|it| it.link_prg()).unwrap_or_else(|it| panic!("{it}"));
        let mut machine = Machine::with_prg(&linked);
        // CHROUT, as `STA $DF00` and `RTS`.
        machine.cpu.memory.bytes[0xFFD2..][..4].copy_from_slice(&[0x8D, 0x00, 0xDF, 0x60]);
        (machine.run(), machine.cpu.memory.bytes)
    }));
    let [(_, memory), (printed, _)] = &machines[..] else { panic!("an example has no check") };
    assert_eq!((memory[0xD020], &memory[0x400..0x404]), (5, &[7, 15, 12, 4][..]));
    assert_eq!(printed, b"HELLO");
}
