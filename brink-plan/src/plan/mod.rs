//! The plan: all that the back ends see of a layout.
//!
//! It is what partial evaluation leaves: a list of [`Node`]s, each an SSA value or an action that
//! only needs earlier ones, and a tree of [`Piece`]s that spells the image.

mod field;
mod ids;
pub mod input;
mod mark;
mod node;
mod piece;
mod pieces;
mod rounds;
mod schedule;
mod symbols;

pub use field::{Encoding, Field, Role, Sign};
pub use ids::{Int, LoopId, NodeId, PieceId, Place};
pub use mark::{BitField, Mark, MarkKind};
pub use node::{Arg, Call, Callee, Fault, Fragment, KeyAt, Node, Signer};
pub use piece::Piece;
pub use pieces::Pieces;
pub use rounds::{Loop, Pass, Round};
pub use symbols::{ConstEntry, ConstValue, RegionEntry};

use crate::host::files::Content;
use crate::plan::input::{InputDecl, SharedKey, Slots};
use brink_runtime::format::Provenance;
use brink_runtime::segment::Packing;
use brink_syntax::diagnostic::Diagnostic;
use std::ops::Index;
use std::path::PathBuf;

/// A laid-out image, with what its inputs leave open.
#[derive(Debug, Default)]
pub struct Plan {
    /// The inputs, in the order declared.
    pub inputs: Vec<InputDecl>,
    /// The parts of the inputs.
    pub slots: Slots,
    /// The keys that were given before the layout was planned.
    pub keys: Vec<SharedKey>,
    /// The open values. A node needs only nodes before it.
    pub nodes: Vec<Node>,
    /// The loops. One inside another comes behind it.
    pub loops: Vec<Loop>,
    /// For each node, the innermost loop on whose round it depends.
    pub scopes: Vec<Option<LoopId>>,
    /// The nodes outside all loops that a build must run, in order. It holds every node that can fail or prints,
    /// and all that `root`, `size` and `segments` need.
    pub schedule: Vec<NodeId>,
    /// How many at the front of `schedule` settle `size`, with every check that needs no function.
    pub sizing_steps: usize,
    /// The pieces.
    pub pieces: Pieces,
    /// The bytes of all [`Piece::Literal`]s.
    pub literals: Vec<u8>,
    /// The files of all [`Piece::File`]s.
    pub files: Vec<(PathBuf, Content)>,
    /// The image.
    pub root: PieceId,
    /// The size of the image, already checked against the limit.
    pub size: Int,
    /// The addresses of the image, in image order. There is at least one, and none overlap.
    pub segments: Vec<Segment>,
    /// The first entry point loaded.
    pub entry: Option<u64>,
    /// The open `loadable`s that are loaded ahead of that. The first entry point among them counts.
    pub entries_ahead: Vec<input::SlotId>,
    /// What the output formats keep of the loaded files.
    pub provenance: Provenance,
    /// Where raw output may differ from the addresses without a warning.
    pub packing: Packing,
    /// What is an error only where the output is raw: holes that are too large.
    pub raw_faults: Vec<Diagnostic>,
    /// Sections, labels and statements in image order, if the settings ask for an outline.
    pub marks: Vec<Mark>,
    /// The constants, likewise.
    pub constants: Vec<ConstEntry>,
    /// The regions.
    pub regions: Vec<RegionEntry>,
}

/// A stretch of the image that lies at consecutive addresses.
#[derive(Clone, Copy, Debug)]
pub struct Segment<N = NodeId> {
    /// The address of the first byte.
    pub addr: Int<N>,
    /// Its offset in the image.
    pub offset: Int<N>,
    /// The number of bytes.
    pub len: Int<N>,
}

impl<N> Default for Segment<N> {
    fn default() -> Self {
        Self { addr: Int::Known(0), offset: Int::Known(0), len: Int::Known(0) }
    }
}

impl Plan {
    /// Adds a node, to the innermost loop that its operands belong to.
    pub fn add_node(&mut self, node: Node) -> NodeId {
        let id = NodeId(self.nodes.len() as u32);
        let scope = match node {
            Node::Round(repeat, _) => Some(repeat),
            _ if self.loops.is_empty() => None,
            _ => {
                let (mut ints, mut pieces) = (Vec::new(), Vec::new());
                node.operands(&mut ints, &mut pieces);
                self.innermost(&ints, &pieces)
            }
        };
        scope.inspect(|repeat| self.loops[repeat.0 as usize].nodes.push(id));
        self.nodes.push(node);
        self.scopes.push(scope);
        id
    }

    /// The innermost loop on whose round any of these depends.
    pub fn innermost(&self, ints: &[Int], pieces: &[PieceId]) -> Option<LoopId> {
        let of_pieces = pieces.iter().map(|&piece| self.pieces.scope(piece));
        ints.iter().map(|&int| self.scope(int)).chain(of_pieces).max().flatten()
    }

    /// The innermost loop on whose round `int` depends.
    pub fn scope(&self, int: Int) -> Option<LoopId> {
        if let Int::Node(id) = int { self.scopes[id.0 as usize] } else { None }
    }

    /// The loop that gives `node`, which must be a [`Node::Round`].
    pub fn loop_of(&self, node: NodeId) -> LoopId {
        self.scopes[node.0 as usize].expect("a round belongs to its loop")
    }

    /// `repeat`, and then the loops around it.
    pub fn outwards(&self, repeat: Option<LoopId>) -> impl Iterator<Item = LoopId> {
        std::iter::successors(repeat, |&inner| {
            self.innermost(&[self[inner].guard, self[inner].count], &[])
        })
    }

    /// The list and the loop, if `row` is the element that a loop over that list has come to.
    pub fn own_row(&self, row: NodeId) -> Option<(Place, LoopId)> {
        let Node::Element { list, index: Int::Node(index) } = self[row] else { return None };
        let Node::Round(repeat, Round::Index) = self[index] else { return None };
        let covers_list = match self[repeat].count {
            Int::Known(count) => self.slots[list.slot].ty.fixed_len() == Some(count),
            Int::Node(count) => matches!(self[count], Node::Input(counted) if counted == list),
        };
        covers_list.then_some((list, repeat))
    }

    /// The element that `repeat` has come to, if it goes through a list.
    pub fn row_of(&self, repeat: LoopId) -> Option<(Place, NodeId)> {
        let mut nodes = self[repeat].nodes.iter();
        nodes.find_map(|&row| {
            self.own_row(row).filter(|own| own.1 == repeat).map(|own| (own.0, row))
        })
    }

    /// The signatures, each with its node.
    pub fn signatures(&self) -> impl Iterator<Item = (NodeId, &Call, Signer)> {
        self.nodes.iter().zip(0..).filter_map(|(node, id)| match node {
            Node::Call(call) => match call.callee {
                Callee::Sign(signer) => Some((NodeId(id), &**call, signer)),
                _ => None,
            },
            _ => None,
        })
    }
}

impl Index<NodeId> for Plan {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl Index<LoopId> for Plan {
    type Output = Loop;

    fn index(&self, id: LoopId) -> &Loop {
        &self.loops[id.0 as usize]
    }
}

impl Index<PieceId> for Plan {
    type Output = Piece;

    fn index(&self, id: PieceId) -> &Piece {
        self.pieces.get(id)
    }
}
