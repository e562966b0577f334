//! Turns a function into an interrupt service routine.

use super::flow;
use super::instruction::{Flag, Instruction, Label, Op, Operand};
use super::zero_page::CellSet;
use crate::symbols::Address;

/// The most bytes of frames that a routine may push. It is half of the processor's stack.
pub const MOST_SAVED: usize = 128;

/// Makes `body` keep the registers, `cells` and `frames` on the stack while it runs.
pub fn wrap(body: &[Instruction], cells: CellSet, frames: &[(Address, u8)]) -> Vec<Instruction> {
    let first_label = flow::first_free_label(body);
    let exit = Label(first_label);
    let loop_labels = |index: usize| [1, 2].map(|it| Label(first_label + 2 * index as u32 + it));

    let mut code = Vec::from([Op::Pha, Op::Txa, Op::Pha, Op::Tya, Op::Pha].map(Op::implied));
    for cell in cells.cells() {
        code.extend([Op::Lda.with(Operand::Cell(cell)), Op::Pha.implied()]);
    }
    for (index, &(frame, size)) in frames.iter().enumerate() {
        let [again, _] = loop_labels(index);
        code.extend([
            Op::Ldx.with(Operand::Byte(size - 1)),
            Op::Label.to(again),
            Op::Lda.with(Operand::MemoryX(frame)),
            Op::Pha.implied(),
            Op::Dex.implied(),
            Op::Branch(Flag::Negative, false).to(again),
        ]);
    }

    code.extend(body.iter().map(|&instruction| match instruction.op {
        Op::Rts { .. } => Op::Jmp.to(exit),
        _ => instruction,
    }));

    code.push(Op::Label.to(exit));
    for (index, &(frame, size)) in frames.iter().enumerate().rev() {
        let [_, again] = loop_labels(index);
        code.extend([
            Op::Ldx.with(Operand::Byte(0)),
            Op::Label.to(again),
            Op::Pla.implied(),
            Op::Sta.with(Operand::MemoryX(frame)),
            Op::Inx.implied(),
            Op::Cpx.with(Operand::Byte(size)),
            Op::Branch(Flag::Zero, false).to(again),
        ]);
    }
    for cell in cells.cells().rev() {
        code.extend([Op::Pla.implied(), Op::Sta.with(Operand::Cell(cell))]);
    }
    code.extend([Op::Pla, Op::Tay, Op::Pla, Op::Tax, Op::Pla, Op::Rti].map(Op::implied));
    flow::simplify(&code)
}
