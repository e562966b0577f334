//! What to call the bytes of a statement.

use super::reader::Reader;
use crate::eval::Machine;
use crate::eval::places::Place;
use crate::plan::input::{Access, SlotId};
use crate::plan::{self, Int, Mark, Node, Piece, PieceId, Plan};
use brink_runtime::op::Op;
use brink_syntax::ast::Few;
use brink_syntax::source::Sources;

/// A statement's text is cut to this many characters.
const LONGEST_TEXT: usize = 48;

/// The part of an input that a statement is about.
pub(super) struct Subject {
    pub slot: SlotId,
    /// The index in each list around it, outermost first.
    pub rows: Few<u64>,
    /// Whether the statement writes just that. If not, it is the element that its loop has come to.
    pub is_written: bool,
}

/// For a place whose rounds are under way.
pub(super) fn subject(machine: Machine<'_>, place: &Place) -> Option<Subject> {
    let (plan, mark) = (machine.plan, &machine.plan.marks[place.mark]);
    let written = mark.kind.piece().and_then(|piece| input_in(plan, piece));
    let plan::Place { slot, mut row } = written.or_else(|| {
        let scope = plan.innermost(&[mark.offset], mark.kind.piece().as_slice());
        // The marks of a shared section are those of its first copy, wherever that stands.
        (plan.outwards(scope).count() == place.rounds.len()).then_some(())?;
        let (list, row) = plan.outwards(scope).find_map(|repeat| plan.row_of(repeat))?;
        Some(plan::Place { slot: plan.slots[list.slot].children[0], row: Some(row) })
    })?;
    let mut rows = Few::new();
    while let Some(&Node::Element { list, index }) = row.map(|row| &plan[row]) {
        rows.insert(0, machine.known(index)?);
        row = list.row;
    }
    Some(Subject { slot, rows, is_written: written.is_some() })
}

/// The input that `piece` spells, if it spells nothing else.
pub(super) fn input_in(plan: &Plan, piece: PieceId) -> Option<plan::Place> {
    let mut node = match plan[piece] {
        Piece::Input(place) => return Some(place),
        Piece::Ignored { of, .. } | Piece::Utf16 { of, .. } => return input_in(plan, of),
        Piece::Int { value, .. } | Piece::Number { value, .. } => value,
        _ => return None,
    };
    loop {
        match plan[node] {
            Node::Op { op: Op::AtMost | Op::FitsS, operands: [Int::Node(checked), _], .. } => {
                node = checked
            }
            Node::Input(place) => return plan.slots[place.slot].ty.bits().map(|_| place),
            _ => return None,
        }
    }
}

impl Reader<'_> {
    pub(super) fn path(&self, slot: SlotId, rows: &[u64]) -> String {
        self.plan.slots.path(slot, &self.plan.inputs, rows)
    }

    pub(super) fn name(&self, mark: usize, rounds: &[u64]) -> String {
        of(self.plan, self.report.sources(), mark, rounds, None, None)
    }
}

/// The label of a statement, or the path of the member that it writes, or else where it stands
/// and its text.
pub(super) fn of(
    plan: &Plan,
    sources: &Sources,
    mark: usize,
    rounds: &[u64],
    subject: Option<&Subject>,
    copy: Option<&str>,
) -> String {
    let (marks, mark) = (&plan.marks, &plan.marks[mark]);
    if let Some(label) = mark.field.and_then(|field| field.label) {
        return indexed(&marks[label], rounds, copy);
    }
    let is_part = |slot| !matches!(plan.slots[slot].access, Access::Input(_) | Access::View(_));
    let path = |it: &Subject| plan.slots.path(it.slot, &plan.inputs, &it.rows);
    let owner = match subject {
        Some(it) if !it.is_written => path(it),
        Some(it) if is_part(it.slot) => return path(it),
        _ => indexed(&marks[mark.parent], rounds, copy),
    };
    let mut span = mark.span;
    span.end -= u32::from(sources.text(span).ends_with(';'));
    format!("{owner}: {}", sources.quote(span, LONGEST_TEXT))
}

/// The name of a section or a label in these rounds. One that comes from an import, and stands in
/// the image more than once, goes by the label of its `copy`: `slot1.crc` for `box.crc`.
pub(super) fn indexed(mark: &Mark, rounds: &[u64], copy: Option<&str>) -> String {
    let name = match (copy.filter(|_| !mark.unique), mark.name.split_once('.')) {
        (Some(copy), Some((_, own))) => format!("{copy}.{own}"),
        _ => mark.name.clone(),
    };
    rounds.iter().fold(name, |name, round| format!("{name}[{round}]"))
}
