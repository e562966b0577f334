//! What an archive holds, apart from how it is stored.

use std::fmt;

/// The symbols of a `.blum` file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Archive {
    /// In source order, which is the reverse of the file's chain of entries.
    pub symbols: Vec<Symbol>,
}

impl Archive {
    /// An archive of `symbols`.
    pub fn new(symbols: Vec<Symbol>) -> Self {
        Self { symbols }
    }
}

/// A named piece of code or data.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol {
    /// Any text; by convention `UNIT.NAME`.
    pub name: String,
    /// The linker knows `startup`, `text`, `data`, `bss` and `constant`.
    pub section: String,
    /// The linker does not look at it.
    pub ty: Type,
    /// The places in `data` that the linker fills in.
    pub relocations: Vec<Relocation>,
    /// At most 64 KiB. In `bss`, zeros that give the size.
    pub data: Vec<u8>,
}

impl Symbol {
    /// A symbol without relocations.
    pub fn new(
        name: impl Into<String>,
        section: impl Into<String>,
        ty: Type,
        data: impl Into<Vec<u8>>,
    ) -> Self {
        let (name, section, data) = (name.into(), section.into(), data.into());
        Self { name, section, ty, relocations: Vec::new(), data }
    }

    /// Adds `relocations`.
    #[must_use]
    pub fn with_relocations(mut self, relocations: impl IntoIterator<Item = Relocation>) -> Self {
        self.relocations.extend(relocations);
        self
    }
}

/// A place in a symbol's data that is overwritten with an address.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Relocation {
    /// Where in the data.
    pub offset: u16,
    /// The name of the symbol whose address is written.
    pub symbol: String,
    /// Added to the address, before `part` is taken.
    pub increment: i16,
    /// How much of the address is written.
    pub part: AddressPart,
}

impl Relocation {
    /// Writes `part` of the address of `symbol` plus `increment` at `offset`.
    pub fn new(offset: u16, symbol: impl Into<String>, increment: i16, part: AddressPart) -> Self {
        Self { offset, symbol: symbol.into(), increment, part }
    }
}

/// The bytes of an address that a relocation writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AddressPart {
    /// `w`: both, the low one first.
    Word,
    /// `h`: the high one.
    High,
    /// `l`: the low one.
    Low,
}

impl AddressPart {
    pub(crate) fn size(self) -> usize {
        match self {
            Self::Word => 2,
            Self::High | Self::Low => 1,
        }
    }
}

impl fmt::Display for AddressPart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Word => "word",
            Self::High => "high",
            Self::Low => "low",
        })
    }
}

/// The type of a symbol. It displays like `fun(u8, &i16) -> u8`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Type {
    /// `Ph`: a type that the format cannot express.
    Phantom,
    /// `Vd`: no value.
    Void,
    /// `In`: an integer.
    Integer {
        /// In bytes.
        width: u8,
        /// Whether it is in two's complement.
        signed: bool,
    },
    /// `Rf`: a pointer.
    Reference(Box<Type>),
    /// `Fn`: a function.
    Function {
        /// [`Type::Void`] if it returns nothing.
        result: Box<Type>,
        /// The types of its arguments.
        arguments: Vec<Type>,
    },
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Phantom => f.write_str("phantom"),
            Self::Void => f.write_str("void"),
            Self::Integer { width, signed } => {
                write!(f, "{}{}", if *signed { 'i' } else { 'u' }, u32::from(*width) * 8)
            }
            Self::Reference(target) => write!(f, "&{target}"),
            Self::Function { result, arguments } => {
                f.write_str("fun(")?;
                for (index, argument) in arguments.iter().enumerate() {
                    write!(f, "{}{argument}", if index == 0 { "" } else { ", " })?;
                }
                match **result {
                    Self::Void => f.write_str(")"),
                    _ => write!(f, ") -> {result}"),
                }
            }
        }
    }
}
