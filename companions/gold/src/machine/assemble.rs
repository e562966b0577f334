//! Instructions to bytes.

use super::instruction::{Flag, Instruction, Op, Operand};
use super::{flow, zero_page};
use crate::symbols::Address;

const JMP: u8 = 0x4C;

/// The bytes of code that will stand at `start`, with the cells outside the zero page at `spills`.
///
/// Each is an immediate operand: a number, or half of an address that the linker fills in.
pub fn assemble(code: &[Instruction], start: Address, spills: Address) -> Vec<Operand> {
    let positions = flow::label_positions(code);
    let target = |index: usize| code[index].target().map(|label| positions[&label]);
    let mut encoded = Vec::from_iter(code.iter().map(|&it| encode(it, spills)));

    // Branches start short, and grow until each reaches its target.
    let mut is_long = vec![false; code.len()];
    let offsets = loop {
        let mut offsets = vec![0];
        for (index, bytes) in encoded.iter().enumerate() {
            offsets.push(offsets[index] + if is_long[index] { 5 } else { bytes.len() as i32 });
        }
        let mut has_grown = false;
        for index in (0..code.len()).filter(|&index| matches!(code[index].op, Op::Branch(..))) {
            let distance = target(index).map_or(0, |to| offsets[to] - offsets[index + 1]);
            if !is_long[index] && i8::try_from(distance).is_err() {
                (is_long[index], has_grown) = (true, true);
            }
        }
        if !has_grown {
            break offsets;
        }
    };

    for (index, bytes) in encoded.iter_mut().enumerate() {
        let Some(to) = target(index).map(|to| offsets[to]) else { continue };
        let [low, high] = start.plus(to).bytes();
        let jump = [Operand::Byte(JMP), low, high];
        match code[index].op {
            Op::Branch(flag, value) if is_long[index] => {
                *bytes = [branch(flag, !value), 3].map(Operand::Byte).to_vec();
                bytes.extend(jump);
            }
            Op::Branch(..) => bytes[1] = Operand::Byte((to - offsets[index + 1]) as u8),
            _ => *bytes = jump.to_vec(),
        }
    }
    encoded.concat()
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Implied,
    Immediate,
    ZeroPage,
    Absolute,
    AbsoluteX,
    Indirect,
}

/// Jumps to labels get their room, but not yet their targets.
fn encode(Instruction { op, operand }: Instruction, spills: Address) -> Vec<Operand> {
    let in_zero_page = |cell| Vec::from_iter(zero_page::address(cell).map(Operand::Byte));
    let (mode, mut bytes) = match operand {
        _ if op == Op::Label => return Vec::new(),
        Operand::Implied => (Mode::Implied, Vec::new()),
        Operand::Byte(_) | Operand::Low(_) | Operand::High(_) => (Mode::Immediate, vec![operand]),
        Operand::Cell(cell) if cell.is_zero_page() => (Mode::ZeroPage, in_zero_page(cell)),
        Operand::Cell(cell) => {
            (Mode::Absolute, spills.plus((cell.0 - zero_page::CELLS) as i32).bytes().to_vec())
        }
        Operand::Memory(address) => (Mode::Absolute, address.bytes().to_vec()),
        Operand::MemoryX(address) => (Mode::AbsoluteX, address.bytes().to_vec()),
        Operand::Pointer(cell) if op == Op::Jmp => {
            (Mode::Indirect, [in_zero_page(cell), vec![Operand::Byte(0)]].concat())
        }
        Operand::Pointer(cell) => (Mode::Indirect, in_zero_page(cell)),
        Operand::Label(_) if op == Op::Jmp => (Mode::Absolute, vec![Operand::Byte(0); 2]),
        Operand::Label(_) => (Mode::Immediate, vec![Operand::Byte(0)]),
        Operand::Indexed(..) | Operand::Through(..) => unreachable!("allocation replaces these"),
    };
    bytes.insert(0, Operand::Byte(opcode(op, mode)));
    bytes
}

/// Bits 2 to 4 of an opcode select the addressing mode.
fn opcode(op: Op, mode: Mode) -> u8 {
    let with_mode = |base: u8| {
        let is_accumulator_group = base & 3 == 1;
        base | match mode {
            Mode::Immediate if is_accumulator_group => 0x08,
            Mode::Immediate => 0x00,
            Mode::ZeroPage => 0x04,
            Mode::Implied => 0x08,
            Mode::Absolute => 0x0C,
            Mode::Indirect => 0x10,
            Mode::AbsoluteX => 0x1C,
        }
    };
    match op {
        Op::Ora => with_mode(0x01),
        Op::And => with_mode(0x21),
        Op::Eor => with_mode(0x41),
        Op::Adc => with_mode(0x61),
        Op::Sta => with_mode(0x81),
        Op::Lda => with_mode(0xA1),
        Op::Cmp => with_mode(0xC1),
        Op::Sbc => with_mode(0xE1),
        Op::Asl => with_mode(0x02),
        Op::Rol => with_mode(0x22),
        Op::Lsr => with_mode(0x42),
        Op::Ror => with_mode(0x62),
        Op::Ldx => with_mode(0xA2),
        Op::Dec => with_mode(0xC2),
        Op::Inc => with_mode(0xE2),
        Op::Sty => with_mode(0x80),
        Op::Ldy => with_mode(0xA0),
        Op::Cpx => with_mode(0xE0),
        Op::Tax => 0xAA,
        Op::Tay => 0xA8,
        Op::Txa => 0x8A,
        Op::Tya => 0x98,
        Op::Inx => 0xE8,
        Op::Iny => 0xC8,
        Op::Dex => 0xCA,
        Op::Dey => 0x88,
        Op::Clc => 0x18,
        Op::Sec => 0x38,
        Op::Pha => 0x48,
        Op::Pla => 0x68,
        Op::Rti => 0x40,
        Op::Rts { .. } => 0x60,
        Op::Jsr { .. } => 0x20,
        Op::Jmp if mode == Mode::Indirect => 0x6C,
        Op::Jmp => JMP,
        Op::Branch(flag, value) => branch(flag, value),
        Op::Label => unreachable!("a label has no bytes"),
    }
}

fn branch(flag: Flag, value: bool) -> u8 {
    let if_clear = match flag {
        Flag::Negative => 0x10,
        Flag::Overflow => 0x50,
        Flag::Carry => 0x90,
        Flag::Zero => 0xD0,
    };
    if_clear | u8::from(value) << 5
}
