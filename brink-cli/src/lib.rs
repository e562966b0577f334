//! The parts of the `brink` command. This library is not a stable interface.

pub mod depfile;
pub mod map;
