//! Tells the text formats from each other and from raw bytes.

use std::ops::ControlFlow::{Break, Continue};

use brink_syntax::decode::decode;

use super::digits::{self, Buffer, INTEL_HEX, SREC};
use super::lines;
use crate::container::{BinaryError, Kind};
use crate::host::files::Content;

/// How far into a file that may be raw bytes a record is looked for. A whole number of UTF-32 units.
const SNIFFED_LEN: u64 = 64 << 10;

/// What may stand before the first record.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::container) enum Preamble {
    /// Only text, since firmware may well hold the text of a record.
    Text,
    Anything,
}

pub(in crate::container) fn sniff(
    file: &Content,
    preamble: Preamble,
) -> Result<Option<Kind>, BinaryError> {
    if let Some(kind) = wide_kind(file)? {
        return Ok(Some(kind));
    }
    narrow_kind(file, preamble)
}

/// The file with one byte for each ASCII character. Only UTF-16 and UTF-32 are read whole.
pub(super) fn narrowed(file: &Content) -> Result<Content, BinaryError> {
    if wide_kind(file)?.is_none() {
        return Ok(file.clone());
    }
    Ok(decode(&file.read_all()?).map_err(BinaryError::new)?.text.into_bytes().into())
}

/// The format of a file in UTF-16 or UTF-32. NULs in front of other text decode to no record.
fn wide_kind(file: &Content) -> Result<Option<Kind>, BinaryError> {
    let mark = file.read_to_vec(0..file.len().min(2))?;
    if !matches!(mark[..], [0, _] | [_, 0] | [0xFF, 0xFE] | [0xFE, 0xFF]) {
        return Ok(None);
    }
    // Whole code units only, so that the reader gets to explain a file that is cut short.
    match decode(&file.read_to_vec(0..file.len().min(SNIFFED_LEN) / 4 * 4)?) {
        Ok(start) => narrow_kind(&start.text.into_bytes().into(), Preamble::Text),
        Err(_) => Ok(None),
    }
}

fn narrow_kind(file: &Content, preamble: Preamble) -> Result<Option<Kind>, BinaryError> {
    let len = if preamble == Preamble::Text { SNIFFED_LEN } else { u64::MAX };
    let (mut is_first, mut has_address) = (true, false);
    let found = lines::read(file, len, |line| {
        if std::mem::take(&mut is_first) {
            match line.text {
                [b':', rest @ ..] if digits::leading(rest) >= 6 => {
                    return Break(Some(Kind::IntelHex));
                }
                [b'S' | b's', b'0'..=b'9', rest @ ..] if digits::leading(rest) >= 4 => {
                    return Break(Some(Kind::Srec));
                }
                [b'@', rest @ ..] => match (digits::leading(rest), rest.len()) {
                    (4.., _) if !is_binary(line.whole) => return Break(Some(Kind::TiTxt)),
                    // The stack pointer 0x200A3140 spells such a line, so the next one decides.
                    (count @ 1.., len) if count == len => has_address = true,
                    _ => {}
                },
                _ => {}
            }
        } else if std::mem::take(&mut has_address) && is_ti_data(line.text) {
            return Break(Some(Kind::TiTxt));
        }
        match data_record(line.text) {
            Some(kind) => Break(Some(kind)),
            None if preamble == Preamble::Text && is_binary(line.whole) => Break(None),
            None => Continue(()),
        }
    })?;
    Ok(found.flatten())
}

/// Whether a line has control characters that no terminal's log would, or a NUL in its middle.
fn is_binary(line: &[u8]) -> bool {
    let words = line.split(|&byte| byte == 0).filter(|word| !word.is_empty());
    words.count() > 1 || line.iter().any(|byte| matches!(byte, 1..=6 | 0x14..=0x19))
}

fn is_ti_data(line: &[u8]) -> bool {
    line == b"q"
        || digits::leading(line) == 2
            && line.iter().all(|c| c.is_ascii_hexdigit() || c.is_ascii_whitespace())
}

/// The format of which `line` is a sound record with data.
fn data_record(line: &[u8]) -> Option<Kind> {
    let buffer: &mut Buffer = &mut [0; size_of::<Buffer>()];
    match line {
        [b':', rest @ ..] => {
            matches!(INTEL_HEX.decode(rest, buffer)?, [_, _, 0, _, ..]).then_some(Kind::IntelHex)
        }
        [b'S' | b's', b'1'..=b'3', rest @ ..] => SREC.decode(rest, buffer).map(|_| Kind::Srec),
        _ => None,
    }
}
