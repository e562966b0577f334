//! Gives the inputs and the parts that were found their names.

use super::attempt::Attempt;
use super::reader::{Proposal, Reader};
use crate::plan::input::{self, Type};
use crate::plan::{Mark, MarkKind};
use std::collections::HashSet;

/// An input that was looked for.
#[derive(Clone, Debug)]
pub struct Input {
    /// Its name.
    pub name: String,
    /// Its type.
    pub ty: Type,
    /// Its value, if all of it was found. It never holds a key.
    pub value: Option<input::Value<'static>>,
    /// Whether the image does not tell it, and it took its default.
    pub is_default: bool,
    /// The first part of it that the image does not tell and that has no default. It is zero or empty.
    pub blank: Option<String>,
    /// Whether some text or bytes in it are the shortest of several that give this image.
    pub has_uncertain_end: bool,
}

/// A section, or something that has a label.
#[derive(Clone, Debug)]
pub struct Part {
    /// Its name; for a label in a loop, with the round.
    pub name: String,
    /// Its position in the raw image, unless a fault hides that.
    pub offset: Option<u64>,
    /// The bytes that it spans, likewise.
    pub size: Option<u64>,
    /// How many sections are around it.
    pub depth: usize,
    /// Whether it is a section.
    pub is_section: bool,
    /// Whether it ends with a field whose end is uncertain.
    pub has_uncertain_end: bool,
}

pub(super) fn inputs(reader: &Reader<'_>, proposal: Proposal<'_>) -> Vec<Input> {
    let shortest = proposal.located.iter().filter(|it| it.is_shortest);
    let uncertain = HashSet::<_>::from_iter(shortest.map(|it| reader.plan.slots.input_of(it.slot)));
    let sought =
        reader.plan.inputs.iter().zip(proposal.inputs).zip(0..).map(|((input, told), index)| {
            Input {
                name: input.name.clone(),
                ty: input.ty.clone(),
                value: told.value,
                is_default: told.is_default,
                blank: told.blank,
                has_uncertain_end: uncertain.contains(&Some(index)),
            }
        });
    let assumed = reader.assumed.iter().map(|input| Input {
        name: input.name.clone(),
        ty: input.ty.clone(),
        value: input.fallback().cloned(),
        is_default: true,
        blank: None,
        has_uncertain_end: false,
    });
    // A key is not looked for.
    sought.chain(assumed).filter(|input| *input.ty.unwrapped() != Type::Key).collect()
}

/// In the order written, and then the sections whose place a fault hides.
pub(super) fn parts(reader: &Reader<'_>, attempt: &Attempt<'_>) -> Vec<Part> {
    let (marks, uncertain) = (&reader.plan.marks, attempt.proposal.uncertain_marks());
    let open = attempt.survey.statements.iter().filter(|it| uncertain.contains(&it.place.mark));
    let uncertain_ends = HashSet::<_>::from_iter(open.map(|it| it.place.range().end));
    let is_section = |mark: &Mark| matches!(mark.kind, MarkKind::Section { .. });
    let placed = attempt.survey.parts.iter().enumerate().map(|(index, place)| {
        let mark = &marks[place.mark];
        Part {
            name: attempt.survey.part_name(
                reader.plan,
                index,
                if is_section(mark) { &[] } else { &place.rounds },
            ),
            offset: Some(place.offset),
            size: place.size,
            depth: place.depth,
            is_section: is_section(mark),
            has_uncertain_end: uncertain_ends.contains(&place.range().end),
        }
    });
    let seen = HashSet::<_>::from_iter(attempt.survey.parts.iter().map(|it| &marks[it.mark].name));
    let hidden = marks.iter().filter(|mark| is_section(mark) && !seen.contains(&mark.name));
    let hidden = hidden.map(|mark| Part {
        name: mark.name.clone(),
        offset: None,
        size: None,
        depth: 0,
        is_section: true,
        has_uncertain_end: false,
    });
    placed.chain(hidden).collect()
}
