//! The compiler for Brink layouts.

pub mod outline;
