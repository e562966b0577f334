//! A small header through `layout!`. `by_hand` does the same.

#![no_std]

mod firmware;
mod support;

use brink::ErrorKind;
use firmware::{Fields, Firmware};

#[used]
static WRITE: fn(Fields<'_>, &mut [u8]) -> Result<usize, ErrorKind> =
    |(version, flags, payload), buffer| {
        Firmware { version, flags, payload }.write_into(buffer).map_err(|error| error.kind())
    };

#[used]
static PARSE: fn(&[u8]) -> Result<Fields<'_>, ErrorKind> = |slot| {
    let Firmware { version, flags, payload } =
        Firmware::parse_prefix(slot).map_err(|error| error.kind())?;
    Ok((version, flags, payload))
};
