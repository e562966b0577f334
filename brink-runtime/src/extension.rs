//! Functions that users add to the language.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::Cell;
use core::error::Error;
use core::fmt;

/// A function that a layout can call, and that gives bytes.
///
/// It may be called more than once for one image, and from several threads, so equal arguments
/// must give equal bytes.
///
/// ```
/// # use brink_runtime::extension::{Call, Extension};
/// /// `scramble(data, key=0x5A)`
/// struct Scramble;
///
/// impl Extension for Scramble {
///     fn call(&self, call: &Call<'_>) -> Result<Vec<u8>, Box<dyn std::error::Error + Send + Sync>> {
///         let key = call.named("key").and_then(|key| key.as_u64()).ok_or("give a key=")?;
///         let key = u8::try_from(key)?;
///         Ok(call.data().iter().map(|byte| byte ^ key).collect())
///     }
/// }
/// ```
pub trait Extension: Send + Sync {
    /// The size of the result in bytes, if it is the same for every call.
    fn size(&self) -> Option<usize> {
        None
    }

    /// Computes the result. An error fails the build, and is shown at the call in the source.
    fn call(&self, call: &Call<'_>) -> Result<Vec<u8>, Box<dyn Error + Send + Sync>>;
}

macro_rules! forward {
    ($pointer:ty) => {
        impl<T: Extension + ?Sized> Extension for $pointer {
            fn size(&self) -> Option<usize> {
                T::size(self)
            }

            fn call(&self, call: &Call<'_>) -> Result<Vec<u8>, Box<dyn Error + Send + Sync>> {
                T::call(self, call)
            }
        }
    };
}

forward!(&T);
forward!(Box<T>);
#[cfg(target_has_atomic = "ptr")]
forward!(alloc::sync::Arc<T>);

/// The value of one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arg<'a> {
    /// An unsigned integer.
    Unsigned(u64),
    /// A signed integer.
    Signed(i64),
    /// A string. Escapes can put any byte in it, so it need not be UTF-8.
    Text(&'a [u8]),
    /// The bytes of a section, a part or an input.
    Data(&'a [u8]),
}

impl<'a> Arg<'a> {
    /// An integer of either kind, unless it is negative.
    pub fn as_u64(&self) -> Option<u64> {
        match *self {
            Self::Unsigned(value) => Some(value),
            Self::Signed(value) => value.try_into().ok(),
            Self::Text(_) | Self::Data(_) => None,
        }
    }

    /// An integer of either kind, unless it is above `i64::MAX`.
    pub fn as_i64(&self) -> Option<i64> {
        match *self {
            Self::Unsigned(value) => value.try_into().ok(),
            Self::Signed(value) => Some(value),
            Self::Text(_) | Self::Data(_) => None,
        }
    }

    /// The bytes of a string or of data.
    pub fn as_bytes(&self) -> Option<&'a [u8]> {
        match *self {
            Self::Text(bytes) | Self::Data(bytes) => Some(bytes),
            Self::Unsigned(_) | Self::Signed(_) => None,
        }
    }

    /// A string, if it is UTF-8. Data is never a string.
    pub fn as_str(&self) -> Option<&'a str> {
        match *self {
            Self::Text(bytes) => core::str::from_utf8(bytes).ok(),
            _ => None,
        }
    }
}

type ReadFile<'a> = &'a dyn Fn(&str) -> Result<Vec<u8>, String>;

/// One call of an [`Extension`]: its arguments, and its way to files.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    args: &'a [(Option<&'a str>, Arg<'a>)],
    read_file: Option<ReadFile<'a>>,
    spent: Option<&'a Cell<u64>>,
}

impl<'a> Call<'a> {
    #[doc(hidden)]
    pub fn new(args: &'a [(Option<&'a str>, Arg<'a>)]) -> Self {
        Self { args, read_file: None, spent: None }
    }

    #[doc(hidden)]
    pub fn with_files(self, read_file: ReadFile<'a>) -> Self {
        Self { read_file: Some(read_file), ..self }
    }

    #[doc(hidden)]
    pub fn with_meter(self, spent: &'a Cell<u64>) -> Self {
        Self { spent: Some(spent), ..self }
    }

    /// Counts `steps` against the layout's work limit, so that a source cannot repeat a slow call
    /// for hours. A step is about a tenth of a microsecond. Derive it from what was done, not from
    /// a clock, or the same layout would fail only at times.
    pub fn spend(&self, steps: u64) {
        self.spent.inspect(|spent| spent.set(spent.get().saturating_add(steps)));
    }

    /// The positional argument at `index`, counted from 0. Named arguments do not count.
    pub fn arg(&self, index: usize) -> Option<Arg<'a>> {
        self.args().nth(index)
    }

    /// The positional arguments, in order.
    pub fn args(&self) -> impl Iterator<Item = Arg<'a>> + use<'a> {
        self.args.iter().filter(|(name, _)| name.is_none()).map(|&(_, arg)| arg)
    }

    /// The argument written as `name=value`.
    pub fn named(&self, name: &str) -> Option<Arg<'a>> {
        self.args.iter().find(|(given, _)| *given == Some(name)).map(|&(_, arg)| arg)
    }

    /// The names of the named arguments, in order. Use it to refuse a misspelt one.
    pub fn names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.args.iter().filter_map(|&(name, _)| name)
    }

    /// The positional strings and data, one after the other. A single one is not copied.
    pub fn data(&self) -> Cow<'a, [u8]> {
        let mut pieces = self.args().filter_map(|arg| arg.as_bytes());
        let mut data = Cow::Borrowed(pieces.next().unwrap_or_default());
        for piece in pieces {
            data.to_mut().extend_from_slice(piece);
        }
        data
    }

    /// Reads a file as the layout itself would: from the same folders, under the same limits.
    ///
    /// It fails where the layout has no files, as in code that a macro generated.
    pub fn read_file(&self, path: &str) -> Result<Vec<u8>, Box<dyn Error + Send + Sync>> {
        match self.read_file {
            Some(read_file) => Ok(read_file(path)?),
            None => Err(format!("cannot read {path:?}: this call has no access to files").into()),
        }
    }
}

impl fmt::Debug for Call<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call").field("args", &self.args).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;
    use alloc::sync::Arc;

    use super::*;

    const ARGS: &[(Option<&str>, Arg<'_>)] = &[
        (None, Arg::Text(b"ab")),
        (Some("key"), Arg::Text(b"secret")),
        (None, Arg::Signed(-1)),
        (None, Arg::Data(b"cd")),
    ];

    #[test]
    fn named_arguments_stand_apart_from_positional_ones() {
        let call = Call::new(ARGS);
        assert_eq!((call.arg(1), call.arg(3)), (Some(Arg::Signed(-1)), None));
        assert_eq!((call.named("key"), call.named("iv")), (Some(Arg::Text(b"secret")), None));
        assert!(call.names().eq(["key"]));
        assert_eq!(*call.data(), *b"abcd");
        assert!(matches!(Call::new(&ARGS[..3]).data(), Cow::Borrowed(b"ab")));
    }

    #[test]
    fn conversions_lose_nothing() {
        assert_eq!((Arg::Signed(7).as_u64(), Arg::Signed(-1).as_u64()), (Some(7), None));
        assert_eq!((Arg::Unsigned(7).as_i64(), Arg::Unsigned(1 << 63).as_i64()), (Some(7), None));
        assert_eq!((Arg::Text(b"a").as_str(), Arg::Text(b"\xFF").as_str()), (Some("a"), None));
    }

    #[test]
    fn files_need_a_reader() {
        let call = Call::new(&[]);
        assert!(call.read_file("a.bin").unwrap_err().to_string().contains("\"a.bin\""));
        assert_eq!(call.with_files(&|path| Ok(path.into())).read_file("a.bin").unwrap(), b"a.bin");
    }

    #[test]
    fn pointers_forward_both_methods() {
        struct Echo;
        impl Extension for Echo {
            fn size(&self) -> Option<usize> {
                Some(4)
            }
            fn call(&self, call: &Call<'_>) -> Result<Vec<u8>, Box<dyn Error + Send + Sync>> {
                Ok(call.data().into())
            }
        }
        let nested: Arc<Box<&dyn Extension>> = Arc::new(Box::new(&Echo));
        assert_eq!(Extension::size(&nested), Some(4));
        assert_eq!(Extension::call(&nested, &Call::new(ARGS)).unwrap(), b"abcd");
    }
}
