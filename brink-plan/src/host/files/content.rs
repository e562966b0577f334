//! The bytes of an opened file, wherever they are.

use std::borrow::Cow;
use std::fmt;
#[cfg(feature = "output")]
use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use brink_syntax::diagnostic::Class;

use super::Bytes;
use super::on_disk::LargeFile;

/// How much of two files is held at a time to compare them.
const COMPARED_AT_ONCE: u64 = 1024 * 1024;

/// The bytes of a file, as they were when it was opened. A clone shares them.
///
/// Make one from a `Vec<u8>`, or get one from another [`Files`](super::Files). A large file on disk
/// is read only when the image needs it, and it is an error if the file has changed by then.
#[derive(Clone)]
pub struct Content(Store);

#[derive(Clone)]
enum Store {
    Memory(Bytes),
    Disk(Arc<LargeFile>),
}

impl From<Vec<u8>> for Content {
    fn from(bytes: Vec<u8>) -> Self {
        Self::shared(bytes.into())
    }
}

impl Content {
    pub(super) fn large(file: LargeFile) -> Self {
        Self(Store::Disk(Arc::new(file)))
    }

    #[doc(hidden)]
    pub fn shared(bytes: Bytes) -> Self {
        Self(Store::Memory(bytes))
    }

    /// All the bytes, without a copy if they are in memory. To keep within a limit, check `len`.
    #[doc(hidden)]
    pub fn share_all(&self) -> io::Result<Arc<Vec<u8>>> {
        match &self.0 {
            Store::Memory(bytes) => Ok(bytes.to_buffer()),
            Store::Disk(file) => self.read_to_vec(0..file.len()).map(Arc::new),
        }
    }

    /// The size in bytes.
    #[doc(hidden)]
    pub fn len(&self) -> u64 {
        match &self.0 {
            Store::Memory(bytes) => bytes.len() as u64,
            Store::Disk(file) => file.len(),
        }
    }

    #[doc(hidden)]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The bytes, if they are in memory.
    #[doc(hidden)]
    pub fn as_bytes(&self) -> Option<&[u8]> {
        match &self.0 {
            Store::Memory(bytes) => Some(bytes),
            Store::Disk(_) => None,
        }
    }

    /// All the bytes. To keep within a limit, check `len` first.
    #[doc(hidden)]
    pub fn read_all(&self) -> io::Result<Cow<'_, [u8]>> {
        match self.as_bytes() {
            Some(bytes) => Ok(bytes.into()),
            None => Ok(self.read_to_vec(0..self.len())?.into()),
        }
    }

    /// Hands `each` the bytes of `range` in order. They can be trusted only once this returns `Ok`.
    #[doc(hidden)]
    pub fn read_range(
        &self,
        range: Range<u64>,
        each: &mut dyn FnMut(&[u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        self.check_range(&range)?;
        match &self.0 {
            Store::Memory(bytes) => each(&bytes[range.start as usize..range.end as usize]),
            Store::Disk(file) => file.read_range(range, each),
        }
    }

    /// Writes the bytes of `range` at the position of `out`, inside the kernel where it can.
    ///
    /// Holes are skipped, so `out` must hold zeros there, and may be left too short.
    #[doc(hidden)]
    #[cfg(feature = "output")]
    pub fn copy_range(&self, range: Range<u64>, mut out: &File) -> io::Result<()> {
        self.check_range(&range)?;
        match &self.0 {
            Store::Memory(_) => self.read_range(range, &mut |bytes| out.write_all(bytes)),
            Store::Disk(file) => file.copy_range(range, out),
        }
    }

    /// Fails if a read would no longer give the same bytes. Those in memory always do.
    #[doc(hidden)]
    pub fn check_unchanged(&self) -> io::Result<()> {
        match &self.0 {
            Store::Memory(_) => Ok(()),
            Store::Disk(file) => file.check_unchanged(),
        }
    }

    /// Whether both are one file on disk or have equal bytes. What cannot be read is not equal.
    #[doc(hidden)]
    pub fn same_file(&self, other: &Content) -> bool {
        match (&self.0, &other.0) {
            (Store::Memory(ours), Store::Memory(theirs)) => ours == theirs,
            (Store::Disk(ours), Store::Disk(theirs)) if ours.is(theirs) => true,
            _ => self.len() == other.len() && self.equal_bytes(other).unwrap_or(false),
        }
    }

    fn equal_bytes(&self, other: &Content) -> io::Result<bool> {
        for start in (0..self.len()).step_by(COMPARED_AT_ONCE as usize) {
            let range = start..self.len().min(start + COMPARED_AT_ONCE);
            if self.read_to_vec(range.clone())? != other.read_to_vec(range)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[doc(hidden)]
    pub fn read_to_vec(&self, range: Range<u64>) -> io::Result<Vec<u8>> {
        let len = range.end - range.start;
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(usize::try_from(len).unwrap_or(usize::MAX)).map_err(|_| {
            io::Error::new(io::ErrorKind::OutOfMemory, format!("{len} bytes do not fit in memory"))
        })?;
        self.read_range(range, &mut |chunk| bytes.write_all(chunk))?;
        Ok(bytes)
    }

    fn check_range(&self, range: &Range<u64>) -> io::Result<()> {
        if range.start <= range.end && range.end <= self.len() {
            return Ok(());
        }
        let message = format!("{range:?} is not a part of a file of {} bytes", self.len());
        Err(io::Error::new(io::ErrorKind::InvalidInput, message))
    }
}

impl fmt::Debug for Content {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Content").field("len", &self.len()).finish_non_exhaustive()
    }
}

/// All of a file, unless it passes `limit`, which is a size and its name.
pub fn read_whole<'c>(
    path: &Path,
    content: &'c Content,
    limit: (u64, &str),
) -> Result<Cow<'c, [u8]>, (Class, String)> {
    check_len(path, content, limit)?;
    content.read_all().map_err(|error| (Class::File, format!("cannot read {path:?}: {error}")))
}

/// Fails if a file passes `limit`, which is a size and its name.
pub fn check_len(
    path: &Path,
    content: &Content,
    limit: (u64, &str),
) -> Result<(), (Class, String)> {
    let ((limit, name), len) = (limit, content.len());
    if len > limit {
        return Err((
            Class::Limit,
            format!("{path:?} has {len} bytes, which passes the {name} limit of {limit}"),
        ));
    }
    Ok(())
}
