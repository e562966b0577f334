//! Chooses the symbols of a program, and resolves their names.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;
use std::path::Path;

use super::{Linker, Section, Target, check, startup};
use crate::archive::Symbol;
use crate::error::{Error, Quoted, fail};

/// A symbol, and where it comes from.
pub struct Item<'a> {
    pub symbol: Cow<'a, Symbol>,
    pub section: Section,
    /// None for the linker's own.
    file: Option<&'a str>,
}

impl fmt::Display for Item<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.file {
            Some(file) => write!(f, "{} in {file:?}", Quoted(&self.symbol.name)),
            None => write!(f, "the linker's {}", Quoted(&self.symbol.name)),
        }
    }
}

/// The symbols to place, in order. The first is the start-up symbol.
pub struct Selection<'a> {
    pub items: Vec<Item<'a>>,
    /// For each item, the index of the item that each of its relocations names.
    pub targets: Vec<Vec<usize>>,
}

impl Selection<'_> {
    pub fn size_of(&self, section: Section) -> usize {
        let items = self.items.iter().filter(|item| item.section == section);
        items.map(|item| item.symbol.data.len()).sum()
    }
}

pub fn select<'a>(linker: &'a Linker<'_>, target: Target) -> Result<Selection<'a>, Error> {
    let mut items = gather(linker)?;
    by_name(&items)?;
    provide_startup(linker, target, &mut items)?;
    let mut kept =
        if linker.prune { reached(&items)? } else { vec![true; items.len()] }.into_iter();
    items.retain(|_| kept.next() == Some(true));

    let names = by_name(&items)?;
    // Constants are sorted last, so dropping them changes no index.
    let placed = items.partition_point(|item| item.section != Section::Constant);
    let resolve = |item| check::contents(item).and_then(|()| targets(&items, &names, item));
    let targets = items[..placed].iter().map(resolve).collect::<Result<_, _>>()?;
    items.truncate(placed);
    Ok(Selection { items, targets })
}

/// All symbols, in the order of linking.
fn gather<'a>(linker: &'a Linker<'_>) -> Result<Vec<Item<'a>>, Error> {
    let mut items = Vec::new();
    for (file, archive) in &linker.inputs {
        for symbol in &archive.symbols {
            let Some(section) = Section::ALL.into_iter().find(|it| it.name() == symbol.section)
            else {
                let (name, section) = (Quoted(&symbol.name), Quoted(&symbol.section));
                let known = Section::ALL.map(Section::name).join(", ");
                fail!("{name} in {file:?} has the section {section}; the sections are {known}");
            };
            items.push(Item { symbol: Cow::Borrowed(symbol), section, file: Some(file) });
        }
    }
    items.sort_by_key(|item| item.section);
    Ok(items)
}

fn by_name<'a>(items: &'a [Item<'_>]) -> Result<HashMap<&'a str, usize>, Error> {
    let mut names = HashMap::with_capacity(items.len());
    for (index, item) in items.iter().enumerate() {
        if let Some(first) = names.insert(item.symbol.name.as_str(), index) {
            fail!("a name is defined twice: {} and {item}", items[first]);
        }
    }
    Ok(names)
}

/// Leaves exactly one start-up symbol. An archive's own is for a `.prg`, and gives way elsewhere.
fn provide_startup(
    linker: &Linker<'_>,
    target: Target,
    items: &mut Vec<Item<'_>>,
) -> Result<(), Error> {
    let supplied = items.partition_point(|item| item.section == Section::Startup);
    let symbol = match (&items[..supplied], target) {
        ([first, second, ..], _) => fail!("there are two start-up symbols: {first} and {second}"),
        ([own], Target::Prg) => {
            let calls = |main| own.symbol.relocations.iter().any(|it| it.symbol == main);
            if let Some(main) = linker.main.as_deref().filter(|main| !calls(*main)) {
                fail!("cannot start with {}: the start-up symbol {own} does not", Quoted(main));
            }
            return Ok(());
        }
        ([], Target::Prg) => startup::basic_line(find_main(linker, items)?),
        (own, Target::Placed(_)) => {
            let name = own.first().map_or(startup::NAME, |own| &own.symbol.name);
            startup::jump(name, find_main(linker, &items[supplied..])?)
        }
    };
    let item = Item { symbol: Cow::Owned(symbol), section: Section::Startup, file: None };
    items.splice(..supplied, [item]);
    Ok(())
}

fn find_main<'a>(linker: &Linker<'_>, items: &'a [Item<'_>]) -> Result<&'a str, Error> {
    let named = |name: &str| items.iter().find(|item| item.symbol.name == name);
    let stem = linker.inputs.first().and_then(|(file, _)| Path::new(file).file_stem()?.to_str());
    let main = if let Some(name) = &linker.main {
        let Some(main) = named(name) else { fail!("no archive defines {}", Quoted(name)) };
        main
    } else if let Some(main) = stem.and_then(|stem| named(&format!("{stem}.main"))) {
        main
    } else {
        let mut mains = items.iter().filter(|item| item.symbol.name.ends_with(".main"));
        match (mains.next(), mains.next()) {
            (Some(main), None) => main,
            (Some(one), Some(other)) => fail!("`main` could be {one} or {other}; choose one"),
            (None, _) => fail!("no symbol's name ends in \".main\"; choose one to start with"),
        }
    };
    if matches!(main.section, Section::Bss | Section::Constant) {
        fail!("cannot start with {main}: the section `{}` holds no code", main.section.name());
    }
    Ok(&main.symbol.name)
}

/// For each item, whether relocations lead to it from the start-up symbol.
fn reached(items: &[Item<'_>]) -> Result<Vec<bool>, Error> {
    let names = by_name(items)?;
    let (mut reached, mut pending) = (vec![false; items.len()], vec![0]);
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut reached[index], true) {
            pending.extend(targets(items, &names, &items[index])?);
        }
    }
    Ok(reached)
}

fn targets(
    items: &[Item<'_>],
    names: &HashMap<&str, usize>,
    item: &Item<'_>,
) -> Result<Vec<usize>, Error> {
    let mut targets = Vec::new();
    for relocation in &item.symbol.relocations {
        let (at, name) = (relocation.offset, Quoted(&relocation.symbol));
        match names.get(name.0) {
            None => fail!("{item} refers at offset {at} to {name}, which no archive defines"),
            Some(&index) if items[index].section == Section::Constant => {
                fail!("{item} refers at offset {at} to {name}, a constant, which has no address")
            }
            Some(&index) => targets.push(index),
        }
    }
    Ok(targets)
}
