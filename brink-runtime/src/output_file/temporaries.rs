//! Creates temporary files and keeps their names, so that another thread can remove them.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{format, process, vec::Vec};

/// How many names may turn out to be taken, by killed processes or those of other containers.
const MAX_ATTEMPTS: u32 = 10_000;

/// The live temporaries. A file is created, renamed or removed only under the lock.
#[derive(Debug)]
pub(super) struct Temporaries(Mutex<State>);

#[derive(Debug)]
struct State {
    live: Vec<PathBuf>,
    next_number: u64,
    abandoned: bool,
}

/// Removes its file when dropped, unless that was renamed.
#[derive(Debug)]
pub(super) struct Temporary {
    owner: &'static Temporaries,
    path: PathBuf,
}

impl Temporaries {
    pub(super) const fn new() -> Self {
        Temporaries(Mutex::new(State { live: Vec::new(), next_number: 0, abandoned: false }))
    }

    /// Creates a file in the folder of `target`. Others cannot read a `private` one.
    pub(super) fn create_beside(
        &'static self,
        target: &Path,
        private: bool,
    ) -> io::Result<(File, Temporary)> {
        let mut options = OpenOptions::new();
        options.read(true).write(true).create_new(true);
        if private {
            #[cfg(unix)]
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        }
        let mut state = self.lock();
        state.check_not_abandoned()?;
        for _ in 0..MAX_ATTEMPTS {
            state.next_number += 1;
            // The target's name is left out, as it may be as long as a name can be.
            let name = format!(".brink-{}-{}.tmp", process::id(), state.next_number);
            let path = target.with_file_name(name);
            match options.open(&path) {
                Ok(file) => {
                    state.live.push(path.clone());
                    return Ok((file, Temporary { owner: self, path }));
                }
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                Err(error) => return Err(error),
            }
        }
        Err(io::Error::new(ErrorKind::AlreadyExists, "no free name for a temporary file"))
    }

    pub(super) fn abandon(&self) {
        let mut state = self.lock();
        state.abandoned = true;
        for path in state.live.drain(..) {
            let _ = fs::remove_file(path);
        }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn check_not_abandoned(&self) -> io::Result<()> {
        if self.abandoned { Err(io::Error::other("the output was abandoned")) } else { Ok(()) }
    }

    /// Returns whether `path` was live.
    fn forget(&mut self, path: &Path) -> bool {
        let index = self.live.iter().position(|live| live == path);
        index.map(|index| self.live.swap_remove(index)).is_some()
    }
}

impl Temporary {
    pub(super) fn rename(self, target: &Path) -> io::Result<()> {
        let mut state = self.owner.lock();
        state.check_not_abandoned()?;
        fs::rename(&self.path, target)?;
        state.forget(&self.path);
        Ok(())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut state = self.owner.lock();
        if state.forget(&self.path) {
            let _ = fs::remove_file(&self.path);
        }
    }
}
