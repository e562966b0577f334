//! What the writers write, the readers read back.

use brink_plan::container::{Kind, Loaded};
use brink_runtime::format::Format;
use fastrand::Rng;

use crate::images::{contents, damaged, encode, memory, options, random_bytes, random_image};
use crate::{load, sniff};

#[test]
fn hex_and_srec() {
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let image = random_image(rng);
        for (format, kind, longest) in
            [(Format::IntelHex, Kind::IntelHex, 255), (Format::Srec, Kind::Srec, 250)]
        {
            let any = rng.u8(1..longest);
            let options = options(format).record_len(rng.choice([1, 16, any, longest]).unwrap());
            let file = encode(&image, &options, usize::MAX);
            assert_eq!(file, encode(&image, &options, rng.usize(1..40)), "seed {seed}");
            assert_eq!(sniff(&file), Some(kind));
            let loaded = load(&file).unwrap();
            assert_eq!(memory(&loaded), memory(&image), "seed {seed}");
            assert_eq!(loaded.entry, image.entry, "seed {seed}");
        }
    }
}

#[test]
fn uf2() {
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let image = random_image(rng);
        let family = rng.choice(["rp2040", "nrf52840"]).unwrap();
        let options = options(Format::Uf2).uf2_family(family.parse().unwrap());
        let file = encode(&image, &options, usize::MAX);
        assert_eq!(file, encode(&image, &options, rng.usize(1..300)), "seed {seed}");

        let mut loaded = memory(&load(&file).unwrap());
        assert_eq!(loaded.len(), file.len() / 2, "seed {seed}: a page has two blocks");
        for (addr, byte) in memory(&image) {
            assert_eq!(loaded.remove(&addr), Some(byte), "seed {seed}");
        }
        assert!(loaded.values().all(|&byte| byte == 0xFF), "seed {seed}");
    }
}

#[test]
fn an_image_larger_than_the_buffer() {
    let data = random_bytes(&mut Rng::with_seed(1), 1 << 19);
    let image = Loaded::raw(data, 0xFF_FF00).unwrap();
    for format in [Format::IntelHex, Format::Srec, Format::Uf2] {
        let loaded = load(&encode(&image, &options(format), 300_001)).unwrap();
        assert!(contents(&loaded) == contents(&image), "{format}");
    }
}

#[test]
fn damaged_files_load_or_are_refused() {
    let mut refused = 0;
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        for format in [Format::IntelHex, Format::Srec, Format::Uf2] {
            let file = encode(&random_image(rng), &options(format), usize::MAX);
            for _ in 0..5 {
                refused += u32::from(load(&damaged(rng, &file)).map(|l| memory(&l)).is_err());
            }
        }
    }
    assert!(refused > 1000, "{refused}");
}
