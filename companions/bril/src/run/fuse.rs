//! Joins instructions that often follow each other, as going from op to op is most of the cost.
//!
//! A joined op replaces only the first of its parts. The others stay, so jumps into the middle still
//! work, no address changes, and a fault in a later part has an address.

use super::compile::Code;
use super::op::{Binary, Op, Test};

pub fn fuse(code: &mut Code<'_>) {
    join_pairs(&mut code.ops, compare_and_branch);
    copy_tests_to_jumps(code);
    join_pairs(&mut code.ops, |first, second| match (first, second) {
        (Op::Add(add), Op::BranchIfLess(test)) => Some(Op::AddThenBranchIfLess(add, test)),
        (Op::PtrAdd(add), Op::Load(load)) if load.operand == add.dest => {
            Some(Op::PtrAddThenLoad(add, load.dest))
        }
        (Op::PtrAdd(add), Op::Store { pointer, value }) if pointer == add.dest => {
            Some(Op::PtrAddThenStore(add, value))
        }
        _ => None,
    });
}

fn join_pairs(ops: &mut [Op], join: impl Fn(Op, Op) -> Option<Op>) {
    for second in 1..ops.len() {
        if let Some(joined) = join(ops[second - 1], ops[second]) {
            ops[second - 1] = joined;
        }
    }
}

fn compare_and_branch(first: Op, second: Op) -> Option<Op> {
    let Op::Branch { condition, yes, no } = second else { return None };
    let (Op::Lt(operands) | Op::Le(operands) | Op::Eq(operands)) = first else { return None };
    let test = Test { operands, negated: false, further_steps: 1, yes, no };
    (operands.dest == condition).then_some(match first {
        Op::Lt(_) => Op::BranchIfLess(test),
        Op::Eq(_) => Op::BranchIfEqual(test),
        // `a <= b` is the opposite of `b < a`.
        _ => {
            let operands = Binary { left: operands.right, right: operands.left, ..operands };
            Op::BranchIfLess(Test { operands, negated: true, yes: no, no: yes, ..test })
        }
    })
}

/// The jump at the end of a loop becomes the test at its top.
fn copy_tests_to_jumps(code: &mut Code<'_>) {
    for address in 0..code.ops.len() {
        let Op::Jump(target) = code.ops[address] else { continue };
        let mut copy = code.ops[target as usize];
        if let Op::BranchIfLess(test) | Op::BranchIfEqual(test) = &mut copy
            && test.further_steps < u8::MAX
        {
            test.further_steps += 1;
            code.ops[address] = copy;
            code.origins[address] = code.origins[target as usize];
        }
    }
}
