//! The constants and regions of a layout, for maps.

/// A named constant.
#[derive(Clone, Debug)]
pub struct ConstEntry {
    /// The constant's name.
    pub name: String,
    /// Its final value.
    pub value: ConstValue,
    /// Whether the source refers to it.
    pub used: bool,
}

/// The value of a constant, with its type.
#[derive(Clone, Debug)]
pub enum ConstValue {
    /// A `U64`.
    Unsigned(u64),
    /// An `I64`.
    Signed(i64),
    /// An `Integer`: a number that has not taken a sign type yet.
    Integer(i64),
    /// A string, which need not be UTF-8.
    Text(Vec<u8>),
}

/// A range of addresses that sections are confined to.
#[derive(Clone, Debug)]
pub struct RegionEntry {
    /// The region's name.
    pub name: String,
    /// Its first address.
    pub addr: u64,
    /// Its length in bytes.
    pub size: u64,
}
