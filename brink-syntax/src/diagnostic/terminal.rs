//! Users' text, made harmless to a terminal.

/// `text` with a visible stand-in for each character that a terminal would act on.
pub fn printable(text: &str) -> String {
    let stand_in = |character| match character {
        _ if !is_control(character) => character,
        '\0'..='\x1F' => char::from_u32(0x2400 + character as u32).unwrap_or('\u{FFFD}'),
        _ => '\u{FFFD}',
    };
    text.chars().map(stand_in).collect()
}

/// Whether a terminal would act on `character`, other than by a tab.
pub fn is_control(character: char) -> bool {
    let steers_text = matches!(character, '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    steers_text || (character.is_control() && character != '\t')
}
