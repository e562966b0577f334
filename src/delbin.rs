//! The functions of the `delbin` crate, with its signatures and its codes.
//!
//! ```
//! use brink::delbin::{Value, generate, parse};
//! use std::collections::HashMap;
//!
//! let source = "struct header { version: u16 = ${VERSION}; size: u8 = @sizeof(image); }";
//! let env = HashMap::from([("VERSION".to_owned(), Value::U16(0x0102))]);
//! let sections = HashMap::from([("image".to_owned(), vec![0; 9])]);
//!
//! let header = generate(source, &env, &sections)?;
//! assert_eq!(header.data, [2, 1, 9]);
//! assert_eq!(parse(source, &env, &header.data)?["size"], Value::U8(9));
//! # Ok::<(), brink::delbin::DelbinError>(())
//! ```
//!
//! These functions take one `struct` and no other Brink syntax, and they open no file. To build
//! many headers from one source, compile it once with a [`Compiler`](crate::Compiler).

pub use brink_compiler::delbin::{
    DelbinError, DelbinWarning, ErrorCode, GenerateResult, Result, SourceLocation, Value,
    WarningCode, generate, generate_hex, merge, parse, validate,
};
