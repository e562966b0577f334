//! Writes every node of a plan as a sum of terms.

use super::bounds::Bounds;
use super::linear::{Linear, TermId};
use super::terms::{Each, Literal, Term, Terms, truth};
use brink_plan::plan::input::{Access, SlotId, Type};
use brink_plan::plan::{Call, Callee, Int, LoopId, Node, NodeId, Piece, Place, Plan, Round};
use brink_runtime::op::Op;

/// A longer sum becomes one term, so that a chain of sums takes no more than linear room.
const LONGEST_SUM: usize = 64;

pub struct Algebra<'p> {
    pub plan: &'p Plan,
    pub terms: Terms,
    /// For each slot, whether it has its value already.
    given_slots: Vec<bool>,
    /// For each slot, its number.
    numbers: Vec<Linear>,
    /// For each slot, what holds wherever its variants are the ones taken.
    variants: Vec<Vec<Literal>>,
    nodes: Vec<Converted>,
    loops: Vec<Option<Each>>,
}

struct Converted {
    sum: Linear,
    bounds: Bounds,
    needs_only_given: bool,
}

impl<'p> Algebra<'p> {
    pub fn new(plan: &'p Plan, is_given: &dyn Fn(usize) -> bool) -> Self {
        let given_slots =
            plan.slots.ids().map(|slot| plan.slots.input_of(slot).is_some_and(is_given)).collect();
        let (terms, numbers, variants, nodes) = Default::default();
        let mut algebra = Self {
            plan,
            terms,
            given_slots,
            numbers,
            variants,
            nodes,
            loops: vec![None; plan.loops.len()],
        };
        plan.slots.ids().for_each(|slot| algebra.add_slot(slot));
        (0..plan.nodes.len() as u32).for_each(|id| algebra.add_node(NodeId(id)));
        algebra
    }

    pub fn sum(&self, int: Int) -> Linear {
        match int {
            Int::Known(value) => value.into(),
            Int::Node(id) => self.nodes[id.0 as usize].sum.clone(),
        }
    }

    pub fn bounds(&self, int: Int) -> Bounds {
        match int {
            Int::Known(value) => Bounds::exactly(value),
            Int::Node(id) => self.nodes[id.0 as usize].bounds,
        }
    }

    pub fn number(&self, slot: SlotId) -> &Linear {
        &self.numbers[slot.0 as usize]
    }

    pub fn variants(&self, slot: SlotId) -> &[Literal] {
        &self.variants[slot.0 as usize]
    }

    pub fn is_given(&self, slot: SlotId) -> bool {
        self.given_slots[slot.0 as usize]
    }

    pub fn each(&self, repeat: LoopId) -> Each {
        self.loops[repeat.0 as usize].unwrap_or(Each::Loop(repeat))
    }

    /// The slot of `place`, if it is looked for and lies in the element at hand.
    pub fn own(&self, Place { slot, row }: Place) -> Option<SlotId> {
        if let Some(row) = row {
            let Node::Element { list, index } = self.plan[row] else { return None };
            let own_index = self.terms.find(&Term::Index(Each::List(self.own(list)?)))?;
            (self.sum(index).single() == Some(own_index)).then_some(())?;
        }
        (!self.is_given(slot)).then_some(slot)
    }

    fn add_slot(&mut self, id: SlotId) {
        let slot = &self.plan.slots[id];
        let bounds = match (&slot.ty, slot.ty.range(), slot.ty.variant_count()) {
            (_, Some((min, max)), _) => Bounds::between(min, max),
            (_, _, Some(count)) => Bounds::between(0, count as i128 - 1),
            (&Type::Float(bits), ..) => Bounds::between(0, (1 << bits) - 1),
            _ => Bounds::LENGTH,
        };
        let is_measure = slot.ty.bits().is_none() && slot.ty.variant_count().is_none();
        self.numbers.push(match slot.ty.fixed_len() {
            Some(len) => len.into(),
            None if bounds.max == 0 => 0.into(),
            None => self.terms.add(Term::Slot(id), bounds, is_measure).into(),
        });
        if slot.ty.is_data() {
            self.terms.add(Term::Offset(id), Bounds::LENGTH, true);
        }
        let mut variants = slot.parent.map_or(Vec::new(), |parent| self.variants(parent).into());
        if let (Access::Member { variant, .. }, Some(parent)) = (slot.access, slot.parent)
            && self.plan.slots[parent].ty.variant_count().is_some()
        {
            variants
                .extend(self.terms.equality(&self.number(parent).minus(&(variant as u64).into())));
        }
        self.variants.push(variants);
    }

    fn add_node(&mut self, id: NodeId) {
        let (node, needs_only_given) = (&self.plan[id], self.needs_only_given(id));
        let is_given = needs_only_given && self.plan.scope(Int::Node(id)).is_none();
        let bounds = match *node {
            Node::Op { op, operands: [a, b], .. } => Bounds::of(op, self.bounds(a), self.bounds(b)),
            Node::Select { values: [a, b], .. } => self.bounds(a).or(self.bounds(b)),
            Node::Input(place) => self.terms.bounds(self.number(place.slot)),
            Node::Total(_) | Node::Round(..) => Bounds::LENGTH,
            Node::Call(ref call) if matches!(call.callee, Callee::Equal) => Bounds::TRUTH,
            Node::Call(_) => Bounds::UNSIGNED,
            _ => Bounds::ANY,
        };
        let term = if is_given { Term::Given(id) } else { Term::Opaque(id) };
        let mut sum = self
            .convert(node, bounds)
            .unwrap_or_else(|| self.terms.add(term, bounds, !is_given).into());
        if sum.terms.len() > LONGEST_SUM {
            sum = self.terms.derive(Term::Op(Op::WrappingAdd, sum, 0.into()), bounds).into();
        }
        let bounds = self.terms.bounds(&sum).and(bounds);
        self.nodes.push(Converted { sum, bounds, needs_only_given });
    }

    fn needs_only_given(&self, id: NodeId) -> bool {
        let is_given =
            |id: NodeId| self.nodes.get(id.0 as usize).is_some_and(|it| it.needs_only_given);
        let (mut ints, mut pieces) = (Vec::new(), Vec::new());
        self.plan[id].operands(&mut ints, &mut pieces);
        let is_own_given = match &self.plan[id] {
            Node::Input(Place { slot, .. }) | Node::Element { list: Place { slot, .. }, .. } => {
                self.is_given(*slot)
            }
            Node::Op { operands, .. } => {
                ints = operands.into();
                true
            }
            Node::Total(pass) | Node::Table(pass, _) => {
                pass.steps.iter().all(|&step| is_given(step))
            }
            Node::Call(call) => {
                let is_plain = |piece| match self.plan[piece] {
                    Piece::Input(place) => place.row.is_none() && self.is_given(place.slot),
                    _ => !self.plan.pieces.is_open(piece),
                };
                call.callee.is_plain() && pieces.into_iter().all(is_plain)
            }
            _ => true,
        };
        is_own_given
            && ints.into_iter().all(|int| if let Int::Node(id) = int { is_given(id) } else { true })
    }

    /// `None` for what cannot be taken apart.
    fn convert(&mut self, node: &Node, bounds: Bounds) -> Option<Linear> {
        Some(match *node {
            Node::Input(place) => self.number(self.own(place)?).clone(),
            Node::Op { op, operands, .. } => self.operation(op, operands, bounds),
            Node::Select { condition, values } => {
                let (term, holds) = match self.terms.literal(&self.sum(condition)) {
                    Ok(literal) => literal,
                    Err(holds) => return Some(self.sum(values[usize::from(!holds)])),
                };
                let values = if holds { values } else { [values[1], values[0]] };
                let select =
                    self.terms.derive(Term::Select(term, values.map(|it| self.sum(it))), bounds);
                self.terms.branches.insert(select, values.map(|it| self.bounds(it)));
                select.into()
            }
            Node::Round(repeat, Round::Index) => {
                self.loops[repeat.0 as usize] = self.list_of(repeat).map(Each::List);
                self.terms.add(Term::Index(self.each(repeat)), bounds, true).into()
            }
            Node::Round(repeat, Round::Before) => {
                self.terms.add(Term::Before(repeat), bounds, true).into()
            }
            Node::Round(_, Round::Running) => 1.into(),
            Node::Total(ref pass) => {
                let Each::List(list) = self.each(pass.repeat) else { return None };
                let size = self.sum(self.plan[pass.repeat].size);
                self.terms.add(Term::Total(list, size), bounds, true).into()
            }
            Node::At { table, index } => {
                let Node::Table(ref pass, value) = self.plan[table] else { return None };
                (self.sum(index) == self.sum(Int::Node(self.plan[pass.repeat].index)))
                    .then(|| self.sum(value))?
            }
            Node::Call(ref call) if matches!(call.callee, Callee::Utf16 { .. }) => {
                let Piece::Input(text) = self.plan[call.args.first()?.1.piece()?] else {
                    return None;
                };
                self.terms.add(Term::Utf16Len(self.own(text)?), Bounds::LENGTH, true).into()
            }
            Node::Call(ref call) => self.text_comparison(call)?.into(),
            _ => return None,
        })
    }

    /// The list that `repeat` goes through, if it lies in the element at hand of the loop around.
    fn list_of(&self, repeat: LoopId) -> Option<SlotId> {
        let list = match self.plan[repeat].count {
            Int::Node(count) => {
                if let Node::Input(place) = self.plan[count] {
                    place
                } else {
                    return None;
                }
            }
            Int::Known(_) => self.plan.row_of(repeat)?.0,
        };
        let list = self.own(list).filter(|&list| self.plan.slots[list].ty.has_rows())?;
        let around = self.plan.outwards(Some(repeat)).nth(1).map(|outer| self.each(outer));
        (around == self.plan.slots[list].list.map(Each::List)).then_some(list)
    }

    fn text_comparison(&mut self, call: &Call) -> Option<TermId> {
        let (Callee::Equal, [(_, a), (_, b)]) = (&call.callee, &call.args[..]) else { return None };
        let ((Piece::Input(place), Piece::Literal(text))
        | (Piece::Literal(text), Piece::Input(place))) =
            (&self.plan[a.piece()?], &self.plan[b.piece()?])
        else {
            return None;
        };
        let term = Term::Equal(self.own(*place)?, self.plan.literals[text.clone()].into());
        Some(self.terms.add(term, Bounds::TRUTH, true))
    }

    fn operation(&mut self, op: Op, operands: [Int; 2], bounds: Bounds) -> Linear {
        let ([a, b], [x, y]) =
            (operands.map(|it| self.sum(it)), operands.map(|it| self.bounds(it)));
        let terms = &mut self.terms;
        let sum = match (op, a.known(), b.known()) {
            (_, Some(a), Some(b)) => Some(op.apply(a, b).unwrap_or(0).into()),
            (Op::AddU | Op::AddS | Op::WrappingAdd, ..) => Some(a.plus(1, &b)),
            (Op::SubU | Op::SubS | Op::WrappingSub, ..) => Some(a.minus(&b)),
            (Op::MulU | Op::MulS | Op::WrappingMul, Some(times), _) => Some(b.times(times)),
            (Op::MulU | Op::MulS | Op::WrappingMul, _, Some(times)) => Some(a.times(times)),
            (Op::AtMost | Op::NotNegative | Op::NotZero | Op::FitsS, ..) => Some(a.clone()),
            (Op::Shl, _, Some(by @ ..63)) => Some(a.times(1 << by)),
            (Op::DivU, _, Some(by @ 1..)) => Some(terms.floor(&a, by)),
            (Op::DivS, _, Some(by @ 1..)) if x.min >= 0 && y.min > 0 => Some(terms.floor(&a, by)),
            (Op::ShrU, _, Some(by @ ..64)) => Some(terms.floor(&a, 1 << by)),
            (Op::ShrS, _, Some(by @ ..64)) if x.min >= 0 => Some(terms.floor(&a, 1 << by)),
            (Op::RemU, _, Some(by @ 1..)) => Some(a.minus(&terms.floor(&a, by).times(by))),
            (Op::PadTo, _, Some(by @ 1..)) => {
                Some(terms.floor(&a.plus(1, &(by - 1).into()), by).times(by).minus(&a))
            }
            (Op::And, _, Some(mask)) if x.bits & !mask == 0 => Some(a.clone()),
            (Op::And, Some(mask), _) => terms.masked(&b, mask),
            (Op::And, _, Some(mask)) => terms.masked(&a, mask),
            (Op::Or, ..) if x.bits & y.bits == 0 => Some(
                terms
                    .derive(Term::Packed([(a.clone(), x.bits), (b.clone(), y.bits)]), bounds)
                    .into(),
            ),
            (Op::Eq, ..) => Some(truth(terms.equality(&a.minus(&b)))),
            (Op::Ne, ..) | (Op::LtU, Some(0), _) => Some(truth(terms.literal(&a.minus(&b)))),
            (Op::LeU, Some(1), _) => Some(truth(terms.literal(&b))),
            (Op::LeU, _, Some(0)) | (Op::LtU, _, Some(1)) => Some(truth(terms.equality(&a))),
            (Op::Both | Op::Either, ..) => {
                let [a, b] = [&a, &b].map(|it| truth(terms.literal(it)));
                Some(match (a.known(), b.known()) {
                    (Some(known), _) => {
                        if (known == 1) == (op == Op::Both) {
                            b
                        } else {
                            a
                        }
                    }
                    (_, Some(known)) => {
                        if (known == 1) == (op == Op::Both) {
                            a
                        } else {
                            b
                        }
                    }
                    _ => terms.derive(Term::Op(op, a, b), bounds).into(),
                })
            }
            _ => None,
        };
        sum.unwrap_or_else(|| terms.derive(Term::Op(op, a, b), bounds).into())
    }
}
