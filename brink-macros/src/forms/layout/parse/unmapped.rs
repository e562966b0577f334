//! `verify_with`, for a layout with `#[unmapped(Name)]`: checks an image through a reader.

use super::method::{self, holds_key, parameter};
use super::refusal::Refusal;
use super::steps::Steps;
use super::values::Values;
use crate::code::code;
use crate::forms::layout::blame;
use crate::forms::layout::header::Header;
use crate::forms::layout::types::{self, Types};
use crate::generate::{Context, Generator, inputs};
use crate::report::Report;
use brink_compiler::plan::input::{InputDecl, Type};
use brink_invert::{Body, Recipe};
use brink_syntax::diagnostic::{Class, Diagnostic};
use proc_macro2::{Ident, TokenStream};

/// The struct `name`, and the items that give the layout's struct `ty` its method. `cx` is one for
/// an unmapped image.
pub fn generate(
    cx: &Context,
    (header, name): (&Header, &Ident),
    (ty, generics): (&TokenStream, &Option<TokenStream>),
    types: &Types,
    report: &mut Report,
) -> Option<(TokenStream, TokenStream)> {
    let (plan, found) =
        (cx.plan, || inputs::at_run_time(cx.plan).filter(|(_, input)| !holds_key(input)));
    let mut errors = Vec::from_iter(found().filter_map(|(_, input)| refusal(input)));
    let recipe = method::recipe(plan, true, false).map_err(|Refusal { input, reason, .. }| {
        let error = Diagnostic::new(Class::Type, plan.inputs[input].name_span, reason);
        errors.push(error.help("`unmapped` reads as `parse_prefix` does"));
    });
    errors.iter().for_each(|error| report.add(cx.origin, error));
    let recipe = recipe.ok().filter(|_| errors.is_empty())?;

    let fields = found().map(|(_, input)| {
        let (doc, ty) = match input.ty {
            Type::Bytes => (
                format!("Where `{}` lies in the image.", input.name),
                code!(::core::ops::Range<usize>),
            ),
            _ => (format!("The input `{}: {}`.", input.name, input.ty), types.outside(&input.ty)),
        };
        let name = inputs::field_name(cx, input);
        code!(#[doc = #doc] pub #name: #ty,)
    });
    let (doc, visibility) =
        (format!("What `{}::verify_with` has found and checked.", header.name), &header.visibility);
    // The types inside it derive what the layout does.
    let is_plain = header.attributes_named("derive").is_empty()
        || found().all(|(_, it)| !it.ty.contains(&mut |ty| matches!(ty, Type::Declared(_))));
    let derive = is_plain.then(
        || code!(#[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::cmp::PartialEq)]),
    );
    let definition = code!(#[doc = #doc] #derive #visibility struct #name { #(#fields)* });

    let mut generator = Generator::new(cx);
    let (body, keys) = (method_body(&mut generator, &recipe, name), method::key_parameters(plan));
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
                __brink::verify_with(len, read, |image| { #body })
            }
        }
    };
    Some((definition, method))
}

fn refusal(input: &InputDecl) -> Option<Diagnostic> {
    let is_viewed =
        types::lifetime([&input.ty]).is_some() || input.ty.contains(&mut |ty| ty.has_rows());
    (is_viewed && input.ty != Type::Bytes).then(|| {
        let message = format!("`unmapped` cannot give `{}`: a `{}` would need the image in memory", input.name, input.ty);
        let help = "it gives `bytes` as a range, and else only values of a fixed size, with arrays of up to 32 numbers";
        Diagnostic::new(Class::Type, input.type_span, message).help(help)
    })
}

fn method_body(generator: &mut Generator, recipe: &Recipe, name: &Ident) -> TokenStream {
    let (cx, plan) = (generator.cx, generator.cx.plan);
    let (magic, given) = (method::magic(cx), method::given(generator, recipe));
    let values = |body| Values { cx, body, views: Default::default(), checks: true };
    let steps = Steps::new(cx, Some(&|_: &Body| code!())).all(&recipe.body.steps);
    let (values, mut fields) = (values(&recipe.body), Vec::new());
    generator.scope.open();
    for (index, input) in inputs::at_run_time(plan) {
        if holds_key(input) {
            generator.bind_input(index, parameter(input));
            continue;
        }
        let (field, value) = (inputs::field_name(cx, input), values.of(plan.slots.inputs[index]));
        if input.ty == Type::Bytes {
            let stored = generator.bind(cx.input(index), code!(__brink::Stored), |_| value);
            fields.push(code!(#field: #stored.range()));
        } else {
            let (local, ty) = (generator.local(), types::rust_type(&input.ty));
            generator.bind(local, ty, |_| value);
            generator.bind_input(index, local);
            fields.push(code!(#field: #local));
        }
    }
    let signatures = Vec::from_iter(plan.signatures().map(|(.., signer)| {
        let (stored, copy) = (values.bytes(signer.found), generator.local());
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
    code!(#magic #given #steps #statements #blame __brink::Ok((#name { #(#fields),* }, __size)))
}
