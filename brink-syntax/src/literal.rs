//! The values of number and string literals.

use super::ast::IntType;
use std::num::IntErrorKind;

/// The value and type of a number, or what is wrong with it.
pub fn number(text: &str) -> Result<(u64, IntType), String> {
    let (body, sign) = match text.as_bytes().last() {
        Some(b'u') => (&text[..text.len() - 1], Some(IntType::U64)),
        Some(b'i') => (&text[..text.len() - 1], Some(IntType::I64)),
        _ => (text, None),
    };
    let is_decimal =
        !matches!(body.as_bytes(), [b'0', b'x' | b'X' | b'o' | b'O' | b'b' | b'B', ..]);
    let (digits, scale) = match body.as_bytes() {
        [.., b'k' | b'K'] if is_decimal => (&body[..body.len() - 1], 1 << 10),
        [.., b'm' | b'M'] if is_decimal => (&body[..body.len() - 1], 1 << 20),
        [.., b'g' | b'G'] if is_decimal => (&body[..body.len() - 1], 1 << 30),
        _ => (body, 1),
    };
    // `parse_int` would also take signs and spaces, and it allocates.
    let is_word = digits.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let too_large = || format!("`{text}` does not fit in 64 bits");
    let value = match is_word.then(|| digits.parse().or_else(|_| parse_int::parse::<u64>(digits))) {
        Some(Ok(value)) => value.checked_mul(scale).ok_or_else(too_large)?,
        Some(Err(error)) if *error.kind() == IntErrorKind::PosOverflow => return Err(too_large()),
        _ => {
            return Err(format!(
                "`{text}` is not a number; numbers look like 42, 0x2A, 0b101, 0o52, 64K, 7u and 7i"
            ));
        }
    };
    if is_decimal && digits.strip_prefix('0').is_some_and(|rest| rest.contains(|c| c != '_')) {
        return Err(format!(
            "`{text}` could be octal or decimal; write it with `0o`, or without the leading zero"
        ));
    }
    let is_small_decimal = is_decimal && i64::try_from(value).is_ok();
    Ok((value, sign.unwrap_or(if is_small_decimal { IntType::Integer } else { IntType::U64 })))
}

/// The nearest `f64` and `f32` to a decimal with a fraction or an exponent.
pub fn float(text: &str) -> Option<(f64, f32)> {
    let is_decimal = text.bytes().all(|it| it.is_ascii_digit() || b"._eE+-".contains(&it));
    let digits = (is_decimal && text.contains(['.', 'e', 'E'])).then(|| text.replace('_', ""))?;
    digits.parse().ok().zip(digits.parse().ok())
}

/// Like [`number`], with an optional minus sign, as on the command line.
pub fn signed_number(text: &str) -> Result<(u64, IntType), String> {
    let digits = text.strip_prefix('-');
    if !digits.unwrap_or(text).starts_with(|c: char| c.is_ascii_digit()) {
        return Err("numbers look like 42, -42, 0x2A and 64K".into());
    }
    match (number(digits.unwrap_or(text))?, digits.is_some()) {
        ((bits, _), true) if bits <= 1 << 63 => Ok((bits.wrapping_neg(), IntType::I64)),
        ((bits, ty), false) if ty != IntType::I64 || bits < 1 << 63 => Ok((bits, ty)),
        _ => Err(format!("`{text}` does not fit in an I64")),
    }
}

/// The bytes of a string, and the first escape in it that is unknown and so stays as written.
pub fn string(text: &str) -> Result<(Vec<u8>, Option<char>), String> {
    let (mut bytes, mut unknown, mut rest) = (Vec::with_capacity(text.len()), None, text);
    while let Some(at) = rest.bytes().position(|byte| byte == b'\\') {
        let (plain, escape) = (&rest[..at], &rest[at + 1..]);
        bytes.extend_from_slice(plain.as_bytes());
        let mut characters = escape.chars();
        let letter = characters.next();
        rest = characters.as_str();
        match letter {
            Some('"') => bytes.push(b'"'),
            Some('\\') | None => bytes.push(b'\\'),
            Some('t') => bytes.push(b'\t'),
            Some('n') => bytes.push(b'\n'),
            Some('r') => bytes.push(b'\r'),
            Some('0') => bytes.push(0),
            Some('x') => {
                let byte = rest.get(..2).and_then(hex_value);
                bytes
                    .push(byte.ok_or("`\\x` needs two hex digits; a backslash is written `\\\\`")?
                        as u8);
                rest = &rest[2..];
            }
            Some('u') => {
                let (character, behind) = unicode(rest).ok_or(
                    "`\\u` needs a code point, as in `\\u{e9}`; a backslash is written `\\\\`",
                )?;
                bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
                rest = behind;
            }
            Some(other) => {
                unknown.get_or_insert(other);
                bytes.push(b'\\');
                rest = escape;
            }
        }
    }
    bytes.extend_from_slice(rest.as_bytes());
    Ok((bytes, unknown))
}

/// The bytes that the digits of a `wrx` spell.
pub fn hex_bytes(text: &[u8]) -> Result<Vec<u8>, String> {
    let text = String::from_utf8_lossy(text);
    let digits = text.chars().filter(|c| !c.is_whitespace());
    let digits = digits.map(|c| c.to_digit(16).ok_or_else(|| format!("{c:?} is not a hex digit")));
    let digits = digits.collect::<Result<Vec<_>, _>>()?;
    if digits.len() % 2 == 1 {
        return Err(format!("a byte takes two hex digits, and here are {}", digits.len()));
    }
    Ok(digits.chunks(2).map(|pair| (pair[0] << 4 | pair[1]) as u8).collect())
}

fn unicode(text: &str) -> Option<(char, &str)> {
    let (digits, behind) = text.strip_prefix('{')?.split_once('}')?;
    Some((char::from_u32(hex_value(&digits.replace('_', ""))?)?, behind))
}

fn hex_value(digits: &str) -> Option<u32> {
    u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}
