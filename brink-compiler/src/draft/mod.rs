//! The draft: a layout as lowering leaves it.
//!
//! It has the shape of a plan, but a node may still point forward through a link, and the bytes of a
//! section may contain a reading of themselves.

mod decisions;
mod ids;
mod input_uses;
mod parts;
mod site;

pub use decisions::{Decided, Decisions};
pub use ids::*;
pub use input_uses::{InputField, InputSet, InputUses, UsedInput};
pub use parts::{Call, Loop, Node, Overlay, Piece, PieceKind};
pub(crate) use site::say;
pub use site::{MessagePart, Severity, Site};

use crate::host::budget::{Budget, Cost};
use crate::host::files::Content;
use crate::plan::input::{InputDecl, SharedKey, SlotId, Slots};
use crate::plan::{ConstEntry, RegionEntry, Round};
use brink_runtime::format::Provenance;
use brink_runtime::op::Op;
use brink_runtime::segment::Packing;
use brink_syntax::diagnostic::Diagnostic;
use brink_syntax::source::Span;
use std::ops::{Index, IndexMut};
use std::path::PathBuf;
use std::rc::Rc;

pub struct Draft {
    pub nodes: Vec<Node>,
    pub pieces: Vec<Piece>,
    pub loops: Vec<Loop>,
    /// The conditions of arms and the counts of loops, each with its expression.
    pub decisions: Vec<(Int, Span)>,
    pub by_size: Decisions,
    pub literals: Vec<u8>,
    pub files: Vec<(PathBuf, Content)>,
    /// The patches of the image, and then those of each section that is laid out alone.
    pub overlays: Vec<Vec<Overlay>>,
    pub root: PieceId,
    pub size: Int,
    /// Each with the statement that starts it.
    pub segments: Vec<(Segment, Span)>,
    pub marks: Vec<Mark>,
    /// The inputs that are left open.
    pub inputs: Vec<InputDecl>,
    pub slots: Slots,
    /// Every input, also those that have been given values.
    pub declared: Vec<InputDecl>,
    pub keys: Vec<SharedKey>,
    /// In a layout that signs: the statements that write an input, outside `unsigned` and `ignore`.
    pub input_uses: InputUses,
    /// Whether the inputs were bound, so that nothing may stay open.
    pub is_bound: bool,
    pub constants: Vec<ConstEntry>,
    pub regions: Vec<RegionEntry>,
    pub entry: Option<u64>,
    pub entries_ahead: Vec<SlotId>,
    pub provenance: Provenance,
    pub packing: Packing,
    /// Whether any piece is a hole.
    pub has_holes: bool,
    /// Where the `output` statement stands.
    pub output: Span,
    /// Set if lowering could not go on without the value of an input.
    pub needs_inputs: Option<Diagnostic>,
    /// For each node, whether it is a function's result or computed from one.
    holds_call: Vec<bool>,
    budget: Rc<Budget>,
}

impl Draft {
    pub fn new(budget: Rc<Budget>) -> Self {
        let nothing = |size| Piece {
            kind: PieceKind::Literal(0..0),
            size,
            holds_result: false,
            holds_hole: false,
        };
        Self {
            nodes: vec![Node::Poison],
            pieces: vec![nothing(Int::Known(0)), nothing(POISON)],
            loops: Vec::new(),
            decisions: Vec::new(),
            by_size: Decisions::default(),
            literals: Vec::new(),
            files: Vec::new(),
            overlays: Vec::new(),
            root: POISONED,
            size: POISON,
            segments: Vec::new(),
            marks: Vec::new(),
            inputs: Vec::new(),
            slots: Slots::default(),
            declared: Vec::new(),
            keys: Vec::new(),
            input_uses: InputUses::default(),
            is_bound: false,
            constants: Vec::new(),
            regions: Vec::new(),
            entry: None,
            entries_ahead: Vec::new(),
            provenance: Provenance::default(),
            packing: Packing::default(),
            has_holes: false,
            output: Span::default(),
            needs_inputs: None,
            budget,
            holds_call: vec![false],
        }
    }

    pub fn node(&mut self, node: Node) -> NodeId {
        self.holds_call.push(match &node {
            Node::Op { operands, .. } => operands.iter().any(|&operand| self.holds_result(operand)),
            Node::Select { condition, values } => {
                [*condition, values[0], values[1]].iter().any(|&it| self.holds_result(it))
            }
            node => matches!(node, Node::Call(_)),
        });
        self.budget.add(Cost::Node, 1);
        self.nodes.push(node);
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// An operation that cannot fail.
    pub fn op(&mut self, op: Op, a: Int, b: Int) -> Int {
        fold(op, a, b)
            .unwrap_or_else(|| Int::Node(self.node(Node::Op { op, operands: [a, b], site: None })))
    }

    /// The first of `values` where `condition` is not zero, and else the second.
    pub fn select(&mut self, condition: Int, values: [Int; 2]) -> Int {
        match condition {
            Int::Known(known) => values[usize::from(known == 0)],
            _ if values[0] == values[1] => values[0],
            _ => Int::Node(self.node(Node::Select { condition, values })),
        }
    }

    /// The value of the first arm whose condition is not zero, or else of the last.
    pub fn select_among(&mut self, arms: impl DoubleEndedIterator<Item = (Int, Int)>) -> Int {
        let mut arms = arms.rev();
        let last = arms.next().map_or(ZERO, |(_, value)| value);
        arms.fold(last, |otherwise, (condition, value)| self.select(condition, [value, otherwise]))
    }

    pub fn choice(&mut self, arms: Vec<(Int, PieceId)>) -> PieceId {
        let sizes =
            Vec::from_iter(arms.iter().map(|&(condition, arm)| (condition, self[arm].size)));
        let size = self.select_among(sizes.into_iter());
        self.piece(PieceKind::Choice(arms.into()), size)
    }

    /// The source of a node that can fail.
    pub fn site(&self, id: NodeId) -> Option<&Site> {
        match &self[id] {
            Node::Op { site, .. } => site.as_deref(),
            Node::Total(_, site) => Some(site),
            _ => None,
        }
    }

    /// The integers that a node is computed from. For a function, that leaves out its data.
    pub fn operands(&self, id: NodeId) -> Vec<Int> {
        let of_loop = |id: LoopId| vec![self[id].count, self[id].guard];
        match self[id] {
            Node::Poison | Node::Print { .. } => Vec::new(),
            Node::Input(place) => Vec::from_iter(place.row.map(Int::Node)),
            Node::Element { list, index } => {
                Vec::from_iter(list.row.map(Int::Node).into_iter().chain([index]))
            }
            Node::Select { condition, values } => vec![condition, values[0], values[1]],
            Node::Op { operands, ref site, .. } => {
                Vec::from_iter(operands.into_iter().chain(site.as_ref().map(|it| it.guard)))
            }
            Node::Link { target, .. } => vec![target],
            Node::Call(ref call) => vec![call.call.guard, call.call.data_size],
            Node::Round(repeat, Round::Before) | Node::Total(repeat, _) => {
                [of_loop(repeat), vec![self[repeat].size]].concat()
            }
            Node::Round(repeat, _) => of_loop(repeat),
            Node::At { repeat, of, index } => {
                [of_loop(repeat), vec![of, index, self[repeat].size]].concat()
            }
        }
    }

    /// Forgets the nodes, pieces and marks that were made since [`extent`](Self::extent) gave this.
    pub fn cut_back(&mut self, [nodes, pieces, marks, loops, decisions, fields]: [usize; 6]) {
        self.nodes.truncate(nodes);
        self.holds_call.truncate(nodes);
        self.pieces.truncate(pieces);
        self.marks.truncate(marks);
        self.loops.truncate(loops);
        self.decisions.truncate(decisions);
        self.input_uses.fields.truncate(fields);
    }

    pub fn extent(&self) -> [usize; 6] {
        [
            self.nodes.len(),
            self.pieces.len(),
            self.marks.len(),
            self.loops.len(),
            self.decisions.len(),
            self.input_uses.fields.len(),
        ]
    }

    /// An operation that can fail. Failures are left for the solver to report, in their order.
    pub fn checked(&mut self, op: Op, a: Int, b: Int, site: impl FnOnce() -> Site) -> Int {
        fold(op, a, b).unwrap_or_else(|| match site() {
            Site { guard: Int::Known(0), .. } => Int::Known(0),
            site => {
                Int::Node(self.node(Node::Op { op, operands: [a, b], site: Some(Box::new(site)) }))
            }
        })
    }

    pub fn piece(&mut self, kind: PieceKind, size: Int) -> PieceId {
        let holds_result = match &kind {
            PieceKind::Literal(_)
            | PieceKind::Input(_)
            | PieceKind::File(_)
            | PieceKind::Hole { .. } => false,
            PieceKind::Int { value, .. } | PieceKind::Number { value, .. } => {
                self.holds_result(*value)
            }
            PieceKind::Repeat { unit: inner, .. }
            | PieceKind::Slice { of: inner, .. }
            | PieceKind::Each(_, inner)
            | PieceKind::Ignored { of: inner, .. } => self[*inner].holds_result,
            PieceKind::Concat(parts) => parts.iter().any(|&(part, _)| self[part].holds_result),
            PieceKind::Choice(arms) => arms
                .iter()
                .any(|&(condition, arm)| self[arm].holds_result || self.holds_result(condition)),
            PieceKind::Result(_) | PieceKind::Final { .. } | PieceKind::At { .. } => true,
        };
        self.has_holes |= matches!(kind, PieceKind::Hole { .. });
        let holds_hole = match &kind {
            PieceKind::Hole { .. } | PieceKind::Final { .. } => true,
            PieceKind::Slice { of, .. }
            | PieceKind::Each(_, of)
            | PieceKind::At { of, .. }
            | PieceKind::Ignored { of, .. } => self[*of].holds_hole,
            PieceKind::Choice(arms) => arms.iter().any(|&(_, arm)| self[arm].holds_hole),
            PieceKind::Concat(parts) => parts.iter().any(|&(part, _)| self[part].holds_hole),
            _ => false,
        };
        self.budget.add(Cost::DraftPiece, 1);
        self.pieces.push(Piece { kind, size, holds_result, holds_hole });
        PieceId(self.pieces.len() as u32 - 1)
    }

    pub fn literal(&mut self, bytes: &[u8]) -> PieceId {
        self.budget.add(Cost::LiteralByte, bytes.len() as u64);
        self.payload(bytes)
    }

    /// Bytes that the caller gives. Their size is not the source's doing, so it costs no work.
    pub fn payload(&mut self, bytes: &[u8]) -> PieceId {
        let range = self.literals.len()..self.literals.len() + bytes.len();
        self.literals.extend_from_slice(bytes);
        self.piece(PieceKind::Literal(range), Int::Known(bytes.len() as u64))
    }

    pub fn file(&mut self, file: (PathBuf, Content)) -> PieceId {
        let size = Int::Known(file.1.len());
        self.files.push(file);
        self.piece(PieceKind::File(self.files.len() - 1), size)
    }

    /// Adds `bytes` to the literal `piece`, if that is the last one made.
    pub fn extend_literal(&mut self, piece: PieceId, bytes: &[u8]) -> bool {
        let Piece { kind: PieceKind::Literal(range), size, .. } =
            &mut self.pieces[piece.0 as usize]
        else {
            return false;
        };
        if range.end != self.literals.len() {
            return false;
        }
        range.end += bytes.len();
        *size = Int::Known(range.len() as u64);
        self.budget.add(Cost::LiteralByte, bytes.len() as u64);
        self.literals.extend_from_slice(bytes);
        true
    }

    /// The bytes of `piece`, if it is a literal.
    pub fn bytes(&self, piece: PieceId) -> Option<&[u8]> {
        match &self[piece].kind {
            PieceKind::Literal(range) if piece != POISONED => Some(&self.literals[range.clone()]),
            _ => None,
        }
    }

    /// The bytes of a literal, a file or a known part of a file, unless they are more than `most`.
    pub fn read(&self, piece: PieceId, most: u64) -> Result<Vec<u8>, String> {
        let len = self[piece].size.known().unwrap_or(0);
        let (of, start) = match self[piece].kind {
            _ if len > most => {
                return Err(format!("{len} bytes pass the loaded size limit of {most}"));
            }
            PieceKind::Slice { of, start: Int::Known(start), .. } => (of, start),
            _ => (piece, 0),
        };
        match self[of].kind {
            PieceKind::File(file) => self.files[file]
                .1
                .read_to_vec(start..start + len)
                .map_err(|error| error.to_string()),
            _ => Ok(self.bytes(piece).unwrap_or_default().into()),
        }
    }

    /// Whether no input has a value yet. Only then does a failure show an arm to be wrong for all.
    pub fn is_for_all_inputs(&self) -> bool {
        self.inputs.len() == self.declared.len()
    }

    pub fn holds_result(&self, int: Int) -> bool {
        matches!(int, Int::Node(id) if self.holds_call[id.0 as usize])
    }
}

pub fn fold(op: Op, a: Int, b: Int) -> Option<Int> {
    match (op, a, b) {
        (_, Int::Known(a), Int::Known(b)) => op.apply(a, b).map(Int::Known),
        (_, POISON, _) | (_, _, POISON) => Some(POISON),
        (Op::AddU | Op::SubU, value, Int::Known(0)) | (Op::AddU, Int::Known(0), value) => {
            Some(value)
        }
        (Op::MulU, value, Int::Known(1)) => Some(value),
        _ => None,
    }
}

impl Index<NodeId> for Draft {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl Index<PieceId> for Draft {
    type Output = Piece;

    fn index(&self, id: PieceId) -> &Piece {
        &self.pieces[id.0 as usize]
    }
}

impl Index<LoopId> for Draft {
    type Output = Loop;

    fn index(&self, id: LoopId) -> &Loop {
        &self.loops[id.0 as usize]
    }
}

impl IndexMut<NodeId> for Draft {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.0 as usize]
    }
}

impl IndexMut<PieceId> for Draft {
    fn index_mut(&mut self, id: PieceId) -> &mut Piece {
        &mut self.pieces[id.0 as usize]
    }
}
