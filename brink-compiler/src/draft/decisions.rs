//! The conditions and counts that only sizes decide.
//!
//! Lowering does not know them, and some statements cannot stand where it does not know whether they
//! run. Such a layout is lowered again, with the values that solving has found.

use super::{Draft, Int, POISON};
use brink_syntax::source::Span;
use hashbrown::HashMap;

/// An expression, and how often lowering has come to it before.
pub type Decision = (Span, u32);

pub type Decided = HashMap<Decision, u64>;

#[derive(Default)]
pub struct Decisions {
    /// What an earlier draft has found.
    pub assumed: Decided,
    /// Those that lowering has come to, outside all arms and loops.
    pub met: Vec<(Decision, Int)>,
    counts: HashMap<Span, u32>,
}

impl Draft {
    /// The value that is assumed for the condition or count `value` at `span`, or else `value`.
    pub fn decide(&mut self, value: Int, span: Span) -> Int {
        if value.known().is_some() || value == POISON {
            return value;
        }
        let Decisions { assumed, met, counts } = &mut self.by_size;
        let count = counts.entry(span).or_default();
        let decision = (span, std::mem::replace(count, *count + 1));
        met.push((decision, value));
        assumed.get(&decision).map_or(value, |&value| Int::Known(value))
    }
}
