//! What users call.

pub mod build;
pub mod compiler;
pub mod delbin;
pub mod inputs;
pub mod memory_map;
mod printers;
pub mod program;
#[cfg(feature = "read-back")]
pub mod read;
#[cfg(feature = "read-back")]
pub mod read_back;
mod write;
