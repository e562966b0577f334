//! Reads the parts whose place is known.

use super::case::Case;
use super::code::ZERO;
use super::knowledge::Knowledge;
use super::linear::{Linear, MINUS_ONE};
use super::recipe::{Expr, Form, Found, Need, Needed, Read, Source, Val};
use super::scope::{Reach, Scope};
use super::shape::{Bits, Kind, PartId};
use super::terms::Term;
use brink_plan::plan::input::SlotId;
use brink_plan::plan::{Int, LoopId};
use brink_runtime::op::Op;
use brink_runtime::sort;
use brink_runtime::spelling::{Spelling, Spelt};

/// A loop whose rounds may write nothing has at most this many more than the image has bytes.
const MOST_EMPTY_ROUNDS: u64 = 1 << 16;

/// Which parts to believe.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Belief {
    /// Those that hold all of their value.
    Whole,
    /// Also a field that is narrower than its input, and may have lost bits.
    Narrow,
    /// Also what stands in an `ignore`, and a slice of an input.
    All,
}

/// Reads all that is whole, or else the one best part that `belief` allows.
pub fn read(scope: &mut Scope, belief: Belief) {
    let (shape, epoch) = (scope.shape, scope.known.epoch);
    let mut order = scope.pending.clone();
    if belief > Belief::Whole {
        sort::by_key(&mut order, |&id| std::cmp::Reverse(shape[id].size.known()));
    }
    let mut done = hashbrown::HashSet::new();
    for id in order.into_iter().filter(|&id| !shape[id].is_ignored || belief == Belief::All) {
        let outcome = match &shape[id].kind {
            Kind::Int { width, big_endian, fields } => {
                integer(scope, id, (*width, *big_endian), fields, belief)
            }
            Kind::Spelt(value, spelling) => spelt(scope, id, value, *spelling),
            Kind::Data { skipped: Some(_), .. } if belief < Belief::All => None,
            Kind::Data { slot, form, skipped } => data(scope, id, *slot, *form, skipped.as_ref()),
            _ => None,
        };
        done.extend(outcome.map(|()| id));
        // What one narrow field tells may bring a wider one within reach.
        if belief > Belief::Whole && scope.known.epoch != epoch && !scope.known.facts.is_empty() {
            break;
        }
    }
    scope.pending.retain(|id| !done.contains(id));
}

fn integer(
    scope: &mut Scope,
    id: PartId,
    (width, big_endian): (u8, bool),
    fields: &[Bits],
    belief: Belief,
) -> Option<()> {
    let (case, terms) = (scope.case(id), scope.known.terms);
    let unknown =
        Vec::from_iter(fields.iter().map(|it| scope.known.split(&it.value, &case).unknown));
    if unknown.iter().all(|it| it.terms.is_empty()) {
        return Some(());
    }
    let (mut values, first) =
        (Vec::from_iter(fields.iter().map(|it| it.value.clone())), &fields[0]);
    let slot = lone_slot(scope, &unknown[0]).filter(|_| fields.len() == 1);
    let is_measure = terms.is_measure(&unknown[0]);
    if !first.bounds.fits(first.width) && slot.is_none_or(|(bits, _)| bits > first.width) {
        match terms.existing_floor(&first.value, 1 << first.width) {
            // Another field holds the bits above.
            Some(above) => values[0] = values[0].minus(&above.times(1 << first.width)),
            None if is_measure && width < 4 && has_wider(scope, &unknown[0], width) => return None,
            None if !is_measure && belief == Belief::Whole => return None,
            None => {}
        }
    }
    let Reach { guard, offset } = scope.reach(id)?;
    let (known, mark) = (&mut scope.known, scope.shape[id].mark);
    let all = known.code.read(Read { guard, mark, offset, width, big_endian, moves: false });
    for (field, sum) in fields.iter().zip(&values) {
        let is_signed = field.bounds.min < 0
            && *sum == field.value
            && (fields.len() > 1 || slot.map_or(!is_measure, |it| it.1));
        let mut value = known.code.op(Op::ShrU, all, Int::Known(field.shift.into()));
        if is_signed || field.width < 8 * width {
            value = known.code.cut(value, field.width, is_signed);
        }
        match slot.filter(|&(bits, _)| bits > field.width && *sum == field.value) {
            Some(slot) => narrow(known, sum, value, (field.width, slot), &case),
            None => _ = known.learn(sum, value, &case),
        }
    }
    Some(())
}

/// The bits and the sign of the one input that `unknown` adds or subtracts.
fn lone_slot(scope: &Scope, unknown: &Linear) -> Option<(u8, bool)> {
    let [(id, 1 | MINUS_ONE)] = unknown.terms[..] else { return None };
    let Term::Slot(slot) = scope.known.terms[id].term else { return None };
    scope.known.algebra.plan.slots[slot].ty.bits()
}

fn has_wider(scope: &mut Scope, unknown: &Linear, than: u8) -> bool {
    let shape = scope.shape;
    let is_wider = |id: &PartId| match &shape[*id].kind {
        Kind::Int { width, fields, .. } => {
            *width > than && !shape[*id].is_ignored && fields[0].value.terms == unknown.terms
        }
        _ => false,
    };
    let wider = Vec::from_iter(scope.pending.iter().copied().filter(is_wider));
    wider.into_iter().any(|id| shape[id].case.literals().is_empty() && scope.reach(id).is_some())
}

/// Several inputs give the bytes of a narrow field. This takes the one whose sum fits the field,
/// and if the input's type has no such value, the least.
fn narrow(
    known: &mut Knowledge,
    sum: &Linear,
    total: Val,
    (width, (bits, signed)): (u8, (u8, bool)),
    case: &Case,
) {
    let split = known.split(sum, case);
    let ((id, factor), rest) = (split.unknown.terms[0], known.known_part(&split));
    let mut value =
        if factor == 1 { known.code.sub(total, rest) } else { known.code.sub(rest, total) };
    if rest != ZERO || factor != 1 {
        let kept = known.code.cut(value, bits.min(if signed { 64 } else { 63 }), signed);
        let (fits, wrapped) =
            (known.code.op(Op::Eq, kept, value), known.code.cut(value, width, signed));
        value = known.code.select(fits, value, wrapped);
    }
    known.bind(id, value, case);
}

fn spelt(scope: &mut Scope, id: PartId, value: &Linear, spelling: Spelling) -> Option<()> {
    let case = scope.case(id);
    if scope.known.value(value, &case).is_some() {
        return Some(());
    }
    let most = (spelling.radix == Spelling::LEB128).then_some(Int::Known(Spelt::ROOM as u64));
    let len = scope.size(id).or(most)?;
    read_spelt(scope, id, len)
}

/// Reads the number that `id` spells in at most `len` bytes.
pub fn read_spelt(scope: &mut Scope, id: PartId, len: Val) -> Option<()> {
    let (part, case) = (&scope.shape[id], scope.case(id));
    let Kind::Spelt(value, spelling) = &part.kind else { return None };
    let offset = scope.reach(id)?.offset;
    let number = scope.known.code.let_be(Expr::Spelt { offset, len, spelling: *spelling });
    scope.known.code.blame(number, part.mark);
    scope.known.learn(value, number, &case);
    Some(())
}

fn data(
    scope: &mut Scope,
    id: PartId,
    slot: SlotId,
    form: Form,
    skipped: Option<&Linear>,
) -> Option<()> {
    let (case, mark) = (scope.case(id), scope.shape[id].mark);
    if !scope.owns(slot) || scope.is_placed(slot, &case) {
        return Some(());
    }
    let Reach { guard, mut offset } = scope.reach(id)?;
    let len = match skipped {
        None => scope.size(id)?,
        Some(skipped) => {
            let skipped = scope.known.value(skipped, &case)?;
            offset = scope.known.code.sub(offset, skipped);
            scope.known.value(scope.known.algebra.number(slot), &case)?
        }
    };
    let (known, is_shortest) = (&mut scope.known, scope.shortened.contains(&id));
    let told_by = known.code.origin(len);
    known.code.need(Need { guard, mark, offset, len, what: Needed::Data(slot), told_by });
    match known.terms.find(&Term::Offset(slot)).filter(|_| form == Form::Plain) {
        Some(place) => known.bind(place, offset, &case),
        None => known.note_news(),
    }
    let source = Source::Data { offset, len, form, told_by, is_shortest };
    scope.placed.push((case, Found { slot, guard, source, mark: Some(mark) }));
    Some(())
}

/// Checks the count of a loop against the bytes that are left, before anything runs it.
pub fn check_count(scope: &mut Scope, id: PartId, repeat: LoopId) -> Option<()> {
    let (case, algebra) = (scope.case(id), scope.known.algebra);
    let count = scope.known.value(&algebra.sum(algebra.plan[repeat].count), &case)?;
    let (guard, least) = (scope.guard(&case)?, scope.shape.least_inside(id));
    let start = scope.reach(id).map_or(ZERO, |reach| reach.offset);
    let code = &mut scope.known.code;
    let (offset, len) = match (count, least) {
        (Int::Known(_), _) => return Some(()),
        (_, 0) => (ZERO, code.op(Op::SaturatingSub, count, Int::Known(MOST_EMPTY_ROUNDS))),
        _ => {
            let capped = code.op(Op::Min, count, Int::Known(i64::MAX as u64 / least));
            (start, code.times(capped, least))
        }
    };
    let (mark, told_by) = (scope.shape[id].mark, code.origin(count));
    code.need(Need { guard, mark, offset, len, what: Needed::Rounds, told_by });
    Some(())
}
