//! A 6502 with memory that refuses the writes that a program has no right to.

use std::ops::Range;

use brink_blum::Linked;
use mos6502::cpu::CPU;
use mos6502::instruction::Nmos6502;
use mos6502::memory::Bus;
use mos6502::registers::Status;

/// Writes here are the program's output. Each read gives the next number.
const PORT: Range<usize> = 0xDF00..0xDF04;
const RETURN_ADDRESS: u16 = 0xFFF0;
const MOST_CYCLES: u64 = 50_000_000;

pub struct Memory {
    pub bytes: Vec<u8>,
    pub output: Vec<u8>,
    read_only: Vec<bool>,
    reads: u8,
}

impl Bus for Memory {
    fn get_byte(&mut self, address: u16) -> u8 {
        if PORT.contains(&address.into()) {
            self.reads += 1;
            return self.reads;
        }
        self.bytes[usize::from(address)]
    }

    fn set_byte(&mut self, address: u16, value: u8) {
        assert!(!self.read_only[usize::from(address)], "${address:04X} was written to");
        self.output.extend(PORT.contains(&address.into()).then_some(value));
        self.bytes[usize::from(address)] = value;
    }
}

pub struct Machine {
    pub cpu: CPU<Memory, Nmos6502>,
}

impl Machine {
    /// Memory starts with no zeros to rely on, and BASIC's part of the zero page is read-only.
    pub fn new(address: usize, image: &[u8], entry: u16) -> Self {
        let mut bytes = Vec::from_iter((0..1 << 16).map(|at: u32| (at * 37 % 251) as u8 + 1));
        bytes[address..][..image.len()].copy_from_slice(image);
        bytes[0x1FE..0x200].copy_from_slice(&(RETURN_ADDRESS - 1).to_le_bytes());
        let is_ours = |at| matches!(at, 0x22..=0x2A | 0x57..=0x67 | 0x69..=0x70 | 0x100..);
        let read_only = (0..1 << 16).map(|at| !is_ours(at)).collect();
        let mut cpu = CPU::new(Memory { bytes, output: Vec::new(), read_only, reads: 0 }, Nmos6502);
        cpu.registers.program_counter = entry;
        cpu.registers.stack_pointer.0 = 0xFD;
        Self { cpu }
    }

    pub fn with_prg(linked: &Linked) -> Self {
        let mut machine = Self::new(0x0801, &linked.bytes[2..], 2061);
        for symbol in linked.symbols.iter().filter(|symbol| symbol.section == "text") {
            machine.cpu.memory.read_only[symbol.address.into()..][..symbol.size].fill(true);
        }
        machine
    }

    pub fn with_rom(address: u16, image: &[u8]) -> Self {
        let mut machine = Self::new(address.into(), image, address);
        machine.cpu.memory.read_only[address.into()..][..image.len()].fill(true);
        machine
    }

    /// For code that is not Gold's.
    pub fn allow_all_writes(&mut self) {
        self.cpu.memory.read_only.fill(false);
    }

    pub fn has_returned(&self) -> bool {
        self.cpu.registers.program_counter == RETURN_ADDRESS
    }

    pub fn step(&mut self) {
        let at = self.cpu.registers.program_counter;
        assert!(self.cpu.memory.bytes[usize::from(at)] != 0, "BRK at ${at:04X}");
        assert!(self.cpu.single_step(), "no instruction at ${at:04X}");
        assert!(self.cpu.cycles < MOST_CYCLES, "the program does not end");
    }

    pub fn run(&mut self) -> Vec<u8> {
        while !self.has_returned() {
            self.step();
        }
        assert_eq!(self.cpu.registers.stack_pointer.0, 0xFF);
        std::mem::take(&mut self.cpu.memory.output)
    }

    /// Runs the handler whose address is at `vector`, which must keep all registers.
    pub fn interrupt(&mut self, vector: usize) {
        let before = self.cpu.registers;
        let [low, high] = before.program_counter.to_le_bytes();
        for byte in [high, low, before.status.bits()] {
            self.cpu.memory.set_byte(self.cpu.registers.stack_pointer.to_u16(), byte);
            self.cpu.registers.stack_pointer.decrement();
        }
        self.cpu.registers.program_counter = self.word(vector);
        while self.cpu.registers.stack_pointer != before.stack_pointer {
            self.step();
        }
        // The processor does not store these two.
        let unstored = Status::PS_BRK | Status::PS_UNUSED;
        self.cpu.registers.status.set_with_mask(unstored, before.status);
        assert_eq!(self.cpu.registers, before);
    }

    pub fn word(&self, at: usize) -> u16 {
        u16::from_le_bytes([self.cpu.memory.bytes[at], self.cpu.memory.bytes[at + 1]])
    }
}
