//! Damaged programs give errors, not panics, and what is read survives conversion.

use brink_bril::{Limits, Program};

use crate::forms::TEXT;
use crate::parse;

#[test]
fn mutated_programs_are_read_or_refused() {
    let mut limits = Limits::default();
    (limits.steps, limits.memory) = (2000, 1 << 16);
    let sieve = include_str!("../../benches/kernels/sieve.bril")
        .replace("@main(n: int) {", "@main { n: int = const 30;");
    let seeds = [TEXT.to_owned(), parse(TEXT).to_json(), parse(&sieve).to_json(), sieve];
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut refused, mut failed, mut ran) = (0, 0, 0);
    for seed in seeds.iter().cycle().take(2400) {
        let program = match Program::parse("mutant", mutate(&mut rng, seed)) {
            Ok(program) => program,
            Err(error) => {
                assert_is_a_message(error);
                refused += 1;
                continue;
            }
        };
        program.check().unwrap_or_else(assert_is_a_message);
        match program.run(&[], &limits, std::io::sink()).map_err(assert_is_a_message) {
            Ok(_) => ran += 1,
            Err(()) => failed += 1,
        }
        let json = program.to_json();
        assert_eq!(parse(&program.to_text().unwrap_or(json.clone())).to_json(), json);
    }
    assert!(refused.min(failed).min(ran) > 50, "{refused} refused, {failed} failed, {ran} ran");
}

fn assert_is_a_message(error: brink_bril::Error) {
    let text = error.to_string();
    let is_raw = |c: char| c.is_control() && c != '\n';
    assert!(text.starts_with("error: ") && !text.contains(is_raw), "{text:?}");
}

fn mutate(rng: &mut fastrand::Rng, seed: &str) -> Vec<u8> {
    let mut pieces: Vec<Vec<u8>> = seed.split_inclusive([' ', '\n']).map(Vec::from).collect();
    for _ in 0..rng.usize(1..3) {
        let [at, other] = [(); 2].map(|()| rng.usize(..pieces.len()));
        match rng.u8(..5) {
            0 => pieces[at].clear(),
            1 => pieces.swap(at, other),
            2 => pieces[at].insert(0, rng.u8(..)),
            _ => pieces[at] = pieces[other].clone(),
        }
    }
    pieces.concat()
}
