//! Tells joined UF2 files apart, by the numbers of their blocks.

use hashbrown::HashMap;

use super::block::Block;
use crate::container::BinaryError;

/// For each block, the number of the joined file that it belongs to. Each file must be whole.
pub(super) fn assign(blocks: &[Block<'_>]) -> Result<Vec<u64>, BinaryError> {
    // Most tools count the blocks of each family, and some count all of them together.
    assign_by(blocks, true).or_else(|error| assign_by(blocks, false).map_err(|_| error))
}

struct Part<'a> {
    total: u32,
    /// Its blocks, by their numbers below the total.
    blocks: HashMap<u32, &'a Block<'a>>,
    /// Whether it has a block for flash that is no repeat of one in the part before.
    has_news: bool,
    /// The part before it with the same total.
    previous: Option<usize>,
}

fn assign_by(blocks: &[Block<'_>], by_family: bool) -> Result<Vec<u64>, BinaryError> {
    let mut parts: Vec<Part<'_>> = Vec::new();
    let mut latest = HashMap::new();
    let mut numbers = Vec::new();
    for (at, block) in blocks.iter().enumerate() {
        if at > 0 && block.total > 1 && blocks[at - 1].bytes == block.bytes {
            numbers.push(numbers[at - 1]);
            continue;
        }
        let key = (block.total, block.family.filter(|_| by_family));
        let previous = latest.get(&key).copied();
        let index =
            previous.filter(|&index: &usize| parts[index].takes(block)).unwrap_or_else(|| {
                let (total, blocks) = (block.total, HashMap::new());
                parts.push(Part { total, blocks, has_news: false, previous });
                parts.len() - 1
            });
        latest.insert(key, index);
        let is_repeat = parts[index].previous.is_some_and(|before| parts[before].holds(block));
        let part = &mut parts[index];
        part.has_news |= block.is_flashed && !is_repeat;
        if block.number < block.total {
            part.blocks.insert(block.number, block);
        }
        numbers.push(index as u64 + 1);
    }
    for (index, part) in parts.iter().enumerate().filter(|(_, part)| part.has_news) {
        if let Some(missing) = (0..part.total).find(|number| !part.blocks.contains_key(number)) {
            let what = match parts.len() {
                1 => "the file".into(),
                _ => format!("part {} of the joined files", index + 1),
            };
            return Err(BinaryError::new(format!(
                "{what} is cut short: it should have {} blocks, but block {missing} is missing",
                part.total
            )));
        }
    }
    Ok(numbers)
}

impl Part<'_> {
    /// Whether `block`, which states the same total, can belong to this part.
    fn takes(&self, block: &Block<'_>) -> bool {
        let is_whole = self.blocks.len() as u64 == u64::from(self.total);
        !self.blocks.contains_key(&block.number) || !is_whole && self.holds(block)
    }

    fn holds(&self, block: &Block<'_>) -> bool {
        self.blocks.get(&block.number).is_some_and(|known| known.bytes == block.bytes)
    }
}
