//! `header` for a caller that keeps the whole error, so that all of its text is linked.

#![no_std]

mod firmware;
mod support;

use brink::Error;
use firmware::{Fields, Firmware};

#[used]
static WRITE: fn(Fields<'_>, &mut [u8]) -> Result<usize, Error> =
    |(version, flags, payload), buffer| Firmware { version, flags, payload }.write_into(buffer);

#[used]
static PARSE: fn(&[u8]) -> Result<Fields<'_>, Error> = |slot| {
    let Firmware { version, flags, payload } = Firmware::parse_prefix(slot)?;
    Ok((version, flags, payload))
};
