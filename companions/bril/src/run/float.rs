//! Prints floats as the reference interpreter does: JavaScript's `toFixed(17)` and
//! `toExponential(17)`.

const DIGITS: usize = 17;

// The exponent form is for |log10 x| >= 10. That logarithm is rounded, which moves the bounds a
// little. Having them here keeps the host's `log10` out of the output.
const LARGE: f64 = 9_999_999_999.999_98;
const SMALL: f64 = 1.000_000_000_000_002e-10;

pub fn print(float: f64) -> String {
    if float.is_nan() {
        return "NaN".to_owned();
    }
    let sign = if float.is_sign_negative() { "-" } else { "" };
    let size = float.abs();
    if size.is_infinite() {
        format!("{sign}Infinity")
    } else if size == 0.0 || (SMALL < size && size < LARGE) {
        format!("{sign}{}", tie_rounded_up(format!("{size:.DIGITS$}"), size, DIGITS as i32))
    } else {
        let text = format!("{size:.DIGITS$e}");
        let (digits, exponent) = text.split_once('e').expect("the format has an exponent");
        let exponent: i32 = exponent.parse().expect("the exponent is an integer");
        let digits = tie_rounded_up(digits.to_owned(), size, DIGITS as i32 - exponent);
        format!("{sign}{digits}e{exponent:+}")
    }
}

/// Rust rounds a tie to even, and JavaScript up. `digits` is `size` at so many decimal `places`.
///
/// A tie is an odd multiple of 2^-(places + 1), whose digits end in 25 or 75. So the two differ
/// only where Rust leaves a 2.
fn tie_rounded_up(mut digits: String, size: f64, places: i32) -> String {
    let is_tie = (1..64).contains(&places) && (size * (1u64 << places) as f64).fract() == 0.5;
    if is_tie && digits.ends_with('2') {
        digits.pop();
        digits.push('3');
    }
    digits
}
