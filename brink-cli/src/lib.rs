//! The parts of the `brink` command. This library is not a stable interface.

mod command;
mod console;
pub mod depfile;
mod destination;
mod failure;
mod heap;
mod json;
mod layout;
pub mod map;
mod progress;
mod side_files;
mod signals;
mod size;

pub use command::run;
