//! Small and large files on disk, and what happens when they change.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::ops::Range;
use std::path::Path;
use std::time::SystemTime;

use brink_plan::host::files::{Content, DiskFiles, Files};
use tempfile::tempdir;

use super::{list, read};

const LARGE: usize = 300_000;

fn pattern(len: usize) -> Vec<u8> {
    (0..len).map(|index| (index % 251) as u8).collect()
}

fn create(path: &Path, bytes: &[u8]) -> Content {
    fs::write(path, bytes).unwrap();
    DiskFiles::new().open(path).unwrap()
}

fn part(content: &Content, range: Range<u64>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    content.read_range(range, &mut |chunk| bytes.write_all(chunk)).map(|()| bytes)
}

fn edit(path: &Path) -> File {
    File::options().write(true).open(path).unwrap()
}

#[test]
fn files_of_every_size_read_and_copy_alike() {
    let dir = tempdir().unwrap();
    for len in [10, 65_536, 65_537, LARGE] {
        let (bytes, end) = (pattern(len), len as u64);
        let content = create(&dir.path().join("in"), &bytes);
        assert_eq!((content.len(), content.as_bytes().is_some()), (end, len <= 65_536));
        assert!(content.read_all().unwrap() == bytes);
        assert!(part(&content, 3..end - 2).unwrap() == bytes[3..len - 2]);
        assert_eq!(part(&content, end..end).unwrap(), b"");
        assert_eq!(part(&content, 0..end + 1).unwrap_err().kind(), ErrorKind::InvalidInput);

        let mut out = File::create(dir.path().join("out")).unwrap();
        out.write_all(b"<").unwrap();
        content.copy_range(3..end - 2, &out).unwrap();
        out.write_all(b">").unwrap();
        let expected = [b"<", &bytes[3..len - 2], b">"].concat();
        assert!(fs::read(dir.path().join("out")).unwrap() == expected);
    }
}

#[test]
fn threads_read_one_file_at_once() {
    let (dir, bytes) = (tempdir().unwrap(), &pattern(LARGE));
    let content = &create(&dir.path().join("in"), bytes);
    std::thread::scope(|scope| {
        for start in 0..4 {
            scope.spawn(move || {
                assert!(part(content, start as u64..LARGE as u64).unwrap() == bytes[start..]);
            });
        }
    });
}

#[test]
fn a_small_file_keeps_the_bytes_that_it_had() {
    let dir = tempdir().unwrap();
    let content = create(&dir.path().join("in"), b"old");
    fs::write(dir.path().join("in"), "newer").unwrap();
    content.check_unchanged().unwrap();
    assert_eq!(part(&content, 0..3).unwrap(), b"old");
}

#[test]
fn every_use_of_a_changed_file_fails() {
    let check = |expected: &str, change: fn(&Path) -> io::Result<()>| {
        let dir = tempdir().unwrap();
        let path = dir.path().join("app.bin");
        let content = create(&path, &pattern(LARGE));
        content.check_unchanged().unwrap();
        change(&path).unwrap();
        for result in [
            content.check_unchanged(),
            content.read_all().map(drop),
            part(&content, 0..1).map(drop),
            content.copy_range(0..1, &tempfile::tempfile().unwrap()),
        ] {
            let error = result.unwrap_err().to_string();
            assert!(error.contains("app.bin") && error.contains(expected), "{error}");
        }
    };
    check("shrank from 300000 to 5 bytes", |path| edit(path).set_len(5));
    check("grew", |path| edit(path).set_len(400_000));
    check("changed", |path| edit(path).set_modified(SystemTime::UNIX_EPOCH));
    check("cannot read", |path| fs::remove_file(path));
    #[cfg(unix)]
    check("changed", |path| {
        let twin = path.with_extension("new");
        fs::write(&twin, vec![0; LARGE])?;
        edit(&twin).set_modified(fs::metadata(path)?.modified()?)?;
        fs::rename(twin, path)
    });
}

#[test]
fn a_change_during_a_read_fails_it() {
    let dir = tempdir().unwrap();
    let path = dir.path().join("app.bin");
    for (len, expected) in [(5, "shrank"), (400_000, "grew")] {
        let content = create(&path, &pattern(LARGE));
        let error = content.read_range(0..LARGE as u64, &mut |_| edit(&path).set_len(len));
        assert!(error.unwrap_err().to_string().contains(expected));
    }
}

#[test]
fn sameness_is_by_file_or_by_bytes() {
    let dir = tempdir().unwrap();
    let mut bytes = pattern(1_100_000);
    let first = create(&dir.path().join("a"), &bytes);
    assert!(first.same_file(&DiskFiles::new().open(&dir.path().join("./a")).unwrap()));
    assert!(first.same_file(&create(&dir.path().join("b"), &bytes)));
    assert!(first.same_file(&bytes.clone().into()));
    *bytes.last_mut().unwrap() ^= 1;
    assert!(!first.same_file(&create(&dir.path().join("c"), &bytes)));
}

#[test]
fn a_folder_is_listed_but_not_read() {
    let dir = tempdir().unwrap();
    create(&dir.path().join("c"), b"");
    create(&dir.path().join("a"), b"");
    fs::create_dir(dir.path().join("b")).unwrap();
    assert_eq!(list(&DiskFiles::new(), &dir).unwrap(), "a b/ c");
    assert_eq!(read(&DiskFiles::new(), &dir), Err(ErrorKind::IsADirectory));
    assert!(list(&DiskFiles::new(), "").unwrap().contains("Cargo.toml"));
}

#[cfg(unix)]
#[test]
fn a_pipe_with_no_writer_is_refused_at_once() {
    let dir = tempdir().unwrap();
    let pipe = dir.path().join("pipe");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let error = DiskFiles::new().open(&pipe).unwrap_err().to_string();
    assert!(error.contains("it is a pipe"), "{error}");
}

#[test]
fn short_reads_give_the_bytes_on_both_sides_of_a_block() {
    let (dir, bytes) = (tempdir().unwrap(), pattern(LARGE));
    let content = create(&dir.path().join("app.bin"), &bytes);
    for start in [0, 1, 4094, 4095, 4096, 0, 8191, LARGE - 4097, LARGE - 3, LARGE - 1, LARGE] {
        for end in [0, 1, 2, 4096, 4097].map(|len| LARGE.min(start + len)) {
            assert_eq!(part(&content, start as u64..end as u64).unwrap(), bytes[start..end]);
        }
    }
}
