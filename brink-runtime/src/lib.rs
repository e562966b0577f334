//! What a Brink layout needs while its image is written.

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod digest;
#[cfg(feature = "alloc")]
pub mod extension;

#[cfg(feature = "std")]
pub mod format;
#[cfg(feature = "std")]
pub mod output_file;
