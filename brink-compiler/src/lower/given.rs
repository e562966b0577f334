//! The values that callers give, as values of a layout, and back.

use super::compound::{Compound, Key, KnownProgram, Program, Variants};
use super::context::Context;
use super::open;
use super::value::{Data, Origin, Value};
use crate::draft::{Int, POISONED, PieceId, PieceKind};
use crate::host::budget::Cost;
use crate::plan::input::{self, Bindings, Blob, Loadable, Misfit, Type, Unpacked};
use brink_runtime::number::widen;
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::source::Span;
use std::path::PathBuf;
use std::rc::Rc;

pub fn value(
    cx: &mut Context,
    ty: &Type,
    given: &input::Value<'_>,
    origin: Origin,
) -> Result<Value, Misfit> {
    cx.session.budget.add(Cost::Step, 1);
    let compound = match ty.unpack(given, cx.session.settings.limits.loaded_size)? {
        Unpacked::Number(bits) => return Ok(open::of_number(ty, Int::Known(bits), origin)),
        Unpacked::Data(data) => return Ok(open::of_data(ty, Data::new(piece(cx, data), origin))),
        Unpacked::List(elements) => {
            let element = ty.element().unwrap_or(ty);
            let values = elements.into_iter().enumerate().map(|(index, it)| {
                value(cx, element, it, origin)
                    .map_err(|misfit| misfit.inside(&ty.path_to(0, index)))
            });
            Compound::List(values.collect::<Result<_, _>>()?, Some(element.clone()))
        }
        Unpacked::Variant(variant, members) => {
            let members = ty.members().swap_remove(variant).into_iter().zip(members).enumerate();
            let values = members.map(|(index, (member, it))| {
                value(cx, member, it, origin)
                    .map_err(|misfit| misfit.inside(&ty.path_to(variant, index)))
            });
            let declared =
                if let Type::Declared(declared) = ty { Some(declared.clone()) } else { None };
            Variants::known(declared, variant, values.collect::<Result<_, _>>()?).into()
        }
        Unpacked::Loadable(loadable) => {
            let name = origin.inputs.places().next();
            let name = name
                .map_or("the loadable".into(), |it| cx.draft.input_uses.inputs[it].name.clone());
            program(cx, *loadable, name)
        }
        Unpacked::Key(key) => {
            cx.draft.keys.push(key.clone());
            Compound::Key(Key::Bound(cx.draft.keys.len() - 1))
        }
    };
    Ok(cx.add_compound(compound, origin))
}

pub fn program(cx: &mut Context, loadable: Loadable<'_>, name: String) -> Compound {
    let (gaps, Loadable { segments, entry, loaded }) = (loadable.gaps(), loadable);
    let segments = segments.into_iter().map(|(addr, data)| (addr, piece(cx, data))).collect();
    Compound::Loadable(Program::Known(Rc::new(KnownProgram {
        name,
        segments,
        gaps,
        entry,
        loaded,
        has_warned: false.into(),
    })))
}

fn piece(cx: &mut Context, data: Blob<'_>) -> PieceId {
    match data {
        Blob::Memory(bytes) => cx.draft.payload(&bytes),
        // Generated code would look for a file of its own.
        data if cx.session.mode.is_macro() => match data.into_memory() {
            Ok(bytes) => cx.draft.payload(&bytes),
            Err(error) => cx
                .session
                .fail(Diagnostic::new(Class::File, None, error.to_string()))
                .unwrap_or(POISONED),
        },
        Blob::File(file, range) if range == (0..file.len()) => {
            cx.draft.file((PathBuf::new(), file))
        }
        Blob::File(file, range) => {
            let (of, start) = (cx.draft.file((PathBuf::new(), file)), Int::Known(range.start));
            cx.draft.piece(
                PieceKind::Slice { of, start, span: Span::default() },
                Int::Known(range.end - range.start),
            )
        }
    }
}

/// A constant as a default. `None` if it has failed, or is a `loadable`.
pub fn of_constant(cx: &Context, value: Value) -> Option<input::Value<'static>> {
    Some(match (value, cx.compound(value)) {
        (Value::Number(number), _) => input::Value::Int(number.exact()?),
        (Value::Float(float), _) => {
            let bits = float.int.known()?;
            input::Value::Float(f64::from_bits(if float.bits == 32 { widen(bits) } else { bits }))
        }
        (Value::Text(data) | Value::Bytes(data), _) => cx.draft.bytes(data.piece)?.to_vec().into(),
        (_, Some(Compound::List(elements, _))) => input::Value::List(
            elements.iter().map(|&it| of_constant(cx, it)).collect::<Option<_>>()?,
        ),
        (_, Some(Compound::Variants(it))) => {
            let index = it.tag.known()? as usize;
            let Some(declared) = &it.declared else {
                return it.inner().map_or(Some(input::Value::None), |inner| of_constant(cx, inner));
            };
            let variant = &declared.variants[index];
            let members = variant.members.iter().zip(it.members[index].as_ref()?);
            let members = members
                .map(|(decl, &value)| Some((decl.name.clone().into(), of_constant(cx, value)?)));
            match (declared.is_enum, Bindings(members.collect::<Option<_>>()?)) {
                (true, members) => input::Value::Variant(variant.name.clone().into(), members),
                (false, members) => input::Value::Record(members),
            }
        }
        _ => return None,
    })
}
