//! The files of the host.

use brink_runtime::sort;
use std::borrow::Cow;
use std::fs;
use std::io;
use std::path::Path;

use super::confine::Root;
use super::{Content, Files, on_disk};

/// The host's files: all of them, or those under one folder.
#[derive(Clone, Debug, Default)]
pub struct DiskFiles {
    root: Option<Root>,
}

impl DiskFiles {
    /// Every file that the process may read.
    pub fn new() -> Self {
        Self::default()
    }

    /// Only the files under `root`, which must be a folder.
    ///
    /// A path that leads out of it, by `..`, as an absolute path or through a symbolic link, is
    /// refused with [`io::ErrorKind::PermissionDenied`], whether or not its file exists. Relative
    /// paths still start at the current directory.
    ///
    /// This guards against what a source names. It does not guard against another process that
    /// swaps links under `root` while a file is being opened.
    pub fn confined(root: impl AsRef<Path>) -> io::Result<Self> {
        Ok(Self { root: Some(Root::new(root.as_ref())?) })
    }

    fn resolve<'a>(&self, path: &'a Path) -> io::Result<Cow<'a, Path>> {
        match &self.root {
            Some(root) => root.resolve(path).map(Cow::Owned),
            None if path.as_os_str().is_empty() => Ok(Path::new(".").into()),
            None => Ok(path.into()),
        }
    }
}

impl Files for DiskFiles {
    fn open(&self, path: &Path) -> io::Result<Content> {
        on_disk::open(&self.resolve(path)?, path)
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<(String, bool)>> {
        let mut entries = Vec::new();
        for entry in fs::read_dir(self.resolve(folder)?)? {
            let entry = entry?;
            let kind = entry.file_type()?;
            // A link out of the root must not give away what it points at.
            let is_folder = kind.is_dir()
                || kind.is_symlink() && self.resolve(&entry.path()).is_ok_and(|to| to.is_dir());
            entries.push((entry.file_name().to_string_lossy().into_owned(), is_folder));
        }
        sort::ascending(&mut entries);
        Ok(entries)
    }
}
