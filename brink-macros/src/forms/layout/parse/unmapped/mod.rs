//! `verify_with`, for a layout with `#[unmapped(Name)]`: checks an image through a reader.

// From the bottom up. Each imports only from those before it.
mod holding;

mod cells;

mod outcome;

use super::defaults;
use super::method::{self, holds_key, parameter};
use super::refusal::Refusal;
use super::values::Values;
use crate::body::Body;
use crate::code::code;
use crate::forms::layout::blame;
use crate::forms::layout::header::Header;
use crate::forms::layout::types::{self, Types};
use crate::generate::{Context, Generator, inputs};
use crate::names::Stage;
use crate::report::Report;
use brink_compiler::plan::input::Type;
use brink_invert::Recipe;
use brink_syntax::diagnostic::{Class, Diagnostic};
use outcome::Outcome;
use proc_macro2::{Ident, TokenStream};

/// The struct `name` with the types in it, and the items that give the layout's struct `ty` its method.
pub fn generate(
    body: &Body,
    (header, name): (&Header, &Ident),
    (ty, generics): (&TokenStream, &Option<TokenStream>),
    types: &Types,
    report: &mut Report,
) -> Option<(TokenStream, TokenStream)> {
    let plan = body.plan.as_ref()?;
    let recipe = method::recipe(plan, true).map_err(|Refusal { input, reason, .. }| {
        let error = Diagnostic::new(Class::Type, plan.inputs[input].name_span, reason);
        vec![error.help("`unmapped` reads as `parse_prefix` does")]
    });
    let (holdings, recipe) = recipe
        .and_then(|recipe| Ok((holding::of(plan, &recipe)?, recipe)))
        .map_err(|errors| errors.iter().for_each(|error| report.add(&body.origin, error)))
        .ok()?;
    let cx = &Context { is_unmapped: true, holdings, ..Context::new(body, Stage::Run)? };
    let outcome = Outcome { cx, types, name };
    let found = || inputs::at_run_time(plan).filter(|it| holding::is_found(plan, &recipe, it.0));
    let (fields, values): (TokenStream, TokenStream) = found()
        .map(|(index, input)| {
            let (slot, name) = (plan.slots.inputs[index], inputs::field_name(cx, input));
            let (ty, value) = (outcome.rust_type(slot), outcome.value(slot));
            let doc = format!("The input `{}: {}`, or where it lies.", input.name, input.ty);
            (code!(#[doc = #doc] pub #name: #ty,), code!(#name: #value,))
        })
        .unzip();
    let doc = format!("What `{}::verify_with` has found and checked.", header.name);
    // The types inside it derive what the layout does.
    let is_plain = header.attributes_named("derive").is_empty()
        || found().all(|(_, it)| !it.ty.contains(&mut |ty| matches!(ty, Type::Declared(_))));
    let derive = is_plain.then(
        || code!(#[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::cmp::PartialEq)]),
    );
    let (conditions, visibility) = (header.attributes_named("cfg"), &header.visibility);
    let twins = outcome.twins(&code!(#(#conditions)*), &code!(#derive #visibility));
    let definition = code!(#[doc = #doc] #derive #visibility struct #name { #fields } #twins);

    let mut generator = Generator::new(cx);
    let (checks, keys) = (checks(&mut generator, &recipe), method::key_parameters(plan));
    let items = generator.finish(report);
    let method = code! {
        #items
        impl #generics #ty {
            /// Checks the image at the front of a slot of `len` bytes, which `read` gives block by
            /// block. It gives the inputs, with a range for each payload, and the size of the image.
            ///
            /// # Errors
            /// As for `parse_prefix`; or `read` fails.
            pub fn verify_with<__E>(
                len: usize,
                read: impl ::core::ops::FnMut(usize, &mut [u8]) -> __brink::Result<(), __E>,
                #(#keys,)*
            ) -> __brink::Result<(#name, usize), __brink::StorageError<__E>> {
                __brink::verify_with(len, read, |image| { #checks __brink::Ok((#name { #values }, __size)) })
            }
        }
    };
    Some((definition, method))
}

/// The statements that fill the cells from `image`, and check that they give it.
fn checks(generator: &mut Generator, recipe: &Recipe) -> TokenStream {
    let (cx, plan) = (generator.cx, generator.cx.plan);
    let (magic, given) = (method::magic(cx), method::given(generator, recipe));
    let (steps, cells) =
        (cells::steps(cx, &recipe.body.steps), cells::define(cx, &recipe.body, None));
    generator.scope.open();
    for (index, input) in inputs::at_run_time(plan) {
        if holds_key(input) {
            generator.bind_input(index, parameter(input));
        } else if let Some(default) =
            defaults::of(input).filter(|_| recipe.defaulted.contains(&index))
        {
            let local = generator.local();
            generator.bind(local, types::rust_type(&input.ty), |_| default);
            generator.bind_input(index, local);
        }
    }
    let signatures = Vec::from_iter(plan.signatures().map(|(.., signer)| {
        let (stored, copy) =
            (Values::checking(cx, &recipe.body).bytes(signer.found), generator.local());
        generator.scope.statement(
            code!(let #copy = image.to_array::<{ __brink::key::Signature::CAPACITY }>(#stored);),
        );
        code!(__brink::part(&#copy, 0, (#stored).1))
    }));
    let count = signatures.len();
    generator.scope.statement(code! {
        let __signatures: [&[u8]; #count] = [#(#signatures),*];
        let __out = &mut __brink::CompareUnmapped::new(image);
    });
    generator.measure();
    generator.write();
    generator.demand_signatures();
    let blame = blame::generate(generator, &[]);
    let statements = generator.scope.close();
    code!(#magic #given #steps #cells #statements #blame)
}
