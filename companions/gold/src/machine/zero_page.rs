//! The part of the zero page that compiled code uses.
//!
//! It is what the C64's BASIC uses within one expression: it holds nothing that BASIC needs after
//! a `SYS`, and the KERNAL never touches it. $68 is left out, since BASIC expects it to stay zero.

use super::instruction::Cell;

/// The address of each of the first cells.
const ADDRESSES: [u8; 34] = [
    0x57, 0x58, 0x59, 0x5A, 0x5B, 0x5C, 0x5D, 0x5E, 0x5F, 0x60, 0x61, 0x62, 0x63, 0x64, 0x65, 0x66,
    0x67, 0x69, 0x6A, 0x6B, 0x6C, 0x6D, 0x6E, 0x6F, 0x70, 0x24, 0x25, 0x26, 0x27, 0x28, 0x29, 0x2A,
    0x22, 0x23,
];

/// Cells below this number are in the zero page.
pub const CELLS: u32 = ADDRESSES.len() as u32;

/// Holds a pointer for one instruction or one call, and never a variable.
pub const SCRATCH: [Cell; 2] = [Cell(CELLS - 2), Cell(CELLS - 1)];

pub fn address(cell: Cell) -> Option<u8> {
    ADDRESSES.get(cell.index()).copied()
}

/// Whether the processor can use the two as a pointer.
pub fn is_pointer(low: Cell, high: Cell) -> bool {
    address(low).is_some_and(|low| address(high) == Some(low + 1))
}

/// A set of zero-page cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CellSet(u64);

impl CellSet {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self((1 << CELLS) - 1);

    /// Ignores a cell outside the zero page.
    pub fn with(self, cell: Cell) -> Self {
        if cell.0 < CELLS { Self(self.0 | 1 << cell.0) } else { self }
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn contains(self, cell: Cell) -> bool {
        cell.0 < CELLS && self.0 >> cell.0 & 1 == 1
    }

    pub fn cells(self) -> impl DoubleEndedIterator<Item = Cell> {
        (0..CELLS).map(Cell).filter(move |&cell| self.contains(cell))
    }
}
