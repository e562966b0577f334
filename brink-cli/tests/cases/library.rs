//! The cases through `compile_str`, or through `Compiler` where the text alone does not say all.
//!
//! Each runs in a process of its own, which gives it a current directory and a standard output.

use std::path::Path;
use std::process::Command;

use crate::case::{self, Case};
use crate::outcome::Outcome;
use crate::user_crate;

const PROGRAM: &str = r#"
fn build(args: &[String]) -> Result<(), brink::Error> {
    let [entry, source, output, defines @ ..] = args else { panic!("too few arguments") };
    if entry == "compile_str" {
        return brink::compile_str(&std::fs::read_to_string(source).unwrap())?.write_file(output);
    }
    let compiler = defines.iter().fold(brink::Compiler::new(), |compiler, define| {
        let (name, value) = define.split_once('=').unwrap_or((define, "1"));
        compiler.define(name, value)
    });
    compiler.compile_file(source)?.write_file(&brink::Inputs::new(), output)
}
"#;

#[test]
fn every_case_passes() {
    let compiled = user_crate::compile("cases_library", PROGRAM);
    let program = compiled.executable.unwrap_or_else(|| panic!("{}", compiled.log));
    let cases = case::all();
    let cases = cases.iter().filter(|case| case.skip.library.is_none());
    crate::assert_all_pass(cases.map(|case| (&*case.id, run(&program, case))));
}

fn run(program: &Path, case: &Case) -> Result<(), String> {
    let folder = tempfile::tempdir().unwrap();
    case.lay_out(folder.path());
    let entry = if case.is_plain_text() { "compile_str" } else { "Compiler" };
    let mut command = Command::new(program);
    command.args([entry, case.source_path(), case.output_path()]).args(case.defines()?);
    Outcome::of(&mut command, folder.path(), case.output_path())?.check(case)
}
