//! The tests that tell one thing from another by the bytes at some place.

use super::ahead::{Ahead, Pattern};
use super::algebra::Algebra;
use super::checks::forbids;
use super::code::{Code, ONE, ZERO};
use super::recipe::{Expr, Val};
use super::scope::Scope;
use super::shape::{Kind, Part};
use brink_runtime::number;
use brink_runtime::op::Op;
use brink_runtime::read_back::ByteTest;
use brink_runtime::sort;

/// How much a test may take for granted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trust {
    /// Constants differ, or a limit is reached.
    Certain,
    /// One side starts with a constant, which the other is taken not to start with.
    Leading,
    /// Likewise for a constant further on.
    Anywhere,
}

/// Tells whether the first of two things comes at some place.
pub struct Test {
    /// The first comes only below this.
    limit: Option<Val>,
    patterns: Vec<Pattern>,
    /// Whether the patterns are those of the first, and not of the second.
    are_own: bool,
}

impl Test {
    /// With `may_rely_on_own`, constants of `first` will do where `second` has none.
    pub fn new(
        scope: &Scope,
        first: &Ahead,
        second: &Ahead,
        trust: Trust,
        may_rely_on_own: bool,
    ) -> Option<Self> {
        (first.limit.is_none() && !first.is_open && !first.patterns.is_empty()).then_some(())?;
        let test = |patterns, are_own| Some(Self { limit: second.limit, patterns, are_own });
        let certain = first.patterns.iter().map(|own| {
            let against = second.patterns.iter().zip(&second.heads).map(|(other, head)| {
                let differing = own.iter().find(|it| differs(it, other)).map(|it| vec![*it]);
                differing.or_else(|| forbidden(scope.known.algebra, &scope.shape[(*head)?], own))
            });
            let mut needed = against.collect::<Option<Vec<_>>>()?.concat();
            if second.is_open {
                needed.extend(own.first().map(|_| own.iter().take(4))?);
            }
            sort::by_key(&mut needed, |it| it.at);
            needed.dedup();
            Some(needed)
        });
        if let Some(patterns) = certain.collect() {
            return test(patterns, true);
        }
        let stands_out = |patterns: &[Pattern], others: &[Pattern]| {
            let is_placed = |own: &Pattern| {
                own.first().is_some_and(|it| it.at == 0 || trust == Trust::Anywhere)
            };
            let differs =
                |own: &Pattern| others.iter().all(|other| own.iter().any(|it| !other.contains(it)));
            trust > Trust::Certain && patterns.iter().all(|own| is_placed(own) && differs(own))
        };
        if may_rely_on_own && stands_out(&first.patterns, &second.patterns) {
            return test(
                first.patterns.iter().map(|own| leading_run(own, &second.patterns)).collect(),
                true,
            );
        }
        (!second.is_open && stands_out(&second.patterns, &first.patterns))
            .then(|| test(second.patterns.clone(), false))?
    }

    /// 1 if the first comes at `offset`, and else 0.
    pub fn at(&self, code: &mut Code, offset: Val) -> Val {
        let mut any = ZERO;
        for tests in &self.patterns {
            let matches = if tests.is_empty() {
                ONE
            } else {
                code.let_be(Expr::Matches { offset, tests: tests[..].into() })
            };
            any = code.op(Op::Either, any, matches);
        }
        let has_room = self.limit.map_or(ONE, |limit| code.op(Op::LtU, offset, limit));
        let is_first = code.agree(any, self.are_own);
        code.op(Op::Both, has_room, is_first)
    }
}

fn differs(test: &ByteTest, other: &Pattern) -> bool {
    other.iter().any(|it| it.at == test.at && (it.value ^ test.value) & it.mask & test.mask != 0)
}

/// The tests of `own`, as far as the run goes in which it has come to stand out from all `others`.
fn leading_run(own: &Pattern, others: &[Pattern]) -> Pattern {
    let firsts = others.iter().filter_map(|other| own.iter().position(|it| !other.contains(it)));
    let last = firsts.max().unwrap_or(0);
    let run = own[last..].windows(2).take_while(|pair| pair[1].at == pair[0].at + 1).count();
    own[..=last + run].to_vec()
}

/// The tests of `own` that give the field `head` a value which the layout's assertions forbid.
fn forbidden(algebra: &Algebra, head: &Part, own: &Pattern) -> Option<Pattern> {
    let Kind::Int { width, big_endian, ref fields } = head.kind else { return None };
    let term = fields[0]
        .value
        .single()
        .filter(|_| fields.len() == 1 && fields[0].bounds.fits(8 * width))?;
    let tests = own.get(..width.into())?;
    let bytes =
        tests.iter().zip(0..).map(|(it, at)| (it.at == at && it.mask == 0xFF).then_some(it.value));
    let value = number::read(&bytes.collect::<Option<Vec<_>>>()?, big_endian);
    (fields[0].bounds.min >= 0 && forbids(algebra, Some((term, value)), &head.case))
        .then(|| tests.to_vec())
}
