//! Seeded random programs: the interpreter, the compiled C and a plain model do the same.

use brink_ebf::{Dialect, Limits, Program};

use crate::c::Build;
use crate::random::{Sample, TAPE_SIZE, Token};
use crate::{assert_says, model, outcome};

/// Set `EBF_SEEDS` for a longer search.
fn seeds(default: u64) -> std::ops::Range<u64> {
    0..std::env::var("EBF_SEEDS").map_or(default, |count| count.parse().unwrap())
}

#[test]
fn folding_changes_neither_output_nor_faults() {
    let (mut ended, mut faulted) = (0, 0);
    for sample in seeds(2000).map(Sample::new) {
        let Some(expected) = model::run(&sample) else { continue };
        let source = sample.hosted_source();
        let (output, error) = outcome(&source, &sample.input, &Limits::default());
        assert_eq!(
            (output, error.is_some()),
            (expected.output, expected.fault.is_some()),
            "{source}"
        );
        if let (Some(error), Some((cell, line))) = (error, expected.fault) {
            assert_says(&error, &format!("cell {cell} is off"), &format!("{line}:1"));
            faulted += 1;
        } else {
            ended += 1;
        }
    }
    assert!(ended > 400 && faulted > 200, "{ended} ended, {faulted} faulted");
}

#[test]
#[ignore = "needs cc"]
fn the_interpreter_and_the_compiled_c_agree() {
    let mut compared = 0;
    for seed in seeds(60) {
        let sample = Sample::new(seed);
        let source = sample.hosted_source();
        let flags = ["-O2", "-fsanitize=undefined -fno-sanitize-recover"][seed as usize % 2];
        let build = Build::new(&source, "", flags);
        // The interpreter is no judge of this: it folds loops that the C would run for years.
        if model::run(&sample).is_none() {
            continue;
        }
        let (output, error) = outcome(&source, &sample.input, &Limits::default());
        let ran = build.run(&sample.input);
        assert_eq!(ran.stdout, output, "{source}");
        assert_eq!(ran.status.code(), Some(error.is_some().into()), "{source}");
        let said = String::from_utf8(ran.stderr).unwrap();
        match error {
            Some(error) => {
                let (message, place) = said.trim_end().split_once(", at ").expect(&said);
                assert_says(&error, message, place);
            }
            None => assert_eq!(said, ""),
        }
        compared += 1;
    }
    assert!(compared > 30, "{compared}");
}

/// With the user's C beside it, a program works through `DP` and not through a checked index.
#[test]
#[ignore = "needs cc"]
fn so_does_c_that_works_through_the_pointer() {
    let hook = format!("void init_hook(void) {{ static cell_t tape[{TAPE_SIZE}]; DP = tape; }}");
    for seed in seeds(40) {
        let mut sample = Sample::new(seed);
        let (source, user_code) = if seed % 2 == 0 {
            (format!("{}\n!(nothing)", sample.hosted_source()), "void nothing(void) {}")
        } else {
            for token in &mut sample.tokens {
                if let Token::Extended(_, modifier @ '*', number) = token {
                    (*modifier, *number) = (':', *number % 4);
                }
            }
            (sample.source("init_hook: on"), &*hook)
        };
        let build = Build::new(&source, user_code, "-O2");
        if model::run(&sample).is_some_and(|ending| ending.fault.is_none()) {
            let (output, _) = outcome(&sample.hosted_source(), &sample.input, &Limits::default());
            assert_eq!(build.run(&sample.input).stdout, output, "{source}");
        }
    }
}

#[test]
fn damaged_sources_give_errors_and_no_panic() {
    const SOURCE: &str = "#%(cell_width: 16 # é\ntape_size: 0x20\nincludes: ['a.h', \"b\\x2Eh\"]\n\
        x: &a {y: *a, z: [1, {}]}\nw: |\n  é\n) ,#010 @a [->+:-1<]*3 \\#2 .*1 [ !a ]#0 !(f) # c\n";
    const PIECES: &[u8] = b"#%()[]{}*:-0x9'\"\\@!&|>?, \t\n\r\0\x1B\xC3\xFF";
    let mut rng = fastrand::Rng::with_seed(1);
    let mut limits = Limits::default();
    limits.steps = 1000;
    let mut parsed = 0;
    for _ in seeds(3000) {
        let mut source = SOURCE.as_bytes().to_vec();
        for _ in 0..rng.u8(1..5) {
            let at = rng.usize(..source.len());
            let removed = at..source.len().min(at + rng.usize(..3));
            source.splice(removed, rng.bool().then(|| PIECES[rng.usize(..PIECES.len())]));
        }
        let said = match Program::parse("test.ebf", &source, Dialect::Extended) {
            Err(error) => error.to_string(),
            Ok(program) => {
                parsed += 1;
                let (ran, c) = (program.run(&b"a"[..], Vec::new(), &limits), program.to_c());
                let errors = ran.err().into_iter().chain(c.err()).map(|error| error.to_string());
                program.warnings().to_string() + &String::from_iter(errors)
            }
        };
        assert!(!said.contains(|c: char| c.is_control() && c != '\n' && c != '\t'), "{said:?}");
    }
    assert!(parsed > 300, "{parsed}");
}
