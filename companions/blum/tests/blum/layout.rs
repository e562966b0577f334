//! `blum::link` in a layout.

use brink::{Compiler, Inputs, MemoryFiles};
use brink_blum::{Archive, LinkExtension, Linker, Placement};

use crate::raw::{RawFile, string};
use crate::{DEMO, assert_fails, symbol, word};

fn build(source: &str) -> Result<Vec<u8>, brink::Error> {
    let caller = symbol("go", "text", [0x4C, 0, 0]).with_relocations([word(1, "demo.paint", 0)]);
    let mut future = RawFile::new();
    let unknown = future.append(b"Xx");
    future.entry(&unknown, &string(b"future.main"));
    let files = MemoryFiles::new()
        .with("demo.blum", DEMO)
        .with("caller.blum", Archive::new(vec![caller]).to_bytes().unwrap())
        .with("future.blum", future.finish())
        .with("cut.blum", &DEMO[..100]);
    let compiler = Compiler::new().files(files).extension("blum::link", LinkExtension);
    Ok(compiler.compile(source)?.build(&Inputs::new())?.into_vec())
}

fn call(arguments: &str) -> Result<Vec<u8>, brink::Error> {
    build(&format!("section a {{ wr blum::link({arguments}); }} output a 0x8000;"))
}

fn demo_at(placement: Placement) -> Vec<u8> {
    let (archive, _) = Archive::read(DEMO).unwrap();
    Linker::new().archive("demo.blum", &archive).link_at(placement).unwrap().bytes
}

#[test]
fn code_is_linked_for_where_it_stands() {
    let expected = b"\x4C\x07\x80\x8D\x20\xD0\x60\xAD\x13\x80\xA2\x16\xA0\x80\x4C\x03\x80\
                     \x00\x06\x0E\x06\x80\0\0";
    assert_eq!(call("\"demo.blum\", abs()").unwrap(), expected);
    let in_rom = demo_at(Placement::at(0x8000).with_ram(0x200));
    assert_eq!(call("\"demo.blum\", abs(), ram=0x200").unwrap(), in_rom);
}

#[test]
fn several_archives_a_main_and_pruning() {
    let bytes = call(r#""demo.blum", "caller.blum", abs(), main="go", prune=1"#).unwrap();
    assert_eq!(bytes, b"\x4C\x07\x80\x8D\x20\xD0\x60\x4C\x03\x80");
}

#[test]
fn the_address_may_depend_on_the_size() {
    let source = r#"section code { wr blum::link("demo.blum", abs()); }
                    section all { set_abs 0x9000 - sizeof(code); wr code; }
                    output all 0x8F00;"#;
    assert!(build(source).unwrap().ends_with(&demo_at(Placement::at(0x9000 - 24))));
}

#[test]
fn a_copy_that_is_only_measured_puts_code_at_the_end_of_memory() {
    let source = r#"section copy { wr blum::link("demo.blum", 0); }
                    section make_room(code) { set_abs 0x10000 - sizeof(code); }
                    section all { wr make_room(copy); wr blum::link("demo.blum", abs()); }
                    output all 0xFF00;"#;
    assert_eq!(build(source).unwrap()[256 - 24..], demo_at(Placement::at(0xFFE8)));
}

#[test]
fn wrong_calls_say_what_is_wrong() {
    let cases = [
        (r#""demo.blum""#, "give a file's path and then the address"),
        (r#"abs()"#, "give a file's path and then the address"),
        (r#""demo.blum", abs(), 0x200"#, "give a file's path and then the address"),
        (r#""demo.blum", 0x10000"#, "the address is 0x10000, and must be from 0 to 0xFFFF"),
        (r#""demo.blum", abs(), ram=-1"#, "`ram=` is -1"),
        (r#""demo.blum", abs(), ram="2""#, "`ram=` is not a number"),
        (r#""demo.blum", abs(), rom=2"#, "no argument \"rom\"; the names are `ram`, `main`"),
        (r#""demo.blum", abs(), main=2"#, "`main=` takes a symbol's name"),
        (r#""demo.blum", abs(), prune=2"#, "`prune=` takes 0 or 1"),
        (r#""absent.blum", abs()"#, "absent.blum"),
        (r#""cut.blum", abs()"#, "\"cut.blum\": the entry at offset"),
        (r#""future.blum", abs()"#, "(\"future.blum\": skipped \"future.main\""),
    ];
    for (arguments, message) in cases {
        assert_fails(call(arguments), message);
    }
}
