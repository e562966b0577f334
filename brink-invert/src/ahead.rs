//! What can come next in an image: the constants that each way to go on starts with.

use super::case::Case;
use super::knowledge::Knowledge;
use super::recipe::{Expr, Val};
use super::shape::{Kind, LONGEST_PATTERN, PartId, ROOT, Shape};
use super::terms::Term;
use brink_runtime::op::Op;
use brink_runtime::read_back::ByteTest;

/// How many parts are looked at for one question.
const MOST_VISITS: usize = 2000;

/// The constant bits at the front of one way to go on.
pub type Pattern = Vec<ByteTest>;

/// All ways to go on from one place.
#[derive(Default)]
pub struct Ahead {
    pub patterns: Vec<Pattern>,
    /// For each pattern, the integer that it starts with, if that is no constant.
    pub heads: Vec<Option<PartId>>,
    /// If nothing need come before a place that is known, that place.
    pub limit: Option<Val>,
    /// Whether the image can end here, with any bytes behind it.
    pub is_open: bool,
}

/// Looks ahead from a place where `case` holds.
pub struct Scout<'a, 's> {
    pub known: &'a mut Knowledge<'s>,
    pub shape: &'a Shape,
    pub case: &'a Case,
    pub ends_image: bool,
}

#[derive(Clone, Copy)]
enum Go {
    Into(PartId),
    /// Into any round of a loop.
    Round(PartId),
    /// Into one that is not the first.
    NextRound(PartId),
    Behind(PartId),
}

#[derive(Clone)]
struct Way {
    go: Go,
    pattern: Pattern,
    len: u64,
    case: Case,
    head: Option<PartId>,
    /// Whether it has left what is to be decided.
    is_behind: bool,
    /// The outermost loop that it is in a new round of. The places there are not those at hand.
    new_round: Option<PartId>,
    /// The loops whose next round it has entered.
    entered: Vec<PartId>,
}

impl Scout<'_, '_> {
    pub fn behind(&mut self, id: PartId) -> Ahead {
        self.explore(vec![Go::Behind(id)])
    }

    /// From the start of any of these arms, or of a round of this loop.
    pub fn inside(&mut self, ids: &[PartId]) -> Ahead {
        let shape = self.shape;
        let start = |&id: &PartId| {
            if let Kind::Loop(_) = shape[id].kind { Go::Round(id) } else { Go::Into(id) }
        };
        self.explore(ids.iter().map(start).collect())
    }

    fn explore(&mut self, starts: Vec<Go>) -> Ahead {
        let case = self.case;
        let way = |go| Way {
            go,
            pattern: Vec::new(),
            len: 0,
            case: case.clone(),
            head: None,
            is_behind: matches!(go, Go::Behind(_)),
            new_round: None,
            entered: Vec::new(),
        };
        let (mut ways, mut ahead) =
            (std::collections::VecDeque::from_iter(starts.into_iter().map(way)), Ahead::default());
        let mut visits = 0..MOST_VISITS;
        while let Some(mut way) = ways.pop_front() {
            let next = match way.go {
                _ if visits.next().is_none() || way.len >= LONGEST_PATTERN => None,
                Go::Into(id) => self.enter(id, &mut way, &mut ahead),
                Go::Round(id) | Go::NextRound(id) => Some(self.new_round(id, &mut way)),
                Go::Behind(id) => self.leave(id, &mut way, &mut ahead),
            };
            match next {
                Some(next) => ways.extend(next.into_iter().map(|go| Way { go, ..way.clone() })),
                None => ahead.add(way.pattern, way.head),
            }
        }
        ahead
    }

    /// Where the way goes on. `None` where its pattern ends.
    fn enter(&mut self, id: PartId, way: &mut Way, ahead: &mut Ahead) -> Option<Vec<Go>> {
        let (part, terms) = (&self.shape[id], self.known.terms);
        let mut test = |at: u64, mask: u8, value: u8| {
            if !part.is_ignored && mask != 0 {
                way.pattern.push(ByteTest { at: (way.len + at) as u16, mask, value });
            }
        };
        match &part.kind {
            Kind::Sequence(_) if way.case.excludes(terms, &part.case) => return Some(Vec::new()),
            Kind::Sequence(_) => {
                way.case = way.case.and(terms, &part.case);
                return Some(vec![
                    part.children.first().map_or(Go::Behind(id), |&it| Go::Into(it)),
                ]);
            }
            Kind::Choice => return Some(part.children.iter().map(|&arm| Go::Into(arm)).collect()),
            Kind::Loop(_) => return Some(vec![Go::Round(id), Go::Behind(id)]),
            Kind::Constant(range) => {
                let bytes = self.known.algebra.plan.literals[range.clone()].iter();
                bytes.zip(0..LONGEST_PATTERN).for_each(|(&byte, at)| test(at, 0xFF, byte));
            }
            Kind::Int { width, big_endian, fields } => {
                let constants = fields.iter().filter_map(|it| Some((it, it.value.known()?)));
                let (mask, value) = constants.fold((0, 0), |(mask, value), (field, constant)| {
                    let own = u64::MAX >> (64 - field.width);
                    (mask | own << field.shift, value | (constant & own) << field.shift)
                });
                let [mask, value] =
                    [mask, value].map(|it| brink_runtime::number::field(it, *width, *big_endian));
                (0..usize::from(*width)).for_each(|at| test(at as u64, mask[at], value[at]));
            }
            Kind::Fill(byte) if byte.terms.is_empty() => match part.size.known() {
                Some(size) => (0..size.min(LONGEST_PATTERN))
                    .for_each(|at| test(at, 0xFF, byte.constant as u8)),
                None if way.len > 0 || part.is_ignored => return None,
                None => {
                    ahead.add(
                        vec![ByteTest { at: 0, mask: 0xFF, value: byte.constant as u8 }],
                        None,
                    );
                    return Some(vec![Go::Behind(id)]);
                }
            },
            _ => {}
        }
        // Whether a number is wider than its width is not known yet, but it seldom is.
        let size = match part.kind {
            Kind::Spelt(_, spelling) if spelling.width > 0 => {
                part.size.known().unwrap_or(spelling.width.into())
            }
            _ => part.size.known()?,
        };
        if way.len == 0 && matches!(part.kind, Kind::Int { .. }) && !part.is_ignored {
            way.head = Some(id);
        }
        way.len = way.len.saturating_add(size);
        Some(vec![Go::Behind(id)])
    }

    fn leave(&mut self, id: PartId, way: &mut Way, ahead: &mut Ahead) -> Option<Vec<Go>> {
        let part = &self.shape[id];
        let is_around = self.case.implies(self.known.terms, &part.case);
        way.new_round.take_if(|repeat| *repeat == id);
        way.is_behind |= is_around && matches!(part.kind, Kind::Choice | Kind::Loop(_));
        if way.len == 0
            && way.is_behind
            && way.new_round.is_none()
            && is_around
            && let Some(end) = self.known.value(&part.at.plus(1, &part.size), self.case)
        {
            ahead.limit.get_or_insert(end);
            return Some(Vec::new());
        }
        let Some((parent, index)) = part.parent else {
            if way.len > 0 || id != ROOT {
                return None;
            }
            if self.ends_image {
                ahead.limit.get_or_insert_with(|| self.known.code.let_be(Expr::ImageLen));
            }
            ahead.is_open |= !self.ends_image;
            return Some(Vec::new());
        };
        Some(match (&self.shape[parent].kind, self.shape[parent].children.get(index + 1)) {
            (Kind::Choice, _) | (Kind::Sequence(_), None) => vec![Go::Behind(parent)],
            (_, Some(&next)) => vec![Go::Into(next)],
            // What follows a whole round tells nothing that its own constants do not.
            (_, None) if way.len > 0 => return None,
            (_, None) => vec![Go::NextRound(parent), Go::Behind(parent)],
        })
    }

    fn new_round(&self, id: PartId, way: &mut Way) -> Vec<Go> {
        let first = self.shape[id].children.first().filter(|_| !way.entered.contains(&id));
        way.entered.push(id);
        way.new_round.get_or_insert(id);
        way.case = self.shape[id].case.clone();
        let (algebra, terms) = (self.known.algebra, self.known.terms);
        if let (Go::NextRound(_), &Kind::Loop(repeat)) = (way.go, &self.shape[id].kind)
            && let Some(index) = terms.find(&Term::Index(algebra.each(repeat)))
            && let Some(is_first) = terms.find(&Term::Op(Op::Eq, index.into(), 0.into()))
        {
            way.case = way.case.with(terms, (is_first, false));
        }
        Vec::from_iter(first.map(|&first| Go::Into(first)))
    }
}

impl Ahead {
    fn add(&mut self, pattern: Pattern, head: Option<PartId>) {
        if !self.patterns.iter().zip(&self.heads).any(|known| known == (&pattern, &head)) {
            self.patterns.push(pattern);
            self.heads.push(head);
        }
    }
}
