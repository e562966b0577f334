//! What can be wrong with a symbol, before and after it has an address.

use super::layout::Layout;
use super::select::{Item, Selection};
use super::{LinkedSymbol, MEMORY_SIZE, Section, Target};
use crate::error::{Error, Quoted, fail};

/// Checks that each relocation has bytes of its own in the symbol, and that `bss` has no values.
pub fn contents(item: &Item<'_>) -> Result<(), Error> {
    let (data, relocations) = (&item.symbol.data, &item.symbol.relocations);
    if item.section == Section::Bss && (!relocations.is_empty() || data.iter().any(|&it| it != 0)) {
        fail!("{item} has a first value, which the section `bss` cannot hold; put it in `data`");
    }
    let mut patches: Vec<_> =
        relocations.iter().map(|it| (usize::from(it.offset), it.part.size())).collect();
    patches.sort_unstable();
    let mut free = 0;
    for (at, size) in patches {
        if at + size > data.len() {
            fail!(
                "{item} has {} bytes, so the relocation at offset {at} is outside it",
                data.len()
            );
        }
        if at < free {
            fail!("{item} has two relocations for the byte at offset {at}");
        }
        free = at + size;
    }
    Ok(())
}

/// Checks that all symbols and relocated addresses are in memory, and gives the symbols' places.
pub fn addresses(
    selection: &Selection<'_>,
    layout: &Layout,
    target: Target,
) -> Result<Vec<LinkedSymbol>, Error> {
    let mut symbols = Vec::new();
    for (item, place) in selection.items.iter().zip(&layout.places) {
        let (start, size) = (place.start, place.len());
        let Some(address) = u16::try_from(start).ok().filter(|_| place.end <= MEMORY_SIZE) else {
            fail!("{item} does not fit below $10000: it has {size} bytes at ${start:04X}");
        };
        let (name, section) = (item.symbol.name.clone(), item.symbol.section.clone());
        symbols.push(LinkedSymbol { name, section, address, size });
    }
    for (item, targets) in selection.items.iter().zip(&selection.targets) {
        for (relocation, &target) in item.symbol.relocations.iter().zip(targets) {
            let (address, increment) = (symbols[target].address, relocation.increment);
            if address.checked_add_signed(increment).is_none() {
                let (at, name) = (relocation.offset, Quoted(&relocation.symbol));
                fail!(
                    "{item} refers at offset {at} to {name} at ${address:04X} {increment:+}, \
                     which is outside $0000 to $FFFF"
                );
            }
        }
    }
    rom_and_ram(selection, layout, target)?;
    Ok(symbols)
}

fn rom_and_ram(selection: &Selection<'_>, layout: &Layout, target: Target) -> Result<(), Error> {
    let placement = target.placement();
    let Some(ram) = placement.ram.map(usize::from) else { return Ok(()) };
    let (rom, rom_size) = (usize::from(placement.address), layout.bytes.len());
    let ram_size = selection.size_of(Section::Data) + selection.size_of(Section::Bss);
    if rom + rom_size > MEMORY_SIZE {
        fail!("the code and first values do not fit below $10000: {rom_size} bytes at ${rom:04X}");
    }
    if rom.max(ram) < (rom + rom_size).min(ram + ram_size) {
        let (rom_last, ram_last) = (rom + rom_size - 1, ram + ram_size - 1);
        fail!(
            "the variables at ${ram:04X} to ${ram_last:04X} overlap the code at ${rom:04X} to \
             ${rom_last:04X}"
        );
    }
    Ok(())
}
