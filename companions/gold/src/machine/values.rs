//! Follows values through straight code, to drop the loads and stores that change nothing.
//!
//! Nothing is assumed of memory other than cells: an interrupt or a device may change it.

use std::collections::HashMap;

use super::instruction::{Cell, Flag, Instruction, Op, Operand, register};
use super::liveness;
use crate::symbols::Address;

pub fn reuse(code: &[Instruction]) -> Vec<Instruction> {
    let mut state = State::default();
    let mut better = Vec::with_capacity(code.len());
    for (index, live) in liveness::live_registers(code).into_iter().enumerate() {
        let is_kept = starts_with_constant_store(&code[index..]);
        let improved = if is_kept { Some(code[index]) } else { state.improve(code[index], live) };
        if let Some(instruction) = improved {
            state.run(instruction);
            better.push(instruction);
        }
    }
    better
}

/// It stays `LDA #` and `STA`, so that the cycles between writes to a device can be counted.
fn starts_with_constant_store(code: &[Instruction]) -> bool {
    matches!(
        code,
        [
            Instruction { op: Op::Lda, operand: Operand::Byte(_) },
            Instruction { op: Op::Sta, operand: Operand::Memory(Address { symbol: None, .. }) },
            ..
        ]
    )
}

#[derive(Clone, Copy, PartialEq)]
enum Value {
    Immediate(Operand),
    /// Equal numbers stand for equal bytes.
    Unknown(u32),
}

#[derive(Default)]
struct State {
    a: Option<Value>,
    x: Option<Value>,
    y: Option<Value>,
    /// The value that the N and Z flags describe.
    tested: Option<Value>,
    carry: Option<bool>,
    cells: HashMap<Cell, Value>,
    unknowns: u32,
}

impl State {
    /// The cheapest instruction with the same effect on what is `live`, if one is needed at all.
    fn improve(&mut self, instruction: Instruction, live: u8) -> Option<Instruction> {
        let Instruction { op, mut operand } = instruction;
        let value = Some(self.value(operand));
        if let (Some(Value::Immediate(immediate)), false) = (value, op.writes_operand()) {
            operand = immediate;
        }
        let flags_do = self.tested == value || live & register::NZ == 0;
        let y_plus = |step: i8| match (self.y, operand) {
            (Some(Value::Immediate(Operand::Byte(y))), Operand::Byte(wanted)) => {
                y.wrapping_add_signed(step) == wanted
            }
            _ => false,
        };
        Some(match op {
            Op::Lda if self.a == value && flags_do => return None,
            Op::Ldx if self.x == value && flags_do => return None,
            Op::Ldy if self.y == value && flags_do => return None,
            Op::Sta if self.a == value => return None,
            Op::Sty if self.y == value => return None,
            Op::Clc | Op::Sec if self.carry == Some(op == Op::Sec) => return None,
            Op::Lda if self.x == value => Op::Txa.implied(),
            Op::Lda if self.y == value => Op::Tya.implied(),
            Op::Ldx if self.a == value => Op::Tax.implied(),
            Op::Ldy if self.a == value => Op::Tay.implied(),
            Op::Ldy if y_plus(1) => Op::Iny.implied(),
            Op::Ldy if y_plus(-1) => Op::Dey.implied(),
            _ => op.with(operand),
        })
    }

    fn run(&mut self, instruction: Instruction) {
        let Instruction { op, operand } = instruction;
        if matches!(op, Op::Label | Op::Jsr { .. }) {
            *self = Self::default();
            return;
        }
        let result = match (op, self.y) {
            (Op::Lda | Op::Ldx | Op::Ldy, _) => Some(self.value(operand)),
            (Op::Sta | Op::Tax | Op::Tay, _) => self.a,
            (Op::Txa, _) => self.x,
            (Op::Sty | Op::Tya, y) => y,
            (Op::Iny | Op::Dey, Some(Value::Immediate(Operand::Byte(y)))) => {
                let step = if op == Op::Iny { 1 } else { -1 };
                Some(Value::Immediate(Operand::Byte(y.wrapping_add_signed(step))))
            }
            _ => None,
        };
        let result = result.unwrap_or_else(|| self.unknown());
        let mut writes = instruction.registers().1;
        if op == Op::Sta {
            self.tested = self.tested.filter(|_| writes == 0);
            writes = register::A;
        }
        let holders = [&mut self.a, &mut self.x, &mut self.y, &mut self.tested];
        let bits = [register::A, register::X, register::Y, register::NZ];
        for (holder, _) in holders.into_iter().zip(bits).filter(|(_, bit)| writes & bit != 0) {
            *holder = Some(result);
        }
        self.cells.extend(instruction.written_cell().map(|cell| (cell, result)));
        self.carry = match op {
            Op::Clc | Op::Sec => Some(op == Op::Sec),
            Op::Branch(Flag::Carry, taken_if) => Some(!taken_if),
            _ => self.carry.filter(|_| writes & register::C == 0),
        };
    }

    fn value(&mut self, operand: Operand) -> Value {
        let unknown = self.unknown();
        match operand {
            Operand::Cell(cell) => *self.cells.entry(cell).or_insert(unknown),
            _ if operand.is_immediate() => Value::Immediate(operand),
            _ => unknown,
        }
    }

    fn unknown(&mut self) -> Value {
        self.unknowns += 1;
        Value::Unknown(self.unknowns)
    }
}
