//! Random programs, as tokens that need no parser.

use std::fmt;

use fastrand::Rng;

pub const TAPE_SIZE: u64 = 48;

#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    Bare(char),
    /// An operator, its modifier and its number.
    Extended(char, char, i64),
    Label(u8),
    Jump(u8),
}

pub struct Sample {
    pub width: u32,
    pub tokens: Vec<Token>,
    pub input: Vec<u8>,
}

impl Sample {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut tokens = vec![Token::Extended('>', '#', if rng.u8(..4) == 0 { 2 } else { 20 })];
        for _ in 0..rng.usize(1..40) {
            piece(&mut rng, &mut tokens, 0);
        }
        for label in 0..rng.u8(..3) {
            tokens.insert(rng.usize(1..=tokens.len()), Token::Label(label));
            for _ in 0..rng.u8(..2) {
                tokens.insert(rng.usize(1..=tokens.len()), Token::Jump(label));
            }
        }
        // Show the neighbourhood, down to the high bits of the current cell.
        tokens.extend((-2..3).map(|offset| Token::Extended('.', ':', offset)));
        tokens.extend([[Token::Extended('/', '#', 8), Token::Bare('.')]; 7].concat());
        let input = (0..rng.usize(..5)).map(|_| rng.u8(..)).collect();
        Self { width: 8 << rng.u32(..4), tokens, input }
    }

    /// The token with index `i` stands on line `i + 2`.
    pub fn source(&self, options: &str) -> String {
        let lines = String::from_iter(self.tokens.iter().map(|token| format!("\n{token}")));
        format!("#%({{cell_width: {}, {options}}}){lines}", self.width)
    }

    pub fn hosted_source(&self) -> String {
        self.source(&format!("tape_size: {TAPE_SIZE}"))
    }
}

fn piece(rng: &mut Rng, tokens: &mut Vec<Token>, depth: u8) {
    match rng.u8(..20) {
        0..6 => tokens.extend(vec![Token::Bare(pick(rng, "+++-><")); rng.usize(1..4)]),
        6..8 => tokens.push(Token::Bare(pick(rng, ".,&|^~\\/"))),
        8..15 => {
            let operator = pick(rng, "+-.,&|^~\\/+-.,&|^~\\/><");
            tokens.push(extended(rng, operator));
        }
        15..18 => simple_loop(rng, tokens),
        _ if depth < 3 => {
            tokens.push(if rng.bool() { Token::Bare('[') } else { extended(rng, '[') });
            (0..rng.u8(..5)).for_each(|_| piece(rng, tokens, depth + 1));
            tokens.push(Token::Bare(pick(rng, "-/")));
            tokens.push(if rng.bool() { Token::Bare(']') } else { extended(rng, ']') });
        }
        _ => {}
    }
}

/// A loop that the interpreter folds, or only just does not.
fn simple_loop(rng: &mut Rng, tokens: &mut Vec<Token>) {
    if rng.bool() {
        tokens.push(Token::Extended(',', '#', 3 * rng.i64(..).rem_euclid(9)));
    }
    tokens.push(Token::Bare('['));
    let mut distance = 0;
    for _ in 0..rng.u8(..4) {
        let step = rng.i64(-3..4);
        distance += step;
        tokens.push(Token::Extended('>', '#', step));
        tokens.extend((0..rng.u8(..3)).map(|_| Token::Bare(pick(rng, "+-"))));
    }
    if rng.u8(..5) > 0 {
        tokens.push(Token::Extended('<', '#', distance));
        tokens.push(Token::Extended('-', '#', [1, 1, 1, 1, 3, 3, 2, -1][rng.usize(..8)]));
    }
    tokens.push(Token::Bare(']'));
}

fn extended(rng: &mut Rng, operator: char) -> Token {
    let modifier = pick(rng, "*::###");
    let number = match (modifier, operator) {
        _ if rng.u8(..200) == 0 => i64::MAX,
        ('*', _) => rng.i64(16..25),
        (':', _) | ('#', '>' | '<') => rng.i64(-3..4),
        (_, '\\' | '/') => [0, 1, 3, 7, 8, 15, 16, 31, 32, 63, 64, 256][rng.usize(..12)],
        (_, '[' | ']') => [0, 0, 1, 256][rng.usize(..4)],
        _ if rng.u8(..20) == 0 => i64::MIN,
        _ => rng.i64(..) >> [0, 32, 56, 60, 60, 60][rng.usize(..6)],
    };
    Token::Extended(operator, modifier, number)
}

fn pick(rng: &mut Rng, characters: &str) -> char {
    characters.as_bytes()[rng.usize(..characters.len())].into()
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bare(operator) => write!(f, "{operator}"),
            Self::Extended(operator, modifier, number) => write!(f, "{operator}{modifier}{number}"),
            Self::Label(number) => write!(f, "@l{number}"),
            Self::Jump(number) => write!(f, "!l{number}"),
        }
    }
}
