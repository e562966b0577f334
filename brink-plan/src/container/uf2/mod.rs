//! Reads UF2: the blocks that a bootloader would write to flash.

mod block;
mod parts;

use std::sync::Arc;

use brink_runtime::format::{Provenance, Uf2Family};

use super::chunks::{self, Neighbours, Record};
use super::{BinaryError, LoadOptions, Loaded};
pub(super) use block::MAGIC_START;
use block::{BLOCK_LEN, Block, HEADER_LEN, RP2XXX_ABSOLUTE};

const RP2350_ARM_NS: u32 = 0xE48B_FF5B;
const FAMILIES_SHOWN: usize = 8;

pub(super) fn load(file: Arc<Vec<u8>>, options: &LoadOptions) -> Result<Loaded, BinaryError> {
    let (markers, blocks): (Vec<_>, Vec<_>) =
        parse(&file)?.into_iter().partition(Block::is_rp2350_erratum_marker);
    let numbers = parts::assign(&blocks)?;
    options.check_part(numbers.iter().copied().max().unwrap_or(1))?;
    let in_part = blocks.iter().zip(numbers).filter(|(_, number)| options.takes_part(*number));
    let mut taken = Vec::from_iter(in_part.map(|(block, _)| block).filter(|it| it.is_flashed));
    let family = choose_family(&taken, options.family)?;
    taken.retain(|block| block.family == family);

    let mut records = Vec::new();
    for block in taken {
        let addr = options.byte_address(block.addr.into());
        let addr = addr.map_err(|why| BinaryError::at(name(block.index), why))?;
        let start = block.index * BLOCK_LEN + HEADER_LEN;
        records.push(Record {
            addr,
            data: start..start + block.payload.len(),
            number: block.index,
        });
    }
    let chunks = chunks::assemble(&file, records, Neighbours::Join, &|it, _| name(it.number))?;

    // A file for several chips has the marker only for the sake of the RP2350.
    let is_chosen = options.part.is_some() || options.family.is_some();
    let is_rp2350 = family.is_some_and(|it| (RP2XXX_ABSOLUTE..=RP2350_ARM_NS).contains(&it.into()));
    let marker = markers.first().filter(|_| is_rp2350 || !is_chosen);
    let provenance = Provenance {
        families: Vec::from_iter(family),
        erratum_block: marker.map(|block| Box::new(*block.bytes)),
        ..Provenance::default()
    };
    Ok(Loaded { chunks, provenance, ..Loaded::default() })
}

fn name(index: usize) -> String {
    format!("block {index}")
}

fn parse(file: &[u8]) -> Result<Vec<Block<'_>>, BinaryError> {
    let (blocks, rest) = file.as_chunks::<BLOCK_LEN>();
    if !rest.is_empty() {
        let message = format!("the file is cut short after {} of 512 bytes", rest.len());
        return Err(BinaryError::at(name(blocks.len()), message));
    }
    let parse = |(index, bytes)| {
        Block::parse(index, bytes).map_err(|message| BinaryError::at(name(index), message))
    };
    blocks.iter().enumerate().map(parse).collect()
}

/// The `wanted` family, or else the only one that the blocks have.
fn choose_family(
    blocks: &[&Block<'_>],
    wanted: Option<Uf2Family>,
) -> Result<Option<Uf2Family>, BinaryError> {
    if wanted.is_some() && blocks.iter().any(|block| block.family == wanted) {
        return Ok(wanted);
    }
    let mut families = Vec::new();
    for block in blocks {
        if families.len() < FAMILIES_SHOWN && !families.contains(&block.family) {
            families.push(block.family);
        }
    }
    let describe = |family: &Option<Uf2Family>| match family {
        Some(family) => format!("family {family}"),
        None => "no family".into(),
    };
    let found = Vec::from_iter(families.iter().map(describe)).join(" and ");
    match (wanted, &families[..]) {
        (None, []) => Ok(None),
        (None, &[only]) => Ok(only),
        (None, _) => Err(BinaryError::new(format!(
            "the blocks have {found}; a device takes only its own, so choose one with `family`"
        ))),
        (Some(wanted), []) => Err(BinaryError::new(format!("no block has family {wanted}"))),
        (Some(wanted), _) => {
            Err(BinaryError::new(format!("no block has family {wanted}; they have {found}")))
        }
    }
}
