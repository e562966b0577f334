//! The options that apply to every format, and their order.

use crate::images::contents;
use crate::{assert_refused, assert_warns, load_with};

/// Four bytes at 0x10, which is the entry point.
const FILE: &[u8] = b":0400100001020304E2\n:0400000500000010E7\n:00000001FF\n";

#[test]
fn words_then_the_range_then_the_offset() {
    let loaded = load_with(FILE, |it| {
        (it.word, it.from, it.to, it.offset) = (2.try_into().ok(), Some(0x20), Some(0x23), -0x1F);
    });
    let loaded = loaded.unwrap();
    assert_eq!((contents(&loaded), loaded.entry), (vec![(1, vec![1, 2, 3])], Some(1)));
}

#[test]
fn an_entry_point_outside_the_range_is_dropped() {
    let loaded = load_with(FILE, |it| it.from = Some(0x11)).unwrap();
    assert_eq!((contents(&loaded), loaded.entry), (vec![(0x11, vec![2, 3, 4])], None));
}

#[test]
fn likely_mistakes() {
    assert_warns(&load_with(FILE, |it| it.to = Some(0x10)).unwrap(), &["`range`", "0x10..0x14"]);
    assert_refused(load_with(FILE, |it| it.offset = -0x11), &["line 1", "0x10", "below"]);
    assert_refused(load_with(FILE, |it| it.offset = (1 << 64) - 0x14), &["last address"]);
    assert_refused(load_with(FILE, |it| it.word = u64::MAX.try_into().ok()), &["last address"]);
    assert_refused(load_with(FILE, |it| it.only = Some("*".into())), &["`only`", "Intel HEX"]);
    assert_refused(load_with(FILE, |it| it.family = Some(1.into())), &["`family`", "UF2"]);
}
