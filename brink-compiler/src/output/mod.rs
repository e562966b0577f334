//! Writes a plan to a file.

pub mod concurrent;
mod file_sink;
pub mod hashes;
mod ranges;

pub use {file_sink::FileSink, ranges::write_ranges};
