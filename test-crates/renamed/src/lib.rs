//! The macros under another name, in an older edition, with strict lints and no prelude.

#![no_implicit_prelude]
#![forbid(unsafe_code, missing_docs, missing_debug_implementations, unreachable_pub)]
#![forbid(trivial_casts, trivial_numeric_casts, unused_results, unused_qualifications)]
#![forbid(unused, nonstandard_style, rust_2018_idioms, single_use_lifetimes)]
#![deny(warnings, clippy::all, clippy::pedantic, clippy::nursery)]
#![deny(clippy::panic, clippy::unwrap_used, clippy::indexing_slicing, clippy::as_conversions)]

const SERIAL: u32 = 7;

/// A constant image.
pub static ID: [u8; 6] = ::images::bytes! {
    input const SERIAL: u32;
    section id { wr32 SERIAL; assert SERIAL != 0; end: wr16 std::sum16(id[..end]); }
    output id;
};

::images::layout! {
    pub Frame {
        input const SERIAL: u32;
        input VERSION: u64;
        input name: str;
        section Head { wr8 VERSION; wr8 SERIAL; wr8 sizeof(name); }
        section all { wr Head; wrs name; wr8 std::crc("crc-8/smbus", name); }
        output all;
    }

    /// It cannot be parsed.
    pub Square { input side: u8; section s { wr16 side * side; } output s; }
}

/// An image from values in scope.
///
/// # Errors
/// The data is too long.
pub fn image(data: &[u8], name: &str) -> ::core::result::Result<::images::Image, ::images::Error> {
    ::images::brink! {
        strict;
        input data: bytes;
        input name: str;
        section s { wr8 sizeof(data); wr data; wrs name; }
        output s;
    }
}

#[test]
fn the_macros_work() -> ::core::result::Result<(), ::images::Error> {
    let frame = Frame { VERSION: 1, name: "123456789" };
    ::core::assert_eq!(ID, [7, 0, 0, 0, 7, 0]);
    ::core::assert_eq!(frame.to_vec()?, b"\x01\x07\x09123456789\xF4");
    ::core::assert_eq!(Frame::parse(&frame.to_vec()?)?, frame);
    ::core::assert_eq!(image(&[5], "a")?.into_vec(), b"\x01\x05a");
    ::core::result::Result::Ok(())
}
