//! The compiler for Brink layouts: source to plan, plan to image, and image to inputs.
//!
//! Depend on `brink-dsl`, which offers what is stable of this crate.

// The layers, from the bottom up. Each imports only from those before it.
pub use brink_plan::{builtin, container, host, plan};

use brink_plan::eval;

mod resolve;

mod draft;

mod lower;

mod solve;

pub mod pipeline;

#[cfg(feature = "editor")]
pub mod editor;

#[cfg(feature = "api")]
pub mod map;

#[cfg(feature = "api")]
mod output;

#[cfg(feature = "read-back")]
pub mod verify;

#[cfg(feature = "api")]
mod api;

#[cfg(feature = "api")]
pub use api::{
    build::Build,
    compiler::{Compiler, compile_str},
    delbin,
    inputs::{InputValue, Inputs},
    memory_map::MemoryMap,
    program::Program,
};
#[cfg(feature = "read-back")]
pub use api::{
    read::{Contents, Field},
    read_back::ReadOptions,
};
pub use host::limits::Limits;
