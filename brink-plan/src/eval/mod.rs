//! Runs a plan: computes what it leaves open, and writes its pieces.

mod call;
mod emit;
mod interpreter;
pub mod places;
mod seek;
mod signature;
mod sink;
mod state;
pub mod store;

pub use sink::is_unknown;
pub use sink::{Holes, Memory, Sink, Stream, fill_by_blocks};
pub use state::OnFault;
pub use state::{Machine, Outcome, State};
