//! EBF as its specification's tables have it, one token at a time and with nothing folded.

use crate::random::{Sample, TAPE_SIZE, Token};

const MOST_STEPS: usize = 5000;

pub struct Ending {
    pub output: Vec<u8>,
    /// The cell off the tape, and the line that reached for it.
    pub fault: Option<(i64, usize)>,
}

/// None if the program takes too long.
pub fn run(sample: &Sample) -> Option<Ending> {
    let tape = [0; TAPE_SIZE as usize];
    let mut model = Model { sample, tape, pointer: 0, read: 0, output: Vec::new() };
    let mut at = 0;
    for _ in 0..MOST_STEPS {
        if at == sample.tokens.len() {
            return Some(Ending { output: model.output, fault: None });
        }
        match model.step(at) {
            Ok(next) => at = next,
            Err(cell) => return Some(Ending { output: model.output, fault: Some((cell, at + 2)) }),
        }
    }
    None
}

struct Model<'a> {
    sample: &'a Sample,
    tape: [u64; TAPE_SIZE as usize],
    pointer: i64,
    read: usize,
    output: Vec<u8>,
}

impl Model<'_> {
    fn step(&mut self, at: usize) -> Result<usize, i64> {
        let tokens = &self.sample.tokens;
        let (operator, modifier, number) = match tokens[at] {
            Token::Label(_) => return Ok(at + 1),
            Token::Jump(to) => {
                return Ok(tokens.iter().position(|&it| it == Token::Label(to)).unwrap());
            }
            Token::Extended(operator, modifier, number) => (operator, modifier, number),
            Token::Bare(operator @ ('&' | '|' | '^')) => (operator, ':', 1),
            Token::Bare(operator @ ('.' | ',' | '[' | '~')) => (operator, ':', 0),
            Token::Bare(operator) => (operator, '#', 1),
        };
        let address = if modifier == ':' { self.pointer.wrapping_add(number) } else { number };
        let operand = if modifier == '#' { number as u64 } else { self.load(address)? };
        match operator {
            '>' => self.pointer = self.pointer.wrapping_add(operand as i64),
            '<' => self.pointer = self.pointer.wrapping_sub(operand as i64),
            '.' => self.output.push(operand as u8),
            ',' if modifier != '#' => {
                self.store(address, self.sample.input.get(self.read).map_or(!0, |&it| it.into()));
                self.read += 1;
            }
            '[' if operand == 0 => return Ok(self.partner(at..tokens.len()) + 1),
            ']' if operand != 0 => return Ok(self.partner((0..=at).rev())),
            '[' | ']' => {}
            _ => {
                let (cell, operand) = (u128::from(self.load(self.pointer)?), u128::from(operand));
                let value = match operator {
                    '+' => cell + operand,
                    '-' => cell.wrapping_sub(operand),
                    '&' => cell & operand,
                    '|' => cell | operand,
                    '^' => cell ^ operand,
                    '~' => !operand,
                    '\\' => cell << operand.min(64),
                    '/' => cell >> operand.min(64),
                    _ => operand,
                };
                self.store(self.pointer, value as u64);
            }
        }
        Ok(at + 1)
    }

    /// The bracket that matches the one at the first of `indices`.
    fn partner(&self, mut indices: impl Iterator<Item = usize>) -> usize {
        let mut depth = 0;
        let is_balanced = |&index: &usize| {
            if let Token::Bare(operator) | Token::Extended(operator, ..) = self.sample.tokens[index]
            {
                depth += i32::from(operator == '[') - i32::from(operator == ']');
            }
            depth == 0
        };
        indices.find(is_balanced).unwrap()
    }

    fn load(&self, cell: i64) -> Result<u64, i64> {
        usize::try_from(cell).ok().and_then(|index| self.tape.get(index).copied()).ok_or(cell)
    }

    fn store(&mut self, cell: i64, value: u64) {
        self.tape[cell as usize] = value & (u64::MAX >> (64 - self.sample.width));
    }
}
