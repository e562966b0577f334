//! Cuts a file into lines while it streams.

use std::io;
use std::ops::ControlFlow;

use crate::host::files::Content;

/// Ctrl-Z, which ends a text file under DOS and CP/M.
const DOS_END: u8 = 0x1A;

/// A line that is neither blank nor a comment.
pub(super) struct Line<'a> {
    /// Counted from 1.
    pub number: usize,
    /// Without what surrounds a record.
    pub text: &'a [u8],
    /// As the file has it.
    pub whole: &'a [u8],
    /// Whether a Ctrl-Z stands before it.
    pub is_behind_dos_end: bool,
}

/// Hands `each` the lines in the first `len` bytes of `file`, until it breaks.
pub(super) fn read<B>(
    file: &Content,
    len: u64,
    mut each: impl FnMut(Line<'_>) -> ControlFlow<B>,
) -> io::Result<Option<B>> {
    let mut splitter = Splitter { number: 1, last_end: 0, saw_dos_end: false, carried: Vec::new() };
    let mut found = None;
    let result = file.read_range(0..len.min(file.len()), &mut |block| {
        found = splitter.feed(block, &mut each).break_value();
        // An error is the only way to stop the reading.
        if found.is_some() { Err(io::ErrorKind::Interrupted.into()) } else { Ok(()) }
    });
    if found.is_some() {
        return Ok(found);
    }
    result.map(|()| splitter.feed(b"\n", &mut each).break_value())
}

struct Splitter {
    number: usize,
    /// The byte that ended the last line.
    last_end: u8,
    saw_dos_end: bool,
    /// The start of a line that goes on in the next block.
    carried: Vec<u8>,
}

impl Splitter {
    fn feed<B>(
        &mut self,
        mut block: &[u8],
        each: &mut impl FnMut(Line<'_>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let mut scratch = Vec::new();
        while let Some(at) = line_end(block) {
            let (mut line, end) = (&block[..at], block[at]);
            if !self.carried.is_empty() {
                self.carried.extend_from_slice(line);
                line = &self.carried;
            }
            let text = trimmed(line, &mut scratch);
            if !matches!(text, [] | [b';' | b'#', ..] | [b'/', b'/', ..]) {
                each(Line {
                    number: self.number,
                    text,
                    whole: line,
                    is_behind_dos_end: self.saw_dos_end,
                })?;
            }
            match end {
                DOS_END => self.saw_dos_end = true,
                b'\n' if self.last_end == b'\r' && line.is_empty() => {}
                _ => self.number += 1,
            }
            self.carried.clear();
            (self.last_end, block) = match (end, &block[at + 1..]) {
                (b'\r', [b'\n', rest @ ..]) => (b'\n', rest),
                (_, rest) => (end, rest),
            };
        }
        self.carried.extend_from_slice(block);
        ControlFlow::Continue(())
    }
}

#[inline]
fn line_end(bytes: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::MAX / 0xFF;
    let is_end = |byte: &u8| matches!(*byte, b'\n' | b'\r' | DOS_END);
    // Eight bytes at a time, up to the first that is below a space.
    let (words, _) = bytes.as_chunks();
    let control = words.iter().enumerate().find_map(|(index, &word)| {
        let word = u64::from_le_bytes(word);
        let controls = word.wrapping_sub(ONES * 0x20) & !word & (ONES * 0x80);
        (controls != 0).then(|| 8 * index + controls.trailing_zeros() as usize / 8)
    });
    let at = control.unwrap_or(8 * words.len());
    bytes[at..].iter().position(is_end).map(|more| at + more)
}

/// `line` without what surrounds a record. That may need `scratch`.
#[inline]
fn trimmed<'a>(line: &'a [u8], scratch: &'a mut Vec<u8>) -> &'a [u8] {
    #[cold]
    fn trim(line: &[u8]) -> Vec<u8> {
        // Marks end up between lines when files are joined, and NULs led in a paper tape.
        let is_filler = |c: char| c.is_whitespace() || c.is_ascii_control() || c == '\u{FEFF}';
        String::from_utf8_lossy(line).trim_matches(is_filler).into()
    }
    if [line.first(), line.last()].into_iter().flatten().all(u8::is_ascii_graphic) {
        return line;
    }
    *scratch = trim(line);
    scratch
}

/// The start of `text`, quoted and safe to print.
pub(super) fn excerpt(text: &[u8]) -> String {
    let start = String::from_utf8_lossy(&text[..text.len().min(64)]);
    format!("{:?}", String::from_iter(start.chars().take(16)))
}
