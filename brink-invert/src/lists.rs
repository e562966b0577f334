//! Goes through loops: to count their rounds, to measure them, and to take out the elements.
//!
//! One pass follows all loops over a list at once, each with a cursor of its own. Where the second
//! starts behind the first, an earlier pass measures the first.

use super::case::Case;
use super::code::{Code, ZERO};
use super::linear::{Linear, TermId};
use super::recipe::{Body, Expr, Found, Need, Needed, Rounds, Source, Step, Val, Var};
use super::results;
use super::scope::Scope;
use super::shape::{Kind, PartId};
use super::telling::{Test, Trust};
use super::terms::{Each, Term};
use brink_plan::plan::{Int, LoopId};
use brink_runtime::op::Op;

/// What may tell where a loop ends.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Means {
    /// A count or a size.
    Measure,
    /// Also the bytes that stand there.
    Bytes(Trust),
    /// Any, and elements are taken even where some loop over them is out of reach.
    Last,
}

enum End {
    Count(Val),
    Size(Val),
    /// With the start of the loop.
    Test(Test, Val),
}

/// A loop that takes part in a pass.
#[derive(Clone)]
struct Member {
    id: PartId,
    repeat: LoopId,
    case: Case,
}

/// Makes the first pass that tells anything new. `search` does all that can be done in one round.
pub fn pass(scope: &mut Scope, means: Means, search: fn(&mut Scope)) {
    let shape = scope.shape;
    let loops = Vec::from_iter(scope.pending.iter().filter_map(|&id| match shape[id].kind {
        Kind::Loop(repeat) => Some(Member { id, repeat, case: scope.case(id) }),
        _ => None,
    }));
    for driver in &loops {
        let (algebra, terms) = (scope.known.algebra, scope.known.terms);
        let each = algebra.each(driver.repeat);
        let is_along = |it: &&Member| {
            algebra.each(it.repeat) == each && !driver.case.excludes(terms, &it.case)
        };
        let members = Vec::from_iter(loops.iter().filter(is_along).cloned());
        let lacks_elements =
            matches!(each, Each::List(list) if !scope.is_placed(list, &driver.case));
        let (size, count) = (scope.size(driver.id), count(scope, driver));
        let is_wanted = match means {
            Means::Measure => lacks_elements || size.is_none() || count.is_none(),
            Means::Bytes(_) => size.is_none() && count.is_none(),
            Means::Last => true,
        };
        if is_wanted && attempt(scope, driver, members, means, search).is_some() {
            return;
        }
    }
}

fn count_of(scope: &Scope, member: &Member) -> Linear {
    scope.known.algebra.sum(scope.known.algebra.plan[member.repeat].count)
}

fn count(scope: &mut Scope, member: &Member) -> Option<Val> {
    let count = count_of(scope, member);
    scope.known.value(&count, &member.case)
}

fn end(scope: &mut Scope, driver: &Member, means: Means) -> Option<End> {
    if let Some(end) =
        count(scope, driver).map(End::Count).or_else(|| scope.size(driver.id).map(End::Size))
    {
        return Some(end);
    }
    let trust = match means {
        Means::Measure => return None,
        Means::Bytes(trust) => trust,
        Means::Last => Trust::Anywhere,
    };
    let reach = scope.reach(driver.id)?;
    let (element, behind) = (
        scope.scout(&driver.case).inside(&[driver.id]),
        scope.scout(&driver.case).behind(driver.id),
    );
    if let Some(test) = Test::new(scope, &element, &behind, Trust::Certain, false) {
        return Some(End::Test(test, reach.offset));
    }
    if let (Some((fill, Some(end))), true) =
        (scope.padding_behind(driver.id, &driver.case), trust > Trust::Certain)
    {
        let code = &mut scope.known.code;
        let room = code.op(Op::SaturatingSub, end, reach.offset);
        let len = code.select(reach.guard, room, ZERO);
        return Some(End::Size(code.let_be(Expr::Trim {
            offset: reach.offset,
            len,
            fill,
            unit: 1,
        })));
    }
    Some(End::Test(Test::new(scope, &element, &behind, trust, false)?, reach.offset))
}

/// One round, with all that can be known in it.
struct Round<'s> {
    scope: Scope<'s>,
    rounds: Rounds,
    /// The cursor of each member whose rounds can be measured.
    cursors: Vec<(Member, Var)>,
}

/// `Some` if it has told anything new.
fn attempt(
    scope: &mut Scope,
    driver: &Member,
    members: Vec<Member>,
    means: Means,
    search: fn(&mut Scope),
) -> Option<()> {
    let (guard, end) = (scope.guard(&driver.case)?, end(scope, driver, means)?);
    let (terms, each) = (scope.known.terms, scope.known.algebra.each(driver.repeat));
    let mut members = Vec::from_iter(
        members.into_iter().map(|it| Member { case: driver.case.and(terms, &it.case), ..it }),
    );
    // This also works out ahead of the loop what all its rounds need.
    let in_reach = members.iter().filter(|it| {
        scope.known.value(&scope.shape[it.id].at, &it.case).and(scope.guard(&it.case)).is_some()
    });
    let are_all_in_reach = in_reach.count() == members.len();
    let mut round = loop {
        let round = follow(scope, driver, &members, (guard, &end), search)?;
        if round.cursors.len() == members.len() {
            break round;
        }
        members = round.cursors.into_iter().map(|(member, _)| member).collect();
    };

    let mut elements = None;
    if let Each::List(list) = each
        && !scope.is_placed(list, &driver.case)
    {
        match results::collect(&mut round.scope) {
            Ok(found) if are_all_in_reach || means == Means::Last => elements = Some((list, found)),
            Ok(_) => {}
            Err(lacks) => scope.lacks.extend(lacks.first().map(|&lack| (list, lack))),
        }
    }
    let outer = if means == Means::Last { outer_numbers(scope, &mut round) } else { Vec::new() };
    let measures = round
        .cursors
        .iter()
        .any(|(it, _)| scope.known.value(&scope.shape[it.id].size, &it.case).is_none());
    (elements.is_some()
        || measures
        || !outer.is_empty()
        || !matches!(end, End::Count(_)) && count(scope, driver).is_none())
    .then_some(())?;

    let Round { scope: inner, mut rounds, cursors } = round;
    let (index, mark) = (Int::Node(rounds.index), Some(rounds.mark));
    rounds.body.steps = inner.known.code.steps;
    scope
        .known
        .code
        .origins
        .extend(inner.known.code.origins.into_iter().skip(scope.known.code.origins.len()));
    if let Some((slot, found)) = elements {
        rounds.body.found = found;
        scope.placed.push((
            driver.case.clone(),
            Found { slot, guard, source: Source::List(rounds.index), mark },
        ));
    }
    scope.known.code.steps.push(Step::Rounds(Box::new(rounds)));
    let count = count_of(scope, driver);
    scope.known.learn(&count, index, &driver.case);
    for (member, cursor) in cursors {
        scope.known.learn(&scope.shape[member.id].size, Int::Node(cursor), &member.case);
    }
    let has_rounds = scope.known.code.op(Op::Ne, index, ZERO);
    scope
        .from_loops
        .extend(outer.into_iter().map(|(term, var)| (term, has_rounds, Int::Node(var))));
    scope.known.note_news();
    Some(())
}

/// Searches one round, as if the cursors of all `members` could be kept. The result has only those
/// that can. `None` if the loop cannot be followed.
fn follow<'s>(
    outer: &Scope<'s>,
    driver: &Member,
    members: &[Member],
    (guard, end): (Val, &End),
    search: fn(&mut Scope),
) -> Option<Round<'s>> {
    let (mut known, shape) = (outer.known.clone(), outer.shape);
    let (algebra, terms, base) = (known.algebra, known.terms, &driver.case);
    (known.code.steps, known.to_undo) = Default::default();
    let (each, index) = (algebra.each(driver.repeat), known.code.var(None));
    known.bind(terms.find(&Term::Index(each))?, Int::Node(index), base);
    let mut cursors =
        Vec::from_iter(members.iter().map(|member| (member.clone(), known.code.var(None))));
    for (member, cursor) in &cursors {
        terms
            .find(&Term::Before(member.repeat))
            .inspect(|&term| known.bind(term, Int::Node(*cursor), &member.case));
    }
    let own = cursors.iter().find(|(member, _)| member.id == driver.id).map(|it| Int::Node(it.1));
    let mut goes_on = goes_on(&mut known.code, end, Int::Node(index), own)?;
    // A round that writes nothing is the last, or there would be no end.
    let was_empty = (!matches!(end, End::Count(_)) && shape.least_inside(driver.id) == 0)
        .then(|| known.code.var(None));
    if let Some(was_empty) = was_empty {
        let has_moved = known.code.agree(Int::Node(was_empty), false);
        goes_on = known.code.op(Op::Both, goes_on, has_moved);
    }
    let head = std::mem::take(&mut known.code.steps);

    let mut scope = Scope::new(known, shape, Some(each), base.clone(), outer.situation);
    search(&mut scope);
    let mut carried = Vec::new();
    cursors.retain(|&(ref member, cursor)| {
        let size = scope.known.value(&algebra.sum(algebra.plan[member.repeat].size), &member.case);
        let Some((size, guard)) = size.zip(scope.guard(&member.case)) else { return false };
        let start = scope.known.value(&shape[member.id].at, &member.case).unwrap_or(ZERO);
        let (code, mark) = (&mut scope.known.code, shape[member.id].mark);
        let (offset, size) = (code.add(start, Int::Node(cursor)), code.select(guard, size, ZERO));
        if member.id == driver.id {
            code.need(Need {
                guard,
                mark,
                offset,
                len: size,
                what: Needed::Round,
                told_by: code.origin(size),
            });
            carried.extend(was_empty.map(|var| (var, code.op(Op::Eq, size, ZERO))));
        }
        carried.push((cursor, code.add(Int::Node(cursor), size)));
        true
    });
    let rounds = Rounds {
        guard,
        mark: shape[driver.id].mark,
        index,
        carried,
        head,
        goes_on,
        body: Body::default(),
    };
    Some(Round { scope, rounds, cursors })
}

fn goes_on(code: &mut Code, end: &End, index: Val, cursor: Option<Val>) -> Option<Val> {
    Some(match end {
        End::Count(count) => code.op(Op::LtU, index, *count),
        End::Size(size) => code.op(Op::LtU, cursor?, *size),
        End::Test(test, start) => {
            let offset = code.add(*start, cursor?);
            test.at(code, offset)
        }
    })
}

/// The numbers from outside the loop that only its rounds hold, each with a variable that carries it out.
fn outer_numbers(scope: &mut Scope, round: &mut Round) -> Vec<(TermId, Var)> {
    let (algebra, base, mut outer) = (scope.known.algebra, round.scope.base.clone(), Vec::new());
    for slot in
        algebra.plan.slots.ids().filter(|&slot| algebra.plan.slots[slot].ty.bits().is_some())
    {
        if let Some(term) = algebra.number(slot).single().filter(|_| scope.owns(slot))
            && !scope.from_loops.iter().any(|it| it.0 == term)
            && scope.known.term(term, &base).is_none()
            && let Some(value) = round.scope.known.term(term, &base)
        {
            let origin = round.scope.known.code.origin(value);
            let var = round.scope.known.code.var(origin);
            round.rounds.carried.push((var, value));
            outer.push((term, var));
        }
    }
    outer
}
