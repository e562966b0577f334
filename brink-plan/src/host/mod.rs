//! What a compilation is given from outside: files, limits, settings and its mode.

#[allow(missing_docs, reason = "only Brink's own crates use it")]
pub mod budget;
mod calls;
#[allow(missing_docs, reason = "only Brink's own crates use it")]
pub mod environment;
pub mod files;
pub mod library;
pub mod limits;
mod mode;
#[allow(missing_docs, reason = "only Brink's own crates use it")]
mod session;
mod settings;

pub use calls::Calls;
pub use calls::round_label;
pub use limits::Limits;
pub use mode::Mode;
pub use session::Session;
pub use settings::Settings;

/// An error that has no place in a source.
pub fn failure(message: &str) -> brink_runtime::Error {
    brink_runtime::Error::other(brink_syntax::diagnostic::printable(message))
}
