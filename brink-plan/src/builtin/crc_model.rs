//! The numbers that define a CRC.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Model {
    pub(super) divisor: Divisor,
    pub(super) init: u64,
    pub(super) refout: bool,
    pub(super) xorout: u64,
}

/// The parameters that a table depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Divisor {
    pub(super) width: u8,
    pub(super) poly: u64,
    pub(super) refin: bool,
}
