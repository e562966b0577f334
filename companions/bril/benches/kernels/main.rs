//! The interpreter against the same algorithms in Rust: `cargo bench -p brink-dsl-bril`.
//!
//! Only each kernel's argument and result pass through `black_box`, so the optimiser has a free hand
//! inside it. The interpreter's time includes reading the program.

use std::hint::black_box;
use std::time::{Duration, Instant};

use brink_bril::{Limits, Program};

const ROUNDS: usize = 25;

fn main() {
    println!("kernel            Bril ms   Rust ms   ratio   million instructions/s");
    compare("loop", include_str!("hash.bril"), hash, 10_000_000);
    compare("recursion", include_str!("fibonacci.bril"), fibonacci, 30);
    compare("memory", include_str!("sieve.bril"), sieve, 1_000_000);
}

fn compare(name: &str, source: &str, native: fn(i64) -> i64, n: i64) {
    let (mut bril, mut rust, mut instructions) = (Duration::MAX, Duration::MAX, 0);
    for _ in 0..ROUNDS {
        let mut printed = Vec::new();
        let start = Instant::now();
        let program = Program::parse(name, source).unwrap();
        instructions = program.run(&[&n.to_string()], &Limits::default(), &mut printed).unwrap();
        bril = bril.min(start.elapsed());

        let start = Instant::now();
        let result = black_box(native(black_box(n)));
        rust = rust.min(start.elapsed());
        assert_eq!(printed, format!("{result}\n").as_bytes());
    }
    let [bril, rust] = [bril, rust].map(|time| time.as_secs_f64() * 1e3);
    let rate = instructions as f64 / bril / 1e3;
    println!("{name:<15} {bril:>9.2} {rust:>9.2} {:>7.1} {rate:>8.0}", bril / rust);
}

fn hash(n: i64) -> i64 {
    (0..n).fold(0, |hash: i64, i| hash.wrapping_mul(1_099_511_628_211).wrapping_add(i))
}

fn fibonacci(n: i64) -> i64 {
    if n < 2 { n } else { fibonacci(n - 1) + fibonacci(n - 2) }
}

fn sieve(n: i64) -> i64 {
    let n = n as usize;
    let mut is_prime = vec![true; n];
    let mut count = 0;
    for i in 2..n {
        if is_prime[i] {
            count += 1;
            let mut multiple = i.saturating_mul(i);
            while multiple < n {
                is_prime[multiple] = false;
                multiple += i;
            }
        }
    }
    count
}
