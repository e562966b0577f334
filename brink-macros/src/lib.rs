//! The macros of Brink: Rust tokens in, Rust code out. Use them through `brink-dsl`.
//!
//! A call arrives as `$crate FORM tokens…`. There is an entry for each level of support, and
//! `brink-dsl` picks the one that matches its own features. Features of this crate would not do:
//! Cargo merges them with those of a build script that also uses Brink.

mod adapter;
mod array;
mod body;
mod generate;
mod image;
mod layout;
mod origin;
mod report;
mod template;

use proc_macro::TokenStream;
use template::Template;

/// Expands a call where there is neither `std` nor an allocator.
#[proc_macro]
pub fn expand_core(call: TokenStream) -> TokenStream {
    expand(call, Support::Core)
}

/// Expands a call where there is an allocator.
#[proc_macro]
pub fn expand_alloc(call: TokenStream) -> TokenStream {
    expand(call, Support::Alloc)
}

/// Expands a call where there is `std`.
#[proc_macro]
pub fn expand_std(call: TokenStream) -> TokenStream {
    expand(call, Support::Std)
}

/// Expands a call where there is `std` and compression.
#[proc_macro]
pub fn expand_compress(call: TokenStream) -> TokenStream {
    expand(call, Support::Compress)
}

/// What generated code may use. Each level has all of those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Support {
    Core,
    Alloc,
    Std,
    Compress,
}

fn expand(call: TokenStream, support: Support) -> TokenStream {
    let mut tokens = call.into_iter();
    let mut template = Template::new(tokens.next().into_iter().collect());
    let form = tokens.next().map(|form| form.to_string()).unwrap_or_default();
    let code = match form.as_str() {
        "layout" => layout::expand(&mut template, tokens.collect(), support),
        "bytes" => array::expand(&mut template, tokens.collect()),
        _ => image::expand(&mut template, tokens.collect(), support),
    };
    template.fill(&code)
}
