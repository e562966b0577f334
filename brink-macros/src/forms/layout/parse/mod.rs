//! `parse` and its kin: recover the inputs, then compare every byte.

// From the bottom up. Each imports only from those before it.
mod defaults;

mod prune;

mod refusal;

mod method;

mod steps;

mod sum;

mod variables;

mod verbatim;

mod values;

mod views;

pub mod unmapped;

pub use views::Views;

use crate::code::code;
use crate::generate::{Context, Generator, inputs};
use crate::names;
use brink_compiler::plan::LoopId;
use brink_invert::{Body, Recipe};
use method::{given, holds_key, magic, parameter};
use proc_macro2::{Ident, TokenStream};
use refusal::Refusal;
use std::collections::BTreeSet;
use steps::Steps;
use values::Values;
use verbatim::Verbatim;

/// Each method's name, whether other bytes may follow the image, and its summary.
const METHODS: [(&str, bool, &str); 2] = [
    (
        "parse",
        false,
        "Recovers the inputs from `image`, and checks that they give exactly these bytes.",
    ),
    ("parse_prefix", true, "As `parse`, but other bytes may follow the image, as in a flash slot."),
];

/// The code that reads an image.
#[derive(Default)]
pub struct Reading {
    pub methods: TokenStream,
    /// Whether any of them can be called.
    pub is_possible: bool,
    /// The loops that all of them take from the image as they stand.
    pub verbatim: Vec<LoopId>,
    /// For each mark of the image, whether none of them can find a wrong byte there.
    pub agreeing: Vec<bool>,
    /// The inputs that keep any of them from being called.
    lacking: BTreeSet<Ident>,
}

impl Reading {
    /// With `borrows`, the struct has the lifetime `'a`.
    pub fn new(generator: &mut Generator, views: &mut Views, borrows: bool) -> Self {
        let (cx, plan, mut reading) = (generator.cx, generator.cx.plan, Self::default());
        let keys = method::key_parameters(plan);
        let signature = |name: &str, scratch: Option<TokenStream>| {
            let (name, generics) = (names::word(name), (!borrows).then(|| code!(<'a>)));
            code!(pub fn #name #generics(image: &'a [u8], #(#keys,)* #scratch) -> __brink::Result<Self, __brink::Error>)
        };
        let recipes = METHODS.map(|(_, allows_more, _)| method::recipe(plan, allows_more));
        let mut proofs = Vec::from_iter(recipes.iter().flatten().map(|it| Verbatim::of(plan, it)));
        let loops = (0..plan.loops.len() as u32).map(LoopId).filter(|_| !proofs.is_empty());
        reading
            .verbatim
            .extend(loops.filter(|&id| proofs.iter().all(|it| it.stretch(id).is_some())));
        let magic = method::find_magic(cx).map(|magic| magic.0);
        reading.agreeing.extend(cx.image_marks().iter().enumerate().map(|(index, mark)| {
            magic == Some(index) || proofs.iter_mut().all(|proof| proof.agrees(mark))
        }));
        let mut proofs = proofs.iter();
        for ((name, allows_more, summary), recipe) in METHODS.into_iter().zip(&recipes) {
            let recipe = match recipe {
                Ok(recipe) => recipe,
                Err(refusal) => {
                    reading.refuse(cx, signature(name, None), refusal);
                    continue;
                }
            };
            let proof = proofs.next();
            let stretches =
                reading.verbatim.iter().filter_map(|&id| proof?.stretch(id)).map(|it| {
                    let (start, len) = (sum::expression(&it.start), sum::expression(&it.len));
                    code!(__brink::Stored(#start, #len))
                });
            let body = method_body(generator, views, recipe, allows_more, stretches.collect());
            let errors = "# Errors\nThe image is cut short, a field is wrong, or a check fails.";
            reading.is_possible = true;
            let Some(refusal) = Refusal::of_text(plan, &recipe.body) else {
                let (doc, signature) = (format!("{summary}\n\n{errors}"), signature(name, None));
                reading.methods.extend(code!(#[doc = #doc] #[inline] #signature { #body }));
                continue;
            };
            reading.refuse(cx, signature(name, None), &refusal);
            let doc = format!(
                "{summary} Text that is no slice of the image is put into `scratch`.\n\n{errors}"
            );
            let signature = signature(&format!("{name}_into"), Some(code!(scratch: &'a mut [u8])));
            reading.methods.extend(code!(#[doc = #doc] #signature { let mut __scratch = __brink::Scratch::new(scratch); #body }));
        }
        reading
    }

    /// A type for each input that cannot be recovered, by which an error names it.
    pub fn markers(&self) -> Option<TokenStream> {
        let lacking = &self.lacking;
        (!lacking.is_empty())
            .then(|| code!(#[doc(hidden)] pub mod __input { #(pub enum #lacking {})* }))
    }

    /// Adds a method with a bound that nothing meets. It names a lifetime, so only a call checks it.
    fn refuse(&mut self, cx: &Context, signature: TokenStream, refusal: &Refusal) {
        let doc = format!("Cannot be called: {}.", refusal.reason);
        let (bound, input) =
            (names::word(refusal.bound), names::raw(&cx.plan.inputs[refusal.input].name));
        let bound = code!(__brink::#bound<'a, __input::#input>);
        let keys = cx.plan.inputs.iter().filter(|input| holds_key(input)).map(parameter);
        self.lacking.insert(input);
        self.methods.extend(code!(#[doc = #doc] #signature where Self: #bound {
            #(let _ = #keys;)*
            __brink::Ok(<Self as #bound>::recover(image))
        }));
    }
}

/// `stretches` tell where the loops lie that are verbatim.
fn method_body(
    generator: &mut Generator,
    views: &mut Views,
    recipe: &Recipe,
    allows_more: bool,
    stretches: Vec<TokenStream>,
) -> TokenStream {
    let (cx, plan) = (generator.cx, generator.cx.plan);
    let (magic, given) = (magic(cx), given(generator, recipe));
    let faults = |body: &Body| Values::checking(cx, body).faults();
    let steps = Steps::new(cx, Some(&faults)).all(&recipe.body.steps);
    let values = views.values(&recipe.body, true);
    let fields = inputs::at_run_time(plan).map(|(index, input)| {
        let (name, key) = (inputs::field_name(cx, input), parameter(input));
        let value = match defaults::of(input).filter(|_| recipe.defaulted.contains(&index)) {
            _ if holds_key(input) => code!(#key),
            Some(default) => default,
            None => values.of(plan.slots.inputs[index]),
        };
        code!(#name: #value)
    });
    let signatures =
        Vec::from_iter(plan.signatures().map(|(.., signer)| values.bytes(signer.found)));
    let signatures = (!signatures.is_empty()).then(|| code!(, [#(#signatures),*]));
    let stretches = (!stretches.is_empty()).then(|| code!(, [#(#stretches),*]));
    code! {
        #magic #given #steps
        let __layout = Self { #(#fields),* };
        let mut __difference = __brink::Difference::none();
        __layout.__build(&mut __brink::Compare::new(image, #allows_more, &mut __difference) #signatures #stretches)?;
        __brink::Ok(__layout)
    }
}
