//! Seeded random programs, whose output Rust's own arithmetic predicts.

mod generate;
mod model;

use crate::machine::Machine;
use generate::Generator;

/// Set `GOLD_SEEDS` to try more.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("GOLD_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

fn check(seed: u64, program: &model::Program) {
    let source = program.to_string();
    let compiled = crate::try_compile(&source).unwrap_or_else(|why| panic!("seed {seed}: {why}"));
    let output = Machine::with_prg(&compiled.link_prg().unwrap()).run();
    let expected = program.run();
    let first = output.iter().zip(&expected).take_while(|(one, other)| one == other).count();
    assert!(
        output == expected,
        "seed {seed}, from byte {first}:\n{source}\n{output:?}\n{expected:?}"
    );
}

#[test]
fn expressions_of_every_width_and_sign() {
    seeds(24).for_each(|seed| check(seed, &Generator::new(seed).expressions()));
}

#[test]
fn statements_and_calls() {
    seeds(24).for_each(|seed| check(seed, &Generator::new(seed).program()));
}
