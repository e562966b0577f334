//! Where a result goes: a file that is replaced all at once, or standard output.

use std::path::{Path, PathBuf};
use std::{fmt, fs, io, io::Write};

use brink_runtime::Error;
use brink_runtime::output_file::{ClosedFile, OutputFile};
use brink_syntax::diagnostic::Report;

use super::failure::Failure;
use super::identity::Identity;
use super::pace::{Counting, Pace};
use super::signals;
use super::stdout::{self, StandardOutput};

/// A file of up to this size is written in a moment.
pub const SMALL: u64 = 64 << 10;

/// Whether to wait for the disk.
#[derive(Clone, Copy, Default, clap::Args)]
pub struct Durability {
    /// Do not wait for the disk before replacing the older file
    #[arg(long)]
    no_sync: bool,
}

impl Durability {
    pub fn syncs(self) -> bool {
        !self.no_sync
    }
}

/// An output as the user named it.
#[derive(Clone)]
pub enum Destination {
    StandardOutput,
    File(PathBuf),
    /// Such as `/dev/fd/7`. By the time of writing, one of our own files may have that number.
    ClosedDescriptor(PathBuf),
}

impl Destination {
    /// `-` is standard output.
    pub fn new(path: &Path) -> Self {
        if path.as_os_str() == "-" {
            Self::StandardOutput
        } else if ["/dev/fd", "/proc"].iter().any(|it| path.starts_with(it))
            && path.parent().is_some_and(|it| it.ends_with("fd"))
            && !path.exists()
        {
            Self::ClosedDescriptor(path.to_owned())
        } else {
            Self::File(path.to_owned())
        }
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::StandardOutput => None,
            Self::File(path) | Self::ClosedDescriptor(path) => Some(path),
        }
    }

    /// Whether this is standard output, by `-` or by one of its other names.
    pub fn is_standard_output(&self) -> bool {
        let names = ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].map(Path::new);
        self.path().is_none_or(|path| {
            names.contains(&path)
                || path.exists()
                    && Identity::of(path)
                        .is_some_and(|it| Some(it) == Identity::of_standard_output())
        })
    }

    /// Whether both are one file, which may be yet to be created.
    pub fn is_same_as(&self, other: &Self) -> bool {
        match (self.path(), other.path()) {
            (Some(a), Some(b)) if Identity::of(a).is_some_and(|a| Some(a) == Identity::of(b)) => {
                true
            }
            _ => self.is_standard_output() && other.is_standard_output(),
        }
    }

    /// Whether writing here would change the file at `path`.
    pub fn replaces(&self, path: &Path) -> bool {
        self.path().and_then(regular_file).is_some_and(|target| Some(target) == regular_file(path))
    }

    /// Fails if writing here would destroy one of `inputs`.
    pub fn refuse_to_replace(
        &self,
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<(), Failure> {
        if inputs.into_iter().any(|input| self.replaces(input.as_ref())) {
            return Err(Failure::usage(format_args!(
                "{self} is read by this build, and would be overwritten; name another output"
            )));
        }
        Ok(())
    }

    /// Fails, without touching anything, if this is a folder or lies in one that is missing.
    pub fn check_folder(&self) -> Result<(), Failure> {
        let Some(path) = self.path() else { return Ok(()) };
        match path.parent().filter(|folder| !folder.as_os_str().is_empty()) {
            _ if path.is_dir() => Err(self.cannot_write("it is a folder")),
            Some(folder) if !folder.is_dir() => Err(self.cannot_write("its folder does not exist")),
            _ => Ok(()),
        }
    }

    /// Replaces the file with `bytes`.
    pub fn write(&self, bytes: &[u8], durability: Durability) -> Result<(), Failure> {
        let write = || {
            let file = self.create(durability)?;
            file.write_all(bytes)?;
            commit([file])
        };
        // A pipe or a device may keep its writer waiting for ever.
        let is_plain = |path: &Path| fs::metadata(path).map_or(true, |it| it.is_file());
        if bytes.len() as u64 <= SMALL && self.path().is_some_and(is_plain) {
            return signals::postponed(write);
        }
        signals::watch();
        write()
    }

    /// From here on, a signal leaves no temporary file.
    pub fn open(&self, durability: Durability) -> Result<Opened, Failure> {
        signals::watch();
        self.create(durability)
    }

    fn create(&self, durability: Durability) -> Result<Opened, Failure> {
        if let Self::ClosedDescriptor(_) = self {
            return Err(self.cannot_write("that descriptor is not open"));
        }
        let file = self
            .path()
            .map(|path| OutputFile::create(path).map_err(|error| self.cannot_write(error)));
        Ok(Opened {
            destination: self.clone(),
            file: file.transpose()?,
            pace: durability.syncs().then(Pace::default),
        })
    }

    /// Names this destination in an error from writing, unless the error has a place in the source.
    pub fn blame(&self, error: Error) -> Failure {
        match error.downcast_ref::<Report>() {
            Some(_) => error.into(),
            None => Failure::fault(format!("{self}: {error}")),
        }
    }

    pub fn cannot_write(&self, cause: impl fmt::Display) -> Failure {
        Failure::fault(format!("cannot write to {self}: {cause}"))
    }
}

impl fmt::Display for Destination {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::StandardOutput => f.write_str("standard output"),
            Self::File(path) | Self::ClosedDescriptor(path) => write!(f, "{path:?}"),
        }
    }
}

/// The canonical path of a regular file. Replacing it leaves its other hard links as they are.
fn regular_file(path: &Path) -> Option<PathBuf> {
    path.is_file().then(|| fs::canonicalize(path).ok())?
}

/// A destination that is being written. Dropping it leaves an older file as it was.
pub struct Opened {
    destination: Destination,
    file: Option<OutputFile>,
    /// There is none with `--no-sync`.
    pace: Option<Pace>,
}

impl Opened {
    /// There is none for standard output.
    pub fn file(&self) -> Option<&OutputFile> {
        self.file.as_ref()
    }

    pub fn destination(&self) -> &Destination {
        &self.destination
    }

    /// Whether nobody sees the bytes before [`commit`].
    pub fn is_staged(&self) -> bool {
        self.file.as_ref().is_some_and(OutputFile::is_staged)
    }

    /// For whoever writes to [`file`](Self::file) directly, to tell how many bytes are done.
    pub fn advance(&self, done: u64) {
        match (&self.pace, &self.file) {
            (Some(pace), Some(file)) => pace.advance(file.file(), done),
            (Some(pace), None) => {
                stdout::file().into_iter().for_each(|file| pace.advance(file, done))
            }
            (None, _) => {}
        }
    }

    /// Writes the whole content.
    pub fn write_all(&self, bytes: &[u8]) -> Result<(), Failure> {
        self.write_with(|out| out.write_all(bytes))
    }

    /// Has `write` write the whole content.
    pub fn write_with(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let advance = |done| self.advance(done);
        let write = |out: &mut dyn Write| write(&mut Counting { out, done: 0, advance });
        match &self.file {
            Some(file) => file.write_with(write),
            None => write(&mut StandardOutput),
        }
        .map_err(|error| self.destination.cannot_write(error))
    }

    /// Ends the writing. Unless it `may_wait`, the caller sees to it that the file gets to the disk.
    pub fn close(self, may_wait: bool) -> Result<Closed, Failure> {
        let Self { destination, file, pace } = self;
        let syncs = may_wait && pace.is_some();
        let file = pace
            .map_or(Ok(()), Pace::finish)
            .and_then(|()| file.map(|it| it.close(syncs)).transpose());
        let file = file.map_err(|error| destination.cannot_write(error))?;
        Ok(Closed { destination, syncs_stdout: syncs && file.is_none(), file })
    }
}

/// A destination that is whole. Dropping it leaves an older file as it was.
pub struct Closed {
    destination: Destination,
    file: Option<ClosedFile>,
    syncs_stdout: bool,
}

/// Puts each file in its place, once all are known to be whole.
pub fn commit(files: impl IntoIterator<Item = Opened>) -> Result<(), Failure> {
    commit_closed(files.into_iter().map(|file| file.close(true)).collect::<Result<_, _>>()?)
}

pub fn commit_closed(files: Vec<Closed>) -> Result<(), Failure> {
    // A print that is lost fails the build too.
    stdout::confirm(files.iter().any(|it| it.syncs_stdout)).map_err(Failure::standard_output)?;
    // A signal takes effect before the first rename or after the last.
    let _held = signals::hold();
    files.into_iter().try_for_each(|Closed { destination, file, .. }| {
        file.map_or(Ok(()), ClosedFile::commit).map_err(|error| destination.cannot_write(error))
    })
}

pub fn write_standard_output(bytes: &[u8]) -> Result<(), Failure> {
    StandardOutput.write_all(bytes).map_err(Failure::standard_output)
}
