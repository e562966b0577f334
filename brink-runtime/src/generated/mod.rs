//! What the code that the macros generate calls. None of it panics, except to fail a compilation.

mod compare;
mod constant;
#[cfg(feature = "alloc")]
mod heap;
#[cfg(feature = "std")]
mod io;
mod readers;
mod sink;
mod site;
mod target;

pub use compare::{Compare, Difference, Field, Mismatch};
pub use constant::{Filler, Message, or_zero, part, store, store_bytes, to_array, to_usize};
#[cfg(feature = "alloc")]
pub use heap::{IntoVec, call_extension, failure};
#[cfg(feature = "std")]
pub use io::{IntoWriter, Printer};
pub use readers::{Feed, ReadInteger, equal};
pub use sink::{Sink, Window};
pub(crate) use site::Values;
pub use site::{Site, Value};
pub use target::{IntoSlice, Measure, Target};
