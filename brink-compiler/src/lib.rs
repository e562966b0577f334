//! The compiler for Brink layouts.

pub mod files;
pub mod function;
pub mod outline;

pub mod binary;
pub mod decode;
