//! Expressions and patterns.

use crate::names::Symbol;
use crate::source::Span;

/// A list that nearly always has one entry.
pub type Few<T> = smallvec::SmallVec<[T; 1]>;

#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

pub enum ExprKind {
    Int(u64, IntType),
    /// The nearest value of either width, so that none is rounded twice.
    Float(f64, f32),
    Str(Box<[u8]>),
    /// A name, or a path such as `std::md5`.
    Name(Name),
    Negate(Box<Expr>),
    Invert(Box<Expr>),
    /// Operators applied from left to right, kept flat so that a long sum is not deep.
    Chain(Box<Chain>),
    Call(Box<Call>),
    Part(Box<Part>),
    List(Box<[Expr]>),
    /// `NAME { member: value, … }`, in which every argument has a name.
    Record(Box<Call>),
    /// `of[index]`.
    Index(Box<[Expr; 2]>),
    /// `of.name`.
    Member(Box<Expr>, Name),
    /// `of.name(…)`.
    Method(Box<(Expr, Call)>),
    /// `let PATTERN = value`, which is only the condition of an `if`.
    Matches(Box<(Pattern, Expr)>),
}

pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

pub enum PatternKind {
    /// `_`.
    Any,
    /// A literal, a constant, `None` or a variant without members.
    Value(Expr),
    Some(Name),
    /// Each member with the name that it is given. `is_partial` stands for `..`.
    Variant {
        name: Name,
        members: Vec<[Name; 2]>,
        is_partial: bool,
    },
    /// `a | b`.
    Either(Vec<Pattern>),
}

pub struct Chain {
    pub first: Expr,
    pub rest: Vec<(BinaryOp, Expr)>,
}

pub struct Call {
    pub function: Name,
    pub args: Few<Argument>,
}

pub struct Argument {
    pub name: Option<Name>,
    pub value: Expr,
}

pub struct Part {
    pub of: Expr,
    pub start: Option<Expr>,
    pub end: Option<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntType {
    U64,
    I64,
    /// Takes the type of the other operand. Only constants have this type.
    Integer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Mul,
    Div,
    Rem,
    Add,
    Sub,
    Shl,
    Shr,
    And,
    Xor,
    Or,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    LogicalAnd,
    LogicalOr,
}

impl IntType {
    pub fn is_signed(self) -> bool {
        self != IntType::U64
    }
}

impl BinaryOp {
    /// The operator that `mark` spells, and how tightly it binds.
    pub fn parse(mark: &str) -> Option<(BinaryOp, u8)> {
        Some(match mark {
            "*" => (Self::Mul, 9),
            "/" => (Self::Div, 9),
            "%" => (Self::Rem, 9),
            "+" => (Self::Add, 8),
            "-" => (Self::Sub, 8),
            "<<" => (Self::Shl, 7),
            ">>" => (Self::Shr, 7),
            "&" => (Self::And, 6),
            "^" => (Self::Xor, 5),
            "|" => (Self::Or, 4),
            "==" => (Self::Eq, 3),
            "!=" => (Self::Ne, 3),
            "<" => (Self::Lt, 3),
            "<=" => (Self::Le, 3),
            ">" => (Self::Gt, 3),
            ">=" => (Self::Ge, 3),
            "&&" => (Self::LogicalAnd, 2),
            "||" => (Self::LogicalOr, 1),
            _ => return None,
        })
    }

    pub fn is_shift(self) -> bool {
        matches!(self, Self::Shl | Self::Shr)
    }

    pub fn is_logical(self) -> bool {
        matches!(self, Self::LogicalAnd | Self::LogicalOr)
    }

    pub fn is_bitwise(self) -> bool {
        matches!(self, Self::And | Self::Xor | Self::Or)
    }

    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Eq | Self::Ne | Self::Lt | Self::Le | Self::Gt | Self::Ge)
    }
}
