//! The names in Delbin structs, and what structs leave unsaid: their inputs and the output.

use super::definitions::{DefId, DefKind};
use super::scope::Scope;
use super::uses::{self, Need};
use crate::builtin::{Builtin, CrcParams};
use brink_runtime::sort;
use brink_syntax::ast::delbin::{Algorithm, Role, Struct, Use};
use brink_syntax::ast::{Input, Item, Member, Name, Type, TypeKind};
use brink_syntax::diagnostic::{Class, Diagnostic, ErrorCode};
use std::rc::Rc;

pub fn survey(scope: &mut Scope<'_, '_>, actions: &mut Vec<Item>) {
    let sections = Vec::from_iter(
        scope.defs[scope.module].sections.iter().filter_map(|&id| scope.defs.section(id).cloned()),
    );
    let structs = Vec::from_iter(sections.iter().filter_map(|section| section.as_struct()));
    let mut outer = Vec::new();
    for structure in &structs {
        for used in structure.uses() {
            match used {
                Use::Algorithm(used) => {
                    algorithm(used).err().into_iter().for_each(|error| scope.session.report(*error))
                }
                Use::Name(name, Role::Field) => check_field(scope, structure, name),
                Use::Name(name, role) if !scope.session.mode.is_delbin() => {
                    outer.push((name, role, name.symbol == structure.name.symbol));
                }
                Use::Name(..) => {}
            }
        }
    }
    // A bare name may be the size of a section, so the sections come first.
    sort::by_key(&mut outer, |&(_, role, _)| role);
    for (name, role, is_own) in outer {
        implied_input(scope, name, role);
        uses::name(scope, name, if is_own { Need::Nothing } else { Need::Anything });
    }
    let has_output = actions.iter().any(|item| matches!(item, Item::Output { .. }));
    if let ([only], false) = (&structs[..], has_output) {
        actions.push(Item::Output {
            section: only.name,
            address: None,
            packed: None,
            span: only.name.span,
        });
    }
}

/// The checksum or hash that a struct names.
pub fn algorithm(algorithm: &Algorithm) -> Result<Builtin, Box<Diagnostic>> {
    let found = match algorithm.is_hash {
        true => Builtin::hash_named(&algorithm.name),
        false if algorithm.name == "crc32" => Ok(Builtin::Crc32),
        false => CrcParams::named(&algorithm.name).map(Builtin::Crc),
    };
    found.map_err(|why| {
        Diagnostic::new(Class::Syntax, algorithm.span, why).code(ErrorCode::E04003).into()
    })
}

fn check_field(scope: &mut Scope<'_, '_>, structure: &Struct, name: Name) {
    if structure.field(name.symbol, 0).is_some() {
        return;
    }
    let text = scope.text(name.symbol);
    let message = format!("`{}` has no field `{text}`", scope.text(structure.name.symbol));
    let mut error = Diagnostic::new(Class::Name, name.span, message).code(ErrorCode::E02002);
    if !scope.session.is_halted && scope.session.diagnostics.would_show(name.span) {
        error = error.suggest(text, structure.fields.iter().map(|it| scope.text(it.name.symbol)));
    }
    scope.session.report(error);
}

/// Declares the input that `name` stands for, if nothing else is called so.
fn implied_input(scope: &mut Scope<'_, '_>, name: Name, role: Role) -> Option<DefId> {
    let text = scope.text(name.symbol);
    // `-D` makes a constant of an integer, which may then be negative too.
    let is_constant =
        text.starts_with("__") || (role == Role::Number && scope.is_defined(name.symbol));
    if is_constant || scope.global(name.symbol).is_some() || scope.excused.contains(&name.symbol) {
        return None;
    }
    let ty = match role {
        Role::Section => "bytes",
        Role::Text => "str",
        Role::Number | Role::Field => "u64",
    };
    // In a macro the type is that of a Rust value, and is not to be guessed.
    if role != Role::Section && scope.session.mode.is_macro() {
        let error = Diagnostic::new(Class::Name, name.span, format!("`{text}` is not declared"))
            .help(format!("give it a type, as in `input {text}: {ty};`"));
        scope.excused.insert(name.symbol);
        return scope.session.fail(error);
    }
    let word = Name { symbol: scope.session.names.intern(ty), ..name };
    let member =
        Member { name, ty: Type { kind: TypeKind::Named(word), span: name.span }, default: None };
    let input = Input { keyword: name.span, is_const: false, member };
    scope.declare(name, DefKind::Input(Rc::new(input)))
}
