//! Files held in memory.

use brink_runtime::sort;
use std::collections::BTreeMap;
use std::io;
use std::path::{Component, Path, PathBuf};

use super::{Content, Files, is_a_folder};

/// A set of files in memory. A folder exists when a file lies in it.
#[derive(Clone, Debug, Default)]
pub struct MemoryFiles {
    files: BTreeMap<PathBuf, Content>,
}

impl MemoryFiles {
    /// An empty set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds or replaces a file. `a/./b` and `a/x/../b` are the same path as `a/b`.
    #[must_use]
    pub fn with(mut self, path: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) -> Self {
        self.files.insert(normalized(path.as_ref()), bytes.into().into());
        self
    }

    /// The name of each file and folder directly in `folder`, once for every file under it.
    fn entries(&self, folder: &Path) -> impl Iterator<Item = (String, bool)> {
        let below = self.files.range(folder.to_owned()..);
        below.map_while(move |(path, _)| path.strip_prefix(folder).ok()).filter_map(|path| {
            let mut components = path.components();
            let Component::Normal(name) = components.next()? else { return None };
            Some((name.to_string_lossy().into_owned(), components.next().is_some()))
        })
    }
}

impl Files for MemoryFiles {
    fn open(&self, path: &Path) -> io::Result<Content> {
        let path = normalized(path);
        match self.files.get(&path) {
            Some(content) => Ok(content.clone()),
            None if self.entries(&path).next().is_some() => Err(is_a_folder()),
            None => Err(io::Error::new(io::ErrorKind::NotFound, "there is no such file")),
        }
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<(String, bool)>> {
        let folder = normalized(folder);
        let mut entries = Vec::from_iter(self.entries(&folder));
        if entries.is_empty() && !folder.as_os_str().is_empty() {
            return Err(io::Error::new(io::ErrorKind::NotFound, "there is no such folder"));
        }
        sort::ascending(&mut entries);
        entries.dedup();
        Ok(entries)
    }
}

fn normalized(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match (component, normal.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = normal.pop(),
            _ => normal.push(component),
        }
    }
    normal
}
