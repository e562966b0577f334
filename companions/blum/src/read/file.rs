//! Follows pointers and inflates. Pointers may share their target, so a small file could ask for
//! any amount of work; all of it is counted here.

use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

use super::cursor::Cursor;
use crate::error::{Error, fail};
use crate::format::{MAX_DATA_GROWTH, MAX_DATA_SIZE, MAX_INFLATED_STRING, MAX_STRUCT_GROWTH};

#[derive(Clone, Copy)]
pub struct Pointer {
    pub offset: u32,
    length: u32,
    crc: u32,
}

impl Pointer {
    pub fn read(cursor: &mut Cursor<'_>) -> Result<Self, Error> {
        Ok(Self { offset: cursor.u32()?, length: cursor.u32()?, crc: cursor.u32()? })
    }
}

pub struct File<'a> {
    bytes: &'a [u8],
    structs: Allowance,
    data: Allowance,
}

impl<'a> File<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let allowance = |what, growth| Allowance { what, growth, left: bytes.len() + growth };
        Self {
            bytes,
            structs: allowance("entries", MAX_STRUCT_GROWTH),
            data: allowance("blobs and strings", MAX_DATA_GROWTH),
        }
    }

    /// An entry, or an entry's data.
    pub fn structure(&mut self, what: &'static str, pointer: Pointer) -> Result<Cursor<'a>, Error> {
        let (bytes, at) = (self.follow(what, pointer)?, pointer.offset as usize);
        self.structs.spend(bytes.len(), at)?;
        Ok(Cursor::new(what, bytes, at))
    }

    /// Reads a blob's pointer at `cursor`, and gives its data.
    pub fn blob(&mut self, cursor: &mut Cursor<'_>) -> Result<Vec<u8>, Error> {
        let pointer = Pointer::read(cursor)?;
        let (length, at) = (pointer.length.cast_signed(), pointer.offset as usize);
        let stored =
            self.follow("the blob", Pointer { length: length.unsigned_abs(), ..pointer })?;
        self.data.spend(stored.len(), at)?;
        if length < 0 {
            return self.inflate("the blob", stored, at, MAX_DATA_SIZE);
        }
        if stored.len() > MAX_DATA_SIZE {
            fail!("the blob at offset {at} has {length} bytes, and the limit is {MAX_DATA_SIZE}");
        }
        Ok(stored.to_vec())
    }

    pub fn string(&mut self, cursor: &mut Cursor<'_>) -> Result<String, Error> {
        let at = cursor.offset();
        let length = cursor.u32()?.cast_signed();
        let stored = cursor.take(length.unsigned_abs() as usize)?;
        let bytes = match length {
            ..0 => self.inflate("the string", stored, at, MAX_INFLATED_STRING)?,
            0.. => stored.to_vec(),
        };
        String::from_utf8(bytes).or_else(|_| fail!("the string at offset {at} is not UTF-8"))
    }

    fn follow(&self, what: &str, pointer: Pointer) -> Result<&'a [u8], Error> {
        let Pointer { offset, length, crc } = pointer;
        let rest = self.bytes.get(offset as usize..);
        let Some(bytes) = rest.and_then(|rest| rest.get(..length as usize)) else {
            let size = self.bytes.len();
            fail!(
                "{what} at offset {offset}, of length {length}, is outside the file's {size} bytes"
            );
        };
        let actual = crc32fast::hash(bytes);
        if actual != crc {
            fail!(
                "{what} at offset {offset} is damaged: its CRC is {actual:#010X}, not {crc:#010X}"
            );
        }
        Ok(bytes)
    }

    fn inflate(
        &mut self,
        what: &str,
        stored: &[u8],
        at: usize,
        limit: usize,
    ) -> Result<Vec<u8>, Error> {
        match decompress_to_vec_zlib_with_limit(stored, limit) {
            Ok(mut bytes) => {
                self.data.spend(bytes.len(), at)?;
                bytes.shrink_to_fit();
                Ok(bytes)
            }
            Err(error) if error.status == TINFLStatus::HasMoreOutput => {
                fail!("{what} at offset {at} inflates to more than the limit of {limit} bytes")
            }
            Err(_) => fail!("{what} at offset {at} is marked as compressed, but is not valid zlib"),
        }
    }
}

struct Allowance {
    what: &'static str,
    growth: usize,
    left: usize,
}

impl Allowance {
    fn spend(&mut self, size: usize, at: usize) -> Result<(), Error> {
        let Some(left) = self.left.checked_sub(size) else {
            let (what, limit) = (self.what, self.growth >> 20);
            fail!(
                "at offset {at}, the {what} have unpacked to over {limit} MiB more than the file"
            );
        };
        self.left = left;
        Ok(())
    }
}
