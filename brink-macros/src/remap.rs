//! Paths under `--remap-path-prefix`, where rustc shows one name and the file has another.

use brink_compiler::host::files::{Content, Files};
use std::io;
use std::path::{self, Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The one file on disk that rustc, run with `args`, would show as `name`.
pub fn undo(name: &Path, args: impl Iterator<Item = String>) -> Option<PathBuf> {
    let read = |arg: String| {
        arg.strip_prefix('@').and_then(|it| std::fs::read_to_string(it).ok()).unwrap_or(arg)
    };
    let args = Vec::from_iter(args.map(read)).join("\n").replace("-prefix\n", "-prefix=");
    let unmapped = args.lines().filter_map(|arg| {
        let (from, to) = arg.strip_prefix("--remap-path-prefix=")?.rsplit_once('=')?;
        Some(Path::new(from).join(name.strip_prefix(to).ok()?))
    });
    let files = unmapped.chain([name.into()]).filter(|file| file.is_file());
    let mut files = files.filter_map(|file| path::absolute(file).ok());
    files.next().filter(|first| files.all(|other| other == *first))
}

/// Stands for the folder of another crate's macro, where that cannot be found. To pass over it
/// would give that macro a file of the caller's in place of its own.
pub struct LostFolder {
    pub folder: PathBuf,
    /// The strings that the caller has handed to the macro, which mean the caller's files.
    pub handed_in: Vec<PathBuf>,
    pub others: Arc<dyn Files>,
    /// From then on all files are refused, since an `obj` tries the next folder after any error.
    pub was_needed: AtomicBool,
}

impl LostFolder {
    fn check(&self, path: &Path) -> io::Result<()> {
        if let Ok(rest) = path.strip_prefix(&self.folder) {
            let is_glob = |text: &Path| text.to_string_lossy().contains(['*', '?', '[']);
            if self.handed_in.iter().any(|it| it == rest || (it.starts_with(rest) && is_glob(it))) {
                return Err(io::ErrorKind::NotFound.into());
            }
            self.was_needed.store(true, Ordering::Relaxed);
        }
        let reason = "rustc does not know where this macro's source lies; give both crates the same \
                      `--remap-path-prefix` to a name that is not empty, or hand the path in";
        if self.was_needed.load(Ordering::Relaxed) { Err(io::Error::other(reason)) } else { Ok(()) }
    }
}

impl Files for LostFolder {
    fn open(&self, path: &Path) -> io::Result<Content> {
        self.check(path).and_then(|()| self.others.open(path))
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<(String, bool)>> {
        self.check(folder).and_then(|()| self.others.list(folder))
    }
}

/// What a program may know of the path of `file`: the rest behind the first of `folders` that
/// holds it, joined to that folder's public name.
pub fn public_name(file: &Path, folders: &[(&Path, &Path)]) -> PathBuf {
    let named =
        folders.iter().find_map(|(real, name)| Some(name.join(file.strip_prefix(real).ok()?)));
    named.unwrap_or_else(|| file.file_name().unwrap_or_default().into())
}
