//! A compiler from the Gold language to 6502 code.
//!
//! ```
//! let source = "
//!     use mem
//!     constant border: &u8 = mem.as-pointer(0xd020)
//!     fun main()
//!       @border = 5
//!     endfun";
//! let files = brink::MemoryFiles::new().with("green.gold", source);
//!
//! let program = brink_gold::compile("green.gold", &files)?;
//! let linked = program.link_at(brink_blum::Placement::at(0x8000))?;
//! // JMP main; LDA #5; STA $D020; RTS
//! assert_eq!(linked.bytes, [0x4C, 0x03, 0x80, 0xA9, 5, 0x8D, 0x20, 0xD0, 0x60]);
//! # Ok::<(), brink::Error>(())
//! ```

mod build;
mod check;
mod emit;
mod extension;
mod load;
mod machine;
mod program;
mod symbols;
mod syntax;
mod types;

pub use extension::LinkExtension;
pub use program::{Program, compile};
