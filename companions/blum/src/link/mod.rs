//! The linker. It chooses the symbols, writes a Brink layout for them, and checks the addresses
//! that Brink gives them.

mod check;
mod layout;
mod select;
mod startup;

use crate::archive::Archive;
use crate::error::Error;

/// Links archives into a 6502 program.
///
/// The sections come in the order `startup`, `text`, `data`, `bss`, and within each the symbols in
/// the order of their archives, without padding. Symbols in `constant` are not placed.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Linker<'a> {
    inputs: Vec<(String, &'a Archive)>,
    main: Option<String>,
    prune: bool,
}

impl<'a> Linker<'a> {
    /// A linker without archives.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an archive. Errors call it `file_name`.
    pub fn archive(mut self, file_name: impl Into<String>, archive: &'a Archive) -> Self {
        self.inputs.push((file_name.into(), archive));
        self
    }

    /// Sets the symbol that the program starts with. The default is `STEM.main`, after the first
    /// archive's file name, or else the only symbol whose name ends in `.main`.
    pub fn main(mut self, symbol: impl Into<String>) -> Self {
        self.main = Some(symbol.into());
        self
    }

    /// Sets whether to leave out the symbols that no chain of relocations leads to from `main`.
    pub fn prune(mut self, prune: bool) -> Self {
        self.prune = prune;
        self
    }

    /// Links a Commodore 64 `.prg` file: the load address $0801, a BASIC line that calls `main`,
    /// `text` and `data`. `bss` follows in memory, and is neither in the file nor cleared.
    pub fn link_prg(&self) -> Result<Linked, Error> {
        self.link(Target::Prg)
    }

    /// Links code that is entered at its first byte, and jumps to `main`. All variables have their
    /// first values by then, and `bss` is zero. The size does not depend on the addresses.
    pub fn link_at(&self, placement: Placement) -> Result<Linked, Error> {
        self.link(Target::Placed(placement))
    }

    fn link(&self, target: Target) -> Result<Linked, Error> {
        let selection = select::select(self, target)?;
        let layout = layout::lay_out(&selection, target)?;
        let symbols = check::addresses(&selection, &layout, target)?;
        Ok(Linked { bytes: layout.bytes, symbols })
    }
}

/// Where code without a BASIC line goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placement {
    /// The address of the first byte.
    pub address: u16,
    /// The address of `data` and then `bss`, which start-up code fills. Without it, they follow
    /// the code, and are part of the bytes.
    pub ram: Option<u16>,
}

impl Placement {
    /// Code and variables together at `address`.
    pub fn at(address: u16) -> Self {
        Self { address, ram: None }
    }

    /// Moves the variables to `ram`, so that the code can be in ROM.
    #[must_use]
    pub fn with_ram(self, ram: u16) -> Self {
        Self { ram: Some(ram), ..self }
    }
}

/// A linked program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Linked {
    /// The `.prg` file with its load address, or the bytes that belong at the placement's address.
    pub bytes: Vec<u8>,
    /// The symbols in the order of linking, from the start-up code on.
    pub symbols: Vec<LinkedSymbol>,
}

impl Linked {
    /// The address of a symbol while the program runs, unless it was not placed.
    pub fn address_of(&self, name: &str) -> Option<u16> {
        self.symbols.iter().find(|symbol| symbol.name == name).map(|symbol| symbol.address)
    }
}

/// A symbol's place in memory while the program runs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LinkedSymbol {
    /// Its name.
    pub name: String,
    /// Its section.
    pub section: String,
    /// The address of its first byte.
    pub address: u16,
    /// In bytes.
    pub size: usize,
}

/// The size of the 6502's address space.
const MEMORY_SIZE: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
enum Target {
    Prg,
    Placed(Placement),
}

impl Target {
    fn placement(self) -> Placement {
        match self {
            Self::Prg => Placement::at(startup::BASIC_ADDRESS),
            Self::Placed(placement) => placement,
        }
    }
}

/// In the order of linking.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Section {
    Startup,
    Text,
    Data,
    Bss,
    Constant,
}

impl Section {
    const ALL: [Self; 5] = [Self::Startup, Self::Text, Self::Data, Self::Bss, Self::Constant];

    fn name(self) -> &'static str {
        match self {
            Self::Startup => "startup",
            Self::Text => "text",
            Self::Data => "data",
            Self::Bss => "bss",
            Self::Constant => "constant",
        }
    }
}
