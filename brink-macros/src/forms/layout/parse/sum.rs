//! Sums of a recipe's variables, by which two ways to one offset are seen to be equal.

use super::steps::var;
use crate::code::code;
use brink_compiler::plan::Int;
use brink_invert::{Val, Var};
use brink_runtime::op::Op;
use proc_macro2::TokenStream;
use quote::ToTokens;

/// A constant plus multiples of variables, which wraps at 64 bits.
#[derive(Clone, PartialEq)]
pub struct Sum {
    constant: u64,
    /// In order, each with a factor that is not zero.
    terms: Vec<(Var, u64)>,
}

impl Sum {
    pub fn of(value: Val) -> Self {
        match value {
            Int::Known(constant) => Self { constant, terms: Vec::new() },
            Int::Node(var) => Self { constant: 0, terms: vec![(var, 1)] },
        }
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.plus_times(other, 1)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus_times(other, u64::MAX)
    }

    pub fn times(&self, factor: u64) -> Self {
        Self::of(Int::Known(0)).plus_times(self, factor)
    }

    fn plus_times(&self, other: &Self, factor: u64) -> Self {
        let mut terms = self.terms.clone();
        for &(var, own) in &other.terms {
            let at = terms.partition_point(|it| it.0 < var);
            if terms.get(at).is_none_or(|it| it.0 != var) {
                terms.insert(at, (var, 0));
            }
            terms[at].1 = terms[at].1.wrapping_add(own.wrapping_mul(factor));
        }
        terms.retain(|it| it.1 != 0);
        Self { constant: self.constant.wrapping_add(other.constant.wrapping_mul(factor)), terms }
    }

    /// The constant, if it is no more than that.
    pub fn known(&self) -> Option<u64> {
        self.terms.is_empty().then_some(self.constant)
    }

    /// The variable, if it is no more than that.
    pub fn single(&self) -> Option<Var> {
        if let (0, &[(var, 1)]) = (self.constant, &self.terms[..]) { Some(var) } else { None }
    }

    /// Whether all its variables are made before `var`.
    pub fn precedes(&self, var: Var) -> bool {
        self.terms.last().is_none_or(|last| last.0 < var)
    }

    /// An expression of type `u64`.
    pub fn code(&self) -> TokenStream {
        let mut sum = self.constant.to_token_stream();
        for &(id, factor) in &self.terms {
            let name = var(id);
            sum.extend(code!(.wrapping_add(#name.wrapping_mul(#factor))));
        }
        sum
    }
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
            (Op::AddU | Op::WrappingAdd, _) => (a.sum.plus(&b.sum), a.most.saturating_add(b.most)),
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
