//! `brink verify`: whether the layout gives exactly this image.

use super::read_back::{ReadArgs, judge};
use crate::console::Console;
use crate::destination::Destination;
use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    read: ReadArgs,
}

pub fn run(console: Console, args: &Args) -> Result<(), Failure> {
    let reading = args.read.read(console, &Destination::StandardOutput)?;
    judge(&reading)?;
    console.detail(1, format_args!("all {} bytes are right", reading.size.unwrap_or(0)));
    Ok(())
}
