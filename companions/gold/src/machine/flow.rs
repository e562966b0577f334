//! Straightens jumps, and drops code that cannot run.

use std::collections::{HashMap, HashSet};

use super::instruction::{Instruction, Label, Op, Operand};

/// Bounds the following of jumps to jumps, which may form a circle.
const MOST_HOPS: usize = 16;

pub fn simplify(code: &[Instruction]) -> Vec<Instruction> {
    let code = thread_jumps(code);
    let live = code.iter().zip(reachable(&code)).filter(|(_, is_reached)| *is_reached);
    let code = without_unused_labels(live.map(|(instruction, _)| *instruction).collect());
    without_unused_labels(without_needless_jumps(&code))
}

/// The index of each label.
pub fn label_positions(code: &[Instruction]) -> HashMap<Label, usize> {
    let position = |(index, instruction): (usize, &Instruction)| match *instruction {
        Instruction { op: Op::Label, operand: Operand::Label(label) } => Some((label, index)),
        _ => None,
    };
    code.iter().enumerate().filter_map(position).collect()
}

/// For each instruction, whether some path from the first leads to it.
pub fn reachable(code: &[Instruction]) -> Vec<bool> {
    let positions = label_positions(code);
    let (mut reached, mut pending) = (vec![false; code.len()], vec![0]);
    while let Some(index) = pending.pop() {
        if index < code.len() && !std::mem::replace(&mut reached[index], true) {
            pending.extend(code[index].target().map(|label| positions[&label]));
            pending.extend(code[index].op.falls_through().then_some(index + 1));
        }
    }
    reached
}

fn thread_jumps(code: &[Instruction]) -> Vec<Instruction> {
    let mut behind = HashMap::new();
    let mut next = None;
    for instruction in code.iter().rev() {
        match (instruction.op, instruction.operand) {
            (Op::Label, Operand::Label(label)) => behind.extend(next.map(|next| (label, next))),
            _ => next = Some(*instruction),
        }
    }
    let thread = |mut jump: Instruction| {
        for _ in 0..MOST_HOPS {
            let Some(next) = jump.target().and_then(|label| behind.get(&label)) else { break };
            match (jump.op, next.op) {
                (_, Op::Jmp) => jump.operand = next.operand,
                (Op::Jmp, Op::Rts { .. }) => jump = *next,
                _ => break,
            }
        }
        jump
    };
    code.iter().copied().map(thread).collect()
}

fn without_needless_jumps(code: &[Instruction]) -> Vec<Instruction> {
    let lands_at = |jump: Instruction, rest: &[Instruction]| {
        let mut labels = rest.iter().take_while(|next| next.op == Op::Label);
        jump.target().is_some() && labels.any(|label| label.operand == jump.operand)
    };
    let (mut better, mut rest) = (Vec::with_capacity(code.len()), code);
    while let [first, tail @ ..] = rest {
        rest = tail;
        match (first.op, tail) {
            _ if first.target().is_some() && lands_at(*first, tail) => {}
            (Op::Branch(flag, value), [jump, tail @ ..])
                if jump.op == Op::Jmp && lands_at(*first, tail) =>
            {
                better.push(Op::Branch(flag, !value).with(jump.operand));
                rest = tail;
            }
            _ => better.push(*first),
        }
    }
    better
}

fn without_unused_labels(mut code: Vec<Instruction>) -> Vec<Instruction> {
    let used: HashSet<Label> = code.iter().filter_map(|it| it.target()).collect();
    code.retain(|it| !matches!(it.operand, Operand::Label(label) if !used.contains(&label)));
    code
}

/// A number from which on no label is used.
pub fn first_free_label(code: &[Instruction]) -> u32 {
    label_positions(code).keys().map(|label| label.0 + 1).max().unwrap_or(0)
}
