//! Folds instructions into fewer operations.
//!
//! Moves become offsets of the operations behind them, additions to one cell become one, and
//! loops that only add or only move lose their jumps. Every cell is still first touched in the
//! order of the source, and none that the source leaves alone. So the first access off the tape
//! is that of the unfolded program, and its operation knows the instruction.

use std::collections::HashMap;

use super::code::{Code, Op};
use super::simple_loop::{SimpleBody, inverse};
use crate::instruction::{Action, Instruction, Operand, Operator, Place};

pub fn fold(instructions: &[Instruction]) -> Code {
    let mut folder = Folder::default();
    let mut index = 0;
    while let Some(instruction) = instructions.get(index) {
        index = folder.simple_loop(instructions, index).unwrap_or_else(|| {
            folder.instruction(instruction.action, index);
            index + 1
        });
    }
    for (op, label) in std::mem::take(&mut folder.jumps) {
        folder.aim(op, folder.labels[&label]);
    }
    folder.code
}

#[derive(Default)]
struct Folder {
    code: Code,
    /// How far the program has moved beyond the machine's data pointer. Zero across every jump.
    pending: u64,
    /// The operation behind the latest label. Nothing merges into an earlier one.
    barrier: usize,
    /// The operation and the test of each loop that is open.
    loops: Vec<(usize, Operand)>,
    /// The operation behind each label.
    labels: HashMap<usize, usize>,
    /// The operation and the label of each jump.
    jumps: Vec<(usize, usize)>,
}

impl Folder {
    fn instruction(&mut self, action: Action, origin: usize) {
        if let Some(distance) = action.distance() {
            self.pending = self.pending.wrapping_add(distance);
            return;
        }
        if let Some(value) = action.addend() {
            return self.add(value, origin);
        }
        let at = self.pending;
        let op = match action {
            Action::Right(operand) => Op::Right(self.operand(operand)),
            Action::Left(operand) => Op::Left(self.operand(operand)),
            Action::Update(Operator::Set, Operand::Literal(value)) => Op::Set { at, value },
            Action::Update(operator, operand) => {
                Op::Update { operator, at, operand: self.operand(operand) }
            }
            Action::Write(operand) => Op::Write(self.operand(operand)),
            Action::Read(place) => Op::Read(self.place(place)),
            Action::Call => Op::Call,
            Action::Open(test) => return self.open(test, origin),
            Action::Close(test) => return self.close(test, origin),
            Action::Label => {
                self.settle(origin);
                self.barrier = self.next_op();
                self.labels.insert(origin, self.barrier);
                return;
            }
            Action::Jump(label) => {
                self.settle(origin);
                self.jumps.push((self.next_op(), label));
                Op::JumpUnlessZero { test: Operand::Literal(1), target: 0 }
            }
        };
        self.push(op, origin);
    }

    fn add(&mut self, addend: u64, origin: usize) {
        match self.code.ops[self.barrier..].last_mut() {
            Some(Op::Add { at, value } | Op::Set { at, value }) if *at == self.pending => {
                *value = value.wrapping_add(addend);
            }
            _ => self.push(Op::Add { at: self.pending, value: addend }, origin),
        }
    }

    fn open(&mut self, test: Operand, origin: usize) {
        let op = if test == Operand::CURRENT {
            Op::Enter { shift: std::mem::take(&mut self.pending), target: 0 }
        } else {
            self.settle(origin);
            Op::JumpIfZero { test, target: 0 }
        };
        self.loops.push((self.next_op(), test));
        self.push(op, origin);
    }

    /// The opener's test is repeated here, which saves a jump in every round.
    fn close(&mut self, own_test: Operand, origin: usize) {
        let (opener, test) = self.loops.pop().expect("the parser has matched the brackets");
        if !matches!(own_test, Operand::Literal(1..)) {
            self.settle(origin);
            self.push(Op::JumpIfZero { test: own_test, target: self.next_op() + 2 }, origin);
        }
        let op = if test == Operand::CURRENT {
            Op::Repeat { shift: std::mem::take(&mut self.pending), target: opener + 1 }
        } else {
            self.settle(origin);
            Op::JumpUnlessZero { test, target: opener + 1 }
        };
        self.push(op, self.code.origins[opener]);
        self.aim(opener, self.next_op());
    }

    /// Folds a loop at `start` that only moves and adds, and gives the index behind it.
    fn simple_loop(&mut self, instructions: &[Instruction], start: usize) -> Option<usize> {
        let body = SimpleBody::of(instructions, start)?;
        if body.distance != 0 && body.additions.is_empty() {
            let shift = std::mem::take(&mut self.pending);
            self.push(Op::Scan { shift, stride: body.distance }, start);
            return Some(body.end);
        }
        // Only an odd step brings every value to zero.
        let step = body.additions.iter().find(|it| it.offset == 0)?.value;
        if body.distance != 0 || step % 2 == 0 {
            return None;
        }
        let (from, rounds_per_unit) = (self.pending, inverse(step.wrapping_neg()));
        let mut targets = body.additions.iter().filter(|it| it.offset != 0).peekable();
        if targets.peek().is_none() {
            self.push(Op::Set { at: from, value: 0 }, start);
        }
        while let Some(target) = targets.next() {
            let to = from.wrapping_add(target.offset);
            let factor = target.value.wrapping_mul(rounds_per_unit);
            let op = match targets.peek() {
                Some(_) => Op::AddMultiple { from, to, factor },
                None => Op::Drain { from, to, factor },
            };
            self.push(op, target.origin);
        }
        Some(body.end)
    }

    /// Brings the machine's data pointer to where the program has it.
    fn settle(&mut self, origin: usize) {
        let distance = std::mem::take(&mut self.pending);
        if distance != 0 {
            self.push(Op::Right(Operand::Literal(distance)), origin);
        }
    }

    fn operand(&self, operand: Operand) -> Operand {
        match operand {
            Operand::Cell(place) => Operand::Cell(self.place(place)),
            Operand::Literal(_) => operand,
        }
    }

    fn place(&self, place: Place) -> Place {
        match place {
            Place::Relative(offset) => Place::Relative(offset.wrapping_add(self.pending)),
            Place::Absolute(_) => place,
        }
    }

    fn aim(&mut self, jump: usize, at: usize) {
        if let Op::Enter { target, .. }
        | Op::JumpIfZero { target, .. }
        | Op::JumpUnlessZero { target, .. } = &mut self.code.ops[jump]
        {
            *target = at;
        }
    }

    fn next_op(&self) -> usize {
        self.code.ops.len()
    }

    fn push(&mut self, op: Op, origin: usize) {
        self.code.ops.push(op);
        self.code.origins.push(origin);
    }
}
