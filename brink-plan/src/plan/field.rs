//! What a statement says about its bytes. Folding keeps it, so reading never has to guess.

/// What the bytes of one statement hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    /// The index of the mark of the label that names it.
    pub label: Option<usize>,
    /// How its value is spelt.
    pub encoding: Encoding,
    /// What decides its value.
    pub role: Role,
    /// Whether it stands in an `ignore`.
    pub is_ignored: bool,
    /// Whether a signature covers it, directly or through a hash.
    pub is_signed: bool,
}

/// How a value is spelt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// One integer.
    Int {
        /// The byte order.
        big_endian: bool,
        /// Whether it is a signed input, or a signed field of a struct.
        signed: bool,
    },
    /// One float, whose width is that of the field.
    Float {
        /// The byte order.
        big_endian: bool,
    },
    /// Text.
    Text,
    /// Anything else.
    Bytes,
}

/// Which values the bits of a field stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// Those from zero up.
    Unsigned,
    /// Those around zero.
    Signed,
    /// Any whose low bits they are.
    Cut,
}

/// What decides a value. One that is computed from several takes the last role among them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// The source and its files alone.
    Constant,
    /// An input, as it is.
    Input,
    /// Anything else that is computed or copied.
    Derived,
    /// A size or a position.
    Length,
    /// A checksum or a hash.
    Checksum,
    /// A signature.
    Signature,
    /// It only fills a gap.
    Padding,
}

impl Field {
    /// One without a label, that is neither ignored nor signed.
    pub fn new(encoding: Encoding, role: Role) -> Self {
        Self { label: None, encoding, role, is_ignored: false, is_signed: false }
    }
}

impl Role {
    /// The role of a value that is computed from both.
    pub fn with(self, other: Role) -> Role {
        match self.max(other) {
            Role::Input => Role::Derived,
            role => role,
        }
    }
}
