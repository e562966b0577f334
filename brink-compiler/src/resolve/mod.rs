//! Name resolution: reads the sources, and ties each name in them to its definition.
//!
//! It reports every name that is unknown, taken or no constant, also in a section that is never
//! written. It knows nothing of the layout.

mod declare;
mod definitions;
mod delbin;
mod evaluator;
mod function;
mod scope;
mod sources;
mod span_map;
mod survey;
mod uses;

pub use definitions::{DefId, DefKind, Definitions, MAIN, ModuleId, Target};
pub use delbin::algorithm;
pub use evaluator::Evaluator;
pub use function::{COUNT, Function, ObjProperty};
pub use scope::SOURCE_DATE;
pub use sources::Root;

use crate::host::Session;

/// `evaluator` decides the conditions, since they choose what is declared.
pub fn resolve(
    session: &mut Session<'_>,
    root: Root<'_>,
    evaluator: &mut dyn Evaluator,
) -> Definitions {
    let (mut defs, mut reader) =
        (Definitions::default(), sources::Reader::new(root, &session.settings.limits));
    let main = defs.add_module(None);
    if let Some(parsed) = reader.open_main(session) {
        declare::module((session, &mut defs), &mut reader, evaluator, main, parsed);
    }
    defs.expose_paths();
    defs
}
