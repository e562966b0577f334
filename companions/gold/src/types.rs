//! The types of values.

use std::fmt;
use std::ops::RangeInclusive;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Int {
    /// In bytes.
    pub width: u8,
    pub signed: bool,
}

impl Int {
    pub const U8: Self = Self { width: 1, signed: false };
    pub const U16: Self = Self { width: 2, signed: false };

    pub fn named(name: &str) -> Option<Self> {
        let (sign, bits) =
            name.split_at_checked(1).filter(|(sign, _)| ["u", "i"].contains(sign))?;
        let index = ["8", "16", "24", "32"].iter().position(|it| *it == bits)?;
        Some(Self { width: index as u8 + 1, signed: sign == "i" })
    }

    pub fn size(self) -> usize {
        self.width.into()
    }

    pub fn range(self) -> RangeInclusive<i128> {
        let count = 1 << (8 * self.width);
        if self.signed { -count / 2..=count / 2 - 1 } else { 0..=count - 1 }
    }

    pub fn wrap(self, number: i128) -> i128 {
        let lowest = *self.range().start();
        (number.wrapping_sub(lowest) & ((1 << (8 * self.width)) - 1)) + lowest
    }

    pub fn widens_to(self, other: Self) -> bool {
        self.signed == other.signed && self.width <= other.width
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// What a function without a return type gives.
    Void,
    Bool,
    Int(Int),
    /// Without a target, it came from `mem.as-pointer` and fits every pointer type.
    Pointer(Option<Rc<Type>>),
    /// Without an element type, it came from `mem.as-slice` and fits every slice type.
    Slice(Option<Rc<Type>>),
    Array(Rc<Array>),
    Function(Rc<Signature>),
    Isr,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Array {
    pub element: Type,
    pub start: usize,
    pub length: usize,
}

impl Array {
    pub fn end(&self) -> usize {
        self.start + self.length
    }
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub parameters: Vec<Type>,
    pub result: Type,
}

impl Signature {
    /// That of a function that takes and returns nothing.
    pub fn empty() -> Rc<Self> {
        Rc::new(Self { parameters: Vec::new(), result: Type::Void })
    }
}

impl Type {
    pub const U8: Self = Self::Int(Int::U8);
    pub const U16: Self = Self::Int(Int::U16);

    pub fn pointer_to(target: Self) -> Self {
        Self::Pointer(Some(Rc::new(target)))
    }

    pub fn slice_of(element: Self) -> Self {
        Self::Slice(Some(Rc::new(element)))
    }

    pub fn array_of(element: Self, start: usize, length: usize) -> Self {
        Self::Array(Rc::new(Array { element, start, length }))
    }

    pub fn size(&self) -> usize {
        match self {
            Self::Void | Self::Function(_) | Self::Isr => 0,
            Self::Bool => 1,
            Self::Int(int) => int.size(),
            Self::Pointer(_) => 2,
            Self::Slice(_) => 4,
            Self::Array(array) => array.element.size().saturating_mul(array.length),
        }
    }

    pub fn is_array(&self) -> bool {
        matches!(self, Self::Array(_))
    }

    /// Whether a value of this type may stand where one of `wanted` is needed.
    pub fn fits(&self, wanted: &Self) -> bool {
        match (self, wanted) {
            (Self::Int(int), Self::Int(wanted)) => int.widens_to(*wanted),
            (Self::Pointer(None), Self::Pointer(_)) | (Self::Slice(None), Self::Slice(_)) => true,
            (Self::Array(array), Self::Array(wanted)) => {
                array.element == wanted.element && array.length == wanted.length
            }
            _ => self == wanted,
        }
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.signed { 'i' } else { 'u' }, 8 * self.width)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Void => f.write_str("void"),
            Self::Bool => f.write_str("bool"),
            Self::Int(int) => int.fmt(f),
            Self::Pointer(None) => f.write_str("&_"),
            Self::Pointer(Some(target)) => write!(f, "&{target}"),
            Self::Slice(None) => f.write_str("&[_]"),
            Self::Slice(Some(element)) => write!(f, "&[{element}]"),
            Self::Array(array) if array.start == 0 => {
                write!(f, "[{}; {}]", array.element, array.length)
            }
            Self::Array(array) => {
                write!(f, "[{}; {} to {}]", array.element, array.start, array.end())
            }
            Self::Function(signature) => {
                let parameters = Vec::from_iter(signature.parameters.iter().map(Self::to_string));
                write!(f, "fun({})", parameters.join(", "))?;
                match &signature.result {
                    Self::Void => Ok(()),
                    result => write!(f, " -> {result}"),
                }
            }
            Self::Isr => f.write_str("isr"),
        }
    }
}
