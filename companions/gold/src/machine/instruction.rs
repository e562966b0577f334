//! Instructions, their operands, and what each reads and writes.

use super::zero_page::{self, CellSet};
use crate::symbols::{Address, Routine, Symbol};

/// A byte that only its function can reach, so that the optimizer knows every use.
///
/// The first cells are those of [`zero_page`]. The others have no place until they are allocated,
/// and after that they are the bytes of the function's frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cell(pub u32);

impl Cell {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_zero_page(self) -> bool {
        self.0 < zero_page::CELLS
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Offset {
    Fixed(u8),
    Cell(Cell),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// No operand, or the accumulator.
    Implied,
    Byte(u8),
    Low(Address),
    High(Address),
    Cell(Cell),
    Memory(Address),
    Label(Label),
    /// Before allocation: the byte at an address plus a cell.
    Indexed(Address, Cell),
    /// Before allocation: the byte at the address in two cells plus an offset.
    Through([Cell; 2], Offset),
    /// After allocation: `address,X`.
    MemoryX(Address),
    /// After allocation: `(cell),Y`, and `(cell)` in a jump.
    Pointer(Cell),
}

impl Operand {
    pub fn is_immediate(self) -> bool {
        matches!(self, Self::Byte(_) | Self::Low(_) | Self::High(_))
    }

    /// Whether it is a byte that other code may reach too.
    pub fn is_memory(self) -> bool {
        self.address().is_some() || matches!(self, Self::Through(..) | Self::Pointer(_))
    }

    /// Whether it may be a device's register, for which every access counts.
    pub fn is_volatile(self) -> bool {
        self.is_memory() && self.address().is_none_or(|address| address.symbol.is_none())
    }

    pub fn address(self) -> Option<Address> {
        match self {
            Self::Memory(address) | Self::Indexed(address, _) | Self::MemoryX(address) => {
                Some(address)
            }
            _ => None,
        }
    }

    /// The cells that it is, or is found by.
    pub fn cells(self) -> impl Iterator<Item = Cell> {
        let cells = match self {
            Self::Cell(cell) | Self::Indexed(_, cell) => [Some(cell), None, None],
            Self::Through([low, high], Offset::Cell(cell)) => [Some(low), Some(high), Some(cell)],
            Self::Through([low, high], Offset::Fixed(_)) => [Some(low), Some(high), None],
            Self::Pointer(low) => [Some(low), Some(Cell(low.0 + 1)), None],
            _ => [None; 3],
        };
        cells.into_iter().flatten()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flag {
    Negative,
    Overflow,
    Carry,
    Zero,
}

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Lda, Ldx, Ldy, Sta, Sty,
    Adc, Sbc, And, Ora, Eor, Cmp, Cpx,
    Asl, Lsr, Rol, Ror, Inc, Dec,
    Tax, Tay, Txa, Tya, Inx, Iny, Dex, Dey,
    Clc, Sec, Pha, Pla, Rti, Jmp,
    /// Jumps if the flag has this value.
    Branch(Flag, bool),
    /// The first of the `arguments` bytes is in A, and byte `n` in cell `n`.
    Jsr { arguments: u8, clobbers: CellSet },
    /// The `results` bytes lie where arguments do.
    Rts { results: u8 },
    /// Marks a place, and takes no room.
    Label,
}

/// Sets of registers and flags, as bits.
pub mod register {
    pub const A: u8 = 1;
    pub const X: u8 = 2;
    pub const Y: u8 = 4;
    pub const NZ: u8 = 8;
    pub const C: u8 = 16;
    pub const V: u8 = 32;
    pub const ALL: u8 = 63;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub op: Op,
    pub operand: Operand,
}

impl Op {
    pub fn with(self, operand: Operand) -> Instruction {
        Instruction { op: self, operand }
    }

    pub fn implied(self) -> Instruction {
        self.with(Operand::Implied)
    }

    pub fn to(self, label: Label) -> Instruction {
        self.with(Operand::Label(label))
    }

    pub fn is_store(self) -> bool {
        matches!(self, Self::Sta | Self::Sty)
    }

    pub fn is_shift(self) -> bool {
        matches!(self, Self::Asl | Self::Lsr | Self::Rol | Self::Ror)
    }

    pub fn writes_operand(self) -> bool {
        self.is_store() || self.is_shift() || matches!(self, Self::Inc | Self::Dec)
    }

    pub fn falls_through(self) -> bool {
        !matches!(self, Self::Jmp | Self::Rts { .. } | Self::Rti)
    }

    /// Whether it always runs between its neighbours, and nothing else does.
    pub fn is_straight(self) -> bool {
        self.falls_through() && !matches!(self, Self::Branch(..) | Self::Jsr { .. } | Self::Label)
    }
}

impl Instruction {
    /// Where it may jump to.
    pub fn target(self) -> Option<Label> {
        match self.operand {
            Operand::Label(label) if self.op != Op::Label => Some(label),
            _ => None,
        }
    }

    /// The registers and flags that it reads, and those that it writes.
    pub fn registers(self) -> (u8, u8) {
        use register::{A, ALL, C, NZ, V, X, Y};
        let shifted = if self.operand == Operand::Implied { A } else { 0 };
        let (reads, writes) = match self.op {
            Op::Lda | Op::Pla => (0, A | NZ),
            Op::Ldx => (0, X | NZ),
            Op::Ldy => (0, Y | NZ),
            Op::Sta | Op::Pha => (A, 0),
            Op::Sty => (Y, 0),
            Op::Adc | Op::Sbc => (A | C, A | NZ | C | V),
            Op::And | Op::Ora | Op::Eor => (A, A | NZ),
            Op::Cmp => (A, NZ | C),
            Op::Cpx => (X, NZ | C),
            Op::Asl | Op::Lsr => (shifted, shifted | NZ | C),
            Op::Rol | Op::Ror => (shifted | C, shifted | NZ | C),
            Op::Inc | Op::Dec => (0, NZ),
            Op::Tax => (A, X | NZ),
            Op::Tay => (A, Y | NZ),
            Op::Txa => (X, A | NZ),
            Op::Tya => (Y, A | NZ),
            Op::Inx | Op::Dex => (X, X | NZ),
            Op::Iny | Op::Dey => (Y, Y | NZ),
            Op::Clc | Op::Sec => (0, C),
            Op::Branch(Flag::Negative | Flag::Zero, _) => (NZ, 0),
            Op::Branch(Flag::Carry, _) => (C, 0),
            Op::Branch(Flag::Overflow, _) => (V, 0),
            Op::Jsr { arguments, .. } => (if arguments > 0 { A } else { 0 }, ALL),
            Op::Rts { results } => (if results > 0 { A } else { 0 }, 0),
            Op::Rti | Op::Jmp | Op::Label => (0, 0),
        };
        match self.operand {
            // These stand for a load of X or Y as well.
            Operand::Indexed(..) | Operand::Through(..) => (reads, writes | NZ),
            Operand::MemoryX(_) => (reads | X, writes),
            Operand::Pointer(_) => (reads | Y, writes),
            _ => (reads, writes),
        }
    }

    pub fn read_cells(self) -> impl Iterator<Item = Cell> {
        let passed = match self.op {
            Op::Jsr { arguments: count, .. } | Op::Rts { results: count } => 1..count.into(),
            _ => 0..0,
        };
        let overwritten = self.written_cell().filter(|_| self.op.is_store());
        let calls_pointer = self.operand == Operand::Memory(Symbol::Routine(Routine::Call).into());
        let operand = self.operand.cells().filter(move |&cell| Some(cell) != overwritten);
        let scratch = zero_page::SCRATCH.into_iter().filter(move |_| calls_pointer);
        operand.chain(passed.map(Cell)).chain(scratch)
    }

    pub fn written_cell(self) -> Option<Cell> {
        match self.operand {
            Operand::Cell(cell) if self.op.writes_operand() => Some(cell),
            _ => None,
        }
    }

    /// Whether all that it does is to write registers, flags and cells.
    pub fn is_pure(self) -> bool {
        let touches_memory = self.operand.is_volatile()
            || self.op.writes_operand() && self.operand.is_memory()
            || matches!(self.op, Op::Pha | Op::Pla);
        self.op.is_straight() && !touches_memory
    }
}
