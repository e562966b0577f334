//! The Rust values of the slots that a recipe has found.

use super::prune::loop_in;
use super::steps::{guarded, val};
use crate::code::{code, number};
use crate::forms::layout::blame::field;
use crate::generate::Context;
use crate::generate::sites::Message;
use crate::names::{self, Stage};
use brink_compiler::plan::input::{Access, Declared, SlotId, Type, View};
use brink_invert::{Body, Form, Found, Source, Var};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::ToTokens;
use std::collections::HashMap;

/// The values of one row.
pub struct Values<'a> {
    pub cx: &'a Context<'a>,
    pub body: &'a Body,
    /// An expression of type `View` for each loop in `body` that gives a list, by its index.
    pub views: HashMap<Var, TokenStream>,
    /// Whether a value that is not valid returns an error. Else the image has been checked.
    pub checks: bool,
}

impl<'a> Values<'a> {
    /// For what needs no view of a list.
    pub fn checking(cx: &'a Context<'a>, body: &'a Body) -> Self {
        Self { cx, body, views: HashMap::new(), checks: true }
    }

    /// An expression of the slot's Rust type. What the image does not tell is zero or empty.
    pub fn of(&self, slot: SlotId) -> TokenStream {
        let (ty, children) = (&self.cx.plan.slots[slot].ty, &self.cx.plan.slots[slot].children);
        match ty {
            Type::Str => self.text(slot),
            Type::Bytes => self.bytes(slot),
            Type::ByteArray(len) => {
                let (bytes, len) = (self.bytes(slot), number(*len));
                code!(__brink::to_array::<#len>(#bytes))
            }
            Type::List(_) => {
                let view = self.view(slot);
                code!(__brink::List::view(#view))
            }
            Type::Array(..) if ty.has_rows() => {
                let (view, blank) = (self.view(slot), self.of(children[0]));
                code!(__brink::to_elements(__brink::List::view(#view), #blank))
            }
            Type::Array(..) => {
                let elements = children.iter().map(|&child| self.of(child));
                code!([#(#elements),*])
            }
            Type::Option(_) => {
                let (tag, inner) = (self.number(slot), self.of(children[0]));
                code!(if #tag != 0 { __brink::Some(#inner) } else { __brink::None })
            }
            Type::Declared(declared) => {
                let (name, tag) = (names::raw(&declared.name), self.tag(slot, declared));
                variant(self.cx, (slot, declared), &name, tag, &|member| self.of(member))
            }
            Type::Loadable => self.loadable(slot),
            Type::Key => unreachable!("an input with a key is given"),
            _ => typed(ty, self.number(slot)),
        }
    }

    /// The statements that return an error for invalid text, or for a variant that there is not.
    pub fn faults(&self) -> TokenStream {
        let mut slots = Vec::from_iter(self.body.found.iter().map(|found| found.slot));
        slots.sort();
        slots.dedup();
        let checked = slots.into_iter().filter_map(|slot| match &self.cx.plan.slots[slot].ty {
            Type::Str => Some(self.text(slot)),
            Type::Declared(declared) => Some(self.tag(slot, declared)),
            _ => None,
        });
        code!(#(let _ = #checked;)*)
    }

    /// An expression of type `u64`.
    pub fn number(&self, slot: SlotId) -> TokenStream {
        let value = self.first(slot, code!(0u64), |found| match found.source {
            Source::Number(value) => Some(val(value)),
            _ => None,
        });
        code!({ #value })
    }

    /// An expression of type `&[u8]`, or `Stored` for an unmapped image.
    pub fn bytes(&self, slot: SlotId) -> TokenStream {
        let blank =
            if self.cx.is_unmapped { code!(__brink::Stored(0, 0)) } else { code!(&[0u8; 0][..]) };
        self.first(slot, blank, |found| match found.source {
            Source::Data { offset, len, .. } if self.cx.is_unmapped => {
                let (offset, len) = (val(offset), val(len));
                Some(code!(__brink::Stored(#offset, #len)))
            }
            Source::Data { offset, len, .. } => {
                let (offset, len) = (val(offset), val(len));
                Some(code!(__brink::data(image, #offset, #len)))
            }
            Source::Text(_) if self.cx.is_unmapped => Some(code!(__brink::Stored(0, 0))),
            Source::Text(ref text) => {
                let text = Literal::byte_string(text);
                Some(code!(&#text[..]))
            }
            _ => None,
        })
    }

    /// An expression of type `View`.
    pub fn view(&self, slot: SlotId) -> TokenStream {
        self.first(slot, code!(__brink::View::EMPTY), |found| match found.source {
            Source::List(index) => self.views.get(&index).cloned(),
            _ => None,
        })
    }

    /// An expression of type `&str`, or `Stored` for an unmapped image.
    pub fn text(&self, slot: SlotId) -> TokenStream {
        let blank = if self.cx.is_unmapped { code!(__brink::Stored(0, 0)) } else { code!("") };
        self.first(slot, blank.clone(), |found| match found.source {
            Source::Data { offset, len, form, .. } => {
                let (offset, len, field) =
                    (val(offset), val(len), field(self.cx, found.mark.unwrap_or(0)));
                let bytes = code!(__brink::data(image, #offset, #len));
                Some(match form {
                    _ if self.cx.is_unmapped => {
                        code!(image.text(__brink::Stored(#offset, #len), #field)?)
                    }
                    _ if !self.checks => code!(__brink::from_utf8(#bytes).unwrap_or("")),
                    Form::Plain => code!(__brink::to_text(#bytes, #field, #offset)?),
                    Form::Utf16 { big_endian } => {
                        code!(__scratch.utf16(#bytes, #big_endian, #field, #offset)?)
                    }
                    Form::Guid => code!(__scratch.guid(#bytes, #field, #offset)?),
                })
            }
            Source::Text(_) if self.cx.is_unmapped => Some(blank.clone()),
            Source::Text(ref text) => Some(String::from_utf8_lossy(text).to_token_stream()),
            _ => None,
        })
    }

    /// The index of the variant.
    pub fn tag(&self, slot: SlotId, declared: &Declared) -> TokenStream {
        let (plan, tag, count) = (self.cx.plan, self.number(slot), declared.variants.len() as u64);
        let Some(found) = self.body.found.iter().find(|found| found.slot == slot && self.checks)
        else {
            return tag;
        };
        let (span, path) =
            (plan.marks[found.mark.unwrap_or(0)].span, plan.slots.path(slot, &plan.inputs, &[]));
        let message = format!("the image holds no variant of `{}` for `{path}`", declared.name);
        let failure = Message::new(self.cx, span, Stage::Run).text(&message).fail();
        code!(({ let __tag = #tag; if __tag >= #count { #failure; } __tag }))
    }

    fn loadable(&self, slot: SlotId) -> TokenStream {
        let slots = &self.cx.plan.slots;
        let view = |is_wanted: fn(View) -> bool| {
            let mut found = self.body.found.iter().map(|found| found.slot);
            found.find(|&it| {
                slots[it].parent == Some(slot)
                    && matches!(slots[it].access, Access::View(view) if is_wanted(view))
            })
        };
        let addr =
            view(|it| it == View::Address).map_or_else(|| code!(0), |addr| self.number(addr));
        let program =
            match (view(|it| it == View::Segments), view(|it| matches!(it, View::Bytes { .. }))) {
                (Some(segments), bytes) if bytes.is_none() || self.finds_data(segments) => {
                    let segments = self.of(segments);
                    code!(__brink::Loadable::from_segments(#segments))
                }
                (_, bytes) => {
                    let bytes = bytes.map_or_else(|| code!(&[]), |bytes| self.bytes(bytes));
                    code!(__brink::Loadable::new(#addr, #bytes))
                }
            };
        let Some(entry) = slots.child(slot, Access::View(View::Entry)).map(|entry| self.of(entry))
        else {
            return program;
        };
        code!(__brink::Program::with_entry(#program, #entry))
    }

    /// Whether the elements of the list `slot` come with bytes.
    fn finds_data(&self, slot: SlotId) -> bool {
        self.body.found.iter().any(|found| match found.source {
            Source::List(index) if found.slot == slot => {
                let row = &loop_in(self.body, index).body;
                row.found.iter().any(|found| matches!(found.source, Source::Data { .. }))
            }
            _ => false,
        })
    }

    /// What `value` makes of the first source of `slot` that holds, or else `blank`.
    pub fn first(
        &self,
        slot: SlotId,
        blank: TokenStream,
        value: impl Fn(&Found) -> Option<TokenStream>,
    ) -> TokenStream {
        let sources = self.body.found.iter().filter(|found| found.slot == slot).rev();
        sources.fold(blank, |others, found| match value(found) {
            Some(value) => guarded(found.guard, value, others),
            None => others,
        })
    }
}

/// The number of type `ty` that has the `u64` expression `bits`.
pub fn typed(ty: &Type, bits: TokenStream) -> TokenStream {
    let name = names::word(&ty.to_string());
    match ty {
        Type::Bool => code!(#bits != 0),
        Type::Float(_) => code!(#name::from_bits(__brink::bits(#bits) as _)),
        _ => code!(__brink::bits(#bits) as #name),
    }
}

/// A record, or the variant `tag` of an enum, of the Rust type `ty`. `member` gives each member.
pub fn variant(
    cx: &Context,
    (slot, declared): (SlotId, &Declared),
    ty: &Ident,
    tag: TokenStream,
    member: &dyn Fn(SlotId) -> TokenStream,
) -> TokenStream {
    let mut variants =
        Vec::from_iter(declared.variants.iter().enumerate().map(|(variant, own)| {
            let members = own.members.iter().enumerate().filter_map(|(index, declaration)| {
                let value = member(cx.plan.slots.child(slot, Access::Member { variant, index })?);
                let name = names::raw(&declaration.name);
                Some(code!(#name: #value))
            });
            let name = declared.is_enum.then(|| names::raw(&own.name)).into_iter();
            code!(#ty #(::#name)* { #(#members),* })
        }));
    let last = variants.pop().unwrap_or_default();
    if variants.is_empty() {
        return last;
    }
    let arms = variants
        .iter()
        .zip((0u64..).map(number))
        .map(|(variant, index)| code!(#index => #variant,));
    code!(match #tag { #(#arms)* _ => #last })
}
