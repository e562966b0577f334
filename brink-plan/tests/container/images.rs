//! Seeded images, and ways to compare and damage them.

use std::collections::BTreeMap;
use std::io::Write;

use brink_plan::container::{Chunk, Loaded};
use brink_runtime::format::Format;
use brink_runtime::output::{Encoder, OutputOptions, Run};
use fastrand::Rng;

/// Runs that touch or lie apart, around the addresses where a format changes its ways.
pub fn random_image(rng: &mut Rng) -> Loaded {
    let edge = rng.choice([0, 1 << 16, 1 << 20, 1 << 24, 0x1000_1000, 1u64 << 32]).unwrap();
    let mut addr = edge.saturating_sub(rng.u64(1..900));
    let mut chunks = Vec::new();
    for _ in 0..rng.u8(1..6) {
        let len = rng.u64(1..700).min((1u64 << 32).saturating_sub(addr));
        if len > 0 {
            chunks.push(Chunk { addr, data: random_bytes(rng, len).into(), origin: "".into() });
        }
        let longest_gap = rng.choice([0, 3, 300, 200_000]).unwrap();
        addr += len + rng.u64(0..=longest_gap);
    }
    let entry = rng.bool().then_some(chunks[0].addr | 1);
    Loaded { chunks, entry, ..Loaded::default() }
}

pub fn random_bytes(rng: &mut Rng, len: u64) -> Vec<u8> {
    (0..len).map(|_| rng.u8(..)).collect()
}

/// Hands the image to the encoder in pieces of `piece_len` bytes.
pub fn encode(image: &Loaded, options: &OutputOptions, piece_len: usize) -> Vec<u8> {
    let runs: Vec<_> =
        image.chunks.iter().map(|c| Run { addr: c.addr, len: c.data.len() as u64 }).collect();
    let bytes: Vec<u8> = image.chunks.iter().flat_map(|c| &*c.data).copied().collect();
    let format = options.format_for(None);
    let mut encoder = Encoder::new(Vec::new(), format, options, &runs, image.entry).unwrap();
    bytes.chunks(piece_len).for_each(|piece| encoder.write_all(piece).unwrap());
    encoder.finish().unwrap()
}

pub fn options(format: Format) -> OutputOptions {
    OutputOptions::new().format(format)
}

/// Each byte by its address. Also checks what `Loaded` promises of its chunks.
pub fn memory(image: &Loaded) -> BTreeMap<u64, u8> {
    assert!(image.chunks.iter().all(|chunk| !chunk.data.is_empty()));
    assert!(image.chunks.is_sorted_by(|a, b| a.addr + a.data.len() as u64 <= b.addr));
    let bytes = image.chunks.iter().flat_map(|c| c.data.iter().zip(c.addr..));
    bytes.map(|(&byte, addr)| (addr, byte)).collect()
}

pub fn contents(image: &Loaded) -> Vec<(u64, Vec<u8>)> {
    image.chunks.iter().map(|chunk| (chunk.addr, chunk.data.to_vec())).collect()
}

/// A copy with a few bytes changed, and at times cut short.
pub fn damaged(rng: &mut Rng, file: &[u8]) -> Vec<u8> {
    let mut file = file.to_vec();
    for _ in 0..rng.u8(1..4) {
        let (start, any) = (rng.usize(..file.len()), rng.u8(..));
        let byte = rng.choice([0, 0xFF, b'0', b'F', any]).unwrap();
        file[start..].iter_mut().take(rng.usize(1..=8)).for_each(|old| *old = byte);
    }
    if rng.u8(..8) == 0 {
        file.truncate(rng.usize(..file.len()));
    }
    file
}
