//! From a plan's marks to an outline, in which every copy of a section stands.

use super::{LabelEntry, Outline, PadEntry, SectionEntry};
use crate::eval::Machine;
use crate::eval::places::{self, Place};
use crate::host::budget::{Budget, Cost};
use crate::plan::MarkKind;
use brink_runtime::sort;

pub fn expand(machine: Machine<'_>, base_addr: u64, work: u64) -> Result<Outline, String> {
    let plan = machine.plan;
    let (mut sections, mut labels, mut padding) = (Vec::new(), Vec::new(), Vec::new());
    // The entries of the sections around the place at hand.
    let mut around = Vec::new();
    // A signature in an arm that is not taken covers nothing.
    let signs = plan.signatures().any(|(_, call, _)| machine.int(call.guard) != 0);
    let mut signed = Vec::new();
    let mut add = |Place { mark, depth, offset: file_offset, addr, addr_offset, size, .. }| {
        let [addr, addr_offset, size] = [addr, addr_offset, size].map(Option::unwrap_or_default);
        around.truncate(depth);
        let (mark, section) = (&plan.marks[mark], around.last().copied().unwrap_or(0));
        let name = mark.name.clone();
        if signs && size > 0 && mark.field.is_some_and(|field| field.is_signed) {
            signed.push(file_offset..file_offset + size);
        }
        match mark.kind {
            MarkKind::Section { region, .. } => {
                around.push(sections.len());
                sections.push(SectionEntry {
                    name,
                    depth,
                    addr,
                    addr_offset,
                    file_offset,
                    size,
                    region,
                });
            }
            MarkKind::Label => {
                labels.push(LabelEntry { name, section, addr, addr_offset, file_offset })
            }
            MarkKind::Padding { hole, .. } if size > 0 => {
                padding.push(PadEntry { section, file_offset, size, hole })
            }
            _ => {}
        }
    };
    places::visit(machine, (&Budget::new(work), Cost::MapEntry), &mut add).ok_or_else(|| {
        format!("a map of this many entries passes the work limit of {work} steps")
    })?;
    sort::by_key(&mut labels, |label| label.file_offset);
    sort::by_key(&mut signed, |range| range.start);
    signed.dedup_by(|next, last| {
        let touches = next.start <= last.end;
        last.end = if touches { last.end.max(next.end) } else { last.end };
        touches
    });
    let (constants, regions, size) =
        (plan.constants.clone(), plan.regions.clone(), machine.int(plan.size));
    Ok(Outline { base_addr, size, sections, labels, constants, regions, padding, signed })
}
