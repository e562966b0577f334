//! Any bytes, as a Blum file and as the content of one whose CRCs are right.

#![no_main]

use brink_blum::{Archive, Linker, Placement};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [a, b, c, d, records @ ..] = input else { return };
    let placement = Placement::at(u16::from_le_bytes([*a, *b]));
    let in_rom = placement.with_ram(u16::from_le_bytes([*c, *d]));
    for file in [input, &sealed(records)] {
        let Ok((archive, _)) = Archive::read(file) else { continue };
        let written = if a & 1 == 0 { archive.to_bytes() } else { archive.to_compressed_bytes() };
        assert_eq!(Archive::read(&written.unwrap()).unwrap(), (archive.clone(), Vec::new()));

        let linker = Linker::new().archive("a.blum", &archive).main("a").prune(a & 2 == 0);
        for linked in [linker.link_prg(), linker.link_at(placement), linker.link_at(in_rom)] {
            // Brink must accept every layout that the linker writes.
            assert!(!linked.is_err_and(|why| why.to_string().contains("the linker's layout")));
        }
    }
});

/// Makes the symbols `a`, `b` and so on of the records between bytes 0xFE. A record has flags, a
/// size, a blob of that size, and keys that follow a whole valid symbol and so override it.
fn sealed(records: &[u8]) -> Vec<u8> {
    let mut file = b"\x93Blm\r\n\x1a\n............".to_vec();
    let mut next = vec![0; 12];
    for (name, record) in (b'a'..=b'z').zip(records.split(|&byte| byte == 0xFE)) {
        let [flags, size, rest @ ..] = record else { continue };
        let (blob, keys) = rest.split_at(rest.len().min(usize::from(*size)));
        let section = ["text", "data", "bss", "startup", "constant"][usize::from(flags & 7) % 5];
        let blob = append(&mut file, blob, if flags & 8 == 0 { 1 } else { -1 });
        let start = [b'S', b'y', 3 + (flags >> 4), 0, b's', b'c', section.len() as u8, 0, 0, 0];
        let symbol = [&start, section.as_bytes(), b"tyPh\0\0da", &blob, keys].concat();
        let data = append(&mut file, &symbol, 1);
        next = append(&mut file, &[data, next, vec![1, 0, 0, 0, name]].concat(), 1);
    }
    file[8..20].copy_from_slice(&next);
    file
}

/// Gives a pointer to what it appends.
fn append(file: &mut Vec<u8>, bytes: &[u8], sign: i32) -> Vec<u8> {
    let pointer = [file.len() as u32, (sign * bytes.len() as i32) as u32, crc32(bytes)];
    file.extend(bytes);
    pointer.map(u32::to_le_bytes).concat()
}

fn crc32(bytes: &[u8]) -> u32 {
    let shift = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0xEDB8_8320);
    !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift))
}
