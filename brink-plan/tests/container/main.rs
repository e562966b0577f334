//! The readers and writers of ELF, Intel HEX, S-record, TI-TXT and UF2, their merge, and the decoding of text.

mod decoding;
#[cfg(feature = "elf")]
mod elf;
#[cfg(feature = "elf")]
mod elf_file;
mod images;
mod merge;
#[cfg(feature = "elf")]
mod obj;
mod options;
mod records;
mod round_trips;
#[cfg(feature = "elf")]
mod toolchains;
mod tools;
mod uf2;

use std::fmt::Debug;

use brink_plan::container::{self, BinaryError, Kind, LoadOptions, Loaded};

fn load(file: &[u8]) -> Result<Loaded, BinaryError> {
    load_with(file, |_| {})
}

fn load_with(file: &[u8], set: impl FnOnce(&mut LoadOptions)) -> Result<Loaded, BinaryError> {
    let mut options = LoadOptions::default();
    set(&mut options);
    container::load(&file.to_vec().into(), &options)
}

fn sniff(file: &[u8]) -> Option<Kind> {
    container::sniff(&file.to_vec().into()).unwrap()
}

fn symbol(file: &[u8], name: &str) -> Result<u64, BinaryError> {
    container::symbol(&file.to_vec().into(), name)
}

fn entry(file: &[u8]) -> Result<u64, BinaryError> {
    container::entry(&file.to_vec().into())
}

/// There is one warning, and it has all of `words`.
#[track_caller]
fn assert_warns(loaded: &Loaded, words: &[&str]) {
    let [warning] = &loaded.warnings[..] else { panic!("{:?}", loaded.warnings) };
    assert!(words.iter().all(|word| warning.contains(word)), "{warning}");
}

#[track_caller]
fn assert_refused<T: Debug>(result: Result<T, BinaryError>, words: &[&str]) {
    let message = result.unwrap_err().to_string();
    for word in words {
        assert!(message.contains(word), "no {word:?} in {message:?}");
    }
    assert!(!message.contains(char::is_control), "{message:?}");
}

#[cfg(not(feature = "elf"))]
#[test]
fn elf_input_names_the_feature() {
    assert_refused(load(b"\x7FELF"), &["feature `elf`"]);
    assert_refused(entry(b"\x7FELF"), &["feature `elf`"]);
    assert_refused(symbol(b"\x7FELF", "main"), &["feature `elf`"]);
}
