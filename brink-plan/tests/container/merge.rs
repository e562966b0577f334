//! Merging, against a model that goes byte by byte.

use std::collections::BTreeMap;

use brink_plan::container::{Chunk, Layer, LoadOptions, Loaded, merge};
use fastrand::Rng;

use crate::images::memory;

/// Each address with its byte, or none for padding, and its layer.
type Cells = BTreeMap<u64, (Option<u8>, usize)>;

fn random_file(rng: &mut Rng) -> (Loaded, LoadOptions) {
    let (mut chunks, mut addr, salt) = (Vec::new(), 0, u8::from(rng.u8(..5) == 0));
    for _ in 0..rng.u8(..4) {
        let start = addr + rng.u64(..12);
        addr = start + rng.u64(1..8);
        let data = Vec::from_iter((start..addr).map(|at| at as u8 + salt)).into();
        chunks.push(Chunk { addr: start, data, origin: "line 1".into() });
    }
    let round = rng.choice([0, 0, 3, 8]).unwrap().try_into().ok();
    let options = LoadOptions { round, over: rng.u8(..4) == 0, ..LoadOptions::default() };
    (Loaded { chunks, ..Loaded::default() }, options)
}

fn padded(loaded: &Loaded, options: &LoadOptions) -> Vec<u64> {
    let Some(unit) = options.round.map(u64::from) else { return Vec::new() };
    memory(loaded).into_keys().flat_map(|at| at / unit * unit..(at / unit + 1) * unit).collect()
}

fn model(files: &[(Loaded, LoadOptions)]) -> Option<Cells> {
    let mut cells = Cells::new();
    for (layer, (loaded, options)) in files.iter().enumerate() {
        if options.over {
            cells.extend(padded(loaded, options).into_iter().map(|at| (at, (None, layer))));
        }
        for (at, byte) in memory(loaded) {
            match cells.get(&at) {
                Some((Some(old), _)) if !options.over => (*old == byte).then_some(())?,
                _ => _ = cells.insert(at, (Some(byte), layer)),
            }
        }
    }
    for (layer, (loaded, options)) in files.iter().enumerate() {
        padded(loaded, options)
            .into_iter()
            .for_each(|at| _ = cells.entry(at).or_insert((None, layer)));
    }
    Some(cells)
}

#[test]
fn random_files_agree_with_the_model() {
    let mut conflicts = 0;
    for seed in 0..2000 {
        let rng = &mut Rng::with_seed(seed);
        let files = Vec::from_iter((0..rng.u8(1..5)).map(|_| random_file(rng)));
        let layers = files.iter().map(|(loaded, options)| Layer { name: "f", loaded, options });
        let (merged, expected) = (merge(&Vec::from_iter(layers)), model(&files));
        assert_eq!(merged.is_ok(), expected.is_some(), "seed {seed}");
        let (Ok(stretches), Some(expected)) = (merged, expected) else {
            conflicts += 1;
            continue;
        };
        let cells = stretches.iter().flat_map(|it| {
            let byte = |at| it.chunk.as_ref().map(|chunk| chunk.data[(at - chunk.addr) as usize]);
            it.range.clone().map(move |at| (at, (byte(at), it.layer)))
        });
        assert_eq!(Vec::from_iter(cells), Vec::from_iter(expected), "seed {seed}");
    }
    assert!((100..1000).contains(&conflicts), "{conflicts}");
}

#[test]
fn a_conflict_names_both_files_and_the_address() {
    let [boot, app] = [vec![1, 2, 3], vec![1, 2, 4]].map(|it| Loaded::raw(it, 0x10).unwrap());
    let options = &LoadOptions::default();
    let layer = |name, loaded| Layer { name, loaded, options };
    let conflict = merge(&[layer("boot.bin", &boot), layer("app.bin", &app)]).unwrap_err();
    let message = conflict.to_string();
    for words in ["address 0x12", "0x03 from boot.bin", "0x04 from app.bin"] {
        assert!(message.contains(words), "{message}");
    }
    assert_eq!((conflict.earlier, conflict.later), (0, 1));
}
