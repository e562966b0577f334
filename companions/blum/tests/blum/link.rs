//! The order of symbols, relocations, and what the linker refuses.

use brink_blum::AddressPart::{High, Low};
use brink_blum::{Archive, Error, Linked, Linker, Placement, Relocation, Symbol};

use crate::{assert_fails, symbol, word};

fn main() -> Symbol {
    symbol("a.main", "text", [0x60])
}

fn link(symbols: Vec<Symbol>, placement: Placement) -> Result<Linked, Error> {
    Linker::new().archive("a.blum", &Archive::new(symbols)).link_at(placement)
}

fn places(linked: &Linked) -> Vec<(&str, u16)> {
    linked.symbols.iter().map(|symbol| (&*symbol.name, symbol.address)).collect()
}

#[test]
fn sections_come_in_order_and_then_archives() {
    let a = [symbol("a.z", "bss", [0; 2]), symbol("a.d", "data", [1]), main()];
    let b =
        [symbol("b.d", "data", [2]), symbol("b.c", "constant", [9]), symbol("b.f", "text", [3])];
    let (a, b) = (Archive::new(a.into()), Archive::new(b.into()));
    let linker = Linker::new().archive("a.blum", &a).archive("b.blum", &b);

    let prg = linker.link_prg().unwrap();
    assert_eq!(prg.bytes[14..], [0x20, 0x11, 0x08, 0x60, 0x60, 3, 1, 2]);
    let expected =
        [("a.main", 0x811), ("b.f", 0x812), ("a.d", 0x813), ("b.d", 0x814), ("a.z", 0x815)];
    assert_eq!(places(&prg)[1..], expected);
    assert_eq!(prg.address_of("b.c"), None);

    let placed = linker.link_at(Placement::at(0xC000)).unwrap();
    assert_eq!(placed.bytes, [0x4C, 0x03, 0xC0, 0x60, 3, 1, 2, 0, 0]);
}

#[test]
fn a_half_is_taken_after_the_increment() {
    let table = symbol("table", "data", [0xEE; 7]).with_relocations([
        word(5, "table", 0),
        Relocation::new(0, "a.main", 1, High),
        Relocation::new(1, "a.main", 1, Low),
        word(2, "a.main", i16::MIN),
    ]);
    let linked = link(vec![main(), table], Placement::at(0x80FC)).unwrap();
    assert_eq!(linked.bytes[4..], [0x81, 0x00, 0xFF, 0x00, 0xEE, 0x00, 0x81]);
}

#[test]
fn names_are_never_source() {
    for name in ["", "start0", "a\"; } output x; /*", "${X}\n\u{1b}\0é"] {
        let caller = symbol("a.main", "text", [0, 0]).with_relocations([word(0, name, 0)]);
        let linked = link(vec![caller, symbol(name, "text", [7])], Placement::at(0)).unwrap();
        assert_eq!(linked.bytes, [0x4C, 3, 0, 5, 0, 7]);
    }
}

#[test]
fn main_is_chosen_or_named_after_the_first_archive_or_the_only_one() {
    let (a, b) = (Archive::new(vec![main()]), Archive::new(vec![symbol("b.main", "text", [0])]));
    let start = |linker: Linker<'_>| linker.link_at(Placement::at(0)).map(|it| it.bytes[1]);
    let both = |name| Linker::new().archive(name, &a).archive("b.blum", &b);
    assert_eq!(start(both("out/a.blum")), Ok(3));
    assert_eq!(start(both("b.blum")), Ok(4));
    assert_eq!(start(both("a.blum").main("b.main")), Ok(4));
    assert_eq!(start(Linker::new().archive("renamed.blum", &a)), Ok(3));
    assert_fails(start(both("c.blum")), "could be \"a.main\" in \"c.blum\" or \"b.main\"");
    assert_fails(start(both("a.blum").main("go")), "no archive defines \"go\"");
    assert_fails(start(Linker::new()), "no symbol's name ends in \".main\"");
}

#[test]
fn an_archives_own_start_up_symbol_is_for_a_prg_only() {
    let own = symbol("$startup.__start", "startup", [0xEA, 0, 0]);
    let archive = Archive::new(vec![main(), own.with_relocations([word(1, "a.main", 0)])]);
    let linker = Linker::new().archive("a.blum", &archive);
    assert_eq!(linker.link_prg().unwrap().bytes, [0x01, 0x08, 0xEA, 0x04, 0x08, 0x60]);
    assert_eq!(linker.link_at(Placement::at(0x1000)).unwrap().bytes, [0x4C, 0x03, 0x10, 0x60]);
    assert_eq!(linker.clone().main("a.main").link_prg(), linker.link_prg());
    assert_fails(linker.main("a.other").link_prg(), "cannot start with \"a.other\"");
}

#[test]
fn pruning_follows_relocations() {
    let refers =
        |name, section, to| symbol(name, section, [0, 0]).with_relocations([word(0, to, 0)]);
    let archive = Archive::new(vec![
        refers("unused", "text", "missing"),
        refers("callback", "text", "a.main"),
        refers("table", "data", "callback"),
        refers("a.main", "text", "table"),
        symbol("spare", "bss", [0]),
    ]);
    let linker = Linker::new().archive("a.blum", &archive);
    assert_fails(linker.link_prg(), "\"unused\" in \"a.blum\" refers at offset 0 to \"missing\"");
    let linked = linker.prune(true).link_at(Placement::at(0)).unwrap();
    let expected = [("$startup.__start", 0), ("callback", 3), ("a.main", 5), ("table", 7)];
    assert_eq!(places(&linked), expected);
}

#[test]
fn faulty_symbols_are_named() {
    let patched = |section, relocations: &[Relocation]| {
        symbol("x", section, [0; 3]).with_relocations(relocations.to_vec())
    };
    let cases = [
        (vec![main()], "defined twice: \"a.main\" in \"a.blum\" and \"a.main\" in \"a.blum\""),
        (vec![symbol("$startup.__start", "text", [])], "defined twice: the linker's"),
        (
            vec![symbol("x\n", "zp\u{1b}", [])],
            "\"x\\n\" in \"a.blum\" has the section \"zp\\u{1b}\"",
        ),
        (vec![symbol("x", "startup", []), symbol("y", "startup", [])], "two start-up symbols"),
        (vec![patched("text", &[word(2, "x", 0)])], "relocation at offset 2 is outside it"),
        (vec![patched("text", &[word(1, "x", 0), word(0, "x", 0)])], "the byte at offset 1"),
        (vec![patched("text", &[word(0, "x", -5)])], "$0004 -5, which is outside $0000 to $FFFF"),
        (vec![patched("text", &[word(0, "k", 0)]), symbol("k", "constant", [1])], "a constant"),
        (vec![patched("bss", &[word(0, "x", 0)])], "`bss` cannot hold"),
        (vec![symbol("x", "bss", [0, 1])], "`bss` cannot hold"),
        (vec![symbol("x", "bss", vec![0; 65536])], "65540 bytes in all"),
    ];
    for (symbols, message) in cases {
        assert_fails(link([vec![main()], symbols].concat(), Placement::at(0)), message);
    }
    assert_fails(link(vec![symbol("a.main", "bss", [0])], Placement::at(0)), "holds no code");
}

#[test]
fn empty_symbols_have_a_limit_too() {
    let symbols = (0..65535).map(|number| symbol(&number.to_string(), "text", [])).chain([main()]);
    assert_fails(link(symbols.collect(), Placement::at(0)), "65537 symbols to place");
}

#[test]
fn memory_ends_at_ffff() {
    assert_eq!(link(vec![main()], Placement::at(0xFFFC)).unwrap().bytes, [0x4C, 0xFF, 0xFF, 0x60]);
    assert_fails(
        link(vec![main()], Placement::at(0xFFFD)),
        "\"a.main\" in \"a.blum\" does not fit",
    );
    let past = symbol("a.main", "text", [0, 0]).with_relocations([word(0, "a.main", 2)]);
    assert_fails(link(vec![past], Placement::at(0xFFFB)), "$FFFE +2, which is outside");

    let prg = |size| {
        let archive = Archive::new(vec![main(), symbol("x", "bss", vec![0; size])]);
        Linker::new().archive("a.blum", &archive).link_prg()
    };
    assert_eq!(prg(0x10000 - 0x812).unwrap().bytes.len(), 19);
    assert_fails(prg(0x10000 - 0x811), "it has 63471 bytes at $0812");
}

#[test]
fn rom_and_ram_must_fit_and_keep_apart() {
    let link = |address, ram| {
        link(vec![main(), symbol("x", "data", [1; 16])], Placement::at(address).with_ram(ram))
    };
    let size = link(0x8000, 0).unwrap().bytes.len() as u16;
    for ram in [0x7FF0, 0x8000 + size, 0xFFF0] {
        assert_eq!(link(0x8000, ram).unwrap().address_of("x"), Some(ram));
    }
    assert_fails(link(0x8000, 0x7FF1), "variables at $7FF1 to $8000 overlap the code at $8000");
    assert_fails(link(0x8000, 0x7FFF + size), "overlap the code");
    assert_fails(link(0x8000, 0xFFF1), "\"x\" in \"a.blum\" does not fit below $10000");
    assert_eq!(link(size.wrapping_neg(), 0).unwrap().bytes.len(), usize::from(size));
    assert_fails(link(size.wrapping_neg() + 1, 0), "the code and first values do not fit");
}
