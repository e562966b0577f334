//! Cyclic redundancy checks.

use super::words::Words;
use super::{Digest, DigestFault};

// Sixteen tables (16 KiB) are several times faster; one (1 KiB) suits a device's flash.
type Tables = crc::Table<{ if cfg!(feature = "std") { 16 } else { 1 } }>;

static ISCSI: crc::Crc<u32, Tables> = crc::Crc::<u32, Tables>::new(&crc::CRC_32_ISCSI);
static MPEG_2: crc::Crc<u32, Tables> = crc::Crc::<u32, Tables>::new(&crc::CRC_32_MPEG_2);

/// CRC-32/ISO-HDLC, the CRC of zlib, PNG and Ethernet.
#[derive(Clone, Default)]
pub struct Crc32(Hasher);

#[cfg(feature = "std")]
use crc32fast::Hasher;

/// The CRC so far. A `crc::Digest` would link the code for every other order of bits too.
#[cfg(not(feature = "std"))]
#[derive(Clone, Default)]
struct Hasher(u32);

#[cfg(not(feature = "std"))]
impl Hasher {
    #[inline(always)]
    fn new() -> Self {
        Self(0)
    }

    fn update(&mut self, bytes: &[u8]) {
        static TABLE: [u32; 256] = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).table()[0];
        let mut register = !self.0;
        for &byte in bytes {
            register = TABLE[usize::from(register as u8 ^ byte)] ^ register >> 8;
        }
        self.0 = !register;
    }

    #[inline(always)]
    fn finalize(self) -> u32 {
        self.0
    }
}

impl Crc32 {
    /// Starts with no data.
    #[inline]
    pub fn new() -> Self {
        Self(Hasher::new())
    }
}

impl Digest for Crc32 {
    type Output = u64;

    #[inline]
    fn update(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    #[inline]
    fn finish(self) -> Result<u64, DigestFault> {
        Ok(self.0.finalize().into())
    }
}

/// CRC-32/ISCSI, also known as Castagnoli's.
#[derive(Clone)]
pub struct Crc32c(crc::Digest<'static, u32, Tables>);

impl Crc32c {
    /// Starts with no data.
    #[inline]
    pub fn new() -> Self {
        Self(ISCSI.digest())
    }
}

impl Default for Crc32c {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl Digest for Crc32c {
    type Output = u64;

    #[inline]
    fn update(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    #[inline]
    fn finish(self) -> Result<u64, DigestFault> {
        Ok(self.0.finalize().into())
    }
}

/// What the CRC unit of an STM32 gives, in its reset state, when it is fed little-endian words.
///
/// The data must be whole 32-bit words.
#[derive(Clone)]
pub struct Crc32Stm32 {
    crc: crc::Digest<'static, u32, Tables>,
    words: Words<4>,
}

impl Crc32Stm32 {
    /// Starts with no data.
    #[inline]
    pub fn new() -> Self {
        Self { crc: MPEG_2.digest(), words: Words::new() }
    }
}

impl Default for Crc32Stm32 {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl Digest for Crc32Stm32 {
    type Output = u64;

    #[inline]
    fn update(&mut self, bytes: &[u8]) {
        // The unit takes a word's top byte first. Batches let the sixteen tables do their work.
        self.words.feed(bytes, |words| {
            let mut swapped = [[0; 4]; 16];
            for batch in words.chunks(swapped.len()) {
                for (to, from) in swapped.iter_mut().zip(batch) {
                    *to = u32::from_le_bytes(*from).to_be_bytes();
                }
                self.crc.update(swapped.get(..batch.len()).unwrap_or_default().as_flattened());
            }
        });
    }

    #[inline]
    fn finish(self) -> Result<u64, DigestFault> {
        self.words.check_whole()?;
        Ok(self.crc.finalize().into())
    }
}

/// Any CRC of up to 64 bits, over a table that the caller keeps.
///
/// `W` is `u8`, `u16`, `u32` or `u64`. The table has 256 entries of that type, so the narrowest
/// one that holds the CRC takes the least flash.
///
/// ```
/// use brink_runtime::digest::{Crc, Digest, crc};
///
/// static MODBUS: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_MODBUS);
/// let mut crc = Crc::new(&MODBUS);
/// crc.update(b"123456789");
/// assert_eq!(crc.finish(), Ok(0x4B37));
/// ```
#[derive(Clone)]
pub struct Crc<'a, W: Register = u64>(crc::Digest<'a, W>);

impl<'a, W: Register> Crc<'a, W> {
    /// Starts with no data.
    #[inline]
    pub fn new(table: &'a crc::Crc<W>) -> Self {
        Self(W::start(table))
    }
}

impl<W: Register> Digest for Crc<'_, W> {
    type Output = u64;

    #[inline]
    fn update(&mut self, bytes: &[u8]) {
        W::update(&mut self.0, bytes);
    }

    #[inline]
    fn finish(self) -> Result<u64, DigestFault> {
        Ok(W::finish(self.0))
    }
}

/// Joins the methods that the `crc` crate defines apart for each width. It is not exported.
pub trait Register: crc::Width {
    fn start(table: &crc::Crc<Self>) -> crc::Digest<'_, Self>;
    fn update(digest: &mut crc::Digest<'_, Self>, bytes: &[u8]);
    fn finish(digest: crc::Digest<'_, Self>) -> u64;
}

macro_rules! register {
    ($($width:ty),*) => {$(
        impl Register for $width {
            #[inline]
            fn start(table: &crc::Crc<Self>) -> crc::Digest<'_, Self> {
                table.digest()
            }

            #[inline]
            fn update(digest: &mut crc::Digest<'_, Self>, bytes: &[u8]) {
                digest.update(bytes);
            }

            #[inline]
            fn finish(digest: crc::Digest<'_, Self>) -> u64 {
                digest.finalize().into()
            }
        }
    )*};
}

register!(u8, u16, u32, u64);
