//! Runs linked programs on an emulated 6502.

use std::ops::Range;

use brink_blum::{Archive, Linker, Placement};
use mos6502::cpu::CPU;
use mos6502::instruction::Nmos6502;
use mos6502::memory::Bus;

use crate::{DEMO, symbol};

/// What memory holds at power-on.
const JUNK: u8 = 0xA5;

struct Board {
    memory: Vec<u8>,
    writable: Vec<Range<usize>>,
}

impl Bus for Board {
    fn get_byte(&mut self, address: u16) -> u8 {
        self.memory[usize::from(address)]
    }

    fn set_byte(&mut self, address: u16, value: u8) {
        let address = usize::from(address);
        assert!(self.writable.iter().any(|it| it.contains(&address)), "wrote to ${address:04X}");
        self.memory[address] = value;
    }
}

/// Loads `bytes` at `address`, and runs from the start of `path` until its end is reached.
fn run(
    address: u16,
    bytes: &[u8],
    path: Range<u16>,
    writable: impl IntoIterator<Item = Range<usize>>,
) -> CPU<Board, Nmos6502> {
    let mut memory = vec![JUNK; 0x10000];
    memory[usize::from(address)..][..bytes.len()].copy_from_slice(bytes);
    let mut cpu = CPU::new(Board { memory, writable: Vec::from_iter(writable) }, Nmos6502);
    (cpu.registers.accumulator, cpu.registers.index_x) = (JUNK, JUNK);
    cpu.registers.program_counter = path.start;
    for _ in 0..1_000_000 {
        if cpu.registers.program_counter == path.end {
            return cpu;
        }
        cpu.single_step();
    }
    panic!("${:04X} was not reached", path.end);
}

#[track_caller]
fn assert_sets_variables(rom: u16, ram: u16, data_size: usize, bss_size: usize) {
    let mut random = fastrand::Rng::with_seed(1);
    let values = Vec::from_iter((0..data_size).map(|_| random.u8(1..JUNK)));
    let archive = Archive::new(vec![
        symbol("zeros", "bss", vec![0; bss_size]),
        symbol("values", "data", values.clone()),
        symbol("a.main", "text", [0x60]),
    ]);
    let linker = Linker::new().archive("a.blum", &archive);
    let linked = linker.link_at(Placement::at(rom).with_ram(ram)).unwrap();
    let variables = usize::from(ram)..usize::from(ram) + data_size + bss_size;
    let main = linked.address_of("a.main").unwrap();
    let cpu = run(rom, &linked.bytes, rom..main, [variables.clone()]);
    let expected = [values, vec![0; bss_size]].concat();
    assert!(cpu.memory.memory[variables] == expected, "data {data_size}, bss {bss_size}");
}

#[test]
fn start_up_code_sets_the_variables_and_writes_nothing_else() {
    let sizes = [0, 1, 255, 256, 257, 1024, 1300];
    for (data, bss) in sizes.into_iter().flat_map(|data| sizes.map(|bss| (data, bss))) {
        assert_sets_variables(0x8000, 0, data, bss);
        assert_sets_variables(0xE0F7, 0x02FF, data, bss);
    }
}

#[test]
fn many_pages_are_within_reach_of_the_branches() {
    for size in [20 * 256, 21 * 256, 41 * 256 + 3] {
        assert_sets_variables(0xC000, 0x0200, size, size);
    }
    assert_sets_variables(0xF000, 0, 0, 0xF000);
}

#[test]
fn variables_may_end_with_memory() {
    assert_sets_variables(0, 0xFE00, 255, 257);
}

#[test]
fn code_in_rom_finds_its_variables() {
    let (archive, _) = Archive::read(DEMO).unwrap();
    let linker = Linker::new().archive("demo.blum", &archive);
    let linked = linker.link_at(Placement::at(0x8000).with_ram(0xC0FE)).unwrap();
    let last_instruction = linked.address_of("demo.paint").unwrap() + 3;
    let cpu =
        run(0x8000, &linked.bytes, 0x8000..last_instruction, [0xC0FE..0xC105, 0xD020..0xD021]);
    let [low, high] = (linked.address_of("demo.main").unwrap() - 1).to_le_bytes();
    assert_eq!(cpu.memory.memory[0xC0FE..0xC105], [0, 6, 14, low, high, 0, 0]);
    assert_eq!((cpu.registers.index_x, cpu.registers.index_y), (0x03, 0xC1));
    assert_eq!(cpu.memory.memory[0xD020], 14);
}

#[test]
fn a_prg_runs_from_its_sys_address() {
    let (archive, _) = Archive::read(DEMO).unwrap();
    let prg = Linker::new().archive("demo.blum", &archive).link_prg().unwrap().bytes;
    let cpu = run(0x0801, &prg[2..], 2061..2064, [0x100..0x200, 0xD020..0xD021]);
    assert_eq!(cpu.memory.memory[0xD020], 14);
}
