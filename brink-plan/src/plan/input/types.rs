//! The types of inputs, members and parameters.

use super::value::{Bindings, Value};
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::source::Span;
use std::fmt;
use std::sync::Arc;

/// One `input`, or one member of a record or a variant.
#[derive(Clone, Debug)]
pub struct InputDecl {
    /// Its name.
    pub name: String,
    /// Its type.
    pub ty: Type,
    /// Whether it is an `input const`.
    pub is_const: bool,
    /// The value for when it is given none. It fits the type.
    pub default: Option<Value<'static>>,
    /// Its first token, which doc comments and attributes stand before.
    pub start: Span,
    /// Where the name stands.
    pub name_span: Span,
    /// Where the type stands.
    pub type_span: Span,
}

/// The type of an input.
#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// `u8` to `u64`, by bits.
    Unsigned(u8),
    /// `i8` to `i64`, by bits.
    Signed(u8),
    /// `usize`: 64 bits outside the macros, so that every host agrees.
    Usize,
    /// `bool`.
    Bool,
    /// `f32` or `f64`, by bits.
    Float(u8),
    /// `str`.
    Str,
    /// `bytes`.
    Bytes,
    /// `[u8; N]`.
    ByteArray(u64),
    /// `[T; N]` of any other type.
    Array(Arc<Type>, u64),
    /// `[T]`.
    List(Arc<Type>),
    /// `Option<T>`, whose `None` is variant 0 and whose `Some` is variant 1.
    Option(Arc<Type>),
    /// A record or an enum.
    Declared(Arc<Declared>),
    /// `loadable`.
    Loadable,
    /// `key`.
    Key,
}

/// A `record`, which is its own only variant, or an `enum`.
#[derive(Debug)]
pub struct Declared {
    /// Its name.
    pub name: String,
    /// Its keyword. The records of `std::` have none, and fit any record with their members.
    pub start: Option<Span>,
    /// Whether it is an `enum`.
    pub is_enum: bool,
    /// There is at least one.
    pub variants: Vec<Variant>,
}

/// One variant of an enum.
#[derive(Debug)]
pub struct Variant {
    /// Its name.
    pub name: String,
    /// Where the name stands.
    pub name_span: Span,
    /// Its members.
    pub members: Vec<InputDecl>,
}

impl PartialEq for Declared {
    fn eq(&self, other: &Self) -> bool {
        (self.start, &self.name) == (other.start, &other.name)
    }
}

impl InputDecl {
    /// One that no source declares.
    pub fn new(name: &str, ty: Type) -> Self {
        let (start, name_span, type_span) = Default::default();
        Self { name: name.into(), ty, is_const: false, default: None, start, name_span, type_span }
    }

    /// The error for an input that is given nothing, and needs to be.
    pub fn lacking(&self) -> Diagnostic {
        let error = Diagnostic::new(
            Class::Name,
            self.name_span,
            format!("input `{}` has no value", self.name),
        );
        error.help(match self.ty {
            Type::Key | Type::Loadable => {
                format!("set it in `Inputs`, or pass `-D {}=@FILE`", self.name)
            }
            _ => format!("set it in `Inputs`, pass `-D {}=…`, or give it a default", self.name),
        })
    }

    /// What it holds where it is given nothing.
    pub fn fallback(&self) -> Option<&Value<'static>> {
        self.default.as_ref().or(matches!(self.ty, Type::Option(_)).then_some(&Value::None))
    }
}

impl Type {
    /// Every type that is one word.
    pub const NAMED: [(&str, Type); 16] = [
        ("u8", Self::Unsigned(8)),
        ("u16", Self::Unsigned(16)),
        ("u32", Self::Unsigned(32)),
        ("u64", Self::Unsigned(64)),
        ("usize", Self::Usize),
        ("i8", Self::Signed(8)),
        ("i16", Self::Signed(16)),
        ("i32", Self::Signed(32)),
        ("i64", Self::Signed(64)),
        ("bool", Self::Bool),
        ("f32", Self::Float(32)),
        ("f64", Self::Float(64)),
        ("str", Self::Str),
        ("bytes", Self::Bytes),
        ("loadable", Self::Loadable),
        ("key", Self::Key),
    ];

    /// An array up to this length has a slot for each element. A longer one is read by a loop.
    const LONGEST_UNROLLED: u64 = 32;

    /// The type that is this one word.
    pub fn named(word: &str) -> Option<Type> {
        Self::NAMED.into_iter().find(|(name, _)| *name == word).map(|(_, ty)| ty)
    }

    /// A record of `std::`.
    pub fn record<const N: usize>(name: &str, members: [(&str, Type); N]) -> Type {
        let members = members.map(|(name, ty)| InputDecl::new(name, ty)).into();
        let variants = vec![Variant { name: name.into(), name_span: Span::default(), members }];
        Type::Declared(Arc::new(Declared {
            name: name.into(),
            start: None,
            is_enum: false,
            variants,
        }))
    }

    /// An element of `std::segments`.
    pub fn segment() -> Type {
        Self::record("Segment", [("addr", Type::Unsigned(64)), ("data", Type::Bytes)])
    }

    /// The least and greatest value, for the integer types and `bool`.
    pub fn range(&self) -> Option<(i128, i128)> {
        match *self {
            Self::Unsigned(bits) => Some((0, (1 << bits) - 1)),
            Self::Signed(bits) => Some((-(1 << (bits - 1)), (1 << (bits - 1)) - 1)),
            Self::Usize => Some((0, u64::MAX.into())),
            Self::Bool => Some((0, 1)),
            _ => None,
        }
    }

    /// The bits of a number, and whether it is a signed integer.
    pub fn bits(&self) -> Option<(u8, bool)> {
        match *self {
            Self::Unsigned(bits) | Self::Float(bits) => Some((bits, false)),
            Self::Signed(bits) => Some((bits, true)),
            Self::Usize => Some((64, false)),
            Self::Bool => Some((1, false)),
            _ => None,
        }
    }

    /// Whether it is text or bytes.
    pub fn is_data(&self) -> bool {
        matches!(self, Self::Str | Self::Bytes | Self::ByteArray(_))
    }

    /// The length of text or bytes, or the count of a list, if the type fixes it.
    pub fn fixed_len(&self) -> Option<u64> {
        if let Self::ByteArray(len) | Self::Array(_, len) = *self { Some(len) } else { None }
    }

    /// The type of the elements of a list or an array.
    pub fn element(&self) -> Option<&Type> {
        if let Self::List(element) | Self::Array(element, _) = self { Some(element) } else { None }
    }

    /// Whether its elements are rows, which a loop goes through.
    pub fn has_rows(&self) -> bool {
        self.element().is_some() && self.fixed_len().is_none_or(|len| len > Self::LONGEST_UNROLLED)
    }

    /// How many variants an `Option` or an enum has.
    pub fn variant_count(&self) -> Option<usize> {
        match self {
            Self::Option(_) => Some(2),
            Self::Declared(declared) if declared.is_enum => Some(declared.variants.len()),
            _ => None,
        }
    }

    /// For each variant, the types of its members.
    pub fn members(&self) -> Vec<Vec<&Type>> {
        match self {
            Self::Option(inner) => vec![Vec::new(), vec![inner]],
            Self::Declared(declared) => declared
                .variants
                .iter()
                .map(|variant| variant.members.iter().map(|member| &member.ty).collect())
                .collect(),
            _ => Vec::new(),
        }
    }

    /// Zero, nothing, or the first variant. A key has no such value.
    pub fn blank(&self) -> Option<Value<'static>> {
        Some(match self {
            Self::Float(_) => Value::Float(0.0),
            Self::Str | Self::Bytes | Self::Loadable => Vec::new().into(),
            Self::ByteArray(len) => vec![0; *len as usize].into(),
            Self::Array(element, len) => Value::List(vec![element.blank()?; *len as usize]),
            Self::List(_) => Value::List(Vec::new()),
            Self::Option(_) => Value::None,
            Self::Declared(declared) => {
                let Variant { name, members, .. } = &declared.variants[0];
                let blank = |it: &InputDecl| Some((it.name.clone().into(), it.ty.blank()?));
                let members = Bindings(members.iter().map(blank).collect::<Option<_>>()?);
                if declared.is_enum {
                    Value::Variant(name.clone().into(), members)
                } else {
                    Value::Record(members)
                }
            }
            Self::Key => return None,
            _ => Value::Int(0),
        })
    }

    /// The type inside an `Option`, or else this one.
    pub fn unwrapped(&self) -> &Type {
        if let Self::Option(inner) = self { inner } else { self }
    }

    /// How many types lie inside each other in it.
    pub fn depth(&self) -> usize {
        1 + self
            .element()
            .into_iter()
            .chain(self.members().concat())
            .map(Type::depth)
            .max()
            .unwrap_or(0)
    }

    /// Whether `test` holds for this type or for any inside it.
    pub fn contains(&self, test: &mut dyn FnMut(&Type) -> bool) -> bool {
        test(self)
            || self.element().into_iter().chain(self.members().concat()).any(|it| it.contains(test))
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ByteArray(len) => write!(f, "[u8; {len}]"),
            Self::Array(element, len) => write!(f, "[{element}; {len}]"),
            Self::List(element) => write!(f, "[{element}]"),
            Self::Option(inner) => write!(f, "Option<{inner}>"),
            Self::Declared(declared) => f.write_str(&declared.name),
            _ => f.write_str(
                Self::NAMED.iter().find(|(_, ty)| ty == self).map_or("?", |(name, _)| name),
            ),
        }
    }
}
