//! The cases through the `brink` command.

use std::process::Command;

use crate::case::{self, Case};
use crate::outcome::{Outcome, check_warnings};

#[test]
fn every_case_passes() {
    crate::assert_all_pass(case::all().iter().map(|case| (&*case.id, run(case))));
}

pub fn brink() -> Command {
    Command::new(env!("CARGO_BIN_EXE_brink"))
}

fn run(case: &Case) -> Result<(), String> {
    let folder = tempfile::tempdir().unwrap();
    case.lay_out(folder.path());
    let mut command = brink();
    command.args([case.source_path(), "-o", case.output_path()]).args(&case.args);
    let outcome = Outcome::of(&mut command, folder.path(), case.output_path())?;
    outcome.check(case)?;
    check_warnings(case, &outcome.messages)
}
