//! Runs EBF programs, and compiles them to C. EBF is Brainfuck with operands, bit operations,
//! labels and calls of C functions; `docs/ebf.md` describes it.
//!
//! ```
//! use brink_ebf::{Dialect, Limits, Program};
//!
//! let program = Program::parse("upper.ebf", b", -#32 .", Dialect::Extended)?;
//! let mut output = Vec::new();
//! program.run(&b"a"[..], &mut output, &Limits::default())?;
//! assert_eq!(output, b"A");
//! assert!(program.to_c()?.source().contains("int main(void)"));
//! # Ok::<(), brink::Error>(())
//! ```

mod c;
mod config;
mod extension;
mod instruction;
mod parse;
mod program;
mod run;

pub use c::CFiles;
pub use extension::Run;
pub use program::{Dialect, Program};
pub use run::Limits;
