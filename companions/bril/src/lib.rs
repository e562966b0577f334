//! Reads, checks and runs Bril programs.
//!
//! ```
//! use brink_bril::{Limits, Program};
//!
//! let source = "@main(n: int) { square: int = mul n n; print square; }";
//! let program = Program::parse("square.bril", source)?;
//! program.check()?;
//!
//! let mut output = Vec::new();
//! let instructions = program.run(&["12"], &Limits::default(), &mut output)?;
//! assert_eq!((&output[..], instructions), (&b"144\n"[..], 2));
//! # Ok::<(), brink_bril::Error>(())
//! ```
//!
//! [`Run`] and [`Words`] let a layout compute its content with a program.

mod ast;
mod check;
mod error;
mod json;
mod layout;
mod limits;
mod number;
mod opcode;
mod program;
mod rules;
mod run;
mod text;
mod types;

pub use error::Error;
pub use layout::{Run, Words};
pub use limits::Limits;
pub use program::Program;
