//! The part of the language that the model knows, and its spelling. Every integer is a U64.

use std::fmt::{Display, Formatter, Result};

pub struct Layout {
    /// The first is the output.
    pub sections: Vec<Section>,
    pub base: u64,
    /// The values of the two inputs.
    pub n: u64,
    pub data: Vec<u8>,
}

pub struct Section {
    pub has_parameter: bool,
    /// Whether it is read, and never written.
    pub is_aside: bool,
    pub body: Vec<Statement>,
}

pub enum Statement {
    Label(Name),
    Ints { field: Field, values: Vec<Expr>, count: Expr },
    Decimal(Expr),
    Data,
    Child { section: usize, argument: Option<Expr> },
    Copy(Part),
    Checksum { field: Field, function: &'static str, parts: Vec<Part> },
    Read { field: Field, section: usize, offset: u64 },
    Align { unit: Expr, pad: u8 },
    PadTo { counter: Counter, target: Expr, pad: u8 },
    SetAddr(Expr),
    Patch { addr: Expr, body: Vec<Statement> },
    For { variable: &'static str, rounds: u64, body: Vec<Statement> },
    If { condition: Expr, then: Vec<Statement>, otherwise: Vec<Statement> },
    Assert(Expr),
}

pub enum Expr {
    Literal(u64),
    /// The input `n`, the parameter `p`, or a loop's variable.
    Variable(&'static str),
    Here(Counter),
    At(Counter, Name),
    SizeOf(usize),
    Binary(Box<Expr>, &'static str, Box<Expr>),
}

/// A section, or one of its labels.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name {
    pub section: usize,
    pub label: Option<u8>,
}

#[derive(Clone, Copy)]
pub enum Counter {
    Sec,
    Img,
    Abs,
}

#[derive(Clone, Copy)]
pub struct Field {
    pub width: usize,
    pub is_big_endian: bool,
}

pub struct Part {
    pub section: usize,
    pub from: Bound,
    pub to: Bound,
}

pub enum Bound {
    Open,
    Label(Name),
    Offset(Expr),
}

impl Name {
    pub fn of(section: usize) -> Self {
        Self { section, label: None }
    }
}

impl Display for Layout {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        writeln!(f, "input n: u8; input data: bytes;")?;
        for (index, section) in self.sections.iter().enumerate() {
            let parameter = if section.has_parameter { "(p)" } else { "" };
            writeln!(
                f,
                "section s{index}{parameter} {{\n    {}\n}}",
                list(&section.body, "\n    ")
            )?;
        }
        write!(f, "output s0 {:#X};", self.base)
    }
}

impl Display for Statement {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Label(name) => write!(f, "{name}:"),
            Self::Ints { field, values, count } => match (&values[..], count) {
                ([value], Expr::Literal(1)) => write!(f, "wr{field} {value};"),
                ([value], _) => write!(f, "wr{field} {value}, {count};"),
                _ => write!(f, "wr{field} [{}], {count};", list(values, ", ")),
            },
            Self::Decimal(value) => write!(f, "wrs to_i64({value});"),
            Self::Data => write!(f, "wr data;"),
            Self::Child { section, argument: None } => write!(f, "wr s{section};"),
            Self::Child { section, argument: Some(value) } => write!(f, "wr s{section}({value});"),
            Self::Copy(part) => write!(f, "wr {part};"),
            Self::Checksum { field, function, parts } => {
                write!(f, "wr{field} std::{function}({});", list(parts, ", "))
            }
            Self::Read { field, section, offset } => {
                write!(f, "wr{field} rdbe16(s{section}, {offset});")
            }
            Self::Align { unit, pad } => write!(f, "align {unit}, {pad};"),
            Self::PadTo { counter, target, pad } => write!(f, "set_{counter} {target}, {pad};"),
            Self::SetAddr(addr) => write!(f, "set_addr {addr};"),
            Self::Patch { addr, body } => write!(f, "patch {addr} {{ {} }}", list(body, " ")),
            Self::For { variable, rounds, body } => {
                write!(f, "for {variable} in 0..{rounds} {{ {} }}", list(body, " "))
            }
            Self::If { condition, then, otherwise } => {
                let (then, otherwise) = (list(then, " "), list(otherwise, " "));
                write!(f, "if {condition} {{ {then} }} else {{ {otherwise} }}")
            }
            Self::Assert(condition) => write!(f, "assert {condition};"),
        }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Literal(value) => write!(f, "{value:#X}"),
            Self::Variable(name) => write!(f, "to_u64({name})"),
            Self::Here(counter) => write!(f, "{counter}()"),
            Self::At(counter, name) => write!(f, "{counter}({name})"),
            Self::SizeOf(section) => write!(f, "sizeof(s{section})"),
            Self::Binary(left, operator, right) => write!(f, "({left} {operator} {right})"),
        }
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "s{}", self.section)?;
        self.label.map_or(Ok(()), |label| write!(f, "_{label}"))
    }
}

impl Display for Counter {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(["sec", "img", "abs"][*self as usize])
    }
}

impl Display for Field {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "{}{}", if self.is_big_endian { "be" } else { "" }, 8 * self.width)
    }
}

impl Display for Part {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "s{}[{}..{}]", self.section, self.from, self.to)
    }
}

impl Display for Bound {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Open => Ok(()),
            Self::Label(name) => name.fmt(f),
            Self::Offset(offset) => offset.fmt(f),
        }
    }
}

fn list(items: &[impl Display], separator: &str) -> String {
    Vec::from_iter(items.iter().map(ToString::to_string)).join(separator)
}
