//! The functions that decode the elements of lists, for the views that `parse` gives.

use super::prune::{Round, loop_in};
use super::steps::{Steps, carry, var};
use super::values::Values;
use crate::code::code;
use crate::forms::layout::types::lifetime;
use crate::generate::Context;
use crate::names::{self, word};
use brink_compiler::plan::input::{SlotId, Type};
use brink_invert::{Body, Rounds, Source};
use brink_runtime::generated::VIEW_STATE;
use proc_macro2::{Ident, TokenStream};

/// A function of a layout that decodes a record or an enum.
pub struct Decoder {
    /// No other in the macro call has it.
    pub number: u32,
    pub type_name: String,
    pub function: Ident,
}

/// The functions of one layout.
pub struct Views<'a> {
    cx: &'a Context<'a>,
    first_number: u32,
    /// The code of each function so far, so that `parse` and `parse_prefix` can share it.
    known: Vec<String>,
    pub decoders: Vec<Decoder>,
    /// The functions of `decoders`.
    pub methods: TokenStream,
    /// The functions that give leaves.
    pub items: TokenStream,
}

impl<'a> Views<'a> {
    pub fn new(cx: &'a Context<'a>, first_number: u32) -> Self {
        let (known, decoders, methods, items) = Default::default();
        Self { cx, first_number, known, decoders, methods, items }
    }

    /// The number behind the last that is taken.
    pub fn end(&self) -> u32 {
        self.first_number + self.known.len() as u32
    }

    /// The values that `body` finds.
    pub fn values<'b>(&mut self, body: &'b Body, checks: bool) -> Values<'b>
    where
        'a: 'b,
    {
        let views = body.found.iter().filter_map(|found| match found.source {
            Source::List(index) => Some((index, self.view(found.slot, loop_in(body, index)))),
            _ => None,
        });
        let views = views.collect();
        Values { cx: self.cx, body, views, checks }
    }

    /// An expression for the view of `list`, behind the loop that has gone through it.
    fn view(&mut self, list: SlotId, rounds: &Rounds) -> TokenStream {
        let Round { steps, captures } = Round::of(rounds);
        let (index, carried) =
            (var(rounds.index), Vec::from_iter(rounds.carried.iter().map(|it| var(it.0))));
        let (captures, steps) =
            (Vec::from_iter(captures.into_iter().map(var)), Steps::new(self.cx, None).all(&steps));
        let (carry, cursors) = (carry(rounds), Vec::from_iter(0..carried.len()));
        // Makes the body of a function of `__view` that gives `value`.
        let round = |value: TokenStream| {
            code! {
                let __start = *__view;
                let (image, #index) = (__start.image, __start.index as u64);
                let [#(mut #carried,)* #(#captures,)* ..] = __start.state;
                let _ = image;
                #steps
                let __element = #value;
                #carry
                #(__view.state[#cursors] = #carried;)*
                __view.index = __start.index.wrapping_add(1);
                __element
            }
        };
        let (values, element) =
            (self.values(&rounds.body, false), self.cx.plan.slots[list].children[0]);
        let decoder = self.declared(element, &values, &round).unwrap_or_else(|| {
            let mut leaves = Vec::new();
            self.leaves(element, &values, &round, &mut leaves);
            let (last, indices) = (leaves.pop(), 0..leaves.len());
            let body = round(code!(match __leaf { #(#indices => #leaves,)* _ => #last }));
            let (name, _, is_new) = self.name(&body);
            self.items.extend(is_new.then(|| code! {
                fn #name<'a>(__view: &mut __brink::View<'a>, __leaf: usize) -> __brink::Leaf<'a> { #body }
            }));
            code!(__brink::Decoder::Leaves(#name))
        });
        let state = carried.iter().map(|_| code!(0)).chain(captures.iter().map(|it| code!(#it)));
        let state = state.chain(std::iter::repeat(code!(0))).take(VIEW_STATE);
        code!(__brink::View { image, index: 0, len: __brink::index(#index), decoder: #decoder, state: [#(#state),*] })
    }

    /// The `Decoder` for `slot`, if that is one of the user's records or enums.
    fn declared(
        &mut self,
        slot: SlotId,
        values: &Values,
        round: &dyn Fn(TokenStream) -> TokenStream,
    ) -> Option<TokenStream> {
        let ty = &self.cx.plan.slots[slot].ty;
        let Type::Declared(declared) = ty else { return None };
        let body = declared.start.map(|_| round(values.of(slot)))?;
        let (function, number, is_new) = self.name(&body);
        if is_new {
            let (name, generics) = (names::raw(&declared.name), lifetime([ty]));
            // A long array of records that borrow nothing leaves the struct without a lifetime.
            let generics = generics.map(|_| code!(<'v>));
            self.methods.extend(code! {
                #[inline(always)]
                fn #function<'v>(__view: &mut __brink::View<'v>) -> #name #generics { #body }
            });
            self.decoders.push(Decoder { number, type_name: declared.name.clone(), function });
        }
        Some(code!(__brink::Decoder::Declared(#number)))
    }

    /// Adds the leaves of `slot`, in the order in which `Element::from_leaves` takes them.
    fn leaves(
        &mut self,
        slot: SlotId,
        values: &Values,
        round: &dyn Fn(TokenStream) -> TokenStream,
        leaves: &mut Vec<TokenStream>,
    ) {
        let own = &self.cx.plan.slots[slot];
        if let Some(decoder) = self.declared(slot, values, round) {
            return leaves
                .push(code!(__brink::Leaf::View(__brink::View { decoder: #decoder, ..__start })));
        }
        let (variant, value, has_parts) = match &own.ty {
            Type::Str => (code!(Text), Some(values.of(slot)), false),
            Type::Bytes | Type::ByteArray(_) => (code!(Bytes), Some(values.bytes(slot)), false),
            Type::Loadable => (code!(Loadable), Some(values.of(slot)), false),
            Type::Declared(_) => (code!(), None, true),
            ty if ty.has_rows() => (code!(View), Some(values.view(slot)), false),
            _ => (code!(Number), Some(values.number(slot)), true),
        };
        leaves.extend(value.map(|value| code!(__brink::Leaf::#variant(#value))));
        for &child in own.children.iter().filter(|_| has_parts) {
            self.leaves(child, values, round, leaves);
        }
    }

    /// The name and the number of the function with this body, and whether it is new.
    fn name(&mut self, body: &TokenStream) -> (Ident, u32, bool) {
        let text = body.to_string();
        let known = self.known.iter().position(|it| *it == text);
        let number = known.map_or(self.end(), |index| self.first_number + index as u32);
        self.known.extend(known.is_none().then_some(text));
        (word(&format!("__decode{number}")), number, known.is_none())
    }
}
