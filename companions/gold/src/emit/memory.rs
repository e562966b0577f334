//! Places in memory, and the addressing mode that suits each.

use super::{Bytes, Emitter, ZERO, number_bytes, number_in};
use crate::machine::instruction::{Cell, Offset, Operand};
use crate::symbols::Address;

const PAGE: usize = 256;

/// A longer block is copied by a loop.
const LONGEST_UNROLLED: usize = 4;

/// Where a value lies.
#[derive(Clone)]
pub enum Place {
    /// A variable that has no address.
    Cells(Bytes),
    At(Address),
    Indexed(Address, Cell),
    /// With an offset in a cell, it is a single byte. A fixed one leaves room for a whole scalar.
    Through([Cell; 2], Offset),
}

impl Place {
    /// The bytes of a scalar that lies here.
    pub fn bytes(&self, size: usize) -> Bytes {
        let byte = |index: usize| match *self {
            Self::Cells(ref cells) => cells[index],
            Self::At(address) => Operand::Memory(address.plus(index as i32)),
            Self::Indexed(address, cell) => Operand::Indexed(address.plus(index as i32), cell),
            Self::Through(pointer, Offset::Fixed(offset)) => {
                Operand::Through(pointer, Offset::Fixed(offset + index as u8))
            }
            Self::Through(pointer, offset) => Operand::Through(pointer, offset),
        };
        (0..size).map(byte).collect()
    }
}

impl Emitter {
    /// The place that a pointer points at.
    pub fn pointee(&mut self, pointer: &[Operand]) -> Place {
        match Address::spelt_by(pointer) {
            Some(address) => Place::At(address),
            None => Place::Through(self.pair(pointer), Offset::Fixed(0)),
        }
    }

    fn pair(&mut self, pointer: &[Operand]) -> [Cell; 2] {
        [self.in_cell(pointer[0]), self.in_cell(pointer[1])]
    }

    pub fn address_of(&mut self, place: &Place) -> Bytes {
        let (base, offset) = match *place {
            Place::Cells(_) => unreachable!("a variable behind `&` is given an address"),
            Place::At(address) => return address.bytes().to_vec(),
            Place::Indexed(address, cell) => (address.bytes(), Operand::Cell(cell)),
            Place::Through(pointer, Offset::Cell(cell)) => {
                (pointer.map(Operand::Cell), Operand::Cell(cell))
            }
            Place::Through(pointer, Offset::Fixed(offset)) => {
                (pointer.map(Operand::Cell), Operand::Byte(offset))
            }
        };
        self.add(&base, &[offset, ZERO])
    }

    /// The place `distance` bytes further on.
    pub fn beyond(&mut self, place: &Place, distance: usize) -> Place {
        let near = |address: Address| address.nearby(distance as i32);
        let same_mode = match *place {
            Place::At(address) => near(address).map(Place::At),
            Place::Indexed(address, cell) => near(address).map(|it| Place::Indexed(it, cell)),
            Place::Through(pointer, Offset::Fixed(offset)) => {
                let offset = usize::from(offset) + distance;
                let fits = offset + LONGEST_UNROLLED <= PAGE;
                fits.then_some(Place::Through(pointer, Offset::Fixed(offset as u8)))
            }
            _ => None,
        };
        same_mode.unwrap_or_else(|| self.moved(place, &number_bytes(distance as i128, 2)))
    }

    fn moved(&mut self, place: &Place, distance: &[Operand]) -> Place {
        let base = self.address_of(place);
        let address = self.add(&base, distance);
        self.pointee(&address)
    }

    /// An element of `size` bytes, in a row whose indices go from `start` to before `end`.
    pub fn element(
        &mut self,
        row: &Place,
        index: &[Operand],
        size: usize,
        (start, end): (usize, Option<usize>),
    ) -> Place {
        if let Some(index) = number_in(index) {
            return self
                .beyond(row, (index as usize).wrapping_sub(start).wrapping_mul(size) % 65536);
        }
        let index_is_byte = index[1..].iter().all(|&byte| byte == ZERO);
        let offset_is_byte =
            index_is_byte && size == 1 || end.is_some_and(|end| end.saturating_mul(size) <= PAGE);
        if offset_is_byte && start * size < PAGE {
            match *row {
                Place::At(address) => {
                    if let Some(base) = address.nearby(-((start * size) as i32)) {
                        let offset = self.multiply(&index[..1], &number_bytes(size as i128, 1));
                        return Place::Indexed(base, self.in_cell(offset[0]));
                    }
                }
                Place::Through(pointer, Offset::Fixed(0)) if size == 1 && start == 0 => {
                    return Place::Through(pointer, Offset::Cell(self.in_cell(index[0])));
                }
                _ => {}
            }
        }
        let index = self.resize(index, false, 2);
        let index = self.subtract(&index, &number_bytes(start as i128, 2));
        let offset = self.multiply(&index, &number_bytes(size as i128, 2));
        self.moved(row, &offset)
    }

    /// Copies upwards, byte by byte.
    pub fn copy_block(&mut self, target: &Place, source: &Place, size: usize) {
        if size <= LONGEST_UNROLLED {
            let pairs = target.bytes(size).into_iter().zip(source.bytes(size));
            return pairs.for_each(|(to, from)| self.transfer(to, from));
        }
        let (target, source) = (self.address_of(target), self.address_of(source));
        let again = self.label();
        if size <= PAGE {
            let (target, source) = (self.pointee(&target), self.pointee(&source));
            let index = self.copy(&[ZERO]);
            self.mark(again);
            let [to, from] = [target, source].map(|it| self.element(&it, &index, 1, (0, None)));
            self.copy_block(&to, &from, 1);
            self.increment(&index);
            self.jump_if_equal(&index, &number_bytes(size as i128, 1), false, again);
        } else {
            let end = self.add(&source, &number_bytes(size as i128, 2));
            let (target, source) = (self.copy(&target), self.copy(&source));
            self.mark(again);
            let (to, from) = (self.pointee(&target), self.pointee(&source));
            self.copy_block(&to, &from, 1);
            self.increment(&target);
            self.increment(&source);
            self.jump_if_equal(&source, &end, false, again);
        }
    }
}
