//! 6502 code, from its first form with unlimited cells to its bytes.
//!
//! The checker writes code for a machine that has only the accumulator and any number of private
//! bytes, called cells. Here the cells get their places, and X and Y their work.

mod allocate;
pub mod assemble;
mod flow;
pub mod instruction;
mod interference;
pub mod interrupt;
mod liveness;
mod peephole;
mod values;
pub mod zero_page;

pub use flow::reachable;
use instruction::{Instruction, Op};
pub use peephole::jump_to_last_calls;
use zero_page::CellSet;

/// More rounds seldom find anything.
const ROUNDS: usize = 6;

/// Code that is ready to be assembled.
pub struct Finished {
    pub code: Vec<Instruction>,
    /// How many cells found no room in the zero page, and lie in the function's frame.
    pub spilled: usize,
    /// The zero-page cells that a call may change.
    pub clobbers: CellSet,
}

pub fn finish(code: Vec<Instruction>) -> Finished {
    let (code, spilled) = allocate::allocate(&optimize(code));
    let code = peephole::shorten(&optimize(code));
    let clobbers = code.iter().fold(CellSet::NONE, |set, instruction| match instruction.op {
        Op::Jsr { clobbers, .. } => set.union(clobbers),
        _ => instruction.written_cell().map_or(set, |cell| set.with(cell)),
    });
    Finished { code, spilled, clobbers }
}

fn optimize(mut code: Vec<Instruction>) -> Vec<Instruction> {
    for _ in 0..ROUNDS {
        let better = liveness::remove_dead(&values::reuse(&flow::simplify(&code)));
        if better == code {
            break;
        }
        code = better;
    }
    code
}
