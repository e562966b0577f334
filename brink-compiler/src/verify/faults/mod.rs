//! Words what is wrong with an image, and leaves out what only follows from another fault.

mod extent;

use super::attempt::Attempt;
use super::compare::WrongByte;
use super::fields::{Field, Fields};
use super::image::Image;
use super::judge::Verdict;
use super::meaning::Value;
use super::reader::Reader;
use super::values::Invalid;
use super::{origins, signatures};
use crate::plan::input::Type;
use crate::plan::{Node, Role};
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::source::Span;

/// Nothing, if the layout gives exactly this image.
pub(super) fn explain(
    reader: &Reader<'_>,
    attempt: &Attempt<'_>,
    image: &Image,
    fields: &mut Fields,
) -> Vec<Diagnostic> {
    let case = Case { reader, attempt, image, fields };
    let mut faults = Vec::from_iter(case.misplaced());
    faults.extend(case.wrong_fields());
    faults.extend(
        attempt.proposal.inputs.iter().filter_map(|it| Some(case.invalid(it.invalid.as_ref()?))),
    );
    faults.extend(attempt.failed_checks.iter().cloned());
    faults.extend(
        attempt
            .proposal
            .unreadable
            .as_ref()
            .map(|it| case.unreadable(it))
            .or_else(|| case.missing()),
    );
    faults.extend(case.surplus());
    if faults.is_empty() && attempt.is_proven {
        return faults;
    }
    if let Some(doubt) = case.doubt(&faults) {
        fields.excuse();
        return vec![doubt];
    }
    if !signatures::lacks_key(&attempt.signatures) {
        let inputs = reader.plan.inputs.iter().zip(&attempt.proposal.inputs);
        let lacking = inputs.filter(|(_, told)| told.value.is_none() && told.invalid.is_none());
        let class = if faults.is_empty() { Class::Value } else { Class::Warning };
        faults.extend(lacking.filter_map(|(input, _)| signatures::no_key(input, class)));
    }
    if faults.iter().all(|fault| fault.class == Class::Limit) {
        faults.extend(case.unexplained(faults.is_empty()));
    }
    let most = reader.settings.limits.errors.max(1);
    if let hidden @ 1.. = faults.len().saturating_sub(most) {
        faults.truncate(most);
        faults.push(fault(None, format!("{hidden} more faults are not shown")));
    }
    faults.extend(case.defaults());
    faults
}

fn fault(span: impl Into<Option<Span>>, message: String) -> Diagnostic {
    Diagnostic::new(Class::Value, span, message)
}

struct Case<'a> {
    reader: &'a Reader<'a>,
    attempt: &'a Attempt<'a>,
    image: &'a Image,
    fields: &'a Fields,
}

impl Case<'_> {
    /// Where only its key tells what a signed image looks like, one without a key was read as
    /// unsigned. If all that would be signed is right and much else is not, it is likely signed.
    fn doubt(&self, faults: &[Diagnostic]) -> Option<Diagnostic> {
        let (plan, first) = (self.reader.plan, faults.first()?);
        let mut defaulted = self.reader.recipe.defaulted.iter().copied();
        let (input, mut error) = defaulted
            .find_map(|it| Some((it, signatures::no_key(&plan.inputs[it], Class::Value)?)))?;
        let is_signed =
            |it: &Field| plan.marks[self.mark_of(it)].field.is_some_and(|it| it.is_signed);
        let signed = Vec::from_iter(self.fields.iter().filter(is_signed));
        // Such as a flag for whether there is a signature.
        let tells_of_key = |field: &Field| {
            let needed =
                plan.needed_by(&[], plan.marks[self.mark_of(field)].kind.piece().as_slice());
            let is_key = |&id| matches!(plan[id], Node::Input(it) if plan.slots.input_of(it.slot) == Some(input));
            field.verdict == Verdict::Wrong
                && field.role <= Role::Derived
                && needed.iter().any(is_key)
        };
        let fits = |it: &Field| it.verdict == Verdict::Right || tells_of_key(it);
        let has_cause = faults.len() > 1 || signed.iter().any(tells_of_key);
        (has_cause && !signed.is_empty() && signed.iter().all(fits)).then_some(())?;
        error.message.insert_str(0, "the image seems to be signed, but ");
        Some(match first.span {
            Some(span) => error.label(span, format!("if it is not signed: {}", first.message)),
            None => error,
        })
    }

    /// For when no field can be blamed.
    fn unexplained(&self, is_needed: bool) -> Option<Diagnostic> {
        let first = self.attempt.comparison.differences.first().map(|it| it.bytes[0].offset);
        let place = first.map(|at| format!(": it differs at offset {at:#X}"));
        let place = place.or(is_needed.then(String::new))?;
        Some(fault(None, format!("the layout does not give this image{place}")))
    }

    fn mark_of(&self, field: &Field) -> usize {
        self.attempt.survey.statements[field.statement].place.mark
    }

    fn span(&self, mark: usize) -> Span {
        self.reader.plan.marks[mark].span
    }

    fn wrong_fields(&self) -> Vec<Diagnostic> {
        let is_displaced = !self.attempt.fits(self.reader, self.image);
        let (mut faults, mut first_moved, mut hidden) = (Vec::new(), None, 0);
        for field in self.fields.that_are(Verdict::Wrong) {
            let field = &field;
            let Some(difference) = self.attempt.survey.statements[field.statement].difference
            else {
                continue;
            };
            // In an image of the wrong size, all that a length places may just be out of place.
            if is_displaced && self.reader.plan.marks[self.mark_of(field)].offset.known().is_none()
            {
                if first_moved.is_some() {
                    hidden += 1;
                    continue;
                }
                first_moved = Some(faults.len());
            }
            // Those past the limit are only counted.
            let is_shown = faults.len() < self.reader.settings.limits.errors.max(1);
            faults.push(if is_shown {
                self.wrong(field, difference)
            } else {
                fault(None, "".into())
            });
        }
        if let (Some(first), 1..) = (first_moved, hidden) {
            let help = format!("{hidden} more behind it differ; a length ahead of it may be wrong");
            faults[first].help = Some(help);
        }
        faults
    }

    fn wrong(&self, field: &Field, (first, count): (WrongByte, u64)) -> Diagnostic {
        let (Field { name, offset, size, .. }, mark) = (field, self.mark_of(field));
        let is_checksum = field.role == Role::Checksum;
        let message = match &field.expected {
            Some(expected) if *size <= 16 || is_checksum => {
                let found =
                    field.value.clone().unwrap_or_else(|| Value::Bytes(field.start.clone()));
                format!("`{name}` at offset {offset:#X} is {found}, but should be {expected}")
            }
            _ => format!(
                "`{name}` differs in {count} of its {size} bytes: the one at offset {:#X} is \
                 {:#04X}, but should be {:#04X}",
                first.offset, first.found, first.wanted,
            ),
        };
        let error = fault(self.span(mark), message);
        let is_other_fault = |it: Field| it.role == Role::Input;
        if self.attempt.distrusted.is_some_and(|at| field.range().contains(&at)) {
            error.help("with that value, all the rest of the image is right")
        } else if is_checksum && self.fields.that_are(Verdict::Wrong).any(is_other_fault) {
            error.help("it may differ only because an input does")
        } else if is_checksum {
            error.help("either this checksum or the data that it covers is damaged")
        } else {
            origins::label(self.reader, error, mark)
        }
    }

    fn invalid(&self, Invalid { slot, rows, why }: &Invalid) -> Diagnostic {
        let (plan, mark) = (self.reader.plan, origins::mark_of(self.reader.recipe, *slot));
        let name = match mark {
            Some(mark) if plan.slots[*slot].parent.is_none() && plan.slots[*slot].ty.is_data() => {
                self.reader.name(mark, &[])
            }
            _ => self.reader.path(*slot, rows),
        };
        fault(mark.map(|mark| self.span(mark)), format!("`{name}` {why}"))
    }

    fn defaults(&self) -> Option<Diagnostic> {
        let defaulted = self.reader.recipe.defaulted.iter().map(|&it| &self.reader.plan.inputs[it]);
        let inputs = defaulted.chain(self.reader.assumed);
        let inputs = Vec::from_iter(inputs.filter(|input| *input.ty.unwrapped() != Type::Key));
        let (first, names) = (inputs.first()?, Vec::from_iter(inputs.iter().map(|it| &*it.name)));
        let (span, outcome, help) = match names[..] {
            [name] => {
                (Some(first.name_span), "its default was", format!("another, pass `-D {name}=…`"))
            }
            _ => (None, "their defaults were", "others, pass them with `-D`".into()),
        };
        let message = format!("`{}` cannot be recovered, so {outcome} used", names.join("`, `"));
        Some(
            Diagnostic::new(Class::Warning, span, message)
                .help(format!("if the image was built with {help}")),
        )
    }
}
