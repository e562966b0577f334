//! Every digest against published vectors and Python's `zlib` and `crccheck`, however it is fed.

use std::fmt::Debug;

use brink_runtime::digest::*;

const CHECK: &[u8] = b"123456789";

/// The result for `data`, which must not depend on the size of the pieces.
fn run<D>(digest: D, data: &[u8]) -> Result<D::Output, DigestFault>
where
    D: Digest<Output: PartialEq + Debug> + Clone,
{
    let in_pieces_of = |size| {
        let mut digest = digest.clone();
        for piece in data.chunks(size) {
            digest.update(piece);
            digest.update(&[]);
        }
        digest.finish()
    };
    let whole = in_pieces_of(usize::MAX);
    for size in (1..20).chain([63, 64, 65, 257]) {
        assert_eq!(in_pieces_of(size), whole, "in pieces of {size}");
    }
    whole
}

fn hex(text: &str) -> Vec<u8> {
    let digits = text.replace(' ', "");
    (0..digits.len())
        .step_by(2)
        .map(|i| u8::from_str_radix(&digits[i..i + 2], 16).unwrap())
        .collect()
}

#[test]
fn check_values() {
    assert_eq!(run(Crc32::new(), CHECK), Ok(0xCBF4_3926));
    assert_eq!(run(Crc32c::new(), CHECK), Ok(0xE306_9283));
    assert_eq!(run(Adler32::new(), CHECK), Ok(0x091E_01DE));
    assert_eq!(run(Xor::new(), CHECK), Ok(0x31));
    assert_eq!(run(Sum8::new(), CHECK), Ok(0xDD));
    assert_eq!(run(Sum32::new(), b"12345678"), Ok(0x6C6A_6866));
}

#[test]
fn no_data() {
    assert_eq!(run(Crc32::new(), b""), Ok(0));
    assert_eq!(run(Crc32Stm32::new(), b""), Ok(0xFFFF_FFFF));
    assert_eq!(run(Adler32::new(), b""), Ok(1));
    assert_eq!(run(Sum16::new(), b""), Ok(0));
}

#[test]
fn long_data_streamed_and_constant() {
    let data: Vec<u8> = (0..1000u32).map(|i| (i * i + i / 7) as u8).collect();
    let check = |streamed: Result<u64, _>, constant: Option<u64>, expected| {
        assert_eq!((streamed, constant), (Ok(expected), Some(expected)));
    };
    check(run(Crc32::new(), &data), Some(constant::crc32(&data)), 0x17FB_B310);
    check(run(Crc32c::new(), &data), Some(constant::crc32c(&data)), 0x5273_A2EB);
    check(run(Crc32Stm32::new(), &data), constant::crc32_stm32(&data), 0x0149_F1C6);
    check(run(Xor::new(), &data), Some(constant::xor(&data)), 0x61);
    check(run(Sum8::new(), &data), Some(constant::sum8(&data)), 0xED);
    check(run(Sum16::new(), &data), constant::sum16(&data), 0x9A3D);
    check(run(Sum32::new(), &data), constant::sum32(&data), 0x0858_925F);
    assert_eq!(run(Adler32::new(), &data), Ok(0x166B_E0FD));
}

#[test]
fn constants_are_computed_at_compile_time() {
    assert_eq!(const { constant::crc(&crc::CRC_64_XZ, CHECK) }, 0x995D_C9BB_DF19_39FA);
    assert_eq!(const { constant::crc32(CHECK) }, 0xCBF4_3926);
    assert_eq!(const { constant::crc32_stm32(b"12345678") }, Some(0xFEFC_54F9));
}

#[test]
fn stm32_differs_from_mpeg_2_by_word_order() {
    static MPEG_2: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_MPEG_2);
    assert_eq!(run(Crc32Stm32::new(), b"12345678"), Ok(0xFEFC_54F9));
    assert_eq!(run(Crc::new(&MPEG_2), b"12345678"), Ok(0x49E3_C2FB));
    assert_eq!(run(Crc32Stm32::new(), &0x1234_5678u32.to_le_bytes()), Ok(0xDF8A_8A2B));
}

#[test]
fn tables_of_every_width() {
    assert_eq!(run(Crc::new(&crc::Crc::<u8>::new(&crc::CRC_5_USB)), CHECK), Ok(0x19));
    assert_eq!(run(Crc::new(&crc::Crc::<u16>::new(&crc::CRC_16_XMODEM)), CHECK), Ok(0x31C3));
    assert_eq!(run(Crc::new(&crc::Crc::<u64>::new(&crc::CRC_40_GSM)), CHECK), Ok(0xD4_164F_C646));
}

#[test]
fn a_partial_word_is_refused() {
    let fault = |word| Err(DigestFault::PartialWord { len: 9, word });
    assert_eq!(run(Crc32Stm32::new(), CHECK), fault(4));
    assert_eq!(run(Sum16::new(), CHECK), fault(2));
    assert_eq!(run(Sum32::new(), CHECK), fault(4));
    let constants = [constant::crc32_stm32, constant::sum16, constant::sum32];
    assert_eq!(constants.map(|constant| constant(CHECK)), [None; 3]);
    assert_eq!(
        fault(4).unwrap_err().to_string(),
        "the checksum reads 4-byte words, but the data has a length of 9; pad it to a multiple of 4"
    );
}

#[test]
fn hashes_of_abc() {
    assert_eq!(run(Md5::new(), b"abc").unwrap()[..], hex("900150983cd24fb0d6963f7d28e17f72"));
    assert_eq!(
        run(Sha1::new(), b"abc").unwrap()[..],
        hex("a9993e364706816aba3e25717850c26c9cd0d89d")
    );
    assert_eq!(
        run(Sha256::new(), b"abc").unwrap()[..],
        hex("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad")
    );
    assert_eq!(
        run(Sha384::new(), b"abc").unwrap()[..],
        hex("cb00753f45a35e8bb5a03d699ac65007272c32ab0eded163\
             1a8b605a43ff5bed8086072ba1e7cc2358baeca134c825a7")
    );
    assert_eq!(
        run(Sha512::new(), b"abc").unwrap()[..],
        hex("ddaf35a193617abacc417349ae20413112e6fa4e89a97ea20a9eeee64b55d39a\
             2192992a274fc1a836ba3c23a3feebbd454d4423643ce80e2a9ac94fa54ca49f")
    );
}

/// Firmion 0.8 gives these checksums, and refuses the same images.
#[test]
fn esp_checksum() {
    let esp = |image, offset| run(EspChecksum::new(offset), &hex(image));
    assert_eq!(esp("e900", 0), Ok(0xEF));
    assert_eq!(esp("e900", 50), Ok(0xEF));
    assert_eq!(esp("e901 00000000 00000000", 2), Ok(0xEF));
    assert_eq!(esp("e901 00000000 02000000 0102", 2), Ok(0xEC));
    assert_eq!(esp("e901 00000000 02000000 0102 55", 2), Ok(0xEC));
    assert_eq!(esp("e901 0000 02000000 0104", 0), Ok(0xEA));
    assert_eq!(esp("e901 000000 02000000 0104", 1), Ok(0xEA));
    assert_eq!(esp("e902 ffff 00000000 00000000 00000000 01000000 10", 4), Ok(0xFF));

    assert_eq!(esp("", 0), Err(DigestFault::EspTooSmall { len: 0 }));
    assert_eq!(esp("e9", 0), Err(DigestFault::EspTooSmall { len: 1 }));
    assert_eq!(esp("e800", 2), Err(DigestFault::EspMagic { found: 0xE8 }));
    let cut = |segment, count, offset| {
        Err(DigestFault::EspSegmentCut { segment, count, offset, len: 12 })
    };
    assert_eq!(esp("e901 00000000 03000000 0102", 2), cut(0, 1, 2));
    assert_eq!(esp("e902 00000000 02000000 0102", 2), cut(1, 2, 12));
}

#[test]
fn esp_checksum_does_not_wrap_around() {
    let image = hex("e901 00000000 ffffffff");
    for offset in [2, u64::MAX - 8, u64::MAX] {
        let fault = DigestFault::EspSegmentCut { segment: 0, count: 1, offset, len: 10 };
        assert_eq!(run(EspChecksum::new(offset), &image), Err(fault));
    }
}
