//! The code that reports a failure: a panic in a constant, an `Err` at run time.

use super::context::Context;
use crate::code::{across, code};
use crate::names::{Stage, word};
use brink_compiler::plan::{Fault, Fragment, Int, NodeId, Piece, PieceId};
use brink_runtime::ErrorKind;
use brink_runtime::generated::{GAP, MOST_NUMBERS};
use brink_runtime::spelling::Spelling;
use brink_syntax::source::Span;
use proc_macro2::{Literal, TokenStream};
use quote::ToTokens;

/// What to say of a place in the layout: texts, with a value between each two.
pub struct Message<'a> {
    cx: &'a Context<'a>,
    span: Span,
    stage: Stage,
    kind: ErrorKind,
    texts: Vec<String>,
    values: Vec<Value>,
}

/// An expression for what fills a gap.
enum Value {
    Number { value: TokenStream, signed: bool },
    Text(TokenStream),
}

impl ToTokens for Value {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(match self {
            Self::Number { value, signed: true } => code!(__brink::Value::Signed(#value)),
            Self::Number { value, .. } => code!(__brink::Value::Unsigned(#value)),
            Self::Text(text) => code!(__brink::Value::Text(#text)),
        });
    }
}

impl<'a> Message<'a> {
    /// An empty message, for code that runs at `stage`.
    pub fn new(cx: &'a Context<'a>, span: Span, stage: Stage) -> Self {
        Self {
            cx,
            span,
            stage,
            kind: ErrorKind::Invalid,
            texts: vec![String::new()],
            values: Vec::new(),
        }
    }

    pub fn of(cx: &'a Context<'a>, fault: &Fault, stage: Stage) -> Self {
        let message = fault.message.iter().fold(Self::new(cx, fault.span, stage), Self::fragment);
        // Rustc shows the code of a constant that fails. At run time nothing else will.
        let code = cx.origin.quote(fault.span);
        let is_assertion = matches!(&fault.message[..], [Fragment::Text(text), ..] if text.starts_with("assertion failed"));
        let message = if is_assertion { message.kind(ErrorKind::Assertion) } else { message };
        let gist = code.trim_start_matches("assert ").trim_end_matches('…');
        match stage == Stage::Const || message.texts.iter().any(|text| text.contains(gist)) {
            true => message,
            false => message.text(&format!(", in `{code}`")),
        }
    }

    pub fn text(mut self, text: &str) -> Self {
        self.texts.last_mut().into_iter().for_each(|last| *last += &self.cx.origin.public(text));
        self
    }

    pub fn kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    /// Leaves room for a value that the runtime fills in.
    pub fn gap(mut self) -> Self {
        self.texts.push(String::new());
        self
    }

    /// Adds the `u64` that `expression` gives, in decimal.
    pub fn decimal(self, expression: impl ToTokens) -> Self {
        self.value(Value::Number { value: code!(#expression), signed: true })
    }

    /// An expression of type `&'static Site`.
    pub fn site(&self) -> TokenStream {
        let ((file, line), kind) = (self.cx.origin.file_and_line(self.span), error_kind(self.kind));
        let texts = Vec::from_iter(self.texts.iter().map(String::as_bytes));
        let message = Literal::byte_string(&texts.join(&GAP));
        code!(&__brink::Site { file: &#file, line: #line, kind: #kind, message: #message })
    }

    /// An expression that fails with this message, and never gives a value.
    pub fn fail(mut self) -> TokenStream {
        if self.stage == Stage::Run {
            let error = self.error();
            return code!(return __brink::Err(#error));
        }
        let origin = self.cx.origin;
        self.texts[0].insert_str(0, &origin.public(&origin.located(Some(self.span), "")));
        let Self { texts, values, .. } = self;
        let text = code!(__brink::Message::new(&[#(#texts),*], &[#(#values),*]).as_str());
        across(origin.ends(Some(self.span)), code!(::core::panic!("{}", #text)))
    }

    fn error(&self) -> TokenStream {
        let (site, values) = (self.site(), &self.values);
        let (mut numbers, mut signs) = (vec![code!(0); MOST_NUMBERS], 0u8);
        for (at, value) in values.iter().enumerate() {
            let (Value::Number { value, signed }, Some(number)) = (value, numbers.get_mut(at))
            else {
                return code!(__brink::Error::at(#site, &[#(#values),*]));
            };
            (*number, signs) = (value.clone(), signs | u8::from(*signed) << at);
        }
        code!(__brink::Error::with_numbers(#site, [#(#numbers),*], #signs))
    }

    fn fragment(self, fragment: &Fragment) -> Self {
        match *fragment {
            Fragment::Text(ref text) => self.text(text),
            Fragment::Number { value: id, signed } => {
                let value = self.cx.node(id).into_token_stream();
                self.if_known(Some(id), Value::Number { value, signed })
            }
            Fragment::Piece(piece) => self.piece(piece),
        }
    }

    fn piece(self, piece: PieceId) -> Self {
        let cx = self.cx;
        match cx.plan[piece] {
            Piece::Literal(ref range) => {
                self.text(&String::from_utf8_lossy(&cx.plan.literals[range.clone()]))
            }
            Piece::Number { value, spelling } => {
                match [false, true].into_iter().find(|&it| spelling == Spelling::printed(it)) {
                    Some(signed) => self.fragment(&Fragment::Number { value, signed }),
                    None => {
                        let (name, bits) = (cx.node(value), spelling.to_bits());
                        self.if_known(
                            Some(value),
                            Value::Text(
                                code!(__brink::Spelling::from_bits(#bits).spell(#name).as_bytes()),
                            ),
                        )
                    }
                }
            }
            Piece::Input(place) if cx.is_stored(place) => self.text("…"),
            Piece::Input(place)
                if self.stage == Stage::Run || cx.analysis.is_const_slot(place.slot) =>
            {
                let text = cx.data_in(place);
                self.if_known(place.row, Value::Text(text))
            }
            Piece::Concat(ref parts) => parts.iter().copied().fold(self, Self::piece),
            _ => self.text("…"),
        }
    }

    /// A constant shows `…` for a value that `needs` what is known only at run time.
    fn if_known(self, needs: Option<NodeId>, value: Value) -> Self {
        let is_known = |id| {
            self.stage == Stage::Run
                || self.cx.is_constant
                || self.cx.analysis.is_const(Int::Node(id))
        };
        if needs.is_none_or(is_known) { self.value(value) } else { self.text("…") }
    }

    fn value(mut self, value: Value) -> Self {
        self.values.push(value);
        self.gap()
    }
}

/// The value in the expression `option`, or else `otherwise`.
pub fn some_or(option: TokenStream, otherwise: TokenStream) -> TokenStream {
    code!(match #option { __brink::Some(__value) => __value, __brink::None => #otherwise })
}

pub fn error_kind(kind: ErrorKind) -> TokenStream {
    let variant = word(&format!("{kind:?}"));
    code!(__brink::ErrorKind::#variant)
}
