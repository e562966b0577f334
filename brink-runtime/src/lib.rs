//! What a Brink layout needs while its image is written.

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod digest;
#[cfg(feature = "alloc")]
pub mod extension;

mod error;
#[cfg(feature = "std")]
pub mod format;
pub mod generated;
#[cfg(feature = "alloc")]
mod image;
pub mod key;
mod list;
mod loadable;
pub mod number;
pub mod op;
#[cfg(feature = "output")]
pub mod output;
#[cfg(feature = "output")]
pub mod output_file;
pub mod read_back;
pub mod reorder;
#[cfg(feature = "alloc")]
pub mod segment;
#[cfg(feature = "alloc")]
pub mod sort;
pub mod spelling;
pub mod storage;
pub mod text;
mod view;

pub use error::{Error, ErrorKind};
#[cfg(feature = "alloc")]
pub use image::Image;
pub use list::{List, ListIter};
pub use loadable::{Loadable, Segment};
pub use view::Element;
