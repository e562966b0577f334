//! What a name in an expression stands for.

use super::compound::Variants;
use super::context::{Context, Obj};
use super::expr::Evaluator;
use super::operand::{Meaning, Operand};
use super::question::{Path, Query, Subject};
use super::value::{Number, Origin, Value};
use super::{data, defines, fit, obj, record};
use crate::plan::Role;
use crate::resolve::{DefId, DefKind, Target};
use brink_syntax::ast::{Counter, IntType, Name, Properties};
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::source::Span;

impl Evaluator<'_, '_> {
    pub fn named(&mut self, name: Name) -> Option<Operand> {
        let about_output = |ev: &mut Self, query| {
            let int = ev.layout.link(&mut ev.cx, Subject::Output, query, name.span);
            Meaning::Value(Number::unsigned(int, Role::Length).into())
        };
        let meaning = match self.target(name)? {
            Target::Def(id) => self.defined(id, name.span)?,
            Target::Function(function) => Meaning::Function(function),
            Target::Truth(truth) => {
                Meaning::Value(Number::constant(truth.into(), IntType::U64).into())
            }
            Target::OutputSize => about_output(self, Query::Size),
            Target::OutputAddr => about_output(self, Query::Position(Counter::Address)),
            variant @ Target::Variant(..) => {
                Meaning::Value(record::literal(&mut self.cx, (variant, name.span), &[], name.span)?)
            }
            Target::None => {
                Meaning::Value(self.cx.add_compound(Variants::option(None), Origin::CONSTANT))
            }
            Target::Some | Target::Poison => return None,
        };
        Some(Operand { meaning, span: name.span })
    }

    /// Only the names that resolving has left for whoever needs them can still be unknown.
    pub fn target(&mut self, name: Name) -> Option<Target> {
        self.cx.defs.target(name).or_else(|| {
            let message = format!("there is nothing called `{}`", self.cx.name(name.symbol));
            self.cx.session.error(Class::Name, name.span, message)
        })
    }

    fn defined(&mut self, id: DefId, span: Span) -> Option<Meaning> {
        let Self { cx, layout, .. } = self;
        Some(match &cx.defs[id].kind {
            DefKind::Local => Meaning::Value(
                layout.cursor.frame.locals.iter().rfind(|(local, _)| *local == id)?.1?,
            ),
            DefKind::Const => Meaning::Named(id, defines::constant(cx, id, span)?),
            DefKind::Input(_) => Meaning::Named(id, input(cx, id, span)?),
            DefKind::Section(_) | DefKind::Label { .. } => Meaning::Place(Path::to(id)),
            kind @ (DefKind::Type(_) | DefKind::Import(_)) => {
                return cx.type_error(
                    span,
                    format!("`{}` is {}, not a value", cx.name_of(id), kind.describe()),
                );
            }
            DefKind::Region(..) => Meaning::Region(id, (*cx.globals.regions.get(&id)?)?),
            DefKind::Obj(record) => Meaning::Obj(id, self.obj(id, record)?),
        })
    }

    /// Reads an obj when it is first used, since a branch that is not taken may lack its file.
    fn obj(&mut self, id: DefId, record: &Properties) -> Option<Obj> {
        if let Some(&obj) = self.cx.globals.objs.get(&id) {
            return obj;
        }
        let mut texts = [None, None, None, None];
        for (text, expr) in texts.iter_mut().zip(obj::properties(&mut self.cx, record)?) {
            if let Some(expr) = expr {
                obj::refuse_objs(&mut self.cx, expr)?;
                *text = Some(
                    self.value(expr)
                        .and_then(|it| data::known_text(&mut self.cx, it, expr.span))?,
                );
            }
        }
        let obj = obj::read(&mut self.cx, texts, record.name.span);
        self.cx.globals.objs.insert(id, obj);
        obj
    }
}

/// A section of a file that is not called has only the defaults of that file's inputs.
fn input(cx: &mut Context, id: DefId, span: Span) -> Option<Value> {
    if let Some(&value) = cx.globals.inputs.get(&(cx.around.instance.call, id)) {
        return value;
    }
    let decl = cx.globals.declarations.get(&id)?.clone();
    fit::default(cx, &decl).or_else(|| {
        let error = Diagnostic::new(
            Class::Name,
            span,
            format!("input `{}` has no value, since its file is not called", decl.name),
        );
        cx.session.fail(error.help(
            "write the whole file, as in `wr FILE(NAME = VALUE);`, or give the input a default",
        ))
    })
}
