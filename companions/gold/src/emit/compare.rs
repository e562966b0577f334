//! Comparisons. Each jumps to a label if its outcome is the one given as `when`.

use super::bits::SIGN_BIT;
use super::{Bytes, Emitter, ZERO, number_bytes, number_in};
use crate::machine::instruction::{Flag, Label, Op, Operand};
use crate::types::Int;

impl Emitter {
    pub fn jump_if_equal(&mut self, left: &[Operand], right: &[Operand], when: bool, to: Label) {
        let (mut zeros, mut pairs) = (Vec::new(), Vec::new());
        for (&left, &right) in left.iter().zip(right) {
            let swaps = left.is_immediate() || self.just_kept(right);
            match if swaps { (right, left) } else { (left, right) } {
                (left, right) if left.is_immediate() && left == right => {}
                (byte, ZERO) => zeros.push(byte),
                pair => pairs.push(pair),
            }
        }
        let done = self.label();
        let if_unequal = if when { done } else { to };
        for (left, right) in pairs {
            self.emit(Op::Lda, left);
            self.emit(Op::Cmp, right);
            self.branch(Flag::Zero, false, if_unequal);
        }
        if let Some((&first, others)) = zeros.split_first() {
            self.emit(Op::Lda, first);
            others.iter().for_each(|&byte| self.emit(Op::Ora, byte));
            self.branch(Flag::Zero, false, if_unequal);
        }
        if when {
            self.jump(to);
        }
        self.mark(done);
    }

    pub fn jump_if_less(
        &mut self,
        [left, right]: [&[Operand]; 2],
        signed: bool,
        when: bool,
        to: Label,
    ) {
        let int = Int { width: left.len() as u8, signed };
        // The processor compares best with a known number on the right.
        if let (Some(number), None) = (number_in(left), number_in(right))
            && int.wrap(number) < *int.range().end()
        {
            let next = number_bytes(number + 1, left.len());
            return self.jump_if_less([right, &next], signed, !when, to);
        }
        if !signed && number_in(right) == Some(1) {
            return self.jump_if_equal(left, &number_bytes(0, left.len()), when, to);
        }
        // No byte is below zero, so low zeros on the right decide nothing.
        let low = right[..right.len() - 1].iter().take_while(|&&byte| byte == ZERO).count();
        let mut pairs = Vec::from_iter(left.iter().copied().zip(right.iter().copied()).skip(low));
        let signed = signed && pairs.last() != Some(&(ZERO, ZERO));
        while pairs.len() > 1 && !signed && pairs.last() == Some(&(ZERO, ZERO)) {
            pairs.pop();
        }
        let (flag, if_less) = self.compare(&pairs, signed);
        self.branch(flag, if_less == when, to);
    }

    /// Returns a flag, and the value that it has if the left number is the smaller.
    fn compare(&mut self, pairs: &[(Operand, Operand)], signed: bool) -> (Flag, bool) {
        if let (&[(top, ZERO)], true) = (pairs, signed) {
            self.emit(Op::Lda, top);
            return (Flag::Negative, true);
        }
        for (index, &(left, right)) in pairs.iter().enumerate() {
            let op = if index == 0 { Op::Cmp } else { Op::Sbc };
            self.emit(Op::Lda, left);
            match right {
                _ if !signed || index + 1 < pairs.len() => self.emit(op, right),
                // With both sign bits flipped, the order is that of unsigned numbers.
                Operand::Byte(right) => {
                    self.emit(Op::Eor, SIGN_BIT);
                    self.emit(op, Operand::Byte(right ^ 0x80));
                }
                _ => {
                    if index == 0 {
                        self.implied(Op::Sec);
                    }
                    self.emit(Op::Sbc, right);
                    let sign_is_right = self.label();
                    self.branch(Flag::Overflow, false, sign_is_right);
                    self.emit(Op::Eor, SIGN_BIT);
                    self.mark(sign_is_right);
                    return (Flag::Negative, true);
                }
            }
        }
        (Flag::Carry, false)
    }

    /// Gives 1 where the code has come straight here, and 0 where it has jumped to `if_false`.
    pub fn truth(&mut self, if_false: Label) -> Bytes {
        let done = self.label();
        self.emit(Op::Lda, Operand::Byte(1));
        self.jump(done);
        self.mark(if_false);
        self.emit(Op::Lda, ZERO);
        self.mark(done);
        vec![self.keep()]
    }

    pub(super) fn branch(&mut self, flag: Flag, value: bool, to: Label) {
        self.code.push(Op::Branch(flag, value).to(to));
    }
}
