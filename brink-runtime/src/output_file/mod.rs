//! Replaces a file all at once, so that a failed build leaves the old one whole.

mod target;
mod temporaries;
#[cfg(test)]
mod tests;

use std::fs::{File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use target::Target;
use temporaries::{Temporaries, Temporary};

static TEMPORARIES: Temporaries = Temporaries::new();

/// A file that takes its target's place on [`commit`](Self::commit), and is removed if dropped.
///
/// A symbolic link stays, and the file that it names is replaced. Pipes, devices and open
/// descriptors such as `/dev/stdout` cannot be replaced, and are written directly.
#[derive(Debug)]
pub struct OutputFile {
    // Declared first, so that it is closed before the temporary is removed.
    file: File,
    staged: Option<Staged>,
}

#[derive(Debug)]
struct Staged {
    temporary: Temporary,
    target: PathBuf,
    replaced: Option<Metadata>,
}

impl OutputFile {
    /// Opens an empty file beside `path`, or `path` itself where that cannot be replaced.
    pub fn create(path: &Path) -> io::Result<Self> {
        match Target::of(path)? {
            Target::Direct(file) => Ok(OutputFile { file, staged: None }),
            Target::Replace { path: target, old: replaced } => {
                let (file, temporary) = TEMPORARIES.create_beside(&target, replaced.is_some())?;
                Ok(OutputFile { file, staged: Some(Staged { temporary, target, replaced }) })
            }
        }
    }

    /// The file to write to. A staged one can also seek and be read.
    pub fn file(&self) -> &File {
        &self.file
    }

    /// Whether the target stays untouched until the commit. If not, each byte goes out at once.
    pub fn is_staged(&self) -> bool {
        self.staged.is_some()
    }

    /// Puts the file in its target's place. It does not wait for the disk.
    pub fn commit(self) -> io::Result<()> {
        let Some(Staged { temporary, target, replaced }) = self.staged else { return Ok(()) };
        if let Some(old) = replaced {
            inherit_access(&self.file, &old)?;
        }
        drop(self.file);
        temporary.rename(&target)
    }
}

/// Removes the temporary of every [`OutputFile`], for a process that is about to exit.
///
/// From then on no staged file can be created or committed, so other threads leave none behind.
/// It takes a lock: call it from a thread that waits for signals, not from a signal handler.
pub fn abandon_all() {
    TEMPORARIES.abandon();
}

fn inherit_access(file: &File, old: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, and only a member may give it to a group.
        let _ = fchown(file, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(file, None, Some(old.gid())));
    }
    // FAT, as on a UF2 drive, has one fixed mode and may refuse to set even that.
    if file.metadata()?.permissions() == old.permissions() {
        return Ok(());
    }
    file.set_permissions(old.permissions())
}
