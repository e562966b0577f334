//! The plan of a Brink layout, its interpreter, and the files and functions that both use.
//!
//! Depend on `brink-dsl`, which offers what is stable of this crate.

// The layers, from the bottom up. Each imports only from those before it.
pub mod host;

pub mod builtin;

pub mod container;

pub mod plan;

#[allow(missing_docs, reason = "only Brink's own crates use it")]
pub mod eval;
