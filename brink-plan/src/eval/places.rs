//! Where each section, label and statement stands, with every copy and every round spelt out.

use super::state::Machine;
use crate::host::budget::{Budget, Cost};
use crate::plan::{Int, MarkKind, Pass};
use brink_syntax::ast::Few;
use std::io;
use std::ops::Range;

/// One copy of a mark whose offset is known.
#[derive(Clone, Debug)]
pub struct Place {
    /// For a shared section, the mark of its first copy.
    pub mark: usize,
    /// How many sections are around it.
    pub depth: usize,
    /// The round of each loop around it, outermost first.
    pub rounds: Few<u64>,
    pub offset: u64,
    pub addr: Option<u64>,
    pub addr_offset: Option<u64>,
    pub size: Option<u64>,
}

impl Place {
    /// Empty if the size is unknown.
    pub fn range(&self) -> Range<u64> {
        self.offset..self.offset.saturating_add(self.size.unwrap_or(0))
    }
}

/// An offset, an address and an address offset, as far as they are known.
type Position = [Option<u64>; 3];

/// Hands `each` the places in the order written, while their rounds are under way. `None` if they
/// cost more than `budget` allows.
pub fn visit(
    machine: Machine<'_>,
    (budget, cost): (&Budget, Cost),
    each: &mut dyn FnMut(Place),
) -> Option<()> {
    let end = machine.plan.marks.first().and_then(|root| root.kind.end()).unwrap_or(0);
    Visitor { machine, budget, cost, each, depth: 0, rounds: Vec::new() }
        .marks(0..end, [Some(0); 3])
}

struct Visitor<'v> {
    machine: Machine<'v>,
    budget: &'v Budget,
    cost: Cost,
    each: &'v mut dyn FnMut(Place),
    depth: usize,
    rounds: Vec<u64>,
}

impl Visitor<'_> {
    /// `shift` is how far their copy lies from where the marks stand.
    fn marks(&mut self, mut marks: Range<usize>, shift: Position) -> Option<()> {
        let (machine, all) = (self.machine, &self.machine.plan.marks);
        while let Some(index) = marks.next() {
            self.budget.allows(self.cost, 1).then_some(())?;
            let inner = index + 1..all[index].kind.end().unwrap_or(index + 1);
            marks.start = inner.end;
            match all[index].kind {
                MarkKind::Choice { .. } => self.marks(inner, shift)?,
                MarkKind::Arm { condition, .. } => match machine.known(condition) {
                    Some(0) if !marks.is_empty() => {}
                    None if !marks.is_empty() => break,
                    _ => return self.marks(inner, shift),
                },
                MarkKind::Loop { index, .. } => {
                    let repeat = machine.plan.loop_of(index);
                    let steps = machine.plan[repeat].nodes[..].into();
                    let pass = Pass { repeat, steps, sums_sizes: true, uses: Box::new([]) };
                    let round = || {
                        self.rounds.push(machine.int(Int::Node(index)));
                        let outcome = self
                            .budget
                            .allows(Cost::Step, 1)
                            .then(|| self.marks(inner.clone(), shift));
                        self.rounds.pop();
                        outcome.flatten().map(|()| true).ok_or(io::ErrorKind::Other.into())
                    };
                    machine.rounds(&pass, round).ok()?;
                }
                _ => self.place(index, shift)?,
            }
        }
        Some(())
    }

    fn place(&mut self, index: usize, shift: Position) -> Option<()> {
        let (machine, all) = (self.machine, &self.machine.plan.marks);
        let position = |index: usize| {
            [all[index].offset, all[index].addr, all[index].addr_offset].map(|it| machine.known(it))
        };
        let own = position(index);
        let here = [0, 1, 2].map(|i| Some(own[i]?.wrapping_add(shift[i]?)));
        let mark = if let MarkKind::Copy(original, _) = all[index].kind { original } else { index };
        if let [Some(offset), addr, addr_offset] = here {
            let (depth, rounds, size) =
                (self.depth, Few::from_slice(&self.rounds), machine.known(all[index].size));
            (self.each)(Place { mark, depth, rounds, offset, addr, addr_offset, size });
        }
        if let Some(end) = all[mark].kind.end() {
            let from = position(mark);
            let moved = [0, 1, 2].map(|i| Some(here[i]?.wrapping_sub(from[i]?)));
            self.depth += 1;
            self.marks(mark + 1..end, if mark == index { shift } else { moved })?;
            self.depth -= 1;
        }
        Some(())
    }
}
