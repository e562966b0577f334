//! JSON that is safe to show on a terminal, or to put in a page.

use std::io::{self, BufWriter, Write};

use brink_syntax::diagnostic::is_control;
use serde::Serialize;

/// Indented, with a line feed at the end.
pub fn write(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    // JSON itself escapes only the first 32.
    let mut escaping = Escaping::of(|it| it > ' ' && is_control(it), out);
    serde_json::to_writer_pretty(&mut escaping, value)?;
    escaping.write_all(b"\n")?;
    escaping.flush()
}

/// On one line, and without the `<` that could end the element around it.
pub fn write_for_page(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    let mut escaping = Escaping::of(|it| it == '<', out);
    serde_json::to_writer(&mut escaping, value)?;
    escaping.flush()
}

/// What [`write`] writes.
pub fn to_bytes(value: &impl Serialize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    write(value, &mut bytes).map(|()| bytes)
}

/// Escapes some characters that can only stand in a string.
struct Escaping<'a, F> {
    is_escaped: F,
    out: &'a mut dyn Write,
}

impl<'a, F: Fn(char) -> bool> Escaping<'a, F> {
    /// `serde_json` writes whole characters, and the buffer splits no write.
    fn of(is_escaped: F, out: &'a mut dyn Write) -> BufWriter<Self> {
        BufWriter::with_capacity(64 << 10, Self { is_escaped, out })
    }
}

impl<F: Fn(char) -> bool> Write for Escaping<'_, F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut rest = str::from_utf8(bytes).map_err(io::Error::other)?;
        while let Some((at, character)) = rest.char_indices().find(|it| (self.is_escaped)(it.1)) {
            write!(self.out, "{}\\u{:04x}", &rest[..at], u32::from(character))?;
            rest = &rest[at + character.len_utf8()..];
        }
        self.out.write_all(rest.as_bytes()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn controls_are_escaped() {
    let text = to_bytes(&["é\x1B\u{9B}\u{202E}"]).unwrap();
    assert_eq!(text, "[\n  \"é\\u001b\\u009b\\u202e\"\n]\n".as_bytes());
}

#[test]
fn no_character_is_split_at_the_end_of_the_buffer() {
    let texts = Vec::from_iter([1, 21_000, 999, 70_000, 5].map(|len| "€\u{202E}".repeat(len)));
    let text = String::from_utf8(to_bytes(&texts).unwrap()).unwrap();
    assert!(!text.contains('\u{202E}'));
    assert_eq!(serde_json::from_str::<Vec<String>>(&text).unwrap(), texts);
}
