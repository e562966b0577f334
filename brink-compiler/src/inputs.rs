//! The values that a caller gives to a program's inputs.

use crate::input::{InputDecl, InputDefault, InputType};
use std::borrow::Cow;

/// Values for the inputs of a [`Program`](crate::Program), by name. Text and bytes are borrowed
/// where they can be.
#[derive(Clone, Debug, Default)]
pub struct Inputs<'a>(Vec<(Cow<'a, str>, InputValue<'a>)>);

/// A value for an input: any Rust integer up to 64 bits, a `bool`, text or bytes.
#[derive(Clone, Debug)]
pub struct InputValue<'a>(Stored<'a>);

#[derive(Clone, Debug)]
enum Stored<'a> {
    Int(i128),
    Bytes(Cow<'a, [u8]>),
}

/// A value, wherever it is kept.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Given<'a> {
    Int(i128),
    Bytes(&'a [u8]),
}

impl<'a> Inputs<'a> {
    /// No values.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives the input `name` a value, in place of any that it had.
    #[must_use]
    pub fn set(mut self, name: impl Into<Cow<'a, str>>, value: impl Into<InputValue<'a>>) -> Self {
        let (name, value) = (name.into(), value.into());
        match self.0.iter_mut().find(|(known, _)| *known == name) {
            Some((_, old)) => *old = value,
            None => self.0.push((name, value)),
        }
        self
    }

    pub(crate) fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_ref())
    }

    pub(crate) fn get(&self, name: &str) -> Option<Given<'_>> {
        self.0.iter().find(|(known, _)| known == name).map(|(_, value)| match &value.0 {
            Stored::Int(value) => Given::Int(*value),
            Stored::Bytes(bytes) => Given::Bytes(bytes),
        })
    }

    /// The value given, or else the default.
    pub(crate) fn value_for<'v>(&'v self, decl: &'v InputDecl) -> Option<Given<'v>> {
        self.get(&decl.name).or(decl.default.as_ref().map(Given::from))
    }
}

impl InputDecl {
    /// Whether `given` is of this input's type, or why not.
    pub(crate) fn accepts(&self, given: Given<'_>) -> Result<(), String> {
        let Self { name, ty, .. } = self;
        match (ty.range(), given) {
            (Some((min, max)), Given::Int(value)) if (min..=max).contains(&value) => Ok(()),
            (Some((min, max)), Given::Int(value)) => Err(format!(
                "input `{name}` is {ty}, which holds {min} to {max}, but is given {value}"
            )),
            (Some(_), Given::Bytes(_)) => {
                Err(format!("input `{name}` is {ty}, but is given text or bytes"))
            }
            (None, Given::Int(value)) => {
                Err(format!("input `{name}` is {ty}, but is given the integer {value}"))
            }
            (None, Given::Bytes(bytes))
                if *ty == InputType::Str && str::from_utf8(bytes).is_err() =>
            {
                Err(format!("input `{name}` is str, but is given bytes that are not UTF-8"))
            }
            (None, Given::Bytes(bytes)) => self.accepts_len(bytes.len() as u64),
        }
    }

    pub(crate) fn accepts_len(&self, len: u64) -> Result<(), String> {
        match self.ty {
            InputType::Array(wanted) if wanted != len => {
                Err(format!("input `{}` is {}, but is given {len} bytes", self.name, self.ty))
            }
            _ => Ok(()),
        }
    }
}

impl<'a> From<&'a InputDefault> for Given<'a> {
    fn from(default: &'a InputDefault) -> Self {
        match default {
            InputDefault::Int(value) => Given::Int(*value),
            InputDefault::Bytes(bytes) => Given::Bytes(bytes),
        }
    }
}

macro_rules! convert {
    ($($ty:ty),* => |$value:ident| $stored:expr) => {$(
        impl<'a> From<$ty> for InputValue<'a> {
            fn from($value: $ty) -> Self {
                Self($stored)
            }
        }
    )*};
}

convert!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize, bool => |value| Stored::Int(value as i128));
convert!(&'a [u8], &'a Vec<u8> => |value| Stored::Bytes(Cow::Borrowed(value)));
convert!(&'a str, &'a String => |value| Stored::Bytes(Cow::Borrowed(value.as_bytes())));
convert!(Vec<u8> => |value| Stored::Bytes(Cow::Owned(value)));
convert!(String => |value| Stored::Bytes(Cow::Owned(value.into_bytes())));

impl<'a, const N: usize> From<&'a [u8; N]> for InputValue<'a> {
    fn from(bytes: &'a [u8; N]) -> Self {
        Self::from(&bytes[..])
    }
}

impl<const N: usize> From<[u8; N]> for InputValue<'_> {
    fn from(bytes: [u8; N]) -> Self {
        Self::from(bytes.to_vec())
    }
}
