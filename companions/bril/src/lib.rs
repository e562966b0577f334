//! Reads, checks and runs Bril programs.
