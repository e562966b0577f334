//! From a path as a source spells it to the file that it means.

use std::io::{self, ErrorKind};
use std::path::{Component, MAIN_SEPARATOR_STR, Path, PathBuf};

use super::{Content, Files};

/// Reads a string of the source as a path. `/` and `\` both separate, on every host.
pub fn source_path(text: &str) -> Result<PathBuf, String> {
    if text.is_empty() {
        return Err("the path is empty; give the name of a file".to_owned());
    }
    if let Some(control) = text.chars().find(|c| c.is_control()) {
        return Err(format!(
            "the path {text:?} has the control character `{}` in it; a backslash in a string \
             starts an escape, so write `/` or `\\\\` between folders",
            control.escape_debug()
        ));
    }
    Ok(text.replace(['/', '\\'], MAIN_SEPARATOR_STR).into())
}

/// Opens `path` in the first of `folders` that has it, and tells where that was.
///
/// An empty folder is the current directory, and an absolute path is tried once. With `unique`, a
/// different file in a later folder is an error.
pub fn find(
    files: &dyn Files,
    path: &Path,
    folders: &[PathBuf],
    unique: bool,
) -> Result<(PathBuf, Content), String> {
    let mut found: Option<(PathBuf, Content)> = None;
    let mut misses = Vec::new();
    for folder in distinct_folders(path, folders) {
        let candidate = folder.join(path);
        match (files.open(&candidate), &found) {
            (Ok(content), None) if !unique => return Ok((candidate, content)),
            (Ok(content), None) => found = Some((candidate, content)),
            (Ok(content), Some((_, first))) if first.same_file(&content) => {}
            (Ok(_), Some((first, _))) => {
                return Err(format!(
                    "{path:?} could mean two different files, {first:?} and {candidate:?}; \
                     rename one, or give a path that fits only one"
                ));
            }
            (Err(error), _) if is_miss(&error) => misses.push((folder, error)),
            (Err(error), _) => return Err(format!("cannot read {candidate:?}: {error}")),
        }
    }
    found.ok_or_else(|| explain(files, path, &misses))
}

fn distinct_folders<'a>(path: &Path, folders: &'a [PathBuf]) -> Vec<&'a Path> {
    if path.has_root() || folders.is_empty() {
        return vec![Path::new("")];
    }
    let mut distinct = Vec::new();
    for folder in folders {
        if !distinct.contains(&folder.as_path()) {
            distinct.push(folder.as_path());
        }
    }
    distinct
}

/// Whether the search may go on. A file that is there but unreadable ends it, because taking
/// another in its place would put the wrong bytes in the image.
fn is_miss(error: &io::Error) -> bool {
    match error.kind() {
        ErrorKind::PermissionDenied => error.raw_os_error().is_none(),
        kind => kind == ErrorKind::IsADirectory || is_absent(error),
    }
}

fn is_absent(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory)
}

fn explain(files: &dyn Files, path: &Path, misses: &[(&Path, io::Error)]) -> String {
    let (absent, refused): (Vec<_>, Vec<_>) = misses.iter().partition(|miss| is_absent(&miss.1));
    let mut parts = Vec::new();
    if !absent.is_empty() {
        let places: Vec<_> = absent.iter().map(|(folder, _)| folder_name(folder)).collect();
        parts.push(match path.has_root() {
            true => format!("cannot find the file {path:?}"),
            false => format!("cannot find the file {path:?} in {}", places.join(" or in ")),
        });
    }
    if let Some(twin) = absent.iter().find_map(|(folder, _)| other_case(files, folder, path)) {
        parts.push(format!("{twin:?} differs only in letter case"));
    }
    if let Some((folder, error)) = refused.first() {
        parts.push(format!("cannot read {:?}: {error}", folder.join(path)));
    }
    parts.join("; ")
}

fn folder_name(folder: &Path) -> String {
    match folder.as_os_str().is_empty() {
        true => "the current directory".to_owned(),
        false => format!("{folder:?}"),
    }
}

/// The file that `path` would name on a file system that ignores case, as Windows' and macOS' do.
fn other_case(files: &dyn Files, folder: &Path, path: &Path) -> Option<PathBuf> {
    let mut twin = folder.to_owned();
    for component in path.components() {
        match component {
            Component::Normal(name) => {
                let name = name.to_str()?;
                twin.push(spelling_in(files, &twin, name).as_deref().unwrap_or(name));
            }
            _ => twin.push(component),
        }
    }
    files.open(&twin).is_ok().then_some(twin)
}

/// The entry of `folder` that is `name` in another case, unless `name` itself is there.
fn spelling_in(files: &dyn Files, folder: &Path, name: &str) -> Option<String> {
    let entries = files.list(folder).ok()?;
    if entries.iter().any(|(entry, _)| entry == name) {
        return None;
    }
    let lower = name.to_lowercase();
    entries.into_iter().map(|(entry, _)| entry).find(|entry| entry.to_lowercase() == lower)
}
