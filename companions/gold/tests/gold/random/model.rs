//! A part of Gold that can be both printed and run.

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter};

#[derive(Clone, Copy, PartialEq)]
pub struct Int {
    pub bits: u32,
    pub signed: bool,
}

impl Int {
    pub fn wrap(self, number: i64) -> i64 {
        let unused = 64 - self.bits;
        if self.signed { number << unused >> unused } else { number & ((1 << self.bits) - 1) }
    }
}

/// A variable, or with an index an element of an array of [`LENGTH`].
pub struct Place {
    pub name: String,
    pub index: Option<Box<Expr>>,
    /// How the source reaches it: by its name, or through a pointer or slice.
    pub spelling: String,
    pub start: i64,
}

pub const LENGTH: usize = 4;

pub enum Expr {
    Number(Int, i64),
    Read(Place),
    Convert(Int, Box<Expr>),
    Prefix(Int, &'static str, Box<Expr>),
    /// Comparisons and logic too, where `true` is 1.
    Infix(Int, Box<Expr>, &'static str, Box<Expr>),
    Call {
        function: usize,
        by_pointer: bool,
        arguments: Vec<Expr>,
    },
}

pub enum Statement {
    Let(String, Int, Expr),
    Assign(Place, Int, &'static str, Expr),
    Print(Int, Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    For(String, Int, [Expr; 2], Vec<Statement>),
    Break,
    Continue,
    Return(Expr),
}

pub struct Function {
    pub parameters: Vec<(String, Int)>,
    pub result: Int,
    pub body: Vec<Statement>,
}

pub struct Program {
    pub globals: Vec<(String, Vec<i64>)>,
    pub declarations: String,
    /// `main` calls the last.
    pub functions: Vec<Function>,
}

enum Exit {
    Break,
    Continue,
    Return(i64),
}

struct State<'a> {
    program: &'a Program,
    /// No two variables have one name.
    variables: HashMap<String, Vec<i64>>,
    output: Vec<u8>,
}

impl Program {
    pub fn run(&self) -> Vec<u8> {
        let variables = self.globals.iter().cloned().collect();
        let mut state = State { program: self, variables, output: Vec::new() };
        let _ = state.block(&self.functions[self.functions.len() - 1].body);
        state.output
    }
}

impl State<'_> {
    fn block(&mut self, statements: &[Statement]) -> Result<(), Exit> {
        statements.iter().try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &Statement) -> Result<(), Exit> {
        match statement {
            Statement::Let(name, _, value) => {
                let value = self.value(value);
                self.variables.insert(name.clone(), vec![value]);
            }
            Statement::Assign(place, int, operator, value) => {
                let index = self.index(place);
                let (old, value) = (self.variables[&place.name][index], self.value(value));
                let new = if *operator == "=" { value } else { infix(old, &operator[..1], value) };
                self.variables.get_mut(&place.name).unwrap()[index] = int.wrap(new);
            }
            Statement::Print(int, value) => {
                let bytes = self.value(value).to_le_bytes();
                self.output.extend(&bytes[..int.bits as usize / 8]);
            }
            Statement::If(condition, then, otherwise) => {
                let holds = self.value(condition) == 1;
                self.block(if holds { then } else { otherwise })?;
            }
            Statement::For(name, _, [start, end], body) => {
                for number in self.value(start)..self.value(end) {
                    self.variables.insert(name.clone(), vec![number]);
                    match self.block(body) {
                        Err(Exit::Break) => break,
                        Err(Exit::Continue) => {}
                        other => other?,
                    }
                }
            }
            Statement::Break => return Err(Exit::Break),
            Statement::Continue => return Err(Exit::Continue),
            Statement::Return(value) => return Err(Exit::Return(self.value(value))),
        }
        Ok(())
    }

    fn index(&mut self, place: &Place) -> usize {
        place.index.as_ref().map_or(0, |index| self.value(index) as usize % LENGTH)
    }

    fn value(&mut self, expr: &Expr) -> i64 {
        match expr {
            Expr::Number(_, number) => *number,
            Expr::Read(place) => {
                let index = self.index(place);
                self.variables[&place.name][index]
            }
            Expr::Convert(int, value) => int.wrap(self.value(value)),
            Expr::Prefix(int, "-", value) => int.wrap(-self.value(value)),
            Expr::Prefix(int, "bitnot", value) => int.wrap(!self.value(value)),
            Expr::Prefix(_, _, condition) => 1 - self.value(condition),
            Expr::Infix(int, left, operator, right) => match (self.value(left), *operator) {
                (decided @ 0, "and") | (decided @ 1, "or") => decided,
                (left, _) => int.wrap(infix(left, operator, self.value(right))),
            },
            Expr::Call { function, arguments, .. } => {
                let function = &self.program.functions[*function];
                let values = Vec::from_iter(arguments.iter().map(|it| vec![self.value(it)]));
                self.variables
                    .extend(function.parameters.iter().map(|it| it.0.clone()).zip(values));
                let Err(Exit::Return(result)) = self.block(&function.body) else { unreachable!() };
                result
            }
        }
    }
}

fn infix(left: i64, operator: &str, right: i64) -> i64 {
    match operator {
        "+" => left + right,
        "-" => left - right,
        "*" => left.wrapping_mul(right),
        "/" => left.checked_div(right).unwrap_or(-1),
        "<<" => left << right,
        ">>" => left >> right,
        "bitand" => left & right,
        "bitor" => left | right,
        "bitxor" => left ^ right,
        "==" => (left == right).into(),
        "!=" => (left != right).into(),
        "<" => (left < right).into(),
        "<=" => (left <= right).into(),
        ">" => (left > right).into(),
        ">=" => (left >= right).into(),
        _ => right,
    }
}

pub fn list<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(separator)
}

impl Display for Int {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.signed { 'i' } else { 'u' }, self.bits)
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.index {
            Some(index) => write!(f, "{}[{index} bitand 3 + {}]", self.spelling, self.start),
            None => f.write_str(&self.spelling),
        }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(int, number) => write!(f, "{int}({number})"),
            Self::Read(place) => place.fmt(f),
            Self::Convert(int, value) => write!(f, "{int}({value})"),
            Self::Prefix(_, operator, value) => write!(f, "({operator} {value})"),
            Self::Infix(_, left, operator, right) => write!(f, "({left} {operator} {right})"),
            Self::Call { function, by_pointer, arguments } => {
                write!(
                    f,
                    "{}{function}({})",
                    if *by_pointer { "fp" } else { "f" },
                    list(arguments, ", ")
                )
            }
        }
    }
}

impl Display for Statement {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Let(name, int, value) => write!(f, "let mut {name}: {int} = {value}"),
            Self::Assign(place, _, operator, Expr::Number(_, number)) => {
                write!(f, "{place} {operator} {number}")
            }
            Self::Assign(place, _, operator, value) => write!(f, "{place} {operator} {value}"),
            Self::Print(int, value) => write!(f, "@out-{int} = {value}"),
            Self::If(condition, then, otherwise) => {
                write!(
                    f,
                    "if {condition} then\n{}\nelse\n{}\nend",
                    list(then, "\n"),
                    list(otherwise, "\n")
                )
            }
            Self::For(name, int, [start, end], body) => {
                write!(f, "for {name}: {int} in {start} to {end} do\n{}\nend", list(body, "\n"))
            }
            Self::Break => f.write_str("break"),
            Self::Continue => f.write_str("continue"),
            Self::Return(value) => write!(f, "return {value}"),
        }
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.declarations)?;
        for (index, Function { parameters, result, body }) in self.functions.iter().enumerate() {
            let parameters =
                list(parameters.iter().map(|(name, int)| format!("{name}: {int}")), ", ");
            writeln!(f, "fun f{index}({parameters}) -> {result}\n{}\nendfun", list(body, "\n"))?;
        }
        writeln!(f, "fun main() f{}() endfun", self.functions.len() - 1)
    }
}
