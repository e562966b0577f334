//! `brink delbin`.

use crate::console::Console;
use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Console, _: &Args) -> Result<(), Failure> {
    Err(Failure::usage("`brink delbin` is not built yet"))
}
