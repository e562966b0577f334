//! Regions as a linker script and as CMake spell them.

use super::RegionEntry;
use hashbrown::HashSet;

const BANNER: &str = "Written by brink. Edits are lost at the next build.";

/// The words that GNU ld takes as a region's name only in quotes. Other names get none, since tools
/// that read `memory.x` themselves do not expect them.
const LD_KEYWORDS: &str = "ABSOLUTE ADDR AFTER ALIGN ALIGNOF ALIGN_WITH_INPUT ASSERT AT BEFORE BIND \
    BLOCK CONSTANT DATA_SEGMENT_ALIGN DATA_SEGMENT_END DATA_SEGMENT_RELRO_END DEFINED ENTRY EXTERN \
    FLOAT FORCE_COMMON_ALLOCATION FORCE_GROUP_ALLOCATION GROUP HIDDEN HLL INCLUDE \
    INHIBIT_COMMON_ALLOCATION INPUT INSERT LD_FEATURE LENGTH LOADADDR LOG2CEIL MAP MAX MEMORY MIN \
    NEXT NOCROSSREFS NOCROSSREFS_TO NOFLOAT ONLY_IF_RO ONLY_IF_RW ORIGIN OUTPUT OUTPUT_ARCH \
    OUTPUT_FORMAT OVERLAY PHDRS PROVIDE PROVIDE_HIDDEN REGION_ALIAS SEARCH_DIR SECTIONS \
    SEGMENT_START SIZEOF SIZEOF_HEADERS SPECIAL STARTUP SUBALIGN SYSLIB TARGET VERSION l len o org";

pub fn ld(regions: &[RegionEntry]) -> String {
    let mut text = format!("/* {BANNER} */\nMEMORY\n{{\n");
    for (name, RegionEntry { addr, size, .. }) in identifiers(regions).into_iter().zip(regions) {
        let quote = if LD_KEYWORDS.split(' ').any(|word| word == name) { "\"" } else { "" };
        text += &format!("  {quote}{name}{quote} : ORIGIN = {addr:#010X}, LENGTH = {size:#010X}\n");
    }
    text + "}\n"
}

pub fn cmake(regions: &[RegionEntry]) -> String {
    let mut text = format!("# {BANNER}\n");
    for (name, &RegionEntry { addr, size, .. }) in identifiers(regions).into_iter().zip(regions) {
        for (suffix, value) in [("ADDR", addr), ("SIZE", size), ("END", addr + size)] {
            text += &format!("set({name}_{suffix} {value:#010X})\n");
        }
    }
    text
}

/// `board.FLASH` becomes `board_FLASH`, with a number behind it if that name is taken.
fn identifiers(regions: &[RegionEntry]) -> Vec<String> {
    let mut taken: HashSet<_> = regions.iter().map(|region| region.name.clone()).collect();
    let identifier = |RegionEntry { name, .. }: &RegionEntry| {
        let stem = name.replace(|it: char| !it.is_ascii_alphanumeric(), "_");
        let (mut candidate, mut number) = (stem.clone(), 1);
        while candidate != *name && !taken.insert(candidate.clone()) {
            number += 1;
            candidate = format!("{stem}_{number}");
        }
        candidate
    };
    regions.iter().map(identifier).collect()
}
