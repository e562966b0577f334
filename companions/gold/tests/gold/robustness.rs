//! No source makes the compiler panic, overflow a test thread's stack or fill memory.

use fastrand::Rng;

use crate::{run_main, try_compile};

fn error(source: &str) -> String {
    try_compile(source).and_then(|program| program.link_prg()).unwrap_err().to_string()
}

#[test]
fn nesting_works_up_to_its_limit() {
    let forms = [
        ("(", ")"),
        ("x + (", ")"),
        ("- ", ""),
        ("u8(", ")"),
        ("f(", ")"),
        ("a[", "]"),
        ("u8(x == ", ")"),
    ];
    let top = "let mut x: u8 = 0 let a: [u8; 1] = [0] fun f(n: u8) -> u8 return n endfun";
    for (open, close) in forms {
        let nested = |depth| format!("@out = {}x{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(run_main(top, &nested(46)), [0], "{open}");
        for depth in [97, 5000] {
            let result = try_compile(&format!("{top} fun main() {} endfun", nested(depth)));
            assert!(result.map_or_else(|it| it.to_string().contains("nests"), |_| depth < 100));
        }
    }
    let blocks =
        |depth| "for i: u8 in 0 to 1 do ".repeat(depth) + "@out = 1" + &" end".repeat(depth);
    assert_eq!(run_main("", &blocks(95)), [1]);
    assert!(error(&format!("fun main() {} endfun", blocks(5000))).contains("nests"));
    assert!(error(&format!("let p: {}u8 = 0", "&".repeat(5000))).contains("nests"));
    assert!(error(&format!("let p: u8 = p{}", "[0]".repeat(5000))).contains("nests"));
}

#[test]
fn long_chains_are_not_deep() {
    let constants: String =
        (1..2000).map(|n| format!("constant c{n}: u16 = c{} + 1 ", n - 1)).collect();
    let body = format!(
        "@out16 = c1999{} if false then {} end",
        " + 1".repeat(2000),
        "elseif false then ".repeat(999)
    );
    assert_eq!(
        run_main(&format!("constant c0: u16 = 0 {constants}"), &body),
        3999u16.to_le_bytes()
    );

    for form in ["constant c{n}: u8 = c{m} + 1 ", "let c{n}: [u8; c{m}.length] = [] "] {
        let link =
            |n: u32| form.replace("{n}", &n.to_string()).replace("{m}", &(n + 1).to_string());
        assert!(error(&String::from_iter((0..2000).map(link))).contains("nests too deeply"));
    }
    let calls: String = (0..500).map(|n| format!("fun f{n}() f{}() endfun ", n + 1)).collect();
    assert!(error(&format!("{calls} fun f500() endfun")).contains("overflows the stack"));
}

#[test]
fn a_program_must_fit_in_memory() {
    let arrays = |count| {
        let array = |n| format!("let a{n}: [u8; 30000] = [1; 30000] ");
        String::from_iter((0..count).map(array)) + "fun main() endfun"
    };
    assert!(error(&arrays(3)).contains("65536"));
    assert!(error(&arrays(1000)).contains("far larger"));
}

#[test]
fn mutated_programs_compile_or_are_refused() {
    let sources = [
        include_str!("../../benches/programs/sort.gold"),
        include_str!("../../benches/programs/crc.gold"),
        include_str!("../../../../examples/cartridge/main.gold"),
    ];
    let extras = "& @ - ( ) [ ] ; . \" 0 1 255 256 65535 65536 u8 i32 bool mem main not to mut stash [] &fun() .length";
    let mut rng = Rng::with_seed(1);
    let mut compiled = 0;
    for _ in 0..std::env::var("GOLD_SEEDS").map_or(1000, |count| 50 * count.parse::<u32>().unwrap())
    {
        let source = rng.choice(sources).unwrap().replace("use mem", "");
        let mut words = Vec::from_iter(source.split_whitespace());
        let pool = Vec::from_iter(words.iter().copied().chain(extras.split(' ')));
        let at = rng.usize(..words.len());
        words.splice(at..at + rng.usize(..2), rng.choice(pool));
        match try_compile(&words.join(" ")) {
            Ok(_) => compiled += 1,
            Err(error) => assert!(error.to_string().contains("main.gold:"), "{error}"),
        }
    }
    assert!(compiled > 30, "{compiled}");
}
