//! Inputs: their types, the values that callers give them, and the slots that a plan reads.

mod loadable;
mod slot;
mod text;
mod types;
mod unpack;
mod value;

pub use loadable::Loadable;
pub use slot::{Access, Place, Slot, SlotId, Slots, View};
pub use text::{TextFault, hex_digits};
pub use types::{Declared, InputDecl, Type, Variant};
pub use unpack::{Misfit, Unpacked};
pub use value::{Bindings, Blob, SharedKey, Value};
