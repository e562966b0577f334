//! Ways through the syntax tree.

use super::expr::{Argument, Expr, ExprKind, Name, Pattern, PatternKind};
use super::statement::{OptionValue, StatementKind};

impl Expr {
    /// Calls `each` on the expressions directly inside this one.
    pub fn each_operand(&self, each: &mut dyn FnMut(&Expr)) {
        match &self.kind {
            ExprKind::Int(..) | ExprKind::Float(..) | ExprKind::Str(_) | ExprKind::Name(_) => {}
            ExprKind::Negate(operand)
            | ExprKind::Invert(operand)
            | ExprKind::Member(operand, _) => each(operand),
            ExprKind::Chain(chain) => {
                each(&chain.first);
                chain.rest.iter().for_each(|(_, operand)| each(operand));
            }
            ExprKind::Call(call) | ExprKind::Record(call) => {
                call.args.iter().for_each(|arg| each(&arg.value))
            }
            ExprKind::List(elements) => elements.iter().for_each(each),
            ExprKind::Index(operands) => operands.iter().for_each(each),
            ExprKind::Method(method) => {
                each(&method.0);
                method.1.args.iter().for_each(|arg| each(&arg.value));
            }
            ExprKind::Matches(test) => each(&test.1),
            ExprKind::Part(part) => {
                [&part.of].into_iter().chain(&part.start).chain(&part.end).for_each(each)
            }
        }
    }

    /// A call's name and arguments. A bare name has none.
    pub fn as_call(&self) -> Option<(Name, &[Argument])> {
        match &self.kind {
            ExprKind::Name(name) => Some((*name, &[])),
            ExprKind::Call(call) => Some((call.function, &call.args)),
            _ => None,
        }
    }
}

impl Pattern {
    /// The names that it gives to what it matches.
    pub fn bindings(&self) -> Vec<Name> {
        match &self.kind {
            PatternKind::Some(name) => vec![*name],
            PatternKind::Variant { members, .. } => members.iter().map(|it| it[1]).collect(),
            PatternKind::Any | PatternKind::Value(_) | PatternKind::Either(_) => Vec::new(),
        }
    }
}

impl StatementKind {
    /// Calls `each` on the statement's own expressions, not on those of the blocks in it.
    pub fn each_expr(&self, each: &mut dyn FnMut(&Expr)) {
        match self {
            Self::Label(_)
            | Self::Ignore(_)
            | Self::Unsigned(_)
            | Self::Struct(_)
            | Self::Broken => {}
            Self::Write(expr)
            | Self::WriteHex(expr)
            | Self::WriteFile(expr)
            | Self::Let(_, expr)
            | Self::SetAddr(expr) => each(expr),
            Self::WriteInts { values, count, .. } => {
                values.iter().chain(count.as_deref()).for_each(each)
            }
            Self::WriteBits { fields, .. } => fields.iter().flatten().for_each(each),
            Self::Match(choice) => each(&choice.subject),
            Self::WriteText(exprs) | Self::Print(exprs) | Self::Trace(exprs) => {
                exprs.iter().for_each(each)
            }
            Self::Pad { value: first, byte: second, .. }
            | Self::SkipTo { address: first, pad: second } => {
                [first].into_iter().chain(second.as_deref()).for_each(each);
            }
            Self::Load(load) => {
                [&load.path].into_iter().chain(&load.pad).for_each(&mut *each);
                for (_, value) in &load.options {
                    match value {
                        OptionValue::One(expr) => each(expr),
                        OptionValue::Range(from, to) => from.iter().chain(to).for_each(&mut *each),
                    }
                }
            }
            Self::Patch { address, .. } => each(address),
            Self::Assert { condition, message } => [condition]
                .into_iter()
                .chain(message.iter().flat_map(|exprs| exprs.iter()))
                .for_each(each),
            Self::If(choice) => choice.branches.iter().for_each(|(condition, _)| each(condition)),
            Self::For(repeat) => [&repeat.over].into_iter().chain(&repeat.end).for_each(each),
        }
    }
}
