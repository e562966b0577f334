//! Instructions to C statements.

use std::collections::HashSet;
use std::fmt::{Display, Write};

use super::support::{Function, Support, signed};
use crate::Program;
use crate::instruction::{Action, Instruction, Operand, Operator, Place};

/// Deeper loops are written with `goto`: C99 promises 127 levels of blocks, and a loop takes two.
const DEEPEST_WHILE: usize = 32;

pub fn statements(support: &mut Support<'_>, program: &Program) -> String {
    let jump_target = |it: &Instruction| match it.action {
        Action::Jump(label) => Some(label),
        _ => None,
    };
    let used_labels: HashSet<_> = program.instructions.iter().filter_map(jump_target).collect();
    let mut writer =
        Writer { support, program, text: String::new(), loops: Vec::new(), read: 0, place: (1, 1) };
    // On bare metal a cell may be a register, where two additions differ from one.
    let merges_additions = !program.config.is_bare_metal();
    let runs = program.instructions.chunk_by(|a, b| {
        let both = |amount: fn(Action) -> Option<u64>| amount(a.action).and(amount(b.action));
        both(Action::distance).is_some() || merges_additions && both(Action::addend).is_some()
    });
    let mut index = 0;
    for run in runs {
        if !matches!(run[0].action, Action::Label) || used_labels.contains(&index) {
            writer.advance_to(&run[0]);
            writer.run(run, index);
        }
        index += run.len();
    }
    writer.text
}

struct Writer<'a, 'b> {
    support: &'a mut Support<'b>,
    program: &'a Program,
    text: String,
    /// The index of each open loop's first instruction.
    loops: Vec<usize>,
    /// The position of the current instruction in the source, and its line and column.
    read: usize,
    place: (usize, usize),
}

impl Writer<'_, '_> {
    /// `run` is literal moves, or literal additions, or one other instruction.
    fn run(&mut self, run: &[Instruction], index: usize) {
        let sum = |amount: fn(Action) -> Option<u64>| {
            run.iter().filter_map(|it| amount(it.action)).reduce(u64::wrapping_add)
        };
        if let Some(cells) = sum(Action::distance) {
            return self.line(format_args!("EBF_MOVE({});", signed(cells)));
        }
        if let Some(value) = sum(Action::addend) {
            return match value as i64 {
                ..0 => self.update(Operator::Subtract, Operand::Literal(value.wrapping_neg())),
                _ => self.update(Operator::Add, Operand::Literal(value)),
            };
        }
        let name = || run[0].name(&self.program.text);
        let statement = match run[0].action {
            Action::Right(operand) => format!("EBF_MOVE({});", self.value(operand)),
            Action::Left(operand) => format!("EBF_MOVE(0u - (uint64_t){});", self.value(operand)),
            Action::Update(operator, operand) => return self.update(operator, operand),
            Action::Write(operand) => {
                let byte = match operand {
                    Operand::Literal(value) => (value as u8).to_string(),
                    Operand::Cell(place) => format!("(uint8_t){}", self.cell(place)),
                };
                format!("{}({byte});", self.support.call(Function::Write))
            }
            Action::Read(place) => {
                format!("{} = {}();", self.cell(place), self.support.call(Function::Read))
            }
            Action::Open(test) => return self.open(test, index),
            Action::Close(test) => return self.close(test),
            Action::Label => format!("ebf_label_{}:;", name()),
            Action::Jump(_) => format!("goto ebf_label_{};", name()),
            Action::Call => format!("{}();", name()),
        };
        self.line(statement);
    }

    fn update(&mut self, operator: Operator, operand: Operand) {
        let width = self.program.config.cell_width;
        let value = match (operator, operand) {
            (_, Operand::Cell(_)) => "ebf_value".into(),
            (Operator::ShiftLeft | Operator::ShiftRight, Operand::Literal(count)) => {
                format!("{}u", count.min(width.bits()))
            }
            (_, Operand::Literal(value)) => format!("{}u", width.cut(value)),
        };
        let cell = self.cell(Place::Relative(0));
        let mut shift = |by| format!("{cell} = {}({cell}, {value});", self.support.call(by));
        let statement = match operator {
            Operator::Add => format!("{cell} += {value};"),
            Operator::Subtract => format!("{cell} -= {value};"),
            Operator::And => format!("{cell} &= {value};"),
            Operator::Or => format!("{cell} |= {value};"),
            Operator::Xor => format!("{cell} ^= {value};"),
            Operator::ShiftLeft => shift(Function::ShiftLeft),
            Operator::ShiftRight => shift(Function::ShiftRight),
            Operator::Not => format!("{cell} = (cell_t)~(cell_t){value};"),
            Operator::Set => format!("{cell} = {value};"),
        };
        match operand {
            // Within one expression, C would leave the order of the two reads open.
            Operand::Cell(place) => {
                let operand = self.cell(place);
                self.line(format_args!("{{ cell_t ebf_value = {operand}; {statement} }}"));
            }
            Operand::Literal(_) => self.line(statement),
        }
    }

    fn open(&mut self, test: Operand, index: usize) {
        let test = self.test(test);
        if self.loops.len() < DEEPEST_WHILE {
            self.line(format_args!("while ({test}) {{"));
        } else {
            self.line(format_args!("ebf_loop_{index}: if (!{test}) {{ goto ebf_end_{index}; }}"));
        }
        self.loops.push(index);
    }

    fn close(&mut self, test: Operand) {
        let opener = *self.loops.last().expect("the parser has matched the brackets");
        let is_while = self.loops.len() <= DEEPEST_WHILE;
        let leave = if is_while { "break;".into() } else { format!("goto ebf_end_{opener};") };
        match test {
            Operand::Literal(0) => self.line(leave),
            Operand::Literal(_) => {}
            Operand::Cell(place) => {
                let cell = self.cell(place);
                self.line(format_args!("if (!{cell}) {{ {leave} }}"));
            }
        }
        self.loops.pop();
        match is_while {
            true => self.line("}"),
            false => self.line(format_args!("goto ebf_loop_{opener}; ebf_end_{opener}:;")),
        }
    }

    fn test(&mut self, operand: Operand) -> String {
        match operand {
            Operand::Literal(value) => u8::from(value != 0).to_string(),
            Operand::Cell(place) => self.cell(place),
        }
    }

    fn value(&mut self, operand: Operand) -> String {
        match operand {
            Operand::Literal(value) => format!("{value}u"),
            Operand::Cell(place) => self.cell(place),
        }
    }

    fn cell(&mut self, place: Place) -> String {
        self.support.cell(place, self.place)
    }

    fn advance_to(&mut self, instruction: &Instruction) {
        let start = instruction.span.start as usize;
        for character in self.program.text[self.read..start].chars() {
            let (line, column) = self.place;
            self.place = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        self.read = start;
    }

    fn line(&mut self, statement: impl Display) {
        let indent = 4 * (1 + self.loops.len().min(DEEPEST_WHILE));
        _ = writeln!(self.text, "{:indent$}{statement}", "");
    }
}
