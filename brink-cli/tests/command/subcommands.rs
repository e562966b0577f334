//! `check`, `map` and `completions`.

use crate::{BAD, Folder, GOOD};

#[test]
fn check_runs_the_layout_and_writes_nothing() {
    let folder = Folder::new(GOOD).with("bad.brink", BAD);
    assert_eq!(folder.run("check fw.brink").succeeds().streams(), ("hello\n", ""));
    folder.run("check bad.brink").fails(1, "bad.brink:1:");
    assert_eq!(folder.names(), ["bad.brink", "fw.brink"]);
}

#[test]
fn check_takes_inputs_and_tests_checksums() {
    let source = "input s: str; section a { assert std::crc32(s) == 0xCBF43926; } output a;";
    let folder = Folder::new(source);
    folder.run("check fw.brink -Ds=123456789").succeeds();
    folder.run("check fw.brink -Ds=123456780").fails(1, "0xCBF43926");
}

#[test]
fn map_prints_a_tree_and_nothing_else() {
    let source = r#"region ROM { addr = 0x100; size = 8; }
        section inner { print "hello\n"; wr16 1; }
        section outer in ROM { wr inner; }
        output outer;"#;
    let folder = Folder::new(source);
    let done = folder.run("map fw.brink").succeeds();
    assert!(done.stdout.starts_with("Section") && done.stdout.contains("└─ inner"), "{done:?}");
    assert!(done.stdout.contains("25.0%"), "{done:?}");
    assert_eq!(done.stderr, "hello\n");
    assert_eq!(folder.names(), ["fw.brink"]);
}

#[test]
fn map_writes_other_kinds_to_a_file() {
    let folder = Folder::new(GOOD);
    folder.run("map fw.brink --format rs -o m.rs").succeeds();
    assert!(folder.read("m.rs").contains("A_SIZE"));
    assert_eq!(folder.names(), ["fw.brink", "m.rs"]);
}

#[test]
fn completions_know_the_flags() {
    let folder = Folder::new("");
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(
            folder.run(&format!("completions {shell}")).succeeds().stdout.contains("uf2-family")
        );
    }
    folder.run("completions cmd").fails(2, "bash");
}
