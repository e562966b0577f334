//! The way from an input's Rust value to one of its slots.
//!
//! It names only fields, variants and the methods `len`, `iter` and `get`. So one code serves the
//! types of `layout!`, and the user's own types and collections in `brink!`.

use super::context::{Context, Holding};
use super::inputs::{self, leaf};
use crate::code::{code, near, number, option};
use crate::names::{self, Name, Stage};
use brink_compiler::plan::input::{Access, SlotId, Type, View};
use brink_compiler::plan::{Node, Place};
use brink_runtime::key::{EcdsaForm, PublicForm, RsaPadding, SignOptions};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote_spanned};

/// Makes an expression of a reference to a value.
type Use<'u> = &'u dyn Fn(TokenStream) -> TokenStream;

impl Context<'_> {
    /// The number of a slot, as an expression of type `u64`. That of a `loadable`'s bytes is not here.
    pub fn number_in(&self, place: Place) -> TokenStream {
        if let Some(number) = self.number_in_cell(place) {
            return number;
        }
        let (slot, at) = (&self.plan.slots[place.slot], self.type_place(place.slot));
        let read = |with: Use| self.reach(place, &code!(0), with);
        match (&slot.ty, slot.access) {
            (_, Access::View(View::Address)) => {
                let program = self.program(place);
                code!(#program.0.addr())
            }
            (_, Access::View(View::SignatureLen(options))) => {
                let (key, options) = (self.viewed_key(place), sign_options(options));
                code!(#key.map_or(0, |__key| __key.kind().longest_signature(#options) as u64))
            }
            (ty, _) if ty.is_data() => {
                let data = self.data_in(place);
                code!(#data.len() as u64)
            }
            (ty, _) if ty.bits().is_some() => self.leaf_in(place, code!(0)),
            (Type::Option(_), _) => read(
                &|value| quote_spanned!(at=> match #value { __brink::Some(_) => 1, __brink::None => 0 }),
            ),
            (Type::Declared(declared), _) if declared.is_enum => read(&|value| {
                let arms = declared.variants.iter().zip(0u64..).map(|(variant, index)| {
                    let (ty, variant) =
                        (names::raw_at(&declared.name, at), names::raw_at(&variant.name, at));
                    quote_spanned!(at=> #ty::#variant { .. } => #index,)
                });
                quote_spanned!(at=> match #value { #(#arms)* })
            }),
            (ty, _) if ty.element().is_some() => {
                read(&|value| quote_spanned!(at=> (#value).len() as u64))
            }
            _ => code!(0),
        }
    }

    /// The text or the bytes of a slot, as an expression of type `&[u8]`.
    pub fn data_in(&self, place: Place) -> TokenStream {
        if let Some(data) = self.data_in_cell(place) {
            return data;
        }
        let slot = &self.plan.slots[place.slot];
        match slot.access {
            Access::View(View::KeyKind) => {
                let key = self.viewed_key(place);
                code!(__brink::KindName::of(#key).as_bytes())
            }
            Access::View(View::PublicKey(form)) => {
                let (key, form) = (self.viewed_key(place), public_form(form));
                code!(#key.map_or(&[][..], |__key| __key.public(#form)))
            }
            _ => {
                let len = number(slot.ty.fixed_len().unwrap_or(0));
                self.leaf_in(place, code!(&[0u8; #len] as &[u8]))
            }
        }
    }

    /// An expression of type `Option<&dyn Key>`.
    pub fn key_in(&self, place: Place) -> TokenStream {
        let at = self.type_place(place.slot);
        let some = |key| option(Some(leaf(&Type::Key, key, (at, Stage::Run))));
        let key = self.reach(place, &code!(__brink::None), &some);
        code!((#key as ::core::option::Option<&dyn __brink::key::Key>))
    }

    /// An expression of type `Loadable`.
    pub fn loadable_in(&self, place: Place) -> TokenStream {
        self.leaf_in(place, code!(__brink::Loadable::new(0, &[])))
    }

    /// An `Option` of an iterator over a list.
    pub fn elements_of(&self, list: Place) -> TokenStream {
        let at = self.type_place(list.slot);
        self.in_list(list, &|value| quote_spanned!(at=> __brink::Some((#value).iter())))
    }

    /// An `Option` of one element of a list, or of a reference to it.
    pub fn element_of(&self, list: Place, index: &TokenStream) -> TokenStream {
        let at = self.type_place(list.slot);
        self.in_list(list, &|value| quote_spanned!(at=> (#value).get(__brink::index(#index))))
    }

    /// The `Option` that `with` makes of a list.
    fn in_list(&self, list: Place, with: Use) -> TokenStream {
        let absent = &code!(__brink::None);
        match self.holding(list.slot) {
            Holding::Rows => self.in_cell(list, absent, with),
            _ => self.reach(list, absent, &|value| with(self.sized(list.slot, value))),
        }
    }

    /// The `loadable` that `place` is, or is a view of or a part of such a view. One in an
    /// unmapped image has only its cells.
    pub fn loadable_around(&self, place: Place) -> Option<Place> {
        let slots = &self.plan.slots;
        let same_row =
            slots.outwards(place.slot).take_while(|&it| slots[it].list == slots[place.slot].list);
        same_row
            .into_iter()
            .find(|&it| slots[it].ty == Type::Loadable && self.holding(it) == Holding::Typed)
            .map(|slot| Place { slot, ..place })
    }

    /// The variable that holds that `loadable`, once it is checked.
    pub fn program(&self, place: Place) -> Name {
        Name::Program(self.loadable_around(place).expect("it is a view of a loadable"))
    }

    fn viewed_key(&self, view: Place) -> TokenStream {
        self.key_in(Place { slot: self.plan.slots[view.slot].parent.unwrap_or(view.slot), ..view })
    }

    fn leaf_in(&self, place: Place, absent: TokenStream) -> TokenStream {
        let slot = &self.plan.slots[place.slot];
        if let Access::Input(input) = slot.access
            && inputs::is_plain(&slot.ty)
        {
            return self.input(input).to_token_stream();
        }
        let how =
            (self.type_place(place.slot), Stage::const_if(self.analysis.is_const_slot(place.slot)));
        let value = self.reach(place, &absent, &|value| leaf(&slot.ty, value, how));
        code!((#value))
    }

    /// What `with` makes of the value in `place`, or `absent` in an untaken variant or a missing row.
    fn reach(&self, place: Place, absent: &TokenStream, with: Use) -> TokenStream {
        let (slot, at) = (&self.plan.slots[place.slot], self.type_place(place.slot));
        let parent = Place { slot: slot.parent.unwrap_or(place.slot), ..place };
        let inside = |value: TokenStream, pattern: TokenStream| {
            let found = with(quote_spanned!(at=> __part));
            quote_spanned!(at=> match #value { #pattern => #found, #[allow(unreachable_patterns)] _ => #absent })
        };
        let some = quote_spanned!(at=> __brink::Some(__part));
        match (slot.access, &self.plan.slots[parent.slot].ty) {
            (Access::Input(input), _) if self.plan.inputs[input].is_const => {
                let name = inputs::variable(self, &self.plan.inputs[input]);
                with(quote_spanned!(at=> &#name))
            }
            (Access::Input(input), _) => with(self.input(input).to_token_stream()),
            (Access::Member { variant, index }, Type::Declared(declared)) => {
                let variant = &declared.variants[variant];
                let [ty, name, member] =
                    [&declared.name, &variant.name, &variant.members[index].name]
                        .map(|name| names::raw_at(name, at));
                self.reach(parent, absent, &|value| match declared.is_enum {
                    true => inside(value, quote_spanned!(at=> #ty::#name { #member: __part, .. })),
                    false => with(quote_spanned!(at=> &(#value).#member)),
                })
            }
            (Access::Member { .. }, _) => {
                self.reach(parent, absent, &|value| inside(value, some.clone()))
            }
            (Access::Index(index), _) => self.reach(parent, absent, &|value| {
                let array = self.sized(parent.slot, value);
                with(quote_spanned!(at=> &#array[#index]))
            }),
            (Access::Element, _) => {
                let row = place.row.expect("a slot in a list has a row");
                let name = self.node(row);
                match self.plan[row] {
                    // A constant cannot hold a value whose type has no name, so its row is an index.
                    Node::Element { list, .. } if self.analysis.is_const_slot(list.slot) => self
                        .reach(list, absent, &|value| {
                            let list = self.sized(list.slot, value);
                            inside(
                                quote_spanned!(at=> __brink::element(#list, #name)),
                                some.clone(),
                            )
                        }),
                    _ => inside(code!(&#name), some),
                }
            }
            (Access::View(view), _) => {
                let program = self.program(place);
                with(if view == View::Entry {
                    code!(&#program.0.entry())
                } else {
                    code!(&#program)
                })
            }
            (Access::Signature, _) => unreachable!("no node reads a signature"),
        }
    }

    /// `value`, which must have the length that its slot has, if that is an array.
    fn sized(&self, slot: SlotId, value: TokenStream) -> TokenStream {
        let Some(len) = self.plan.slots[slot].ty.fixed_len().map(number) else { return value };
        quote_spanned!(self.type_place(slot)=> ({ let __array: &[_; #len] = #value; __array }))
    }

    /// Where rustc shows a Rust value that does not fit the slot: at the nearest declaration.
    fn type_place(&self, slot: SlotId) -> Span {
        let (slots, inputs) = (&self.plan.slots, &self.plan.inputs);
        let mut declarations = slots.outwards(slot).filter_map(|it| slots.declaration(it, inputs));
        let declared = declarations.find(|it| it.type_span != Default::default());
        near(self.origin.ends(declared.map(|it| it.type_span)).0)
    }
}

pub fn sign_options(options: SignOptions) -> TokenStream {
    let form = names::word(if options.form == EcdsaForm::Raw { "Raw" } else { "Der" });
    let padding = names::word(if options.padding == RsaPadding::Pkcs1 { "Pkcs1" } else { "Pss" });
    code!(__brink::key::SignOptions::new(__brink::key::EcdsaForm::#form, __brink::key::RsaPadding::#padding))
}

fn public_form(form: PublicForm) -> TokenStream {
    let form = names::word(&format!("{form:?}"));
    code!(__brink::key::PublicForm::#form)
}
