//! Closed pipes, full disks, limits, signals and terminals.

use std::fs;
use std::io::{self, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};

use crate::{BAD, BRINK, Done, Folder, GOOD};

/// More than a pipe holds.
const LARGE: &str = "section a { wr8 0x2E, 4M; } output a;";

fn closed_pipe() -> io::PipeWriter {
    io::pipe().unwrap().1
}

/// `brink` with `args`, as a shell runs it behind the words of `launcher`.
pub fn launched(folder: &Folder, launcher: &str, args: &str) -> Command {
    let mut command = folder.command("sh");
    command.args(["-c", &format!("{launcher} \"$0\" {args}"), BRINK]);
    command
}

#[test]
fn a_closed_standard_output_is_an_error() {
    let folder = Folder::new(GOOD).with("output.bin", "old");
    for args in [
        "fw.brink",
        "fw.brink -o -",
        "fw.brink --noprint --map-csv=-",
        "check fw.brink",
        "map fw.brink",
        "completions bash",
        "--list-extensions",
        "--help",
    ] {
        Done::from(folder.brink(args).stdout(closed_pipe()).output().unwrap()).fails(1, "pipe");
    }
    assert_eq!(folder.read("output.bin"), "old");
    assert_eq!(folder.names(), ["fw.brink", "output.bin"]);
}

#[test]
fn a_closed_standard_error_changes_no_status() {
    let folder = Folder::new(GOOD).with("bad.brink", BAD);
    for (args, status) in [("fw.brink -v", 0), ("bad.brink", 1), ("--wrong", 2)] {
        let done = folder.brink(args).stderr(closed_pipe()).output().unwrap();
        assert_eq!(done.status.code(), Some(status), "{args}");
    }
}

#[test]
fn a_file_size_limit_is_an_error() {
    let folder = Folder::new(LARGE).with("output.bin", "old");
    let output = launched(&folder, "ulimit -f 64; exec", "fw.brink --map-csv").output().unwrap();
    Done::from(output).fails(1, "output.bin");
    assert_eq!(folder.read("output.bin"), "old");
    assert_eq!(folder.names(), ["fw.brink", "output.bin"]);
}

#[test]
fn a_file_size_limit_stops_every_format_and_extract() {
    let folder = Folder::new("section a { wr8 0x2E, 128K; } output a;").with("out", "old");
    folder.run("fw.brink").succeeds();
    let builds = ["ihex", "srec", "uf2"].map(|format| format!("fw.brink --format {format}"));
    for args in builds.iter().map(String::as_str).chain(["extract fw.brink output.bin a"]) {
        let mut command = launched(&folder, "ulimit -f 64; exec", &format!("{args} -o out"));
        Done::from(command.output().unwrap()).fails(1, "too large");
        assert_eq!(folder.read("out"), "old");
        assert_eq!(folder.names(), ["fw.brink", "out", "output.bin"]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let folder = Folder::new(GOOD).with("output.bin", "AB").with("m.csv", "old");
    let folder = folder.with("other.brink", "section a { wr8 1; } output a;");
    for args in [
        "fw.brink -o /dev/full --map-csv=m.csv",
        "fw.brink -o /dev/full --format ihex --depfile m.csv",
        "other.brink --map-csv=/dev/full",
        "other.brink --depfile /dev/full",
        "map fw.brink -o /dev/full",
        "inspect fw.brink output.bin >/dev/full",
        "extract fw.brink output.bin a -o /dev/full",
    ] {
        Done::from(launched(&folder, "exec", args).output().unwrap()).fails(1, "No space left");
        assert_eq!([folder.read("output.bin"), folder.read("m.csv")], ["AB", "old"], "{args}");
        assert_eq!(folder.names().len(), 4, "{args}");
    }
}

#[test]
fn two_builds_to_one_path_leave_one_whole_image() {
    let folder = Folder::new("section a { wr8 FILL, 4M; } output a;");
    let builds =
        [1, 2, 3].map(|it| folder.brink(&format!("fw.brink -DFILL={it}")).spawn().unwrap());
    for build in builds {
        Done::from(build.wait_with_output().unwrap()).succeeds();
    }
    let image = folder.bytes("output.bin");
    assert!(image[0] != 0 && image == vec![image[0]; 4 << 20]);
    assert_eq!(folder.names(), ["fw.brink", "output.bin"]);
}

#[test]
fn a_payload_that_changes_behind_its_checksum_is_an_error() {
    let source = r#"section app { wrf "app.bin"; }
        section a { wr std::crc32(app); wr8 0, 4M; wr app; } output a;"#;
    for (len, words) in [(100, "shrank"), (200_001, "grew"), (200_000, "changed")] {
        let folder = Folder::new(source).with("app.bin", vec![1; 200_000]);
        let mut child = folder.brink("fw.brink -o - --map-csv").spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0; 4]).unwrap();
        // A new file differs by its inode, however coarse the clock is.
        let folder = folder.with("new.bin", vec![2; len]);
        fs::rename(folder.path("new.bin"), folder.path("app.bin")).unwrap();
        Done::from(child.wait_with_output().unwrap()).fails(1, words);
        assert_eq!(folder.names(), ["app.bin", "fw.brink"]);
    }
}

/// Starts a build that has a map staged, and is stuck writing its image to a full pipe.
fn stuck_build(folder: &Folder, launcher: &str) -> Child {
    let mut child = launched(folder, launcher, "fw.brink -o - --map-csv=m.csv").spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    assert_eq!(folder.names().len(), 3, "there is no temporary file");
    child
}

fn send(signal: &str, child: &Child) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

#[test]
fn a_signal_removes_the_temporary_files() {
    // On Linux these are all that end a process, but for SIGKILL and the two that mean a failed
    // write. Of the real-time signals, they are the first and the last.
    let on_linux = (1..=31).filter(|it| !matches!(it, 9 | 13 | 17..=23 | 25 | 28)).chain([34, 64]);
    for number in on_linux.filter(|&it| cfg!(target_os = "linux") || matches!(it, 1..=3 | 14 | 15))
    {
        let folder = Folder::new(LARGE).with("m.csv", "old");
        // The tests themselves may run under `nohup` or in the background, which ignore signals.
        let reset = if cfg!(target_os = "linux") { "exec env --default-signal" } else { "exec" };
        let mut child = stuck_build(&folder, &format!("ulimit -c 0; {reset}"));
        send(&number.to_string(), &child);
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(folder.names(), ["fw.brink", "m.csv"]);
        assert_eq!(folder.read("m.csv"), "old");
    }
}

#[test]
fn a_signal_stops_a_small_image_in_the_middle_of_its_hash() {
    let folder =
        Folder::new("section big { wr8 1, 8G; } section a { wr std::sha512(big); } output a;");
    let mut child = folder.brink("fw.brink --depfile d").spawn().unwrap();
    while folder.names().len() < 3 {
        assert!(child.try_wait().unwrap().is_none(), "it ended before its hash");
        std::thread::yield_now();
    }
    send("TERM", &child);
    assert_eq!(child.wait().unwrap().signal(), Some(15));
    assert_eq!(folder.names(), ["fw.brink"]);

    // Alone, it is hashed before there is any file. A limit on its time sends the signal.
    let limited = launched(&folder, "ulimit -c 0; ulimit -S -t 1; exec", "fw.brink").status();
    assert_eq!(limited.unwrap().signal(), Some(24));
    assert_eq!(folder.names(), ["fw.brink"]);
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs cc"]
fn a_signal_waits_for_a_small_file_and_leaves_no_temporary() {
    let shim = "#include <signal.h>\nint fsync(int fd) { return kill(getpid(), SIGTERM); }";
    let folder = Folder::new(GOOD).with("shim.c", format!("#include <unistd.h>\n{shim}"));
    folder.tool("cc -shared -fPIC shim.c -o shim.so");
    let launcher = "exec env --default-signal LD_PRELOAD=./shim.so";
    let ended = launched(&folder, launcher, "fw.brink").output().unwrap();
    assert_eq!(ended.status.signal(), Some(15));
    assert_eq!(folder.names(), ["fw.brink", "output.bin", "shim.c", "shim.so"]);
    assert_eq!(folder.read("output.bin"), "AB");
}

#[test]
fn a_standard_output_that_is_open_for_reading_is_an_error() {
    let folder = Folder::new(GOOD).with("a.hex", ":00000001FF");
    for args in ["fw.brink", "fw.brink --noprint -o -", "map fw.brink", "info a.hex", "--help"] {
        let output = launched(&folder, "exec", &format!("{args} 1<a.hex")).output().unwrap();
        Done::from(output).fails(1, "Bad file descriptor");
    }
    assert_eq!(folder.names(), ["a.hex", "fw.brink"]);
}

/// As NFS or a quota does, this reports a failed write only at the call that `FAIL` names.
#[cfg(target_os = "linux")]
const LATE_FAILURE: &str = r#"
#define _GNU_SOURCE
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>
static int late(const char *name, long number, int fd) {
    char link[64], path[4096] = "";
    sprintf(link, "/proc/self/fd/%d", fd);
    int is_lost = !strcmp(getenv("FAIL"), name) && readlink(link, path, 4095) > 0 && strstr(path, "/nfs/");
    static int losses;
    is_lost = is_lost && !(getenv("ONCE") && losses++);
    int result = syscall(number, fd);
    return is_lost ? (errno = EDQUOT, -1) : result;
}
int close(int fd) { return late("close", SYS_close, fd); }
int fsync(int fd) { return late("fsync", SYS_fsync, fd); }
"#;

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs cc"]
fn a_write_that_fails_late_is_a_failure() {
    let folder =
        Folder::new(GOOD).with("shim.c", LATE_FAILURE).with("nfs/a", "old").with("b", "old");
    folder.tool("cc -shared -fPIC shim.c -o shim.so");
    let run = |call: &str, args: &str| {
        let launcher = format!("exec env FAIL={call} LD_PRELOAD=./shim.so");
        Done::from(launched(&folder, &launcher, args).output().unwrap())
    };
    for args in [
        "fw.brink -o nfs/a",
        "fw.brink -o b --map-csv=nfs/a",
        "convert b@0 -o nfs/a",
        "fw.brink -o - --map-csv=b >nfs/c",
        "fw.brink -o /proc/self/fd/3 --map-csv=b 3>nfs/c",
    ] {
        run("fsync", args).fails(1, "quota");
        run("close", args).fails(1, "quota");
        run("close", &format!("{args} --no-sync")).fails(1, "quota");
        assert_eq!([folder.read("nfs/a"), folder.read("b")], ["old"; 2], "{args}");
    }
    // A large file is synced several times, and only the first of them may hear of the loss.
    run("fsync ONCE=1", "convert b@0 --crop ..40M --fill 1 -o nfs/a").fails(1, "quota");
    run("close", "fw.brink -o b >nfs/c").fails(1, "quota");
    run("close", "info b >nfs/c").fails(1, "quota");
    assert_eq!(fs::read_dir(folder.path("nfs")).unwrap().count(), 2);
    run("fsync", "fw.brink -o nfs/a --no-sync").succeeds();
    assert_eq!(folder.read("nfs/a"), "AB");
}

#[test]
fn a_kill_leaves_the_older_file_and_does_not_hinder_the_next_build() {
    let folder = Folder::new(LARGE).with("m.csv", "old");
    let mut child = stuck_build(&folder, "exec");
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(folder.read("m.csv"), "old");
    folder.run("fw.brink --map-csv=m.csv").succeeds();
    assert_ne!(folder.read("m.csv"), "old");
}

#[test]
fn a_small_build_that_waits_for_a_pipe_can_be_stopped() {
    let folder = Folder::new(GOOD);
    assert!(folder.command("mkfifo").arg("unread").status().unwrap().success());
    let mut child = folder.brink("fw.brink --map-csv=unread").spawn().unwrap();
    while folder.names().len() < 3 {
        assert!(child.try_wait().unwrap().is_none(), "it did not wait for a reader");
        std::thread::yield_now();
    }
    send("TERM", &child);
    assert_eq!(child.wait().unwrap().signal(), Some(15));
    assert_eq!(folder.names(), ["fw.brink", "unread"]);
}

#[cfg(target_os = "linux")]
#[test]
fn an_ignored_signal_stays_ignored() {
    let folder = Folder::new(LARGE).with("m.csv", "old");
    let child = stuck_build(&folder, "trap '' HUP; exec");
    send("HUP", &child);
    Done::from(child.wait_with_output().unwrap()).succeeds();
    assert_ne!(folder.read("m.csv"), "old");
}

/// What a terminal shows of a shell's `line`.
fn on_a_terminal(folder: &Folder, line: &str) -> String {
    let mut script = folder.command("script");
    script
        .args(["-qc", line, "/dev/null"])
        .env("BRINK", BRINK)
        .env("TERM", "xterm")
        .env("SHELL", "sh");
    Done::from(script.output().unwrap()).stdout
}

#[test]
#[ignore = "needs script"]
fn a_terminal_gets_colour_unless_it_is_switched_off() {
    let folder = Folder::new(BAD);
    assert!(on_a_terminal(&folder, r#""$BRINK" fw.brink"#).contains("\x1b["));
    let plain = on_a_terminal(&folder, r#"NO_COLOR=1 "$BRINK" fw.brink"#);
    assert!(plain.contains("error") && !plain.contains('\x1b'), "{plain:?}");
}

#[test]
#[ignore = "needs script"]
fn only_a_slow_write_on_a_terminal_gets_a_progress_bar() {
    let folder = Folder::new(LARGE).with("empty.brink", "section a {} output a;");
    let slowly = "-o - | { head -c 1; sleep 2; cat; } >copy";
    let shown = |line: String| on_a_terminal(&folder, &line);
    assert!(shown(format!(r#""$BRINK" fw.brink {slowly}"#)).contains("% of 4 MiB"));
    assert_eq!(shown(format!(r#""$BRINK" fw.brink -q {slowly}"#)), "");
    assert_eq!(shown(format!(r#""$BRINK" fw.brink 2>log {slowly}; cat log"#)), "");
    assert_eq!(shown(r#""$BRINK" empty.brink"#.into()), "");
}
