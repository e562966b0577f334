//! One try at an image: follow the recipe, run the plan, and compare.

use super::compare::Comparison;
use super::image::Image;
use super::judge::{Judged, Survey, Verdict};
use super::reader::{Proposal, Reader};
use super::signatures::{self, Checked};
use super::{substitute, untaken};
use crate::eval::Machine;
use crate::plan::{Plan, Role};
use brink_invert::Unreadable;
use brink_runtime::segment::Segment;
use brink_syntax::diagnostic::{Class, Diagnostic};
use std::io;
use std::sync::Arc;

pub(super) struct Attempt<'a> {
    pub proposal: Proposal<'a>,
    pub size: Option<u64>,
    /// Empty unless all are known.
    pub segments: Vec<Segment>,
    /// Empty for an image that is right, unless its fields are wanted.
    pub survey: Arc<Survey>,
    pub comparison: Comparison,
    pub signatures: Vec<Checked>,
    /// The checks of the layout that fail.
    pub failed_checks: Vec<Diagnostic>,
    /// The offset of a field that was taken to hold another value.
    pub distrusted: Option<u64>,
    /// Whether the layout gives these bytes. This does not rest on the survey, which only shares
    /// out the blame.
    pub is_proven: bool,
}

impl<'a> Attempt<'a> {
    /// `forced` is the offset of a field, and what that is taken to hold.
    pub fn new(
        reader: &Reader<'a>,
        image: &'a Image,
        forced: Option<(u64, u64)>,
    ) -> io::Result<Self> {
        let (plan, mut proposal) = (reader.plan, reader.propose(image, forced)?);
        let state = reader.run(&proposal, image, reader.lenient(image));
        let machine = state.on(plan, reader.settings);
        let (size, signatures) = (machine.known(plan.size), signatures::check(machine));
        let mut failed_checks = state.notes().faults.clone();
        let is_whole =
            proposal.unreadable.is_none() && proposal.inputs.iter().all(|it| it.value.is_some());
        failed_checks.extend(signatures::left_out(reader, &signatures));
        let may_be_right =
            is_whole && failed_checks.is_empty() && signatures::are_valid(&signatures);
        let right_size = size.filter(|&size| may_be_right && reader.accepts_size(size, image));
        let proves = |it: &Comparison| right_size.is_some_and(|size| it.proves(size, image));

        let quick = right_size.filter(|_| !reader.wants_fields && forced.is_none());
        let quick = quick.map(|size| Comparison::new(machine, size, image, &[])).transpose()?;
        let (mut survey, comparison) = match quick.filter(proves) {
            Some(comparison) => (Survey::default(), comparison),
            None => {
                let mut survey = Survey::new(machine, image).unwrap_or_else(|| {
                    let work = reader.settings.limits.work;
                    let message = format!("this many fields pass the work limit of {work} steps");
                    failed_checks.push(
                        Diagnostic::new(Class::Limit, None, message).help("`--max-work` raises it"),
                    );
                    Survey::default()
                });
                let len = comparable_len(&survey, size).min(image.len());
                let comparison = Comparison::new(machine, len, image, &survey.cuts())?;
                survey.judge(plan, &comparison, image);
                signatures::judge(reader, &signatures, &mut survey.statements);
                substitute::clear_outer_checksums(
                    reader,
                    &proposal,
                    image,
                    &mut survey.statements,
                )?;
                (survey, comparison)
            }
        };
        let (segments, is_proven) = (solved_segments(machine), proves(&comparison));
        let untaken = untaken::numbers(machine);
        drop(state);
        untaken::note(plan, &untaken, &mut proposal.inputs);
        let distrusted = forced.map(|(offset, _)| offset);
        // With a list that is shorter than the image's, nothing can be said of what depends on it.
        if proposal.has_cut_list {
            failed_checks.clear();
            excuse_all_but_constants(plan, &mut survey);
        }
        Ok(Self {
            size: size.filter(|_| !proposal.has_cut_list),
            proposal,
            segments,
            survey: Arc::new(survey),
            comparison,
            signatures,
            failed_checks,
            distrusted,
            is_proven,
        })
    }

    pub fn with_verdict(&self, verdict: Verdict) -> impl Iterator<Item = &Judged> {
        self.survey.statements.iter().filter(move |judged| judged.verdict == verdict)
    }

    /// Whether the image is as long as the layout says, or longer where that is allowed.
    pub fn fits(&self, reader: &Reader<'_>, image: &Image) -> bool {
        self.size.is_some_and(|size| reader.accepts_size(size, image))
    }

    /// The index of the statement that gives something more bytes than the image has.
    pub fn overlong(&self, image: &Image) -> Option<usize> {
        let Unreadable { mark, told_by, rounds, offset, .. } = self.proposal.unreadable.as_ref()?;
        let field = told_by.filter(|field| field != mark && *offset <= image.len())?;
        let mut places = self.survey.statements.iter().map(|it| &it.place);
        places.position(|it| it.mark == field && rounds.starts_with(&it.rounds))
    }
}

fn excuse_all_but_constants(plan: &Plan, survey: &mut Survey) {
    for judged in survey.statements.iter_mut().filter(|it| it.verdict == Verdict::Wrong) {
        let mark = &plan.marks[judged.place.mark];
        if mark.role() != Some(Role::Constant) || mark.offset.known().is_none() {
            (judged.verdict, judged.difference) = (Verdict::Unchecked, None);
        }
    }
}

/// Behind something of unknown size, the plan's bytes are out of place.
fn comparable_len(survey: &Survey, size: Option<u64>) -> u64 {
    let places = || survey.statements.iter().map(|it| &it.place);
    let end = size.unwrap_or_else(|| places().map(|it| it.range().end).max().unwrap_or(0));
    places().filter(|it| it.size.is_none()).map(|it| it.offset).fold(end, u64::min)
}

/// Only the segments, which are empty unless all are known.
pub(super) fn segments(reader: &Reader<'_>, image: &Image) -> io::Result<Vec<Segment>> {
    let proposal = reader.propose(image, None)?;
    let state = reader.run(&proposal, image, reader.lenient(image));
    Ok(solved_segments(state.on(reader.plan, reader.settings)))
}

fn solved_segments(machine: Machine<'_>) -> Vec<Segment> {
    let segments = machine.plan.segments.iter().map(|it| {
        let [addr, offset, len] = [it.addr, it.offset, it.len].map(|int| machine.known(int));
        Some(Segment { addr: addr?, offset: offset?, len: len? })
    });
    segments.collect::<Option<_>>().unwrap_or_default()
}
