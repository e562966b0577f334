//! Expressions.

use super::{Parse, Parser};
use crate::ast::Few;
use crate::ast::{Argument, BinaryOp, Call, Chain, Expr, ExprKind, IntType, Name, Part};
use crate::diagnostic::{Class, Diagnostic};
use crate::literal;
use crate::source::Span;
use crate::token::TokenKind;

impl Parser<'_, '_> {
    pub(super) fn expr(&mut self) -> Parse<Expr> {
        self.expr_where(false)
    }

    /// An expression that a block follows.
    pub(super) fn head(&mut self) -> Parse<Expr> {
        self.expr_where(true)
    }

    fn expr_where(&mut self, block_follows: bool) -> Parse<Expr> {
        let outer = std::mem::replace(&mut self.block_follows, block_follows);
        let expr = self.nested(Self::unary).and_then(|first| self.operators(first, 0));
        self.block_follows = outer;
        expr.map(|(expr, _)| expr)
    }

    /// Reads entries between commas, and then `closing`.
    pub(super) fn list<T>(
        &mut self,
        closing: &'static str,
        entry: impl Fn(&mut Self) -> Parse<T>,
    ) -> Parse<Few<T>> {
        let mut entries = Few::default();
        let mut read = || {
            while !self.eat(closing) {
                entries.push(entry(self)?);
                if !self.at(closing) && !self.eat(",") {
                    return Err(self.expected(&format!("`,` or `{closing}`")));
                }
            }
            Ok(())
        };
        let outcome = read();
        if outcome.is_err() && closing == "}" {
            self.leave_braces();
        }
        outcome.map(|()| entries)
    }

    /// Reads the operators behind `first` that bind more tightly than `floor`. Also tells the one
    /// applied last.
    fn operators(&mut self, first: Expr, floor: u8) -> Parse<(Expr, Option<BinaryOp>)> {
        let (mut rest, mut last) = (Vec::new(), None);
        while let TokenKind::Punct(mark) = self.token.kind
            && let Some((op, strength)) =
                BinaryOp::parse(mark).filter(|&(_, strength)| strength > floor)
        {
            let op_span = self.advance().span;
            let (operand, inner) = self.nested(|parser| {
                let first = parser.nested(Self::unary)?;
                parser.operators(first, strength)
            })?;
            if op.is_bitwise() && [last, inner].into_iter().flatten().any(BinaryOp::is_shift) {
                self.warn_of_precedence(op_span, mark);
            }
            rest.push((op, operand));
            last = Some(op);
        }
        if rest.is_empty() {
            return Ok((first, None));
        }
        let span = self.since(first.span);
        Ok((Expr { kind: ExprKind::Chain(Box::new(Chain { first, rest })), span }, last))
    }

    fn warn_of_precedence(&mut self, span: Span, mark: &str) {
        let message = format!("the shift beside this `{mark}` is applied first, as in Rust");
        self.report(
            Diagnostic::new(Class::Warning, span, message).help("add parentheses to say so"),
        );
    }

    pub(super) fn unary(&mut self) -> Parse<Expr> {
        let start = self.token.span;
        let operator = match self.token.kind {
            TokenKind::Punct("-") => ExprKind::Negate,
            TokenKind::Punct("~") => ExprKind::Invert,
            _ => return self.primary().and_then(|expr| self.suffixes(expr)),
        };
        self.advance();
        let operand = self.nested(Self::unary)?;
        Ok(Expr { kind: operator(Box::new(operand)), span: self.since(start) })
    }

    /// Reads any `[a..b]`, `[index]`, `.member` and `.method()` behind `of`.
    fn suffixes(&mut self, of: Expr) -> Parse<Expr> {
        let start = of.span;
        let kind = if self.eat("[") {
            self.brackets(of)?
        } else if self.at(".") && matches!(self.next.kind, TokenKind::Word(_)) {
            self.advance();
            let name = self.name("a name")?;
            match self.eat("(") {
                true => ExprKind::Method(Box::new((of, self.arguments(name)?))),
                false => ExprKind::Member(Box::new(of), name),
            }
        } else {
            return Ok(of);
        };
        let expr = Expr { kind, span: self.since(start) };
        self.nested(|parser| parser.suffixes(expr))
    }

    fn brackets(&mut self, of: Expr) -> Parse<ExprKind> {
        let start = match (!self.at("..")).then(|| self.expr()).transpose()? {
            Some(index) if self.eat("]") => return Ok(ExprKind::Index(Box::new([of, index]))),
            start => start,
        };
        self.expect("..")?;
        let end = (!self.at("]")).then(|| self.expr()).transpose()?;
        self.expect("]")?;
        Ok(ExprKind::Part(Box::new(Part { of, start, end })))
    }

    fn primary(&mut self) -> Parse<Expr> {
        let start = self.token.span;
        let kind = match self.token.kind {
            TokenKind::Number(text) => self.number(text)?,
            TokenKind::Str(text) => self.string(text)?,
            TokenKind::RawStr(text) => ExprKind::Str(text.as_bytes().into()),
            TokenKind::Word(_) => return self.name_or_call(),
            TokenKind::Punct("(") => {
                self.advance();
                let inner = self.expr()?;
                self.expect(")")?;
                return Ok(Expr { kind: inner.kind, span: self.since(start) });
            }
            TokenKind::Punct("[") => {
                self.advance();
                let kind = ExprKind::List(self.list("]", Self::expr)?.into_boxed_slice());
                return Ok(Expr { kind, span: self.since(start) });
            }
            _ => return Err(self.expected("an expression")),
        };
        Ok(Expr { kind, span: self.advance().span })
    }

    fn number(&mut self, text: &str) -> Parse<ExprKind> {
        match literal::number(text) {
            // The least I64 has no positive twin.
            Ok((value, IntType::I64))
                if value == 1 << 63 && self.previous.kind == TokenKind::Punct("-") =>
            {
                Ok(ExprKind::Int(value, IntType::U64))
            }
            Ok((value, IntType::I64)) if i64::try_from(value).is_err() => Err(self.error(
                self.token.span,
                format!("`{text}` does not fit in an I64; `to_i64` takes its bits"),
            )),
            Ok((value, ty)) => Ok(ExprKind::Int(value, ty)),
            Err(message) => match literal::float(text) {
                Some((wide, narrow)) if wide.is_finite() => Ok(ExprKind::Float(wide, narrow)),
                Some(_) => {
                    Err(self.error(self.token.span, format!("`{text}` does not fit in an f64")))
                }
                None => Err(self.error(self.token.span, message)),
            },
        }
    }

    fn string(&mut self, text: &str) -> Parse<ExprKind> {
        let span = self.token.span;
        let (bytes, unknown) =
            literal::string(text).map_err(|message| self.error(span, message))?;
        if let Some(letter) = unknown {
            let message = format!("`\\{letter}` is not an escape, and stays as written");
            self.report(
                Diagnostic::new(Class::Warning, span, message)
                    .help("a backslash is written `\\\\`"),
            );
        }
        Ok(ExprKind::Str(bytes.into()))
    }

    /// A name, or a path such as `std::md5`.
    pub(super) fn path(&mut self, what: &str) -> Parse<Name> {
        let first = self.name(what)?;
        if !self.at("::") {
            return Ok(first);
        }
        let mut path = self.names[first.symbol].to_owned();
        while self.eat("::") {
            let segment = self.name("a name")?;
            path += "::";
            path += &self.names[segment.symbol];
        }
        Ok(Name { symbol: self.names.intern(&path), span: self.since(first.span) })
    }

    fn name_or_call(&mut self) -> Parse<Expr> {
        let name = self.path("a name")?;
        let kind = if self.eat("(") {
            ExprKind::Call(Box::new(self.arguments(name)?))
        } else if !self.block_follows && self.eat("{") {
            ExprKind::Record(Box::new(Call {
                function: name,
                args: self.list("}", Self::member_value)?,
            }))
        } else {
            ExprKind::Name(name)
        };
        Ok(Expr { kind, span: self.since(name.span) })
    }

    fn arguments(&mut self, function: Name) -> Parse<Call> {
        Ok(Call { function, args: self.list(")", Self::argument)? })
    }

    /// `name: value`, or `name` for `name: name`.
    fn member_value(&mut self) -> Parse<Argument> {
        let name = self.name("the name of a member")?;
        let own = Expr { kind: ExprKind::Name(name), span: name.span };
        Ok(Argument { name: Some(name), value: if self.eat(":") { self.expr()? } else { own } })
    }

    fn argument(&mut self) -> Parse<Argument> {
        let name = self.next_is("=").then(|| self.name("the name of an argument")).transpose()?;
        if name.is_some() {
            self.advance();
        }
        Ok(Argument { name, value: self.expr()? })
    }
}
