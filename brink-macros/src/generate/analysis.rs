//! What the generator must know of each node and piece before it writes any code.

use brink_compiler::builtin::Builtin;
use brink_compiler::plan::input::SlotId;
use brink_compiler::plan::{Arg, Callee, Int, Node, NodeId, Piece, PieceId, Plan};

/// A shared piece is written out at each use, unless that repeats more parts than this.
const MOST_REPEATED: usize = 64;
/// A piece with no more parts than this is never worth a call.
const FEW_PARTS: usize = 4;
/// Each slice inside another nests a type, and rustc limits their depth.
const MOST_NESTED_SLICES: usize = 4;

pub struct Analysis {
    const_slots: Vec<bool>,
    const_nodes: Vec<bool>,
    /// Those of them that can fail, in order.
    const_checks: Vec<NodeId>,
    const_pieces: Vec<Option<bool>>,
    outlined: Vec<bool>,
    prints: bool,
}

impl Analysis {
    /// With `most_const_data`, a checksum is a constant only if it is known to read no more, and no
    /// loop is one. Without it, all outside the loops is.
    pub fn of(plan: &Plan, most_const_data: Option<u64>) -> Self {
        let is_const = |slot| plan.slots.input_of(slot).is_some_and(|it| plan.inputs[it].is_const);
        let mut analysis = Self {
            const_slots: plan.slots.ids().map(is_const).collect(),
            const_nodes: Vec::new(),
            const_checks: Vec::new(),
            const_pieces: vec![None; plan.pieces.len()],
            outlined: outlined(plan),
            prints: plan.nodes.iter().any(|node| matches!(node, Node::Print { .. })),
        };
        for (node, scope) in plan.nodes.iter().zip(&plan.scopes) {
            let is_const = scope.is_none()
                && most_const_data.is_none_or(|most| analysis.judge_node(plan, node, most));
            if is_const && matches!(node, Node::Op { fault: Some(_), .. } | Node::Call(_)) {
                analysis.const_checks.push(NodeId(analysis.const_nodes.len() as u32));
            }
            analysis.const_nodes.push(is_const);
        }
        analysis
    }

    /// Whether `slot` is a part of an `input const`.
    pub fn is_const_slot(&self, slot: SlotId) -> bool {
        self.const_slots[slot.0 as usize]
    }

    /// Whether the order in which nodes run can be seen.
    pub fn prints(&self) -> bool {
        self.prints
    }

    /// Whether `int` is known while the user's crate compiles.
    pub fn is_const(&self, int: Int) -> bool {
        match int {
            Int::Known(_) => true,
            Int::Node(id) => self.const_nodes[id.0 as usize],
        }
    }

    /// The place of a node among the constants that can fail, if it is one.
    pub fn const_check(&self, id: NodeId) -> Option<usize> {
        self.const_checks.binary_search(&id).ok()
    }

    /// Whether a piece has code of its own, which its uses call.
    pub fn is_outlined(&self, id: PieceId) -> bool {
        self.outlined[id.0 as usize]
    }

    fn judge_piece(&mut self, plan: &Plan, id: PieceId) -> bool {
        if let Some(is_const) = self.const_pieces[id.0 as usize] {
            return is_const;
        }
        let (mut ints, mut pieces) = (Vec::new(), Vec::new());
        plan[id].operands(&mut ints, &mut pieces);
        let is_const = match plan[id] {
            Piece::Input(place) => self.is_const_slot(place.slot),
            // `parse` takes what is ignored from the image.
            Piece::Each(..) | Piece::Ignored { .. } => false,
            _ => true,
        } && ints.into_iter().all(|int| self.is_const(int))
            && pieces.into_iter().all(|piece| self.judge_piece(plan, piece));
        self.const_pieces[id.0 as usize] = Some(is_const);
        is_const
    }

    fn judge_node(&mut self, plan: &Plan, node: &Node, most_data: u64) -> bool {
        match node {
            Node::Input(place) => {
                self.is_const_slot(place.slot)
                    && place.row.is_none_or(|row| self.is_const(Int::Node(row)))
            }
            Node::Element { list, index } => {
                self.judge_node(plan, &Node::Input(*list), most_data) && self.is_const(*index)
            }
            Node::Select { condition, values } => {
                values.iter().chain([condition]).all(|&int| self.is_const(int))
            }
            Node::Op { operands, fault, .. } => operands
                .iter()
                .chain(fault.as_ref().map(|fault| &fault.guard))
                .all(|&int| self.is_const(int)),
            Node::Call(call) => {
                let is_small = call.data_size.known().is_some_and(|size| size <= most_data);
                has_const_fn(&call.callee)
                    && (is_small || !matches!(call.callee, Callee::Builtin(_)))
                    && self.is_const(call.guard)
                    && call.args.iter().all(|(_, arg)| match *arg {
                        Arg::Int { value, .. } => self.is_const(value),
                        Arg::Text(piece) | Arg::Data(piece) => self.judge_piece(plan, piece),
                    })
            }
            Node::Print { .. }
            | Node::Round(..)
            | Node::Total(_)
            | Node::Table(..)
            | Node::At { .. }
            | Node::Check(_) => false,
        }
    }
}

/// Whether the runtime can work this out in a constant.
pub fn has_const_fn(callee: &Callee) -> bool {
    use Builtin::{Crc, Crc32, Crc32Stm32, Crc32c, Guid, InetChecksum, Sum8, Sum16, Sum32, Xor};
    matches!(
        callee,
        Callee::Read { .. }
            | Callee::Equal
            | Callee::Utf16 { .. }
            | Callee::Builtin(Guid | InetChecksum)
            | Callee::Builtin(Crc(_) | Crc32 | Crc32c | Crc32Stm32 | Xor | Sum8 | Sum16 | Sum32)
    )
}

/// Picks the pieces to outline, so that code grows with the plan and not with the image.
fn outlined(plan: &Plan) -> Vec<bool> {
    let uses = uses(plan);
    // For each piece, the parts that one use of it takes, and the slices nested in them.
    let mut costs: Vec<(usize, usize)> = Vec::new();
    let mut outlined = Vec::new();
    for (piece, uses) in plan.pieces.iter().zip(uses) {
        let cost = |id: &PieceId| costs[id.0 as usize];
        let (parts, slices) = match piece {
            Piece::Concat(parts) => {
                parts.iter().map(cost).fold((0, 0), |a, b| (b.0.saturating_add(a.0), b.1.max(a.1)))
            }
            Piece::Choice(arms) => arms
                .iter()
                .map(|arm| cost(&arm.1))
                .fold((0, 0), |a, b| (b.0.saturating_add(a.0), b.1.max(a.1))),
            Piece::Each(pass, body) => {
                (cost(body).0.saturating_add(pass.steps.len() / 4 + 1), cost(body).1)
            }
            Piece::Ignored { of, .. } => cost(of),
            Piece::Slice { of, .. } | Piece::Reordered { of, .. } | Piece::Utf16 { of, .. } => {
                (cost(of).0.saturating_add(1), cost(of).1 + 1)
            }
            Piece::Repeat { unit, .. } => cost(unit),
            _ => (1, 0),
        };
        let repeated = parts.saturating_mul(uses.saturating_sub(1));
        let outline =
            (parts > FEW_PARTS && repeated > MOST_REPEATED) || slices > MOST_NESTED_SLICES;
        costs.push(if outline { (1, 0) } else { (parts, slices) });
        outlined.push(outline);
    }
    outlined
}

/// How often the image, the scheduled nodes and the pieces in use name each piece.
fn uses(plan: &Plan) -> Vec<usize> {
    let (mut ints, mut open) = (Vec::new(), vec![plan.root]);
    let in_loops = plan.loops.iter().flat_map(|repeat| &repeat.nodes);
    plan.schedule.iter().chain(in_loops).for_each(|&id| plan[id].operands(&mut ints, &mut open));
    let mut uses = vec![0; plan.pieces.len()];
    while let Some(id) = open.pop() {
        uses[id.0 as usize] += 1;
        if uses[id.0 as usize] == 1 {
            plan[id].operands(&mut ints, &mut open);
            if let Piece::Each(_, body) = plan[id] {
                open.push(body);
            }
        }
    }
    uses
}
