//! The values that callers give to inputs, and that reading takes out of an image.

use crate::host::files::Content;
use brink_runtime::key::Key;
use std::borrow::Cow;
use std::io;
use std::ops::Range;
use std::sync::Arc;

/// A key that plans and values can hold.
pub type SharedKey = Arc<dyn Key + Send + Sync>;

/// A value, which has not been checked against a type yet.
#[derive(Clone, Debug)]
pub enum Value<'a> {
    /// An integer or a `bool`.
    Int(i128),
    /// A float of either width.
    Float(f64),
    /// Text or bytes. For a `loadable`, the content of a file.
    Bytes(Blob<'a>),
    /// A list or an array.
    List(Vec<Value<'a>>),
    /// A record, or the parts of a `loadable`.
    Record(Bindings<'a>),
    /// A variant, with its members.
    Variant(Cow<'a, str>, Bindings<'a>),
    /// An `Option` without a value. Any other value stands for its own `Some`.
    None,
    /// A key.
    Key(SharedKey),
}

/// Bytes, wherever they are.
#[derive(Clone, Debug)]
pub enum Blob<'a> {
    /// In memory.
    Memory(Cow<'a, [u8]>),
    /// A range of a file.
    File(Content, Range<u64>),
}

/// Values by name.
#[derive(Clone, Debug, Default)]
pub struct Bindings<'a>(pub Vec<(Cow<'a, str>, Value<'a>)>);

impl<'a> Bindings<'a> {
    /// Gives `name` a value, in place of any that it had.
    pub fn set(&mut self, name: Cow<'a, str>, value: Value<'a>) {
        match self.0.iter_mut().find(|(known, _)| *known == name) {
            Some((_, old)) => *old = value,
            None => self.0.push((name, value)),
        }
    }

    /// The names, in the order given.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_ref())
    }

    /// The same values, without a copy of their bytes.
    pub fn borrowed(&self) -> Bindings<'_> {
        Bindings(
            self.0.iter().map(|(name, value)| (name.as_ref().into(), value.borrowed())).collect(),
        )
    }

    /// The value of `name`.
    pub fn get(&self, name: &str) -> Option<&Value<'a>> {
        self.0.iter().find(|(known, _)| known == name).map(|(_, value)| value)
    }
}

impl Value<'_> {
    /// The same value, without a copy of its bytes.
    pub fn borrowed(&self) -> Value<'_> {
        match self {
            Value::Bytes(bytes) => Value::Bytes(bytes.borrowed()),
            Value::List(elements) => Value::List(elements.iter().map(Value::borrowed).collect()),
            Value::Record(members) => Value::Record(members.borrowed()),
            Value::Variant(name, members) => {
                Value::Variant(name.as_ref().into(), members.borrowed())
            }
            other => other.clone(),
        }
    }

    /// Whether it is `None` or an empty list.
    pub fn is_nothing(&self) -> bool {
        matches!(self, Value::None) || matches!(self, Value::List(list) if list.is_empty())
    }

    /// What a message calls it.
    pub fn describe(&self) -> String {
        match self {
            Value::Int(value) => format!("the integer {value}"),
            Value::Float(value) => format!("the float {value:?}"),
            Value::Bytes(_) => "text or bytes".into(),
            Value::List(_) => "a list".into(),
            Value::Record(_) => "a record".into(),
            Value::Variant(name, _) => format!("the variant `{name}`"),
            Value::None => "no value".into(),
            Value::Key(_) => "a key".into(),
        }
    }
}

impl From<Vec<u8>> for Value<'_> {
    fn from(bytes: Vec<u8>) -> Self {
        Value::Bytes(Blob::Memory(bytes.into()))
    }
}

impl From<Content> for Blob<'_> {
    fn from(content: Content) -> Self {
        let len = content.len();
        Blob::File(content, 0..len)
    }
}

impl<'a> Blob<'a> {
    /// No bytes.
    pub const EMPTY: Self = Blob::Memory(Cow::Borrowed(&[]));

    /// The number of bytes.
    pub fn len(&self) -> u64 {
        match self {
            Blob::Memory(bytes) => bytes.len() as u64,
            Blob::File(_, range) => range.end - range.start,
        }
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// As much of `range` as there is, without a copy.
    pub fn part(&self, range: Range<u64>) -> Blob<'_> {
        let end = range.end.min(self.len());
        let start = range.start.min(end);
        match self {
            Blob::Memory(bytes) => Blob::Memory(bytes[start as usize..end as usize].into()),
            Blob::File(file, all) => Blob::File(file.clone(), all.start + start..all.start + end),
        }
    }

    /// The same bytes, without a copy.
    pub fn borrowed(&self) -> Blob<'_> {
        self.part(0..u64::MAX)
    }

    /// Hands `each` the bytes in order. They can be trusted only once this returns `Ok`.
    pub fn read(&self, each: &mut dyn FnMut(&[u8]) -> io::Result<()>) -> io::Result<()> {
        match self {
            Blob::Memory(bytes) => each(bytes),
            Blob::File(file, range) => file.read_range(range.clone(), each),
        }
    }

    /// All the bytes. To keep within a limit, check `len` first.
    pub fn into_memory(self) -> io::Result<Cow<'a, [u8]>> {
        match self {
            Blob::Memory(bytes) => Ok(bytes),
            Blob::File(file, range) => file.read_to_vec(range).map(Cow::Owned),
        }
    }

    /// The bytes as a file of their own.
    pub fn into_content(self) -> io::Result<Content> {
        match self {
            Blob::File(file, range) if range == (0..file.len()) => Ok(file),
            part => part.into_memory().map(|bytes| bytes.into_owned().into()),
        }
    }
}
