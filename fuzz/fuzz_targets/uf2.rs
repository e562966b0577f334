//! UF2 files, as they are and as a list of block headers, which keeps the blocks aligned.

#![no_main]

use brink_dsl_fuzz::check_load;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    check_load(file);
    check_load(&Vec::from_iter(file.as_chunks().0.iter().flat_map(block)));
});

/// From the six words of a header, and a byte that fills the payload.
fn block([header @ .., fill]: &[u8; 25]) -> Vec<u8> {
    [b"UF2\n\x57\x51\x5D\x9E", &header[..], &[*fill; 476], b"\x30\x6F\xB1\x0A"].concat()
}
