//! The first eight bytes, which are chosen to show what a careless transfer did to the file.

use crate::error::{Error, fail};
use crate::format::{HEADER_SIZE, SIGNATURE};

pub fn check(file: &[u8]) -> Result<(), Error> {
    if let Some(damage) = transfer_damage(file) {
        fail!("the archive was mangled by a text-mode transfer: {damage}; copy it again as binary");
    }
    let start = &file[..file.len().min(SIGNATURE.len())];
    if !SIGNATURE.starts_with(start) {
        fail!("not a Blum archive: it starts with {}, not {}", hex(start), hex(SIGNATURE));
    }
    if file.len() < HEADER_SIZE {
        fail!("the file ends after {} of the header's {HEADER_SIZE} bytes", file.len());
    }
    Ok(())
}

fn transfer_damage(file: &[u8]) -> Option<&'static str> {
    // A change of encoding makes up to three bytes of the first, and may put a BOM before them.
    let letters = file.windows(3).take(7).position(|it| it.eq_ignore_ascii_case(b"Blm"))?;
    let (first, rest) = file.split_at(letters);
    let (letters, rest) = rest.split_at(3);
    if !matches!(rest.first(), Some(b'\r' | b'\n')) {
        return None;
    }
    match first {
        [0x93] if letters != b"Blm" => Some("the case of its letters was changed"),
        [0x93] if matches!(rest, b"\r\n" | b"\n") => Some("it was cut off at the first Ctrl-Z"),
        [0x93] if rest.starts_with(b"\r\n\x1a\r") => Some("its line ends were converted"),
        [0x93] if rest.starts_with(b"\r\n") || rest == b"\r" => None,
        [0x93] => Some("its line ends were converted"),
        [0x13] => Some("the high bit of its bytes was cleared"),
        [b'?'] | [0xC2..=0xEF, _, ..] => Some("its bytes were converted to another encoding"),
        _ => None,
    }
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}
