//! Which statement an input is read from.

use super::reader::Reader;
use crate::plan::input::SlotId;
use crate::plan::{Node, Piece};
use brink_invert::{Body, Found, Recipe, Source, Step};
use brink_syntax::diagnostic::Diagnostic;

pub(super) fn mark_of(recipe: &Recipe, slot: SlotId) -> Option<usize> {
    all_found(&recipe.body).into_iter().find(|found| found.slot == slot)?.mark
}

/// Two fields that hold one input disagree, and either may be the damaged one. `error` is about the
/// statement of `mark`, and gets a label at the other.
pub(super) fn label(reader: &Reader<'_>, error: Diagnostic, mark: usize) -> Diagnostic {
    let plan = reader.plan;
    let Some(piece) = plan.marks[mark].kind.piece() else { return error };
    let needed = plan.needed_by(&[], &[piece]);
    let counts =
        |slot| needed.iter().any(|&id| matches!(plan[id], Node::Input(it) if it.slot == slot));
    let mut labels = Vec::new();
    for found in all_found(&reader.recipe.body) {
        let (from, what) = match found.source {
            _ if matches!(plan[piece], Piece::Input(it) if it.slot == found.slot) => {
                (found.mark, "")
            }
            Source::Data { told_by, .. } if counts(found.slot) => (told_by, "the length of "),
            Source::Number(_) if counts(found.slot) => (found.mark, ""),
            _ => continue,
        };
        if let Some(from) = from.filter(|&from| from != mark) {
            let text = format!("{what}`{}` was read from here", reader.path(found.slot, &[]));
            labels.push((plan.marks[from].span, text));
        }
    }
    labels.dedup();
    // A field that is worked out from many inputs is no copy of any.
    labels.truncate(if labels.len() > 2 { 0 } else { 2 });
    labels.into_iter().fold(error, |error, (span, text)| error.label(span, text))
}

fn all_found(body: &Body) -> Vec<&Found> {
    let inner = body.steps.iter().flat_map(|step| match step {
        Step::Rounds(rounds) => all_found(&rounds.body),
        _ => Vec::new(),
    });
    body.found.iter().chain(inner).collect()
}
