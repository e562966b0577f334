//! Inputs from `-D`, from JSON and TOML, and from folders.

use crate::Folder;

const ITEMS: &str = "record Item { kind: u8, value: bytes, note: Option<u8> }
    input items: [Item]; input n: u8 = 7;
    section a { wr8 n; for it in items {
        wr8 it.kind; wr it.value; if let Some(note) = it.note { wr8 note; }
    } } output a;";

impl Folder {
    /// The image of `fw.brink` in hex digits. There must be no warning.
    #[track_caller]
    pub fn image(&self, args: &str) -> String {
        self.build(args);
        hex::encode(self.bytes("output.bin"))
    }
}

fn one_input(ty: &str, statement: &str) -> Folder {
    Folder::new(&format!(
        "enum E {{ Ping, Read {{ n: u8 }} }} input x: {ty}; section a {{ {statement} }} output a;"
    ))
}

#[test]
fn each_type_has_its_forms_in_json() {
    const MATCH: &str = "match x { Ping => { wr8 1; } Read { n } => { wr8 2; wr8 n; } }";
    for (ty, statement, json, expected) in [
        ("u64", "wrbe64 x;", "18446744073709551615", "ffffffffffffffff"),
        ("u16", "wrbe16 x;", "256.0", "0100"),
        ("i8", "wr8 x;", "-128", "80"),
        ("u32", "wrbe32 x;", r#""0x102""#, "00000102"),
        ("u32", "wrbe32 x;", r#""1M""#, "00100000"),
        ("bool", "wr8 x;", "true", "01"),
        ("bool", "wr8 x;", "0", "00"),
        ("f32", "wrbe32 x;", "1.5", "3fc00000"),
        ("f32", "wrbe32 x;", "2", "40000000"),
        ("f32", "wrbe32 x;", r#""-inf""#, "ff800000"),
        // By way of the nearest f64 it would be rounded to the f32 next to it.
        ("f32", "wrbe32 x;", "7.038531e-26", "15ae43fd"),
        ("f64", "wrbe64 x;", "0.1", "3fb999999999999a"),
        ("str", "wrs x;", r#""@a.bin\u00e9""#, "40612e62696ec3a9"),
        ("bytes", "wr x;", r#""aa:BB""#, "aabb"),
        ("bytes", "wr x;", r#""@a.bin""#, "4142"),
        ("[u8; 2]", "wr x;", "[1, 255]", "01ff"),
        ("[u16; 2]", "wrbe16 x;", r#"[1, "0x200"]"#, "00010200"),
        ("[u16; 2]", "wrbe16 x;", r#""1,0x200""#, "00010200"),
        ("Option<u8>", "wr8 x.is_some();", "null", "00"),
        ("E", MATCH, r#""Ping""#, "01"),
        ("E", MATCH, r#"{"Read": {"n": 9}}"#, "0209"),
        ("loadable", "wr8 addr(x); wr x;", r#""@a.hex""#, "100102"),
        ("loadable", "wr8 addr(x); wr x;", r#""0102""#, "000102"),
        (
            "loadable",
            "wr8 entry(x); wr x;",
            r#"{"entry": 5, "addr": 4, "data": "@a.bin"}"#,
            "054142",
        ),
        (
            "loadable",
            "wr x;",
            r#"{"segments": [{"addr": 2, "data": "bb"}, {"addr": 0, "data": "aa"}]}"#,
            "aaffbb",
        ),
    ] {
        let folder = one_input(ty, statement)
            .with("in/x.json", format!(r#"{{"x": {json}}}"#))
            .with("in/a.bin", "AB")
            .with("in/a.hex", ":020010000102EB\n:00000001FF\n");
        assert_eq!(folder.image("--inputs in/x.json"), expected, "{ty} from {json}");
    }
}

#[test]
fn each_type_has_its_form_behind_d() {
    for (ty, statement, text, expected) in [
        ("[u16; 3]", "wrbe16 x;", "1,0x200,3", "000102000003"),
        ("[u8; 3]", "wr x;", "0a-0B-0c", "0a0b0c"),
        ("f64", "wrbe64 x;", "-2e0", "c000000000000000"),
        ("loadable", "wr8 addr(x); wr x;", "@a.hex", "100102"),
        ("[i8]", "for it in x { wr8 it; }", "@a.json", "01ff"),
        ("[u8]", "for it in x { wr8 it; }", "@a.csv", "0304"),
        ("[u8]", "for it in x { wr8 it; }", "@a.toml", "0506"),
    ] {
        let folder = one_input(ty, statement)
            .with("a.hex", ":020010000102EB\n:00000001FF\n")
            .with("a.json", "[1, -1]")
            .with("a.csv", "x\n3\n4\n")
            .with("a.toml", "x = [5, 6]");
        assert_eq!(folder.image(&format!("-Dx={text}")), expected, "{ty} from {text}");
    }
}

#[test]
fn toml_gives_what_json_gives() {
    let folder = Folder::new(ITEMS)
        .with("a.json", r#"{"n": 16, "items": [{"kind": 1, "value": "aa"}, {"kind": 2, "value": "", "note": 3}]}"#)
        .with("a.toml", "n = 0x10\n[[items]]\nkind = 1\nvalue = 'aa'\n[[items]]\nkind = 2\nvalue = ''\nnote = 3\n");
    assert_eq!(folder.image("--inputs a.json"), "1001aa0203");
    assert_eq!(folder.image("--inputs a.toml"), "1001aa0203");
    for name in ["a.json", "a.toml"] {
        folder.run_with_input("fw.brink --inputs - -o piped", &folder.read(name)).succeeds();
        assert_eq!(hex::encode(folder.bytes("piped")), "1001aa0203");
    }
}

#[test]
fn a_later_file_wins_and_d_wins_over_all() {
    let folder = Folder::new(ITEMS)
        .with("a.json", r#"{"n": 1, "items": [{"kind": 1, "value": "@gone.bin"}]}"#)
        .with("b.toml", "n = 2")
        .with("list.json", r#"[{"kind": 9, "value": ""}]"#);
    assert_eq!(folder.image("-Ditems=@list.json --inputs a.json --inputs b.toml"), "0209");
    assert_eq!(folder.image("-Ditems=@list.json -Dn=3 --inputs b.toml"), "0309");
}

#[test]
fn an_error_has_its_line_and_its_path() {
    for (second, message) in [
        (r#"{"kind": 256, "value": ""}"#, "input `items[1].kind` is u8, which holds 0 to 255"),
        (
            r#"{"kind": 1.5, "value": ""}"#,
            "input `items[1].kind` is u8, but is given the float 1.5",
        ),
        (r#"{"kind": 1.23e11}"#, "input `items[1].kind` is u8, but is given the float"),
        (r#"{"kind": true, "value": ""}"#, "input `items[1].kind` is u8, but is given true"),
        (
            r#"{"kind": 1, "value": 12}"#,
            "input `items[1].value` is bytes, but is given the number 12",
        ),
        (r#"{"kind": 1, "value": null}"#, "input `items[1].value` is bytes, but is given null"),
        (r#"{"kind": 1, "value": "abc"}"#, "input `items[1].value` is bytes and needs hex digits"),
        (r#"{"kind": 1, "value": "@x"}"#, "input `items[1].value`: cannot find the file"),
        (r#"{"kind": 1}"#, "input `items[1].value` has no value"),
        (r#"{"kind": 1, "kind": 2}"#, "input `items[1].kind` is given twice"),
        (r#"{"knid": 1}"#, "input `items[1]` has no member \"knid\"; did you mean `kind`?"),
        ("[]", "input `items[1]` is Item, but is given a list"),
    ] {
        let json = format!("{{\"items\": [\n{{\"kind\": 1, \"value\": \"\"}},\n{second}]}}");
        let folder = Folder::new(ITEMS).with("in.json", json);
        folder.run("fw.brink --inputs in.json").fails(1, &format!("in.json, line 3: {message}"));
        assert_eq!(folder.names(), ["fw.brink", "in.json"]);
    }
    for (name, text, message) in [
        ("a.toml", "items = []\n\nn = -1", "a.toml, line 3: input `n` is u8"),
        ("a.toml", "n = 1\nn = 2", "a.toml, line 2: duplicate key"),
        ("a.json", r#"{"itmes": []}"#, "no input called \"itmes\"; did you mean `items`?"),
        ("a.json", r#"{"items": [],}"#, "a.json, line 1, column 14: this is not JSON"),
        ("a.json", r#"{"items": []} {"n": 1}"#, "this is not JSON"),
        ("a.json", "[]", "expected an object of inputs"),
        ("a.csv", "n\n1", "--inputs takes JSON or TOML"),
    ] {
        Folder::new(ITEMS)
            .with(name, text)
            .run(&format!("fw.brink --inputs {name}"))
            .fails(1, message);
    }
}

#[test]
fn a_file_that_names_itself_is_an_error() {
    let folder = Folder::new(ITEMS).with("a.json", r#""@a.json""#);
    folder.run("fw.brink -Ditems=@a.json").fails(1, "files name each other more than 16 deep");
}

#[test]
fn a_file_does_not_reach_the_terminal() {
    let folder =
        one_input("E", "match x { _ => { wr8 1; } }").with("a.json", r#"{"x": "\u001b[2J"}"#);
    let done = folder.run("fw.brink --inputs a.json").fails(1, "has no variant");
    assert!(done.stderr.contains("␛[2J"), "{done:?}");
}

#[test]
fn the_files_of_values_are_dependencies_and_obey_the_root() {
    let folder = Folder::new(ITEMS)
        .with("in/a.json", r#"{"items": "@parts/list.csv"}"#)
        .with("in/parts/list.csv", "kind,value\n1,@v.bin\n")
        .with("in/parts/v.bin", "A")
        .with("in/fw.brink", ITEMS)
        .with("in/out.json", r#"{"items": [{"kind": 1, "value": "@../fw.brink"}]}"#);
    assert_eq!(folder.image("--inputs in/a.json --depfile d"), "070141");
    let rule =
        "output.bin: \\\n  fw.brink \\\n  in/a.json \\\n  in/parts/list.csv \\\n  in/parts/v.bin\n";
    assert!(folder.read("d").starts_with(rule), "{}", folder.read("d"));
    folder.run("fw.brink --inputs in/a.json -o in/a.json").fails(2, "would be overwritten");

    folder.run("in/fw.brink --root in --inputs in/a.json").succeeds();
    folder.run("in/fw.brink --root in --inputs in/out.json").fails(1, "items[0].value");
    folder.run("in/fw.brink --root in -Ditems=@..").fails(1, "error");
}

#[cfg(unix)]
#[test]
fn a_folder_gives_its_files_folders_and_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let source = r#"record Entry { name: str, data: bytes, mode: u32, owner: u8 = 5 } input all: [Entry];
        section a { for it in all { wrs std::format("{} {:o} {} ", it.name, it.mode & 0o170700, it.owner); wr it.data; wrs ";"; } } output a;"#;
    let folder =
        Folder::new(source).with("root/bin/sh", "AB").with("root/bin.txt", "C").with("out/x", "");
    symlink("../out", folder.path("root/link")).unwrap();
    for (name, mode) in [("root/bin", 0o700), ("root/bin/sh", 0o700), ("root/bin.txt", 0o600)] {
        std::fs::set_permissions(folder.path(name), PermissionsExt::from_mode(mode)).unwrap();
    }
    folder.build("-Dall=@root");
    let expected = "bin 40700 5 ;bin.txt 100600 5 C;bin/sh 100700 5 AB;link 120700 5 ../out;";
    assert_eq!(folder.read("output.bin"), expected);
    folder
        .with("root/fw.brink", source)
        .run("root/fw.brink --root root -Dall=@out")
        .fails(1, "cannot read \"out\"");
}

#[test]
fn the_source_date_comes_from_the_environment() {
    let folder = one_input("u32 = __SOURCE_DATE_EPOCH", "wrbe32 x;");
    let run = |value| {
        crate::Done::from(
            folder.brink("fw.brink").env("SOURCE_DATE_EPOCH", value).output().unwrap(),
        )
    };
    for (value, expected) in [("", 0), ("1700000000", 1_700_000_000_u32)] {
        run(value).succeeds();
        assert_eq!(folder.bytes("output.bin"), expected.to_be_bytes());
    }
    run("2024-01-01").fails(1, "SOURCE_DATE_EPOCH is \"2024-01-01\"");
}

#[test]
fn an_import_is_looked_for_in_each_folder_of_i() {
    let folder = Folder::new(r#"import "lib.brink" as lib; section a { wr8 lib::N; } output a;"#)
        .with("one/lib.brink", "const N = 1;")
        .with("two/lib.brink", "const N = 2;");
    assert_eq!(folder.image("-I none -I two -I one"), "02");
    folder.run("fw.brink").fails(1, "cannot find the file");
}

#[test]
fn the_warning_about_a_loadable_is_given_once_however_it_is_used() {
    let hex = ":0100000041BE\nsome banner\n:00000001FF\n";
    let uses = ["wr app; wr8 sizeof(app);", "for it in std::segments(app) { wr it.data; }"];
    let parameter = r#"section b(app: loadable) { wr app; wr app; } section a { wr b("a.hex"); }"#;
    let inputs = uses.into_iter().chain(["load app; wr8 sizeof(app);"]);
    let inputs =
        inputs.map(|it| (format!("input app: loadable; section a {{ {it} }}"), "-Dapp=@a.hex"));
    for (source, args) in inputs.chain([(parameter.into(), "")]) {
        let folder = Folder::new(&format!("{source} output a;")).with("a.hex", hex);
        let errors = folder.run(&format!("fw.brink {args}")).succeeds().stderr;
        assert!(errors.matches("warning: ").count() == 1 && errors.contains("line 2"), "{errors}");
    }
}
