//! The one way from the compiler to files.

mod bytes;
mod confine;
mod content;
mod disk;
mod memory;
mod on_disk;
mod search;

use std::io;
use std::path::Path;

pub use bytes::Bytes;
pub use content::Content;
pub use content::{check_len, read_whole};
pub use disk::DiskFiles;
pub use memory::MemoryFiles;
pub use search::{find, source_path};

/// Where the files that a source names come from.
///
/// An error need not name the path: the compiler adds it. After [`io::ErrorKind::NotFound`], or an
/// [`io::ErrorKind::PermissionDenied`] that is not the operating system's, the compiler tries the
/// next folder in which the file could be.
///
/// ```
/// use std::{io, path::Path};
/// # use brink_plan::host::files::{Content, Files};
///
/// struct OneKey;
///
/// impl Files for OneKey {
///     fn open(&self, path: &Path) -> io::Result<Content> {
///         if path == Path::new("key.bin") {
///             Ok(vec![0xA5; 32].into())
///         } else {
///             Err(io::ErrorKind::NotFound.into())
///         }
///     }
/// }
/// ```
pub trait Files: Send + Sync {
    /// Opens a file.
    fn open(&self, path: &Path) -> io::Result<Content>;

    /// The names in a folder, sorted, each with whether it is a folder too.
    ///
    /// The empty path is the current directory. Unless this is implemented, globs fail.
    fn list(&self, folder: &Path) -> io::Result<Vec<(String, bool)>> {
        let _ = folder;
        Err(io::Error::new(io::ErrorKind::Unsupported, "folders cannot be listed here"))
    }
}

/// Denies access to every file.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoFiles;

impl Files for NoFiles {
    fn open(&self, _: &Path) -> io::Result<Content> {
        Err(access_is_off())
    }

    fn list(&self, _: &Path) -> io::Result<Vec<(String, bool)>> {
        Err(access_is_off())
    }
}

fn access_is_off() -> io::Error {
    io::Error::new(io::ErrorKind::PermissionDenied, "access to files is denied")
}

fn is_a_folder() -> io::Error {
    io::Error::new(io::ErrorKind::IsADirectory, "it is a folder, not a file")
}
