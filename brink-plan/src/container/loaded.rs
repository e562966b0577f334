//! What a reader gives: bytes at addresses.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use brink_runtime::format::Provenance;

use crate::host::files::Bytes;

/// A format that can be loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// ELF, with 32 or 64 bits and in either byte order.
    Elf,
    /// Intel HEX.
    IntelHex,
    /// Motorola S-record.
    Srec,
    /// Texas Instruments' TI-TXT.
    TiTxt,
    /// The USB Flashing Format.
    Uf2,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Kind::Elf => "ELF",
            Kind::IntelHex => "Intel HEX",
            Kind::Srec => "S-record",
            Kind::TiTxt => "TI-TXT",
            Kind::Uf2 => "UF2",
        })
    }
}

/// The content of a file, by load address.
#[derive(Clone, Debug, Default)]
pub struct Loaded {
    /// `None` for raw bytes.
    pub kind: Option<Kind>,
    /// Sorted by address. None is empty and none overlaps another, but ELF sections may touch.
    pub chunks: Vec<Chunk>,
    /// The entry point. ELF and S-record files write zero for "none".
    pub entry: Option<u64>,
    /// What the output formats keep of the file.
    pub provenance: Provenance,
    /// What is doubtful about the file. They do not name it.
    pub warnings: Vec<String>,
}

impl Loaded {
    /// Raw bytes at `addr`, unless they pass the last address.
    pub fn raw(bytes: Vec<u8>, addr: u64) -> Option<Self> {
        addr.checked_add(bytes.len() as u64)?;
        let chunk = Chunk { addr, data: bytes.into(), origin: "its bytes".into() };
        let chunks = Vec::from_iter(Some(chunk).filter(|chunk| !chunk.data.is_empty()));
        Some(Self { chunks, ..Self::default() })
    }

    /// All its warnings in one, if it has any.
    pub fn warning(&self) -> Option<String> {
        (!self.warnings.is_empty()).then(|| self.warnings.join("; "))
    }

    /// The ranges of consecutive addresses that it has bytes for.
    pub fn ranges(&self) -> impl Iterator<Item = Range<u64>> {
        let touching = self.chunks.chunk_by(|a, b| a.end() == b.addr);
        touching.map(|chunks| chunks[0].addr..chunks[chunks.len() - 1].end())
    }
}

/// Bytes at consecutive addresses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chunk {
    /// The address of the first byte. Adding the length to it does not overflow.
    pub addr: u64,
    /// The bytes.
    pub data: Bytes,
    /// Where the file has the first byte: "section `.text`", "line 3" or "block 0".
    pub origin: Arc<str>,
}

impl Chunk {
    /// The address behind the last byte.
    pub fn end(&self) -> u64 {
        self.addr + self.data.len() as u64
    }

    /// The part that lies in `range`, if any does.
    pub fn within(&self, range: Range<u64>) -> Option<Chunk> {
        let (from, to) = (range.start.max(self.addr), range.end.min(self.end()));
        (from < to).then(|| Chunk {
            addr: from,
            data: self.data.slice((from - self.addr) as usize..(to - self.addr) as usize),
            origin: Arc::clone(&self.origin),
        })
    }
}
