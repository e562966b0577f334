//! The arguments and the output. 0xCBF43926 is the published CRC-32 of "123456789".

use crate::{BRINK, Folder};

const HEADER: &str = r#"@endian = big;
struct header {
    magic: [u8; 3] = @bytes("FW");
    version: u16 = ${VERSION};
    kind: i8 = 0xFE;
    crc: u32 = @crc32(image);
}"#;
const CALL: &str = "delbin h.delbin --env VERSION=258 --section image=app.bin";

fn folder() -> Folder {
    Folder::with(&[("h.delbin", HEADER.as_bytes()), ("app.bin", b"123456789")])
}

#[test]
fn hex_goes_to_standard_output_or_a_file() {
    let folder = folder();
    assert_eq!(folder.brink(CALL).text(), "4657000102FECBF43926\n");
    assert_eq!(folder.brink(&format!("{CALL} -o h.bin")).text(), "");
    assert_eq!(folder.read("h.bin"), b"4657000102FECBF43926\n");
}

#[test]
fn bin_is_the_bytes() {
    let done = folder().brink(&format!("{CALL} --format bin"));
    assert_eq!(done.stdout, b"FW\0\x01\x02\xFE\xCB\xF4\x39\x26");
}

#[test]
fn a_variable_is_what_its_use_needs() {
    let source = "struct h { n: u8 = ${V} & 0xFF; t: [u8; 4] = @bytes(${V}); }";
    for (value, hex) in [("010", "0A30313000"), ("0x1F", "1F30783146"), ("-1", "FF2D310000")] {
        let args = format!("delbin - --env V=9 --env UNUSED=1 --env V={value}");
        assert_eq!(folder().run(BRINK, &args, source).text().trim_end(), hex);
    }
    folder().run(BRINK, "delbin - --env V=1.2", source).fails(1, "E03001");
}

#[test]
fn warnings_need_verbose() {
    let source = "struct h { a: u8 = 0x101; }";
    assert_eq!(folder().run(BRINK, "delbin -", source).stderr, "");
    let done = folder().run(BRINK, "delbin - --verbose", source);
    assert_eq!(done.text(), "01\n");
    assert!(done.stderr.contains("[W03002]") && done.stderr.contains("<stdin>:1:20"));
}

#[test]
fn an_argument_without_a_value_is_ignored_aloud() {
    let done = folder().brink(&format!("{CALL} --env STRAY"));
    assert!(done.text().starts_with("4657") && done.stderr.contains("STRAY"));
}

#[test]
fn a_failure_has_its_code_and_keeps_the_older_file() {
    let folder = folder();
    folder.write("old", b"older");
    for (args, code) in [
        ("delbin h.delbin --section image=app.bin", "E02001"),
        ("delbin h.delbin --env VERSION=1", "E02003"),
        ("delbin app.bin", "E01003"),
        ("delbin none.delbin", "E05001"),
        ("delbin h.delbin --section image=none.bin", "E05001"),
        ("delbin h.delbin --section image=.", "E05002"),
    ] {
        folder.brink(&format!("{args} -o old")).fails(1, code);
    }
    assert_eq!(folder.read("old"), b"older");
    folder.brink(&format!("{CALL} -o none/h.bin")).fails(1, "E05003");
    folder.brink(&format!("{CALL} --format ihex")).fails(2, "ihex");
}

#[test]
fn no_input_is_overwritten() {
    for input in ["app.bin", "h.delbin"] {
        folder().brink(&format!("{CALL} -o {input}")).fails(2, "overwritten");
    }
}

#[test]
fn a_large_section_is_read_whole() {
    // The CRC-32 is that of Python's `zlib.crc32(bytes(3 << 20))`.
    let folder = Folder::with(&[("big.bin", &vec![0; 3 << 20])]);
    let source = "@endian = big; struct h { n: u32 = @sizeof(big); c: u32 = @crc32(big); }";
    let done = folder.run(BRINK, "delbin - --section big=big.bin", source);
    assert_eq!(done.text(), "0030000079724FC6\n");
}

#[test]
fn reading_back_names_the_fields() {
    let folder = folder();
    folder.write("h.bin", b"FW\0\x01\x02\xFE\xCB\xF4\x39\x26");
    let done = folder.brink("inspect h.delbin h.bin -Dimage=@app.bin");
    for (name, value) in [("magic", "\"FW"), ("version", "0x102"), ("kind", "-2"), ("crc", "0xCB")]
    {
        let has_both = |line: &str| line.contains(name) && line.contains(value);
        assert!(done.text().lines().any(has_both), "{name}: {}", done.text());
    }
    folder.write("h.bin", b"FW\0\x01\x02\xFE\xCB\xF4\x39\x27");
    let done = folder.brink("verify h.delbin h.bin -Dimage=@app.bin");
    done.fails(1, "`crc` at offset 0x6 is 0xCBF43927, but should be 0xCBF43926");
}

#[test]
fn a_map_tells_fields_of_one_name_apart() {
    let source = "struct a { crc: u8; own: u8; } struct b { crc: u8; } \
                  section all { wr a; wr b; } output all;";
    let folder = Folder::with(&[("fw.brink", source.as_bytes())]);
    folder.brink("fw.brink --map-json=map.json").text();
    let map = String::from_utf8(folder.read("map.json")).unwrap();
    assert!(["\"a.crc\"", "\"b.crc\"", "\"own\""].iter().all(|name| map.contains(name)), "{map}");
}

#[test]
fn the_manuals_first_commands_do_what_it_says() {
    let page = include_str!("../../../docs/delbin.md").replace('\r', "");
    let mut fences = page.split("```text\n").skip(1).filter_map(|rest| rest.split("```").next());
    let folder = folder();
    folder.write("header.delbin", fences.next().unwrap().as_bytes());
    let headers = Vec::from_iter(fences.next().unwrap().lines().map(|line| {
        folder.brink(line.strip_prefix("brink").unwrap()).text();
        folder.read("header.bin")
    }));
    assert_eq!((headers[0].len(), &headers[0]), (64, &headers[1]));
    assert_eq!(headers[0][..10], *b"FW1\0\x04\x01\x09\0\0\0");
}
