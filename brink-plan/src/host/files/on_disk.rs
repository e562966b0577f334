//! Opens a file of the host, and notices when a large one changes between reads.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use super::{Content, is_a_folder};

/// A file of up to this size is read at once.
const SMALL: u64 = 64 * 1024;
/// How far to read a file that claims to be small and is not, as those of `/proc` do.
const MAX_UNDECLARED: u64 = 16 * 1024 * 1024;
const CHUNK: u64 = 128 * 1024;
/// A short read brings in the whole block of this size that it lies in.
const BLOCK: u64 = 4096;

/// Opens the file at `path`. Later errors call it `name`.
pub(super) fn open(path: &Path, name: &Path) -> io::Result<Content> {
    let (file, stamp) = open_regular(path)?;
    if stamp.len > SMALL {
        let path = std::path::absolute(path)?;
        return Ok(Content::large(LargeFile {
            path,
            name: name.to_owned(),
            stamp,
            block: Mutex::default(),
        }));
    }
    let mut bytes = Vec::with_capacity(stamp.len as usize);
    (&file).take(MAX_UNDECLARED + 1).read_to_end(&mut bytes)?;
    if Stamp::of(&file.metadata()?) != stamp {
        return Err(io::Error::other("it changed while it was being read"));
    }
    if bytes.len() as u64 > MAX_UNDECLARED {
        return Err(io::Error::other(format!(
            "its size is given as {}, but it has not ended after {MAX_UNDECLARED} bytes",
            stamp.len
        )));
    }
    Ok(bytes.into())
}

/// A file that is opened anew for each read, so that thousands of them need no descriptors.
pub(super) struct LargeFile {
    path: PathBuf,
    name: PathBuf,
    stamp: Stamp,
    /// The offset and the bytes of the last short read's block, since a loop may go byte by byte.
    block: Mutex<Option<(u64, Arc<[u8]>)>>,
}

impl LargeFile {
    pub(super) fn len(&self) -> u64 {
        self.stamp.len
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        self.stamp == other.stamp && (self.stamp.node.is_some() || self.path == other.path)
    }

    pub(super) fn read_range(
        &self,
        range: Range<u64>,
        each: &mut dyn FnMut(&[u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        let start = range.start / BLOCK * BLOCK;
        if range.is_empty() || range.end - start > BLOCK {
            return self.read_from_disk(range, each);
        }
        each(&self.block_at(start)?[(range.start - start) as usize..(range.end - start) as usize])
    }

    fn block_at(&self, start: u64) -> io::Result<Arc<[u8]>> {
        let mut held = self.block.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, bytes)) = held.as_ref().filter(|(at, _)| *at == start) {
            return Ok(bytes.clone());
        }
        let mut bytes = Vec::new();
        self.read_from_disk(start..self.len().min(start + BLOCK), &mut |it| bytes.write_all(it))?;
        Ok(held.insert((start, bytes.into())).1.clone())
    }

    fn read_from_disk(
        &self,
        range: Range<u64>,
        each: &mut dyn FnMut(&[u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut file = self.reopen_at(range.start)?;
        let mut left = range.end - range.start;
        let mut buffer = vec![0; left.min(CHUNK) as usize];
        while left > 0 {
            let chunk = &mut buffer[..left.min(CHUNK) as usize];
            if let Err(error) = file.read_exact(chunk) {
                self.check_open(&file)?;
                return Err(self.unreadable(error));
            }
            each(chunk)?;
            left -= chunk.len() as u64;
        }
        self.check_open(&file)
    }

    #[cfg(feature = "output")]
    pub(super) fn copy_range(&self, range: Range<u64>, mut out: &File) -> io::Result<()> {
        let mut file = &self.reopen_at(range.start)?;
        // An error of `out` does not get this file's name.
        let skip =
            |mut out: &File, len| if len == 0 { Ok(()) } else { out.seek_relative(len as i64) };
        let mut done = range.start;
        for data in brink_runtime::output_file::data_ranges(file, range.clone()) {
            skip(out, data.start - done)?;
            file.seek(SeekFrom::Start(data.start)).map_err(|error| self.unreadable(error))?;
            done = data.start + io::copy(&mut file.take(data.end - data.start), &mut out)?;
            if done < data.end {
                self.check_open(file)?;
                return Err(self.unreadable(io::ErrorKind::UnexpectedEof.into()));
            }
        }
        skip(out, range.end - done)?;
        self.check_open(file)
    }

    pub(super) fn check_unchanged(&self) -> io::Result<()> {
        let metadata = fs::metadata(&self.path).map_err(|error| self.unreadable(error))?;
        self.check(&Stamp::of(&metadata))
    }

    fn reopen_at(&self, offset: u64) -> io::Result<File> {
        let (mut file, stamp) = open_regular(&self.path).map_err(|error| self.unreadable(error))?;
        self.check(&stamp)?;
        file.seek(SeekFrom::Start(offset)).map_err(|error| self.unreadable(error))?;
        Ok(file)
    }

    fn check_open(&self, file: &File) -> io::Result<()> {
        self.check(&Stamp::of(&file.metadata().map_err(|error| self.unreadable(error))?))
    }

    fn check(&self, now: &Stamp) -> io::Result<()> {
        if *now == self.stamp {
            return Ok(());
        }
        let mut message = format!("{:?} changed while the image was being built", self.name);
        if now.len != self.len() {
            let verb = if now.len < self.len() { "shrank" } else { "grew" };
            message += &format!(": it {verb} from {} to {} bytes", self.len(), now.len);
        }
        Err(io::Error::other(message))
    }

    fn unreadable(&self, error: io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("cannot read {:?} any more: {error}", self.name))
    }
}

/// What the file system tells of a file's state without reading it.
#[derive(PartialEq)]
struct Stamp {
    len: u64,
    modified: Option<SystemTime>,
    node: Option<Node>,
}

#[derive(PartialEq)]
#[cfg_attr(not(unix), allow(dead_code, reason = "only Unix tells these"))]
struct Node {
    device: u64,
    inode: u64,
    /// Unlike the time of modification, this cannot be set back.
    changed: (i64, i64),
}

impl Stamp {
    fn of(metadata: &Metadata) -> Self {
        #[cfg(unix)]
        let node = {
            use std::os::unix::fs::MetadataExt;
            let changed = (metadata.ctime(), metadata.ctime_nsec());
            Some(Node { device: metadata.dev(), inode: metadata.ino(), changed })
        };
        #[cfg(not(unix))]
        let node = None;
        Self { len: metadata.len(), modified: metadata.modified().ok(), node }
    }
}

fn open_regular(path: &Path) -> io::Result<(File, Stamp)> {
    // Look first: merely opening a pipe can block, and opening a serial port can reset a board.
    check_regular(&fs::metadata(path)?)?;
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    check_regular(&metadata)?;
    Ok((file, Stamp::of(&metadata)))
}

fn check_regular(metadata: &Metadata) -> io::Result<()> {
    if metadata.is_file() {
        return Ok(());
    }
    if metadata.is_dir() {
        return Err(is_a_folder());
    }
    let kind = special_kind(metadata.file_type());
    let message = format!("it is a {kind}, not a regular file; save its bytes to a file first");
    Err(io::Error::new(io::ErrorKind::InvalidInput, message))
}

#[cfg(unix)]
fn special_kind(kind: fs::FileType) -> &'static str {
    use std::os::unix::fs::FileTypeExt;
    match (kind.is_fifo(), kind.is_socket()) {
        (true, _) => "pipe",
        (_, true) => "socket",
        _ => "device",
    }
}

#[cfg(not(unix))]
fn special_kind(_: fs::FileType) -> &'static str {
    "device or pipe"
}
