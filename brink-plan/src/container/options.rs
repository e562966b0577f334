//! The options of `load`.

use std::num::NonZeroU64;

use brink_runtime::format::Uf2Family;

use super::{BinaryError, Kind, Loaded};

/// What to take of a file, and where to put it. The fields apply in this order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LoadOptions {
    /// One of several joined files, counted from 1.
    pub part: Option<NonZeroU64>,
    /// One family of a UF2 file.
    pub family: Option<Uf2Family>,
    /// A pattern of the ELF sections to take.
    pub only: Option<String>,
    /// A pattern of the ELF sections to leave out.
    pub without: Option<String>,
    /// The bytes in each of the words that the file's addresses count.
    pub word: Option<NonZeroU64>,
    /// The first address to keep.
    pub from: Option<u64>,
    /// The first address behind those to keep.
    pub to: Option<u64>,
    /// What is added to each address, and to the entry point.
    pub offset: i128,
    /// Each stretch is widened with padding to multiples of this.
    pub round: Option<NonZeroU64>,
    /// Whether the file's bytes replace those of the files before it.
    pub over: bool,
}

impl LoadOptions {
    /// An option that cannot apply is most likely meant for another file.
    pub(super) fn check_for(&self, kind: Kind) -> Result<(), BinaryError> {
        let restricted = [
            ("family", self.family.is_some(), Kind::Uf2),
            ("only", self.only.is_some(), Kind::Elf),
            ("without", self.without.is_some(), Kind::Elf),
        ];
        match restricted.into_iter().find(|&(_, is_given, needs)| is_given && kind != needs) {
            Some((name, _, needs)) => {
                Err(BinaryError::new(format!("`{name}` is for {needs} files, and this is {kind}")))
            }
            None => Ok(()),
        }
    }

    /// Whether the joined file of this number is to be taken.
    pub(super) fn takes_part(&self, number: u64) -> bool {
        self.part.is_none_or(|part| part.get() == number)
    }

    pub(super) fn check_part(&self, count: u64) -> Result<(), BinaryError> {
        match self.part {
            Some(part) if part.get() > count => Err(BinaryError::new(format!(
                "there is no part {part}: the file has {count} part{}",
                if count == 1 { "" } else { "s" }
            ))),
            _ => Ok(()),
        }
    }

    /// The address of the first byte of the word at `addr`.
    pub(super) fn byte_address(&self, addr: u64) -> Result<u64, String> {
        let word = self.word.map_or(1, NonZeroU64::get);
        addr.checked_mul(word)
            .ok_or_else(|| format!("word {addr:#X} of {word} bytes lies past the last address"))
    }

    /// Applies `from`, `to` and `offset`.
    pub fn crop_and_move(&self, loaded: &mut Loaded) -> Result<(), BinaryError> {
        if let (Some(first), Some(last)) = (loaded.chunks.first(), loaded.chunks.last())
            && (self.from.is_some() || self.to.is_some())
        {
            let (start, end) = (first.addr, last.end());
            let range = self.from.unwrap_or(0)..self.to.unwrap_or(u64::MAX);
            loaded.chunks =
                loaded.chunks.iter().filter_map(|it| it.within(range.clone())).collect();
            loaded.entry = loaded.entry.filter(|entry| range.contains(entry));
            if loaded.chunks.is_empty() {
                let message = format!("`range` keeps nothing of the data in {start:#X}..{end:#X}");
                loaded.warnings.push(message);
            }
        }
        let moved = |addr: u64| u64::try_from(i128::from(addr).checked_add(self.offset)?).ok();
        for chunk in &mut loaded.chunks {
            chunk.addr = moved(chunk.end()).and(moved(chunk.addr)).ok_or_else(|| {
                let place =
                    if self.offset < 0 { "below address 0" } else { "past the last address" };
                let (origin, addr) = (&chunk.origin, chunk.addr);
                BinaryError::new(format!("`offset` moves {origin} from {addr:#X} to {place}"))
            })?;
        }
        loaded.entry = loaded.entry.and_then(moved);
        Ok(())
    }
}
