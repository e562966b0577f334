//! Numbers as C writes them: decimal, octal or hexadecimal, with an optional minus.

/// The number that `text` starts with, as it is spelt.
pub fn leading(text: &str) -> Option<&str> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let rest = match hex_digits(unsigned) {
        Some(digits) => digits.trim_start_matches(|c: char| c.is_ascii_hexdigit()),
        None => unsigned.trim_start_matches(|c: char| c.is_ascii_digit()),
    };
    (rest.len() < unsigned.len()).then(|| &text[..text.len() - rest.len()])
}

/// The value of what [`leading`] found, which must fit 64 bits with or without a sign.
pub fn value(literal: &str) -> Result<i128, String> {
    let unsigned = literal.strip_prefix('-').unwrap_or(literal);
    let (digits, radix) = match hex_digits(unsigned) {
        Some("") => return Err(format!("`{literal}` has no digits")),
        Some(digits) => (digits, 16),
        None if !unsigned.starts_with('0') => (unsigned, 10),
        None if !unsigned.contains(['8', '9']) => (unsigned, 8),
        None => return Err("a number with a leading 0 is octal, and has no digit 8 or 9".into()),
    };
    let sign = if literal.starts_with('-') { -1 } else { 1 };
    u64::from_str_radix(digits, radix)
        .ok()
        .map(|magnitude| sign * i128::from(magnitude))
        .filter(|&value| value >= i64::MIN.into())
        .ok_or_else(|| "this number does not fit 64 bits".into())
}

fn hex_digits(text: &str) -> Option<&str> {
    text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"))
}
