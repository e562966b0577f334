//! Finds out what an output path names: a file to replace, or something to write directly.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind};
use std::path::{self, Path, PathBuf};

/// Linux follows as many.
const MAX_LINKS: usize = 40;

pub(super) enum Target {
    /// A pipe, a device or an open descriptor.
    Direct(File),
    /// A regular file or a free name. `path` is absolute and is no link.
    Replace { path: PathBuf, old: Option<Metadata> },
}

impl Target {
    pub(super) fn of(path: &Path) -> io::Result<Target> {
        let mut path = path::absolute(path)?;
        // Links are followed one by one, since the last may dangle or may be a descriptor.
        for _ in 0..=MAX_LINKS {
            if let Some(file) = open_special(&path) {
                return file.map(Target::Direct);
            }
            let metadata = match fs::symlink_metadata(&path) {
                Ok(metadata) => Some(metadata),
                Err(error) if error.kind() == ErrorKind::NotFound => None,
                Err(error) => return Err(error),
            };
            match metadata {
                Some(link) if link.is_symlink() => {
                    // The system may forbid following it, as with another user's link in /tmp.
                    path.try_exists()?;
                    path.set_file_name(fs::read_link(&path)?);
                }
                Some(folder) if folder.is_dir() => return Err(ErrorKind::IsADirectory.into()),
                Some(device) if !device.is_file() => return open(&path).map(Target::Direct),
                _ if path.to_string_lossy().ends_with(path::is_separator) => {
                    return Err(ErrorKind::IsADirectory.into());
                }
                old => return Ok(Target::Replace { path, old }),
            }
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }
}

fn open(path: &Path) -> io::Result<File> {
    OpenOptions::new().write(true).truncate(true).open(path)
}

/// Opens `path` if it names a descriptor. Even when a regular file is behind one, whoever holds
/// the descriptor would not see a replacement.
#[cfg(unix)]
fn open_special(path: &Path) -> Option<io::Result<File>> {
    use std::os::fd::AsFd;

    let folder = fs::canonicalize(path.parent()?).ok().filter(|it| it.ends_with("fd"))?;
    if !fs::canonicalize("/dev/fd").is_ok_and(|own| own == folder) {
        return folder.starts_with("/proc").then(|| open(path));
    }
    // A duplicate keeps the position and the append mode of `>>`, and works for a socket too.
    Some(match path.file_name()?.to_str() {
        Some("1") => io::stdout().as_fd().try_clone_to_owned().map(File::from),
        Some("2") => io::stderr().as_fd().try_clone_to_owned().map(File::from),
        _ => open(path),
    })
}

/// Opens `path` if it is in Windows' device namespace, where `absolute` also puts `NUL`.
#[cfg(not(unix))]
fn open_special(path: &Path) -> Option<io::Result<File>> {
    path.to_string_lossy().starts_with(r"\\.\").then(|| OpenOptions::new().write(true).open(path))
}
