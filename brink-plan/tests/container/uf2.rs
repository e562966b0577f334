//! Reading UF2 files that other tools wrote.

use crate::images::contents;
use crate::records::check;
use crate::{assert_refused, load, load_with};

fn block(flags: u32, addr: u32, [number, total]: [u32; 2], family: u32, data: &[u8]) -> Vec<u8> {
    let header = [0x0A32_4655, 0x9E5D_5157, flags, addr, data.len() as u32, number, total, family];
    let mut block = [header.map(u32::to_le_bytes).as_flattened(), data].concat();
    block.resize(508, 0);
    block.extend(0x0AB1_6F30u32.to_le_bytes());
    block
}

#[test]
fn uf2_blocks() {
    let blocks = [
        block(0x2000, 0x10FF_FF00, [0, 2], 0xE48B_FF57, &[0xEF; 256]),
        block(0x2000, 0x104, [1, 3], 7, &[2; 472]),
        block(0x2000, 0x100, [0, 3], 7, &[1; 4]),
        block(0x2000, 0x100, [0, 3], 7, &[1; 4]),
        block(0x0001, 0x100, [2, 3], 0, b"comment!"),
    ];
    check(&blocks.concat(), &[(0x100, &[&[1; 4][..], &[2; 472]].concat())], None);
}

#[test]
fn faulty_uf2() {
    let first = block(0x2000, 0, [0, 2], 7, &[1; 4]);
    let with = |second: &[u8]| load(&[&first, second].concat());
    assert_refused(with(&[]), &["cut short", "2 blocks", "block 1"]);
    assert_refused(with(&first[..100]), &["block 1", "cut short"]);
    assert_refused(with(&[0; 512]), &["block 1", "magic"]);
    let other_family = with(&block(0x2000, 4, [1, 2], 8, &[]));
    assert_refused(other_family, &["0x00000007", "0x00000008", "`family`"]);
    assert_refused(with(&block(0x1000, 4, [1, 2], 7, &[])), &["named file"]);
    assert_refused(with(&block(0x2000, 4, [1, 2], 7, &[0; 477])), &["477"]);
    assert_refused(with(&block(0x2000, !0, [1, 2], 7, &[0; 4])), &["0xFFFFFFFF"]);
    assert_refused(with(&block(0x2000, 0, [1, 2], 7, &[2; 4])), &["block 0", "block 1"]);
}

/// A whole file with one byte in each block.
fn uf2(family: u32, addr: u32, bytes: &[u8]) -> Vec<u8> {
    let total = bytes.len() as u32;
    (0..)
        .zip(bytes)
        .flat_map(|(n, &it)| block(0x2000, addr + n, [n, total], family, &[it]))
        .collect()
}

#[test]
fn joined_files_are_each_whole_and_merged() {
    let [a, b] = [uf2(7, 0, &[1, 2]), uf2(7, 2, &[3, 4])];
    let joined = [&a[..], &b].concat();
    check(&joined, &[(0, &[1, 2, 3, 4])], None);
    check(&[&a[..], &a[512..], &b, &b[..512]].concat(), &[(0, &[1, 2, 3, 4])], None);
    let second = load_with(&joined, |it| it.part = 2.try_into().ok()).unwrap();
    assert_eq!(contents(&second), [(2, vec![3, 4])]);
    assert_refused(load(&joined[..3 * 512]), &["part 2", "cut short", "block 1"]);
    assert_refused(load(&[&a[..512], &b].concat()), &["part 1", "cut short"]);
}

#[test]
fn one_family_of_several_takes_the_erratum_block_only_if_it_needs_it() {
    let (rp2040, rp2350) = (0xE48B_FF56, 0xE48B_FF59);
    let marker = block(0xA000, 0x10FF_FF00, [0, 2], 0xE48B_FF57, &[0xEF; 256]);
    let file = [uf2(rp2040, 0, &[1]), marker.clone(), uf2(rp2350, 0, &[2])].concat();
    assert_refused(load(&file), &["RP2040", "RP2350_ARM_S", "`family`"]);
    let family = |id: u32| load_with(&file, |it| it.family = Some(id.into()));
    for (id, byte, kept) in [(rp2040, 1, None), (rp2350, 2, Some(marker))] {
        let loaded = family(id).unwrap();
        assert_eq!(contents(&loaded), [(0, vec![byte])]);
        assert_eq!(loaded.provenance.families, [id.into()]);
        assert_eq!(loaded.provenance.erratum_block.map(|block| block.to_vec()), kept);
    }
    assert_refused(family(7), &["no block", "0x00000007", "RP2040"]);
}
