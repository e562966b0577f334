//! Places in the image, for maps and for reading an image back.

use super::field::{Field, Role, Sign};
use super::ids::{Int, NodeId, PieceId};
use brink_syntax::source::Span;

/// A section, a label or a statement that writes, at its place in the image.
#[derive(Clone, Debug)]
pub struct Mark<N = NodeId, P = PieceId> {
    /// What stands here.
    pub kind: MarkKind<N, P>,
    /// The name of a section or label; empty for a statement.
    pub name: String,
    /// Whether the name stands only once in the image.
    pub unique: bool,
    /// The statement.
    pub span: Span,
    /// The index of the mark of the enclosing section. The output section has its own.
    pub parent: usize,
    /// The offset in the image.
    pub offset: Int<N>,
    /// The address.
    pub addr: Int<N>,
    /// The distance from the last `set_addr`, or from the start of the region or image.
    pub addr_offset: Int<N>,
    /// The bytes that it spans.
    pub size: Int<N>,
    /// What a statement's bytes hold. The label of a struct's field has it too.
    pub field: Option<Field>,
    /// The bit fields of its integer, the most significant first.
    pub bits: Box<[BitField<N>]>,
}

/// Some bits of an integer.
#[derive(Clone, Copy, Debug)]
pub struct BitField<N = NodeId> {
    /// What they hold.
    pub value: Int<N>,
    /// How many they are.
    pub width: u8,
    /// How they hold it.
    pub sign: Sign,
    /// The expression.
    pub span: Span,
}

impl<N, P> Mark<N, P> {
    /// What decides the bytes of a statement.
    pub fn role(&self) -> Option<Role> {
        self.field.map(|field| field.role)
    }

    /// Whether it is the label of a struct's field, which spans that field.
    pub fn is_struct_field(&self) -> bool {
        matches!(self.kind, MarkKind::Label) && self.field.is_some()
    }
}

/// What a [`Mark`] stands for.
#[derive(Clone, Debug)]
pub enum MarkKind<N = NodeId, P = PieceId> {
    /// A written section, whose marks follow it.
    Section {
        /// The index of its region.
        region: Option<usize>,
        /// The index behind its last mark.
        end: usize,
    },
    /// The bytes of the section whose mark has this index: one more copy, or a call that was data.
    /// Its marks are not repeated.
    Copy(usize, P),
    /// An `if` or a `match`, whose arms follow it.
    Choice {
        /// The index behind its last mark.
        end: usize,
    },
    /// An arm, whose marks follow it. The first whose condition is not zero is taken, or else the last.
    Arm {
        /// For the last arm, what is then known to hold.
        condition: Int<N>,
        /// The index behind its last mark.
        end: usize,
    },
    /// A loop. The marks that follow it are those of each round.
    Loop {
        /// The node that gives the index of the round.
        index: N,
        /// The index behind its last mark.
        end: usize,
    },
    /// A label.
    Label,
    /// Padding, or what `load` skipped.
    Padding {
        /// Whether it is a hole.
        hole: bool,
        /// Its bytes.
        piece: P,
    },
    /// What one statement wrote, before any patch.
    Data(P),
    /// What a statement inside a `patch` wrote over it.
    Patch(P),
}

impl<N, P: Copy> MarkKind<N, P> {
    /// The index behind the last mark inside it, if it holds any.
    pub fn end(&self) -> Option<usize> {
        match *self {
            Self::Section { end, .. }
            | Self::Choice { end }
            | Self::Arm { end, .. }
            | Self::Loop { end, .. } => Some(end),
            _ => None,
        }
    }

    /// The bytes, if it has no marks inside it.
    pub fn piece(&self) -> Option<P> {
        match *self {
            Self::Copy(_, piece)
            | Self::Padding { piece, .. }
            | Self::Data(piece)
            | Self::Patch(piece) => Some(piece),
            _ => None,
        }
    }
}
