//! Tests a value against the patterns of `match` and `if let`.

use super::arguments::Locals;
use super::builtin;
use super::compound::{Compound, Variants};
use super::expr::Evaluator;
use super::value::Value;
use crate::draft::{Int, ONE, ZERO};
use crate::resolve::Target;
use brink_runtime::op::Op;
use brink_syntax::ast::{Expr, ExprKind, Match, Name, Pattern, PatternKind};
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::source::Span;
use hashbrown::HashSet;

/// A pattern, applied to a value.
pub struct Test {
    /// Not zero where it matches.
    pub condition: Int,
    pub bindings: Locals,
    covers: Vec<Case>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Case {
    All,
    Variant(usize),
    Truth(bool),
    Number(u64),
    Text(Vec<u8>),
}

/// The test of each arm. Together they must cover every value.
pub fn arms(ev: &mut Evaluator, subject: Value, choice: &Match, span: Span) -> Option<Vec<Test>> {
    let tests = Vec::from_iter(choice.arms.iter().map(|(pattern, _)| test(ev, subject, pattern)));
    let (tests, mut covered) = (tests.into_iter().collect::<Option<Vec<_>>>()?, HashSet::new());
    for (test, (pattern, _)) in tests.iter().zip(&choice.arms) {
        if covered.contains(&Case::All) || test.covers.iter().all(|case| covered.contains(case)) {
            ev.cx.session.report(Diagnostic::new(
                Class::Warning,
                pattern.span,
                "an earlier arm takes all that this matches",
            ));
        }
        covered.extend(test.covers.iter().cloned());
    }
    let missing = match ev.cx.compound(subject) {
        _ if covered.contains(&Case::All)
            || [true, false].iter().all(|&it| covered.contains(&Case::Truth(it))) =>
        {
            return Some(tests);
        }
        Some(Compound::Variants(it)) => {
            let missing = names(&it)
                .into_iter()
                .enumerate()
                .filter(|(index, _)| !covered.contains(&Case::Variant(*index)));
            Vec::from_iter(missing.map(|(_, name)| format!("`{name}`"))).join(", ")
        }
        _ => "all other values".into(),
    };
    if missing.is_empty() {
        return Some(tests);
    }
    let error = Diagnostic::new(
        Class::Type,
        span.to(choice.subject.span),
        format!("this `match` has no arm for {missing}"),
    );
    ev.cx.session.fail(error.help("add one, or end with `_ => { … }`"))
}

pub fn test(ev: &mut Evaluator, subject: Value, pattern: &Pattern) -> Option<Test> {
    let plain = |condition, case| Test { condition, bindings: Vec::new(), covers: vec![case] };
    match (&pattern.kind, ev.cx.compound(subject)) {
        (PatternKind::Any, _) => Some(plain(ONE, Case::All)),
        (PatternKind::Either(all), _) => {
            let tests = Vec::from_iter(all.iter().map(|it| test(ev, subject, it)));
            tests.into_iter().collect::<Option<Vec<_>>>()?.into_iter().reduce(|mut all, one| {
                all.condition = ev.cx.draft.op(Op::Either, all.condition, one.condition);
                all.covers.extend(one.covers);
                all
            })
        }
        (_, Some(Compound::Variants(variants))) => variant(ev, &variants, pattern),
        (PatternKind::Value(expr), None) => {
            equality(ev, subject, expr).map(|(condition, case)| plain(condition, case))
        }
        (PatternKind::Some(_), _) => {
            ev.cx.mismatch(pattern.span, "an `Option` for this pattern", subject)
        }
        _ => ev.cx.mismatch(
            pattern.span,
            "an enum, an integer or a string for this pattern",
            subject,
        ),
    }
}

fn equality(ev: &mut Evaluator, subject: Value, expr: &Expr) -> Option<(Int, Case)> {
    let truth = expr.as_call().and_then(|(name, _)| {
        if let Target::Truth(it) = ev.cx.defs.target(name)? { Some(it) } else { None }
    });
    let (wanted, cx) = (ev.constant(expr, "a pattern")?, &mut ev.cx);
    Some(match (subject, wanted, truth) {
        (Value::Number(it), _, Some(truth)) => {
            (cx.draft.op(if truth { Op::Ne } else { Op::Eq }, it.int, ZERO), Case::Truth(truth))
        }
        (Value::Number(it), Value::Number(wanted), _) => {
            let exact = wanted.exact()?;
            let fits = if it.ty.is_signed() { i64::try_from(exact).is_ok() } else { exact >= 0 };
            if !fits {
                return cx.type_error(expr.span, format!("no {:?} is {exact}", it.ty));
            }
            (cx.draft.op(Op::Eq, it.int, wanted.int), Case::Number(exact as u64))
        }
        (Value::Text(it) | Value::Bytes(it), Value::Text(wanted), _) => {
            let case = Case::Text(cx.draft.bytes(wanted.piece)?.into());
            (builtin::texts_equal(cx, &ev.layout.cursor, [it.piece, wanted.piece], expr.span), case)
        }
        _ => return cx.mismatch(expr.span, subject.describe(), wanted),
    })
}

fn variant(ev: &mut Evaluator, subject: &Variants, pattern: &Pattern) -> Option<Test> {
    let (cx, known) = (&mut ev.cx, names(subject));
    let (name, members, is_partial): (Option<Name>, &[[Name; 2]], _) = match &pattern.kind {
        PatternKind::Some(_) if subject.declared.is_none() => (None, &[], true),
        PatternKind::Value(Expr { kind: ExprKind::Name(name), .. }) => (Some(*name), &[], true),
        PatternKind::Variant { name, members, is_partial } => (Some(*name), members, *is_partial),
        _ => return cx.type_error(pattern.span, format!("expected one of {}", known.join(", "))),
    };
    let path = name.map_or("Some", |name| cx.name(name.symbol));
    let text = match path.rsplit_once("::") {
        Some((ty, variant))
            if subject
                .declared
                .as_ref()
                .is_some_and(|it| ty.rsplit("::").next() == Some(&it.name)) =>
        {
            variant
        }
        _ => path,
    };
    let Some(index) = known.iter().position(|&known| known == text) else {
        let error = Diagnostic::new(
            Class::Type,
            pattern.span,
            format!("there is no variant `{text}` here; there are {}", known.join(", ")),
        );
        return cx.session.fail(error.suggest(text, known));
    };
    let value = |at: usize| subject.members[index].as_ref().map(|values| values[at]);
    let mut bindings = Locals::new();
    if let PatternKind::Some(name) = pattern.kind {
        bindings.push((cx.defs.def_of(name)?, value(0)));
    }
    let declared = subject.declared.iter().flat_map(|it| &it.variants[index].members);
    let declared = Vec::from_iter(declared.map(|member| member.name.as_str()));
    for &[member, name] in members {
        let text = cx.name(member.symbol);
        let Some(at) = declared.iter().position(|&known| known == text) else {
            let error = Diagnostic::new(
                Class::Type,
                member.span,
                format!("`{}` has no member `{text}`", known[index]),
            );
            return cx.session.fail(error.suggest(text, declared));
        };
        bindings.push((cx.defs.def_of(name)?, value(at)));
    }
    if let Some(left) = declared
        .iter()
        .find(|&&it| !is_partial && members.iter().all(|[member, _]| cx.name(member.symbol) != it))
    {
        return cx.type_error(
            pattern.span,
            format!("this leaves out `{left}`; name it, or end with `..`"),
        );
    }
    let condition = cx.draft.op(Op::Eq, subject.tag, Int::Known(index as u64));
    Some(Test {
        condition: if subject.members[index].is_some() { condition } else { ZERO },
        bindings,
        covers: vec![Case::Variant(index)],
    })
}

fn names(variants: &Variants) -> Vec<&str> {
    variants
        .declared
        .as_ref()
        .map_or(vec!["None", "Some"], |it| it.variants.iter().map(|it| it.name.as_str()).collect())
}
