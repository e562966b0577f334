//! Sums of a recipe's variables, by which two ways to one offset are seen to be equal.

use super::steps::var;
use crate::code::code;
use brink_compiler::plan::Int;
use brink_invert::{Linear, Val, Var};
use brink_runtime::op::Op;
use proc_macro2::TokenStream;
use quote::ToTokens;

pub type Sum = Linear<Var>;

pub fn of(value: Val) -> Sum {
    match value {
        Int::Known(constant) => Sum { constant, terms: Vec::new() },
        Int::Node(var) => Sum { constant: 0, terms: vec![(var, 1)] },
    }
}

/// Whether all variables of `sum` are made before `var`.
pub fn precedes(sum: &Sum, var: Var) -> bool {
    sum.terms.last().is_none_or(|last| last.0 < var)
}

/// An expression of type `u64`.
pub fn expression(sum: &Sum) -> TokenStream {
    let mut code = sum.constant.to_token_stream();
    for &(id, factor) in &sum.terms {
        let name = var(id);
        code.extend(code!(.wrapping_add(#name.wrapping_mul(#factor))));
    }
    code
}

/// A number, and what it cannot exceed.
#[derive(Clone)]
pub struct Value {
    pub sum: Sum,
    pub most: u64,
}

impl Value {
    /// The sum or the product, if that is what `op` gives and it cannot overflow.
    pub fn exact(op: Op, a: &Self, b: &Self) -> Option<Self> {
        let most = match op {
            Op::AddU | Op::WrappingAdd => a.most.checked_add(b.most)?,
            _ => a.most.checked_mul(b.most)?,
        };
        Some(Self { most, ..Self::wrapping(op, a, b)? })
    }

    /// The same, where it may wrap.
    pub fn wrapping(op: Op, a: &Self, b: &Self) -> Option<Self> {
        let (sum, most) = match (op, a.sum.known()) {
            (Op::AddU | Op::WrappingAdd, _) => {
                (a.sum.plus(1, &b.sum), a.most.saturating_add(b.most))
            }
            (Op::MulU | Op::WrappingMul, Some(factor)) => {
                (b.sum.times(factor), b.most.saturating_mul(factor))
            }
            (Op::MulU | Op::WrappingMul, None) => {
                (a.sum.times(b.sum.known()?), a.most.saturating_mul(b.most))
            }
            _ => return None,
        };
        Some(Self { sum, most })
    }
}
