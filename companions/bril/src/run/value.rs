//! Values, as variables and heap elements hold them.

use std::fmt;

use super::float;
use crate::ast::Literal;
use crate::types::Type;

/// What an element or a variable counts against the memory limit.
pub const VALUE_SIZE: u64 = size_of::<Value>() as u64;

/// A value with its type, or no value.
#[derive(Clone, Copy, Default)]
pub struct Value {
    /// A scalar, or a pointer's offset in elements.
    pub bits: u64,
    /// 0 for no value. Else the low byte is the type's code, and the rest names a pointer's region.
    pub tag: u64,
}

impl Value {
    pub fn ty(self) -> Option<Type> {
        Type::from_code(self.type_code())
    }

    pub fn type_code(self) -> u8 {
        self.tag as u8
    }

    pub fn to<T: Scalar>(self) -> Option<T> {
        (self.tag == u64::from(T::TYPE.code())).then(|| T::from_bits(self.bits))
    }

    /// This pointer, moved by `elements`.
    pub fn offset(self, elements: i64) -> Option<Self> {
        self.ty()?.pointee()?;
        Some(Self { bits: self.bits.wrapping_add_signed(elements), ..self })
    }
}

/// A Rust type that stands for one of Bril's.
pub trait Scalar {
    const TYPE: Type;

    fn from_bits(bits: u64) -> Self;
    fn into_bits(self) -> u64;
}

macro_rules! scalar {
    ($rust:ty, $bril:ident, $from_bits:expr, $into_bits:expr) => {
        impl Scalar for $rust {
            const TYPE: Type = Type::$bril;

            fn from_bits(bits: u64) -> Self {
                $from_bits(bits)
            }

            fn into_bits(self) -> u64 {
                $into_bits(self)
            }
        }
    };
}

scalar!(i64, INT, u64::cast_signed, i64::cast_unsigned);
scalar!(bool, BOOL, |bits| bits != 0, u64::from);
scalar!(f64, FLOAT, f64::from_bits, f64::to_bits);
scalar!(char, CHAR, |bits| char::from_u32(bits as u32).unwrap_or_default(), u64::from);

impl<T: Scalar> From<T> for Value {
    fn from(scalar: T) -> Self {
        Self { bits: scalar.into_bits(), tag: T::TYPE.code().into() }
    }
}

impl From<Literal> for Value {
    fn from(literal: Literal) -> Self {
        match literal {
            Literal::Int(integer) => integer.into(),
            Literal::Bool(truth) => truth.into(),
            Literal::Float(float) => float.into(),
            Literal::Char(character) => character.into(),
        }
    }
}

/// As `print` shows it.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.ty() {
            None => Ok(()),
            Some(Type::INT) => i64::from_bits(self.bits).fmt(f),
            Some(Type::BOOL) => bool::from_bits(self.bits).fmt(f),
            Some(Type::FLOAT) => f.write_str(&float::print(f64::from_bits(self.bits))),
            Some(Type::CHAR) => char::from_bits(self.bits).fmt(f),
            Some(pointer) => {
                write!(f, "{pointer}#{}{:+}", super::heap::index(*self), self.bits.cast_signed())
            }
        }
    }
}
