//! The compiler for Brink layouts.

pub mod binary;
pub mod decode;
pub mod diagnostic;
pub mod files;
pub mod function;
pub mod input;
pub mod limits;
pub mod outline;
pub mod plan;
pub mod recover;
pub mod source;
pub mod syntax;
pub mod translate;
