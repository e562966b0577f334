//! Logs each type that has `defmt::Format`. It is linked without a logger, and never run.

#![no_std]
#![no_main]

mod support;

use brink::storage::{StorageError, StoredList, StoredProgram, Text};
use brink::{Error, List, Loadable, Segment};

#[used]
static PARSED: fn(Error, List<'_, u8>, Loadable<'_>, Segment<'_>) =
    |error, list, program, segment| defmt::println!("{} {} {} {}", error, list, program, segment);

#[used]
static VERIFIED: fn(StorageError<u8>, Text<8>, StoredList, StoredProgram) =
    |error, text, list, program| defmt::println!("{} {} {} {}", error, text, list, program);
