//! The interpreter against the same algorithms in Rust: `cargo bench -p brink-dsl-bril`.
//!
//! Only each kernel's argument and result pass through `black_box`, so the optimiser has a free hand
//! inside it. The interpreter's time includes reading the program.

use std::hint::black_box;
use std::time::{Duration, Instant};

use brink_bril::{Limits, Program};

/// The best of many short runs, spread over the whole time, is steady even on a busy computer.
const ROUNDS: usize = 1000;

struct Kernel {
    name: &'static str,
    source: &'static str,
    native: fn(i64) -> i64,
    n: i64,
}

const KERNELS: [Kernel; 4] = [
    Kernel { name: "loop", source: include_str!("collatz.bril"), native: collatz, n: 3000 },
    Kernel { name: "recursion", source: include_str!("fibonacci.bril"), native: fibonacci, n: 24 },
    Kernel { name: "memory", source: include_str!("sieve.bril"), native: sieve, n: 200_000 },
    Kernel { name: "foldable loop", source: include_str!("hash.bril"), native: hash, n: 500_000 },
];

fn main() {
    let mut best = [(Duration::MAX, Duration::MAX); KERNELS.len()];
    for _ in 0..ROUNDS {
        for (kernel, best) in KERNELS.iter().zip(&mut best) {
            let (bril, rust) = time(kernel);
            *best = (bril.min(best.0), rust.min(best.1));
        }
    }
    println!("kernel            Bril ms   Rust ms   ratio");
    for (Kernel { name, .. }, (bril, rust)) in KERNELS.iter().zip(best) {
        let [bril, rust] = [bril, rust].map(|time| time.as_secs_f64() * 1e3);
        println!("{name:<15} {bril:>9.3} {rust:>9.3} {:>7.1}", bril / rust);
    }
}

/// Runs the kernel in Bril and in Rust, which must agree.
fn time(&Kernel { name, source, native, n }: &Kernel) -> (Duration, Duration) {
    let mut printed = Vec::new();
    let start = Instant::now();
    let program = Program::parse(name, source).unwrap();
    program.run(&[&n.to_string()], &Limits::default(), &mut printed).unwrap();
    let bril = start.elapsed();

    let start = Instant::now();
    let result = black_box(native(black_box(n)));
    let rust = start.elapsed();
    assert_eq!(printed, format!("{result}\n").as_bytes());
    (bril, rust)
}

fn collatz(n: i64) -> i64 {
    let mut steps = 0;
    for mut x in 1..=n {
        while x > 1 {
            let half = x / 2;
            x = if half + half == x { half } else { x * 3 + 1 };
            steps += 1;
        }
    }
    steps
}

/// The optimiser merges several rounds of this into one.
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
