//! Finds the files that a pattern names, listing only folders that can hold a match.

use super::error::{BinaryError, Quoted};
use super::glob::Glob;
use brink_runtime::sort;

/// All of the file access that patterns need. Paths have `/` between their parts, and may be
/// absolute or hold `..` if the pattern does.
pub trait ObjFiles {
    /// The names in a folder, in any order, each with whether it is a folder. `""` is the base.
    fn list(&mut self, dir: &str) -> Result<Vec<(String, bool)>, String>;
    /// The content of a file.
    fn read(&mut self, path: &str) -> Result<Vec<u8>, String>;
}

/// Links can make a tree of folders endless, and `**` would follow them.
const MAX_DEPTH: usize = 32;
const MAX_ENTRIES: usize = 1_000_000;

/// The fixed folder of `pattern`, and the files that it matches, by their names below that folder.
pub fn files_below(
    pattern: &str,
    files: &mut dyn ObjFiles,
) -> Result<(String, Vec<String>), BinaryError> {
    let shown = format!("pattern {}", Quoted(pattern));
    let glob = Glob::parse(pattern).map_err(|cause| BinaryError::at(&shown, cause))?;
    let (folder, mut paths) = (fixed_folder(&glob), find(&glob, &shown, files)?);
    sort::ascending(&mut paths);
    let names = paths.iter().map(|path| path[folder.len()..].to_owned()).collect();
    Ok((folder, names))
}

/// It is empty, or ends in a slash.
fn fixed_folder(glob: &Glob) -> String {
    let mut start = glob.literal_start().0;
    start.truncate(start.rfind('/').map_or(0, |slash| slash + 1));
    start
}

/// The matching paths, in any order. One without wildcards is taken on trust.
pub(super) fn find(
    glob: &Glob,
    shown: &str,
    files: &mut dyn ObjFiles,
) -> Result<Vec<String>, BinaryError> {
    if let (path, true) = glob.literal_start() {
        return Ok(vec![path]);
    }
    let fault = |cause: String| BinaryError::at(shown, cause);
    let mut found = Vec::new();
    let mut entries_seen = 0;
    // Each folder is empty or ends in a slash.
    let mut pending = vec![(fixed_folder(glob), 0)];
    while let Some((folder, depth)) = pending.pop() {
        if depth > MAX_DEPTH {
            let folder = Quoted(&folder);
            return Err(fault(format!("{folder} is more than {MAX_DEPTH} folders deep")));
        }
        let mut entries = files
            .list(without_final_slash(&folder))
            .map_err(|cause| fault(format!("cannot list {}: {cause}", Quoted(&folder))))?;
        entries_seen += entries.len();
        if entries_seen > MAX_ENTRIES {
            return Err(fault(format!("it searches more than {MAX_ENTRIES} files")));
        }
        // So that an error is the same on every host.
        sort::ascending(&mut entries);
        for (name, is_folder) in entries {
            let path = format!("{folder}{name}{}", if is_folder { "/" } else { "" });
            if is_folder && glob.may_match_in(&path) {
                pending.push((path, depth + 1));
            } else if !is_folder && glob.matches(&path) {
                found.push(path);
            }
        }
    }
    Ok(found)
}

/// A root, `/` or `C:/`, keeps its slash.
fn without_final_slash(folder: &str) -> &str {
    folder
        .strip_suffix('/')
        .filter(|rest| !rest.is_empty() && !rest.ends_with(':'))
        .unwrap_or(folder)
}
