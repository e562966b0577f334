//! Generated structs, against the `delbin` command and against each other way of building them.

use std::collections::{BTreeSet, HashMap};

use brink_compiler::delbin::{Value, generate};
use brink_compiler::{Compiler, Inputs};

use crate::random::{self, NUMBERS, SECTIONS, TEXT};
use crate::{Done, Folder};

#[test]
#[ignore = "needs delbin"]
fn the_delbin_command_gives_the_same_bytes_and_warnings() {
    let folder = Folder::with(&SECTIONS);
    let numbers = String::from_iter(NUMBERS.map(|(name, it)| format!(" --env {name}={it}")));
    let sections = String::from_iter(SECTIONS.map(|(name, _)| format!(" --section {name}={name}")));
    let args = format!("h.delbin --verbose --env {}={}{numbers}{sections}", TEXT.0, TEXT.1);
    let warnings = |done: &Done| {
        let codes = ["W03001", "W03002", "W04001"].into_iter();
        BTreeSet::from_iter(codes.filter(|code| done.stderr.contains(code)))
    };
    for seed in 0..1000 {
        let source = random::source(seed);
        folder.write("h.delbin", source.as_bytes());
        let theirs = folder.run("delbin", &args, "");
        let ours = folder.brink(&format!("delbin {args}"));
        assert_eq!(ours.text(), theirs.text(), "seed {seed}:\n{source}");
        assert_eq!(warnings(&ours), warnings(&theirs), "seed {seed}:\n{source}");
    }
}

#[test]
fn a_program_with_open_inputs_gives_the_bytes_of_generate() {
    let mut env = HashMap::from(NUMBERS.map(|(name, it)| (name.to_owned(), Value::U64(it))));
    env.insert(TEXT.0.to_owned(), Value::String(TEXT.1.to_owned()));
    let sections = HashMap::from(SECTIONS.map(|(name, it)| (name.to_owned(), it.to_vec())));
    let (mut declarations, mut inputs) = (format!("input {}: str;", TEXT.0), Inputs::new());
    for (name, value) in NUMBERS {
        declarations += &format!("input {name}: u64;");
        inputs = inputs.set(name, value);
    }
    for (name, bytes) in SECTIONS {
        declarations += &format!("input {name}: bytes;");
        inputs = inputs.set(name, bytes);
    }
    let inputs = inputs.set(TEXT.0, TEXT.1);
    for seed in 0..1000 {
        let source = random::source(seed);
        let program = Compiler::new().compile(&format!("{declarations}{source}"));
        let image = program.and_then(|program| program.build(&inputs));
        let image = image.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let header = generate(&source, &env, &sections).unwrap();
        assert_eq!(image[..], header.data, "seed {seed}:\n{source}");
    }
}
