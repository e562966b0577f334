//! What Rust's lexer and `macro_rules!` do to a layout on its way in.

use crate::hex;
use brink::{brink, bytes};

#[test]
fn punctuation_is_rejoined() {
    #[rustfmt::skip]
    let image = bytes! {
        const A=-2;
        section d { wr8 [0, 1, 2, 3, 4, 5, 6]; end: }
        section s { wr8 1<<2; wr8 -3<-2; wr8 A; wr8 16>>2>=4&&1!=2; wr8 5-1; wr d[5..end]; wr d[..1]; }
        output s;
    };
    assert_eq!(image[..], hex("04 01 fe 01 04 0506 00"));
}

#[test]
fn literals_keep_their_meaning() {
    let image = bytes! {
        section s {
            wr32 64K; wr8 0x42u; wr8 4i; wr16 1_000; wr8 0b101; wr8 0x1e;
            wrs "a\"\n", b"\xff", r"\n", r#"""#, br"\";
        }
        output s;
    };
    assert_eq!(image[..], hex("00000100 42 04 e803 05 1e 61220a ff 5c6e 22 5c"));
}

#[test]
fn doc_comments_and_raw_names() {
    let r#type = 7u8;
    let image = brink! {
        //! Inner.
        /// Outer.
        input r#type: u8;
        section s { /** Block. */ wr8 r#type;/// Close.
            wr8 type;
        }
        output s;
    };
    assert_eq!(&image.unwrap()[..], [7, 7]);
}

#[test]
fn fragments_keep_their_precedence() {
    macro_rules! doubled {
        ($name:ident: $ty:ty, $value:expr, $literal:literal, $function:path, $range:expr) => {
            brink! {
                input $name: $ty;
                section d { wr $name; }
                section s {
                    wr d; wr8 $value * 2; wr8 1 - $literal; wr8 $function(d);
                    for i in $range { wr8 i; }
                }
                output s;
            }
        };
    }
    let pair = [1u8, 2];
    let image = doubled!(pair: [u8; 2], 1 + 2, -4, std::xor, 0..1 + 1);
    assert_eq!(&image.unwrap()[..], [1, 2, 6, 5, 3, 0, 1]);
}

macro_rules! tagged {
    ($(#[$attribute:meta])* $visibility:vis $name:ident = $tag:literal) => {
        brink::layout! {
            $(#[$attribute])*
            $visibility $name { input value: u8; section s { wr8 $tag; wr8 value; } output s; }
        }
    };
}

tagged!(
    #[derive(Default)]
    pub(crate) Seven = 7
);
tagged!(Eight = 8);

#[test]
fn a_layout_can_come_from_a_macro() {
    assert_eq!(Seven::default().to_vec().unwrap(), [7, 0]);
    assert_eq!(Eight { value: 1 }.to_vec().unwrap(), [8, 1]);
}
