//! The operations that the machine executes.

use super::Fault;
use crate::instruction::{Action, Instruction, Operand, Operator, Place};

/// `at`, `from` and `to` are offsets from the data pointer. `shift` moves it first.
#[derive(Clone, Copy, Debug)]
#[repr(u8)] // A plain tag dispatches faster than one hidden in an operand.
pub enum Op {
    Add {
        at: u64,
        value: u64,
    },
    Set {
        at: u64,
        value: u64,
    },
    /// Adds a multiple of one cell to another, which is not touched if the first is zero.
    AddMultiple {
        from: u64,
        to: u64,
        factor: u64,
    },
    /// `AddMultiple`, which then clears `from`.
    Drain {
        from: u64,
        to: u64,
        factor: u64,
    },
    /// Moves by `stride` until the current cell is zero.
    Scan {
        shift: u64,
        stride: u64,
    },
    /// Jumps if the current cell is zero.
    Enter {
        shift: u64,
        target: usize,
    },
    /// Jumps unless the current cell is zero.
    Repeat {
        shift: u64,
        target: usize,
    },
    JumpIfZero {
        test: Operand,
        target: usize,
    },
    JumpUnlessZero {
        test: Operand,
        target: usize,
    },
    Right(Operand),
    Left(Operand),
    Update {
        operator: Operator,
        at: u64,
        operand: Operand,
    },
    Write(Operand),
    Read(Place),
    Call,
}

#[derive(Default)]
pub struct Code {
    pub ops: Vec<Op>,
    /// For each operation, the instruction to blame for its faults.
    pub origins: Vec<usize>,
}

impl Code {
    /// The instruction that caused `fault` in the operation `op`.
    pub fn blame<'a>(
        &self,
        instructions: &'a [Instruction],
        op: usize,
        fault: &Fault,
    ) -> &'a Instruction {
        let origin = self.origins[op];
        let opener =
            || instructions[..origin].iter().rfind(|it| matches!(it.action, Action::Open(_)));
        match fault {
            Fault::CounterOffTape(_) => opener().expect("a folded loop has an opener"),
            _ => &instructions[origin],
        }
    }
}
