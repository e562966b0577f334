//! The command with its default limits, in 1 GiB of memory and 2 MiB of stack.

use std::fs::{self, File};
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::{output, tower};

/// Runs `brink ARGS` beside `source`, which is called `a.brink`.
#[track_caller]
fn assert_refused(source: &str, args: &str, words: &str) {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("a.brink"), source).unwrap();
    File::create(folder.path().join("huge")).unwrap().set_len(17 << 30).unwrap();
    // The limit on CPU time only turns a hang into a failure.
    let line = format!("ulimit -v 1048576; ulimit -s 2048; ulimit -t 300; exec \"$0\" {args}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &line, env!("CARGO_BIN_EXE_brink")]).current_dir(&folder);
    let done = shell.stdout(Stdio::null()).output().unwrap();
    let errors = String::from_utf8_lossy(&done.stderr);
    assert!(done.status.code() == Some(1) && errors.contains(words), "{}: {errors}", done.status);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2, "a file was left");
}

/// Of the ways to spend the work, this one keeps the most memory.
#[test]
fn the_work_limit_comes_before_memory_runs_out() {
    assert_refused(
        &(tower(60, "set_addr 0;", "wr $; wr $;") + "output top;"),
        "a.brink",
        "work limit",
    );
}

#[test]
fn a_map_of_sections_that_double_is_refused() {
    let source = tower(60, "", "wr $; wr $;") + "output top;";
    assert_refused(&source, "a.brink --map-csv", "work limit");
}

#[test]
fn a_huge_file_is_refused_unread() {
    assert_refused("", "huge", "source size limit");
    assert_refused(r#"include "huge";"#, "a.brink", "source size limit");
    assert_refused(&output(r#"wrf "huge";"#), "a.brink", "output size limit");
    assert_refused(&output(r#"load "huge";"#), "a.brink", "loaded size limit");
    let input = format!("input d: bytes; {}", output("wr d;"));
    assert_refused(&input, "a.brink -Dd=@huge", "output size limit");
    assert_refused(&input, "verify a.brink huge", "output size limit");
}

#[test]
fn an_endless_device_is_refused() {
    let device = "it is a device, not a regular file";
    for body in [r#"wrf "/dev/zero";"#, r#"load "/dev/zero";"#, r#"wr8 entry("/dev/zero");"#] {
        assert_refused(&output(body), "a.brink", device);
    }
    assert_refused(r#"include "/dev/zero";"#, "a.brink", device);
    let input = format!("input d: bytes; {}", output("wr d;"));
    assert_refused(&input, "a.brink -Dd=@/dev/zero", device);
    assert_refused("", "- </dev/zero", "source size limit");
    assert_refused(&input, "verify a.brink /dev/zero", "loaded size limit");
}
