//! The uses of names in declarations and statements.

use super::declare::set_shape;
use super::expressions::{expr, pattern, ty, written};
use super::model::{Kind, Pool, Shape};
use super::scope::{Scope, Use};
use brink_syntax::ast::delbin::{self, Role, Struct};
use brink_syntax::ast::{
    Expr, ExprKind, Import, ImportSource, Item, Section, Statement, StatementKind,
};

pub fn item(scope: &mut Scope<'_>, item: &Item) {
    match item {
        Item::Section(it) => section(scope, it),
        Item::Output { section, address, packed, .. } => {
            scope.name(*section, Use::Plain);
            values(scope, address.iter().chain(packed));
        }
        Item::Const { name, value: Some(value) } => {
            let shape = expr(scope, value, Use::Plain);
            set_shape(scope, *name, shape);
        }
        Item::Assign { name, value } => {
            scope.name(*name, Use::Plain);
            values(scope, [value]);
        }
        Item::Import(Import { source: ImportSource::File(path), .. })
        | Item::Include(ImportSource::File(path), _) => values(scope, [path]),
        Item::Region(it) | Item::Obj(it) => values(scope, it.properties.iter().map(|it| &it.1)),
        Item::If(choice) => values(scope, choice.branches.iter().map(|it| &it.0)),
        Item::Statement(it) => statement(scope, it, false),
        Item::Const { .. }
        | Item::Input(_)
        | Item::Import(_)
        | Item::Include(..)
        | Item::Type(_)
        | Item::Strict => {}
    }
}

fn values<'e>(scope: &mut Scope<'_>, exprs: impl IntoIterator<Item = &'e Expr>) {
    exprs.into_iter().for_each(|it| _ = expr(scope, it, Use::Plain));
}

fn section(scope: &mut Scope<'_>, section: &Section) {
    section.region.into_iter().for_each(|name| _ = scope.name(name, Use::Plain));
    scope.section = scope.declared_at(section.name.span);
    for parameter in &section.parameters {
        let shape = parameter.ty.as_ref().map_or(Shape::Unknown, |it| ty(scope, it));
        set_shape(scope, parameter.name, shape);
        values(scope, &parameter.default);
        scope.locals.extend(scope.declared_at(parameter.name.span));
    }
    block(scope, &section.body, false);
    scope.locals.clear();
    scope.section = None;
}

/// What the caller has brought into scope since there were `outer` locals ends with the block.
fn inner_block(scope: &mut Scope<'_>, outer: usize, body: &[Statement], is_in_loop: bool) {
    body.iter().for_each(|it| statement(scope, it, is_in_loop));
    scope.locals.truncate(outer);
}

fn block(scope: &mut Scope<'_>, body: &[Statement], is_in_loop: bool) {
    inner_block(scope, scope.locals.len(), body, is_in_loop);
}

fn statement(scope: &mut Scope<'_>, Statement { kind, span }: &Statement, is_in_loop: bool) {
    let outer = scope.locals.len();
    match kind {
        StatementKind::Let(name, value) => {
            let shape = expr(scope, value, Use::Plain);
            scope.push_local(*name, shape);
        }
        StatementKind::Patch { address, body } => {
            values(scope, [&**address]);
            block(scope, body, is_in_loop);
        }
        StatementKind::Ignore(body) | StatementKind::Unsigned(body) => {
            block(scope, body, is_in_loop)
        }
        StatementKind::If(choice) => {
            for (condition, body) in &choice.branches {
                if let ExprKind::Matches(test) = &condition.kind {
                    let subject = expr(scope, &test.1, Use::Plain);
                    pattern(scope, &test.0, subject);
                } else {
                    values(scope, [condition]);
                }
                inner_block(scope, outer, body, is_in_loop);
            }
            block(scope, &choice.otherwise, is_in_loop);
        }
        StatementKind::Match(choice) => {
            let subject = expr(scope, &choice.subject, Use::Plain);
            for (test, body) in &choice.arms {
                pattern(scope, test, subject);
                inner_block(scope, outer, body, is_in_loop);
            }
        }
        StatementKind::For(repeat) => {
            let element = expr(scope, &repeat.over, Use::Plain);
            values(scope, &repeat.end);
            repeat.counter.into_iter().for_each(|name| scope.push_local(name, Shape::BuiltIn));
            scope.push_local(repeat.variable, element);
            inner_block(scope, outer, &repeat.body, true);
        }
        StatementKind::Struct(it) => structure(scope, it),
        StatementKind::Label(_) | StatementKind::Broken => {}
        _ => {
            scope.index.statements.insert(*span, is_in_loop);
            match kind {
                StatementKind::Write(data) => written(scope, data),
                _ => kind.each_expr(&mut |it| values(scope, [it])),
            }
        }
    }
}

fn structure(scope: &mut Scope<'_>, structure: &Struct) {
    scope.index.statements.extend(structure.fields.iter().map(|field| (field.span, false)));
    for used in structure.uses() {
        match (used, scope.section) {
            (delbin::Use::Name(name, Role::Field), Some(id)) => {
                _ = scope.note_in(Pool::Inside(id, Kind::Field), name)
            }
            (delbin::Use::Name(name, _), _) if scope.declared_at(name.span).is_none() => {
                _ = scope.name(name, Use::Plain)
            }
            _ => {}
        }
    }
}
