//! `layout!`: a struct whose fields are the inputs, with methods that write and read the image.

mod blame;
mod header;
mod map;
mod parse;
mod types;
mod writers;

use crate::adapter::Adapted;
use crate::body::{self, Form};
use crate::code::code;
use crate::generate::{Context, Generator, inputs};
use crate::host::Host;
use crate::names::Stage;
use crate::report::{Failure, Report};
use header::Header;
use parse::{Reading, Views};
use proc_macro2::TokenStream;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use types::Types;

/// `private` is the path of what generated code calls.
pub fn expand(host: &Host, private: &TokenStream, tokens: TokenStream) -> TokenStream {
    // The layouts ahead of a malformed one are kept, so that their uses give no further errors.
    let mut headers = Vec::<Header>::new();
    let each = |input: ParseStream| {
        while headers.is_empty() || !input.is_empty() {
            headers.push(input.parse()?);
        }
        Ok(())
    };
    let error = each.parse2(tokens).err().map(syn::Error::into_compile_error);
    let adapted =
        Adapted::of(headers.iter().map(|it| (it.name.unraw().to_string(), it.body.clone())));
    let mut call =
        Call { host, private, adapted: &adapted, types: Types::new(private.clone()), decoders: 0 };
    let layouts = TokenStream::from_iter(
        headers.iter().enumerate().map(|(index, header)| call.layout(index, header)),
    );
    let elements = call.types.element_impls();
    code!(#layouts #elements #error)
}

/// What the layouts of one call share.
struct Call<'a> {
    host: &'a Host,
    private: &'a TokenStream,
    adapted: &'a Adapted,
    types: Types,
    /// How many numbers the functions that decode elements have taken.
    decoders: u32,
}

impl Call<'_> {
    fn layout(&mut self, index: usize, header: &Header) -> TokenStream {
        let Header { attributes, visibility, name, .. } = header;
        let (body, mut report) = body::compile(self.host, self.adapted, index, Form::Struct);
        let inputs = Vec::from_iter(body.inputs.iter().filter(|input| !input.is_const));
        let field_types = || inputs.iter().map(|input| &input.ty);
        // The type of a constant is defined too, so that the constant can be written.
        let types =
            self.types.define(&body.origin, header, &Vec::from_iter(&body.inputs), &mut report);
        let generics = types::lifetime(field_types());
        let (ty, conditions) = (code!(#name #generics), header.attributes_named("cfg"));
        let cx = Context::new(&body, Stage::Run);
        let fields = cx.as_ref().map(|cx| self.fields(cx));
        let mut views = cx.as_ref().map(|cx| Views::new(cx, self.decoders));
        let items = cx
            .as_ref()
            .zip(views.as_mut())
            .map(|(cx, views)| items(cx, views, &mut report, &ty, &generics));
        let unmapped = header.unmapped.as_ref().and_then(|name| {
            parse::unmapped::generate(
                &body,
                (header, name),
                (&ty, &generics),
                &self.types,
                &mut report,
            )
        });
        let warnings = match report.finish() {
            Ok(warnings) => warnings,
            // Rustc gives up on a type that depends on an error, and accepts any use of it in silence.
            Err(Failure { items, last }) => {
                let lifetime = generics.as_ref().map(|_| code!(<'static>));
                let unmapped = header
                    .unmapped
                    .as_ref()
                    .map(|own| code!(#(#conditions)* #visibility type #own = #name #lifetime;));
                return code! {
                    #types #unmapped
                    #(#conditions)* const _: () = { #items };
                    #(#conditions)* #visibility type #ty = <[(); #last] as ::core::iter::IntoIterator>::Item;
                };
            }
        };
        if let Some(views) = views {
            self.decoders = views.end();
            for decoder in views.decoders {
                let (number, function) = (decoder.number, decoder.function);
                let arm =
                    code!(#(#conditions)* #number => __brink::Some(#name::#function(__view)),);
                self.types.add_decoder(&decoder.type_name, arm);
            }
        }
        let (lacks, private) = (|name| header.attributes_named(name).is_empty(), self.private);
        let doc = lacks("doc").then(|| code!(#[doc = "The inputs of a binary layout."]));
        let unmapped = unmapped.map(|(definition, method)| {
            code! {
                #(#conditions)* #definition
                #(#conditions)* const _: () = { use #private as __brink; #method };
            }
        });
        let derive = lacks("derive").then(|| types::usual_derives(field_types()));
        code! {
            #types
            #unmapped
            #doc #derive #(#attributes)* #visibility struct #ty { #fields }
            #(#conditions)* const _: () = { use #private as __brink; #warnings #items };
        }
    }

    fn fields(&self, cx: &Context) -> TokenStream {
        let fields = inputs::at_run_time(cx.plan).map(|(_, input)| {
            let doc = format!("The input `{}: {}`.", input.name, input.ty);
            let attributes = types::attributes(cx.origin, input.start, &doc);
            let (name, ty) = (inputs::field_name(cx, input), self.types.outside(&input.ty));
            code!(#attributes pub #name: #ty,)
        });
        fields.collect()
    }
}

/// The items that go with the struct `ty`.
fn items(
    cx: &Context,
    views: &mut Views,
    report: &mut Report,
    ty: &TokenStream,
    generics: &Option<TokenStream>,
) -> TokenStream {
    let mut generator = Generator::new(cx);
    let reading = Reading::new(&mut generator, views, generics.is_some());
    let build = build(&mut generator, &reading);
    let (constants, map_types) = map::generate(&mut generator);
    let (items, writers) =
        (generator.finish(report), writers::generate(cx, reading.verbatim.len()));
    let (markers, readers, Views { methods: decoders, items: leaves, .. }) =
        (reading.markers(), reading.methods, views);
    code! {
        #items #map_types #markers #leaves
        impl #generics #ty { #constants #writers #readers #decoders #build }
    }
}

/// The method behind all others. Its target may be one of `reading`, which finds a wrong byte.
fn build(generator: &mut Generator, reading: &Reading) -> TokenStream {
    generator.verbatim.clone_from(&reading.verbatim);
    generator.scope.open();
    generator.bind_fields();
    generator.measure();
    let early = code!(if __brink::Target::wants_only_size(__out) {
        return __brink::Ok(__size);
    });
    generator.scope.statement(early);
    generator.write();
    generator.demand_signatures();
    let blame = reading.is_possible.then(|| blame::generate(generator, &reading.agreeing));
    let statements = generator.scope.close();
    let signatures = generator.cx.plan.signatures().count();
    let signatures = (signatures > 0).then(|| code!(, __signatures: [&[u8]; #signatures]));
    let loops = std::mem::take(&mut generator.verbatim).len();
    let verbatim = (loops > 0).then(|| code!(, __verbatim: [__brink::Stored; #loops]));
    code! {
        #[inline]
        fn __build<__T: __brink::Target>(&self, __out: &mut __T #signatures #verbatim) -> __brink::Result<usize, __brink::Error> {
            #statements
            #blame
            __brink::Ok(__size)
        }
    }
}
