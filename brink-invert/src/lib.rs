//! Reading an image back: the recipe that takes a layout's inputs out of its bytes.
//!
//! A recipe only proposes inputs. Whoever follows it must then check that the layout with those
//! inputs gives the very bytes of the image. The macro turns it into code; `run` interprets it.

// The plan as algebra.
mod algebra;
mod bounds;
mod case;
mod checks;
mod guid;
mod linear;
mod shape;
mod survey;
mod terms;

// What is known, and the rules that add to it.
mod ahead;
mod arms;
mod code;
mod defaults;
mod fields;
mod knowledge;
mod lengths;
mod lists;
mod results;
mod scope;
mod search;
mod situation;
mod telling;
mod undo;

// The outcome.
#[cfg(feature = "interpret")]
#[allow(missing_docs, reason = "only Brink's own crates use it")]
mod interpret;
mod lack;
mod recipe;
#[cfg(feature = "interpret")]
mod window;

#[cfg(feature = "interpret")]
pub use interpret::{FieldRead, Located, Recovered, Unreadable, run};
pub use lack::{Missing, Unrecoverable};
pub use linear::Linear;
pub use recipe::{
    Body, Expr, Form, Found, Need, Needed, Read, Recipe, Rounds, Source, Step, Val, Var,
};
pub use situation::Situation;

use brink_plan::host::budget::Budget;
use brink_plan::plan::Plan;
use brink_plan::plan::input::{InputDecl, Type};
use brink_runtime::sort;

/// The recipe for every input that is not given, from a plan that has marks.
pub fn recover(plan: &Plan, situation: Situation<'_>) -> Result<Recipe, Unrecoverable> {
    let Situation { is_given, takes_defaults, .. } = situation;
    let has_signature = plan.signatures().next().is_some();
    if (0..plan.inputs.len()).all(is_given) && !has_signature {
        return Ok(Recipe::default());
    }
    let budget = Budget::new(search::PATIENCE);
    let attempt = |defaulted: &[usize]| {
        let is_given = |input| is_given(input) || defaulted.contains(&input);
        search::recipe(plan, Situation { is_given: &is_given, ..situation }, &budget)
    };
    // An `Option` whose arm is undecided is an error, and not just `None`.
    let has_default = |lack: &Unrecoverable, lacks: &[Unrecoverable]| {
        let is_undecided =
            lacks.iter().any(|it| it.slot == lack.slot && it.missing != Missing::Value);
        let is_unused = plan.slots.inputs.contains(&lack.slot) && !is_undecided;
        let may_default = |input: &InputDecl| match input.ty.unwrapped() {
            Type::Key => input.fallback().is_some(),
            _ if plan.slots.input_of(lack.slot).is_none() => false,
            _ => input.default.is_some() || (input.fallback().is_some() && is_unused),
        };
        takes_defaults
            && lack.missing != Missing::Patience
            && plan.inputs.get(lack.input).is_some_and(may_default)
    };
    let mut defaulted = Vec::new();
    let mut recipe = loop {
        let lacks = match attempt(&defaulted) {
            Ok(recipe) => break recipe,
            Err(lacks) => lacks,
        };
        let lack =
            lacks.iter().find(|lack| has_default(lack, &lacks) && !defaulted.contains(&lack.input));
        defaulted.push(lack.ok_or(lacks[0])?.input);
    };
    // A later default may have made an earlier one needless.
    for index in (0..defaulted.len().saturating_sub(1)).rev() {
        let input = defaulted.remove(index);
        match attempt(&defaulted) {
            Ok(fuller) => recipe = fuller,
            Err(_) => defaulted.insert(index, input),
        }
    }
    sort::ascending(&mut defaulted);
    Ok(Recipe { defaulted, ..recipe })
}
