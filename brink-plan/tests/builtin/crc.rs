//! CRCs by name and by parameters.

use brink_plan::builtin::{Builtin, CrcParams};

const CHECK: &[u8] = b"123456789";

fn crc(params: &CrcParams, data: &[u8]) -> u64 {
    let function = Builtin::Crc(params.clone());
    let mut bytes = super::run(&function, data, usize::MAX).unwrap();
    for size in [1, 7, 37] {
        assert_eq!(super::run(&function, data, size).unwrap(), bytes, "in pieces of {size}");
    }
    assert_eq!(bytes.len(), usize::from(params.width()).div_ceil(8));
    bytes.resize(8, 0);
    u64::from_le_bytes(bytes.try_into().unwrap())
}

fn refusal(name: &str) -> String {
    CrcParams::named(name).unwrap_err()
}

#[test]
fn the_whole_catalogue() {
    let rows: Vec<_> =
        include_str!("catalogue.txt").lines().filter(|row| !row.starts_with('#')).collect();
    assert_eq!(rows.len(), 112);
    let all_bytes: Vec<u8> = (0..=255).collect();
    for row in rows {
        let columns: Vec<_> = row.split(' ').collect();
        let expected = [0, 1].map(|column| u64::from_str_radix(columns[column], 16).unwrap());
        for name in &columns[2..] {
            let params = CrcParams::named(name).unwrap();
            assert_eq!([crc(&params, CHECK), crc(&params, &all_bytes)], expected, "{name}");
        }
    }
}

#[test]
fn other_spellings() {
    for (name, check) in [
        ("crc32", 0xCBF4_3926),
        ("crc16-modbus", 0x4B37),
        ("CRC16_XMODEM", 0x31C3),
        ("crc-16", 0xBB3D),
        ("crc-16/bluetooth", 0x2189),
        ("x-crc-12", 0xF5B),
    ] {
        assert_eq!(crc(&CrcParams::named(name).unwrap(), CHECK), check, "{name}");
    }
}

#[test]
fn parameters_and_names_agree() {
    let named = CrcParams::named("crc-12/umts").unwrap();
    assert_eq!((named.width(), named.poly(), named.init(), named.xorout()), (12, 0x80F, 0, 0));
    assert_eq!((named.refin(), named.refout()), (false, true));
    assert_eq!(CrcParams::new(12, 0x80F, 0, false, true, 0), Ok(named));

    let ones = u32::MAX.into();
    assert!(CrcParams::new(32, 0x04C1_1DB7, ones, true, true, ones).unwrap().is_crc32());
    assert!(!CrcParams::named("jamcrc").unwrap().is_crc32());
}

/// The values are those of the Python package `crccheck`.
#[test]
fn polynomials_outside_the_catalogue() {
    for (params, check) in [
        (CrcParams::new(1, 1, 0, false, false, 0), 1),
        (CrcParams::new(5, 0x0B, 3, true, false, 9), 4),
        (CrcParams::new(13, 0x1235, 0x777, false, true, 0x101), 0x1D8B),
        (CrcParams::new(33, 0x1_2345_6789, 0xAB_CDEF, true, true, 5), 0x3151_79CE),
        (CrcParams::new(64, 0xFEDC_BA98_7654_3211, 0x1234, true, false, !0), 0x173A_57C7_AE91_CAE2),
    ] {
        assert_eq!(crc(&params.unwrap(), CHECK), check);
    }
}

#[test]
fn parameters_out_of_range() {
    for ([width, poly, init, xorout], expected) in [
        ([0, 1, 0, 0], "1 to 64 bits, not 0"),
        ([65, 1, 0, 0], "not 65"),
        ([272, 1, 0, 0], "not 272"),
        ([16, 0, 0, 0], "poly=0 "),
        ([16, 0x1_1021, 0, 0], "leave out its top bit: poly=0x1021"),
        ([16, 0x3_1021, 0, 0], "poly=0x31021 does not fit in width=16"),
        ([8, 7, 0x100, 0], "init=0x100"),
        ([8, 7, 0, 0x100], "xorout=0x100"),
    ] {
        let error = CrcParams::new(width, poly, init, false, false, xorout).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn ccitt_is_refused_with_its_four_meanings() {
    for name in ["CCITT", "crc-16/ccitt", "CRC16_CCITT", "CRC-CCITT"] {
        for meaning in ["kermit", "xmodem", "ibm-3740", "spi-fujitsu"] {
            assert!(refusal(name).contains(&format!("\"crc-16/{meaning}\"")), "{name}");
        }
    }
}

#[test]
fn unknown_names_get_a_hint() {
    assert!(refusal("crc-16/modbos").ends_with("did you mean \"crc-16/modbus\"?"));
    assert!(refusal("mpeg2").ends_with("did you mean \"crc-32/mpeg-2\"?"));
    assert!(refusal("usb").ends_with("\"crc-5/usb\" or \"crc-16/usb\"?"));
    assert!(refusal("CRC-82/DARC").contains("at most 64"));
    assert!(refusal("").contains("RevEng catalogue"));
    assert!(!refusal("\x1b[2J").contains('\x1b'));
}
