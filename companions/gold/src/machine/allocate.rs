//! Gives each cell a place in the zero page or the frame, and each index a register.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::instruction::{Cell, Instruction, Offset, Op, Operand};
use super::interference::Graph;
use super::zero_page::{self, SCRATCH};

/// Returns the code, and how many bytes of the frame it needs.
pub fn allocate(code: &[Instruction]) -> (Vec<Instruction>, usize) {
    let graph = Graph::of(code);
    let mut places = Places { graph: &graph, chosen: vec![None; graph.nodes.len()] };
    places.choose_all();
    let mut placed = Vec::with_capacity(code.len());
    code.iter().for_each(|&instruction| places.rewrite(instruction, &mut placed));
    let end = places.chosen.iter().flatten().map(|cell| cell.0 + 1).max().unwrap_or(0);
    (placed, end.saturating_sub(zero_page::CELLS) as usize)
}

struct Places<'a> {
    graph: &'a Graph,
    chosen: Vec<Option<Cell>>,
}

impl Places<'_> {
    fn choose_all(&mut self) {
        let graph = self.graph;
        let node = |cell: Cell| &graph.nodes[cell.index()];
        let cells = (zero_page::CELLS..graph.nodes.len() as u32).map(Cell);
        let mut cells = Vec::from_iter(cells.filter(|&cell| node(cell).weight > 0));
        cells.sort_by_key(|&cell| Reverse(node(cell).weight));
        let in_pointers = BTreeSet::from_iter(graph.pointers.iter().flatten());

        // Wishes come first, or the cells of arguments would be taken by others.
        for &[low, high] in &graph.pointers {
            let below = node(high).wishes.iter().filter_map(|it| it.0.checked_sub(1).map(Cell));
            self.choose_pair(low, high, node(low).wishes.iter().copied().chain(below));
        }
        for &cell in cells.iter().filter(|cell| !in_pointers.contains(cell)) {
            self.choose(cell, node(cell).wishes.iter().copied());
        }
        for &[low, high] in &graph.pointers {
            self.choose_pair(low, high, (0..zero_page::CELLS).map(Cell));
        }
        for &cell in &cells {
            self.choose(cell, node(cell).wishes.iter().copied().chain((0..).map(Cell)));
        }
    }

    fn choose(&mut self, cell: Cell, mut candidates: impl Iterator<Item = Cell>) {
        if self.chosen[cell.index()].is_none() {
            let fits = self.fits(cell);
            self.chosen[cell.index()] = candidates.find(|&place| fits(place));
        }
    }

    fn choose_pair(&mut self, low: Cell, high: Cell, mut candidates: impl Iterator<Item = Cell>) {
        let (low_fits, high_fits) = (self.fits(low), self.fits(high));
        let found = candidates.find(|&place| {
            let next = Cell(place.0 + 1);
            low != high && zero_page::is_pointer(place, next) && low_fits(place) && high_fits(next)
        });
        if let Some(place) = found {
            self.chosen[low.index()] = Some(place);
            self.chosen[high.index()] = Some(Cell(place.0 + 1));
        }
    }

    /// Tells of a place whether `cell` has it or could take it.
    fn fits(&self, cell: Cell) -> impl Fn(Cell) -> bool + use<> {
        let node = &self.graph.nodes[cell.index()];
        let (own, forbidden) = (self.chosen[cell.index()], node.forbidden);
        let taken =
            BTreeSet::from_iter(node.rivals.iter().filter_map(|it| self.chosen[it.index()]));
        move |place| match own {
            Some(own) => own == place,
            None => {
                !forbidden.contains(place) && !SCRATCH.contains(&place) && !taken.contains(&place)
            }
        }
    }

    fn place(&self, cell: Cell) -> Cell {
        self.chosen[self.graph.leader(cell).index()].unwrap_or(cell)
    }

    fn rewrite(&self, Instruction { op, operand }: Instruction, code: &mut Vec<Instruction>) {
        let placed = |cell| Operand::Cell(self.place(cell));
        let operand = match operand {
            Operand::Cell(cell) => placed(cell),
            Operand::Indexed(address, index) => {
                code.push(Op::Ldx.with(placed(index)));
                Operand::MemoryX(address)
            }
            Operand::Through(pair, offset) => {
                let mut pair = pair.map(|cell| self.place(cell));
                if !zero_page::is_pointer(pair[0], pair[1]) {
                    for (from, to) in pair.into_iter().zip(SCRATCH) {
                        code.push(Op::Ldy.with(Operand::Cell(from)));
                        code.push(Op::Sty.with(Operand::Cell(to)));
                    }
                    pair = SCRATCH;
                }
                code.push(Op::Ldy.with(match offset {
                    Offset::Fixed(offset) => Operand::Byte(offset),
                    Offset::Cell(cell) => placed(cell),
                }));
                Operand::Pointer(pair[0])
            }
            other => other,
        };
        code.push(op.with(operand));
    }
}
