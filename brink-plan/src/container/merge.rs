//! Merges loaded files by address.

use std::collections::BTreeMap;
use std::fmt;
use std::num::NonZeroU64;
use std::ops::Range;

use super::chunks::first_difference;
use super::{Chunk, LoadOptions, Loaded};

/// One of the files to merge.
#[derive(Clone, Copy)]
pub struct Layer<'a> {
    /// What an error calls it.
    pub name: &'a str,
    /// Its content.
    pub loaded: &'a Loaded,
    /// Those that it was loaded with. `round` and `over` are still to apply.
    pub options: &'a LoadOptions,
}

/// Consecutive addresses that one layer fills.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stretch {
    /// The addresses. There is at least one.
    pub range: Range<u64>,
    /// Their bytes, or `None` for the padding that `round` adds.
    pub chunk: Option<Chunk>,
    /// The index of the layer.
    pub layer: usize,
}

/// Two layers have different bytes for one address.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    /// The index of the earlier layer.
    pub earlier: usize,
    /// The index of the later one.
    pub later: usize,
    message: String,
}

/// Names both files and the address. How to ask for `over` is for the caller to add.
impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Conflict {}

/// The stretches of all `layers`, by address.
///
/// Equal bytes stay with the earlier layer. Padding yields to the data of any layer, so that two
/// files can share a flash word, except that with `over` it replaces what came before.
pub fn merge(layers: &[Layer<'_>]) -> Result<Vec<Stretch>, Conflict> {
    let mut memory = Memory::default();
    for (index, layer) in layers.iter().enumerate() {
        if layer.options.over {
            rounded(layer).for_each(|range| memory.replace(Stretch::padding(range, index)));
        }
        for chunk in &layer.loaded.chunks {
            if layer.options.over {
                memory.replace(Stretch::data(chunk.clone(), index));
            } else {
                memory.add(chunk, index, layers)?;
            }
        }
    }
    let padded = layers.iter().enumerate().filter(|(_, layer)| !layer.options.over);
    memory.pad(padded.flat_map(|(index, layer)| {
        rounded(layer).map(move |range| Stretch::padding(range, index))
    }));
    Ok(memory.0.into_values().collect())
}

/// The layer's ranges as `round` widens them, or none without it.
fn rounded<'a>(layer: &Layer<'a>) -> impl Iterator<Item = Range<u64>> + use<'a> {
    let loaded = layer.loaded;
    layer.options.round.map(NonZeroU64::get).into_iter().flat_map(move |unit| {
        loaded.ranges().map(move |Range { start, end }| {
            start - start % unit..end.checked_next_multiple_of(unit).unwrap_or(u64::MAX)
        })
    })
}

impl Stretch {
    fn data(chunk: Chunk, layer: usize) -> Self {
        Self { range: chunk.addr..chunk.end(), chunk: Some(chunk), layer }
    }

    fn padding(range: Range<u64>, layer: usize) -> Self {
        Self { range, chunk: None, layer }
    }

    /// The part that lies in `range`, if any does.
    pub fn within(&self, range: Range<u64>) -> Option<Self> {
        let range = range.start.max(self.range.start)..range.end.min(self.range.end);
        let chunk = self.chunk.as_ref().and_then(|chunk| chunk.within(range.clone()));
        (!range.is_empty()).then_some(Self { range, chunk, layer: self.layer })
    }
}

/// Stretches that do not overlap, by their first address.
#[derive(Default)]
struct Memory(BTreeMap<u64, Stretch>);

impl Memory {
    /// The stretches that have an address in `range`.
    fn meeting(&self, range: Range<u64>) -> impl Iterator<Item = &Stretch> {
        let before = self.0.range(..range.start).next_back();
        let before = before.filter(|(_, stretch)| stretch.range.end > range.start);
        before.into_iter().chain(self.0.range(range)).map(|(_, stretch)| stretch)
    }

    fn replace(&mut self, new: Stretch) {
        for old in Vec::from_iter(self.meeting(new.range.clone()).cloned()) {
            self.0.remove(&old.range.start);
            let rests = [old.within(0..new.range.start), old.within(new.range.end..u64::MAX)];
            self.0.extend(rests.into_iter().flatten().map(|rest| (rest.range.start, rest)));
        }
        self.0.insert(new.range.start, new);
    }

    /// Adds the bytes of `chunk` that no layer has given yet. The others must be equal.
    fn add(&mut self, chunk: &Chunk, layer: usize, layers: &[Layer<'_>]) -> Result<(), Conflict> {
        let (mut fresh, mut from) = (Vec::new(), chunk.addr);
        for old in self.meeting(chunk.addr..chunk.end()) {
            let Some(known) = old.chunk.as_ref().and_then(|it| it.within(from..chunk.end())) else {
                continue;
            };
            let again = &chunk.data[(known.addr - chunk.addr) as usize..];
            if let Some(offset) = first_difference(&known.data, again) {
                let message = format!(
                    "two different bytes for address {:#X}: {:#04X} from {} ({}) and {:#04X} from \
                     {} ({})",
                    known.addr + offset as u64,
                    known.data[offset],
                    layers[old.layer].name,
                    place(&known),
                    again[offset],
                    layers[layer].name,
                    place(chunk),
                );
                return Err(Conflict { earlier: old.layer, later: layer, message });
            }
            fresh.extend(chunk.within(from..known.addr));
            from = known.end();
        }
        fresh.extend(chunk.within(from..chunk.end()));
        fresh.into_iter().for_each(|part| self.replace(Stretch::data(part, layer)));
        Ok(())
    }

    /// Adds as much of each padding as lies on free addresses.
    fn pad(&mut self, paddings: impl Iterator<Item = Stretch>) {
        // The paddings so far, each in one piece, so that no address is looked at twice.
        let mut filled = Memory::default();
        for padding in paddings {
            let unseen = filled.free_parts(&padding);
            let free = Vec::from_iter(unseen.iter().flat_map(|part| self.free_parts(part)));
            self.0.extend(free.into_iter().map(|part| (part.range.start, part)));
            filled.replace(padding);
        }
    }

    fn free_parts(&self, stretch: &Stretch) -> Vec<Stretch> {
        let (mut free, mut from) = (Vec::new(), 0);
        for taken in self.meeting(stretch.range.clone()) {
            free.extend(stretch.within(from..taken.range.start));
            from = taken.range.end;
        }
        free.extend(stretch.within(from..u64::MAX));
        free
    }
}

/// A chunk of lines or blocks knows only the first of them.
fn place(chunk: &Chunk) -> String {
    if chunk.origin.starts_with("line") || chunk.origin.starts_with("block") {
        format!("the data from {} on", chunk.origin)
    } else {
        chunk.origin.to_string()
    }
}
