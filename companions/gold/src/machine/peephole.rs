//! Shorter spellings of a few sequences, once cells have their places.

use super::instruction::{Flag, Instruction, Label, Op, Operand, register};
use super::{flow, liveness};

pub fn shorten(code: &[Instruction]) -> Vec<Instruction> {
    let live = liveness::live_registers(code);
    let mut labels = (flow::first_free_label(code)..).map(Label);
    let (mut better, mut index) = (Vec::with_capacity(code.len()), 0);
    while index < code.len() {
        let window = code.get(index..index + 3);
        match window.and_then(|window| in_place(window, live[index + 2], &mut labels)) {
            Some(shorter) => {
                better.extend(shorter);
                index += 3;
            }
            None => {
                better.push(code[index]);
                index += 1;
            }
        }
    }
    better
}

/// Changes a byte where it is, instead of loading, changing and storing it.
fn in_place(
    window: &[Instruction],
    live: u8,
    labels: &mut impl Iterator<Item = Label>,
) -> Option<Vec<Instruction>> {
    let &[Instruction { op: Op::Lda, operand: byte }, change, store] = window else { return None };
    if store != Op::Sta.with(byte) || byte.is_volatile() || live & register::A != 0 {
        return None;
    }
    let flags_are_dead = live & (register::NZ | register::C | register::V) == 0;
    let (step, skipped_if) = match (change.op, change.operand) {
        (op, Operand::Implied) if op.is_shift() => return Some(vec![op.with(byte)]),
        (Op::Adc, Operand::Byte(0)) if flags_are_dead => (Op::Inc, false),
        (Op::Sbc, Operand::Byte(0)) if flags_are_dead => (Op::Dec, true),
        _ => return None,
    };
    let skip = labels.next()?;
    Some(vec![Op::Branch(Flag::Carry, skipped_if).to(skip), step.with(byte), Op::Label.to(skip)])
}

/// Turns each call that is followed by a return into a jump.
pub fn jump_to_last_calls(code: &[Instruction]) -> Vec<Instruction> {
    let mut better: Vec<Instruction> = Vec::with_capacity(code.len());
    for &instruction in code {
        match (better.last_mut(), instruction.op) {
            (Some(call), Op::Rts { .. }) if matches!(call.op, Op::Jsr { .. }) => call.op = Op::Jmp,
            _ => better.push(instruction),
        }
    }
    better
}
