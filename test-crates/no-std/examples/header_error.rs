//! `header` for a caller that keeps the whole error, so that all of its text is linked.

#![no_std]

mod support;

use brink::Error;

brink::layout! {
    Firmware {
        strict;
        input version: u32;
        input flags: u16;
        input payload: bytes;
        section all {
            wrs "FIRM"; wr32 version; wr16 flags; wr32 sizeof(payload); wr32 std::crc32(payload);
            wr payload;
        }
        output all;
    }
}

type Fields<'a> = (u32, u16, &'a [u8]);

#[used]
static WRITE: fn(Fields<'_>, &mut [u8]) -> Result<usize, Error> =
    |(version, flags, payload), buffer| Firmware { version, flags, payload }.write_into(buffer);

#[used]
static PARSE: fn(&[u8]) -> Result<Fields<'_>, Error> = |slot| {
    let Firmware { version, flags, payload } = Firmware::parse_prefix(slot)?;
    Ok((version, flags, payload))
};
