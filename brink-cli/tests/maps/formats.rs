//! The CSV, C, JSON and Rust maps.

use std::fs;
use std::path::Path;
use std::process::Command;

use brink_cli::map::MapFormat::{C99, Csv, Html, Json, Rust, Tree};
use serde_json::{Value, json};

use crate::outlines::{self, AWKWARD_TEXT, SAMPLE_SOURCE, awkward, sample, section};
use crate::{render, run};

#[test]
#[ignore = "needs firmion"]
fn maps_equal_firmions_below_the_banner() {
    let bare = outlines::of(vec![section("t", 0, 0, 1)]);
    let twice =
        outlines::of(vec![section("t", 0, 0, 2), section("a", 1, 0, 1), section("a", 1, 1, 1)]);
    let all = [Csv, C99, Json, Rust];
    for (source, outline, formats) in [
        (SAMPLE_SOURCE, sample(), &all[..]),
        ("section t { wr8 1; } output t;", bare, &all),
        // Firmion's C and Rust maps define the names of a repeated section twice.
        ("section a { wr8 1; } section t { wr a; wr a; } output t;", twice, &[Csv, Json]),
    ] {
        let dir = tempfile::tempdir().unwrap();
        let source_path = dir.path().join("in.v2.firm");
        fs::write(&source_path, source).unwrap();
        let flags = ["--map-csv", "--map-c99", "--map-json", "--map-rs", "-o", "my-fw.v1.bin"];
        run(Command::new("firmion").arg(&source_path).args(flags).current_dir(&dir));
        let body = |map: &str| -> Vec<String> {
            map.lines().skip_while(|line| line.starts_with("//")).map(String::from).collect()
        };
        for &format in formats {
            let theirs = fs::read_to_string(dir.path().join(format.default_path(&source_path)));
            assert_eq!(body(&render(format, &outline, "my-fw.v1.bin")), body(&theirs.unwrap()));
        }
    }
}

#[test]
fn default_path_is_in_the_current_directory() {
    assert_eq!(C99.default_path(Path::new("boards/fw.v2.brink")), Path::new("fw.v2.map.h"));
    assert_eq!(Html.default_path(Path::new("fw")), Path::new("fw.map.html"));
}

#[test]
fn json_lists_inner_sections_first_and_constants_by_name() {
    let map: Value = serde_json::from_str(&render(Json, &sample(), AWKWARD_TEXT)).unwrap();
    let column = |list: &str, key: &str| -> Value {
        map[list].as_array().unwrap().iter().map(|entry| entry[key].clone()).collect()
    };
    assert_eq!(map["output_file"], AWKWARD_TEXT);
    assert_eq!(
        column("sections", "name"),
        json!(["first", "empty", "moved", "inner", "slot", "top"])
    );
    assert_eq!(
        column("constants", "value"),
        json!(["-4", "0x0000000000000010", r#""a\tb\n""#, "5"])
    );
    let aligned = json!({
        "name": "aligned",
        "address": "0x0000000000008004",
        "offset": "0x0000000000000004",
        "file_offset": "0x000000000000000a",
    });
    assert_eq!(map["labels"][1], aligned);
}

#[test]
fn csv_rows_keep_their_columns() {
    let map = render(Csv, &awkward(), AWKWARD_TEXT);
    let tables: Vec<_> = map.split("\n\n").collect();
    let commas = |table: &str, skip| -> Vec<_> {
        table.lines().skip(skip).map(|row| row.matches(',').count()).collect()
    };
    assert_eq!(commas(tables[0], 0), [1; 4]);
    assert_eq!(commas(tables[1], 2), [3; 6]);
    assert_eq!(commas(tables[2], 2), [5; 12]);
    assert!(map.contains(r#""\xff\x22é\\""#), "{map}");
    assert!(map.contains(r#""\x22a\x22\x2c \\\x22 'b' \\ \0\r\n\u{1b}[2J"#), "{map}");
}

#[test]
fn no_control_character_reaches_a_map() {
    for format in [Tree, Csv, C99, Json, Rust, Html] {
        let map = render(format, &awkward(), AWKWARD_TEXT);
        assert!(!map.contains(|c: char| c.is_control() && c != '\n'), "{format:?}");
    }
}

#[test]
fn very_long_names_are_kept() {
    let name = "n".repeat(70_000);
    let outline = outlines::of(vec![section(&name, 0, 0, 1)]);
    for format in [Tree, Csv, C99, Json, Rust, Html] {
        assert!(render(format, &outline, "a.bin").to_lowercase().contains(&name), "{format:?}");
    }
}

#[test]
fn rust_map_compiles_with_the_right_values() {
    let checks = format!(
        r#"fn main() {{
            use _1st_Fw_map::*;
            assert_eq!([A_ADDR, A_3_ADDR, A_2_ADDR, A_4_ADDR, A_FILE_2_ADDR], [0, 1, 2, 3, 4]);
            assert_eq!([BASE_ADDR, BASE_2_ADDR, TOTAL_SIZE, TOTAL_2_SIZE], [0, 5, 11, 1]);
            assert_eq!([FN_ADDR, SELF_ADDR, GR__E_ADDR, HERE_ADDR, HERE_2_ADDR], [7, 8, 9, 0, 1]);
            assert_eq!((MAX, MAX_2, __2, BASE_ADDR_2), (u64::MAX, 1, i64::MIN, 7));
            assert_eq!(TEXT.as_bytes(), {:?});
            assert_eq!(RAW, [0xFF, 0x22, 0xC3, 0xA9, 0x5C]);
        }}"#,
        AWKWARD_TEXT.as_bytes()
    );
    let dir = tempfile::tempdir().unwrap();
    let map = render(Rust, &awkward(), "out/1st Fw.bin");
    fs::write(dir.path().join("check.rs"), map + &checks).unwrap();
    run(Command::new("rustc")
        .args(["-Dwarnings", "--edition=2024"])
        .arg("--out-dir")
        .arg(dir.path())
        .arg(dir.path().join("check.rs")));
    run(&mut Command::new(dir.path().join("check")));
}

#[test]
#[ignore = "needs cc"]
fn c_map_compiles_with_the_right_values() {
    let checks = "
        #define M(name) _1ST_FW_MAP_##name
        typedef char copies[M(a_ADDR) == 0 && M(a_3_ADDR) == 1 && M(a_2_ADDR) == 2 ? 1 : -1];
        typedef char cases[M(A_ADDR) == 3 && M(a_FILE_OFFSET) == 0 ? 1 : -1];
        typedef char totals[M(TOTAL_SIZE) == 11 && M(TOTAL_2_SIZE) == 1 ? 1 : -1];
    ";
    let dir = tempfile::tempdir().unwrap();
    let map = render(C99, &awkward(), "out/1st Fw.bin");
    fs::write(dir.path().join("check.c"), map + checks).unwrap();
    let flags = ["-std=c99", "-pedantic", "-Wall", "-Werror", "-fsyntax-only", "check.c"];
    run(Command::new("cc").args(flags).current_dir(&dir));
}

#[test]
fn every_copy_gets_its_number() {
    let map = render(C99, &outlines::table(10_000), "a.bin");
    assert!(map.contains("#define A_MAP_key_10000_ADDR 0x0000000000009c3dULL\n"));
}
