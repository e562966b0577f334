//! `parse` does not compare a loop that is bound to give the bytes which were read. These layouts
//! have such loops, or loops that only just are not, and no checksum that would hide a fault.

use brink::{Compiler, Inputs};
use fastrand::Rng;

/// The source, and what `parse` and then `to_vec` make of an image.
type Case = (&'static str, fn(&[u8]) -> Option<Vec<u8>>);

macro_rules! cases {
    ($($inputs:tt $body:tt)*) => { [$(cases!(@ $inputs $body)),*] };
    (@ { $($inputs:tt)* } $body:tt) => {{
        brink::layout! { Layout { $($inputs)* section s $body output s; } }
        (stringify!($($inputs)* section s $body output s;), |image| {
            Some(Layout::parse(image).ok()?.to_vec().expect("what is read can be written"))
        })
    }};
}

const CASES: [Case; 19] = cases! {
    // These are bound to agree.
    { strict; record Item { kind: u8, value: bytes } input items: [Item]; }
    { wr8 count(items); for it in items { wr8 it.kind; wr8 sizeof(it.value); wr it.value; } }
    { record Item { low: i8, wide: u32, id: [u8; 2] } input items: [Item]; }
    { for it in items { wr8 it.low; wrbe16 it.wide; wr it.id; } }
    { input names: [str]; }
    { wr8 sizeof(s); for name in names { wr8 sizeof(name); wrs name; } }
    { input rows: [[u8]]; }
    { wr8 count(rows); for row in rows { wr8 count(row); for n in row { wr8 n; } } }
    { input name: bytes; input items: [u16]; }
    { wr8 sizeof(name); wr name; wr8 count(items); for n in items { wr16 n; } wr8 sizeof(s); }
    { record Item { a: u8, b: u8 } input items: [Item]; }
    { wr8 count(items); for it in items { wr8 it.a; } for it in items { wr8 it.b; } }

    // A field that was not read, or not all of it.
    { input items: [u8]; } { wr8 count(items); for n in items { wr8 n; wr8 n; } }
    { input items: [u8]; } { wr8 count(items); for n in items { wr8 n; wr8 1; } }
    { input items: [u8]; } { wr8 count(items); for n in items { wr16 n; } }
    { input items: [i8]; } { wr8 count(items); for n in items { wr16 n; } }
    { input items: [bool]; } { wr8 count(items); for n in items { wr8 n; } }
    { input items: [bytes]; } { wr8 count(items); for it in items { wr8 sizeof(it); wr it; align 2; } }
    { input items: [u8]; } { wr8 count(items); for i, n in items { wr8 n; wr8 i; } }
    // A second loop over what the first has told.
    { input items: [u8]; } { wr8 count(items); for n in items { wr8 n; } for n in items { wr8 n; } }
    { input items: [u16]; } { wr8 count(items); for n in items { wr16 n; } for n in items { wrbe16 n; } }
    // A round may pass the size that was told.
    { input rows: [[u16]]; section row(own: [u16]) { for n in own { wr16 n; } } }
    { wr8 count(rows); for it in rows { wr8 sizeof(row(it)); wr row(it); } }
    // A check, or other bytes on top.
    { input items: [u8]; } { wr8 count(items); for n in items { wr8 n; assert n != 2; } }
    { input items: [bytes]; } { wr8 count(items); for it in items { wr8 sizeof(it); wr it; assert img() < 5; } }
    { input items: [u8]; } { wr8 count(items); for n in items { wr8 n; } wr16 0; patch 2 { wr8 1; } }
};

#[test]
fn both_readers_accept_only_what_is_written() {
    let mut rng = Rng::with_seed(0);
    for (source, rewrite) in CASES {
        let (program, mut accepted) = (Compiler::new().compile(source).unwrap(), 0);
        for round in 0..20_000 {
            let image = Vec::from_iter(
                (0..rng.usize(..9)).map(|_| [0, 0, 1, 1, 2, 2, 3, 4, 5, 0xFF][rng.usize(..10)]),
            );
            let written = rewrite(&image);
            assert!(written.as_ref().is_none_or(|it| *it == image), "{source}\n{image:?}");
            accepted += u32::from(written.is_some() && image.len() > 2);
            // The command searches for the cause of each fault, which takes time.
            if round < 20 || (written.is_some() && accepted < 5) {
                let is_read = program.read(&image, &Inputs::new()).is_ok();
                assert_eq!(written.is_some(), is_read, "{source}\n{image:?}");
            }
        }
        assert!(accepted > 2, "{source}: only {accepted} images were accepted");
    }
}
