//! Files from other writers: what the format allows, and what it does not.

use brink_blum::{Archive, Error, Symbol};

use crate::raw::{RawFile, compressed_string, key, pointer, string, tagged, zlib};
use crate::{DEMO, assert_fails, symbol, word};

const SC: &[u8] = b"sc\x04\0\0\0text";
const TY: &[u8] = b"tyPh\0\0";
const RE: &[u8] = b"re\0\0\0\0";
const DA: &[u8] = b"da\0\0\0\0\0\0\0\0\0\0\0\0";

/// Reads a file with the symbol `x`, whose `Sy` stands at offset 20.
fn read(keys: &[&[u8]]) -> Result<(Vec<Symbol>, Vec<String>), Error> {
    let mut file = RawFile::new();
    file.symbol("x", keys);
    Archive::read(&file.finish()).map(|(archive, warnings)| (archive.symbols, warnings))
}

/// Reads a file whose symbol has the blob that `blob` appends.
fn read_blob(blob: impl Fn(&mut RawFile) -> Vec<u8>) -> Result<Vec<u8>, Error> {
    let mut file = RawFile::new();
    let blob = key(b"da", &blob(&mut file));
    file.symbol("x", &[SC, TY, &blob]);
    Archive::read(&file.finish()).map(|(mut archive, _)| archive.symbols.remove(0).data)
}

#[test]
fn keys_come_in_any_order_and_the_later_one_wins() {
    let keys = [DA, b"sc\x03\0\0\0bss", b"tyVd\0\0", TY, SC];
    assert_eq!(read(&keys).unwrap(), (vec![symbol("x", "text", [])], vec![]));
}

#[test]
fn a_relocation_needs_only_its_symbol() {
    let table = b"re\x02\0\0\0\x09\0\x01\0sy\x01\0\0\0b\x03\0\x01\0sy\x01\0\0\0a";
    let (symbols, _) = read(&[SC, TY, table, DA]).unwrap();
    assert_eq!(symbols[0].relocations, [word(9, "b", 0), word(3, "a", 0)]);
}

#[test]
fn an_unknown_last_key_keeps_the_symbol() {
    let (symbols, warnings) = read(&[SC, TY, RE, DA, b"zzanything"]).unwrap();
    assert_eq!(symbols, [symbol("x", "text", [])]);
    assert_eq!(warnings, ["ignored the rest of \"x\": unknown key `zz` at offset 60"]);
}

#[test]
fn any_other_unknown_key_or_type_skips_the_symbol() {
    let cases: [(&[&[u8]], &str); 5] = [
        (&[SC, TY, DA, b"zz?", RE], "key `zz` at offset 54"),
        (&[b"tyAr\0\0", SC, RE, DA], "type `Ar` at offset 26"),
        (&[b"tyVd\x01\0wd\x01", SC, RE, DA], "key `wd` at offset 30"),
        (&[b"re\x01\0\0\0\0\0\x01\0zz", SC, TY, DA], "key `zz` at offset 34"),
        (&[b"\x1b["], "key `\\x1b[` at offset 24"),
    ];
    for (keys, what) in cases {
        assert_eq!(read(keys).unwrap(), (vec![], vec![format!("skipped \"x\": unknown {what}")]));
    }
}

#[test]
fn unknown_entries_and_stray_bytes_leave_the_others_in_order() {
    let mut file = RawFile::new();
    file.symbol("first", &[SC, TY, DA]);
    let unknown = file.append(b"Db\xFF");
    file.entry(&unknown, &string(b"debug"));
    file.append(b"bytes that nothing points at");
    let data = file.append(&tagged(b"Sy", &[SC, TY, DA]));
    file.entry(&data, &(-1i32).to_le_bytes());
    file.entry(&data, &[&string(b"last")[..], b"trailing"].concat());

    let (archive, warnings) = Archive::read(&file.finish()).unwrap();
    assert_eq!(archive.symbols, [symbol("first", "text", []), symbol("last", "text", [])]);
    let expected = [
        "skipped \"debug\": unknown entry type `Db` at offset 87",
        "skipped an entry: the name length at offset 209 is -1",
    ];
    assert_eq!(warnings, expected);
}

#[test]
fn malformed_structs_are_errors() {
    let cases: [(&[&[u8]], &str); 14] = [
        (&[TY, DA], "in \"x\": the struct at offset 20 lacks the key `sc`"),
        (&[SC, DA], "lacks the key `ty`"),
        (&[SC, TY], "lacks the key `da`"),
        (&[b"tyIn\x01\0wd\x01"], "the struct at offset 26 lacks the key `sg`"),
        (&[b"tyRf\0\0"], "lacks the key `tg`"),
        (&[b"tyFn\x01\0rtVd\0\0"], "lacks the key `as`"),
        (&[b"re\x01\0\0\0\0\0\0\0"], "lacks the key `sy`"),
        (&[b"tyIn\x01\0sg\x02"], "`sg` at offset 32 is 2"),
        (&[b"re\x01\0\0\0\0\0\x01\0byW"], "`by` at offset 36 is 0x57"),
        (&[b"sc\x01\0\0\0\xFF"], "the string at offset 26 is not UTF-8"),
        (&[b"sc\xFF\xFF\xFF\xFF?"], "the string at offset 26 is marked as compressed"),
        (&[b"sc\0\0\0\x80"], "ends at offset 30, within the 2147483648-byte value"),
        (&[b"re\xFF\xFF\xFF\xFF"], "ends at offset 30, within the 2-byte value"),
        (&[SC, DA, b"tyPh\0\0?"], "ends at offset 54, but its entry says that it ends at 55"),
    ];
    for (keys, message) in cases {
        assert_fails(read(keys), message);
    }
}

#[test]
fn deep_types_are_an_error() {
    for level in [&b"Rf\x01\0tg"[..], b"Fn\x01\0rt", b"Fn\x01\0as\x01\0\0\0"] {
        assert_fails(read(&[&key(b"ty", &level.repeat(100_000))]), "more than 64 levels deep");
    }
}

#[test]
fn a_blob_has_at_most_64_kib() {
    let (full, over) = (vec![1; 65536], vec![1; 65537]);
    assert_eq!(read_blob(|file| file.append(&full)).unwrap(), full);
    assert_eq!(read_blob(|file| file.append_as_compressed(&zlib(&full))).unwrap(), full);
    assert_fails(read_blob(|file| file.append(&over)), "has 65537 bytes, and the limit is 65536");
    assert_fails(read_blob(|file| file.append_as_compressed(&zlib(&over))), "inflates to more");
    assert_fails(read_blob(|file| file.append_as_compressed(&zlib(&full)[..20])), "not valid zlib");
}

#[test]
fn a_string_inflates_to_at_most_1_mib() {
    let section = |size| read(&[&key(b"sc", &compressed_string(&vec![b'a'; size])), TY, DA]);
    assert_eq!(section(1 << 20).unwrap().0[0].section.len(), 1 << 20);
    assert_fails(section((1 << 20) + 1), "more than the limit of 1048576 bytes");
}

#[test]
fn shared_targets_cannot_multiply_the_work() {
    let mut file = RawFile::new();
    let blob = key(b"da", &file.append(&[0; 65536]));
    file.symbol("x", &[&blob[..]; 2000]);
    assert_fails(Archive::read(&file.finish()), "blobs and strings have unpacked to over 64 MiB");

    let mut file = RawFile::new();
    let data = file.append(&tagged(b"Sy", &[&key(b"sc", &string(&[b'a'; 50_000])), TY, DA]));
    (0..100).for_each(|_| file.entry(&data, &string(b"x")));
    assert_fails(Archive::read(&file.finish()), "entries have unpacked to over 1 MiB");
}

#[test]
fn pointers_stay_in_the_file() {
    for (offset, length) in [(1000, 0), (20, 1000), (20, i32::MIN), (u32::MAX as usize, 2)] {
        assert_fails(read_blob(|_| pointer(offset, length, 0)), "is outside the file's 83 bytes");
    }
    let file = [&DEMO[..8], &pointer(20, 28, 0)].concat();
    assert_fails(Archive::read(&file), "the entry at offset 20, of length 28, is outside");
}

#[test]
fn a_chain_that_loops_is_an_error() {
    let mut file = RawFile::new();
    let data = file.append(b"Xx");
    let entry = file.append(&[data, pointer(22, 28, 0), string(b"")].concat());
    let mut file = file.finish();
    file[8..20].copy_from_slice(&entry);
    assert_fails(Archive::read(&file), "the chain of entries loops: it comes back to offset 22");
}
