//! Storage that is not mapped into memory, for `write_with` and `verify_with`.
//!
//! Both take a closure, which gets an offset from the start of the image and a block of bytes. The
//! features `embedded-storage` and `embedded-io` add functions that make such closures.

mod found;

pub use found::{StoredList, StoredProgram, Text};

use crate::Error;
use core::fmt;

/// The bytes that are read or written at once. Each block starts at a multiple of this, and only
/// the last is shorter.
pub const BLOCK: usize = 64;

/// Why an image could not be written to a device, or verified on it.
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum StorageError<E> {
    /// The inputs or the image are at fault.
    Image(Error),
    /// The closure has failed. It was not called again.
    Device(E),
}

impl<E: fmt::Debug> fmt::Display for StorageError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Image(error) => fmt::Display::fmt(error, f),
            Self::Device(error) => write!(f, "the device has failed: {error:?}"),
        }
    }
}

impl<E: fmt::Debug> core::error::Error for StorageError<E> {}

#[cfg(feature = "embedded-storage")]
pub use nor_flash::{flash_reader, flash_writer};

#[cfg(feature = "embedded-storage")]
mod nor_flash {
    use super::BLOCK;
    use crate::number::copy;
    use embedded_storage::nor_flash::{NorFlash, ReadNorFlash};

    /// Reads the slot at `start`, which must be a multiple of the flash's `READ_SIZE`.
    pub fn flash_reader<F: ReadNorFlash>(
        flash: &mut F,
        start: u32,
    ) -> impl FnMut(usize, &mut [u8]) -> Result<(), F::Error> {
        const { assert!(BLOCK.is_multiple_of(F::READ_SIZE), "a block is no multiple of READ_SIZE") };
        move |offset, bytes| {
            let mut block = [0; BLOCK];
            let words =
                block.get_mut(..bytes.len().next_multiple_of(F::READ_SIZE)).unwrap_or_default();
            flash.read(address(start, offset), words).map(|()| _ = copy(bytes, words))
        }
    }

    /// Writes to the erased slot at `start`, which must be a multiple of the flash's `WRITE_SIZE`.
    /// The last word is filled up with 0xFF.
    pub fn flash_writer<F: NorFlash>(
        flash: &mut F,
        start: u32,
    ) -> impl FnMut(usize, &[u8]) -> Result<(), F::Error> {
        const { assert!(BLOCK.is_multiple_of(F::WRITE_SIZE), "a block is no multiple of WRITE_SIZE") };
        move |offset, bytes| {
            let mut block = [0xFF; BLOCK];
            let len = copy(&mut block, bytes).next_multiple_of(F::WRITE_SIZE);
            flash.write(address(start, offset), block.get(..len).unwrap_or_default())
        }
    }

    /// It never wraps around to the front of the flash.
    fn address(start: u32, offset: usize) -> u32 {
        start.saturating_add(offset.try_into().unwrap_or(u32::MAX))
    }
}

#[cfg(feature = "embedded-io")]
pub use io::{io_reader, io_writer};

#[cfg(feature = "embedded-io")]
mod io {
    use embedded_io::{Read, ReadExactError, Seek, SeekFrom, Write};

    /// Reads the slot at `start`.
    pub fn io_reader<R: Read + Seek>(
        reader: &mut R,
        start: u64,
    ) -> impl FnMut(usize, &mut [u8]) -> Result<(), ReadExactError<R::Error>> {
        move |offset, bytes| {
            reader
                .seek(SeekFrom::Start(start.saturating_add(offset as u64)))
                .map_err(ReadExactError::Other)?;
            reader.read_exact(bytes)
        }
    }

    /// Writes where `writer` stands. It does not flush.
    pub fn io_writer<W: Write>(writer: &mut W) -> impl FnMut(usize, &[u8]) -> Result<(), W::Error> {
        |_, bytes| writer.write_all(bytes)
    }
}
