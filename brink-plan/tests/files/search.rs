//! How a path in a source finds its file.

use std::path::{Path, PathBuf};
use std::{fs, io};

use brink_plan::host::files::{Content, DiskFiles, Files, MemoryFiles, NoFiles, find, source_path};

/// Searches the current directory, then `src`.
fn search(files: &dyn Files, path: &str, unique: bool) -> Result<PathBuf, String> {
    let folders = ["", "src", ""].map(PathBuf::from);
    find(files, Path::new(path), &folders, unique).map(|(path, _)| path)
}

#[test]
fn both_slashes_separate() {
    assert_eq!(source_path(r"a\b/c.bin"), Ok(["a", "b", "c.bin"].iter().collect()));
}

#[test]
fn an_escape_in_a_path_gets_a_hint() {
    let error = source_path("fw\new.bin").unwrap_err();
    assert!(error.contains(r#""fw\new.bin""#) && error.contains("write `/`"), "{error}");
    assert!(source_path("").unwrap_err().contains("empty"));
}

#[test]
fn the_first_folder_wins_unless_the_match_must_be_unique() {
    let files = MemoryFiles::new().with("a", "1").with("src/a", "2").with("src/b", "3");
    assert_eq!(search(&files, "a", false), Ok("a".into()));
    assert_eq!(search(&files, "b", true), Ok("src/b".into()));
    let error = search(&files, "a", true).unwrap_err();
    assert!(error.contains(&format!("\"a\" and {:?}", Path::new("src").join("a"))), "{error}");
    assert_eq!(search(&files.with("src/a", "1"), "a", true), Ok("a".into()));
}

#[test]
fn a_missing_file_names_where_it_was_sought() {
    let error = |path| search(&MemoryFiles::new(), path, false).unwrap_err();
    assert_eq!(error("a"), r#"cannot find the file "a" in the current directory or in "src""#);
    assert_eq!(error("/a"), r#"cannot find the file "/a""#);
}

#[test]
fn another_letter_case_is_pointed_out() {
    let files = MemoryFiles::new().with("src/Fw/App.BIN", "");
    let twin: PathBuf = ["src", "Fw", "App.BIN"].iter().collect();
    let error = search(&files, "fw/app.bin", false).unwrap_err();
    assert!(error.ends_with(&format!("{twin:?} differs only in letter case")), "{error}");
}

#[test]
fn a_folder_of_that_name_is_passed_over() {
    let files = MemoryFiles::new().with("app/main.c", "");
    assert!(search(&files, "app", false).unwrap_err().contains("it is a folder"));
    assert_eq!(search(&files.with("src/app", ""), "app", true), Ok("src/app".into()));
}

#[test]
fn a_denied_folder_is_passed_over() {
    let dir = tempfile::tempdir().unwrap();
    fs::write(dir.path().join("a"), "1").unwrap();
    let files = DiskFiles::confined(&dir).unwrap();
    let folders = [PathBuf::new(), dir.path().into()];
    assert_eq!(find(&files, Path::new("a"), &folders, true).unwrap().0, dir.path().join("a"));
    let error = search(&NoFiles, "a", false).unwrap_err();
    assert_eq!(error, r#"cannot read "a": access to files is denied"#);
}

#[test]
fn an_unreadable_file_is_not_replaced_by_a_later_one() {
    struct Locked;
    impl Files for Locked {
        fn open(&self, path: &Path) -> io::Result<Content> {
            let denied = if cfg!(windows) { 5 } else { 13 };
            match path.starts_with("src") {
                true => Ok(vec![1].into()),
                false => Err(io::Error::from_raw_os_error(denied)),
            }
        }
    }
    assert!(search(&Locked, "a", false).unwrap_err().starts_with("cannot read \"a\": "));
}
