//! Large images and long lists, in little memory and with few reads.

use std::fs::OpenOptions;
use std::os::unix::fs::FileExt;

use crate::{BRINK, Done, Folder};

const LEN: u64 = 96 << 20;

impl Folder {
    fn run_in(&self, mebibytes: u32, args: &str) -> Done {
        let line = format!("ulimit -d {}; exec \"$0\" {args}", mebibytes << 10);
        self.command("sh").args(["-c", &line, BRINK]).output().unwrap().into()
    }

    /// The bytes that the command reads, and in how many calls. A shell counts those of its children.
    #[cfg(target_os = "linux")]
    fn reads(&self, args: &str) -> [u64; 2] {
        let line = format!("\"$0\" {args} && cat /proc/$$/io");
        let done = Done::from(self.command("sh").args(["-c", &line, BRINK]).output().unwrap());
        let counts = done.succeeds().stdout;
        let count = |name| counts.lines().find_map(|it| it.strip_prefix(name)?.parse().ok());
        ["rchar: ", "syscr: "].map(|name| count(name).unwrap())
    }
}

#[test]
fn a_raw_image_is_streamed() {
    let folder = Folder::new(
        "input version: u8; input app: bytes;
        section a { wr8 version; wr32 sizeof(app); wr app; pad: wr8 0, 5M; crc: wr32 std::crc32(app); }
        output a;",
    )
    .with("app", "start");
    let open = |name| OpenOptions::new().write(true).open(folder.path(name)).unwrap();
    open("app").set_len(LEN).unwrap();
    folder.build("-Dversion=1 -Dapp=@app --no-sync -o a.bin");
    let run = |args: &str| folder.run_in(32, args);
    run("inspect fw.brink a.bin").succeeds().says(&["100663296 bytes", "right"]);
    run("extract fw.brink a.bin app --no-sync -o out").succeeds();
    assert_eq!(folder.path("out").metadata().unwrap().len(), LEN);
    run("fw.brink --from a.bin -Dversion=2 --no-sync -o out").succeeds();
    run("verify fw.brink out -Dversion=2 -Dapp=@app").succeeds();

    for offset in [LEN, LEN + (4 << 20)] {
        open("out").write_all_at(&[1], offset).unwrap();
    }
    run("verify fw.brink out").fails(1, "`crc`").fails(1, "the one at offset 0x6400000 is 0x01");
}

#[test]
fn the_reports_of_a_long_list_are_streamed() {
    let folder = Folder::new(
        "record Item { kind: u8, value: bytes } input items: [Item];
        section a { for item in items { wr8 item.kind; wr8 sizeof(item.value); wr item.value; } }
        output a;",
    )
    .with("a.bin", [7, 2, 0xAB, 0xCD].repeat(10_000));
    for form in ["", "--json", "--html"] {
        let done = folder.run_in(20, &format!("inspect fw.brink a.bin {form}")).succeeds();
        assert!(done.stdout.contains("items[9999].value"), "{form}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_hash_that_is_written_twice_reads_its_data_once() {
    const LEN: usize = 1 << 20;
    let folder = Folder::new(
        "input app: bytes; input n: u8;
        section a { if n > 0 { wr std::crc32(app); } if n > 1 { wr std::crc32(app); } wr std::sum8(app); }
        output a;",
    )
    .with("app", vec![3; LEN + 1]);
    let [bytes, _] = folder.reads("fw.brink -Dapp=@app -Dn=2");
    assert_eq!(bytes / LEN as u64, 2, "once for the CRCs, and once for the sum");
    let crc = crc32fast::hash(&folder.bytes("app")).to_le_bytes();
    assert_eq!(folder.bytes("output.bin"), [&crc[..], &crc, &[3]].concat());
}

#[cfg(target_os = "linux")]
#[test]
fn a_loop_over_the_bytes_of_a_large_file_reads_it_in_blocks() {
    let app = Vec::from_iter((0..70_000u32).map(|at| (at % 251) as u8));
    let folder = Folder::new(
        "input app: bytes; input n: u16; section a { for i in 0..n { wr8 app[i]; } } output a;",
    )
    .with("app", &app);
    let [_, calls] = folder.reads("fw.brink -Dapp=@app -Dn=10000");
    assert!(calls < 100, "{calls}");
    assert_eq!(folder.bytes("output.bin"), app[..10_000]);
}
