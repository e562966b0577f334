//! The code that runs before `main`.

use super::Section;
use super::select::Selection;
use crate::archive::{AddressPart, Relocation, Symbol, Type};

pub const NAME: &str = "$startup.__start";

/// Where a Commodore 64 keeps its BASIC program.
pub const BASIC_ADDRESS: u16 = 0x0801;

const BNE: u8 = 0xD0;
const CPX_IMMEDIATE: u8 = 0xE0;
const INX: u8 = 0xE8;
const JMP: u8 = 0x4C;
const JSR: u8 = 0x20;
const LDA_ABSOLUTE_X: u8 = 0xBD;
const LDA_IMMEDIATE: u8 = 0xA9;
const LDX_IMMEDIATE: u8 = 0xA2;
const RTS: u8 = 0x60;
const STA_ABSOLUTE_X: u8 = 0x9D;

const PAGE: usize = 256;

/// A branch reaches 128 bytes back, and a page takes up to 6 bytes of a loop.
const PAGES_IN_A_LOOP: usize = 20;

/// `256 SYS2061`, and at that address a call of `main`.
pub fn basic_line(main: &str) -> Symbol {
    let line = b"\x0B\x08\x00\x01\x9E2061\0\0\0";
    let data = [&line[..], &[JSR, 0xFF, 0xFF, RTS]].concat();
    Symbol::new(NAME, Section::Startup.name(), Type::Phantom, data)
        .with_relocations([Relocation::new(13, main, 0, AddressPart::Word)])
}

pub fn jump(name: &str, main: &str) -> Symbol {
    Symbol::new(name, Section::Startup.name(), Type::Phantom, [JMP, 0xFF, 0xFF])
        .with_relocations([Relocation::new(1, main, 0, AddressPart::Word)])
}

/// Brink statements for code that copies from the label `first_values` to `data`, and clears `bss`.
///
/// It needs neither the stack nor pointers in the zero page, since the variables may be there.
pub fn set_variables(selection: &Selection<'_>) -> String {
    let indexed = |opcode, label, offset| format!("wr8 {opcode}; wr16 abs({label}) + {offset};\n");
    let (data_size, bss_size) = (selection.size_of(Section::Data), selection.size_of(Section::Bss));
    let mut code = for_each_byte("copy", data_size, |offset| {
        indexed(LDA_ABSOLUTE_X, "first_values", offset) + &indexed(STA_ABSOLUTE_X, "data", offset)
    });
    if bss_size > 0 {
        code += &format!("wr8 [{LDA_IMMEDIATE}, 0];\n");
    }
    code + &for_each_byte("clear", bss_size, |offset| indexed(STA_ABSOLUTE_X, "bss", offset))
}

/// Loops in which `step(offset)` handles the byte at `offset` + X, for `size` bytes in all.
fn for_each_byte(name: &str, size: usize, step: impl Fn(usize) -> String) -> String {
    if size == 0 {
        return String::new();
    }
    let repeat = |first: usize, body: String, test: &str| {
        let label = format!("{name}{first}");
        format!("{label}: {body} wr8 {INX}; {test} wr8 {BNE}; wr8 abs({label}) + 255 - abs();\n")
    };
    let (rest, whole) = (size % PAGE, size - size % PAGE);
    let mut code = format!("wr8 [{LDX_IMMEDIATE}, 0];\n");
    // X wraps around to 0, which ends each of these loops and readies the next.
    for pages in (0..whole).step_by(PAGE).collect::<Vec<_>>().chunks(PAGES_IN_A_LOOP) {
        code += &repeat(pages[0], pages.iter().copied().map(&step).collect(), "");
    }
    if rest > 0 {
        code += &repeat(whole, step(whole), &format!("wr8 [{CPX_IMMEDIATE}, {rest}];"));
    }
    code
}
