//! Resolves the names in an expression.

use super::definitions::{DefId, DefKind, Target};
use super::function::{self, Function};
use super::scope::{OUTPUT_ADDR, OUTPUT_SIZE, Scope};
use crate::plan::input;
use brink_syntax::ast::{Call, Expr, ExprKind, Name, Part, Pattern, PatternKind, Type, TypeKind};
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::source::Span;

/// What the place of an expression asks of its names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    /// They must be constants that are declared by now.
    Constants,
    /// Constants, or the regions that are declared ahead of this one.
    Regions(DefId),
    Anything,
    /// They need not exist, as in a branch that is not taken. Those that do count as used.
    Nothing,
}

pub fn expr(scope: &mut Scope<'_, '_>, expr: &Expr, need: Need) {
    match &expr.kind {
        ExprKind::Name(used) => _ = name(scope, *used, need),
        ExprKind::Call(called) => call(scope, called, expr.span, need),
        ExprKind::Part(whole) => part(scope, whole, need),
        ExprKind::Member(of, member) => {
            scope.defs.path_names.insert(member.symbol);
            self::expr(scope, of, need);
        }
        ExprKind::Record(record) => {
            name(scope, record.function, need);
            expr.each_operand(&mut |member| typed(scope, member, need));
        }
        ExprKind::List(_) | ExprKind::Method(_) => {
            expr.each_operand(&mut |operand| typed(scope, operand, need))
        }
        _ => expr.each_operand(&mut |operand| self::expr(scope, operand, need)),
    }
}

/// Of several labels of one name, a bound means that of the section which is cut.
fn part(scope: &mut Scope<'_, '_>, part: &Part, need: Need) {
    expr(scope, &part.of, need);
    let section = part.of.as_call().and_then(|(name, _)| scope.defs.def_of(name));
    for bound in part.start.iter().chain(&part.end) {
        if let (ExprKind::Name(used), Some(section)) = (&bound.kind, section)
            && scope.find(used.symbol).is_some_and(|id| scope.rivals(id).is_some())
            && let Some(label) = scope.label_in(section, used.symbol)
        {
            let target = definition(scope, label, *used, need);
            scope.defs.bind(*used, target);
        } else {
            expr(scope, bound, need);
        }
    }
}

/// Resolves what a pattern may name, and brings what it binds into scope.
pub fn pattern(scope: &mut Scope<'_, '_>, pattern: &Pattern) {
    match &pattern.kind {
        // Only the type of what is matched tells a variant from a name that is unknown.
        PatternKind::Value(value) => typed(scope, value, Need::Nothing),
        PatternKind::Variant { name: variant, .. } => _ = name(scope, *variant, Need::Nothing),
        PatternKind::Either(all) => all.iter().for_each(|it| self::pattern(scope, it)),
        PatternKind::Any | PatternKind::Some(_) => {}
    }
    pattern.bindings().into_iter().for_each(|name| scope.push_local(name));
}

pub fn ty(scope: &mut Scope<'_, '_>, ty: &Type) {
    match &ty.kind {
        TypeKind::List(inner) | TypeKind::Option(inner) => self::ty(scope, inner),
        TypeKind::Array(element, len) => {
            self::ty(scope, element);
            expr(scope, len, Need::Constants);
        }
        TypeKind::Named(used) if input::Type::named(scope.text(used.symbol)).is_some() => {}
        TypeKind::Named(used) => match scope.find(used.symbol) {
            Some(id) if matches!(scope.defs[id].kind, DefKind::Type(_)) => {
                scope.defs.bind(*used, Target::Def(id))
            }
            _ if scope.excused.contains(&used.symbol) => {}
            _ => {
                let word = scope.text(used.symbol);
                let help = "the types are u8 to u64, usize, i8 to i64, bool, f32, f64, str, bytes, loadable, \
                            key, [T; N], [T], Option<T>, and those of `record` and `enum`";
                let declared = scope.defs[scope.module]
                    .types
                    .iter()
                    .map(|&id| scope.text(scope.defs[id].symbol));
                let error =
                    Diagnostic::new(Class::Syntax, used.span, format!("there is no type `{word}`"));
                let error = error.help(help).suggest(word, declared);
                scope.session.report(error);
            }
        },
    }
}

/// An expression whose type is declared, so that it may be `true` or `false`.
pub fn typed(scope: &mut Scope<'_, '_>, value: &Expr, need: Need) {
    if let ExprKind::Name(used) = value.kind
        && let Ok(truth) = scope.text(used.symbol).parse()
        && scope.find(used.symbol).is_none()
    {
        return scope.defs.bind(used, Target::Truth(truth));
    }
    expr(scope, value, need);
}

/// The operand of `wr`, where a section goes before a function of its name.
pub fn written(scope: &mut Scope<'_, '_>, data: &Expr, need: Need) {
    let written = data.as_call().and_then(|(name, _)| Some((name, scope.find(name.symbol)?)));
    match written.filter(|&(_, id)| is_callable(scope, id)) {
        // Writing a section asks nothing about it, so it is not exposed.
        Some((name, id)) => {
            scope.defs.bind(name, Target::Def(id));
            data.each_operand(&mut |argument| typed(scope, argument, need));
        }
        None => expr(scope, data, need),
    }
}

fn is_callable(scope: &Scope<'_, '_>, id: DefId) -> bool {
    matches!(scope.defs[id].kind, DefKind::Section(_) | DefKind::Import(_))
}

pub fn name(scope: &mut Scope<'_, '_>, name: Name, need: Need) -> Option<DefId> {
    let target = match scope.find(name.symbol) {
        Some(id) if need == Need::Anything && scope.rivals(id).is_some() => {
            ambiguous(scope, id, name)
        }
        Some(id) => definition(scope, id, name, need),
        None => undeclared(scope, name, need)?,
    };
    scope.defs.bind(name, target);
    scope.defs.def_of(name)
}

fn ambiguous(scope: &mut Scope<'_, '_>, id: DefId, name: Name) -> Target {
    const SHOWN: usize = 6;
    let text = scope.text(name.symbol);
    let path = |&label: &DefId| {
        format!("`{}.{text}`", scope.text(scope.defs[scope.defs.owner(label)].symbol))
    };
    let paths = Vec::from_iter(scope.rivals(id).unwrap_or_default().iter().take(SHOWN).map(path));
    let error =
        Diagnostic::new(Class::Name, name.span, format!("several sections have a label `{text}`"));
    scope
        .session
        .fail(error.help(format!("say which: {}", paths.join(" or "))))
        .unwrap_or(Target::Poison)
}

fn definition(scope: &mut Scope<'_, '_>, mut id: DefId, name: Name, need: Need) -> Target {
    // Where it is not called, a file stands for the section of its `output`.
    if let DefKind::Import(module) = scope.defs[id].kind {
        id = scope.defs.output_of(module).unwrap_or(id);
    }
    let is_outside = scope.section != Some(scope.defs.owner(id));
    let is_place = matches!(scope.defs[id].kind, DefKind::Section(_) | DefKind::Label { .. });
    scope.defs.questions += usize::from(is_place);
    let def = &mut scope.defs[id];
    def.is_used = true;
    def.is_exposed |= is_outside && need == Need::Anything;
    let wanted = match (need, &def.kind) {
        (Need::Anything | Need::Nothing, _) | (_, DefKind::Const | DefKind::Type(_)) => {
            return Target::Def(id);
        }
        (Need::Regions(own), DefKind::Region(..)) if id < own => return Target::Def(id),
        (Need::Regions(_), DefKind::Region(..)) => "but not one that is declared ahead of this one",
        _ => "not a constant",
    };
    let kind = def.kind.describe();
    let message = format!("`{}` is {kind}, {wanted}", scope.text(name.symbol));
    scope.session.error(Class::Type, name.span, message).unwrap_or(Target::Poison)
}

fn undeclared(scope: &mut Scope<'_, '_>, name: Name, need: Need) -> Option<Target> {
    if let Some(found) = qualified(scope, name, need) {
        return Some(found);
    }
    let message = match (scope.text(name.symbol), need) {
        (OUTPUT_SIZE | OUTPUT_ADDR, Need::Constants | Need::Regions(_)) => {
            return Some(no_constant(scope, name.span));
        }
        (OUTPUT_SIZE, _) => return Some(Target::OutputSize),
        (OUTPUT_ADDR, _) => return Some(Target::OutputAddr),
        ("None", _) => return Some(Target::None),
        (text, Need::Constants | Need::Regions(_)) => {
            format!("no constant called `{text}` has been declared")
        }
        // `sizeof` takes the name of a function. Whoever evaluates it tells if there is none.
        (text, _) if text.contains("::") => {
            return Function::named(scope.session, text).map(Target::Function);
        }
        (text, Need::Anything) => format!("there is nothing called `{text}`"),
        (_, Need::Nothing) => return None,
    };
    scope.report_unknown(name, message);
    Some(Target::Poison)
}

/// A path that starts with an enum or an import, and that names no definition.
fn qualified(scope: &mut Scope<'_, '_>, name: Name, need: Need) -> Option<Target> {
    let (outer, last) = scope.text(name.symbol).rsplit_once("::")?;
    let (outer, last) = (outer.to_owned(), last.to_owned());
    let symbol = scope.session.names.intern(&outer);
    let id = scope.find(symbol)?;
    let (message, known) = match &scope.defs[id].kind {
        DefKind::Type(decl) if decl.is_enum => {
            let known = Vec::from_iter(decl.variants.iter().map(|it| scope.text(it.name.symbol)));
            if let Some(index) = known.iter().position(|&known| known == last) {
                return Some(Target::Variant(id, index));
            }
            (format!("`{outer}` has no variant `{last}`"), known)
        }
        &DefKind::Import(module) => {
            let known = scope.defs[module].globals().map(|id| scope.text(scope.defs[id].symbol));
            (format!("`{outer}` has no constant, section or type `{last}`"), known.collect())
        }
        _ => return None,
    };
    let error = Diagnostic::new(Class::Name, name.span, message).suggest(&last, known);
    (need != Need::Nothing).then(|| scope.session.fail(error).unwrap_or(Target::Poison))
}

fn call(scope: &mut Scope<'_, '_>, call: &Call, span: Span, need: Need) {
    let (name, is_constant) = (call.function, matches!(need, Need::Constants | Need::Regions(_)));
    let section = scope.find(name.symbol).filter(|&id| is_callable(scope, id));
    let text = scope.text(name.symbol);
    // In a macro any name may be an extension, so that comes last.
    let function = Function::named(scope.session, text).filter(|function| {
        !(scope.session.mode.is_macro() && matches!(function, Function::Extension(_)))
    });
    let target = match (function, section) {
        (Some(function), _) if need == Need::Constants && function.asks_layout() => {
            let poison = no_constant(scope, span);
            return scope.defs.bind(name, poison);
        }
        (Some(function), _) => Some(Target::Function(function)),
        (None, Some(_)) if is_constant => Some(no_constant(scope, span)),
        (None, Some(id)) => Some(Target::Def(id)),
        (None, None) if text == "Some" => Some(Target::Some),
        (None, None) => {
            qualified(scope, name, need).or_else(|| undeclared_function(scope, name, need))
        }
    };
    scope.defs.has_signature |= matches!(target, Some(Target::Function(Function::Sign)));
    target.into_iter().for_each(|target| scope.defs.bind(name, target));
    call.args.iter().for_each(|arg| typed(scope, &arg.value, need));
}

fn undeclared_function(scope: &mut Scope<'_, '_>, name: Name, need: Need) -> Option<Target> {
    let text = scope.text(name.symbol);
    match Function::named(scope.session, text)
        .or((text == function::COUNT).then_some(Function::Count))
    {
        Some(function) => Some(Target::Function(function)),
        None if need == Need::Nothing => None,
        None => {
            if !scope.excused.contains(&name.symbol) {
                scope.session.report(function::unknown(scope.session, name));
            }
            Some(Target::Poison)
        }
    }
}

fn no_constant(scope: &mut Scope<'_, '_>, span: Span) -> Target {
    let message = "this depends on the layout, so it is not a constant";
    scope.session.error(Class::Type, span, message).unwrap_or(Target::Poison)
}
