//! The state of the code for one layout. The other modules add its methods.

use super::context::Context;
use super::features::Features;
use super::scope::Scope;
use crate::code::code;
use crate::names::{Name, Stage};
use brink_compiler::plan::LoopId;
use proc_macro2::TokenStream;

/// What an operation does that fails at run time. In a constant, it always stops the compilation.
#[derive(Clone, Copy, PartialEq)]
pub enum OnFault {
    /// It returns the error.
    Fail,
    /// It gives 0, for code that only proposes values.
    Zero,
    /// It may give anything: another run through its loop has the check.
    Checked,
}

/// The parts that the code for one layout is made with.
pub struct Generator<'a> {
    pub cx: &'a Context<'a>,
    pub scope: Scope,
    /// The loops whose bytes, if there is an image `__found`, are those that `__verbatim` points to.
    /// No check in them can fail then.
    pub verbatim: Vec<LoopId>,
    pub(super) features: Features,
    /// When the code runs that is being written.
    pub(super) stage: Stage,
    pub(super) on_fault: OnFault,
    /// How many nodes the runs through loops have taken so far.
    pub(super) loop_steps: usize,
    locals: u32,
}

impl<'a> Generator<'a> {
    pub(super) fn empty(cx: &'a Context<'a>) -> Self {
        let (scope, features) = (Scope::default(), Features::new(cx.origin.host.support));
        Self {
            cx,
            scope,
            verbatim: Vec::new(),
            features,
            stage: Stage::Run,
            on_fault: OnFault::Fail,
            loop_steps: 0,
            locals: 0,
        }
    }

    /// A variable that no other code names.
    pub fn local(&mut self) -> Name {
        self.locals += 1;
        Name::Local(self.locals)
    }

    /// An expression of type `Stored`, if `repeat` is one of the loops in [`verbatim`](Self::verbatim).
    pub(super) fn stretch_of(&self, repeat: LoopId) -> Option<TokenStream> {
        let index = self.verbatim.iter().position(|&it| it == repeat)?;
        (self.stage == Stage::Run).then(|| code!(__verbatim[#index]))
    }

    /// Has `write` write the value of a constant.
    pub fn in_constant<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.stage, Stage::Const);
        let code = self.with_faults(OnFault::Fail, write);
        self.stage = outer;
        code
    }

    pub fn with_faults<T>(&mut self, on_fault: OnFault, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.on_fault, on_fault);
        let code = write(self);
        self.on_fault = outer;
        code
    }

    /// Adds the definition of `name` unless it is in scope, behind all that `definition` adds.
    pub fn define_as(
        &mut self,
        name: Name,
        definition: impl FnOnce(&mut Self) -> TokenStream,
    ) -> Name {
        if !self.scope.has(name) {
            let definition = match name.stage() {
                Stage::Const => self.in_constant(definition),
                Stage::Run => definition(self),
            };
            self.scope.define(name, definition);
        }
        name
    }

    /// Defines `name` as a constant or a variable of the type `ty`.
    pub fn bind(
        &mut self,
        name: Name,
        ty: TokenStream,
        value: impl FnOnce(&mut Self) -> TokenStream,
    ) -> Name {
        self.define_as(name, |this| binding(name, ty, value(this), TokenStream::new()))
    }

    /// As `bind`, for a value whose steps may be many, though bounded by the size of some data.
    pub(super) fn bind_costly(
        &mut self,
        name: Name,
        ty: TokenStream,
        value: impl FnOnce(&mut Self) -> TokenStream,
    ) -> Name {
        let allow = code!(#[allow(long_running_const_eval)]);
        self.define_as(name, |this| binding(name, ty, value(this), allow))
    }
}

/// Only a constant gets `attributes`.
fn binding(
    name: Name,
    ty: TokenStream,
    value: TokenStream,
    attributes: TokenStream,
) -> TokenStream {
    match name.stage() {
        Stage::Const => code!(#attributes const #name: #ty = #value;),
        Stage::Run => code!(let #name: #ty = #value;),
    }
}
