//! Finds where the sections and the segments of a file disagree. A flashing tool that goes by
//! segments would then write other bytes than we do.

use brink_runtime::sort;
use std::ops::Range;

use super::Tables;

/// What linkers put between sections: zeros, erased flash, and the traps of x86, Arm and MIPS.
const FILLERS: [u8; 5] = [0x00, 0xFF, 0xCC, 0xD4, 0xEF];
/// The traps of PowerPC, in both byte orders.
const WORD_FILLERS: [[u8; 4]; 2] = [[0x7F, 0xE0, 0x00, 0x08], [0x08, 0x00, 0xE0, 0x7F]];

pub(super) fn warnings(file: &[u8], tables: &Tables<'_>) -> impl Iterator<Item = String> {
    [bytes_in_no_section(file, tables), section_across_segments(tables)].into_iter().flatten()
}

fn bytes_in_no_section(file: &[u8], tables: &Tables<'_>) -> Option<String> {
    let of_sections = tables.sections.iter().filter_map(|section| {
        section.offset.map(|offset| offset..offset.saturating_add(section.size))
    });
    let mut known = Vec::from_iter(of_sections.chain(tables.headers.clone()));
    known.retain(|range| !range.is_empty());
    sort::by_key(&mut known, |range| range.start);
    let mut known = known.into_iter().peekable();
    let mut segments = Vec::from_iter(&tables.segments);
    sort::by_key(&mut segments, |segment| segment.offset);

    // Both lists ascend, so no byte of the file is looked at twice.
    let (mut at, mut first, mut count) = (0, None, 0);
    for segment in segments {
        let end = segment.offset.saturating_add(segment.size).min(file.len() as u64);
        at = segment.offset.max(at);
        while at < end {
            if let Some(range) = known.next_if(|range| range.start <= at) {
                at = range.end.max(at);
                continue;
            }
            let gap = at..known.peek().map_or(end, |next| next.start.min(end));
            if !is_padding(file, &gap) {
                first.get_or_insert((segment, segment.lma.saturating_add(at - segment.offset)));
                count += gap.end - gap.start;
            }
            at = gap.end;
        }
    }
    first.map(|(segment, addr)| {
        format!(
            "{count} bytes lie in no section and are not loaded; the first is at {addr:#X}, in \
             {segment}"
        )
    })
}

fn is_padding(file: &[u8], gap: &Range<u64>) -> bool {
    let bytes = || file[gap.start as usize..gap.end as usize].iter();
    FILLERS.iter().any(|filler| bytes().all(|byte| byte == filler || *byte == 0))
        || WORD_FILLERS.iter().any(|word| bytes().all(|byte| word.contains(byte)))
}

fn section_across_segments(tables: &Tables<'_>) -> Option<String> {
    let mut homeless = tables.sections.iter().filter(|it| it.is_loaded() && it.segment.is_none());
    homeless.find_map(|section| {
        let offset = section.offset.filter(|_| section.size > 0)?;
        let segment = (tables.segments.iter()).find(|segment| {
            offset.checked_sub(segment.offset).is_some_and(|at| at < segment.size)
        })?;
        Some(format!(
            "{section} reaches past the end of {segment}, so it is loaded where it runs, at {:#X}",
            section.vma
        ))
    })
}
