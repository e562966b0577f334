//! Joins instructions that often follow each other, as going from op to op is most of the cost.
//!
//! A joined op replaces only the first of its parts. The others stay, so jumps into the middle still
//! work, no address changes, and a fault in a later part has an address.

use std::collections::HashSet;

use super::compile::Code;
use super::op::{Int, Op, Slot, Target, Test};
use super::reads;
use crate::ast::Function;
use crate::types::Type;

pub fn fuse(code: &mut Code<'_>, functions: &[Function]) {
    for (function, routine) in functions.iter().zip(&code.routines) {
        let kept: HashSet<_> = reads::kept(function).map(|name| routine.slots[name]).collect();
        let ops = &mut code.ops[routine.entry.address as usize..routine.end as usize];
        join_pairs(ops, |first, second| compare_and_branch(first, second, &kept));
    }
    copy_tests_to_jumps(code);
    join_pairs(&mut code.ops, common_pair);
}

/// Goes backwards, so that what was just joined can be joined again.
fn join_pairs(ops: &mut [Op], join: impl Fn(&Op, &Op) -> Option<Op>) {
    for second in (1..ops.len()).rev() {
        if let Some(joined) = join(&ops[second - 1], &ops[second]) {
            ops[second - 1] = joined;
        }
    }
}

/// The joined op does not store the comparison, so nothing else may read it.
fn compare_and_branch(first: &Op, second: &Op, kept: &HashSet<Slot>) -> Option<Op> {
    let Op::Branch { condition, yes, no } = *second else { return None };
    let (Op::Lt(op) | Op::Le(op) | Op::Eq(op)) = *first else { return None };
    let (left, right) = (op.left, op.right);
    (op.dest == condition && !kept.contains(&condition)).then_some(match first {
        Op::Lt(_) => Op::BranchIfLess(Test { left, right, yes, no }),
        Op::Eq(_) => Op::BranchIfEqual(Test { left, right, yes, no }),
        // `a <= b` is the opposite of `b < a`.
        _ => Op::BranchIfLess(Test { left: right, right: left, yes: no, no: yes }),
    })
}

/// The jump at the end of a loop becomes the test at its top.
fn copy_tests_to_jumps(code: &mut Code<'_>) {
    for address in 0..code.ops.len() {
        let Op::Jump(top) = code.ops[address] else { continue };
        let (join, test): (fn(Test) -> Op, _) = match code.ops[top.address as usize] {
            Op::BranchIfLess(test) => (Op::BranchIfLess, test),
            Op::BranchIfEqual(test) => (Op::BranchIfEqual, test),
            _ => continue,
        };
        let [yes, no] = [test.yes, test.no].map(|it| Target { steps: it.steps + top.steps, ..it });
        code.ops[address] = join(Test { yes, no, ..test });
        code.origins[address] = code.origins[top.address as usize];
    }
}

fn common_pair(first: &Op, second: &Op) -> Option<Op> {
    Some(match (first, second) {
        (&Op::Add(add), &Op::BranchIfLess(test)) => Op::AddThenBranchIfLess(add, test),
        (&Op::Add(add), &Op::Return(value)) if value == add.dest => Op::AddThenReturn(add),
        (&Op::Sub(sub), Op::Call(call)) => Op::SubThenCall(sub, call.clone()),
        (&Op::PtrAdd(add), &Op::Load(load)) if load.operand == add.dest => {
            Op::PtrAddThenLoad(add, load.dest)
        }
        (&Op::PtrAdd(add), &Op::Store { pointer, value }) if pointer == add.dest => {
            Op::PtrAddThenStore(add, value)
        }
        (_, Op::SubThenCall(sub, call)) => {
            Op::IntThenSubThenCall(small_int(first)?, *sub, call.clone())
        }
        (_, &Op::Add(add)) => Op::IntThenAdd(small_int(first)?, add),
        (_, &Op::Sub(sub)) => Op::IntThenSub(small_int(first)?, sub),
        (_, &Op::BranchIfLess(test)) => Op::IntThenBranchIfLess(small_int(first)?, test),
        (_, &Op::BranchIfEqual(test)) => Op::IntThenBranchIfEqual(small_int(first)?, test),
        _ => return None,
    })
}

fn small_int(op: &Op) -> Option<Int> {
    let Op::Const { dest, ty: Type::INT, bits } = *op else { return None };
    Some(Int { dest, value: bits.cast_signed().try_into().ok()? })
}
