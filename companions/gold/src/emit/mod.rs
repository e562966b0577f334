//! Writes the first form of a function's code. It knows widths and signs, but no other types.
//!
//! A value is a list of operands, the lowest byte first. So widening, narrowing and shifting by
//! whole bytes cost nothing, and a variable is read only by the instruction that needs it.

mod arithmetic;
mod bits;
mod calls;
mod compare;
mod memory;
pub mod routines;

pub use calls::Convention;
pub use memory::Place;

use crate::machine::instruction::{Cell, Instruction, Label, Op, Operand};
use crate::machine::zero_page;

pub type Bytes = Vec<Operand>;

const ZERO: Operand = Operand::Byte(0);

/// How far back [`Emitter::store`] looks for the instruction that computed a byte.
const LOOK_BACK: usize = 32;

/// The lowest `width` bytes of `number`.
pub fn number_bytes(number: i128, width: usize) -> Bytes {
    number.to_le_bytes()[..width].iter().copied().map(Operand::Byte).collect()
}

/// The unsigned number that up to four bytes spell, if all are known.
pub fn number_in(bytes: &[Operand]) -> Option<i128> {
    bytes.iter().rev().try_fold(0, |high, byte| match *byte {
        Operand::Byte(low) => Some(high << 8 | i128::from(low)),
        _ => None,
    })
}

#[derive(Default)]
pub struct Emitter {
    pub code: Vec<Instruction>,
    cells: u32,
    labels: u32,
}

impl Emitter {
    fn emit(&mut self, op: Op, operand: Operand) {
        self.code.push(op.with(operand));
    }

    fn implied(&mut self, op: Op) {
        self.code.push(op.implied());
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    pub fn mark(&mut self, label: Label) {
        self.code.push(Op::Label.to(label));
    }

    pub fn jump(&mut self, label: Label) {
        self.code.push(Op::Jmp.to(label));
    }

    fn cell(&mut self) -> Cell {
        self.cells += 1;
        Cell(zero_page::CELLS + self.cells - 1)
    }

    pub fn cells(&mut self, count: usize) -> Bytes {
        (0..count).map(|_| Operand::Cell(self.cell())).collect()
    }

    /// Stores the accumulator in a new cell.
    fn keep(&mut self) -> Operand {
        let cell = Operand::Cell(self.cell());
        self.emit(Op::Sta, cell);
        cell
    }

    fn transfer(&mut self, to: Operand, from: Operand) {
        self.emit(Op::Lda, from);
        self.emit(Op::Sta, to);
    }

    fn in_cell(&mut self, byte: Operand) -> Cell {
        if let Operand::Cell(cell) = byte {
            return cell;
        }
        let cell = self.cell();
        self.transfer(Operand::Cell(cell), byte);
        cell
    }

    /// The value in new cells.
    pub fn copy(&mut self, value: &[Operand]) -> Bytes {
        let cells = self.cells(value.len());
        cells.iter().zip(value).for_each(|(&to, &from)| self.transfer(to, from));
        cells
    }

    /// Reads now what the value has in memory.
    pub fn settle(&mut self, value: &[Operand]) -> Bytes {
        let settle =
            |&it: &Operand| if it.is_memory() { Operand::Cell(self.in_cell(it)) } else { it };
        value.iter().map(settle).collect()
    }

    pub fn store(&mut self, target: &[Operand], value: &[Operand]) {
        let is_overwritten_early = value.iter().enumerate().any(|(index, byte)| {
            byte.cells().any(|cell| target[..index].contains(&Operand::Cell(cell)))
        });
        let value = if is_overwritten_early { self.copy(value) } else { value.to_vec() };
        for (&to, from) in target.iter().zip(value) {
            match self.moment_to_store(to, from) {
                Some(index) => self.code.insert(index, Op::Sta.with(to)),
                None => self.transfer(to, from),
            }
        }
    }

    /// The earlier point at which `from` was in the accumulator, if nothing since minds `to`.
    fn moment_to_store(&self, to: Operand, from: Operand) -> Option<usize> {
        let Operand::Cell(source) = from else { return None };
        for (index, &instruction) in self.code.iter().enumerate().rev().take(LOOK_BACK) {
            if instruction == Op::Sta.with(from) {
                return Some(index + 1);
            }
            let written = instruction.written_cell();
            if !instruction.op.is_straight()
                || written == Some(source)
                || to.cells().any(|cell| Some(cell) == written)
                || may_meet(to, instruction.operand)
            {
                break;
            }
        }
        None
    }

    /// Whether the accumulator holds `byte`, as far as the last instruction shows.
    fn just_kept(&self, byte: Operand) -> bool {
        self.code.last() == Some(&Op::Sta.with(byte))
    }
}

/// Whether the order of a store to `target` and a use of `other` may matter.
fn may_meet(target: Operand, other: Operand) -> bool {
    match (target, other) {
        (Operand::Cell(cell), _) => other.cells().any(|used| used == cell),
        _ if !other.is_memory() => false,
        _ if target.is_volatile() || other.is_volatile() => true,
        (Operand::Memory(_), Operand::Memory(_)) => target == other,
        (Operand::Indexed(_, index), Operand::Indexed(_, same)) if index == same => target == other,
        _ => target.address().map(|it| it.symbol) == other.address().map(|it| it.symbol),
    }
}
