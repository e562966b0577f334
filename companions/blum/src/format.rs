//! The numbers that the reader and the writer agree on.

pub const SIGNATURE: &[u8; 8] = b"\x93Blm\r\n\x1a\n";

/// The signature, and the pointer to the first entry.
pub const HEADER_SIZE: usize = 20;

/// The format's limit on a symbol's data.
pub const MAX_DATA_SIZE: usize = 1 << 16;

/// How deep types may stand inside each other.
pub const MAX_TYPE_DEPTH: usize = 64;

/// What one compressed string may inflate to.
pub const MAX_INFLATED_STRING: usize = 1 << 20;

/// By how much all blobs and inflated strings together may exceed the size of the file.
pub const MAX_DATA_GROWTH: usize = 64 << 20;

/// By how much all entries and their structs, which may overlap, may exceed the size of the file.
pub const MAX_STRUCT_GROWTH: usize = 1 << 20;
