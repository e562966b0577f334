//! Values as they are written behind `-D NAME=`, and in the cells of a table.

use super::types::Type;
use super::value::{Bindings, Value};
use brink_runtime::number::widen;
use brink_syntax::literal;

/// Why some text is no value of a type.
pub struct TextFault {
    /// What it should be, such as "an integer".
    pub wanted: &'static str,
    /// More about it.
    pub help: Option<String>,
}

impl Type {
    /// The value that `text` spells. Whoever allows `@FILE` has looked for that first.
    pub fn read_text(&self, text: &str) -> Result<Value<'static>, TextFault> {
        let fault = |wanted, help| TextFault { wanted, help };
        match (self, text) {
            (Type::Option(inner), _) => inner.read_text(text),
            (Type::Str, _) => Ok(Vec::from(text).into()),
            (Type::Bool, "true" | "false") => Ok(Value::Int((text == "true").into())),
            (Type::Unsigned(_) | Type::Signed(_) | Type::Usize | Type::Bool, _) => {
                integer(text).map(Value::Int).map_err(|why| fault("an integer", Some(why)))
            }
            (&Type::Float(bits), _) => {
                float(text, bits).ok_or(fault("a number such as 1.5 or 2e-3", None))
            }
            (Type::Bytes | Type::ByteArray(_), _) if !text.contains(',') => hex_digits(text)
                .map(Value::from)
                .map_err(|why| fault("hex digits or `@FILE`", Some(why))),
            (Type::Bytes | Type::ByteArray(_), _) => Type::Unsigned(8).read_list(text),
            (Type::List(element) | Type::Array(element, _), _) if element.is_word() => {
                element.read_list(text)
            }
            (Type::Declared(declared), _) if declared.is_enum => {
                Ok(Value::Variant(text.to_owned().into(), Bindings::default()))
            }
            _ => Err(fault("`@FILE`", None)),
        }
    }

    /// Whether `@FILE` gives it the content of that file as it is.
    pub fn takes_files(&self) -> bool {
        matches!(self.unwrapped(), Type::Bytes | Type::ByteArray(_) | Type::Loadable)
    }

    /// Whether `text` names a file that only the command can read: a key, JSON, TOML or CSV.
    pub fn needs_reader(&self, text: &str) -> bool {
        let ty = self.unwrapped();
        text.starts_with('@')
            && (matches!(ty, Type::Key | Type::Declared(_)) || ty.element().is_some())
    }

    /// Whether its values can stand between commas.
    fn is_word(&self) -> bool {
        self.bits().is_some()
            || *self == Type::Str
            || matches!(self, Type::Declared(it) if it.is_enum)
    }

    fn read_list(&self, text: &str) -> Result<Value<'static>, TextFault> {
        let words = text.split(',').filter(|_| !text.is_empty());
        words.map(|word| self.read_text(word.trim())).collect::<Result<_, _>>().map(Value::List)
    }
}

fn integer(text: &str) -> Result<i128, String> {
    let (bits, ty) = literal::signed_number(text)?;
    Ok(if ty.is_signed() { (bits as i64).into() } else { bits.into() })
}

fn float(text: &str, bits: u8) -> Option<Value<'static>> {
    let digits = text.replace('_', "");
    let value = match bits {
        _ if digits.contains(':') => nan(&digits, bits)?,
        64 => digits.parse().ok()?,
        _ => f64::from_bits(widen(digits.parse::<f32>().ok()?.to_bits().into())),
    };
    // Digits that are too many for the type must not turn into infinity.
    (!value.is_infinite() || !text.contains(|c: char| c.is_ascii_digit()))
        .then_some(Value::Float(value))
}

/// A NaN with its payload, as WebAssembly spells it: `nan:0x7FFFFF` or `-nan:0x1`.
fn nan(text: &str, bits: u8) -> Option<f64> {
    let (sign, text) = text.strip_prefix('-').map_or((0, text), |rest| (1, rest));
    let payload = u64::from_str_radix(text.strip_prefix("nan:0x")?, 16).ok()?;
    let width = if bits == 64 { 52 } else { 23 };
    let is_payload = (1..1 << width).contains(&payload);
    is_payload.then(|| f64::from_bits(sign << 63 | 0x7FF << 52 | payload << (52 - width)))
}

/// The bytes that pairs of hex digits spell. `:`, `-` or spaces may stand between the pairs.
pub fn hex_digits(text: &str) -> Result<Vec<u8>, String> {
    if text.starts_with("0x") || text.starts_with("0X") {
        return Err("`0x` starts a number, which has no byte order; give the bytes in their order, without it".into());
    }
    let groups = text.split([':', '-', ' ']).map(|group| literal::hex_bytes(group.as_bytes()));
    Ok(groups.collect::<Result<Vec<_>, _>>()?.concat())
}
