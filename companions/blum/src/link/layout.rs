//! Writes the program as a Brink layout, and has Brink build it.
//!
//! Nothing from an archive enters the source but numbers and hex digits: the labels of symbol 7
//! are `start7` and `end7`, whatever its name.

use std::ops::Range;

use brink::{Compiler, Inputs, NoFiles};

use super::select::Selection;
use super::{MEMORY_SIZE, Section, Target, startup};
use crate::archive::{AddressPart, Relocation};
use crate::error::{Error, fail};

/// Code, variables and the table of addresses each have a bank of this size. So Brink lays out
/// even a program that overlaps itself or leaves memory, and the error can name the symbols.
/// Writing 16 bits of an address drops its bank.
const BANK_SIZE: usize = 1 << 24;
const CODE_BANK: usize = BANK_SIZE;
const RAM_BANK: usize = 2 * BANK_SIZE;
const TABLE_BANK: usize = 3 * BANK_SIZE;

/// The bytes of an address in the table, which leave out its bank.
const TABLE_WIDTH: usize = 3;

pub struct Layout {
    pub bytes: Vec<u8>,
    /// The addresses of each item, which may lie beyond memory.
    pub places: Vec<Range<usize>>,
}

pub fn lay_out(selection: &Selection<'_>, target: Target) -> Result<Layout, Error> {
    let size: usize = Section::ALL.map(|section| selection.size_of(section)).iter().sum();
    if size > MEMORY_SIZE {
        fail!("the symbols have {size} bytes in all, and the 6502 has {MEMORY_SIZE}");
    }
    // Empty symbols take no memory, but each is work for Brink.
    if selection.items.len() > MEMORY_SIZE {
        fail!(
            "there are {} symbols to place, and the limit is {MEMORY_SIZE}",
            selection.items.len()
        );
    }
    let compiler = Compiler::new().name("the linker's layout").files(NoFiles);
    let program = compiler.compile(&source(selection, target));
    let image = program.and_then(|program| program.build(&Inputs::new()));
    let mut bytes = image.map_err(|error| Error(error.to_string()))?.into_vec();

    let table = bytes.split_off(bytes.len() - selection.items.len() * 2 * TABLE_WIDTH);
    let address = |bytes: &[u8]| bytes.iter().fold(0, |high, &low| high << 8 | usize::from(low));
    let places = table.chunks(2 * TABLE_WIDTH).map(|row| row.split_at(TABLE_WIDTH));
    let places = places.map(|(start, end)| address(start)..address(end)).collect();
    if target == Target::Prg || target.placement().ram.is_some() {
        bytes.truncate(bytes.len() - selection.size_of(Section::Bss));
    }
    Ok(Layout { bytes, places })
}

/// A layout of the program with all of `bss`, and then a table of where each item starts and ends.
fn source(selection: &Selection<'_>, target: Target) -> String {
    let placement = target.placement();
    let [startup, text, data, bss] = [Section::Startup, Section::Text, Section::Data, Section::Bss]
        .map(|section| symbols(selection, section));
    let load_address = match target {
        Target::Prg => "wr16 abs(program);",
        Target::Placed(_) => "",
    };
    let move_to_ram = placement.ram.map(|ram| format!("set_addr {RAM_BANK} + {ram};"));
    let (move_to_ram, address) = (move_to_ram.unwrap_or_default(), placement.address);
    let rows =
        (0..selection.items.len()).map(|it| format!("wrbe24 [abs(start{it}), abs(end{it})];"));
    let table: String = rows.collect();
    let set_variables = match placement.ram {
        Some(_) => startup::set_variables(selection),
        None => String::new(),
    };
    format!(
        "section variables {{ {move_to_ram} data: {data} bss: {bss} }}
         section program {{ start0: {set_variables} {startup} {text} first_values: wr variables; }}
         section table {{ set_addr {TABLE_BANK}; {table} }}
         section all {{ {load_address} set_addr {CODE_BANK} + {address}; wr program; wr table; }}
         output all;"
    )
}

fn symbols(selection: &Selection<'_>, section: Section) -> String {
    let mut source = String::new();
    for (index, item) in selection.items.iter().enumerate().filter(|it| it.1.section == section) {
        // The start-up symbol starts earlier, with the code that sets the variables.
        if section != Section::Startup {
            source += &format!("start{index}:\n");
        }
        let mut patches: Vec<_> =
            item.symbol.relocations.iter().zip(&selection.targets[index]).collect();
        patches.sort_by_key(|(relocation, _)| relocation.offset);
        let mut written = 0;
        for (relocation, &target) in patches {
            let offset = usize::from(relocation.offset);
            source += &literal(&item.symbol.data[written..offset]);
            source += &relocated(relocation, target);
            written = offset + relocation.part.size();
        }
        source += &literal(&item.symbol.data[written..]);
        source += &format!("end{index}:\n");
    }
    source
}

fn literal(bytes: &[u8]) -> String {
    if bytes.is_empty() {
        return String::new();
    }
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 0xF]);
    let digits: String =
        digits.map(|it| char::from(b"0123456789ABCDEF"[usize::from(it)])).collect();
    format!("wrx \"{digits}\";\n")
}

fn relocated(relocation: &Relocation, target: usize) -> String {
    let sign = if relocation.increment < 0 { '-' } else { '+' };
    let address = format!("abs(start{target}) {sign} {}", relocation.increment.unsigned_abs());
    match relocation.part {
        AddressPart::Word => format!("wr16 {address};\n"),
        AddressPart::High => format!("wr8 ({address}) >> 8;\n"),
        AddressPart::Low => format!("wr8 {address};\n"),
    }
}
