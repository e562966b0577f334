//! Reads tokens into a syntax tree. After a fault it goes on with the next statement.

mod delbin;
mod expr;
mod item;
mod pattern;
mod statement;
mod types;

pub use statement::integer_format;

use super::ast::{Expr, If, Item, Name};
use super::names::{Names, Symbol};
use super::token::{Token, TokenKind};
use crate::diagnostic::{Class, Diagnostic, Diagnostics};
use crate::keywords::{DECLARATIONS, STATEMENTS};
use crate::source::Span;

/// A parsed source.
pub struct Parsed {
    /// The top level, in order.
    pub items: Vec<Item>,
    /// Whether a declaration may be missing from `items`.
    pub incomplete: bool,
    /// The names in statements that could not be read. One of them may have been a label.
    pub skipped: Vec<Symbol>,
    /// The place behind the last token.
    pub end: Span,
}

/// `end` is the place behind the last token. With `delbin_only`, the source is one struct.
pub fn parse<'s>(
    tokens: &mut dyn Iterator<Item = Token<'s>>,
    end: Span,
    names: &mut Names,
    diagnostics: &mut Diagnostics,
    nesting: usize,
    delbin_only: bool,
) -> Parsed {
    let end = Token { kind: TokenKind::End, span: end };
    let (token, next) = (tokens.next().unwrap_or(end), tokens.next().unwrap_or(end));
    let parsed =
        Parsed { items: Vec::new(), incomplete: false, skipped: Vec::new(), end: end.span };
    let previous = Token {
        kind: TokenKind::End,
        span: Span { start: token.span.start, end: token.span.start },
    };
    let mut parser = Parser {
        tokens,
        token,
        next,
        previous,
        names,
        diagnostics,
        nesting,
        depth: 0,
        block_follows: false,
        parsed,
        directives: delbin::Directives::default(),
    };
    parser.parsed.items = if delbin_only { parser.delbin_file() } else { parser.items() };
    parser.parsed.end = Span { start: parser.previous.span.end, ..parser.previous.span };
    parser.parsed
}

/// A fault that has been reported.
struct Reported;

type Parse<T> = Result<T, Reported>;

struct Parser<'a, 's> {
    tokens: &'a mut dyn Iterator<Item = Token<'s>>,
    previous: Token<'s>,
    token: Token<'s>,
    next: Token<'s>,
    names: &'a mut Names,
    diagnostics: &'a mut Diagnostics,
    nesting: usize,
    depth: usize,
    /// Whether a `{` behind a name opens a block, and not a record.
    block_follows: bool,
    parsed: Parsed,
    directives: delbin::Directives,
}

impl<'s> Parser<'_, 's> {
    fn advance(&mut self) -> Token<'s> {
        if !matches!(self.token.kind, TokenKind::End) {
            self.previous = self.token;
            self.token = self.next;
            let end = Token { kind: TokenKind::End, span: self.parsed.end };
            self.next = self.tokens.next().unwrap_or(end);
        }
        self.previous
    }

    fn at(&self, mark: &'static str) -> bool {
        matches!(self.token.kind, TokenKind::Punct(found) if found == mark)
    }

    fn next_is(&self, mark: &'static str) -> bool {
        matches!(self.next.kind, TokenKind::Punct(found) if found == mark)
    }

    fn eat(&mut self, mark: &'static str) -> bool {
        self.at(mark).then(|| self.advance()).is_some()
    }

    fn eat_word(&mut self, word: &str) -> bool {
        (self.token.kind == TokenKind::Word(word)).then(|| self.advance()).is_some()
    }

    fn expect(&mut self, mark: &'static str) -> Parse<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    /// The span from `start` to the last token taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.previous.span)
    }

    fn name(&mut self, what: &str) -> Parse<Name> {
        let TokenKind::Word(word) = self.token.kind else { return Err(self.expected(what)) };
        Ok(Name { symbol: self.names.intern(word), span: self.advance().span })
    }

    /// A forgotten `;` before the next statement costs nothing but its own error.
    fn semicolon(&mut self) -> Parse<()> {
        if self.eat(";") {
            return Ok(());
        }
        let starts_next = match self.token.kind {
            TokenKind::Word(word) => STATEMENTS.contains(&word) || DECLARATIONS.contains(&word),
            kind => matches!(kind, TokenKind::Punct("}") | TokenKind::End),
        };
        if !starts_next {
            return Err(self.expected("`;`"));
        }
        self.error(self.previous.span, "expected `;` after this");
        Ok(())
    }

    /// Runs `inner` one level deeper.
    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        if self.depth >= self.nesting {
            let message = format!("this passes the nesting limit of {}", self.nesting);
            return Err(self.report(Diagnostic::new(Class::Limit, self.token.span, message)));
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    /// Reads `{ … }`, with `entry` for each thing in it; `entry` ends the block early with `false`.
    fn braces(&mut self, mut entry: impl FnMut(&mut Self) -> bool) -> Parse<()> {
        let opening = self.token.span;
        self.nested(|parser| {
            parser.expect("{")?;
            while !parser.eat("}") {
                if matches!(parser.token.kind, TokenKind::End)
                    || (!parser.eat(";") && !entry(parser))
                {
                    parser.parsed.incomplete = true;
                    if parser.previous.kind != TokenKind::Invalid {
                        parser.error(opening, "this `{` has no closing `}`");
                    }
                    break;
                }
            }
            Ok(())
        })
    }

    /// Reads what follows the word `if`.
    fn branches<T>(
        &mut self,
        condition: fn(&mut Self) -> Parse<Expr>,
        block: impl Fn(&mut Self) -> Parse<Vec<T>>,
    ) -> Parse<If<T>> {
        let mut branches = Vec::new();
        loop {
            branches.push((condition(self)?, block(self)?));
            if !self.eat_word("else") {
                return Ok(If { branches, otherwise: Vec::new() });
            }
            if !self.eat_word("if") {
                return Ok(If { branches, otherwise: block(self)? });
            }
        }
    }

    /// Skips the rest of a statement: past its `;` or its block, or up to the `}` around it.
    fn recover(&mut self) {
        let mut depth = 0usize;
        loop {
            match self.token.kind {
                TokenKind::End => return,
                TokenKind::Punct("}") if depth == 0 => return,
                TokenKind::Punct("{") => depth += 1,
                TokenKind::Punct("}") => depth -= 1,
                TokenKind::Word(word) => self.parsed.skipped.push(self.names.intern(word)),
                _ => {}
            }
            let ended = matches!(self.advance().kind, TokenKind::Punct(";" | "}"));
            if ended && depth == 0 && self.token.kind != TokenKind::Word("else") {
                return;
            }
        }
    }

    /// Skips the rest of a list in braces, whose `}` must not be taken for that of a block.
    fn leave_braces(&mut self) {
        let mut depth = 1usize;
        while !matches!(self.token.kind, TokenKind::End | TokenKind::Punct(";")) {
            depth = depth + usize::from(self.at("{")) - usize::from(self.at("}"));
            if depth == 0 {
                // It ends the statement at the latest.
                self.token.kind = TokenKind::Punct(";");
                return;
            }
            self.advance();
        }
    }

    fn expected(&mut self, what: &str) -> Reported {
        let (found, span) = match self.token.kind {
            TokenKind::Invalid => return Reported,
            TokenKind::End => ("the end of the source".into(), self.previous.span),
            TokenKind::Str(_) | TokenKind::RawStr(_) => ("a string".into(), self.token.span),
            TokenKind::Word(text) | TokenKind::Number(text) | TokenKind::Punct(text) => {
                (format!("`{text}`"), self.token.span)
            }
        };
        let error = Diagnostic::new(Class::Syntax, span, format!("expected {what}, found {found}"));
        self.report(match self.token.kind {
            TokenKind::Punct("=>") => error.help("\"greater or equal\" is written `>=`"),
            TokenKind::Punct("=") if self.previous.kind == TokenKind::Punct("..") => {
                error.help("a range leaves its end out; write `A..B + 1`")
            }
            TokenKind::Punct("=") => error.help("to compare, write `==`"),
            TokenKind::Punct("!") => {
                error.help("write `~x` to invert the bits, or `x == 0` for \"not\"")
            }
            TokenKind::Punct(".") => error.help("a float has digits on both sides of its point"),
            _ => error,
        })
    }

    fn error(&mut self, span: Span, message: impl Into<String>) -> Reported {
        self.report(Diagnostic::new(Class::Syntax, span, message))
    }

    fn report(&mut self, diagnostic: Diagnostic) -> Reported {
        self.diagnostics.push(diagnostic);
        Reported
    }
}
