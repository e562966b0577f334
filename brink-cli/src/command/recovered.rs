//! The values that come out of an image: one by one, as text, and in the form of `--inputs`.

use std::collections::BTreeMap;

use brink_compiler::plan::input::{Bindings, Blob, Type, Value};
use brink_compiler::verify;
use brink_runtime::number::narrow;
use serde::ser::{Error as _, Serialize, Serializer};
use serde_json::Value as Json;

/// A value that fits its type, and the way to it.
pub struct Typed<'a> {
    /// Such as `items[3].kind`.
    pub path: String,
    pub ty: &'a Type,
    pub value: &'a Value<'static>,
}

/// Says what stands for bytes in JSON, unless that is their digits.
pub type Elsewhere<'e> = dyn Fn(&str, &Blob<'static>) -> Option<Json> + 'e;

impl<'a> Typed<'a> {
    pub fn new(name: &str, ty: &'a Type, value: &'a Value<'static>) -> Self {
        Self { path: name.into(), ty, value }
    }

    /// Hands `each` this value, and for as long as that gives `true` those inside it.
    pub fn visit(self, each: &mut dyn FnMut(&Typed<'a>) -> bool) {
        if each(&self) {
            self.parts().for_each(|(_, part)| part.visit(each));
        }
    }

    /// Its elements, or its members with their names.
    fn parts(&self) -> impl Iterator<Item = (&'a str, Typed<'a>)> {
        const NONE: &Bindings<'static> = &Bindings(Vec::new());
        let (elements, members) = match self.value {
            Value::List(elements) => (&elements[..], NONE),
            Value::Record(members) | Value::Variant(_, members) => (&[][..], members),
            _ => (&[][..], NONE),
        };
        let whole = self.ty.unwrapped();
        let elements = elements.iter().enumerate().map(move |(index, value)| {
            let ty =
                whole.element().unwrap_or(if whole.is_data() { &Type::Unsigned(8) } else { whole });
            ("", Typed { path: format!("{}[{index}]", self.path), ty, value })
        });
        elements.chain(members.0.iter().map(|(name, value)| {
            (&**name, Typed { path: format!("{}.{name}", self.path), ty: self.member(name), value })
        }))
    }

    fn member(&self, name: &str) -> &'a Type {
        let Type::Declared(declared) = self.ty.unwrapped() else {
            return match name {
                "data" => &Type::Bytes,
                "segments" => &Type::Loadable,
                _ => &Type::Unsigned(64),
            };
        };
        let variants = declared.variants.iter();
        let chosen = variants
            .filter(|it| !matches!(self.value, Value::Variant(name, _) if *name != it.name));
        chosen.flat_map(|it| &it.members).find(|it| it.name == name).map_or(self.ty, |it| &it.ty)
    }

    /// The number or the text that it is.
    pub fn plain(&self) -> Option<verify::Value> {
        match (self.value, self.ty.unwrapped()) {
            (&Value::Int(value), _) => Some(verify::Value::Int(value)),
            (&Value::Float(value), ty) => Some(verify::Value::float(value, ty.bits()?.0)),
            (Value::Bytes(text), Type::Str) => {
                Some(verify::Value::Text(text.borrowed().into_memory().ok()?.into()))
            }
            _ => None,
        }
    }

    /// In a few words, and without what is inside it.
    pub fn summary(&self) -> String {
        match (self.plain(), self.value) {
            (Some(value), _) => show(&value),
            (_, Value::Bytes(bytes)) => format!("{} bytes", bytes.len()),
            (_, Value::List(list)) if list.len() == 1 => "1 element".into(),
            (_, Value::List(list)) => format!("{} elements", list.len()),
            (_, Value::Variant(name, _)) => name.to_string(),
            (_, Value::None) => "None".into(),
            _ => String::new(),
        }
    }

    pub fn json(self, elsewhere: &'a Elsewhere<'a>) -> AsJson<'a> {
        AsJson { typed: self, elsewhere }
    }
}

/// It is written as it is gone through, since a tree of a long list would be many times its size.
pub struct AsJson<'a> {
    typed: Typed<'a>,
    elsewhere: &'a Elsewhere<'a>,
}

impl Serialize for AsJson<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let Self { typed, elsewhere } = self;
        let parts =
            || typed.parts().map(|(name, typed)| (name, AsJson { typed, elsewhere: *elsewhere }));
        match (typed.value, typed.plain()) {
            (&Value::Float(value), _) if value.is_nan() => {
                to.serialize_str(&nan(value, typed.ty.unwrapped()))
            }
            (_, Some(plain)) => json(&plain).serialize(to),
            (Value::Record(_), _) => BTreeMap::from_iter(parts()).serialize(to),
            (Value::Variant(name, Bindings(none)), _) if none.is_empty() => to.serialize_str(name),
            (Value::Variant(name, _), _) => to.collect_map([(name, BTreeMap::from_iter(parts()))]),
            (Value::List(_), _) => to.collect_seq(parts().map(|(_, element)| element)),
            (Value::Bytes(bytes), _) => match elsewhere(&typed.path, bytes) {
                Some(json) => json.serialize(to),
                None => {
                    let bytes = bytes.borrowed().into_memory().map_err(S::Error::custom)?;
                    to.serialize_str(
                        &verify::Value::Bytes(bytes.into()).to_string().to_ascii_lowercase(),
                    )
                }
            },
            _ => to.serialize_none(),
        }
    }
}

/// With its sign and its payload, since erased flash reads as a NaN that has one.
fn nan(value: f64, ty: &Type) -> String {
    let (bits, width) =
        if *ty == Type::Float(32) { (narrow(value.to_bits()), 23) } else { (value.to_bits(), 52) };
    let (sign, payload) =
        (if value.is_sign_negative() { "-" } else { "" }, bits & ((1 << width) - 1));
    if payload == 1 << (width - 1) {
        format!("{sign}nan")
    } else {
        format!("{sign}nan:{payload:#X}")
    }
}

/// Integers from ten up in both bases, and only the start of a long text.
pub fn show(value: &verify::Value) -> String {
    const LONGEST_TEXT: usize = 32;
    match value {
        verify::Value::Int(number @ 10..) => format!("{value} ({number})"),
        verify::Value::Int(number) => number.to_string(),
        verify::Value::Text(text) if text.len() > LONGEST_TEXT => {
            format!("{}…", verify::Value::Text(text[..LONGEST_TEXT].into()))
        }
        _ => value.to_string(),
    }
}

pub fn json(value: &verify::Value) -> Json {
    match *value {
        verify::Value::Int(number) => serde_json::json!(number),
        verify::Value::Float(number) if number.is_finite() => number.into(),
        verify::Value::Text(ref text) => String::from_utf8_lossy(text).into(),
        _ => value.to_string().into(),
    }
}
