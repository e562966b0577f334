//! File access: in memory, on disk, confined, and the search through folders.

mod confined;
mod disk;
mod search;

use std::io::ErrorKind;
use std::path::Path;

use brink_plan::host::files::{Files, MemoryFiles, NoFiles};

fn read(files: &dyn Files, path: impl AsRef<Path>) -> Result<Vec<u8>, ErrorKind> {
    let content = files.open(path.as_ref()).map_err(|error| error.kind())?;
    Ok(content.read_all().unwrap().into_owned())
}

/// The names in a folder, each folder with a `/` behind it.
fn list(files: &dyn Files, folder: impl AsRef<Path>) -> Result<String, ErrorKind> {
    let entries = files.list(folder.as_ref()).map_err(|error| error.kind())?;
    let names =
        entries.into_iter().map(|(name, is_folder)| name + if is_folder { "/" } else { "" });
    Ok(names.collect::<Vec<_>>().join(" "))
}

#[test]
fn memory_paths_are_normalized() {
    let files = MemoryFiles::new().with("./a/x/../b", "1").with("../up", b"2").with("/abs", [3]);
    assert_eq!(read(&files, "a/b"), Ok(b"1".into()));
    assert_eq!(read(&files, "c/.././a/b"), Ok(b"1".into()));
    assert_eq!(read(&files, "a/../../up"), Ok(b"2".into()));
    assert_eq!(read(&files, "/../abs"), Ok(vec![3]));
    assert_eq!(read(&files, "up"), Err(ErrorKind::NotFound));
    assert_eq!(read(&files, "a"), Err(ErrorKind::IsADirectory));
}

#[test]
fn memory_folders_are_listed() {
    let paths = ["b", "a/z", "a/y/1", "a/y/2", "a.bin", "../up", "/abs"];
    let files = paths.into_iter().fold(MemoryFiles::new(), |files, path| files.with(path, ""));
    assert_eq!(list(&files, "").unwrap(), "a/ a.bin b");
    assert_eq!(list(&files, "./a").unwrap(), "y/ z");
    assert_eq!(list(&files, "c"), Err(ErrorKind::NotFound));
}

#[test]
fn no_files_denies_all() {
    assert_eq!(read(&NoFiles, "Cargo.toml"), Err(ErrorKind::PermissionDenied));
    assert_eq!(list(&NoFiles, ""), Err(ErrorKind::PermissionDenied));
}
