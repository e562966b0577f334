//! Bitwise operations, shifts and changes of width.

use super::{Bytes, Emitter, ZERO};
use crate::machine::instruction::{Op, Operand};

const ONES: Operand = Operand::Byte(0xFF);
pub(super) const SIGN_BIT: Operand = Operand::Byte(0x80);

impl Emitter {
    /// `op` is `And`, `Ora` or `Eor`.
    pub fn bitwise(&mut self, op: Op, left: &[Operand], right: &[Operand]) -> Bytes {
        let byte = |(&left, &right): (&Operand, &Operand)| {
            let swaps = matches!(left, Operand::Byte(_)) || self.just_kept(right);
            match (op, if swaps { (right, left) } else { (left, right) }) {
                (Op::And, (byte, ONES)) | (Op::Ora | Op::Eor, (byte, ZERO)) => byte,
                (Op::And, (_, ZERO)) => ZERO,
                (Op::Ora, (_, ONES)) => ONES,
                (_, (first, second)) => {
                    self.emit(Op::Lda, first);
                    self.emit(op, second);
                    self.keep()
                }
            }
        };
        left.iter().zip(right).map(byte).collect()
    }

    pub fn shift_left(&mut self, value: &[Operand], count: usize) -> Bytes {
        let whole = (count / 8).min(value.len());
        let kept = &value[..value.len() - whole];
        // Bytes that move could be overwritten before they are read.
        let kept = if whole > 0 { self.settle(kept) } else { kept.to_vec() };
        let mut value = [vec![ZERO; whole], kept].concat();
        let zeros = value.iter().take_while(|&&byte| byte == ZERO).count();
        self.shift_bits(&mut value[zeros..], count % 8, Op::Asl, Op::Rol);
        value
    }

    pub fn shift_right(&mut self, value: &[Operand], count: usize, signed: bool) -> Bytes {
        let width = value.len();
        if signed && count >= 8 * width - 1 {
            return vec![self.sign_of(value[width - 1]); width];
        }
        let kept = &value[(count / 8).min(width)..];
        let mut kept = if count >= 8 { self.settle(kept) } else { kept.to_vec() };
        kept.reverse();
        let zeros = kept.iter().take_while(|&&byte| byte == ZERO).count();
        let first = if signed && zeros == 0 { Op::Ror } else { Op::Lsr };
        self.shift_bits(&mut kept[zeros..], count % 8, first, Op::Ror);
        kept.reverse();
        self.resize(&kept, signed, width)
    }

    /// Shifts `first` with one instruction and the others with `rest`, `count` times.
    ///
    /// A `first` of `Ror` brings in the sign.
    fn shift_bits(&mut self, bytes: &mut [Operand], count: usize, first: Op, rest: Op) {
        let cells = self.cells(bytes.len());
        for _ in 0..count {
            for (index, byte) in bytes.iter_mut().enumerate() {
                self.emit(Op::Lda, *byte);
                if index == 0 && first == Op::Ror {
                    self.emit(Op::Cmp, SIGN_BIT);
                }
                self.implied(if index == 0 { first } else { rest });
                self.emit(Op::Sta, cells[index]);
                *byte = cells[index];
            }
        }
    }

    /// Cuts or extends a value.
    pub fn resize(&mut self, value: &[Operand], signed: bool, width: usize) -> Bytes {
        let extends_sign = signed && width > value.len();
        let mut value = if extends_sign { self.settle(value) } else { value.to_vec() };
        let fill = if extends_sign { self.sign_of(value[value.len() - 1]) } else { ZERO };
        value.resize(width, fill);
        value
    }

    /// All ones if the top bit of `byte` is set, or else zero.
    fn sign_of(&mut self, byte: Operand) -> Operand {
        if let Operand::Byte(byte) = byte {
            return if byte < 0x80 { ZERO } else { ONES };
        }
        self.emit(Op::Lda, byte);
        self.implied(Op::Asl);
        self.emit(Op::Lda, ZERO);
        self.emit(Op::Adc, ONES);
        self.emit(Op::Eor, ONES);
        self.keep()
    }
}
