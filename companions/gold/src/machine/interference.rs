//! Which cells cannot share a place, and which had better.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::instruction::{Cell, Instruction, Op, Operand, register};
use super::zero_page::{self, CellSet};
use super::{flow, liveness};

#[derive(Clone, Default)]
pub struct Node {
    /// How often it is used, as a guess. Zero for a cell that is unused or merged into another.
    pub weight: u64,
    pub rivals: BTreeSet<Cell>,
    /// The zero-page cells that something else uses while this one is live.
    pub forbidden: CellSet,
    /// The zero-page cells that it is copied from or to.
    pub wishes: Vec<Cell>,
    merged_into: Option<Cell>,
}

pub struct Graph {
    pub nodes: Vec<Node>,
    /// The pairs that are used as pointers, the busiest first.
    pub pointers: Vec<[Cell; 2]>,
}

impl Graph {
    pub fn of(code: &[Instruction]) -> Self {
        let cells = code.iter().flat_map(|it| it.operand.cells()).map(|cell| cell.0 + 1);
        let count = cells.fold(zero_page::CELLS, u32::max);
        let mut graph = Self { nodes: vec![Node::default(); count as usize], pointers: Vec::new() };
        let sources = copy_sources(code);
        graph.find_rivals(code, &sources);

        let (mut copies, mut pointers) = (BTreeMap::new(), BTreeMap::new());
        for ((instruction, sources), weight) in code.iter().zip(&sources).zip(weights(code)) {
            instruction.operand.cells().for_each(|cell| graph.nodes[cell.index()].weight += weight);
            if let Operand::Through(pair, _) = instruction.operand {
                *pointers.entry(pair).or_default() += weight;
            }
            if let Some(target) = instruction.written_cell() {
                for &source in sources {
                    *copies.entry([source.min(target), source.max(target)]).or_default() += weight;
                }
            }
        }
        busiest_first(copies).for_each(|[lower, higher]| graph.merge(lower, higher));
        graph.pointers = busiest_first(pointers).map(|it| it.map(|it| graph.leader(it))).collect();
        graph
    }

    /// The cell that stands for all that were merged with `cell`.
    pub fn leader(&self, mut cell: Cell) -> Cell {
        while let Some(next) = self.nodes[cell.index()].merged_into {
            cell = next;
        }
        cell
    }

    fn find_rivals(&mut self, code: &[Instruction], sources: &[Vec<Cell>]) {
        liveness::walk(code, |index, live| {
            if let Op::Jsr { clobbers, .. } = code[index].op {
                live.cells.iter().for_each(|&cell| self.forbid(cell, clobbers));
            }
            let Some(written) = code[index].written_cell() else { return };
            for &other in &live.cells {
                if other != written && !sources[index].contains(&other) {
                    self.separate(written, other);
                    self.separate(other, written);
                }
            }
        });
    }

    fn forbid(&mut self, cell: Cell, places: CellSet) {
        let forbidden = &mut self.nodes[cell.index()].forbidden;
        *forbidden = forbidden.union(places);
    }

    fn separate(&mut self, cell: Cell, from: Cell) {
        if from.is_zero_page() {
            self.forbid(cell, CellSet::NONE.with(from));
        } else if !cell.is_zero_page() {
            self.nodes[cell.index()].rivals.insert(from);
        }
    }

    /// Gives the two ends of a copy one place if they can have it, so that the copy vanishes.
    fn merge(&mut self, lower: Cell, higher: Cell) {
        let (kept, gone) = (self.leader(lower), self.leader(higher));
        if kept.is_zero_page() {
            self.nodes[gone.index()].wishes.push(kept);
        } else if kept != gone && !self.nodes[kept.index()].rivals.contains(&gone) {
            let stub = Node { merged_into: Some(kept), ..Node::default() };
            let merged = std::mem::replace(&mut self.nodes[gone.index()], stub);
            for rival in &merged.rivals {
                self.nodes[rival.index()].rivals.remove(&gone);
                self.nodes[rival.index()].rivals.insert(kept);
            }
            self.forbid(kept, merged.forbidden);
            let node = &mut self.nodes[kept.index()];
            node.weight += merged.weight;
            node.rivals.extend(merged.rivals);
            node.wishes.extend(merged.wishes);
        }
    }
}

/// For each store to a cell, some other cells that hold the stored value already.
fn copy_sources(code: &[Instruction]) -> Vec<Vec<Cell>> {
    const MOST: usize = 4;
    let mut equal_to_a = Vec::new();
    let step = |instruction: &Instruction| {
        if instruction.op == Op::Label || instruction.registers().1 & register::A != 0 {
            equal_to_a.clear();
        }
        equal_to_a.retain(|&cell| Some(cell) != instruction.written_cell());
        let sources = if instruction.op == Op::Sta { equal_to_a.clone() } else { Vec::new() };
        if let (Op::Lda | Op::Sta, Operand::Cell(cell)) = (instruction.op, instruction.operand) {
            equal_to_a.truncate(MOST - 1);
            equal_to_a.push(cell);
        }
        sources
    };
    code.iter().map(step).collect()
}

/// Guesses how often each instruction runs, from the backward jumps across it.
fn weights(code: &[Instruction]) -> Vec<u64> {
    let positions = flow::label_positions(code);
    let loops = code.iter().enumerate().filter_map(|(end, jump)| {
        Some((positions[&jump.target()?], end)).filter(|(start, end)| start < end)
    });
    let mut changes = vec![0i32; code.len() + 1];
    // Of several jumps to one label, the map keeps the last.
    for (start, end) in BTreeMap::from_iter(loops) {
        changes[start] += 1;
        changes[end + 1] -= 1;
    }
    let weight = |depth: &mut i32, change| {
        *depth += change;
        Some(1 << (3 * (*depth).min(8)))
    };
    changes.into_iter().scan(0, weight).collect()
}

fn busiest_first(pairs: BTreeMap<[Cell; 2], u64>) -> impl Iterator<Item = [Cell; 2]> {
    let mut pairs = Vec::from_iter(pairs);
    pairs.sort_by_key(|&(_, weight)| Reverse(weight));
    pairs.into_iter().map(|(pair, _)| pair)
}
