//! The fields whose damage would make other fields seem wrong.

use super::attempt::Attempt;
use super::image::Image;
use super::judge::Verdict;
use super::reader::Reader;
use crate::plan::{Encoding, Node, Role};
use brink_invert::FieldRead;
use brink_runtime::number;
use std::collections::HashSet;
use std::io;

/// Of the lengths in a long list, this many at its start and at its end are suspected.
const MOST: usize = 16;

/// Those on which the place or the size of anything depends.
pub(super) fn lengths(
    reader: &Reader<'_>,
    attempt: &Attempt<'_>,
    image: &Image,
) -> io::Result<Vec<FieldRead>> {
    let (plan, mut all) = (reader.plan, attempt.proposal.lengths.clone());
    if all.len() > 2 * MOST {
        all.drain(MOST..all.len() - MOST);
    }
    // The recipe knows only what moves another input, and not the count of some padding.
    let sizes = Vec::from_iter(plan.marks.iter().map(|mark| mark.size));
    let moving = plan.needed_by(&sizes, &[]).into_iter().filter_map(|id| match plan[id] {
        Node::Input(place) if plan.slots[place.slot].ty.bits().is_some() => Some(place.slot),
        _ => None,
    });
    let (moving, known) =
        (HashSet::<_>::from_iter(moving), HashSet::<_>::from_iter(all.iter().map(|it| it.offset)));
    let sources = reader.recipe.body.found.iter().filter(|it| moving.contains(&it.slot));
    let sources = HashSet::<_>::from_iter(sources.filter_map(|it| it.mark));
    let places = attempt.survey.statements.iter().map(|it| &it.place);
    for place in
        places.filter(|it| sources.contains(&it.mark) && !known.contains(&it.offset)).take(MOST)
    {
        let Some(Encoding::Int { big_endian, .. }) =
            plan.marks[place.mark].field.map(|it| it.encoding)
        else {
            continue;
        };
        let bytes = image.get(place.range())?;
        if let width @ 1..=8 = bytes.len() {
            let value = number::read(&bytes, big_endian);
            all.push(FieldRead {
                mark: place.mark,
                offset: place.offset,
                width: width as u8,
                value,
            });
        }
    }
    Ok(all)
}

/// Where an input gives the byte of some padding, it is read from the first one. Each comes with
/// the byte that the rest has.
pub(super) fn fills(
    reader: &Reader<'_>,
    attempt: &Attempt<'_>,
) -> impl Iterator<Item = (FieldRead, u64)> {
    let fills = attempt.with_verdict(Verdict::Wrong).filter_map(|judged| {
        let (mark, offset, (byte, _)) =
            (judged.place.mark, judged.place.offset, judged.difference?);
        let is_source = reader.recipe.body.found.iter().any(|it| it.mark == Some(mark));
        let is_fill = is_source && reader.plan.marks[mark].role() == Some(Role::Padding);
        is_fill.then_some((
            FieldRead { mark, offset, width: 1, value: byte.wanted.into() },
            byte.found.into(),
        ))
    });
    fills.take(MOST)
}
