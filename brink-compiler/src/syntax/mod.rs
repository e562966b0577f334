//! From text to syntax tree.

pub(crate) mod ast;
pub(crate) mod lexer;
pub(crate) mod literal;
pub(crate) mod names;
pub(crate) mod parser;
pub(crate) mod structure;
pub mod token;
mod visit;
