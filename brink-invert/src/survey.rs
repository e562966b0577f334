//! Makes the shape of an image from the marks and pieces of its plan.

use super::algebra::Algebra;
use super::bounds::Bounds;
use super::case::{Case, not};
use super::guid;
use super::linear::Linear;
use super::recipe::Form;
use super::shape::{Bits, Kind, Part, PartId, Shape};
use super::terms::{Each, Term};
use brink_plan::builtin::Builtin;
use brink_plan::plan::{Callee, Int, LoopId, MarkKind, Node, Piece, PieceId, Plan, Sign};
use hashbrown::HashSet;
use std::ops::Range;

/// Further copies of sections, and data inside data, are opened up to this many parts.
const MOST_REPEATED: usize = 20_000;
const MOST_DEPTH: usize = 200;

pub fn shape(algebra: &mut Algebra) -> Shape {
    let (plan, size) = (algebra.plan, algebra.sum(algebra.plan.size));
    let mut builder = Builder {
        plan,
        algebra,
        parts: Vec::new(),
        opened: HashSet::new(),
        repeated: 0,
        patches: Vec::new(),
    };
    let mut spot = Spot::default();
    spot.parent = Some(builder.add(Kind::Sequence(None), size, &spot));
    builder.marks(
        0..plan.marks.first().and_then(|root| root.kind.end()).unwrap_or(0),
        &0.into(),
        &spot,
    );
    builder.drop_overwritten();
    Shape(builder.parts)
}

/// Where a part goes.
#[derive(Clone, Default)]
struct Spot {
    mark: usize,
    at: Linear,
    case: Case,
    each: Option<Each>,
    is_ignored: bool,
    parent: Option<PartId>,
    depth: usize,
}

struct Builder<'b, 'p> {
    plan: &'p Plan,
    algebra: &'b mut Algebra<'p>,
    parts: Vec<Part>,
    opened: HashSet<usize>,
    repeated: usize,
    /// Each patch, with the first of its parts.
    patches: Vec<(Linear, u64, usize)>,
}

impl Builder<'_, '_> {
    fn add(&mut self, kind: Kind, size: Linear, spot: &Spot) -> PartId {
        let (id, Spot { mark, at, case, each, is_ignored, .. }) =
            (PartId(self.parts.len()), spot.clone());
        let parent = spot.parent.map(|parent| {
            self.parts[parent.0].children.push(id);
            (parent, self.parts[parent.0].children.len() - 1)
        });
        self.parts.push(Part {
            kind,
            mark,
            at,
            size,
            case,
            each,
            is_ignored,
            parent,
            children: Vec::new(),
        });
        id
    }

    /// `shift` is how far their copy lies from where the marks stand.
    fn marks(&mut self, mut marks: Range<usize>, shift: &Linear, around: &Spot) {
        let all = &self.plan.marks;
        while let Some(index) = marks.next() {
            let (mark, end) = (&all[index], all[index].kind.end().unwrap_or(index + 1));
            if matches!(mark.kind, MarkKind::Section { .. } | MarkKind::Label) {
                self.opened.insert(index);
                continue;
            }
            marks.start = end;
            let first = all[index..end].iter().find(|it| it.kind.piece().is_some());
            let is_patch = first.is_some_and(|it| matches!(it.kind, MarkKind::Patch(_)));
            let (at, size) =
                (shift.plus(1, &self.algebra.sum(mark.offset)), self.algebra.sum(mark.size));
            let is_ignored = mark.field.is_some_and(|field| field.is_ignored);
            let parent = around.parent.filter(|_| !is_patch);
            let spot = Spot {
                mark: index,
                at,
                is_ignored,
                parent,
                depth: around.depth + 1,
                ..around.clone()
            };
            match mark.kind {
                MarkKind::Loop { .. } if size.known() == Some(0) => {}
                MarkKind::Choice { .. } => {
                    let starts =
                        std::iter::successors(Some(index + 1), |&arm| all.get(arm)?.kind.end());
                    let arms =
                        Vec::from_iter(starts.take_while(|&arm| arm < end).map_while(|arm| {
                            match all[arm].kind {
                                MarkKind::Arm { condition, end } => {
                                    Some((condition, all[arm].size, arm + 1..end))
                                }
                                _ => None,
                            }
                        }));
                    self.choice(arms, size, &spot, |this, marks, spot| {
                        this.marks(marks, shift, spot)
                    });
                }
                MarkKind::Loop { index: round, .. } => {
                    let inside = self.repeat(self.plan.loop_of(round), size, &spot);
                    self.marks(index + 1..end, shift, &inside);
                }
                MarkKind::Copy(original, piece) if self.plan.pieces.is_open(piece) => {
                    let inner = original + 1..all[original].kind.end().unwrap_or(0);
                    self.repeated += if self.opened.insert(original) { 0 } else { inner.len() + 1 };
                    if self.repeated > MOST_REPEATED || spot.depth > MOST_DEPTH {
                        self.add(Kind::Other, size, &spot);
                    } else {
                        self.marks(
                            inner,
                            &spot.at.minus(&self.algebra.sum(all[original].offset)),
                            &spot,
                        );
                    }
                }
                ref kind => {
                    if is_patch {
                        self.patches.push((
                            spot.at.clone(),
                            size.known().unwrap_or(1),
                            self.parts.len(),
                        ));
                    }
                    kind.piece().inspect(|&piece| self.piece(piece, size, &spot));
                }
            }
        }
    }

    /// `arms` has the condition, the size and the content of each.
    fn choice<T>(
        &mut self,
        arms: Vec<(Int, Int, T)>,
        size: Linear,
        spot: &Spot,
        fill: impl Fn(&mut Self, T, &Spot),
    ) {
        let (choice, last) = (self.add(Kind::Choice, size, spot), arms.len().saturating_sub(1));
        let mut rest = spot.case.clone();
        for (index, (condition, size, content)) in arms.into_iter().enumerate() {
            let literal = self.algebra.terms.literal(&self.algebra.sum(condition));
            if literal == Err(false) && index < last {
                continue;
            }
            let case = literal.map_or(rest.clone(), |it| rest.with(&self.algebra.terms, it));
            let (mut spot, test) = (
                Spot { case, parent: Some(choice), ..spot.clone() },
                literal.ok().filter(|_| index < last),
            );
            spot.parent = Some(self.add(Kind::Sequence(test), self.algebra.sum(size), &spot));
            fill(self, content, &spot);
            let Some(test) = test else { return };
            rest = rest.with(&self.algebra.terms, not(test));
        }
    }

    /// Adds a loop, and tells where its round goes.
    fn repeat(&mut self, repeat: LoopId, size: Linear, spot: &Spot) -> Spot {
        let parent = Some(self.add(Kind::Loop(repeat), size, spot));
        let this = &self.plan[repeat];
        let before = match self.algebra.sum(this.size).known() {
            Some(each) => self.algebra.sum(Int::Node(this.index)).times(each),
            None => self.algebra.terms.add(Term::Before(repeat), Bounds::LENGTH, true).into(),
        };
        Spot {
            at: spot.at.plus(1, &before),
            each: Some(self.algebra.each(repeat)),
            parent,
            ..spot.clone()
        }
    }

    fn piece(&mut self, id: PieceId, size: Linear, spot: &Spot) {
        let (plan, mut inner) = (self.plan, Spot { depth: spot.depth + 1, ..spot.clone() });
        let may_open = self.repeated < MOST_REPEATED && spot.depth < MOST_DEPTH;
        let size_of = |this: &Self, piece| this.algebra.sum(plan.pieces.size(piece));
        match plan[id] {
            _ if size.known() == Some(0) => {}
            Piece::Ignored { of, .. } => self.piece(of, size, &Spot { is_ignored: true, ..inner }),
            Piece::Concat(ref parts)
                if may_open || plan.marks[spot.mark].kind.piece() == Some(id) =>
            {
                for &part in parts {
                    self.repeated +=
                        usize::from(matches!(plan[part], Piece::Concat(_))) * parts.len();
                    self.piece(part, size_of(self, part), &inner);
                    inner.at = inner.at.plus(1, &size_of(self, part));
                }
            }
            Piece::Choice(ref arms) if may_open => {
                self.repeated += arms.len();
                let arms =
                    arms.iter().map(|&(condition, arm)| (condition, plan.pieces.size(arm), arm));
                self.choice(arms.collect(), size, &inner, |this, arm, spot| {
                    this.piece(arm, size_of(this, arm), spot)
                });
            }
            Piece::Each(ref pass, body) if may_open => {
                self.repeated += 1;
                let round = self.repeat(pass.repeat, size, &inner);
                self.piece(body, size_of(self, body), &round);
            }
            Piece::Repeat { unit, count } if plan.pieces.is_open(unit) && may_open => {
                self.add(self.leaf(id).unwrap_or(Kind::Other), size, spot);
                // Its first unit tells what it holds, if there is one.
                inner.parent = None;
                match self.algebra.terms.literal(&self.algebra.sum(count)) {
                    Ok(literal) => inner.case = inner.case.with(&self.algebra.terms, literal),
                    Err(true) => {}
                    Err(false) => return,
                }
                self.piece(unit, size_of(self, unit), &inner);
            }
            _ => self.whole(id, size, spot, inner),
        }
        if let (Some(Part { kind: Kind::Int { fields, .. }, .. }), Piece::Int { width, .. }) =
            (self.parts.last_mut(), &plan[id])
            && !plan.marks[spot.mark].bits.is_empty()
        {
            let mut shift = 8 * width;
            *fields = Vec::from_iter(plan.marks[spot.mark].bits.iter().map(|field| {
                shift = shift.saturating_sub(field.width);
                let half = 1i128 << (field.width - 1);
                let bounds = match field.sign {
                    Sign::Signed => Bounds::between(-half, half - 1),
                    _ => Bounds::between(0, 2 * half - 1),
                };
                Bits { value: self.algebra.sum(field.value), bounds, shift, width: field.width }
            }));
        }
    }

    /// Adds a piece that is not opened, unless it is an encoding of text that has parts.
    fn whole(&mut self, id: PieceId, size: Linear, spot: &Spot, inner: Spot) {
        let plan = self.plan;
        match encoded(plan, id).map(|(form, text)| (form, text, &plan[text])) {
            Some((Form::Guid, text, Piece::Concat(_))) => {
                self.add(Kind::Other, size, spot);
                for (at, width, kind) in guid::numbers(self.algebra, text) {
                    let at = spot.at.plus(1, &at.into());
                    self.add(kind, width.into(), &Spot { at, parent: None, ..inner.clone() });
                }
            }
            // As in `std::guid(id.unwrap_or(…))`.
            Some((form, _, Piece::Choice(arms))) => {
                let arms =
                    arms.iter().map(|&(condition, arm)| (condition, plan.pieces.size(id), arm));
                self.choice(arms.collect(), size.clone(), &inner, |this, arm, spot| {
                    this.add(this.data(arm, form, None).unwrap_or(Kind::Other), size.clone(), spot);
                });
            }
            _ => _ = self.add(self.leaf(id).unwrap_or(Kind::Other), size, spot),
        }
    }

    fn data(&self, piece: PieceId, form: Form, skipped: Option<Linear>) -> Option<Kind> {
        let Piece::Input(place) = self.plan[piece] else { return None };
        Some(Kind::Data { slot: self.algebra.own(place)?, form, skipped })
    }

    fn leaf(&self, id: PieceId) -> Option<Kind> {
        let (plan, algebra) = (self.plan, &self.algebra);
        if let Some((form, text)) = encoded(plan, id) {
            return self.data(text, form, None);
        }
        match plan[id] {
            Piece::Literal(ref bytes) => Some(Kind::Constant(bytes.clone())),
            Piece::Int { value, width, big_endian } => {
                let (value, bounds) =
                    (algebra.sum(Int::Node(value)), algebra.bounds(Int::Node(value)));
                Some(Kind::Int {
                    width,
                    big_endian,
                    fields: vec![Bits { value, bounds, shift: 0, width: 8 * width }],
                })
            }
            Piece::Number { value, spelling } => {
                Some(Kind::Spelt(algebra.sum(Int::Node(value)), spelling))
            }
            Piece::Input(_) => self.data(id, Form::Plain, None),
            Piece::Slice { of, start, .. } => self.data(of, Form::Plain, Some(algebra.sum(start))),
            Piece::Hole { pad, .. } => Some(Kind::Fill(u64::from(pad).into())),
            Piece::Repeat { unit, .. } => match plan[unit] {
                Piece::Int { value, width: 1, .. } => {
                    Some(Kind::Fill(algebra.sum(Int::Node(value))))
                }
                Piece::Literal(ref bytes) => {
                    let (first, rest) = plan.literals[bytes.clone()].split_first()?;
                    rest.iter()
                        .all(|byte| byte == first)
                        .then(|| Kind::Fill(u64::from(*first).into()))
                }
                _ => None,
            },
            Piece::Result(node) => match &plan[node] {
                Node::Call(call) => match call.callee {
                    Callee::Sign(signer) => {
                        Some(Kind::Data { slot: signer.found, form: Form::Plain, skipped: None })
                    }
                    _ => None,
                },
                _ => None,
            },
            _ => None,
        }
    }

    /// An integer or a constant that a later patch is known to cover tells nothing.
    fn drop_overwritten(&mut self) {
        for (at, len, first) in &self.patches {
            for (index, part) in self.parts.iter_mut().enumerate() {
                let is_under = index < *first || part.parent.is_some();
                if let (Kind::Int { .. } | Kind::Constant(_), true) =
                    (&part.kind, is_under && part.at.terms == at.terms)
                {
                    let start = i128::from(at.constant.wrapping_sub(part.at.constant) as i64);
                    if start < part.size.constant.into() && start + i128::from(*len) > 0 {
                        part.kind = Kind::Other;
                    }
                }
            }
        }
    }
}

/// The text that `piece` is an encoding of.
fn encoded(plan: &Plan, piece: PieceId) -> Option<(Form, PieceId)> {
    match plan[piece] {
        Piece::Utf16 { of, big_endian } => Some((Form::Utf16 { big_endian }, of)),
        Piece::Result(node) => match &plan[node] {
            Node::Call(call) if matches!(call.callee, Callee::Builtin(Builtin::Guid)) => {
                Some((Form::Guid, call.args.first()?.1.piece()?))
            }
            _ => None,
        },
        _ => None,
    }
}
