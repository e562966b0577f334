//! The check that no address is written twice.

use super::Solver;
use super::ints::Folded;
use super::message::number;
use super::outcome::Solve;
use crate::host::budget::Cost;
use crate::plan::{Fault, Fragment, Int, Segment};
use brink_runtime::op::Op;
use brink_runtime::sort;
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::source::Span;

impl Solver<'_, '_> {
    /// The first address and the end of each segment that is not empty.
    fn extents(&mut self, segments: &[(Segment, Span)]) -> Vec<(Int, Int, Span)> {
        let filled = segments.iter().filter(|(segment, _)| segment.len != Int::Known(0));
        let extent = |&(Segment { addr, len, .. }, span)| {
            (addr, self.builder.op(Op::WrappingAdd, addr, len), span)
        };
        filled.map(extent).collect()
    }

    pub(super) fn are_in_order(&mut self, segments: &[(Segment, Span)]) -> bool {
        self.extents(segments).windows(2).all(|pair| self.builder.is_at_most(pair[0].1, pair[1].0))
    }

    pub(super) fn check_overlaps(&mut self, segments: &[(Segment, Span)]) -> Solve<()> {
        if self.are_in_order(segments) {
            return Ok(());
        }
        let extents = self.extents(segments);
        let is_known =
            |index: &usize| extents[*index].0.known().and(extents[*index].1.known()).is_some();
        let (mut known, open): (Vec<_>, Vec<_>) = (0..extents.len()).partition(is_known);
        sort::by_key(&mut known, |&index| extents[index].0.known());
        let mut check = |a: usize, b: usize| self.check_apart(extents[a.min(b)], extents[a.max(b)]);
        known.windows(2).try_for_each(|pair| check(pair[0], pair[1]))?;
        for (count, &index) in open.iter().enumerate() {
            known.iter().chain(&open[..count]).try_for_each(|&other| check(index, other))?;
        }
        Ok(())
    }

    fn check_apart(
        &mut self,
        earlier: (Int, Int, Span),
        (start, end, span): (Int, Int, Span),
    ) -> Solve<()> {
        self.spend(Cost::Overlap, 1, span)?;
        let builder = &mut self.builder;
        if builder.is_at_most(earlier.1, start) || builder.is_at_most(end, earlier.0) {
            return Ok(());
        }
        let (from, to) =
            (builder.op(Op::Max, earlier.0, start), builder.op(Op::Min, earlier.1, end));
        let apart = builder.op(Op::LeU, to, from);
        let shown = |int| match int {
            Int::Known(value) => Fragment::Text(number(value, false)),
            Int::Node(value) => Fragment::Number { value, signed: false },
        };
        let text = |text: &str| Fragment::Text(text.into());
        let message = vec![
            text("the addresses from "),
            shown(from),
            text(" up to "),
            shown(to),
            text(" are written twice"),
        ];
        match builder.fold(Op::NotZero, apart, Int::Known(0)) {
            Folded::Is(_) => {}
            Folded::Open { facts, .. } => {
                let fault =
                    Fault { span, calls: Default::default(), guard: Int::Known(1), message };
                builder.open_op(
                    Op::NotZero,
                    [apart, Int::Known(0), Int::Known(1)],
                    facts,
                    Some(Box::new(fault)),
                );
            }
            Folded::Fails => {
                let error = Diagnostic::new(Class::Value, span, self.certain_text(&message));
                self.session
                    .diagnostics
                    .push(error.label(earlier.2, "first by the bytes that start here"));
            }
        }
        Ok(())
    }
}
