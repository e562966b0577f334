//! Finds the one wrong length behind many faults.
//!
//! A damaged length moves all that follows it. If some other value makes the whole rest of the
//! image right, then that field is the only one to blame.

use super::attempt::Attempt;
use super::image::Image;
use super::judge::Verdict;
use super::reader::Reader;
use super::suspects;
use crate::eval::OnFault;
use crate::plan::input::Value;
use brink_invert::FieldRead;
use std::collections::HashSet;
use std::io;

/// The work of a search, in bytes compared.
const BUDGET: u64 = 32 << 20;
/// However large the image, this many values get a full comparison, and four times as many a size.
const FEWEST_TRIES: u64 = 4;
/// A node, piece, mark or value counts as this many bytes.
const STEP_COST: u64 = 16;
/// How far from what the image's end suggests a length is sought, to allow for alignment.
const NEAR: u64 = 64;

pub(super) fn search<'a>(
    reader: &Reader<'a>,
    first: &Attempt<'a>,
    image: &'a Image,
) -> io::Result<Option<Attempt<'a>>> {
    if first.proposal.unreadable.is_none() && fault_count(reader, first, image) < 2 {
        return Ok(None);
    }
    // The end of a shortest value is found by going through its padding.
    let scans = first.proposal.located.iter().any(|it| it.is_shortest);
    let parts = reader.plan.nodes.len() + reader.plan.pieces.len() + first.survey.statements.len();
    let cost = STEP_COST * parts as u64 + if scans { image.len() / STEP_COST } else { 0 };
    let mut sizer = Sizer { reader, image, cost, spent: 0, count: 0 };
    let mut tries = BUDGET / (cost + image.len()) + FEWEST_TRIES;

    let (lengths, mut guesses) = (suspects::lengths(reader, first, image)?, Vec::new());
    guesses.extend(suspects::fills(reader, first).map(|(field, value)| ((0, value), field)));
    for field in lengths.into_iter().rev() {
        let claimed = first.proposal.unreadable.as_ref().map(|it| it.len);
        let near = sizer.filling_values(field, claimed).into_iter().flat_map(|room| {
            let values = room.saturating_sub(NEAR)..=room.saturating_add(NEAR);
            values.map(move |value| (value.abs_diff(room), value))
        });
        let fits = |&(_, value): &(u64, u64)| value != field.value && value <= greatest(field);
        guesses.extend(near.chain(damaged_bytes(field)).filter(fits).map(|it| (it, field)));
    }
    guesses.sort_by_key(|&((rank, _), field)| (rank, field.offset));
    let mut seen = HashSet::new();
    for ((_, value), FieldRead { mark, offset, .. }) in guesses {
        if sizer.is_spent() || tries == 0 {
            break;
        }
        let may_fit = |size: Option<u64>| size.is_none_or(|it| reader.accepts_size(it, image));
        if seen.insert((offset, value)) && sizer.size(offset, value).is_some_and(may_fit) {
            tries -= 1;
            let attempt = Attempt::new(reader, image, Some((offset, value)))?;
            if fault_count(reader, &attempt, image) == 1
                && attempt
                    .with_verdict(Verdict::Wrong)
                    .any(|it| it.place.mark == mark && it.place.range().contains(&offset))
            {
                return Ok(Some(attempt));
            }
        }
    }
    Ok(None)
}

fn fault_count(reader: &Reader<'_>, attempt: &Attempt<'_>, image: &Image) -> usize {
    attempt.with_verdict(Verdict::Wrong).filter(|it| it.difference.is_some()).count()
        + attempt.with_verdict(Verdict::Missing).count()
        + attempt.proposal.inputs.iter().filter(|it| it.invalid.is_some()).count()
        + attempt.failed_checks.len()
        + usize::from(!attempt.fits(reader, image))
}

fn greatest(field: FieldRead) -> u64 {
    u64::MAX >> (64 - 8 * u32::from(field.width))
}

/// Each with its rank: a flipped bit is tried early, and any other change to one byte late.
fn damaged_bytes(field: FieldRead) -> impl Iterator<Item = (u64, u64)> {
    let changes = (0..field.width).flat_map(|byte| (1..=255u64).map(move |by| (byte, by)));
    changes.map(move |(byte, by)| {
        (if by.is_power_of_two() { 1 } else { NEAR }, field.value ^ by << (8 * byte))
    })
}

/// Works out the size of the image for other values of its lengths, within a budget.
struct Sizer<'a> {
    reader: &'a Reader<'a>,
    image: &'a Image,
    /// Of one size, at the least.
    cost: u64,
    spent: u64,
    count: u64,
}

impl Sizer<'_> {
    fn is_spent(&self) -> bool {
        self.spent > 4 * BUDGET && self.count >= 4 * FEWEST_TRIES
    }

    /// The size, unless that takes a function. `None` rules the value out.
    fn size(&mut self, offset: u64, value: u64) -> Option<Option<u64>> {
        let Self { reader, image, .. } = *self;
        (!self.is_spent()).then_some(())?;
        (self.spent, self.count) = (self.spent + self.cost, self.count + 1);
        let proposal = reader.propose(image, Some((offset, value))).ok()?;
        // Another length may make a list much longer than it seemed.
        let rounds = proposal.unreadable.iter().flat_map(|it| it.rounds.iter().copied());
        let values = proposal.inputs.iter().filter_map(|it| it.value.as_ref()).map(weight);
        self.spent += 4 * STEP_COST * rounds.chain(values).sum::<u64>();
        proposal.unreadable.is_none().then_some(())?;
        let state = reader.run(&proposal, image, OnFault::Ignore);
        Some(state.on(reader.plan, reader.settings).known(reader.plan.size))
    }

    /// Values of `field` that may fill the image. `claimed` is a length that passes its end.
    fn filling_values(&mut self, field: FieldRead, claimed: Option<u64>) -> Vec<u64> {
        let emptied = claimed.map(|len| field.value.wrapping_sub(len) & greatest(field));
        let mut values = Vec::new();
        for base in [0, emptied.unwrap_or(field.value)] {
            let Some(Some(size)) = self.size(field.offset, base) else { continue };
            let next = self.size(field.offset, base.wrapping_add(1)).flatten();
            let step = next.and_then(|next| next.checked_sub(size)).unwrap_or(1).max(1);
            let room = i128::from(self.image.len()) - i128::from(size);
            let filling =
                [1, step].map(|step| u64::try_from(i128::from(base) + room / i128::from(step)));
            values.extend(filling.into_iter().flatten());
        }
        values.sort();
        values.dedup();
        values
    }
}

fn weight(value: &Value<'_>) -> u64 {
    1 + match value {
        Value::List(elements) => elements.iter().map(weight).sum(),
        Value::Record(members) | Value::Variant(_, members) => {
            members.0.iter().map(|it| weight(&it.1)).sum()
        }
        _ => 0,
    }
}
