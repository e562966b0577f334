//! The code of the routines that the compiler supplies.
//!
//! They keep all in the zero page, so an interrupt that saves its cells may use them too.

use super::{Emitter, ZERO};
use crate::machine::instruction::{Flag, Instruction, Op, Operand};
use crate::machine::zero_page::SCRATCH;
use crate::symbols::Routine;

/// Writes an operation on two variables.
type Writer = fn(&mut Emitter, &[Operand], &[Operand]);

pub fn code_of(routine: Routine) -> Vec<Instruction> {
    let mut emitter = Emitter::default();
    let (width, write): (u8, Writer) = match routine {
        Routine::Multiply(width) => (width, multiply),
        Routine::Divide(width) => (width, divide),
        Routine::DivideSigned(width) => (width, divide_signed),
        Routine::Call => return vec![Op::Jmp.with(Operand::Pointer(SCRATCH[0]))],
    };
    let arguments = emitter.receive(2 * usize::from(width));
    let (left, right) = arguments.split_at(width.into());
    write(&mut emitter, left, right);
    emitter.code
}

/// Adds `left`, ever doubled, for each bit of `right` until none is left.
fn multiply(emitter: &mut Emitter, left: &[Operand], right: &[Operand]) {
    let zero = vec![ZERO; left.len()];
    let product = emitter.copy(&zero);
    let [again, bit_is_done] = [(); 2].map(|()| emitter.label());
    emitter.mark(again);
    for (index, &byte) in right.iter().rev().enumerate() {
        emitter.emit(if index == 0 { Op::Lsr } else { Op::Ror }, byte);
    }
    emitter.branch(Flag::Carry, false, bit_is_done);
    let sum = emitter.add(&product, left);
    emitter.store(&product, &sum);
    emitter.mark(bit_is_done);
    double(emitter, left);
    emitter.jump_if_equal(right, &zero, false, again);
    emitter.give_back(&product);
}

/// Long division. The quotient takes the place of the dividend as that is shifted out.
fn divide(emitter: &mut Emitter, dividend: &[Operand], divisor: &[Operand]) {
    let remainder = emitter.copy(&vec![ZERO; dividend.len()]);
    let bits = emitter.copy(&[Operand::Byte(8 * dividend.len() as u8)]);
    let [again, bit_is_done] = [(); 2].map(|()| emitter.label());
    emitter.mark(again);
    double(emitter, &[dividend, &remainder].concat());
    let difference = emitter.subtract(&remainder, divisor);
    emitter.branch(Flag::Carry, false, bit_is_done);
    // The top byte is still in the accumulator.
    remainder.iter().zip(difference).rev().for_each(|(&to, from)| emitter.transfer(to, from));
    emitter.emit(Op::Inc, dividend[0]);
    emitter.mark(bit_is_done);
    emitter.emit(Op::Dec, bits[0]);
    emitter.branch(Flag::Zero, false, again);
    emitter.give_back(dividend);
}

fn divide_signed(emitter: &mut Emitter, dividend: &[Operand], divisor: &[Operand]) {
    let (top, zero) = (dividend.len() - 1, vec![ZERO; dividend.len()]);
    let sign = emitter.copy(&[ZERO]);
    // Dividing by zero gives all bits set, whatever the sign of the dividend.
    let are_positive = emitter.label();
    emitter.jump_if_equal(divisor, &zero, true, are_positive);
    let signs_differ = emitter.bitwise(Op::Eor, &dividend[top..], &divisor[top..]);
    emitter.store(&sign, &signs_differ);
    negate_if_negative(emitter, dividend, dividend[top]);
    negate_if_negative(emitter, divisor, divisor[top]);
    emitter.mark(are_positive);
    let quotient = emitter.routine(Routine::Divide(dividend.len() as u8), dividend, divisor);
    negate_if_negative(emitter, &quotient, sign[0]);
    emitter.give_back(&quotient);
}

fn double(emitter: &mut Emitter, variable: &[Operand]) {
    for (index, &byte) in variable.iter().enumerate() {
        emitter.emit(if index == 0 { Op::Asl } else { Op::Rol }, byte);
    }
}

fn negate_if_negative(emitter: &mut Emitter, variable: &[Operand], sign: Operand) {
    let done = emitter.label();
    emitter.jump_if_less([&[sign], &[ZERO]], true, false, done);
    let negated = emitter.negate(variable);
    emitter.store(variable, &negated);
    emitter.mark(done);
}
