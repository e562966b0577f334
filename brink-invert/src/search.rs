//! Finds a recipe: applies the most trustworthy rule that tells anything, until none does.

use super::algebra::Algebra;
use super::case::Case;
use super::fields::{self, Belief};
use super::knowledge::Knowledge;
use super::lack::{Missing, Unrecoverable};
use super::lengths::{self, Rule};
use super::lists::{self, Means};
use super::recipe::{Body, Expr, Recipe};
use super::scope::Scope;
use super::shape::{Kind, ROOT};
use super::situation::Situation;
use super::telling::Trust;
use super::{arms, code, defaults, results, survey, undo};
use brink_plan::host::budget::Budget;
use brink_plan::plan::Plan;

/// The steps of work that the searches for one recipe may take.
pub const PATIENCE: u64 = 50_000_000;

/// Most trustworthy first.
const RULES: &[fn(&mut Scope)] = &[
    |scope| lists::pass(scope, Means::Measure, search),
    |scope| fields::read(scope, Belief::Narrow),
    |scope| undo::by_constant(&mut scope.known, true),
    |scope| by_bytes(scope, Trust::Certain),
    |scope| by_bytes(scope, Trust::Leading),
    image_end,
    |scope| lengths::find(scope, Rule::Terminated),
    |scope| undo::options(&mut scope.known),
    arms::take_option,
    |scope| lengths::find(scope, Rule::Shortest),
    |scope| undo::by_constant(&mut scope.known, false),
    |scope| undo::least(&mut scope.known),
    |scope| by_bytes(scope, Trust::Anywhere),
    |scope| lengths::find(scope, Rule::BeforePadding),
    |scope| fields::read(scope, Belief::All),
    addresses,
    defaults::complete,
    |scope| lists::pass(scope, Means::Last, search),
];

pub fn recipe(
    plan: &Plan,
    situation: Situation<'_>,
    budget: &Budget,
) -> Result<Recipe, Vec<Unrecoverable>> {
    let mut algebra = Algebra::new(plan, situation.is_given);
    let shape = survey::shape(&mut algebra);
    let mut scope =
        Scope::new(Knowledge::new(&algebra, budget), &shape, None, Case::default(), situation);
    search(&mut scope);
    let found = results::collect(&mut scope).map_err(|lacks| match budget.is_spent() {
        true => vec![Unrecoverable { missing: Missing::Patience, ..lacks[0] }],
        false => lacks,
    })?;
    let mut body = Body { steps: scope.known.code.steps, found };
    code::finish(&mut body);
    Ok(Recipe { body, vars: scope.known.code.origins.len(), defaulted: Vec::new() })
}

fn search(scope: &mut Scope) {
    scope.teach_arms();
    let mut unchecked = scope.pending.clone();
    while !scope.known.budget.is_spent() {
        let epoch = scope.known.epoch;
        scope.known.revise_facts();
        undo::teach_known_truths(&mut scope.known);
        undo::exactly(&mut scope.known, &mut scope.branched);
        fields::read(scope, Belief::Whole);
        if scope.known.epoch != epoch {
            continue;
        }
        unchecked.retain(|&id| match scope.shape[id].kind {
            Kind::Loop(repeat) => fields::check_count(scope, id, repeat).is_none(),
            _ => false,
        });
        let tells = |rule: &fn(&mut Scope)| {
            rule(scope);
            scope.known.epoch != epoch
        };
        if !RULES.iter().any(tells) {
            return;
        }
    }
}

fn by_bytes(scope: &mut Scope, trust: Trust) {
    let epoch = scope.known.epoch;
    arms::decide(scope, trust);
    if scope.known.epoch == epoch {
        lists::pass(scope, Means::Bytes(trust), search);
    }
}

fn image_end(scope: &mut Scope) {
    if scope.situation.ends_image && scope.each.is_none() {
        let len = scope.known.code.let_be(Expr::ImageLen);
        scope.known.learn(&scope.shape[ROOT].size, len, &scope.base);
    }
}

fn addresses(scope: &mut Scope) {
    let algebra = scope.known.algebra;
    if scope.situation.has_addresses && scope.each.is_none() {
        for (index, segment) in algebra.plan.segments.iter().enumerate() {
            let address = scope.known.code.let_be(Expr::Address(index));
            scope.known.learn(&algebra.sum(segment.addr), address, &scope.base);
        }
    }
}
