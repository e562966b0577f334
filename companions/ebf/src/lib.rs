//! Runs EBF programs, and compiles them to C.
