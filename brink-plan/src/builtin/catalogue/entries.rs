//! The names and aliases of the catalogue's CRCs. Their parameters come from the `crc` crate.

use brink_runtime::digest::crc;

use crate::builtin::crc_model::{Divisor, Model};

macro_rules! model {
    ($algorithm:ident) => {{
        let crc::Algorithm { width, poly, init, refin, refout, xorout, .. } = crc::$algorithm;
        let divisor = Divisor { width, poly: poly as u64, refin };
        Model { divisor, init: init as u64, refout, xorout: xorout as u64 }
    }};
}

macro_rules! entries {
    ($($algorithm:ident: $($name:literal),+;)*) => {
        &[$((&[$($name),+], model!($algorithm))),*]
    };
}

pub(in crate::builtin) const CRC_32: Model = model!(CRC_32_ISO_HDLC);

pub(super) static ENTRIES: &[(&[&str], Model)] = entries! {
    CRC_3_GSM: "crc-3/gsm";
    CRC_3_ROHC: "crc-3/rohc";
    CRC_4_G_704: "crc-4/g-704", "crc-4/itu";
    CRC_4_INTERLAKEN: "crc-4/interlaken";
    CRC_5_EPC_C1G2: "crc-5/epc-c1g2", "crc-5/epc";
    CRC_5_G_704: "crc-5/g-704", "crc-5/itu";
    CRC_5_USB: "crc-5/usb";
    CRC_6_CDMA2000_A: "crc-6/cdma2000-a";
    CRC_6_CDMA2000_B: "crc-6/cdma2000-b";
    CRC_6_DARC: "crc-6/darc";
    CRC_6_G_704: "crc-6/g-704", "crc-6/itu";
    CRC_6_GSM: "crc-6/gsm";
    CRC_7_MMC: "crc-7/mmc", "crc-7";
    CRC_7_ROHC: "crc-7/rohc";
    CRC_7_UMTS: "crc-7/umts";
    CRC_8_AUTOSAR: "crc-8/autosar";
    CRC_8_BLUETOOTH: "crc-8/bluetooth";
    CRC_8_CDMA2000: "crc-8/cdma2000";
    CRC_8_DARC: "crc-8/darc";
    CRC_8_DVB_S2: "crc-8/dvb-s2";
    CRC_8_GSM_A: "crc-8/gsm-a";
    CRC_8_GSM_B: "crc-8/gsm-b";
    CRC_8_HITAG: "crc-8/hitag";
    CRC_8_I_432_1: "crc-8/i-432-1", "crc-8/itu";
    CRC_8_I_CODE: "crc-8/i-code";
    CRC_8_LTE: "crc-8/lte";
    CRC_8_MAXIM_DOW: "crc-8/maxim-dow", "crc-8/maxim", "dow-crc";
    CRC_8_MIFARE_MAD: "crc-8/mifare-mad";
    CRC_8_NRSC_5: "crc-8/nrsc-5";
    CRC_8_OPENSAFETY: "crc-8/opensafety";
    CRC_8_ROHC: "crc-8/rohc";
    CRC_8_SAE_J1850: "crc-8/sae-j1850";
    CRC_8_SMBUS: "crc-8/smbus", "crc-8";
    CRC_8_TECH_3250: "crc-8/tech-3250", "crc-8/aes", "crc-8/ebu";
    CRC_8_WCDMA: "crc-8/wcdma";
    CRC_10_ATM: "crc-10/atm", "crc-10", "crc-10/i-610";
    CRC_10_CDMA2000: "crc-10/cdma2000";
    CRC_10_GSM: "crc-10/gsm";
    CRC_11_FLEXRAY: "crc-11/flexray", "crc-11";
    CRC_11_UMTS: "crc-11/umts";
    CRC_12_CDMA2000: "crc-12/cdma2000";
    CRC_12_DECT: "crc-12/dect", "x-crc-12";
    CRC_12_GSM: "crc-12/gsm";
    CRC_12_UMTS: "crc-12/umts", "crc-12/3gpp";
    CRC_13_BBC: "crc-13/bbc";
    CRC_14_DARC: "crc-14/darc";
    CRC_14_GSM: "crc-14/gsm";
    CRC_15_CAN: "crc-15/can", "crc-15";
    CRC_15_MPT1327: "crc-15/mpt1327";
    CRC_16_ARC: "crc-16/arc", "arc", "crc-16", "crc-16/lha", "crc-ibm";
    CRC_16_CDMA2000: "crc-16/cdma2000";
    CRC_16_CMS: "crc-16/cms";
    CRC_16_DDS_110: "crc-16/dds-110";
    CRC_16_DECT_R: "crc-16/dect-r", "r-crc-16";
    CRC_16_DECT_X: "crc-16/dect-x", "x-crc-16";
    CRC_16_DNP: "crc-16/dnp";
    CRC_16_EN_13757: "crc-16/en-13757";
    CRC_16_GENIBUS: "crc-16/genibus", "crc-16/darc", "crc-16/epc", "crc-16/epc-c1g2",
        "crc-16/i-code";
    CRC_16_GSM: "crc-16/gsm";
    CRC_16_IBM_3740: "crc-16/ibm-3740", "crc-16/autosar", "crc-16/ccitt-false";
    CRC_16_IBM_SDLC: "crc-16/ibm-sdlc", "crc-16/iso-hdlc", "crc-16/iso-iec-14443-3-b",
        "crc-16/x-25", "crc-b", "x-25";
    CRC_16_ISO_IEC_14443_3_A: "crc-16/iso-iec-14443-3-a", "crc-a";
    CRC_16_KERMIT: "crc-16/kermit", "crc-16/bluetooth", "crc-16/ccitt-true", "crc-16/v-41-lsb",
        "kermit";
    CRC_16_LJ1200: "crc-16/lj1200";
    CRC_16_M17: "crc-16/m17";
    CRC_16_MAXIM_DOW: "crc-16/maxim-dow", "crc-16/maxim";
    CRC_16_MCRF4XX: "crc-16/mcrf4xx";
    CRC_16_MODBUS: "crc-16/modbus", "modbus";
    CRC_16_NRSC_5: "crc-16/nrsc-5";
    CRC_16_OPENSAFETY_A: "crc-16/opensafety-a";
    CRC_16_OPENSAFETY_B: "crc-16/opensafety-b";
    CRC_16_PROFIBUS: "crc-16/profibus", "crc-16/iec-61158-2";
    CRC_16_RIELLO: "crc-16/riello";
    CRC_16_SPI_FUJITSU: "crc-16/spi-fujitsu", "crc-16/aug-ccitt";
    CRC_16_T10_DIF: "crc-16/t10-dif";
    CRC_16_TELEDISK: "crc-16/teledisk";
    CRC_16_TMS37157: "crc-16/tms37157";
    CRC_16_UMTS: "crc-16/umts", "crc-16/buypass", "crc-16/verifone";
    CRC_16_USB: "crc-16/usb";
    CRC_16_XMODEM: "crc-16/xmodem", "crc-16/acorn", "crc-16/lte", "crc-16/v-41-msb", "xmodem",
        "zmodem";
    CRC_17_CAN_FD: "crc-17/can-fd";
    CRC_21_CAN_FD: "crc-21/can-fd";
    CRC_24_BLE: "crc-24/ble";
    CRC_24_FLEXRAY_A: "crc-24/flexray-a";
    CRC_24_FLEXRAY_B: "crc-24/flexray-b";
    CRC_24_INTERLAKEN: "crc-24/interlaken";
    CRC_24_LTE_A: "crc-24/lte-a";
    CRC_24_LTE_B: "crc-24/lte-b";
    CRC_24_OPENPGP: "crc-24/openpgp", "crc-24";
    CRC_24_OS_9: "crc-24/os-9";
    CRC_30_CDMA: "crc-30/cdma";
    CRC_31_PHILIPS: "crc-31/philips";
    CRC_32_AIXM: "crc-32/aixm", "crc-32q";
    CRC_32_AUTOSAR: "crc-32/autosar";
    CRC_32_BASE91_D: "crc-32/base91-d", "crc-32d";
    CRC_32_BZIP2: "crc-32/bzip2", "crc-32/aal5", "crc-32/dect-b", "b-crc-32";
    CRC_32_CD_ROM_EDC: "crc-32/cd-rom-edc";
    CRC_32_CKSUM: "crc-32/cksum", "cksum", "crc-32/posix";
    CRC_32_ISCSI: "crc-32/iscsi", "crc-32/base91-c", "crc-32/castagnoli", "crc-32/interlaken",
        "crc-32c", "crc-32/nvme";
    CRC_32_ISO_HDLC: "crc-32/iso-hdlc", "crc-32", "crc-32/adccp", "crc-32/v-42", "crc-32/xz",
        "pkzip";
    CRC_32_JAMCRC: "crc-32/jamcrc", "jamcrc";
    CRC_32_MEF: "crc-32/mef";
    CRC_32_MPEG_2: "crc-32/mpeg-2";
    CRC_32_XFER: "crc-32/xfer", "xfer";
    CRC_40_GSM: "crc-40/gsm";
    CRC_64_ECMA_182: "crc-64/ecma-182", "crc-64";
    CRC_64_GO_ISO: "crc-64/go-iso";
    CRC_64_MS: "crc-64/ms";
    CRC_64_NVME: "crc-64/nvme";
    CRC_64_REDIS: "crc-64/redis";
    CRC_64_WE: "crc-64/we";
    CRC_64_XZ: "crc-64/xz", "crc-64/go-ecma";
};
