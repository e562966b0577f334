//! Shares out the differences of an image among the statements of its layout.

use super::compare::{Comparison, WrongByte};
use super::image::Image;
use super::names::{self, Subject};
use crate::eval::Machine;
use crate::eval::places::{self, Place};
use crate::host::budget::{Budget, Cost};
use crate::plan::{MarkKind, Plan};
use brink_syntax::source::Sources;
use std::ops::Range;

/// A damaged count may claim any number of fields. Only this many behind the image are listed.
const MOST_BEYOND: usize = 10_000;

/// How a field compares with the layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It holds what the layout gives.
    Right,
    /// It holds something else.
    Wrong,
    /// The image lacks some or all of it.
    Missing,
    /// Another fault hides what it should hold.
    Unchecked,
}

pub(super) struct Judged {
    pub place: Place,
    pub subject: Option<Subject>,
    /// The innermost copy of a section around it that has a label, as an index into the parts.
    pub copy: Option<usize>,
    pub verdict: Verdict,
    /// The first byte that differs, and how many do.
    pub difference: Option<(WrongByte, u64)>,
}

/// Where everything stands.
#[derive(Default)]
pub(super) struct Survey {
    /// In the order written.
    pub statements: Vec<Judged>,
    /// The sections, and with the mark of its label whatever has one.
    pub parts: Vec<Place>,
    /// For each of those, the copy around it, as for a statement.
    pub copies: Vec<Option<usize>>,
    /// Whether it was given up far behind the end of the image.
    pub is_partial: bool,
}

impl Survey {
    /// With every statement unchecked. `None` if they pass the work limit.
    pub fn new(machine: Machine<'_>, image: &Image) -> Option<Self> {
        let (marks, budget) = (&machine.plan.marks, Budget::new(machine.settings.limits.work));
        let (mut survey, mut label, mut beyond) = (Self::default(), None::<Place>, 0);
        let mut around = Vec::<Option<usize>>::new();
        let mut sort = |place: Place| {
            beyond += usize::from(place.offset > image.len() && !place.rounds.is_empty());
            if beyond > MOST_BEYOND {
                budget.add(Cost::Step, u64::MAX);
            }
            let kind = &marks[place.mark].kind;
            if let MarkKind::Label = kind {
                return label = Some(place);
            }
            let label =
                label.take().filter(|it| (it.offset, it.depth) == (place.offset, place.depth));
            around.truncate(place.depth);
            let (copy, own) =
                (around.last().copied().flatten(), label.as_ref().map(|_| survey.parts.len()));
            let is_section = matches!(kind, MarkKind::Section { .. } | MarkKind::Copy(..));
            survey.parts.extend(label.map(|label| Place { size: place.size, ..label }));
            survey.parts.extend(is_section.then(|| place.clone()));
            survey.copies.resize(survey.parts.len(), copy);
            if is_section {
                return around.push(own.or(copy));
            }
            let (subject, verdict) = (names::subject(machine, &place), Verdict::Unchecked);
            survey.statements.push(Judged { place, subject, copy, verdict, difference: None });
        };
        let is_whole = places::visit(machine, (&budget, Cost::Field), &mut sort).is_some();
        (is_whole || beyond > MOST_BEYOND).then_some(Self { is_partial: !is_whole, ..survey })
    }

    pub fn name_of(&self, plan: &Plan, sources: &Sources, judged: &Judged) -> String {
        let (Judged { place, subject, .. }, copy) = (judged, self.copy_name(plan, judged.copy));
        names::of(plan, sources, place.mark, &place.rounds, subject.as_ref(), copy.as_deref())
    }

    pub fn part_name(&self, plan: &Plan, part: usize, rounds: &[u64]) -> String {
        let copy = self.copy_name(plan, self.copies[part]);
        names::indexed(&plan.marks[self.parts[part].mark], rounds, copy.as_deref())
    }

    fn copy_name(&self, plan: &Plan, copy: Option<usize>) -> Option<String> {
        copy.map(|part| self.part_name(plan, part, &[]))
    }

    /// Where any statement starts or ends, in order.
    pub fn cuts(&self) -> Vec<u64> {
        let ranges = self.statements.iter().map(|it| it.place.range());
        let mut cuts = Vec::from_iter(ranges.flat_map(|it| [it.start, it.end]));
        cuts.sort();
        cuts.dedup();
        cuts
    }

    pub fn judge(&mut self, plan: &Plan, comparison: &Comparison, image: &Image) {
        let is_patch = |it: &Judged| matches!(plan.marks[it.place.mark].kind, MarkKind::Patch(_));
        let patches = self.statements.iter().filter(|it| is_patch(it));
        let patches = Vec::from_iter(patches.map(|it| it.place.range()));
        let mut later_patches = &patches[..];
        for judged in &mut self.statements {
            later_patches = &later_patches[is_patch(judged).into()..];
            let range = judged.place.range();
            judged.verdict = if !comparison.holds(range.clone(), image) {
                Verdict::Missing
            } else if judged.place.size.is_none() || !comparison.knows(range.clone()) {
                Verdict::Unchecked
            } else {
                judged.difference = own_difference(comparison, range, later_patches);
                if judged.difference.is_some() { Verdict::Wrong } else { Verdict::Right }
            };
        }
    }
}

/// A patch answers for the bytes that it covers.
fn own_difference(
    comparison: &Comparison,
    range: Range<u64>,
    patches: &[Range<u64>],
) -> Option<(WrongByte, u64)> {
    let all = comparison.differences(range).map(|it| (it.bytes[0], it.count));
    let own = all.filter(|(byte, _)| !patches.iter().any(|patch| patch.contains(&byte.offset)));
    own.reduce(|(first, sum), (_, count)| (first, sum + count))
}
