//! The Rust types of inputs: records and enums are defined beside the struct.

use super::header::Header;
use crate::code::{code, near, number};
use crate::names;
use crate::origin::Origin;
use crate::report::Report;
use brink_compiler::plan::input::{Declared, InputDecl, Type};
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::source::Span;
use proc_macro2::TokenStream;
use quote::ToTokens;
use std::sync::Arc;
use syn::Attribute;
use syn::parse::Parser;

/// The type of a field.
pub fn rust_type(ty: &Type) -> TokenStream {
    match ty {
        Type::Str => code!(&'a str),
        Type::Bytes => code!(&'a [u8]),
        Type::ByteArray(len) | Type::Array(_, len) => {
            let (element, len) = (ty.element().map_or_else(|| code!(u8), rust_type), number(*len));
            code!([#element; #len])
        }
        Type::List(element) => {
            let element = rust_type(element);
            code!(__brink::List<'a, #element>)
        }
        Type::Option(inner) => {
            let inner = rust_type(inner);
            code!(::core::option::Option<#inner>)
        }
        Type::Declared(declared) => {
            let (name, generics) = (names::raw(&declared.name), lifetime([ty]));
            code!(#name #generics)
        }
        Type::Loadable => code!(__brink::Loadable<'a>),
        Type::Key => code!(&'a dyn __brink::key::Key),
        _ => names::word(&ty.to_string()).to_token_stream(),
    }
}

/// `<'a>`, if any of `types` borrows.
pub fn lifetime<'t>(types: impl IntoIterator<Item = &'t Type>) -> Option<TokenStream> {
    let mut borrows = |ty: &Type| {
        matches!(ty, Type::Str | Type::Bytes | Type::List(_) | Type::Loadable | Type::Key)
    };
    types.into_iter().any(|ty| ty.contains(&mut borrows)).then(|| code!(<'a>))
}

/// What a type derives whose layout names nothing.
pub fn usual_derives<'t>(types: impl IntoIterator<Item = &'t Type>) -> TokenStream {
    let has_floats =
        types.into_iter().any(|ty| ty.contains(&mut |it| matches!(it, Type::Float(_))));
    let eq = (!has_floats).then(|| code!(::core::cmp::Eq));
    code!(#[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::marker::Copy, ::core::cmp::PartialEq, #eq)])
}

/// The attributes of the declaration at `start`, with `doc` unless they have a doc comment.
pub fn attributes(origin: &Origin, start: Span, doc: &str) -> TokenStream {
    let own = origin.adapted.attributes_at(start);
    let doc = own.iter().all(|it| it.name != "doc").then(|| code!(#[doc = #doc]));
    own.iter().map(|it| it.tokens.clone()).chain(doc).collect()
}

/// The records and enums of one macro call. Its layouts share those that are alike.
pub struct Types {
    /// The path of what generated code calls.
    pub private: TokenStream,
    defined: Vec<Defined>,
}

struct Defined {
    declared: Arc<Declared>,
    /// The `cfg` attributes of its layout.
    conditions: TokenStream,
    /// The match arms that lead from a number to a function that decodes it.
    decoders: TokenStream,
}

impl Types {
    pub fn new(private: TokenStream) -> Self {
        Self { private, defined: Vec::new() }
    }

    /// The type of a field, for code that has no `__brink` in scope.
    pub fn outside(&self, ty: &Type) -> TokenStream {
        crate::code::replace(rust_type(ty), "__brink", &self.private)
    }

    /// The definitions that `inputs` need, and that no earlier layout has.
    pub fn define(
        &mut self,
        origin: &Origin,
        header: &Header,
        inputs: &[&InputDecl],
        report: &mut Report,
    ) -> TokenStream {
        let mut items = TokenStream::new();
        for ty in inputs.iter().flat_map(|input| declared_in(&input.ty)) {
            let Type::Declared(declared) = &ty else { continue };
            match self.defined.iter().find(|known| known.declared.name == declared.name) {
                Some(known) if is_alike(&known.declared, declared) => {}
                Some(_) => {
                    let message =
                        format!("`{}` would name two different Rust types", declared.name);
                    let error = Diagnostic::new(Class::Name, declared.start, message);
                    report.add(
                        origin,
                        &error.help("rename one of them, or put the layouts into two modules"),
                    );
                }
                None => {
                    items.extend(self.definition(origin, header, &ty, declared));
                    let conditions = header.attributes_named("cfg");
                    self.defined.push(Defined {
                        declared: declared.clone(),
                        conditions: code!(#(#conditions)*),
                        decoders: code!(),
                    });
                }
            }
        }
        items
    }

    pub fn add_decoder(&mut self, type_name: &str, arm: TokenStream) {
        if let Some(defined) = self.defined.iter_mut().find(|it| it.declared.name == type_name) {
            defined.decoders.extend(arm);
        }
    }

    /// Makes each type one that a `List` can hold.
    pub fn element_impls(&self) -> TokenStream {
        let private = &self.private;
        let impls = self.defined.iter().map(|Defined { declared, conditions, decoders }| {
            let ty = rust_type(&Type::Declared(declared.clone()));
            code! {
                #conditions const _: () = {
                    use #private as __brink;
                    impl<'a> __brink::Element<'a> for #ty {
                        #[inline(always)]
                        fn next(__view: &mut __brink::View<'a>) -> ::core::option::Option<Self> {
                            let __brink::Decoder::Declared(__number) = __view.decoder else { return __brink::None };
                            match __number { #decoders _ => __brink::None }
                        }
                    }
                };
            }
        });
        impls.collect()
    }

    fn definition(
        &self,
        origin: &Origin,
        header: &Header,
        ty: &Type,
        declared: &Declared,
    ) -> TokenStream {
        let named = |name: &str, span: Span| names::raw_at(name, near(origin.start(span)));
        let members = |members: &[InputDecl], visibility: TokenStream| {
            TokenStream::from_iter(members.iter().map(|member| {
                let doc = format!("The member `{}: {}`.", member.name, member.ty);
                let (attributes, ty) =
                    (attributes(origin, member.start, &doc), self.outside(&member.ty));
                let name = named(&member.name, member.name_span);
                code!(#attributes #visibility #name: #ty,)
            }))
        };
        let (keyword, body) = match declared.is_enum {
            false => (code!(struct), members(&declared.variants[0].members, code!(pub))),
            true => (
                code!(enum),
                TokenStream::from_iter(declared.variants.iter().map(|variant| {
                    let attributes = attributes(
                        origin,
                        variant.name_span,
                        &format!("The variant `{}`.", variant.name),
                    );
                    let (name, members) = (
                        named(&variant.name, variant.name_span),
                        members(&variant.members, code!()),
                    );
                    if members.is_empty() {
                        code!(#attributes #name,)
                    } else {
                        code!(#attributes #name { #members },)
                    }
                })),
            ),
        };
        let start = declared.start.unwrap_or_default();
        let own = attributes(origin, start, &format!("A type of the layout `{}`.", header.name));
        let own = Attribute::parse_outer.parse2(own).unwrap_or_default();
        let (derives, conditions) = (derives(header, &own, ty), header.attributes_named("cfg"));
        let (visibility, name, generics) =
            (&header.visibility, named(&declared.name, start), lifetime([ty]));
        code!(#(#conditions)* #derives #(#own)* #visibility #keyword #name #generics { #body })
    }
}

/// What a type with the attributes `own` takes over from its layout. An element must be `Copy`.
fn derives(header: &Header, own: &[Attribute], ty: &Type) -> TokenStream {
    let derives = |it: &&Attribute| it.path().is_ident("derive");
    let derives_if = |it: &&Attribute| it.path().is_ident("cfg_attr") && mentions(it, "derive");
    let mut listed = Vec::from_iter(own.iter().filter(derives));
    let mut taken = Vec::new();
    if !own.iter().any(|it| derives_if(&it)) {
        taken.extend(header.attributes.iter().filter(derives_if));
    }
    if listed.is_empty() {
        listed.extend(header.attributes.iter().filter(derives));
        taken.extend(&listed);
    }
    if listed.is_empty() {
        let usual = usual_derives([ty]);
        return code!(#usual #(#taken)*);
    }
    let needed = [("Clone", code!(::core::clone::Clone)), ("Copy", code!(::core::marker::Copy))];
    let lacking = needed
        .into_iter()
        .filter(|(name, _)| !listed.iter().any(|it| mentions(it, name)))
        .map(|it| it.1);
    code!(#[derive(#(#lacking),*)] #(#taken)*)
}

fn mentions(attribute: &Attribute, word: &str) -> bool {
    attribute
        .to_token_stream()
        .to_string()
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .any(|it| it == word)
}

/// The records and enums in `ty`.
fn declared_in(ty: &Type) -> Vec<Type> {
    let mut found = Vec::new();
    ty.contains(&mut |inner| {
        if matches!(inner, Type::Declared(_)) && !found.contains(inner) {
            found.push(inner.clone());
        }
        false
    });
    found
}

/// Whether both give the same definition. The types inside them are compared in their own turn.
fn is_alike(one: &Declared, other: &Declared) -> bool {
    let shape = |declared: &Declared| {
        let member = |it: &InputDecl| format!("{}: {}", it.name, it.ty);
        Vec::from_iter(
            declared
                .variants
                .iter()
                .map(|it| (it.name.clone(), Vec::from_iter(it.members.iter().map(member)))),
        )
    };
    one.is_enum == other.is_enum && shape(one) == shape(other)
}
