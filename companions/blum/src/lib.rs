//! Blum archives: a reader, a writer, and a linker for 6502 code.
//!
//! ```
//! use brink_blum::{Archive, Linker, Placement, Symbol, Type};
//!
//! let main = Symbol::new("demo.main", "text", Type::Phantom, [0x60]);
//! let file = Archive::new(vec![main]).to_bytes()?;
//!
//! let (archive, _warnings) = Archive::read(&file)?;
//! let linked = Linker::new().archive("demo.blum", &archive).link_at(Placement::at(0x8000))?;
//! assert_eq!(linked.bytes, [0x4C, 0x03, 0x80, 0x60]);
//! assert_eq!(linked.address_of("demo.main"), Some(0x8003));
//! # Ok::<(), brink_blum::Error>(())
//! ```

mod archive;
mod error;
mod extension;
mod format;
mod link;
mod read;
mod write;

pub use archive::{AddressPart, Archive, Relocation, Symbol, Type};
pub use error::Error;
pub use extension::{LinkArguments, LinkExtension};
pub use link::{Linked, LinkedSymbol, Linker, Placement};

#[cfg(doctest)]
#[doc = include_str!("../../../docs/blum.md")]
struct ManualPage;
