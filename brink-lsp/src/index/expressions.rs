//! The uses of names in expressions, types and patterns.

use super::model::{Half, Kind, Pool, Shape, SymbolId};
use super::scope::{Scope, Use};
use brink_compiler::plan::input;
use brink_syntax::ast::{Call, Expr, ExprKind, Name, Pattern, PatternKind, Type, TypeKind};

pub fn expr(scope: &mut Scope<'_>, value: &Expr, used: Use) -> Shape {
    match &value.kind {
        ExprKind::Name(name) => {
            let symbol = scope.name(*name, used);
            scope.shape(symbol)
        }
        ExprKind::Call(it) => call(scope, it, Use::Called),
        ExprKind::Record(it) => record(scope, it),
        ExprKind::Member(of, name) => {
            let of = expr(scope, of, Use::Plain);
            let member = scope.index.member(of, scope.text(*name));
            let member = member.and_then(|symbol| scope.note(name.span, symbol));
            if of == Shape::BuiltIn { of } else { scope.shape(member) }
        }
        ExprKind::Part(part) => {
            let of = expr(scope, &part.of, Use::Plain);
            part.start.iter().chain(&part.end).for_each(|it| _ = expr(scope, it, Use::Bound(of)));
            Shape::BuiltIn
        }
        ExprKind::Index(operands) => operands.each_ref().map(|it| expr(scope, it, Use::Plain))[0],
        // Both `[a, b]` and `a.unwrap_or(b)` have the shape that their operands share.
        _ => {
            let mut shared = None;
            value.each_operand(&mut |operand| {
                let shape = expr(scope, operand, Use::Plain);
                shared =
                    Some(if shared.is_none_or(|it| it == shape) { shape } else { Shape::Unknown });
            });
            shared.unwrap_or(Shape::BuiltIn)
        }
    }
}

/// The operand of `wr`, where a section goes before a function of its name.
pub fn written(scope: &mut Scope<'_>, data: &Expr) {
    let ExprKind::Call(it) = &data.kind else {
        expr(scope, data, Use::Plain);
        return;
    };
    let callee = scope.global(scope.text(it.function)).map(|it| scope.index[it].kind);
    call(
        scope,
        it,
        if matches!(callee, Some(Kind::Section | Kind::Import)) { Use::Plain } else { Use::Called },
    );
}

fn call(scope: &mut Scope<'_>, call: &Call, used: Use) -> Shape {
    let callee = scope.name(call.function, used);
    let parameters = callee
        .map(|it| scope.index[it].imported.map_or(Pool::Inside(it, Kind::Parameter), Pool::Module));
    let mut last = Shape::Unknown;
    for argument in &call.args {
        parameters.zip(argument.name).and_then(|(pool, name)| scope.note_in(pool, name));
        last = expr(scope, &argument.value, Use::Plain);
    }
    match callee {
        Some(_) => Shape::Unknown,
        None if scope.text(call.function) == "Some" => last,
        None => Shape::BuiltIn,
    }
}

fn record(scope: &mut Scope<'_>, record: &Call) -> Shape {
    let owner = scope.name(record.function, Use::Plain);
    for member in &record.args {
        let Some(name) = member.name else { continue };
        owner.and_then(|it| scope.note_in(Pool::Inside(it, Kind::Member), name));
        scope.halve_if(name.span == member.value.span, name, Half::Member);
        expr(scope, &member.value, Use::Plain);
        scope.halve_if(name.span == member.value.span, name, Half::Value);
    }
    scope.shape(owner)
}

pub fn ty(scope: &mut Scope<'_>, of: &Type) -> Shape {
    match &of.kind {
        TypeKind::List(inner) | TypeKind::Option(inner) => ty(scope, inner),
        TypeKind::Array(element, len) => {
            expr(scope, len, Use::Plain);
            ty(scope, element)
        }
        TypeKind::Named(name) if input::Type::named(scope.text(*name)).is_some() => Shape::BuiltIn,
        TypeKind::Named(name) => {
            let symbol = scope.name(*name, Use::Plain);
            scope.shape(symbol)
        }
    }
}

/// Also brings what it binds into scope.
pub fn pattern(scope: &mut Scope<'_>, test: &Pattern, subject: Shape) {
    match &test.kind {
        PatternKind::Any => {}
        PatternKind::Either(all) => all.iter().for_each(|it| pattern(scope, it, subject)),
        PatternKind::Some(name) => scope.push_local(*name, subject),
        PatternKind::Value(Expr { kind: ExprKind::Name(name), .. }) => {
            _ = variant(scope, *name, subject)
        }
        PatternKind::Value(value) => _ = expr(scope, value, Use::Plain),
        PatternKind::Variant { name, members, .. } => {
            let owner = variant(scope, *name, subject);
            for &[member, local] in members {
                let found = match owner {
                    Some(owner) => scope.note_in(Pool::Inside(owner, Kind::Member), member),
                    None => scope.note(member.span, None),
                };
                scope.halve_if(member.span == local.span, member, Half::Member);
                scope.push_local(local, scope.shape(found));
                scope.halve_if(member.span == local.span, local, Half::Value);
            }
        }
    }
}

/// Only the type of what is matched tells a variant from a constant.
fn variant(scope: &mut Scope<'_>, name: Name, subject: Shape) -> Option<SymbolId> {
    let text = scope.text(name);
    // A pattern may name the type of an import without the import.
    let (first, rest) =
        text.split_once("::").map_or((text, None), |(first, rest)| (first, Some(rest)));
    if let Shape::Of(ty) = subject
        && scope.index[ty].name == first
        && (rest.is_some() || scope.index[ty].kind == Kind::Record)
        && !rest.is_some_and(|rest| rest.contains("::"))
    {
        let words = scope.words(name.span);
        scope.note(words[0], Some(ty));
        let Some(rest) = rest else { return Some(ty) };
        let variant = scope.index.qualified(ty, rest)?;
        return scope.note(words[1], Some(variant));
    }
    let (candidates, has_rival) = match subject {
        Shape::BuiltIn => (&[][..], false),
        Shape::Of(ty) => (scope.index.all(Pool::Inside(ty, Kind::Variant), text), false),
        Shape::Unknown => (scope.index.all(Pool::Variants, text), scope.global(text).is_some()),
    };
    match *candidates {
        [] => scope.name(name, Use::Plain),
        // What is matched may be an `Option` of the enum.
        [only] if !has_rival && text != "None" => scope.note(name.span, Some(only)),
        _ => scope.note(name.span, None),
    }
}
