//! A struct's expressions. They are unsigned and wrap, so none of their operations can fail.

use super::{Writer, ZERO};
use crate::delbin::{Environment, ErrorCode, Payload, Variable, WarningCode};
use crate::diagnostic::{Class, Diagnostic};
use crate::draft::{Gravity, POISON, Site, say};
use crate::plan::{Int, PieceId};
use crate::source::Span;
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, Name};
use crate::syntax::structure::{Data, Digest, Term, TermKind};
use crate::walk::value::Value;
use brink_runtime::op::Op;

impl<'s> Writer<'_, '_, 's> {
    pub(super) fn term(&mut self, term: &Term) -> Int {
        self.walker.draft().work += 1;
        self.sound_term(term).unwrap_or(POISON)
    }

    fn sound_term(&mut self, term: &Term) -> Option<Int> {
        Some(match &term.kind {
            TermKind::Int(value) => Int::Known(*value),
            TermKind::Variable(name) => self.variable(*name)?,
            TermKind::Name(name) => self.variable_or_size(*name)?,
            TermKind::Invert(operand) => {
                let operand = self.term(operand);
                self.walker.draft().op(Op::Xor, operand, Int::Known(u64::MAX))
            }
            TermKind::Chain(first, rest) => {
                let first = self.term(first);
                rest.iter().fold(first, |left, (op, right)| self.operate(*op, left, right))
            }
            TermKind::SizeOf(data) => self.size(data)?,
            TermKind::OffsetOf(name) => {
                self.offset(self.structure.field(name.symbol, self.offsets.len() - 1)?, term.span)
            }
            TermKind::Bound(name) => {
                self.offset(self.structure.field(name.symbol, usize::MAX)?, term.span)
            }
            TermKind::Checksum(digest) => {
                let value = self.digest(digest, term.span)?;
                self.walker.as_number(value, term.span)?.int
            }
        })
    }

    fn operate(&mut self, op: BinaryOp, left: Int, right: &Term) -> Int {
        let (span, right) = (right.span, self.term(right));
        if op.is_shift() {
            self.walker.draft().checked(Op::AtMost, right, Int::Known(63), || Site {
                span,
                guard: Int::Known(1),
                message: say!["a shift by ", right, " leaves none of the 64 bits"],
                gravity: Gravity::Coded(WarningCode::W04001.into()),
            });
        }
        let op = match op {
            BinaryOp::Add => Op::WrappingAdd,
            BinaryOp::Sub => Op::WrappingSub,
            BinaryOp::Shl => Op::Shl,
            BinaryOp::Shr => Op::ShrU,
            BinaryOp::And => Op::And,
            _ => Op::Or,
        };
        self.walker.draft().op(op, left, right)
    }

    pub(super) fn digest(&mut self, digest: &Digest, span: Span) -> Option<Value> {
        let pieces = Vec::from_iter(digest.data.iter().map(|data| self.data(data)));
        let pieces = pieces.into_iter().collect::<Option<Vec<_>>>()?;
        Some(self.walker.apply_builtin(digest.function.clone(), &pieces, None, span).0)
    }

    fn data(&mut self, data: &Data) -> Option<PieceId> {
        let (start, end, span) = match data {
            Data::Own { start, end, span } => (start.as_ref(), end.as_ref(), *span),
            Data::Section(name) if self.is_own(*name) => (None, None, name.span),
            Data::Section(name) => return self.section(*name),
        };
        let own = self.walker.section_bytes(Name { span, ..self.structure.name });
        let (own, _) = self.walker.as_data(own, span)?;
        if let (None, None) = (start, end) {
            return Some(own);
        }
        let (start, end) = (start.map(|it| self.term(it)), end.map(|it| self.term(it)));
        Some(self.walker.slice(own, start.unwrap_or(ZERO), end, span))
    }

    fn size(&mut self, data: &Data) -> Option<Int> {
        let behind_fields = self.structure.fields.len();
        match *data {
            Data::Own { start: None, end: None, span } => Some(self.offset(behind_fields, span)),
            Data::Section(name) if self.is_own(name) => Some(self.offset(behind_fields, name.span)),
            Data::Section(name) if self.environment().is_none() => self.walker.size(&expr(name)),
            _ => self.data(data).map(|piece| self.walker.out.draft[piece].size),
        }
    }

    /// Whether `name` means the struct itself. A section of the environment hides it.
    fn is_own(&self, name: Name) -> bool {
        name.symbol == self.structure.name.symbol && self.payload(name).is_none()
    }

    fn section(&mut self, name: Name) -> Option<PieceId> {
        if self.environment().is_none() {
            return self.walker.data(&expr(name)).map(|(piece, _)| piece);
        }
        if let Some(&piece) = self.sections.get(&name.symbol.0) {
            return Some(piece);
        }
        let piece = match self.payload(name) {
            Some(Payload::Bytes(bytes)) => self.given_bytes(bytes),
            Some(Payload::File(path, content)) => {
                self.walker.file_piece((path.to_owned(), content.clone()))
            }
            None => return self.refuse(ErrorCode::E02003, name, "is not among the sections"),
        };
        self.sections.insert(name.symbol.0, piece);
        Some(piece)
    }

    fn variable(&mut self, name: Name) -> Option<Int> {
        let Some(environment) = self.environment() else {
            return self.walker.number(&expr(name)).map(|number| number.int);
        };
        match self.given(environment, name)?.number {
            Some(number) => Some(Int::Known(number)),
            None => self.refuse(ErrorCode::E03001, name, "is not an integer"),
        }
    }

    fn variable_or_size(&mut self, name: Name) -> Option<Int> {
        let piece = match self.environment() {
            Some(environment) => {
                let text = self.walker.name(name.symbol);
                if environment.section(text).is_none() && environment.variable(text).is_some() {
                    return self.variable(name);
                }
                self.data(&Data::Section(name))?
            }
            None => match self.walker.value(&expr(name))? {
                Value::Bytes { piece, .. } => piece,
                value => return self.walker.as_number(value, name.span).map(|it| it.int),
            },
        };
        Some(self.walker.out.draft[piece].size)
    }

    pub(super) fn text(&mut self, name: Name) -> Option<PieceId> {
        let Some(environment) = self.environment() else {
            return self.walker.data(&expr(name)).map(|(piece, _)| piece);
        };
        match self.given(environment, name)?.text {
            Some(text) => Some(self.walker.draft().literal(text.as_bytes())),
            None => self.refuse(ErrorCode::E03001, name, "is not a string"),
        }
    }

    fn environment(&self) -> Option<&'s dyn Environment> {
        self.walker.session.environment
    }

    fn payload(&self, name: Name) -> Option<Payload<'s>> {
        self.environment()?.section(self.walker.name(name.symbol))
    }

    fn given(&mut self, environment: &'s dyn Environment, name: Name) -> Option<Variable<'s>> {
        let found = environment.variable(self.walker.name(name.symbol));
        found.or_else(|| self.refuse(ErrorCode::E02001, name, "is not among the variables"))
    }

    fn given_bytes(&mut self, bytes: &[u8]) -> PieceId {
        // The size of a payload is not the source's doing.
        let draft = self.walker.draft();
        let (work, piece) = (draft.work, draft.literal(bytes));
        draft.work = work;
        piece
    }

    fn refuse<T>(&mut self, code: ErrorCode, name: Name, fault: &str) -> Option<T> {
        let message = format!("`{}` {fault}", self.walker.name(name.symbol));
        self.walker.fail(Diagnostic::new(Class::Name, name.span, message).code(code))
    }
}

fn expr(name: Name) -> Expr {
    Expr { kind: ExprKind::Name(name.symbol), span: name.span }
}
