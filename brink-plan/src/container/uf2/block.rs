//! One block of a UF2 file.

use brink_runtime::format::Uf2Family;
use byteorder::{ByteOrder, LittleEndian};

pub(in crate::container) const MAGIC_START: &[u8] = b"UF2\n\x57\x51\x5D\x9E";
const MAGIC_END: &[u8] = b"\x30\x6F\xB1\x0A";
pub(super) const BLOCK_LEN: usize = 512;
pub(super) const HEADER_LEN: usize = 32;
const MAX_PAYLOAD_LEN: usize = 476;

const NOT_MAIN_FLASH: u32 = 0x1;
const FILE_CONTAINER: u32 = 0x1000;
const FAMILY_PRESENT: u32 = 0x2000;
pub(super) const RP2XXX_ABSOLUTE: u32 = 0xE48B_FF57;

pub(super) struct Block<'a> {
    /// Its place in the file.
    pub index: usize,
    pub bytes: &'a [u8; BLOCK_LEN],
    pub is_flashed: bool,
    pub addr: u32,
    pub number: u32,
    pub total: u32,
    pub family: Option<Uf2Family>,
    pub payload: &'a [u8],
}

impl<'a> Block<'a> {
    pub(super) fn parse(index: usize, bytes: &'a [u8; BLOCK_LEN]) -> Result<Self, String> {
        if !bytes.starts_with(MAGIC_START) || !bytes.ends_with(MAGIC_END) {
            return Err("it lacks the magic numbers of UF2".into());
        }
        let mut header = [0; HEADER_LEN / 4];
        LittleEndian::read_u32_into(&bytes[..HEADER_LEN], &mut header);
        let [_, _, flags, addr, len, number, total, family] = header;
        if flags & FILE_CONTAINER != 0 {
            return Err("it holds part of a named file, which has no address".into());
        }
        if len as usize > MAX_PAYLOAD_LEN {
            return Err(format!("it claims {len} bytes, but holds at most {MAX_PAYLOAD_LEN}"));
        }
        if u64::from(addr) + u64::from(len) > 1 << 32 {
            return Err(format!("{len} bytes at {addr:#X} pass address 0xFFFFFFFF"));
        }
        let family = (flags & FAMILY_PRESENT != 0).then_some(family.into());
        let payload = &bytes[HEADER_LEN..][..len as usize];
        let is_flashed = flags & NOT_MAIN_FLASH == 0;
        Ok(Block { index, bytes, is_flashed, addr, number, total, family, payload })
    }

    /// Whether this is the block that `picotool` puts first to work around erratum RP2350-E10.
    /// It is no part of the program.
    pub(super) fn is_rp2350_erratum_marker(&self) -> bool {
        self.family == Some(RP2XXX_ABSOLUTE.into())
            && (self.number, self.total) == (0, 2)
            && self.payload == [0xEF; 256]
    }
}
