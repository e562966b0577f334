//! The steps of a recipe as statements, which read `image`.

use crate::code::code;
use crate::forms::layout::blame::field;
use crate::generate::sites::some_or;
use crate::generate::{Context, op_name};
use crate::names::word;
use brink_compiler::plan::Int;
use brink_invert::{Body, Expr, Need, Read, Rounds, Step, Val, Var};
use brink_runtime::read_back::ByteTest;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::ToTokens;
use std::collections::HashSet;

pub fn var(Var(index): Var) -> Ident {
    word(&format!("__v{index}"))
}

/// An expression of type `u64`.
pub fn val(value: Val) -> TokenStream {
    match value {
        Int::Known(value) => value.to_token_stream(),
        Int::Node(id) => var(id).to_token_stream(),
    }
}

/// `value` where `guard` is not zero, and else `otherwise`.
pub fn guarded(guard: Val, value: TokenStream, otherwise: TokenStream) -> TokenStream {
    match (guard, val(guard)) {
        (Int::Known(1..), _) => value,
        (_, guard) => code!(if #guard != 0 { #value } else { #otherwise }),
    }
}

/// Gives the carried variables their next values.
pub fn carry(rounds: &Rounds) -> TokenStream {
    let (vars, values): (Vec<_>, Vec<_>) =
        rounds.carried.iter().map(|&(it, next)| (var(it), val(next))).unzip();
    if vars.is_empty() { code!() } else { code!((#(#vars,)*) = (#(#values,)*);) }
}

/// The statements that find the faults in the values of one round.
pub type Checks<'c> = &'c dyn Fn(&Body) -> TokenStream;

pub struct Steps<'a> {
    cx: &'a Context<'a>,
    /// None for an image that has been checked, where no step fails.
    checks: Option<Checks<'a>>,
    /// The variables that are counted from the end of the image.
    from_end: HashSet<Var>,
}

impl<'a> Steps<'a> {
    pub fn new(cx: &'a Context<'a>, checks: Option<Checks<'a>>) -> Self {
        Self { cx, checks, from_end: HashSet::new() }
    }

    pub fn all(&mut self, steps: &[Step]) -> TokenStream {
        steps.iter().map(|step| self.one(step)).collect()
    }

    fn one(&mut self, step: &Step) -> TokenStream {
        match *step {
            Step::Let(id, ref expr) => {
                if *expr == Expr::ImageLen || self.is_from_end(&expr.uses()) {
                    self.from_end.insert(id);
                }
                let (name, value) = (var(id), self.expression(expr));
                code!(let #name: u64 = #value;)
            }
            Step::Read(id, Read { guard, mark, offset, width, big_endian, .. }) => {
                let (name, at) = (var(id), val(offset));
                let len = usize::from(width);
                let read = self.look(code!(integer_at::<#len>), code!(#at, #big_endian));
                let value = match self.checks {
                    Some(_) => {
                        some_or(read, self.lacks(mark, offset, Int::Known(width.into()), true))
                    }
                    None => code!(__brink::known(#read)),
                };
                let value = guarded(guard, value, code!(0));
                code!(let #name: u64 = #value;)
            }
            Step::Need(Need { guard, mark, offset, len, told_by, .. }) => {
                let (failure, at, len) =
                    (self.lacks(mark, offset, len, told_by.is_none()), val(offset), val(len));
                let has = self.look(code!(has), code!(#at, #len));
                guarded(guard, code!(if !#has { #failure; }), code!())
            }
            Step::Rounds(ref rounds) => {
                let (head, body) = (self.all(&rounds.head), self.all(&rounds.body.steps));
                let (index, goes_on, carry) =
                    (var(rounds.index), val(rounds.goes_on), carry(rounds));
                let checks = self.checks.map(|checks| checks(&rounds.body));
                let repeat = code!(loop { #head if #goes_on == 0 { break; } #body #checks #carry #index += 1; });
                let (vars, repeat) =
                    (step.defines().into_iter().map(var), guarded(rounds.guard, repeat, code!()));
                code!(#(let mut #vars = 0u64;)* #repeat)
            }
        }
    }

    fn expression(&self, expr: &Expr) -> TokenStream {
        let uses = Vec::from_iter(expr.uses().into_iter().map(val));
        let look = |function: TokenStream, last: TokenStream| {
            let (offset, len) = (&uses[0], &uses[1]);
            self.look(function, code!(#offset, #len, #last))
        };
        match *expr {
            Expr::Op(op, ..) => {
                let op = op_name(op);
                code!(__brink::or_zero(__brink::Op::#op.apply(#(#uses),*)))
            }
            Expr::Select(condition, taken, otherwise) => {
                guarded(condition, val(taken), val(otherwise))
            }
            Expr::ImageLen => code!(image.len() as u64),
            Expr::Address(_) => unreachable!("a slice has no addresses"),
            Expr::Given(node) => self.cx.int(Int::Node(node)),
            Expr::Matches { ref tests, .. } => {
                let test = |ByteTest { at, mask, value }: &_| code!(__brink::read_back::ByteTest { at: #at, mask: #mask, value: #value });
                let tests = tests.iter().map(test);
                let matches = self.look(code!(matches), code!(#(#uses)*, &[#(#tests),*]));
                code!(#matches as u64)
            }
            Expr::Find { ref stops, unit, .. } => {
                let stops = Literal::byte_string(stops);
                look(code!(find), code!(#stops, #unit))
            }
            Expr::Trim { fill, unit, .. } => {
                let fill = val(fill);
                look(code!(trim), code!(__brink::bits(#fill) as u8, #unit))
            }
            Expr::Lead { fill, .. } => {
                let fill = val(fill);
                look(code!(lead), code!(__brink::bits(#fill) as u8))
            }
            Expr::Spelt { spelling, .. } => {
                let bits = spelling.to_bits();
                look(code!(spelt), code!(__brink::Spelling::from_bits(#bits)))
            }
            Expr::Narrow(_) => code!(__brink::narrow(#(#uses)*)),
        }
    }

    /// A call of a function of the runtime that looks at the image.
    fn look(&self, function: TokenStream, args: TokenStream) -> TokenStream {
        if self.cx.is_unmapped {
            code!(image.#function(#args))
        } else {
            code!(__brink::#function(image, #args))
        }
    }

    /// Returns the error for bytes that the image lacks. With `is_untold`, no field gives `len`.
    fn lacks(&self, mark: usize, offset: Val, len: Val, is_untold: bool) -> TokenStream {
        let from_end = is_untold && self.is_from_end(&[offset, len]);
        let (field, offset, len) = (field(self.cx, mark), val(offset), val(len));
        code!(return __brink::Err(__brink::lacks(image.len(), #field, #offset, #len, #from_end)))
    }

    fn is_from_end(&self, values: &[Val]) -> bool {
        values.iter().any(|value| matches!(value, Int::Node(var) if self.from_end.contains(var)))
    }
}
