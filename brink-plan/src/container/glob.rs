//! Matches names against Firmion's wildcards.
//!
//! The glob crates read the same text differently: here `[!a]` is no negation, braces are plain
//! characters, and `**` may stand inside a name.

use std::ops::RangeInclusive;

/// Matching takes the pattern's length times the name's.
const MAX_LEN: usize = 4096;

pub(super) struct Glob(Vec<Token>);

#[derive(Clone, PartialEq)]
enum Token {
    Char(char),
    /// `[a-z]` or `[^a-z]`; `?` is the negated empty set.
    Set {
        negated: bool,
        ranges: Vec<RangeInclusive<char>>,
    },
    /// `*`: any characters but `/`.
    Star,
    /// `**`: any characters.
    Anything,
    /// `**/`: nothing, or any characters up to a `/`.
    Folders,
}

const SLASH: Token = Token::Char('/');

impl Glob {
    pub(super) fn parse(text: &str) -> Result<Glob, String> {
        if text.len() > MAX_LEN {
            return Err(format!("it is longer than {MAX_LEN} bytes"));
        }
        let mut chars = text.chars().peekable();
        let mut tokens = Vec::new();
        while let Some(c) = chars.next() {
            tokens.push(match c {
                '*' if chars.next_if_eq(&'*').is_none() => Token::Star,
                '*' if chars.next_if_eq(&'/').is_none() => Token::Anything,
                '*' => Token::Folders,
                '?' => Token::Set { negated: true, ranges: Vec::new() },
                '[' => Token::Set {
                    negated: chars.next_if_eq(&'^').is_some(),
                    ranges: parse_set(&mut chars)?,
                },
                // A backslash that escapes nothing separates folders, as in any other path.
                '\\' => Token::Char(chars.next_if(|&c| "*?[]\"\\".contains(c)).unwrap_or('/')),
                _ => Token::Char(c),
            });
        }
        Ok(Glob(tokens))
    }

    pub(super) fn matches(&self, name: &str) -> bool {
        let name: Vec<char> = name.chars().collect();
        // Whether the tokens so far match the name's first 0, 1, 2, ... characters.
        let mut reached = vec![false; name.len() + 1];
        reached[0] = true;
        for token in &self.0 {
            // `reached` just before this position, and anywhere before it, without this token.
            let (mut previous, mut any) = (reached[0], reached[0]);
            reached[0] &= !matches!(token, Token::Char(_) | Token::Set { .. });
            for (index, &c) in name.iter().enumerate() {
                let here = reached[index + 1];
                reached[index + 1] = match token {
                    Token::Char(wanted) => previous && c == *wanted,
                    Token::Set { negated, ranges } => {
                        previous && c != '/' && ranges.iter().any(|r| r.contains(&c)) != *negated
                    }
                    Token::Star => here || (reached[index] && c != '/'),
                    Token::Anything => here || any,
                    Token::Folders => here || (any && c == '/'),
                };
                (previous, any) = (here, any || here);
            }
            if !any {
                return false;
            }
        }
        reached[name.len()]
    }

    /// The text before the first wildcard, and whether that is all.
    pub(super) fn literal_start(&self) -> (String, bool) {
        let literal = |token: &Token| if let Token::Char(c) = token { Some(*c) } else { None };
        let start: String = self.0.iter().map_while(literal).collect();
        let whole = start.chars().count() == self.0.len();
        (start, whole)
    }

    /// Whether a path that starts with `folder`, which ends in `/`, could match.
    pub(super) fn may_match_in(&self, folder: &str) -> bool {
        let mut depth = folder.matches('/').count();
        for (index, token) in self.0.iter().enumerate() {
            depth -= usize::from(*token == SLASH);
            let last = match token {
                Token::Anything | Token::Folders => Token::Anything,
                _ if depth == 0 => SLASH,
                _ => continue,
            };
            return Glob([&self.0[..index], &[last]].concat()).matches(folder);
        }
        false
    }
}

/// Reads a set's members and its closing bracket.
fn parse_set(chars: &mut impl Iterator<Item = char>) -> Result<Vec<RangeInclusive<char>>, String> {
    let mut next = || chars.next().ok_or("a `[` is not closed");
    let mut ranges: Vec<RangeInclusive<char>> = Vec::new();
    loop {
        match (next()?, ranges.last_mut()) {
            (']', None) => return Err("`[]` matches nothing".into()),
            (']', Some(_)) => return Ok(ranges),
            ('-', Some(last)) if last.start() == last.end() => match next()? {
                to if to >= *last.start() => *last = *last.start()..=to,
                other => ranges.extend(['-'..='-', other..=other]),
            },
            ('\\', _) => ranges.push(next().map(|c| c..=c)?),
            (c, _) => ranges.push(c..=c),
        }
    }
}
