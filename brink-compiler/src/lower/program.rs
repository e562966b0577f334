//! What a layout can do with a `loadable`.

use super::compound::{Compound, KnownProgram, Program, Variants};
use super::context::Context;
use super::value::{Data, Number, Origin, Value};
use super::{data, file, given, open};
use crate::container::{self, LoadOptions, Loaded};
use crate::draft::{Int, ZERO, say};
use crate::host::budget::Cost;
use crate::plan::Role;
use crate::plan::input::{Loadable, Type, View};
use brink_syntax::ast::IntType;
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::source::Span;

/// What stands in the gaps of a `loadable` that is taken as data.
const ERASED: u8 = 0xFF;

pub fn of(cx: &Context, value: Value) -> Option<Program> {
    if let Compound::Loadable(program) = cx.compound(value)? { Some(program) } else { None }
}

/// A `loadable`, or the file that a string names. With `allows_raw`, that may be in no format.
pub fn from_path_or_value(
    cx: &mut Context,
    value: Value,
    span: Span,
    allows_raw: bool,
) -> Option<Value> {
    let most = cx.session.settings.limits.loaded_size;
    let (name, loadable) = match value {
        _ if of(cx, value).is_some() => return Some(value),
        Value::Text(_) if allows_raw => {
            let (path, content) = file::open(cx, value, span)?;
            cx.session.spend(Cost::SkimmedByte, content.len().min(most), span)?;
            (path.display().to_string(), Loadable::of_file(content.into(), most))
        }
        Value::Text(_) => {
            let (name, loaded) = file::read_container(cx, value, span, |it| {
                container::load(it, &LoadOptions::default())
            })?;
            (name, Loadable::of_loaded(loaded))
        }
        _ => return cx.mismatch(span, "a loadable or the path of one", value),
    };
    let loadable =
        cx.session.check(Class::File, span, loadable.map_err(|why| format!("{name}: {why}")))?;
    let program = given::program(cx, loadable, name);
    Some(cx.add_compound(program, Origin { is_constant: false, ..value.origin() }))
}

/// `value`, where data is taken.
pub fn as_data(cx: &mut Context, value: Value, span: Span) -> Option<Data> {
    let origin = value.origin();
    match (value, of(cx, value)) {
        (Value::Bytes(data) | Value::Text(data), _) | (_, Some(Program::Raw(data))) => Some(data),
        (_, Some(Program::Open(place))) => {
            let bytes =
                open::view(cx, place, View::Bytes { pad: ERASED, has_holes: false }, origin);
            as_data(cx, bytes, span)
        }
        (_, Some(Program::Known(program))) => {
            warn_once(cx, &program, span);
            let gaps = program.gaps.clone().map_err(|why| format!("{} {why}", program.name));
            let mut pieces = Vec::new();
            for (gap, &(_, piece)) in
                cx.session.check(Class::Value, span, gaps)?.into_iter().zip(&program.segments)
            {
                pieces.extend(
                    (gap > 0)
                        .then(|| data::fill(cx, Int::Known(ERASED.into()), Int::Known(gap), span)),
                );
                pieces.push(piece);
            }
            Some(Data::new(data::concat(cx, &pieces, span), origin))
        }
        _ => cx.mismatch(span, "a section, a string or bytes", value),
    }
}

/// Says what is doubtful about the file, where its bytes are first used.
fn warn_once(cx: &mut Context, program: &KnownProgram, span: Span) {
    if !program.has_warned.replace(true)
        && let Some(warning) = program.loaded.as_ref().and_then(Loaded::warning)
    {
        let message = format!("{}: {warning}", program.name);
        cx.session.report(Diagnostic::new(Class::Warning, span, message));
    }
}

pub fn address(cx: &mut Context, program: &Program, origin: Origin) -> Value {
    let addr = match program {
        Program::Open(place) => return open::view(cx, *place, View::Address, origin),
        Program::Known(program) => program.segments.first().map_or(0, |&(addr, _)| addr),
        Program::Raw(_) => 0,
    };
    Number { int: Int::Known(addr), ty: IntType::U64, origin }.into()
}

/// The entry point, as an `Option`.
pub fn optional_entry(cx: &mut Context, program: &Program, origin: Origin) -> Value {
    let entry = match program {
        Program::Open(place) => return open::view(cx, *place, View::Entry, origin),
        Program::Known(program) => program.entry,
        Program::Raw(_) => None,
    };
    let entry =
        entry.map(|entry| Number { int: Int::Known(entry), ty: IntType::U64, origin }.into());
    cx.add_compound(Variants::option(entry), origin)
}

pub fn entry(cx: &mut Context, program: &Program, origin: Origin, span: Span) -> Option<Value> {
    let entry = optional_entry(cx, program, origin);
    let Compound::Variants(entry) = cx.compound(entry)? else { return None };
    cx.demand(entry.tag, span, || {
        say!["`", span, "` has no entry point; raw bytes never have one"]
    });
    Some(entry.inner().unwrap_or(Number::unsigned(ZERO, Role::Input).into()))
}

/// The list of `std::segments`.
pub fn segments(cx: &mut Context, program: &Program, origin: Origin, span: Span) -> Option<Value> {
    let segments = match program {
        Program::Open(place) => return Some(open::view(cx, *place, View::Segments, origin)),
        Program::Known(program) => {
            warn_once(cx, program, span);
            program.segments.clone()
        }
        Program::Raw(data) if cx.size(data.piece).known().is_some() => vec![(0, data.piece)],
        Program::Raw(_) => {
            return cx
                .needs_inputs(span, "whether these bytes make a segment depends on their size");
        }
    };
    let ty = Type::segment();
    let Type::Declared(declared) = &ty else { return None };
    let filled = Vec::from_iter(segments.into_iter().filter(|&(_, piece)| cx.size(piece) != ZERO));
    let records = filled.into_iter().map(|(addr, piece)| {
        let addr = Number { int: Int::Known(addr), ty: IntType::U64, origin }.into();
        let members = vec![addr, Value::Bytes(Data::new(piece, origin))];
        cx.add_compound(Variants::known(Some(declared.clone()), 0, members), origin)
    });
    let list = Compound::List(records.collect(), Some(ty.clone()));
    Some(cx.add_compound(list, origin))
}
