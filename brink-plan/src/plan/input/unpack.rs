//! Checks a value against a type, one level at a time.

use super::loadable::Loadable;
use super::types::{Declared, InputDecl, Type};
use super::value::{Bindings, Blob, SharedKey, Value};
use brink_runtime::number::narrow;
use brink_syntax::diagnostic::nearest;
use std::fmt;

/// A value that fits its type. Those inside it are still to be checked.
pub enum Unpacked<'v> {
    /// The bits of a number.
    Number(u64),
    /// Text or bytes.
    Data(Blob<'v>),
    /// The elements of a list or an array.
    List(Vec<&'v Value<'v>>),
    /// The index of a variant, and its members in the order declared.
    Variant(usize, Vec<&'v Value<'v>>),
    /// A program.
    Loadable(Box<Loadable<'v>>),
    /// A key.
    Key(&'v SharedKey),
}

/// A value that does not fit its type.
#[derive(Debug)]
pub struct Misfit {
    /// The way to it, such as `items[1].kind`.
    pub path: String,
    /// What is wrong, as the end of a sentence that starts with the path.
    pub why: String,
}

/// Lets bytes stand for a list of integers.
static BYTES: [Value<'static>; 256] = {
    let (mut values, mut byte) = ([const { Value::Int(0) }; 256], 0);
    while byte < values.len() {
        if let Value::Int(value) = &mut values[byte] {
            *value = byte as i128;
        }
        byte += 1;
    }
    values
};

impl Type {
    /// `most` is how many bytes of a file may be held in memory.
    #[inline]
    pub fn unpack<'v>(&'v self, value: &'v Value<'v>, most: u64) -> Result<Unpacked<'v>, Misfit> {
        let misfit = |why: String| Misfit::new(format!("is {self}, but {why}"));
        let unpacked = match (self, value) {
            (Type::Option(_), Value::None) => Unpacked::Variant(0, Vec::new()),
            (Type::Option(_), _) => Unpacked::Variant(1, vec![value]),
            (_, &Value::Int(int)) if self.range().is_some() => match self.range() {
                Some((min, max)) if !(min..=max).contains(&int) => {
                    return Err(Misfit::new(format!(
                        "is {self}, which holds {min} to {max}, but is given {int}"
                    )));
                }
                _ => Unpacked::Number(int as u64),
            },
            (&Type::Float(bits), &Value::Int(int)) => float(int as f64, bits).map_err(misfit)?,
            (&Type::Float(bits), &Value::Float(value)) => float(value, bits).map_err(misfit)?,
            (Type::Str, Value::Bytes(text)) => Unpacked::Data(utf8(text, most).map_err(misfit)?),
            (Type::Bytes | Type::ByteArray(_), Value::Bytes(bytes)) => {
                Unpacked::Data(bytes.borrowed())
            }
            (Type::Bytes | Type::ByteArray(_), Value::List(list)) => {
                Unpacked::Data(bytes_of(list)?)
            }
            (Type::List(_) | Type::Array(..), Value::List(list)) => {
                Unpacked::List(list.iter().collect())
            }
            (Type::List(element), Value::Bytes(Blob::Memory(bytes)))
                if **element == Type::Unsigned(8) =>
            {
                Unpacked::List(bytes.iter().map(|&byte| &BYTES[usize::from(byte)]).collect())
            }
            (Type::Declared(record), Value::Record(members)) if !record.is_enum => {
                record.unpack(0, members)?
            }
            (Type::Declared(choice), Value::Variant(name, members)) if choice.is_enum => {
                choice.unpack(choice.variant(name).map_err(misfit)?, members)?
            }
            (Type::Loadable, Value::Bytes(file)) => {
                Unpacked::Loadable(Loadable::of_file(file.borrowed(), most).map_err(misfit)?.into())
            }
            (Type::Loadable, Value::Record(parts)) => {
                Unpacked::Loadable(Loadable::of_parts(parts).map_err(misfit)?.into())
            }
            (Type::Key, Value::Key(key)) => Unpacked::Key(key),
            _ => return Err(misfit(format!("is given {}", value.describe()))),
        };
        match (self.fixed_len(), &unpacked) {
            (Some(len), Unpacked::Data(data)) if data.len() != len => {
                Err(misfit(format!("is given {} bytes", data.len())))
            }
            (Some(len), Unpacked::List(list)) if list.len() as u64 != len => {
                Err(misfit(format!("is given {} elements", list.len())))
            }
            _ => Ok(unpacked),
        }
    }

    /// Checks all of `value`.
    pub fn check(&self, value: &Value<'_>, most: u64) -> Result<(), Misfit> {
        let (types, values, variant) = match self.unpack(value, most)? {
            Unpacked::List(list) => (vec![self.element().unwrap_or(self); list.len()], list, 0),
            Unpacked::Variant(index, members) => {
                (self.members().swap_remove(index), members, index)
            }
            _ => return Ok(()),
        };
        (types.into_iter().zip(values).enumerate()).try_for_each(|(index, (ty, value))| {
            ty.check(value, most).map_err(|misfit| misfit.inside(&self.path_to(variant, index)))
        })
    }

    /// What a path adds to go to an element, or to a member of a variant.
    pub fn path_to(&self, variant: usize, index: usize) -> String {
        match self {
            Type::Declared(declared) => {
                format!(".{}", declared.variants[variant].members[index].name)
            }
            Type::Option(_) => String::new(),
            _ => format!("[{index}]"),
        }
    }
}

impl Declared {
    /// The index of the variant of this name, or what to say if there is none.
    pub fn variant(&self, name: &str) -> Result<usize, String> {
        self.variants.iter().position(|variant| variant.name == name).ok_or_else(|| {
            let names = Vec::from_iter(self.variants.iter().map(|variant| variant.name.as_str()));
            format!("has no variant `{name}`; there are {}", names.join(", "))
        })
    }

    fn unpack<'v>(&'v self, index: usize, given: &'v Bindings<'v>) -> Result<Unpacked<'v>, Misfit> {
        let members = &self.variants[index].members;
        let names = || members.iter().map(|member| member.name.as_str());
        if let Some(name) = given.names().find(|&name| !names().any(|known| known == name)) {
            let hint = nearest(name, names()).map(|near| format!("; did you mean `{near}`?"));
            return Err(Misfit::new(format!("has no member `{name}`{}", hint.unwrap_or_default())));
        }
        let values = members.iter().map(|member| {
            let lack = || Misfit::new("has no value".into()).inside(&format!(".{}", member.name));
            member.value_in(given).ok_or_else(lack)
        });
        Ok(Unpacked::Variant(index, values.collect::<Result<_, _>>()?))
    }
}

impl InputDecl {
    /// The value that `given` has for it, or else its default.
    pub fn value_in<'v>(&'v self, given: &'v Bindings<'v>) -> Option<&'v Value<'v>> {
        given.get(&self.name).or_else(|| self.fallback())
    }
}

impl Misfit {
    /// With an empty path.
    pub fn new(why: String) -> Self {
        Self { path: String::new(), why }
    }

    /// Puts `step` in front of the path.
    pub fn inside(mut self, step: &str) -> Self {
        self.path.insert_str(0, step);
        self
    }
}

impl fmt::Display for Misfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "input `{}` {}", self.path, self.why)
    }
}

fn float(value: f64, bits: u8) -> Result<Unpacked<'static>, String> {
    match bits {
        64 => Ok(Unpacked::Number(value.to_bits())),
        _ if value.is_finite() && (value as f32).is_infinite() => {
            Err(format!("is given {value:e}"))
        }
        _ => Ok(Unpacked::Number(narrow(value.to_bits()))),
    }
}

fn utf8<'v>(text: &'v Blob<'v>, most: u64) -> Result<Blob<'v>, String> {
    if matches!(text, Blob::File(..)) && text.len() > most {
        return Err(format!(
            "is given {} bytes, which passes the loaded size limit of {most}",
            text.len()
        ));
    }
    let text = text.borrowed().into_memory().map_err(|error| format!("cannot be read: {error}"))?;
    str::from_utf8(&text).map_err(|_| "is given bytes that are not UTF-8")?;
    Ok(Blob::Memory(text))
}

fn bytes_of(list: &[Value<'_>]) -> Result<Blob<'static>, Misfit> {
    let bytes = list.iter().enumerate().map(|(index, element)| {
        match Type::Unsigned(8).unpack(element, 0).map_err(|it| it.inside(&format!("[{index}]")))? {
            Unpacked::Number(byte) => Ok(byte as u8),
            _ => Ok(0),
        }
    });
    Ok(Blob::Memory(bytes.collect::<Result<Vec<_>, _>>()?.into()))
}
