//! What the code that the macros generate calls. None of it panics, except to fail a compilation.

mod blocks;
mod compare;
mod compare_unmapped;
mod constant;
#[cfg(feature = "alloc")]
mod heap;
#[cfg(feature = "std")]
mod io;
mod keys;
mod mismatch;
mod program;
mod readers;
mod recover;
mod refusals;
mod reorder;
mod rounds;
mod rows;
mod sink;
mod site;
mod target;
mod unmapped;

pub use crate::number::part;
pub use crate::read_back::{find, lead, matches, spelt, trim};
pub use crate::storage::StorageError;
pub use crate::view::{Decoder, Leaf, VIEW_STATE, View, to_elements};
pub use blocks::IntoBlocks;
pub use compare::{Compare, may_have, wrong_constant};
pub use compare_unmapped::CompareUnmapped;
pub use constant::{Filler, Message, or_zero, store, store_bytes, to_array, to_usize, total};
#[cfg(feature = "alloc")]
pub use heap::{IntoVec, as_extension, attempt, call_extension, failure};
#[cfg(feature = "std")]
pub use io::{IntoWriter, Printer};
pub use keys::{KindName, sign, verify};
pub use mismatch::{Difference, Field};
pub use program::{AsLoadable, LARGEST_GAP, Program};
pub use readers::{Equal, Feed, ReadInteger, equal};
pub use recover::{Scratch, bits, data, has, integer_at, known, lacks, to_text};
pub use refusals::{
    BorrowsElements, BorrowsText, EndsList, FindsSignature, Recovers, TellsArm, ViewsList,
};
pub use reorder::{Reordered, reordered};
pub use rounds::{Rounds, element, index, next};
pub use rows::{Cell, Fingerprint, Rows};
pub use sink::{LONGEST_RUN, Sink, ToUtf16, Window};
pub(crate) use site::Values;
pub use site::{File, GAP, MOST_NUMBERS, Site, Value};
pub use target::{IntoSlice, Measure, Target};
pub use unmapped::{Stored, Unmapped, verify_with};

/// An input of type `bytes`.
#[inline]
pub fn as_bytes(value: &(impl AsRef<[u8]> + ?Sized)) -> &[u8] {
    value.as_ref()
}
