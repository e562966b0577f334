//! A 64-byte Delbin header with two CRC-32s and a short payload: the `delbin` crate beside
//! `brink::delbin` and a compiled `Program`. Run it with `cargo bench --bench delbin`.

mod support;

use std::collections::HashMap;
use std::hint::black_box;
use support::{in_turns, time_calls};

const SOURCE: &str = r#"
@endian = little;
struct header @packed {
    magic:      [u8; 4] = @bytes("FIRM");
    version:    u32 = ${VERSION};
    stamp:      u64 = ${STAMP};
    size:       u32 = @sizeof(image);
    image_crc:  u32 = @crc32(image);
    _pad:       [u8; 60 - @offsetof(_pad)] = [0xFF; _];
    header_crc: u32 = @crc32(@self[..header_crc]);
}
"#;
const VARIABLES: [(&str, u64); 2] = [("VERSION", 3), ("STAMP", 1_700_000_000)];
const PAYLOAD: [u8; 32] = *b"a short payload of thirty-two B.";

fn main() {
    let sections = HashMap::from([("image".to_owned(), PAYLOAD.to_vec())]);
    let theirs = HashMap::from(VARIABLES.map(|(name, it)| (name.into(), delbin::Value::U64(it))));
    let ours =
        HashMap::from(VARIABLES.map(|(name, it)| (name.into(), brink::delbin::Value::U64(it))));
    let program = brink::Compiler::new().compile(SOURCE).unwrap();
    let inputs = VARIABLES.iter().fold(brink::Inputs::new(), |all, &(name, it)| all.set(name, it));
    let inputs = inputs.set("image", &PAYLOAD[..]);

    let rivals: [(&str, &dyn Fn() -> Vec<u8>); 3] = [
        ("delbin::generate", &|| {
            delbin::generate(black_box(SOURCE), &theirs, &sections).unwrap().data
        }),
        ("brink::delbin::generate", &|| {
            brink::delbin::generate(black_box(SOURCE), &ours, &sections).unwrap().data
        }),
        ("Program::build", &|| program.build(black_box(&inputs)).unwrap().into_vec()),
    ];
    let header = rivals[0].1();
    assert_eq!(header.len(), 64);
    rivals.iter().for_each(|(name, build)| assert_eq!(build(), header, "{name}"));

    let times = in_turns(&rivals, 500, |(_, build)| time_calls(100, || _ = black_box(build())));
    for ((name, _), seconds) in rivals.iter().zip(&times) {
        let speed = times[0][0] / seconds[0];
        println!("{name:24} {:6.2} µs {speed:6.1}x as fast", 1e6 * seconds[0]);
    }
}
