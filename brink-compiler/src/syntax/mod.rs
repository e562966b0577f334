//! From text to syntax tree.

pub mod token;
