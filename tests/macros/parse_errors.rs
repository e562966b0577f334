//! `parse` on images that are wrong.

use crate::assert_fails;
use crate::layouts::Packet;
use crate::parse::{Counted, Footer, Record, random_bytes};
use brink::layout;

fn record() -> Vec<u8> {
    let record = Record {
        version: 3,
        level: -2,
        enabled: true,
        mac: [1; 6],
        name: "né",
        app: b"application",
    };
    record.to_vec().unwrap()
}

fn changed(image: &[u8], at: usize, byte: u8) -> Vec<u8> {
    let mut image = image.to_vec();
    image[at] = byte;
    image
}

#[test]
fn every_flipped_bit_is_refused() {
    let image = record();
    for (at, bit) in (0..image.len()).flat_map(|at| (0..8).map(move |bit| (at, bit))) {
        let wrong = changed(&image, at, image[at] ^ 1 << bit);
        assert_fails(Record::parse(&wrong), &[]);
        assert_fails(Record::parse_prefix(&wrong), &[]);
    }
}

#[test]
fn every_cut_is_refused() {
    let image = record();
    for len in 0..image.len() {
        assert_fails(Record::parse(&image[..len]), &[&len.to_string()]);
        assert_fails(Record::parse_prefix(&image[..len]), &[&len.to_string()]);
    }
}

#[test]
fn whatever_is_accepted_writes_the_same_bytes() {
    let (mut rng, mut accepted) = (fastrand::Rng::with_seed(2), 0);
    for _ in 0..20_000 {
        let mut image = random_bytes(&mut rng, 16);
        image.iter_mut().for_each(|byte| *byte = [0, 0, 1, 0xEE, *byte][rng.usize(..5)]);
        let rewritten = [
            Footer::parse(&image).map(|parsed| parsed.to_vec()),
            Counted::parse(&image).map(|parsed| parsed.to_vec()),
            Record::parse(&image).map(|parsed| parsed.to_vec()),
        ];
        for bytes in rewritten.into_iter().flatten() {
            assert_eq!(bytes.unwrap(), image);
            accepted += 1;
        }
    }
    assert!(accepted > 1000, "only {accepted} images were accepted");
}

#[test]
fn a_wrong_checksum_is_named_with_both_values() {
    let image = changed(&Packet { seq: 1, payload: b"hi" }.to_vec().unwrap(), 5, b'I');
    let message = "`tail: wr32 std::crc32(all[..tail])` at offset 6 is wrong: \
                   expected 0x72B3A216, found 0x49DD82DE";
    assert_fails(Packet::parse(&image), &["layouts.rs:", message]);
}

#[test]
fn other_fields_are_named() {
    let image = record();
    let magic = "`wrs \"REC1\"` at offset 0 is wrong: expected 52 45 43 31, found 52 45 58 31";
    assert_fails(Record::parse(&changed(&image, 2, b'X')), &[magic]);
    assert_fails(
        Record::parse(&changed(&image, 9, 3)),
        &["`wr8 enabled` at offset 9", "expected 0x1, found 0x3"],
    );
    assert_fails(
        Record::parse(&changed(&image, 19, b'a')),
        &["`wrs name` at offset 17 is not UTF-8"],
    );
    assert_fails(
        Record::parse(&changed(&image, 40, 0)),
        &["sha256", "at offset 35 is wrong from offset 40 on"],
    );
}

#[test]
fn the_length_of_the_data_is_checked() {
    let image = [record(), vec![0]].concat();
    assert_fails(Record::parse(&image), &["bytes behind", "expected 67 bytes, found 68"]);
    assert_fails(Record::parse(&image[..66]), &["cut short", "expected 67 bytes, found 66"]);
}

layout! {
    Claims {
        input data: bytes; input gap: u64;
        section s { wr64 sizeof(s); wr64 gap; wr data; wr8 0xFF, gap; assert gap != 3, "no three"; }
        output s;
    }
}

#[test]
fn lengths_may_claim_anything() {
    let extremes = [0, 1, 15, 17, 1 << 31, 1 << 32, 1 << 63, u64::MAX - 15, u64::MAX];
    for (size, gap) in extremes.into_iter().flat_map(|size| extremes.map(|gap| (size, gap))) {
        let image = [u64::to_le_bytes(size), u64::to_le_bytes(gap)].concat();
        assert_fails(Claims::parse(&image), &[]);
        assert_fails(Claims::parse_prefix(&image), &[]);
    }
    assert_fails(
        Packet::parse(&[1, 0, 0xFF, 0xFF, 0]),
        &["`wr payload` at offset 4 would take 65535 bytes"],
    );
}

#[test]
fn assertions_hold_for_what_is_read() {
    let image = [&19u64.to_le_bytes()[..], &3u64.to_le_bytes(), &[0xFF; 3]].concat();
    assert_fails(Claims::parse(&image), &["no three"]);
}
