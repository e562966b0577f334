//! Sums, products and quotients. Both operands have the width of the result.

use super::{Bytes, Emitter, ZERO, number_in};
use crate::machine::instruction::{Flag, Op, Operand};
use crate::symbols::{Address, Routine, Symbol};

/// A product with a known factor is written out if that takes at most so many steps of one byte.
const LONGEST_INLINE_PRODUCT: usize = 16;

impl Emitter {
    pub fn add(&mut self, left: &[Operand], right: &[Operand]) -> Bytes {
        if let Some(sum) = moved_address(left, right, 1).or(moved_address(right, left, 1)) {
            return sum;
        }
        let swaps = self.just_kept(right[0]) || left[0].is_immediate();
        let (left, right) = if swaps { (right, left) } else { (left, right) };
        let free = left.iter().zip(right).take_while(|(a, b)| **a == ZERO || **b == ZERO);
        let mut sum = Vec::from_iter(free.map(|(&a, &b)| if a == ZERO { b } else { a }));
        sum.extend(self.carry_chain(Op::Clc, Op::Adc, &left[sum.len()..], &right[sum.len()..]));
        sum
    }

    pub fn subtract(&mut self, left: &[Operand], right: &[Operand]) -> Bytes {
        if let Some(difference) = moved_address(left, right, -1) {
            return difference;
        }
        let free = right.iter().take_while(|&&byte| byte == ZERO).count();
        let rest = self.carry_chain(Op::Sec, Op::Sbc, &left[free..], &right[free..]);
        [&left[..free], &rest].concat()
    }

    pub fn negate(&mut self, value: &[Operand]) -> Bytes {
        self.subtract(&vec![ZERO; value.len()], value)
    }

    fn carry_chain(&mut self, start: Op, step: Op, left: &[Operand], right: &[Operand]) -> Bytes {
        let byte = |(index, (&left, &right))| {
            self.emit(Op::Lda, left);
            if index == 0 {
                self.implied(start);
            }
            self.emit(step, right);
            self.keep()
        };
        left.iter().zip(right).enumerate().map(byte).collect()
    }

    /// Adds one to a variable.
    pub fn increment(&mut self, variable: &[Operand]) {
        if variable[0].is_volatile() {
            let sum = self.add(variable, &super::number_bytes(1, variable.len()));
            return self.store(variable, &sum);
        }
        let done = self.label();
        for &byte in variable {
            self.emit(Op::Inc, byte);
            self.code.push(Op::Branch(Flag::Zero, false).to(done));
        }
        self.mark(done);
    }

    /// Takes one from a variable.
    pub fn decrement(&mut self, variable: &[Operand]) {
        if variable[0].is_volatile() {
            let difference = self.subtract(variable, &super::number_bytes(1, variable.len()));
            return self.store(variable, &difference);
        }
        if variable.len() > 1 {
            let no_borrow = self.label();
            self.emit(Op::Lda, variable[0]);
            self.code.push(Op::Branch(Flag::Zero, false).to(no_borrow));
            self.decrement(&variable[1..]);
            self.mark(no_borrow);
        }
        self.emit(Op::Dec, variable[0]);
    }

    pub fn multiply(&mut self, left: &[Operand], right: &[Operand]) -> Bytes {
        // The routine's time depends on the size of its second factor.
        let zeros = |bytes: &[Operand]| bytes.iter().rev().take_while(|&&it| it == ZERO).count();
        let rank = |bytes: &[Operand]| (number_in(bytes).is_some(), zeros(bytes));
        let (left, right) = if rank(left) > rank(right) { (right, left) } else { (left, right) };
        match number_in(right) {
            Some(0) => right.to_vec(),
            Some(factor) if is_cheap(factor, left.len()) => self.shift_and_add(left, factor),
            _ => self.routine(Routine::Multiply(left.len() as u8), left, right),
        }
    }

    fn shift_and_add(&mut self, value: &[Operand], factor: i128) -> Bytes {
        let value = if factor.count_ones() > 1 { self.settle(value) } else { value.to_vec() };
        let (mut product, mut done) = (value.clone(), factor.ilog2());
        for bit in (0..done).rev().filter(|bit| factor >> bit & 1 == 1) {
            product = self.shift_left(&product, (done - bit) as usize);
            product = self.add(&product, &value);
            done = bit;
        }
        self.shift_left(&product, done as usize)
    }

    pub fn divide(&mut self, left: &[Operand], right: &[Operand], signed: bool) -> Bytes {
        let width = left.len() as u8;
        match number_in(right) {
            _ if signed => self.routine(Routine::DivideSigned(width), left, right),
            Some(divisor) if divisor.count_ones() == 1 => {
                self.shift_right(left, divisor.ilog2() as usize, false)
            }
            _ => self.routine(Routine::Divide(width), left, right),
        }
    }

    pub(super) fn routine(&mut self, which: Routine, left: &[Operand], right: &[Operand]) -> Bytes {
        let target = Address::from(Symbol::Routine(which)).bytes();
        self.call(&target, &[left, right].concat(), left.len())
    }
}

fn is_cheap(factor: i128, width: usize) -> bool {
    let steps = factor.ilog2() + 3 * (factor.count_ones() - 1);
    factor.count_ones() == 1 || steps as usize * width <= LONGEST_INLINE_PRODUCT
}

/// Leaves the sum of a symbol's address and a number to the linker.
fn moved_address(address: &[Operand], distance: &[Operand], sign: i32) -> Option<Bytes> {
    let moved = Address::spelt_by(address)?.nearby(sign * number_in(distance)? as i32)?;
    Some(moved.bytes().to_vec())
}
