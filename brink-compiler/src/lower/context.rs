//! What every part of lowering works with: the session, the names, and the draft under way.

use super::compound::Compound;
use super::value::{Data, Handle, Number, Origin, Value};
use crate::draft::fold;
use crate::draft::{Draft, Int, MessagePart, ONE, PieceId, Severity, Site, ZERO, say};
use crate::host::budget::Cost;
use crate::host::{Calls, Session};
use crate::plan::input::{InputDecl, Type};
use crate::resolve::{DefId, Definitions, MAIN, ModuleId};
use brink_runtime::op::Op;
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::names::Symbol;
use brink_syntax::source::Span;
use hashbrown::HashMap;

pub struct Context<'a, 's> {
    pub session: &'a mut Session<'s>,
    pub defs: &'a Definitions,
    pub draft: &'a mut Draft,
    pub globals: &'a mut Globals,
    /// Zero where the expression being read is skipped: by `&&` or `||`, or with its statement.
    pub guard: Int,
    pub around: Around,
}

/// What decides whether, and with which inputs, the statement at hand runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Around {
    /// Zero in an arm that is not taken.
    pub guard: Int,
    /// Whether it is in a loop that is not unrolled.
    pub is_in_loop: bool,
    pub instance: Instance,
}

/// One call of an imported file. The number 0 is the main source, or a file that is not called.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Instance {
    pub module: ModuleId,
    pub call: u32,
}

impl Around {
    pub const TOP: Self =
        Self { guard: ONE, is_in_loop: false, instance: Instance { module: MAIN, call: 0 } };
}

/// The values of what stands at the top level. A `None` is poison: its error has been reported.
#[derive(Default)]
pub struct Globals {
    pub constants: HashMap<DefId, Option<Value>>,
    pub declarations: HashMap<DefId, InputDecl>,
    /// The inputs, by the number of the call that gives them.
    pub inputs: HashMap<(u32, DefId), Option<Value>>,
    /// The records and enums, each with how many values it holds.
    pub types: HashMap<DefId, Option<(Type, u64)>>,
    compounds: Vec<Compound>,
    pub regions: HashMap<DefId, Option<Region>>,
    /// The objs that have been read.
    pub objs: HashMap<DefId, Option<Obj>>,
}

#[derive(Clone, Copy)]
pub struct Region {
    /// Its index among the plan's regions.
    pub index: usize,
    pub name: Span,
    /// The name of the section that is bound to it.
    pub section: Option<Span>,
    pub start: u64,
    pub end: u64,
    pub pad: u8,
}

#[derive(Clone, Copy)]
pub struct Obj {
    pub piece: PieceId,
    pub lma: u64,
    pub vma: u64,
    pub align: u64,
}

impl Context<'_, '_> {
    pub fn name(&self, symbol: Symbol) -> &str {
        &self.session.names[symbol]
    }

    pub fn name_of(&self, id: DefId) -> &str {
        self.name(self.defs[id].symbol)
    }

    /// What the maps call it: the name of one in an imported file follows that of the import.
    pub fn full_name(&self, id: DefId) -> String {
        match self.defs[self.defs[id].module].name {
            Some(import) => format!("{}.{}", self.name(import), self.name_of(id)),
            None => self.name_of(id).to_owned(),
        }
    }

    pub fn size(&self, piece: PieceId) -> Int {
        self.draft[piece].size
    }

    pub fn is_strict(&self) -> bool {
        self.defs[self.around.instance.module].is_strict
    }

    /// Goes to other surroundings, and gives those that it leaves.
    pub fn go_to(&mut self, around: Around, calls: Calls) -> (Around, Calls) {
        self.guard = around.guard;
        (
            std::mem::replace(&mut self.around, around),
            std::mem::replace(&mut self.session.calls, calls),
        )
    }

    pub fn set_guard(&mut self, guard: Int) {
        (self.guard, self.around.guard) = (guard, guard);
    }

    pub fn add_compound(&mut self, compound: impl Into<Compound>, origin: Origin) -> Value {
        let (compound, index) = (compound.into(), self.globals.compounds.len() as u32);
        let what = compound.describe();
        self.session.budget.add(Cost::Place, 1);
        self.globals.compounds.push(compound);
        Value::Compound(Handle { index, what, origin })
    }

    pub fn compound(&self, value: Value) -> Option<Compound> {
        let Value::Compound(handle) = value else { return None };
        Some(self.globals.compounds[handle.index as usize].clone())
    }

    /// Notes that the layout cannot be planned without the values of its inputs.
    pub fn needs_inputs<T>(&mut self, span: Span, reason: &str) -> Option<T> {
        self.draft.needs_inputs.get_or_insert_with(|| Diagnostic::new(Class::Value, span, reason));
        None
    }

    /// Reports that `value` is not what is `wanted`.
    pub fn mismatch<T>(&mut self, span: Span, wanted: &str, value: Value) -> Option<T> {
        self.session.fail(self.mismatch_error(span, wanted, value))
    }

    fn mismatch_error(&self, span: Span, wanted: &str, value: Value) -> Diagnostic {
        let error = Diagnostic::new(
            Class::Type,
            span,
            format!("expected {wanted}, found {}", value.describe()),
        );
        match (value, self.compound(value)) {
            (_, Some(Compound::Variants(it))) if it.declared.is_none() => {
                error.help("take its value out with `if let Some(x) = …` or `.unwrap_or(…)`")
            }
            (_, Some(Compound::Variants(it))) if it.declared.as_ref().is_some_and(|it| it.is_enum) => {
                error.help("give each variant its bytes with `match`")
            }
            (_, Some(Compound::Variants(_))) => error.help("name a member, as in `record.member`"),
            (_, Some(Compound::List(..) | Compound::Rows(..))) => error.help(
                "`count(list)` is its length, `for` goes through it, and `wr8 list;` or the like writes a list of numbers",
            ),
            (Value::Bytes(_), _) if wanted.starts_with("a list") => {
                error.help("bytes have `sizeof(data)` and `data[i]`, as in `for i in 0..sizeof(data)`")
            }
            (Value::Float(_), _) => {
                error.help("a float can only be written, with a 32- or 64-bit statement")
            }
            _ => error,
        }
    }

    pub fn type_error<T>(&mut self, span: Span, message: impl Into<String>) -> Option<T> {
        self.session.error(Class::Type, span, message)
    }

    pub fn constant_text(&mut self, bytes: &[u8]) -> Value {
        Value::Text(Data::new(self.draft.literal(bytes), Origin::CONSTANT))
    }

    /// An operation that the source asks for, which fails with `message`.
    pub fn checked(
        &mut self,
        op: Op,
        a: Int,
        b: Int,
        span: Span,
        message: impl FnOnce() -> Vec<MessagePart>,
    ) -> Int {
        self.checked_as(Severity::Error, op, [a, b], span, message)
    }

    pub fn checked_as(
        &mut self,
        severity: Severity,
        op: Op,
        [a, b]: [Int; 2],
        span: Span,
        message: impl FnOnce() -> Vec<MessagePart>,
    ) -> Int {
        match fold(op, a, b) {
            Some(value) => value,
            None => self.open_check(severity, op, [a, b], span, message()),
        }
    }

    /// Apart from [`checked_as`](Self::checked_as), which is compiled once for each message.
    fn open_check(
        &mut self,
        severity: Severity,
        op: Op,
        [a, b]: [Int; 2],
        span: Span,
        message: Vec<MessagePart>,
    ) -> Int {
        // Positions are computed whether or not the expression that asks is skipped.
        let guard = if severity == Severity::FirstOnly { self.around.guard } else { self.guard };
        let (is_early, calls) = (guard == self.around.guard, self.session.calls.clone());
        self.draft.checked(op, a, b, || Site { span, calls, guard, is_early, message, severity })
    }

    /// Like [`checked`](Self::checked), for what may fail for good in an arm that is never taken.
    pub fn demand(&mut self, holds: Int, span: Span, message: impl FnOnce() -> Vec<MessagePart>) {
        let (guard, calls, severity) = (self.guard, &self.session.calls, Severity::Error);
        self.draft.checked(Op::NotZero, holds, ZERO, || Site {
            span,
            calls: calls.clone(),
            guard,
            is_early: false,
            message: message(),
            severity,
        });
    }

    /// `offset + size`.
    pub fn advance(&mut self, offset: Int, size: Int, span: Span) -> Int {
        self.checked_as(Severity::FirstOnly, Op::AddU, [offset, size], span, || {
            say![size, " more bytes at offset ", offset, " overflow 64 bits"]
        })
    }

    pub fn end_address(&mut self, addr: Int, len: Int, span: Span) -> Int {
        self.checked_as(Severity::FirstOnly, Op::AddU, [addr, len], span, || {
            say![len, " bytes at address ", addr, " overflow the last address"]
        })
    }

    /// `to - from`, for positions that are known to come in this order.
    pub fn distance(&mut self, from: Int, to: Int) -> Int {
        if from == ZERO { to } else { self.draft.op(Op::WrappingSub, to, from) }
    }

    /// `what` names the number in the message.
    pub fn not_negative(&mut self, number: Number, span: Span, what: &'static str) -> Int {
        if !number.ty.is_signed() {
            return number.int;
        }
        self.checked(Op::NotNegative, number.int, ZERO, span, || {
            say![what, " cannot be negative, but is ", number]
        })
    }

    pub fn as_number(&mut self, value: Value, span: Span) -> Option<Number> {
        match value {
            Value::Number(number) => Some(number),
            other => self.mismatch(span, "an integer", other),
        }
    }

    /// `value`, which `user` needs to be made of literals and constants alone.
    pub fn as_constant(&mut self, value: Value, span: Span, user: &str) -> Option<Value> {
        match value {
            _ if !value.origin().is_constant => self.type_error(
                span,
                format!("{user} needs a constant, and this depends on the layout or on an input"),
            ),
            // It has failed, which the solver reports.
            Value::Number(Number { int: Int::Node(_), .. }) => None,
            _ => Some(value),
        }
    }

    pub fn as_constant_count(&mut self, value: Value, span: Span, user: &str) -> Option<u64> {
        let number = self.as_constant(value, span, user).and_then(|it| self.as_number(it, span))?;
        self.not_negative(number, span, "a size or an address").known()
    }
}
