//! `obj`: chosen sections of ELF files.

use super::context::{Context, Obj};
use super::folder::Folder;
use super::properties;
use crate::container::{self, ObjSpec};
use crate::resolve::DefKind;
use brink_syntax::ast::{Expr, ExprKind, Properties};
use brink_syntax::diagnostic::Class;
use brink_syntax::source::Span;

pub fn properties<'r>(cx: &mut Context, record: &'r Properties) -> Option<[Option<&'r Expr>; 4]> {
    properties::read(cx, record, ["file", "section", "file_exclude", "section_exclude"], 2)
}

/// Keeps the reading of an obj from needing itself.
pub fn refuse_objs(cx: &mut Context, expr: &Expr) -> Option<()> {
    if let ExprKind::Name(name) = expr.kind
        && cx.defs.def_of(name).is_some_and(|id| matches!(cx.defs[id].kind, DefKind::Obj(_)))
    {
        return cx.type_error(name.span, "an obj's properties cannot depend on an obj");
    }
    let mut outcome = Some(());
    expr.each_operand(&mut |operand| outcome = outcome.and_then(|()| refuse_objs(cx, operand)));
    outcome
}

/// `texts` are the values of the [`properties`].
pub fn read(cx: &mut Context, texts: [Option<String>; 4], span: Span) -> Option<Obj> {
    let [file, section, file_exclude, section_exclude] = texts;
    let spec = ObjSpec { file: file?, section: section?, file_exclude, section_exclude };
    let mut first_error = None;
    for folder in cx.session.search_folders(span) {
        let mut files = Folder { session: cx.session, folder, span, read_any: false };
        match container::gather(&spec, &mut files) {
            Ok(obj) => {
                let piece = cx.draft.literal(&obj.data);
                return Some(Obj { piece, lma: obj.lma, vma: obj.vma, align: obj.align });
            }
            Err(error) if files.read_any => {
                return cx.session.error(Class::File, span, error.to_string());
            }
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    cx.session.error(Class::File, span, first_error?.to_string())
}
