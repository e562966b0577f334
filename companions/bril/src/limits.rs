//! How much a run may use.

/// Bounds on one run. Passing one is an error that names it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Instructions executed. So that this bounds the time too, `alloc` and `call` take a further
    /// step for every 16 elements or variables that they set up.
    pub steps: u64,
    /// Bytes of heap and stack: 16 for an element or a variable, and 64 more for an allocation.
    pub memory: u64,
    /// Calls that have not yet returned.
    pub depth: u64,
    /// Bytes of output.
    pub output: u64,
}

impl Limits {
    /// The limits in a layout, where a program that never ends must fail the build.
    pub const fn for_layouts() -> Self {
        Self { steps: 100_000_000, memory: 256 << 20, depth: 1_000_000, output: 64 << 20 }
    }
}

/// 1 GiB of memory, a million open calls, and any number of steps and bytes of output.
impl Default for Limits {
    fn default() -> Self {
        Self { steps: u64::MAX, memory: 1 << 30, depth: 1_000_000, output: u64::MAX }
    }
}
