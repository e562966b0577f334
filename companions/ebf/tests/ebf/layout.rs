//! `ebf::run` in a layout.

use brink::{Compiler, Inputs, MemoryFiles};
use brink_ebf::{Limits, Run};

fn build(program: &str, arguments: &str) -> Result<Vec<u8>, String> {
    let mut limits = Limits::default();
    limits.steps = 10_000;
    Compiler::new()
        .files(MemoryFiles::new().with("a.ebf", program))
        .extension("ebf::run", Run::new(limits))
        .compile(&format!(
            "section data {{ wr8 1, 2; }} section a {{ wr ebf::run({arguments}); }} output a;"
        ))
        .and_then(|layout| layout.build(&Inputs::new()))
        .map(|image| image.into_vec())
        .map_err(|error| error.to_string())
}

#[test]
fn further_arguments_are_the_input() {
    assert_eq!(build(",+[.,+]", r#""a.ebf", "HAL", data"#).unwrap(), b"IBM\x02\x02");
    assert_eq!(build("+#7 \n.", r#""a.ebf", classic=1"#).unwrap(), [1]);
}

#[test]
fn faults_name_both_places() {
    let error = build("+\n[]", r#""a.ebf""#).unwrap_err();
    assert!(error.contains("limit of 10000 steps") && error.contains("a.ebf:2:1"), "{error}");
    assert!(error.contains("wr ebf::run"), "{error}");
}

#[test]
fn wrong_arguments_are_refused() {
    for (arguments, message) in [
        ("7", "the path of an EBF program"),
        (r#""b.ebf""#, "b.ebf"),
        (r#""a.ebf", 7"#, "not numbers"),
        (r#""a.ebf", classic=2"#, "0 or 1"),
        (r#""a.ebf", steps=9"#, "no argument `steps=`"),
    ] {
        let error = build("", arguments).unwrap_err();
        let says = |line: &str| line.starts_with("error") && line.contains(message);
        assert!(error.lines().any(says), "{error}");
    }
}
