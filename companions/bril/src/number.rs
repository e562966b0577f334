//! Decimal numbers, as both forms and the command line spell them.

use std::num::IntErrorKind::{NegOverflow, PosOverflow};

use crate::ast::Literal;
use crate::types::Type;

/// Reads a number that is meant for a variable of type `ty`. Integers are exact.
pub fn parse(text: &str, ty: Option<Type>) -> Result<Literal, String> {
    let is_integer = text.bytes().skip(1).all(|byte| byte.is_ascii_digit());
    match text.parse::<i64>() {
        Ok(integer) => return Ok(Literal::Int(integer)),
        Err(error) if matches!(error.kind(), PosOverflow | NegOverflow) => {
            if is_integer && ty != Some(Type::FLOAT) {
                return Err(format!("{text} does not fit in an `int`, which has 64 bits"));
            }
        }
        Err(_) => {}
    }
    // Rust would also read `inf` and `nan`.
    let has_digit = text.bytes().any(|byte| byte.is_ascii_digit());
    match text.parse::<f64>() {
        Ok(float) if float.is_finite() => Ok(Literal::Float(float)),
        Ok(_) if has_digit => Err(format!("{text} is too large for a `float`")),
        _ => Err(format!("`{text}` is not a decimal number")),
    }
}

impl Literal {
    pub fn ty(self) -> Type {
        match self {
            Self::Int(_) => Type::INT,
            Self::Bool(_) => Type::BOOL,
            Self::Float(_) => Type::FLOAT,
            Self::Char(_) => Type::CHAR,
        }
    }

    /// The same value as a `ty`. JSON does not tell `2` from `2.0`, so each may stand for the other.
    pub fn convert(self, ty: Type) -> Option<Self> {
        /// From here on, a float may have been rounded to a whole number when it was read.
        const INEXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
        match (self, ty) {
            (Self::Int(integer), Type::FLOAT) => Some(Self::Float(integer as f64)),
            (Self::Float(float), Type::INT) if float.fract() == 0.0 && float.abs() < INEXACT => {
                Some(Self::Int(float as i64))
            }
            _ => (self.ty() == ty).then_some(self),
        }
    }

    /// The character that is all of `text`.
    pub fn character(text: &str) -> Option<Self> {
        text.parse().ok().map(Self::Char)
    }
}
