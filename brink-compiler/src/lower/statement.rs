//! The statements that hold no others.

use super::expr::{Comparison, Evaluator};
use super::field::{field_value, write};
use super::value::Value;
use super::{builtin, data, file, program};
use crate::builtin::Builtin;
use crate::draft::{Arg, Int, MessagePart, Node, POISON, PieceId, ZERO, say};
use crate::plan::{Callee, Encoding, Field, Role};
use crate::resolve::{DefKind, Function, Target};
use brink_runtime::op::Op;
use brink_syntax::ast::{Counter, Expr, ExprKind, PadTarget};
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::literal;
use brink_syntax::source::Span;

/// How many of an assertion's comparisons its message shows.
const COMPARISONS_SHOWN: usize = 3;

/// `wr` of anything but a section.
pub fn write_value(ev: &mut Evaluator, expr: &Expr, span: Span) -> Option<()> {
    let (value, own_width) = match &expr.kind {
        ExprKind::Call(call) => ev.call(call, expr.span)?,
        _ => (ev.value(expr)?, None),
    };
    let target = expr.as_call().and_then(|(name, _)| ev.cx.defs.target(name));
    let is_literal = match (&target, &expr.kind) {
        (&Some(Target::Def(id)), _) => matches!(ev.cx.defs[id].kind, DefKind::Const),
        (_, kind) => matches!(kind, ExprKind::Str(_)),
    };
    let refuse = |ev: &mut Evaluator, with: &str| {
        let message = format!("`wr` writes a section or bytes, and this is {}", value.describe());
        ev.cx.session.fail(
            Diagnostic::new(Class::Type, expr.span, message).help(format!("write it with {with}")),
        )
    };
    let data = match (value, own_width) {
        _ if matches!(target, Some(Target::Function(Function::Builtin(Builtin::InetChecksum)))) => {
            return refuse(ev, "`wrbe16`");
        }
        (Value::Number(number), Some(width)) => {
            let (piece, encoding) = (
                data::int(&mut ev.cx, number.int, (width, false)),
                Encoding::Int { big_endian: false, signed: false },
            );
            write(ev, piece, Field::new(encoding, number.origin.role), number.origin, span);
            return Some(());
        }
        (Value::Text(_), _) if is_literal => return refuse(ev, "`wrs`"),
        (Value::Number(_) | Value::Float(_), _) => return refuse(ev, "`wr8`…`wr64`"),
        _ => program::as_data(&mut ev.cx, value, expr.span)?,
    };
    let (cx, layout) = (&mut ev.cx, &mut ev.layout);
    if let Some(call) = data.call.map(|id| &mut layout.data_calls[id.0 as usize]) {
        let (cursor, is_first) = (&mut layout.cursor, !call.is_written);
        call.is_written |= cursor.space.has_marks;
        if is_first && cx.defs.has_ignore && call.around.guard == cx.around.guard {
            call.image_offset = cursor.image_offset(cx, span);
        }
        let has_mark = cx.session.settings.outline && cursor.space.has_marks;
        call.copies.extend(
            (has_mark && !cursor.frame.blocks.is_ignored && !cursor.frame.in_patch)
                .then_some(cx.draft.marks.len()),
        );
    }
    write(ev, data.piece, Field::new(Encoding::Bytes, data.origin.role), data.origin, span);
    Some(())
}

pub fn write_text(ev: &mut Evaluator, exprs: &[Expr], span: Span) -> Option<()> {
    if let [Expr { kind: ExprKind::Str(bytes), .. }] = exprs {
        ev.layout.cursor.write_bytes(
            &mut ev.cx,
            bytes,
            Field::new(Encoding::Text, Role::Constant),
            span,
        );
    } else {
        let text = ev.text(exprs, span)?;
        write(ev, text.piece, Field::new(Encoding::Text, text.origin.role), text.origin, span);
    }
    Some(())
}

pub fn write_hex(ev: &mut Evaluator, expr: &Expr, span: Span) -> Option<()> {
    let value = ev.value(expr)?;
    let digits = data::known_string(&mut ev.cx, value, expr.span)?;
    let bytes = ev.cx.session.check(Class::Value, expr.span, literal::hex_bytes(&digits))?;
    ev.layout.cursor.write_bytes(
        &mut ev.cx,
        &bytes,
        Field::new(Encoding::Bytes, value.origin().role),
        span,
    );
    Some(())
}

pub fn write_file(ev: &mut Evaluator, path: &Expr, span: Span) -> Option<()> {
    let value = ev.value(path)?;
    let piece = match value {
        Value::Text(text) if ev.cx.draft.bytes(text.piece).is_none() => {
            let args = vec![(None, Arg::Text(text.piece))];
            builtin::bytes_call(&mut ev.cx, &ev.layout.cursor, Callee::File, args, None, span)
        }
        _ => file::open(&mut ev.cx, value, path.span).map(|file| ev.cx.draft.file(file))?,
    };
    write(
        ev,
        piece,
        Field::new(Encoding::Bytes, value.origin().role.with(Role::Constant)),
        value.origin(),
        span,
    );
    Some(())
}

pub fn pad(ev: &mut Evaluator, to: PadTarget, value: &Expr, byte: Option<&Expr>, span: Span) {
    let len = match to {
        PadTarget::Multiple => {
            let modulus = ev.count(value, "an alignment");
            let addr = ev.layout.cursor.here(&mut ev.cx, Counter::Address, span);
            let addr = ev.cx.distance(ev.layout.cursor.frame.at.file_addr, addr);
            ev.cx
                .checked(Op::PadTo, addr, modulus, span, || say!["cannot align to a multiple of 0"])
        }
        PadTarget::Reach(counter) => {
            let target = ev.count(value, "a position");
            let here = ev.layout.cursor.position(&mut ev.cx, counter, span);
            ev.cx.checked(Op::SubU, target, here, span, || {
                say![
                    "the ",
                    counter.describe(),
                    " is already ",
                    here,
                    " and cannot move back to ",
                    target
                ]
            })
        }
    };
    let default = Int::Known(ev.layout.cursor.frame.default_pad.into());
    let byte = byte.map_or(default, |byte| field_value(ev, byte, 1).int);
    ev.layout.cursor.write_padding(&mut ev.cx, len, byte, span);
}

pub fn assert(ev: &mut Evaluator, condition: &Expr, message: &[Expr]) {
    ev.comparisons = Some(Vec::new());
    let (holds, role) =
        ev.number(condition).map_or((POISON, Role::Constant), |it| (it.int, it.origin.role));
    let (comparisons, span, guard) =
        (ev.comparisons.take().unwrap_or_default(), condition.span, ev.cx.guard);
    let mut text = None;
    if !message.is_empty() {
        // The message is only computed for a failure, so a fault in it counts only then.
        let fails = ev.cx.draft.op(Op::Eq, holds, ZERO);
        ev.cx.guard = ev.cx.draft.op(Op::Both, guard, fails);
        text = ev.text(message, span);
        ev.cx.guard = guard;
    }
    let message = || failure(span, text.map(|it| it.piece), &comparisons);
    // `assert 0` is how an arm says that it must not be taken. A wrong size is wrong in any case.
    match role {
        Role::Length => _ = ev.cx.checked(Op::NotZero, holds, ZERO, span, message),
        _ => ev.cx.demand(holds, span, message),
    }
}

fn failure(span: Span, text: Option<PieceId>, comparisons: &[Comparison]) -> Vec<MessagePart> {
    let show = |value| match value {
        Value::Number(number) => say![number],
        Value::Text(data) | Value::Bytes(data) => say!["\"", MessagePart::Piece(data.piece), "\""],
        other => say![other.describe()],
    };
    let mut message = say!["assertion failed: "];
    message.extend(text.into_iter().flat_map(|text| say![MessagePart::Piece(text), "; "]));
    if !matches!(comparisons, [only] if only.span == span) {
        message.extend(say!["`", span, "` is 0", if comparisons.is_empty() { "" } else { "; " }]);
    }
    for (index, Comparison { span, sides }) in
        comparisons.iter().take(COMPARISONS_SHOWN).enumerate()
    {
        message.extend(say![if index > 0 { "; `" } else { "`" }, *span, "` compares "]);
        message.extend([show(sides[0]), say![" with "], show(sides[1])].into_iter().flatten());
    }
    message
}

pub fn print(ev: &mut Evaluator, exprs: &[Expr], is_trace: bool, span: Span) {
    ev.layout.cursor.depend_on(0);
    let Some(text) = ev.text(exprs, span).filter(|_| ev.layout.cursor.space.is_image) else {
        return;
    };
    if is_trace || !ev.cx.session.diagnostics.has_errors() {
        ev.cx.draft.node(Node::Print { text: text.piece, guard: ev.cx.guard, is_trace });
    }
}
