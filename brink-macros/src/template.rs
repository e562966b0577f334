//! Generated code is written as text, in which `#N` stands for what text cannot say: the user's
//! own tokens, their places, and large literals.

use proc_macro::{Group, Literal, Span, TokenStream, TokenTree};

/// The meanings of the `#N` in one expansion.
pub struct Template {
    /// `$crate`, which finds Brink under whatever name it was imported.
    krate: TokenStream,
    gaps: Vec<Gap>,
}

enum Gap {
    Tokens(TokenStream),
    /// The code in the parentheses behind it is shown at this place, but stays the macro's.
    Near(Span),
    /// The code in the parentheses behind it counts as the user's own, from one token to another.
    Across(Span, Span),
}

impl Template {
    pub fn new(krate: TokenStream) -> Self {
        Self { krate, gaps: Vec::new() }
    }

    /// The item that makes `__brink` the name of all that generated code calls.
    pub fn import(&mut self) -> String {
        format!("use {}::__private as __brink;", self.tokens(self.krate.clone()))
    }

    /// Stands for `tokens`, unchanged.
    pub fn tokens(&mut self, tokens: TokenStream) -> String {
        self.add(Gap::Tokens(tokens))
    }

    /// Stands for `token`, unchanged.
    pub fn token(&mut self, token: impl Into<TokenTree>) -> String {
        self.tokens(token.into().into())
    }

    /// Stands for a byte string.
    pub fn bytes(&mut self, bytes: &[u8]) -> String {
        self.token(Literal::byte_string(bytes))
    }

    /// `code`, whose type errors point at `place`. The user's lints do not apply to it.
    pub fn near(&mut self, place: Span, code: &str) -> String {
        format!("{}({code})", self.add(Gap::Near(place)))
    }

    /// `code`, which is underlined as the tokens from `first` to `last`.
    pub fn across(&mut self, (first, last): (Span, Span), code: &str) -> String {
        format!("{}({code})", self.add(Gap::Across(first, last)))
    }

    /// Turns `code` into tokens.
    pub fn fill(&self, code: &str) -> TokenStream {
        let tokens = code.parse().expect("generated code has balanced brackets and valid literals");
        self.fill_tokens(tokens, Span::mixed_site())
    }

    fn add(&mut self, gap: Gap) -> String {
        self.gaps.push(gap);
        format!(" #{} ", self.gaps.len() - 1)
    }

    fn fill_tokens(&self, tokens: TokenStream, span: Span) -> TokenStream {
        let mut filled = Vec::new();
        let mut tokens = tokens.into_iter().peekable();
        while let Some(mut token) = tokens.next() {
            match &token {
                TokenTree::Group(group) => {
                    token = Group::new(group.delimiter(), self.fill_tokens(group.stream(), span))
                        .into();
                }
                TokenTree::Punct(mark) if mark.as_char() == '#' => {
                    if let Some(gap) = tokens.peek().and_then(|number| self.gap(number)) {
                        tokens.next();
                        filled.extend(self.fill_gap(gap, &mut tokens, span));
                        continue;
                    }
                }
                _ => {}
            }
            token.set_span(span);
            filled.push(token);
        }
        filled.into_iter().collect()
    }

    fn gap(&self, number: &TokenTree) -> Option<&Gap> {
        let TokenTree::Literal(number) = number else { return None };
        self.gaps.get(number.to_string().parse::<usize>().ok()?)
    }

    fn fill_gap(
        &self,
        gap: &Gap,
        rest: &mut dyn Iterator<Item = TokenTree>,
        span: Span,
    ) -> TokenStream {
        let mut code = |span| match rest.next() {
            Some(TokenTree::Group(group)) => self.fill_tokens(group.stream(), span),
            _ => TokenStream::new(),
        };
        match *gap {
            Gap::Tokens(ref tokens) => tokens.clone(),
            Gap::Near(place) => code(Span::mixed_site().located_at(place)),
            Gap::Across(first, last) => {
                // Stable Rust cannot join spans, but rustc joins those of a construct's two ends.
                let mut tokens: Vec<_> = code(span).into_iter().collect();
                tokens.iter_mut().for_each(|token| token.set_span(first));
                tokens.last_mut().into_iter().for_each(|token| token.set_span(last));
                tokens.into_iter().collect()
            }
        }
    }
}
