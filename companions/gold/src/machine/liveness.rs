//! Which registers, flags and cells will be read before they are written again.

use std::collections::{BTreeSet, HashMap};

use super::instruction::{Cell, Instruction, Label, Op, Operand};

#[derive(Clone, Default, PartialEq)]
pub struct Live {
    pub registers: u8,
    pub cells: BTreeSet<Cell>,
}

impl Live {
    /// Goes from behind `instruction` to before it.
    fn step_back(&mut self, instruction: Instruction) {
        let (reads, writes) = instruction.registers();
        self.registers = self.registers & !writes | reads;
        if let Some(cell) = instruction.written_cell() {
            self.cells.remove(&cell);
        }
        if let Op::Jsr { clobbers, .. } = instruction.op {
            for cell in clobbers.cells() {
                self.cells.remove(&cell);
            }
        }
        self.cells.extend(instruction.read_cells());
    }

    fn join(&mut self, other: &Self) {
        self.registers |= other.registers;
        self.cells.extend(&other.cells);
    }

    fn ignores(&self, instruction: Instruction) -> bool {
        instruction.is_pure()
            && instruction.registers().1 & self.registers == 0
            && instruction.written_cell().is_none_or(|cell| !self.cells.contains(&cell))
    }
}

/// Shows `visit` the index of each instruction, from the last, and what is live behind it.
pub fn walk(code: &[Instruction], visit: impl FnMut(usize, &Live)) {
    Analysis::of(code, false).pass(visit);
}

/// For each instruction, the registers and flags that are live behind it.
pub fn live_registers(code: &[Instruction]) -> Vec<u8> {
    let mut registers = vec![0; code.len()];
    walk(code, |index, live| registers[index] = live.registers);
    registers
}

pub fn remove_dead(code: &[Instruction]) -> Vec<Instruction> {
    let mut kept = Vec::with_capacity(code.len());
    Analysis::of(code, true).pass(|index, live| {
        kept.extend(Some(code[index]).filter(|&instruction| !live.ignores(instruction)));
    });
    kept.reverse();
    kept
}

struct Analysis<'a> {
    code: &'a [Instruction],
    at_labels: HashMap<Label, Live>,
    /// Whether the reads of an instruction that has no effect are left out.
    skips_dead: bool,
}

impl<'a> Analysis<'a> {
    fn of(code: &'a [Instruction], skips_dead: bool) -> Self {
        let mut analysis = Self { code, at_labels: HashMap::new(), skips_dead };
        while analysis.pass(|_, _| {}) {}
        analysis
    }

    /// Tells whether it learnt anything.
    fn pass(&mut self, mut visit: impl FnMut(usize, &Live)) -> bool {
        let (mut live, mut changed) = (Live::default(), false);
        for (index, &instruction) in self.code.iter().enumerate().rev() {
            if !instruction.op.falls_through() {
                live = Live::default();
            }
            if let Some(there) = instruction.target().and_then(|it| self.at_labels.get(&it)) {
                live.join(there);
            }
            visit(index, &live);
            if let (Op::Label, Operand::Label(label)) = (instruction.op, instruction.operand) {
                if self.at_labels.get(&label) != Some(&live) {
                    self.at_labels.insert(label, live.clone());
                    changed = true;
                }
            } else if !(self.skips_dead && live.ignores(instruction)) {
                live.step_back(instruction);
            }
        }
        changed
    }
}
