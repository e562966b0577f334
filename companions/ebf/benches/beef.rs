//! Times the interpreter beside Debian's `beef`: `cargo bench -p brink-dsl-ebf`.

use std::process::Command;
use std::time::{Duration, Instant};
use std::{fs, io};

use brink_ebf::{Dialect, Limits, Program};

const RUNS: usize = 3;

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("program.b");
    println!("program   characters      beef     brink   ratio");
    for (name, (source, expected)) in [("primes", primes()), ("counter", counter())] {
        fs::write(&path, &source).unwrap();
        let beef = fastest(&expected, || {
            Command::new("beef").arg(&path).output().expect("beef is installed").stdout
        });
        let brink = fastest(&expected, || {
            let mut output = Vec::new();
            let program =
                Program::parse(name, &fs::read(&path).unwrap(), Dialect::Classic).unwrap();
            program.run(io::empty(), &mut output, &Limits::NONE).unwrap();
            output
        });
        let ratio = beef.div_duration_f64(brink);
        println!("{name:9} {:10} {beef:9.2?} {brink:9.2?} {ratio:7.1}", source.len());
    }
}

fn fastest(expected: &str, run: impl Fn() -> Vec<u8>) -> Duration {
    let time = |_| {
        let start = Instant::now();
        let output = run();
        let elapsed = start.elapsed();
        assert_eq!(String::from_utf8_lossy(&output), expected);
        elapsed
    };
    (0..RUNS).map(time).min().unwrap()
}

/// Marks the primes from 101 down to 2 by trial division. Most of its loops fold.
fn primes() -> (String, String) {
    let [left, number, divisors, divisor, dividend, rest, composite, flag, spare] =
        std::array::from_fn(|cell| cell);
    let at = |cell: usize, code: &str| format!("{}{code}{}", ">".repeat(cell), "<".repeat(cell));
    let add = |cell, amount: usize| at(cell, &"+".repeat(amount));
    let repeat = |cell, body: &[String]| [at(cell, "["), body.concat(), at(cell, "-]")].concat();
    let copy =
        |from, to| repeat(from, &[add(to, 1), add(spare, 1)]) + &repeat(spare, &[add(from, 1)]);
    let if_zero = |cell, body: String| {
        let clear_flag =
            [at(cell, "["), at(flag, "-"), repeat(cell, &[add(spare, 1)]), at(cell, "]")];
        [add(flag, 1), clear_flag.concat(), repeat(spare, &[add(cell, 1)]), repeat(flag, &[body])]
            .concat()
    };
    let divide = [
        copy(divisors, divisor) + &add(divisor, 1),
        copy(number, dividend),
        repeat(dividend, &[if_zero(rest, copy(divisor, rest)), at(rest, "-")]),
        if_zero(rest, at(composite, "[-]+")),
        at(rest, "[-]") + &at(divisor, "[-]"),
    ];
    let test = [
        copy(left, number) + &add(number, 1),
        copy(left, divisors) + &at(divisors, "-"),
        repeat(divisors, &divide),
        add(composite, b'0'.into()) + &at(composite, ".[-]") + &at(number, "[-]"),
    ];
    let source = add(left, 100) + &repeat(left, &test);
    let digit = |n: u32| if (2..n).any(|divisor| n.is_multiple_of(divisor)) { '1' } else { '0' };
    // Without the moves that cancel, which would only slow `beef` down.
    (tidy(&source), String::from_iter((2..=101).rev().map(digit)))
}

/// Counts in binary, a cell to a bit, and prints the bits. None of its loops folds to arithmetic.
fn counter() -> (String, String) {
    const ROUNDS: usize = 100;
    let increment = ">>[>]+<[-<]<";
    let count = format!("{}[>-[>-[{increment}-]<-]<-]>>>", "+".repeat(ROUNDS));
    let print = format!(">{}.", "+".repeat(b'0'.into())).repeat(24);
    (count + &print, format!("{:024b}", ROUNDS * 255 * 255).chars().rev().collect())
}

fn tidy(source: &str) -> String {
    let mut tidy = String::new();
    for character in source.chars() {
        match (tidy.chars().next_back(), character) {
            (Some('<'), '>') | (Some('>'), '<') => _ = tidy.pop(),
            _ => tidy.push(character),
        }
    }
    tidy
}
