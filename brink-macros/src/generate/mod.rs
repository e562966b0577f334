//! Turns a plan into Rust code.
//!
//! What depends only on `input const` becomes `const` items, and the rest statements. A [`Context`]
//! gives the expressions that need no definition, and a [`Generator`] defines the others.

// From the bottom up. Each imports only from those before it.
mod analysis;

mod context;

mod scope;

mod features;

mod generator;

pub mod inputs;

mod cells;

mod places;

pub mod sites;

mod programs;

mod files;

mod parts;

mod pieces;

mod in_place;

mod calls;

mod signatures;

mod constants;

mod rounds;

mod nodes;

pub use analysis::has_const_fn;
pub use context::{Context, Holding};
pub use generator::{Generator, OnFault};
pub use in_place::constant_bytes;
pub use nodes::op_name;
#[cfg(test)]
pub use scope::Scope;

use crate::code::code;
use crate::report::Report;
use proc_macro2::TokenStream;

impl<'a> Generator<'a> {
    pub fn new(cx: &'a Context<'a>) -> Self {
        let mut generator = Self::empty(cx);
        generator.bind_constants();
        generator
    }

    /// Adds the statements that open the target `__out`, and bind the image's size to `__size`.
    /// No function runs without need.
    pub fn measure(&mut self) {
        let (plan, size) = (self.cx.plan, self.cx.int(self.cx.plan.size));
        if self.cx.can_be_parsed() || !plan.loops.is_empty() {
            self.scope.statement(code!(let __found = __brink::Target::found(__out);));
        }
        if !plan.loops.is_empty() {
            self.scope.statement(code!(let __rounds = __brink::Rounds::new(__found);));
        }
        self.define(&plan.schedule[..plan.sizing_steps]);
        self.scope.statement(code!(let __size = __brink::Target::open(__out, #size)?;));
    }

    /// Adds the statements that make the remaining checks, and write the image to `__out`.
    pub fn write(&mut self) {
        let plan = self.cx.plan;
        self.define(&plan.schedule[plan.sizing_steps..]);
        let writes = self.send(plan.root);
        self.scope.statement(code!({ let __sink = &mut *__out; #writes }));
    }

    /// The items that the code needs. What it needs in vain goes to `report`.
    pub fn finish(mut self, report: &mut Report) -> TokenStream {
        self.features.refusals().iter().for_each(|refusal| report.add(self.cx.origin, refusal));
        self.track_files();
        self.scope.into_items()
    }
}
