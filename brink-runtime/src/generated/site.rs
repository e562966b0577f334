//! A place in a layout that can fail, and the values of one failure there.

use crate::ErrorKind;
use crate::number::{NumberText, read};
use core::fmt::{self, Write};

/// The Rust file, or the file that a layout includes. All places in it share the one name.
pub type File = &'static &'static str;

/// Stands in a message for a value. UTF-8 has no such byte.
pub const GAP: u8 = 0xFF;

/// A place in a layout, and what to say if it fails.
pub struct Site {
    /// The file.
    pub file: File,
    /// The line in it.
    pub line: u32,
    /// The kind of the error.
    pub kind: ErrorKind,
    /// Text, with a [`GAP`] for each value.
    pub message: &'static [u8],
}

/// What fills a gap in a message.
#[derive(Clone, Copy)]
pub enum Value<'a> {
    /// An integer that is shown in hex.
    Unsigned(u64),
    /// An integer that is shown in decimal.
    Signed(u64),
    /// A string.
    Text(&'a [u8]),
}

/// How many numbers `Error::with_numbers` takes.
pub const MOST_NUMBERS: usize = 3;

const CAPACITY: usize = 100;
const NUMBER_SIZE: usize = 9;
const TEXT_HEAD_SIZE: usize = 2;

// The byte ahead of each value. Zero ends the list.
const UNSIGNED: u8 = 1;
const SIGNED: u8 = 2;
const TEXT: u8 = 3;
const CUT_TEXT: u8 = 4;

/// Values, copied so that the error borrows nothing. What finds no room is shown as `…`.
pub(crate) struct Values([u8; CAPACITY]);

impl Values {
    #[cfg_attr(feature = "terse", inline(always))]
    pub(crate) fn pack(values: &[Value<'_>]) -> Self {
        // Texts share what the numbers leave, so that a long one hides no value behind it.
        let mut texts = values.iter().filter(|value| matches!(value, Value::Text(_))).count();
        let fixed = (values.len() - texts) * NUMBER_SIZE + texts * TEXT_HEAD_SIZE;
        let mut spare = CAPACITY.saturating_sub(fixed);
        let mut packed = [0; CAPACITY];
        let mut free = packed.iter_mut();
        let mut push =
            |bytes: &[u8]| bytes.iter().zip(&mut free).for_each(|(from, to)| *to = *from);
        for value in values {
            match *value {
                Value::Unsigned(number) | Value::Signed(number) => {
                    push(&[if matches!(value, Value::Signed(_)) { SIGNED } else { UNSIGNED }]);
                    push(&number.to_le_bytes());
                }
                Value::Text(text) => {
                    let kept = super::part(text, 0, (spare / texts.max(1)) as u64);
                    push(&[
                        if kept.len() < text.len() { CUT_TEXT } else { TEXT },
                        kept.len() as u8,
                    ]);
                    push(kept);
                    spare -= kept.len();
                    texts -= 1;
                }
            }
        }
        Self(packed)
    }
}

impl Site {
    /// The texts of the message. A value stands between each two.
    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        self.message.split(|&byte| byte == GAP).map(|text| str::from_utf8(text).unwrap_or(""))
    }

    pub(crate) fn show(&self, values: &Values, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: ", self.file, self.line)?;
        let mut packed = &values.0[..];
        for (index, text) in self.texts().enumerate() {
            if index > 0 {
                packed = show_first(packed, f)?;
            }
            f.write_str(text)?;
        }
        Ok(())
    }
}

/// Shows the first of the `packed` values, and gives the others.
fn show_first<'a>(packed: &'a [u8], f: &mut fmt::Formatter<'_>) -> Result<&'a [u8], fmt::Error> {
    match *packed {
        [tag @ (UNSIGNED | SIGNED), ref rest @ ..] if rest.len() >= 8 => {
            let (number, rest) = rest.split_at(8);
            show_text(NumberText::new(read(number, false), tag == SIGNED).as_bytes(), f)?;
            Ok(rest)
        }
        [tag @ (TEXT | CUT_TEXT), len, ref rest @ ..] if rest.len() >= len.into() => {
            let (text, rest) = rest.split_at(len.into());
            show_text(text, f)?;
            f.write_str(if tag == CUT_TEXT { "…" } else { "" })?;
            Ok(rest)
        }
        _ => f.write_char('…').map(|()| &[][..]),
    }
}

/// An input may hold anything, and the message may go to a terminal.
fn show_text(text: &[u8], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    for character in text.utf8_chunks().flat_map(|chunk| chunk.valid().chars()) {
        match character.is_control() {
            true => write!(f, "{}", character.escape_default())?,
            false => f.write_char(character)?,
        }
    }
    Ok(())
}
