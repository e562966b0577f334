//! Reads what stands around a layout's body: `#[attributes] pub Name { … }`.

use crate::adapter::attribute_name;
use proc_macro::{Delimiter, Ident, Span, TokenStream, TokenTree};

/// One layout in a call of `layout!`.
pub struct Header {
    /// Each attribute with its first word.
    attributes: Vec<(String, TokenStream)>,
    pub visibility: TokenStream,
    pub name: Ident,
    pub body: TokenStream,
}

impl Header {
    /// Takes one layout from the front of `tokens`, or tells where there is none.
    pub fn take(tokens: &mut &[TokenTree]) -> Result<Self, Span> {
        let mut attributes = Vec::new();
        while let [TokenTree::Punct(hash), brackets, rest @ ..] = *tokens
            && *hash == '#'
        {
            let name = attribute_name(brackets).unwrap_or_default();
            attributes.push((name, tokens[..2].iter().cloned().collect()));
            *tokens = rest;
        }
        let is_pub = |word: &Ident| word.to_string() == "pub";
        let (visibility, rest) = tokens.split_at(match *tokens {
            [TokenTree::Ident(word), TokenTree::Group(scope), ..]
                if is_pub(word) && scope.delimiter() == Delimiter::Parenthesis =>
            {
                2
            }
            [TokenTree::Ident(word), ..] if is_pub(word) => 1,
            [TokenTree::Group(fragment), TokenTree::Ident(_), ..]
                if fragment.delimiter() == Delimiter::None =>
            {
                1
            }
            _ => 0,
        });
        match rest {
            [TokenTree::Ident(name), TokenTree::Group(body), rest @ ..]
                if body.delimiter() == Delimiter::Brace =>
            {
                *tokens = rest;
                let visibility = visibility.iter().cloned().collect();
                Ok(Self { attributes, visibility, name: name.clone(), body: body.stream() })
            }
            _ => Err(rest.first().map_or_else(Span::call_site, TokenTree::span)),
        }
    }

    pub fn has_attribute(&self, wanted: &str) -> bool {
        self.attributes.iter().any(|(name, _)| name == wanted)
    }

    /// The attributes whose first word passes `filter`.
    pub fn attributes(&self, filter: impl Fn(&str) -> bool) -> TokenStream {
        self.attributes
            .iter()
            .filter(|(name, _)| filter(name))
            .map(|(_, tokens)| tokens.clone())
            .collect()
    }
}
