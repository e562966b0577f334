//! What one round does, in a loop that only moves and adds by literals.

use std::collections::HashMap;

use crate::instruction::{Action, Instruction, Operand};

pub struct SimpleBody {
    /// How far a round moves the data pointer.
    pub distance: u64,
    /// One for each cell, in the order in which they are first touched.
    pub additions: Vec<Addition>,
    /// The index behind the closing bracket.
    pub end: usize,
}

pub struct Addition {
    pub offset: u64,
    pub value: u64,
    /// The first instruction to touch the cell.
    pub origin: usize,
}

impl SimpleBody {
    /// The body of the loop that opens at `start`, if it is simple and tests the current cell.
    pub fn of(instructions: &[Instruction], start: usize) -> Option<Self> {
        let Action::Open(Operand::CURRENT) = instructions[start].action else { return None };
        let (mut distance, mut additions, mut slots) = (0u64, Vec::new(), HashMap::new());
        for (origin, &Instruction { action, .. }) in instructions.iter().enumerate().skip(start + 1)
        {
            if let Action::Close(Operand::Literal(1..)) = action {
                return Some(Self { distance, additions, end: origin + 1 });
            } else if let Some(addend) = action.addend() {
                let slot = *slots.entry(distance).or_insert_with(|| {
                    additions.push(Addition { offset: distance, value: 0, origin });
                    additions.len() - 1
                });
                additions[slot].value = additions[slot].value.wrapping_add(addend);
            } else {
                distance = distance.wrapping_add(action.distance()?);
            }
        }
        None
    }
}

/// The number whose product with `odd` is 1, modulo 2^64 and so in every cell width.
pub fn inverse(odd: u64) -> u64 {
    // An odd number is its own inverse in the low 3 bits, and each Newton step doubles them.
    (0..5).fold(odd, |guess, _| guess.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(guess))))
}
