//! How much a source may ask of the compiler.

/// Bounds on the work that a source may cause. Passing one is an error that names it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes of source, with all that it includes.
    pub source_size: u32,
    /// Depth of expressions, blocks, sections and includes inside each other.
    pub nesting: usize,
    /// Steps of layout work: statements, loop rounds and the values that they leave open.
    pub work: u64,
    /// Rounds in which sizes that depend on each other must settle.
    pub rounds: usize,
    /// Bytes in the image, and in the data of one function.
    pub output_size: u64,
    /// Bytes of a file or a function's data that is held in memory as a whole.
    pub loaded_size: u64,
    /// Errors shown.
    pub errors: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            source_size: 32 << 20,
            nesting: 128,
            work: 1 << 25,
            rounds: 1000,
            output_size: 16 << 30,
            loaded_size: 256 << 20,
            errors: 50,
        }
    }
}
