//! The compiler for Brink layouts.
