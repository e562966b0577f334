//! `DiskFiles::confined` serves what is under its root, and tells nothing of the rest.

use std::fs;
use std::io::ErrorKind;
#[cfg(unix)]
use std::os::unix::fs::symlink;

use brink_plan::host::files::DiskFiles;
use tempfile::TempDir;

use super::{list, read};

const DENIED: Result<Vec<u8>, ErrorKind> = Err(ErrorKind::PermissionDenied);

/// `root/sub/inside`, and `outside` and `root2/outside` next to the root.
fn fixture() -> (TempDir, DiskFiles) {
    let dir = tempfile::tempdir().unwrap();
    for path in ["root/sub/inside", "outside", "root2/outside"] {
        let path = dir.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, "x").unwrap();
    }
    let files = DiskFiles::confined(dir.path().join("root")).unwrap();
    (dir, files)
}

#[test]
fn paths_inside_work_as_usual() {
    let (dir, files) = fixture();
    let root = dir.path().join("root");
    assert_eq!(read(&files, root.join("sub/inside")), Ok(b"x".into()));
    assert_eq!(read(&files, root.join("sub/../sub/./inside")), Ok(b"x".into()));
    assert_eq!(read(&files, root.join("sub/missing")), Err(ErrorKind::NotFound));
    assert_eq!(list(&files, &root).unwrap(), "sub/");
}

#[test]
fn paths_that_leave_are_denied_whether_or_not_they_exist() {
    let (dir, files) = fixture();
    for path in [
        "outside",
        "missing",
        "root2/outside",
        "root/..",
        "root/../outside",
        "root/../missing",
        "root/sub/../../outside",
        "root/missing/../../outside",
        "root2/../root/sub/inside",
        "missing/../root/sub/inside",
    ] {
        assert_eq!(read(&files, dir.path().join(path)), DENIED, "{path}");
        assert_eq!(list(&files, dir.path().join(path)), Err(ErrorKind::PermissionDenied));
    }
}

#[test]
fn relative_paths_start_at_the_current_directory() {
    let files = DiskFiles::confined("src").unwrap();
    assert_eq!(read(&files, "src/lib.rs"), Ok(fs::read("src/lib.rs").unwrap()));
    assert_eq!(read(&files, "lib.rs"), DENIED);
    assert_eq!(read(&files, "src/../Cargo.toml"), DENIED);
}

#[test]
fn the_root_must_be_a_folder() {
    let (dir, _) = fixture();
    let fault = |root| DiskFiles::confined(dir.path().join(root)).unwrap_err().kind();
    assert_eq!(fault("outside"), ErrorKind::NotADirectory);
    assert_eq!(fault("missing"), ErrorKind::NotFound);
}

#[cfg(unix)]
#[test]
fn links_are_followed_only_inside() {
    let (dir, files) = fixture();
    let root = dir.path().join("root");
    for (name, target) in [
        ("absolute_in", root.join("sub/inside")),
        ("absolute_out", dir.path().join("outside")),
        ("chain", "out".into()),
        ("dangling", "../missing".into()),
        ("in", "sub".into()),
        ("loop", "loop".into()),
        ("out", "../outside".into()),
        ("self", ".".into()),
        ("up", "..".into()),
    ] {
        symlink(target, root.join(name)).unwrap();
    }
    for path in ["absolute_in", "in/inside", "self/self/in/../sub/inside"] {
        assert_eq!(read(&files, root.join(path)), Ok(b"x".into()), "{path}");
    }
    for path in ["absolute_out", "chain", "dangling", "out", "self/../outside", "up/outside"] {
        assert_eq!(read(&files, root.join(path)), DENIED, "{path}");
    }
    assert_eq!(read(&files, root.join("missing/../out")), Err(ErrorKind::NotFound));
    assert_eq!(read(&files, root.join("loop")), Err(ErrorKind::Other));
    assert_eq!(
        list(&files, &root).unwrap(),
        "absolute_in absolute_out chain dangling in/ loop out self/ sub/ up"
    );
}

#[cfg(unix)]
#[test]
fn the_root_itself_may_be_a_link() {
    let (dir, _) = fixture();
    symlink("root", dir.path().join("alias")).unwrap();
    let files = DiskFiles::confined(dir.path().join("alias")).unwrap();
    assert_eq!(read(&files, dir.path().join("alias/sub/inside")), Ok(b"x".into()));
    assert_eq!(read(&files, dir.path().join("alias/../outside")), DENIED);
}
