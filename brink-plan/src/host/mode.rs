//! Who asks for a translation.

use super::environment::Environment;
use std::path::Path;

/// The callers, which differ in what a name or a path may mean.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Mode<'a> {
    /// The library or the command. A file is looked for in the current directory, and then beside
    /// the source.
    Library,
    /// A macro. A file is looked for beside the source and in the package's root, and must not
    /// match in both. An unknown function is a Rust extension.
    Macro {
        /// The folder of the user's `Cargo.toml`.
        package_root: &'a Path,
    },
    /// Delbin's functions. The source is one struct, whose names mean what this gives them.
    Delbin(&'a dyn Environment),
}

impl Mode<'_> {
    /// Whether the plan is to become Rust code.
    pub fn is_macro(self) -> bool {
        matches!(self, Mode::Macro { .. })
    }

    /// Whether the source is in Delbin.
    pub fn is_delbin(self) -> bool {
        matches!(self, Mode::Delbin(_))
    }
}
