//! Finds the pieces that a layout would write just as a recipe has read them, for any image.
//!
//! A piece is *verbatim* if its bytes are bound to be one stretch of the image:
//!
//! - an integer whose value is the one that was read, in the same width and byte order;
//! - text or bytes that are a slice of the image;
//! - such pieces in a row, if each starts where the last one ends;
//! - a loop over a list, if each round is such a stretch, the next starts at its end, and no check in
//!   it can fail for values of the widths that were read.
//!
//! `parse` takes that stretch in place of such a loop, and still compares it with what stands at the
//! loop's place. Whatever is not listed here, or has a guard, is not verbatim.

use super::prune::loop_in;
use super::sum::{self, Sum, Value};
use super::variables::Variables;
use brink_compiler::plan::input::{Access, Type};
use brink_compiler::plan::{
    Int, LoopId, Mark, MarkKind, Node, NodeId, Piece, PieceId, Place, Plan, Round,
};
use brink_invert::{Body, Form, Recipe, Rounds, Source, Var};
use brink_runtime::op::Op;
use std::collections::HashMap;

/// No slice is longer.
const LONGEST: u64 = i64::MAX as u64;
/// The search gives up behind this many pieces and loops.
const MOST_VISITS: u32 = 1 << 16;

/// Some bytes of the image.
#[derive(Clone, PartialEq)]
pub struct Stretch {
    pub start: Sum,
    pub len: Sum,
}

pub struct Verbatim<'a> {
    plan: &'a Plan,
    top: &'a Body,
    recipe: Variables<'a>,
    /// The nodes of the plan that have such a value, and cannot fail.
    nodes: HashMap<NodeId, Value>,
    /// For the row of each loop that is being looked at, what finds its elements.
    rows: Vec<(NodeId, &'a Body)>,
    /// The loops that are verbatim. That of an inner one holds within a round of the outer.
    loops: HashMap<LoopId, Stretch>,
    visits_left: u32,
}

impl<'a> Verbatim<'a> {
    pub fn of(plan: &'a Plan, recipe: &'a Recipe) -> Self {
        let (top, (nodes, rows, loops)) = (&recipe.body, Default::default());
        let recipe = Variables::of(top);
        let mut this = Self { plan, top, recipe, nodes, rows, loops, visits_left: MOST_VISITS };
        let outside = (0..plan.nodes.len() as u32).map(NodeId);
        outside.filter(|&id| plan.scope(Int::Node(id)).is_none()).for_each(|id| _ = this.note(id));
        for repeat in (0..plan.loops.len() as u32).map(LoopId) {
            if plan.outwards(Some(repeat)).count() == 1 {
                this.total(repeat);
            }
        }
        this
    }

    /// Where a loop that is in no other lies, if it is verbatim.
    pub fn stretch(&self, repeat: LoopId) -> Option<&Stretch> {
        self.loops.get(&repeat).filter(|_| self.plan.outwards(Some(repeat)).count() == 1)
    }

    /// Whether the image is bound to have what the statement or the loop of `mark` writes.
    pub fn agrees(&mut self, mark: &Mark) -> bool {
        let stretch = match mark.kind {
            MarkKind::Loop { index, .. } => self.stretch(self.plan.loop_of(index)).cloned(),
            _ => mark.kind.piece().and_then(|piece| self.piece(piece)),
        };
        stretch.zip(self.int(mark.offset)).is_some_and(|(it, offset)| it.start == offset.sum)
    }

    fn int(&self, int: Int) -> Option<Value> {
        match int {
            Int::Known(value) => Some(self.recipe.val(Int::Known(value))),
            Int::Node(id) => self.nodes.get(&id).cloned(),
        }
    }

    /// Notes the value of a node, behind those of its operands. Tells whether it is sure to succeed.
    fn note(&mut self, id: NodeId) -> bool {
        let slots = &self.plan.slots;
        let is_loaded = |slot| slots.outwards(slot).any(|it| slots[it].ty == Type::Loadable);
        let value = match self.plan[id] {
            // A `loadable` is checked where it is first used.
            Node::Input(place) | Node::Element { list: place, .. } if is_loaded(place.slot) => {
                return false;
            }
            Node::Input(place) => self.number(place),
            Node::Op { op, operands: [a, b], .. } => self.operation(op, a, b),
            Node::Total(ref pass) => self.total(pass.repeat),
            Node::Check(ref pass) => return self.total(pass.repeat).is_some(),
            Node::Call(_) | Node::Print { .. } | Node::Table(..) | Node::At { .. } => return false,
            Node::Round(..) | Node::Element { .. } | Node::Select { .. } => return true,
        };
        let is_known = value.map(|value| self.nodes.insert(id, value)).is_some();
        is_known || matches!(self.plan[id], Node::Op { fault: None, .. } | Node::Input(_))
    }

    fn operation(&self, op: Op, a: Int, b: Int) -> Option<Value> {
        let (left, right) = (self.int(a)?, self.int(b)?);
        match op {
            Op::AtMost => (left.most <= b.known()?).then_some(left),
            _ => Value::exact(op, &left, &right),
        }
    }

    /// Where the slot comes from, if that is the same for every image, and the body that says so.
    fn source(&self, Place { slot, row }: Place) -> Option<(&'a Source, &'a Body)> {
        let slots = &self.plan.slots;
        let body =
            row.map_or(Some(self.top), |row| Some(self.rows.iter().find(|it| it.0 == row)?.1))?;
        let is_always_there = slots.outwards(slot).all(|it| {
            !matches!(slots[it].access, Access::View(_))
                && slots[it].parent.is_none_or(|parent| slots[parent].ty.variant_count().is_none())
        });
        let first = body.found.iter().find(|found| found.slot == slot)?;
        (is_always_there && first.guard == Int::Known(1)).then_some((&first.source, body))
    }

    fn number(&self, place: Place) -> Option<Value> {
        match (self.source(place)?, &self.plan.slots[place.slot].ty) {
            ((&Source::Number(value), _), &Type::Unsigned(bits)) => {
                Some(self.recipe.val(value)).filter(|it| it.most <= u64::MAX >> (64 - bits))
            }
            ((&Source::Data { len, form: Form::Plain, .. }, _), Type::Str | Type::Bytes) => {
                let Value { sum, most } = self.recipe.val(len);
                Some(Value { sum, most: most.min(LONGEST) })
            }
            ((&Source::List(index), body), Type::List(_)) => {
                self.recipe.count(loop_in(body, index))
            }
            _ => None,
        }
    }

    /// The size of a loop that is verbatim.
    fn total(&mut self, repeat: LoopId) -> Option<Value> {
        if !self.loops.contains_key(&repeat) {
            let (list, row) = self.plan.row_of(repeat)?;
            let (&Source::List(index), body) = self.source(list)? else { return None };
            let is_plain = matches!(self.plan.slots[list.slot].ty, Type::List(_))
                && list.row == self.rows.last().map(|it| it.0)
                && self.is_on(self.plan[repeat].guard)
                && loop_in(body, index).guard == Int::Known(1);
            let rounds = is_plain.then(|| loop_in(body, index))?;
            self.rows.push((row, &rounds.body));
            let stretch = self.follow(repeat, rounds);
            self.rows.pop();
            self.loops.insert(repeat, stretch?);
        }
        Some(Value { sum: self.loops[&repeat].len.clone(), most: LONGEST })
    }

    /// The stretch of a loop whose elements `rounds` finds.
    fn follow(&mut self, repeat: LoopId, rounds: &Rounds) -> Option<Stretch> {
        let (own, index) = (&self.plan[repeat], sum::of(Int::Node(rounds.index)));
        let count = self.int(own.count);
        let most = count.as_ref().map_or(u64::MAX, |count| count.most);
        if let Some(size) = own.size.known() {
            let (start, _) = self.round(repeat, rounds, &index.times(size), most)?;
            return Some(Stretch { start, len: count.map_or(index, |it| it.sum).times(size) });
        }
        rounds.carried.iter().find_map(|&(cursor, next)| {
            let before = sum::of(Int::Node(cursor));
            let (start, size) = self.round(repeat, rounds, &before, most)?;
            (self.recipe.val(next).sum == before.plus(1, &size))
                .then_some(Stretch { start, len: before })
        })
    }

    /// The start of a loop and the size of a round, if that is verbatim at `before` from the start.
    /// The loop has at `most` that many rounds.
    fn round(
        &mut self,
        repeat: LoopId,
        rounds: &Rounds,
        before: &Sum,
        most: u64,
    ) -> Option<(Sum, Sum)> {
        let plan = self.plan;
        self.visits_left = self.visits_left.checked_sub(1)?;
        // What another `before` has led to is void.
        self.nodes.retain(|&id, _| plan.scope(Int::Node(id)) < Some(repeat));
        self.loops.retain(|&inner, _| plan.outwards(Some(inner)).all(|it| it != repeat));
        self.nodes
            .insert(plan[repeat].index, Value { sum: sum::of(Int::Node(rounds.index)), most });
        self.nodes.extend(
            plan[repeat].before.map(|id| (id, Value { sum: before.clone(), most: LONGEST })),
        );
        plan[repeat].nodes.iter().all(|&id| self.note(id)).then_some(())?;
        let mut bodies = plan.pieces.iter().filter_map(|piece| match piece {
            Piece::Each(pass, body) if pass.repeat == repeat => Some(*body),
            _ => None,
        });
        let body = bodies.next().filter(|&body| bodies.all(|other| other == body))?;
        let Stretch { start, len } = self.piece(body)?;
        let is_whole = plan[repeat].size.known().is_none_or(|size| len.known() == Some(size));
        Some((start.minus(before), len)).filter(|it| is_whole && sum::precedes(&it.0, rounds.index))
    }

    fn is_on(&self, guard: Int) -> bool {
        match guard {
            Int::Known(guard) => guard != 0,
            Int::Node(id) => matches!(self.plan[id], Node::Round(_, Round::Running)),
        }
    }

    fn piece(&mut self, id: PieceId) -> Option<Stretch> {
        self.visits_left = self.visits_left.checked_sub(1)?;
        match self.plan[id] {
            Piece::Int { value, width, big_endian } => {
                let read = self.recipe.reads.get(&self.low_bytes(value, width)?)?;
                let (start, len) =
                    (self.recipe.val(read.offset).sum, sum::of(Int::Known(width.into())));
                ((read.width, read.big_endian) == (width, big_endian))
                    .then_some(Stretch { start, len })
            }
            Piece::Input(place) => {
                let (&Source::Data { offset, len, form: Form::Plain, .. }, _) =
                    self.source(place)?
                else {
                    return None;
                };
                let is_whole = self.plan.slots[place.slot]
                    .ty
                    .fixed_len()
                    .is_none_or(|it| len == Int::Known(it));
                is_whole.then(|| Stretch {
                    start: self.recipe.val(offset).sum,
                    len: self.recipe.val(len).sum,
                })
            }
            Piece::Concat(ref parts) => {
                let first = self.piece(*parts.first()?)?;
                parts[1..].iter().try_fold(first, |Stretch { start, len }, &part| {
                    let next = self.piece(part)?;
                    (start.plus(1, &len) == next.start)
                        .then(|| Stretch { start, len: len.plus(1, &next.len) })
                })
            }
            Piece::Each(ref pass, _) => {
                self.total(pass.repeat)?;
                self.loops.get(&pass.repeat).cloned()
            }
            _ => None,
        }
    }

    /// A variable that has the same low `width` bytes as the node.
    fn low_bytes(&self, id: NodeId, width: u8) -> Option<Var> {
        if let Some(value) = self.nodes.get(&id) {
            return value.sum.single();
        }
        let Node::Input(place) = self.plan[id] else { return None };
        let (&Source::Number(value), _) = self.source(place)? else { return None };
        matches!(self.plan.slots[place.slot].ty, Type::Signed(bits) if bits >= 8 * width)
            .then_some(())?;
        self.recipe.without_sign(value, width)
    }
}
