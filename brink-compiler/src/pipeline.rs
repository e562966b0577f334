//! The way from source to plan: resolve, lower, solve.

use crate::draft::Decided;
use crate::host::files::Content;
use crate::host::{Mode, Session, Settings};
use crate::lower::{Constants, lower};
use crate::plan::Plan;
use crate::plan::input::InputDecl;
use crate::resolve::resolve;
use crate::solve::solve;
use brink_runtime::sort;
use brink_syntax::diagnostic::Diagnostics;
use brink_syntax::source::Sources;
use std::collections::BTreeMap;
use std::path::PathBuf;

pub use crate::lower::Bound;
pub use crate::resolve::Root;
pub use crate::solve::NoPlan;

/// Each further attempt settles one more level of `if`s and loops that depend on sizes.
const MOST_ATTEMPTS: usize = 8;

/// Lays out a source.
pub fn translate(
    root: Root<'_>,
    settings: &Settings,
    mode: Mode<'_>,
    bound: Bound<'_>,
) -> Translation {
    let needs_inputs = |it: &Translation| matches!(it.plan, Err(NoPlan::NeedsInputs(_)));
    let mut assumed = Decided::new();
    let (first, mut found) = attempt(root, settings, mode, bound, &assumed);
    for _ in 0..MOST_ATTEMPTS {
        if found == assumed || !needs_inputs(&first) {
            break;
        }
        assumed = found;
        let next;
        (next, found) = attempt(root, settings, mode, bound, &assumed);
        // An error may keep a value from being found again.
        let holds =
            |(decision, value)| found.get(decision).map_or(next.plan.is_err(), |it| it == value);
        if !needs_inputs(&next) && assumed.iter().all(holds) {
            return next;
        }
    }
    first
}

/// Takes the conditions and counts that sizes decide as `assumed`, and tells what they really are.
fn attempt(
    root: Root<'_>,
    settings: &Settings,
    mode: Mode<'_>,
    bound: Bound<'_>,
    assumed: &Decided,
) -> (Translation, Decided) {
    let mut session = Session::new(settings, mode);
    let mut constants = Constants::new(&session);
    let resolved = resolve(&mut session, root, &mut constants);
    let draft = lower(&mut session, &resolved, constants, bound, assumed);
    // The solver can have the memory of the syntax tree.
    drop(resolved);
    let inputs = draft.declared.clone();
    let (plan, found) = solve(&mut session, draft);
    let Session { sources, mut diagnostics, files_read, .. } = session;
    sort::by_key(&mut diagnostics.list, |diagnostic| (diagnostic.is_error(), diagnostic.span));
    (Translation { sources, diagnostics, inputs, files_read, plan }, found)
}

/// The outcome of [`translate`].
pub struct Translation {
    /// The texts that spans point into.
    pub sources: Sources,
    /// Errors and warnings.
    pub diagnostics: Diagnostics,
    /// Every input that could be read, open or not, even where there are errors.
    pub inputs: Vec<InputDecl>,
    /// Every file read.
    pub files_read: BTreeMap<PathBuf, Content>,
    /// The plan, or why there is none.
    pub plan: Result<Plan, NoPlan>,
}
