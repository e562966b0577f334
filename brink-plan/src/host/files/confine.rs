//! Follows a path without looking at anything outside one folder.
//!
//! `fs::canonicalize` will not do: whether it fails tells what exists outside.

use std::path::{Component, Path, PathBuf, Prefix};
use std::{fs, io};

/// As many as Linux follows.
const MAX_LINKS: u32 = 40;

#[derive(Clone, Debug)]
pub(super) struct Root {
    real: PathBuf,
    /// The root as its owner spelt it, which may lead through links outside it.
    spelt: PathBuf,
}

impl Root {
    pub(super) fn new(folder: &Path) -> io::Result<Self> {
        let real = fs::canonicalize(folder)?;
        if !real.is_dir() {
            return Err(io::Error::new(io::ErrorKind::NotADirectory, "it is not a folder"));
        }
        Ok(Self { real, spelt: std::path::absolute(folder)? })
    }

    /// The same place as a path under the root with no link and no `..` in it.
    pub(super) fn resolve(&self, path: &Path) -> io::Result<PathBuf> {
        let mut walk = Walk { root: self, at: PathBuf::new(), links: 0, failure: None };
        if !path.is_absolute() {
            walk.at = fs::canonicalize(".")?;
        }
        walk.follow(path)?;
        if !walk.at.starts_with(&self.real) {
            return Err(outside());
        }
        walk.failure.map_or(Ok(walk.at), Err)
    }
}

struct Walk<'a> {
    root: &'a Root,
    at: PathBuf,
    links: u32,
    /// The first step that failed. The walk goes on by name, to see whether the path leaves.
    failure: Option<io::Error>,
}

impl Walk<'_> {
    fn follow(&mut self, path: &Path) -> io::Result<()> {
        let whole = self.at.join(path);
        let path = match whole.strip_prefix(&self.root.spelt) {
            Ok(rest) => {
                self.at.clone_from(&self.root.real);
                rest
            }
            Err(_) => path,
        };
        for component in path.components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir => _ = self.at.pop(),
                Component::RootDir => self.at.push(component),
                Component::Prefix(prefix) => self.at = real_prefix(prefix),
                Component::Normal(name) => {
                    self.at.push(name);
                    self.arrive()?;
                }
            }
        }
        Ok(())
    }

    fn arrive(&mut self) -> io::Result<()> {
        if !self.at.starts_with(&self.root.real) {
            // The root's own ancestors are known to be plain folders. Any other name may be a link.
            return if self.root.real.starts_with(&self.at) { Ok(()) } else { Err(outside()) };
        }
        if self.failure.is_some() {
            return Ok(());
        }
        match link_target(&self.at) {
            Ok(None) => {}
            Ok(Some(_)) if self.links == MAX_LINKS => {
                return Err(io::Error::other("it leads through too many symbolic links"));
            }
            Ok(Some(target)) => {
                self.links += 1;
                self.at.pop();
                self.follow(&target)?;
            }
            Err(error) => self.failure = Some(error),
        }
        Ok(())
    }
}

fn link_target(path: &Path) -> io::Result<Option<PathBuf>> {
    fs::symlink_metadata(path)?.is_symlink().then(|| fs::read_link(path)).transpose()
}

/// A Windows drive or share, spelt as `fs::canonicalize` spells it.
fn real_prefix(prefix: std::path::PrefixComponent<'_>) -> PathBuf {
    match prefix.kind() {
        Prefix::Disk(letter) => format!(r"\\?\{}:", char::from(letter)).into(),
        Prefix::UNC(host, share) => {
            format!(r"\\?\UNC\{}\{}", host.display(), share.display()).into()
        }
        _ => prefix.as_os_str().into(),
    }
}

fn outside() -> io::Error {
    io::Error::new(
        io::ErrorKind::PermissionDenied,
        "it is outside the root folder to which files are confined",
    )
}
