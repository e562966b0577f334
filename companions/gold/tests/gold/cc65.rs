//! Size and cycles beside cc65's, for the programs in `benches/programs`.
//!
//! Each leaves its result at $C000. Bytes are all code and first values that `main` needs, with
//! library routines and without start-up code. Cycles count from the call of `main` to its return.

use std::fs;
use std::process::Command;

use brink::DiskFiles;

use crate::machine::Machine;

const PROGRAMS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/programs");

/// There are 1028 primes below 8192.
fn expected() -> [(&'static str, u16); 3] {
    let shift = |crc: u16, _| (crc << 1) ^ ((crc >> 15) * 0x1021);
    let bytes = (0..1024).map(|index: u16| index as u8);
    let crc = bytes.fold(0xFFFF, |crc, byte| (0..8).fold(crc ^ u16::from(byte) << 8, shift));

    let next = |seed: &u16| Some(seed.wrapping_mul(25173).wrapping_add(13849));
    let mut numbers = Vec::from_iter(std::iter::successors(Some(1), next).skip(1).take(200));
    numbers.sort_unstable();
    let hash = numbers.iter().fold(0u16, |hash, &it| hash.wrapping_mul(3).wrapping_add(it));
    [("sieve", 1028), ("crc", crc), ("sort", hash)]
}

fn measure(mut machine: Machine, result: u16) -> u64 {
    machine.run();
    assert_eq!(machine.word(0xC000), result);
    machine.cpu.cycles
}

fn gold(name: &str, result: u16) -> (usize, u64) {
    let program = brink_gold::compile(format!("{PROGRAMS}/{name}.gold"), &DiskFiles::new());
    let linked = program.and_then(|it| it.link_prg()).unwrap_or_else(|it| panic!("{it}"));
    let mut machine = Machine::with_prg(&linked);
    machine.cpu.registers.program_counter = linked.address_of(&format!("{name}.main")).unwrap();
    (linked.bytes.len() - 2 - linked.symbols[0].size, measure(machine, result))
}

fn cc65(name: &str, options: &str, result: u16) -> (usize, u64) {
    let folder = tempfile::tempdir().unwrap();
    for file in [&format!("{name}.c"), "bare.cfg", "bare.s"] {
        fs::copy(format!("{PROGRAMS}/{file}"), folder.path().join(file)).unwrap();
    }
    let line = format!("-t none {options} -C bare.cfg -o out.bin bare.s {name}.c");
    let status = Command::new("cl65").args(line.split(' ')).current_dir(&folder).status();
    assert!(status.unwrap().success());

    // The image starts with the addresses of `main` and of the C stack's pointer.
    let image = fs::read(folder.path().join("out.bin")).unwrap();
    let mut machine = Machine::new(0x0800, &image, u16::from_le_bytes([image[0], image[1]]));
    machine.allow_all_writes();
    machine.cpu.memory.bytes[image[2].into()..][..2].copy_from_slice(&[0x00, 0xC0]);
    (image.len() - 4, measure(machine, result))
}

#[test]
fn the_benchmarks_give_the_right_results() {
    for (name, result) in expected() {
        gold(name, result);
    }
}

#[test]
#[ignore = "needs cl65"]
fn no_larger_and_no_slower_than_cc65() {
    for (name, result) in expected() {
        let (bytes, cycles) = gold(name, result);
        println!("{name:5} {:17} {bytes:4} bytes {cycles:8} cycles", "Gold");
        for options in ["-O", "-Oirs -Cl"] {
            let (c_bytes, c_cycles) = cc65(name, options, result);
            println!("{name:5} cc65 {options:12} {c_bytes:4} bytes {c_cycles:8} cycles");
            assert!(bytes <= c_bytes && cycles <= c_cycles);
        }
    }
}
