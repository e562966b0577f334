//! Archives that users have stored must open in every later release. So the fixtures never change.
//! They were put together from the specification with Python's `struct` and `zlib`.

use brink_blum::AddressPart::{High, Low};
use brink_blum::{Archive, Linker, Relocation, Symbol, Type};

use crate::{DEMO, assert_fails, symbol, word};

/// The same symbols, with every string and blob compressed.
const COMPRESSED: &[u8] = include_bytes!("../fixtures/compressed.blum");

fn demo() -> Archive {
    let byte = || Type::Integer { width: 1, signed: false };
    let short = || Type::Integer { width: 2, signed: true };
    let to = |target| Type::Reference(Box::new(target));
    let fun = |result, arguments| Type::Function { result: Box::new(result), arguments };
    let main = *b"\xAD\xFF\xFF\xA2\xFF\xA0\xFF\x4C\xFF\xFF";
    let paint = *b"\x8D\x20\xD0\x60";
    Archive::new(vec![
        Symbol::new("demo.border", "constant", to(byte()), [0x20, 0xD0]),
        Symbol::new("demo.colours", "data", Type::Phantom, [0, 6, 14]),
        Symbol::new("demo.total", "bss", short(), [0, 0]),
        Symbol::new("demo.paint", "text", fun(byte(), vec![byte(), to(short())]), paint),
        Symbol::new("demo.main", "text", fun(Type::Void, vec![]), main).with_relocations([
            word(1, "demo.colours", 2),
            Relocation::new(4, "demo.total", 0, Low),
            Relocation::new(6, "demo.total", 0, High),
            word(8, "demo.paint", 0),
        ]),
        Symbol::new("demo.resume", "data", to(fun(Type::Void, vec![])), [0xFF, 0xFF])
            .with_relocations([word(0, "demo.main", -1)]),
    ])
}

#[test]
fn the_fixtures_open() {
    assert_eq!(Archive::read(DEMO).unwrap(), (demo(), vec![]));
    assert_eq!(Archive::read(COMPRESSED).unwrap(), (demo(), vec![]));
}

#[test]
fn the_writer_gives_the_fixture() {
    assert_eq!(demo().to_bytes().unwrap(), DEMO);
}

#[test]
fn the_fixture_links_to_the_same_program() {
    let expected: [&[u8]; 6] = [
        b"\x01\x08",
        b"\x0B\x08\x00\x01\x9E2061\0\0\0\x20\x15\x08\x60", // $0801
        b"\x8D\x20\xD0\x60",                               // $0811 paint
        b"\xAD\x21\x08\xA2\x24\xA0\x08\x4C\x11\x08",       // $0815 main
        b"\x00\x06\x0E",                                   // $081F colours
        b"\x14\x08",                                       // $0822 resume; total is at $0824
    ];
    let linked = Linker::new().archive("demo.blum", &demo()).link_prg().unwrap();
    assert_eq!(linked.bytes, expected.concat());
}

#[test]
fn an_empty_archive_is_a_header() {
    let file = b"\x93Blm\r\n\x1a\n\0\0\0\0\0\0\0\0\0\0\0\0";
    assert_eq!(Archive::default().to_bytes().unwrap(), file);
    assert_eq!(Archive::read(file).unwrap(), (Archive::default(), vec![]));
}

#[test]
fn compression_is_used_where_it_helps() {
    assert_eq!(demo().to_compressed_bytes().unwrap(), DEMO);
    let long = "long".repeat(500);
    let large = symbol("a", &long, vec![7; 65536]).with_relocations([word(0, &long, 0)]);
    let archive = Archive::new(vec![large, symbol("", "", [])]);
    let file = archive.to_compressed_bytes().unwrap();
    assert!(file.len() < 1000, "{} bytes", file.len());
    assert_eq!(Archive::read(&file).unwrap().0, archive);
}

#[test]
fn the_writer_refuses_what_the_reader_would() {
    let write = |symbol| Archive::new(vec![symbol]).to_bytes();
    assert_fails(write(symbol("big", "data", vec![0; 65537])), "\"big\": it has 65537 bytes");
    let nested = |depth| {
        let ty = (1..depth).fold(Type::Void, |ty, _| Type::Reference(Box::new(ty)));
        Symbol::new("deep", "data", ty, [])
    };
    assert_eq!(Archive::read(&write(nested(64)).unwrap()).unwrap().0.symbols, [nested(64)]);
    assert_fails(write(nested(65)), "more than 64 levels deep");
}
