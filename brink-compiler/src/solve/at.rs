//! What something in a loop is in one given round.
//!
//! As far as it can, it puts the index in place of the loop's own. So `sizeof(blob[n])` comes out
//! as the length of that element, which reading then finds in the field.

use super::builder::{Builder, Made};
use super::facts::Facts;
use super::slots::row_node;
use crate::plan::{Int, LoopId, Node, NodeId, Piece, PieceId, Place, Round};
use hashbrown::HashMap;

/// What lies deeper is looked up in a table.
const MOST_DEPTH: usize = 64;

pub struct InRound<'b> {
    builder: &'b mut Builder,
    repeat: LoopId,
    index: Int,
    done: HashMap<NodeId, Int>,
    depth: usize,
}

impl<'b> InRound<'b> {
    /// The size of the loop's rounds must be solved.
    pub fn new(builder: &'b mut Builder, repeat: LoopId, index: Int) -> Self {
        Self { builder, repeat, index, done: HashMap::new(), depth: 0 }
    }

    pub fn int(&mut self, int: Int) -> Int {
        let Int::Node(id) = int else { return int };
        if self.builder.plan.scope(int) != Some(self.repeat) {
            return int;
        }
        if let Some(&done) = self.done.get(&id) {
            return done;
        }
        self.depth += 1;
        let value = match self.builder.plan[id] {
            Node::Round(_, Round::Index) => self.index,
            Node::Round(_, Round::Running) => Int::Known(1),
            Node::Input(place) => {
                let place = self.place(place);
                self.builder.input(place)
            }
            Node::Element { list, index } => {
                let (list, index) = (self.place(list), self.int(index));
                self.builder.element(list, index)
            }
            // The loop itself finds a failure.
            Node::Op { op, operands, .. } if self.depth < MOST_DEPTH => {
                let [a, b] = operands.map(|it| self.int(it));
                self.builder.op(op, a, b)
            }
            Node::Select { condition, values } if self.depth < MOST_DEPTH => {
                let (condition, values) = (self.int(condition), values.map(|it| self.int(it)));
                self.builder.select(condition, values)
            }
            _ => self.looked_up(id),
        };
        self.depth -= 1;
        self.done.insert(id, value);
        value
    }

    fn place(&mut self, Place { slot, row }: Place) -> Place {
        Place { slot, row: row.and_then(|row| row_node(self.int(Int::Node(row)))) }
    }

    fn looked_up(&mut self, id: NodeId) -> Int {
        let (of, facts) = (Int::Node(id), Facts::between(self.builder.facts[id.0 as usize].range));
        let table = self.builder.once(Made::Table(of), |builder| {
            let pass = builder.plan.pass(self.repeat, &[of], &[]);
            Int::Node(builder.node(Node::Table(pass, of), facts.clone()))
        });
        let at = row_node(table).map(|table| Node::At { table, index: self.index });
        at.map_or(table, |at| Int::Node(self.builder.node(at, facts)))
    }

    /// `None` for a piece that only its own round can give.
    pub fn piece(&mut self, id: PieceId) -> Option<PieceId> {
        if self.builder.plan.pieces.scope(id) != Some(self.repeat) {
            return Some(id);
        }
        let size = self.int(self.builder.plan.pieces.size(id));
        Some(match self.builder.plan[id].clone() {
            Piece::Input(place) => {
                let place = self.place(place);
                self.builder.piece(Piece::Input(place), size)
            }
            Piece::Int { value, width, big_endian } => {
                let value = self.int(Int::Node(value));
                self.builder.int_piece(value, width, big_endian)
            }
            Piece::Number { value, spelling } => {
                let value = self.int(Int::Node(value));
                self.builder.number(value, spelling)
            }
            Piece::Repeat { unit, count } => {
                let (unit, count) = (self.piece(unit)?, self.int(count));
                self.builder.repeat(unit, count)
            }
            Piece::Concat(parts) => {
                let parts =
                    parts.iter().map(|&part| self.piece(part)).collect::<Option<Vec<_>>>()?;
                self.builder.concat(&parts)
            }
            Piece::Choice(arms) => {
                let arms = arms
                    .iter()
                    .map(|&(condition, arm)| Some((self.int(condition), self.piece(arm)?)));
                let arms = arms.collect::<Option<Vec<_>>>()?;
                self.builder.choice(arms, size)
            }
            Piece::Slice { of, start, len } => {
                let (of, start, len) = (self.piece(of)?, self.int(start), self.int(len));
                self.builder.slice(of, start, len)
            }
            _ => return None,
        })
    }
}
