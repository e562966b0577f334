//! The struct that `verify_with` gives: its types, and its values, which all come from cells.

use super::cells::{is_bytes, view_of};
use crate::code::{code, number};
use crate::forms::layout::parse::values::{typed, variant};
use crate::forms::layout::types::Types;
use crate::generate::{Context, Holding};
use crate::names::{self, Name};
use brink_compiler::plan::input::{Access, Declared, SlotId, Type, View};
use proc_macro2::{Ident, TokenStream};

pub struct Outcome<'a> {
    pub cx: &'a Context<'a>,
    pub types: &'a Types,
    /// The name of the struct.
    pub name: &'a Ident,
}

impl Outcome<'_> {
    /// The Rust type for a slot that is in no list.
    pub fn rust_type(&self, slot: SlotId) -> TokenStream {
        let (own, private) = (&self.cx.plan.slots[slot], &self.types.private);
        match (&own.ty, self.cx.holding(slot)) {
            (ty, _) if is_copied(ty) => self.types.outside(ty),
            (_, Holding::Stored) => code!(::core::ops::Range<usize>),
            (_, Holding::Rows) => code!(#private::storage::StoredList),
            (_, Holding::Text(room)) => {
                let room = number(room);
                code!(#private::storage::Text<#room>)
            }
            (Type::Option(_), _) => {
                let inner = self.rust_type(own.children[0]);
                code!(::core::option::Option<#inner>)
            }
            (Type::Array(..), _) => {
                let elements = Vec::from_iter(own.children.iter().map(|&it| self.rust_type(it)));
                // Texts in fields of different sizes have different types.
                match (&elements[..], number(elements.len() as u64)) {
                    ([], _) => code!([(); 0]),
                    ([first, ..], len) if self.is_uniform(slot) => code!([#first; #len]),
                    _ => code!((#(#elements,)*)),
                }
            }
            (Type::Declared(_), _) => {
                let name = self.type_name(slot);
                code!(#name)
            }
            _ => code!(#private::storage::StoredProgram),
        }
    }

    pub fn value(&self, slot: SlotId) -> TokenStream {
        let (cx, own, cell) = (self.cx, &self.cx.plan.slots[slot], Name::Cell(slot));
        match (&own.ty, cx.holding(slot)) {
            (_, Holding::Stored) => code!(#cell.range()),
            (_, Holding::Rows) => code!(#cell.found()),
            (_, Holding::Text(_) | Holding::Array(_)) => code!(#cell),
            (Type::Option(_), _) => {
                let inner = self.value(own.children[0]);
                code!(if #cell != 0 { __brink::Some(#inner) } else { __brink::None })
            }
            (ty @ Type::Array(..), _) => {
                let elements = own.children.iter().map(|&it| self.value(it));
                if is_copied(ty) || self.is_uniform(slot) {
                    code!([#(#elements),*])
                } else {
                    code!((#(#elements,)*))
                }
            }
            (Type::Declared(declared), _) => {
                let name = self.type_name(slot);
                variant(cx, (slot, declared), &name, code!(#cell), &|it| self.value(it))
            }
            (Type::Loadable, _) => {
                let view = |is_wanted, blank| {
                    view_of(cx, slot, is_wanted).map_or(blank, |it| self.value(it))
                };
                let addr = view(|it| it == View::Address, code!(0));
                let (range, entry) = (
                    view(is_bytes, code!(0..0)),
                    view(|it| it == View::Entry, code!(__brink::None)),
                );
                code!(__brink::storage::StoredProgram { addr: #addr, range: #range, entry: #entry })
            }
            (ty, _) => typed(ty, code!(#cell)),
        }
    }

    /// The twins of the records and enums that hold more than copies. `lead` stands ahead of each
    /// keyword, and `conditions` ahead of all.
    pub fn twins(&self, conditions: &TokenStream, lead: &TokenStream) -> TokenStream {
        let (slots, mut names) = (&self.cx.plan.slots, Vec::new());
        let twins = slots.ids().filter_map(|slot| {
            let Type::Declared(declared) = &slots[slot].ty else { return None };
            let is_given = slots[slot].list.is_none() && self.cx.holding(slot) != Holding::Typed;
            let name = (is_given && !is_copied(&slots[slot].ty)).then(|| self.type_name(slot))?;
            (!names.contains(&name)).then(|| names.push(name.clone()))?;
            let doc = format!("What `verify_with` gives for a `{}`.", declared.name);
            let (keyword, body) = (if declared.is_enum { code!(enum) } else { code!(struct) }, self.members(slot, declared));
            Some(code!(#conditions #[doc = #doc] #[allow(missing_docs)] #lead #keyword #name { #body }))
        });
        twins.collect()
    }

    fn members(&self, slot: SlotId, declared: &Declared) -> TokenStream {
        let visibility = (!declared.is_enum).then(|| code!(pub));
        let variants = declared.variants.iter().enumerate().map(|(variant, own)| {
            let members = own.members.iter().enumerate().filter_map(|(index, member)| {
                let child = self.cx.plan.slots.child(slot, Access::Member { variant, index })?;
                let (name, ty) = (names::raw(&member.name), self.rust_type(child));
                Some(code!(#visibility #name: #ty,))
            });
            match (declared.is_enum.then(|| names::raw(&own.name)), own.members.is_empty()) {
                (None, _) => members.collect(),
                (name, true) => code!(#name,),
                (name, false) => code!(#name { #(#members)* },),
            }
        });
        variants.collect()
    }

    /// A twin is named for the struct and its own type. Where uses of that differ, it gets a number.
    fn type_name(&self, slot: SlotId) -> Ident {
        let (slots, ty) = (&self.cx.plan.slots, &self.cx.plan.slots[slot].ty);
        let Type::Declared(declared) = ty else { unreachable!("only these have names") };
        if is_copied(ty) {
            return names::raw(&declared.name);
        }
        let mut forms = Vec::new();
        for other in slots.ids().filter(|&it| slots[it].ty == *ty && slots[it].list.is_none()) {
            let form = self.form(other);
            if self.cx.holding(other) != Holding::Typed && !forms.contains(&form) {
                forms.push(form);
            }
        }
        let suffix = match forms.iter().position(|form| *form == self.form(slot)) {
            Some(index @ 1..) => (index + 1).to_string(),
            _ => String::new(),
        };
        names::raw(&format!("{}{}{suffix}", syn::ext::IdentExt::unraw(self.name), declared.name))
    }

    fn is_uniform(&self, array: SlotId) -> bool {
        let elements = &self.cx.plan.slots[array].children;
        elements.iter().all(|&it| self.form(it) == self.form(elements[0]))
    }

    /// How each text inside the slot is held.
    fn form(&self, slot: SlotId) -> Vec<Holding> {
        match &self.cx.plan.slots[slot] {
            own if own.ty == Type::Str => vec![self.cx.holding(slot)],
            own if own.ty.has_rows() => Vec::new(),
            own => own.children.iter().flat_map(|&it| self.form(it)).collect(),
        }
    }
}

/// Whether a value of this type is given as it is.
fn is_copied(ty: &Type) -> bool {
    !ty.contains(&mut |it| it.has_rows() || matches!(it, Type::Str | Type::Bytes | Type::Loadable))
}
