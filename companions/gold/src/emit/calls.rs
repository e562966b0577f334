//! How values get into and out of a function.
//!
//! It depends on the signature alone, so that it holds across units and through pointers.

use super::{Bytes, Emitter};
use crate::machine::instruction::{Cell, Op, Operand};
use crate::machine::zero_page::{CellSet, SCRATCH};
use crate::symbols::{Address, Routine, Symbol};
use crate::types::Signature;

/// So many bytes of parameters are passed directly.
const MOST_DIRECT: usize = 16;

/// Arrays, and parameters past [`MOST_DIRECT`], lie in a block of the caller's frame. Its address
/// is then the last direct argument, and an array that is returned is written to its start.
pub struct Convention {
    /// For each parameter, its offset in the block if it lies there.
    pub offsets: Vec<Option<usize>>,
    /// The bytes that parameters take in the block.
    pub passed_in_block: usize,
    /// The size of the block, if there is one.
    pub block: Option<usize>,
    /// The bytes of direct arguments.
    pub arguments: usize,
    /// The bytes of a result that is not an array.
    pub results: usize,
}

impl Convention {
    pub fn of(signature: &Signature) -> Self {
        let (mut offsets, mut direct, mut passed_in_block) = (Vec::new(), 0, 0);
        for ty in &signature.parameters {
            let in_block = ty.is_array() || direct + ty.size() > MOST_DIRECT;
            offsets.push(in_block.then_some(passed_in_block));
            *(if in_block { &mut passed_in_block } else { &mut direct }) += ty.size();
        }
        let result = &signature.result;
        let returned = result.is_array().then(|| result.size());
        let block = returned.max(offsets.iter().any(Option::is_some).then_some(passed_in_block));
        let arguments = direct + if block.is_some() { 2 } else { 0 };
        let results = if result.is_array() { 0 } else { result.size() };
        Self { offsets, passed_in_block, block, arguments, results }
    }
}

impl Emitter {
    pub fn call(&mut self, target: &[Operand], arguments: &[Operand], results: usize) -> Bytes {
        let address = match Address::spelt_by(target) {
            Some(address) => {
                self.pass(arguments);
                address
            }
            None => {
                // Reading memory may need the scratch pointer.
                let (target, arguments) = (self.settle(target), self.settle(arguments));
                for (to, from) in SCRATCH.into_iter().zip(target) {
                    self.transfer(Operand::Cell(to), from);
                }
                self.pass(&arguments);
                Symbol::Routine(Routine::Call).into()
            }
        };
        let call = Op::Jsr { arguments: arguments.len() as u8, clobbers: CellSet::ALL };
        self.emit(call, Operand::Memory(address));
        self.receive(results)
    }

    pub fn give_back(&mut self, result: &[Operand]) {
        self.pass(result);
        self.implied(Op::Rts { results: result.len() as u8 });
    }

    fn pass(&mut self, bytes: &[Operand]) {
        let Some((&first, others)) = bytes.split_first() else { return };
        self.store(&passing_cells(bytes.len()), others);
        self.emit(Op::Lda, first);
    }

    /// Takes over the bytes of arguments, or of a result.
    pub fn receive(&mut self, count: usize) -> Bytes {
        let mut bytes = Vec::from_iter((count > 0).then(|| self.keep()));
        bytes.extend(self.copy(&passing_cells(count)));
        bytes
    }
}

/// Cell 0 stays free for the byte in the accumulator, so that a pointer can be used where it is.
fn passing_cells(count: usize) -> Bytes {
    (1..count as u32).map(|index| Operand::Cell(Cell(index))).collect()
}
