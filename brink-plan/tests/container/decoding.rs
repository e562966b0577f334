//! Text as people save it.

use std::borrow::Cow;

use brink_syntax::decode::{Decoded, decode, normalize};

/// `text` in UTF-8, and in UTF-16 and UTF-32 of both byte orders.
pub fn encodings(text: &str) -> [Vec<u8>; 5] {
    [
        text.into(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
    ]
}

#[test]
fn every_way_of_saving_gives_the_clean_text() {
    let clean = "// größe 🦀 \u{FFFD}\n\nwr8 1;\n";
    for mark in ["", "\u{FEFF}", "\u{FEFF}\u{FEFF}"] {
        for line_end in ["\n", "\r\n", "\r"] {
            for end in ["", "\x1A", "\x1A\x1A\r\n"] {
                let saved = format!("{mark}{}{end}", clean.replace('\n', line_end));
                assert_eq!(normalize(&saved), clean);
                for file in encodings(&saved) {
                    let expected = Decoded { text: clean.into(), invalid: vec![] };
                    assert_eq!(decode(&file), Ok(expected), "{file:02X?}");
                }
            }
        }
    }
    assert!(matches!(normalize(clean), Cow::Borrowed(_)));
    assert_eq!(normalize("a\x1Ab"), "a\x1Ab");
    assert_eq!(decode(b""), Ok(Decoded::default()));
}

#[test]
fn invalid_bytes_are_listed_by_their_final_offset() {
    let decoded = decode(b"\xEF\xBB\xBF\r\n// gr\xF6\xDFe\r\xFF\n").unwrap();
    assert_eq!(decoded.text, "\n// gr\u{FFFD}\u{FFFD}e\n\u{FFFD}\n");
    assert_eq!(decoded.invalid, [6, 9, 14]);
    assert_eq!(decode(b"\xFF\xFEa\0\x00\xD8b\0").unwrap().invalid, [1]);
    assert_eq!(decode(b"a\0\0\0\0\0\x11\0").unwrap().invalid, [1]);
}

#[test]
fn half_a_code_unit() {
    assert!(decode(b"\xFF\xFEa\0b").unwrap_err().contains("UTF-16"));
    assert_eq!(decode(b"\xFF\xFEa\0\x1A").unwrap().text, "a");
}
