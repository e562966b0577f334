//! The names that generated code defines.
//!
//! Fixed names are spelt where they are used. Some cross modules: `__brink` holds all that the
//! code calls, `__out` is the target of the image, `__sink` takes the bytes being sent, `__found` is
//! the image that `parse` checks, `__signatures` are those in it, `__verbatim` tells where some of its
//! loops lie, and `__rounds` bounds the loops.

use brink_compiler::plan::input::SlotId;
use brink_compiler::plan::{Int, LoopId, NodeId, PieceId, Place, Plan};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, TokenStreamExt};

/// When code runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Stage {
    /// While the user's crate compiles. What it defines is an item.
    Const,
    /// What it defines is a variable.
    Run,
}

impl Stage {
    pub fn const_if(is_const: bool) -> Self {
        if is_const { Self::Const } else { Self::Run }
    }
}

/// What generated code keeps for a part of the plan.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Name {
    /// A number as a `u64`, text or bytes as a `&[u8]`, and any other input by reference.
    Input(Stage, usize),
    /// A `loadable` that has been checked.
    Program(Place),
    /// The cell of a slot in an unmapped image.
    Cell(SlotId),
    /// A variable that only the code which defines it names.
    Local(u32),
    /// A node's value: a `u64`, or for an element an `Option` of it.
    Node(Stage, NodeId),
    /// The same for a constant that can fail. Rustc then shows its name, so these are counted apart.
    Check(usize),
    /// The bytes that a call gives, as a `&[u8]`.
    Result(Stage, NodeId),
    /// What that borrows from.
    Owner(NodeId),
    /// A closure that sends a piece.
    Sender(PieceId),
    /// A constant piece, as an array.
    Array(PieceId),
    /// A long literal or a part of a file, as a `&[u8]`.
    Bytes(PieceId),
    /// A whole file, as a `&[u8]`.
    File(usize),
    /// The table of the CRC with these parameters.
    CrcTable([u64; 6]),
}

impl Name {
    pub fn stage(self) -> Stage {
        match self {
            Self::Input(stage, _) | Self::Node(stage, _) | Self::Result(stage, _) => stage,
            Self::Program(_)
            | Self::Cell(_)
            | Self::Local(_)
            | Self::Owner(_)
            | Self::Sender(_) => Stage::Run,
            Self::Check(_)
            | Self::Array(_)
            | Self::Bytes(_)
            | Self::File(_)
            | Self::CrcTable(_) => Stage::Const,
        }
    }

    /// The innermost loop on whose round it depends.
    pub fn scope(self, plan: &Plan) -> Option<LoopId> {
        match self {
            Self::Node(_, id) | Self::Result(_, id) | Self::Owner(id) => plan.scope(Int::Node(id)),
            Self::Program(place) => plan.scope(Int::Node(place.row?)),
            Self::Sender(piece) => plan.pieces.scope(piece),
            _ => None,
        }
    }
}

impl ToTokens for Name {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let mut name = match *self {
            Self::Input(_, index) => format!("__i{index}"),
            Self::Program(Place { slot, row }) => {
                format!("__program{}_{}", slot.0, row.map_or(0, |row| row.0))
            }
            Self::Cell(SlotId(id)) => format!("__c{id}"),
            Self::Local(index) => format!("__l{index}"),
            Self::Node(_, NodeId(id)) => format!("__n{id}"),
            Self::Check(index) => format!("__check{}", index + 1),
            Self::Result(_, NodeId(id)) => format!("__r{id}"),
            Self::Owner(NodeId(id)) => format!("__owner{id}"),
            Self::Sender(PieceId(id)) | Self::Array(PieceId(id)) => format!("__p{id}"),
            Self::Bytes(PieceId(id)) => format!("__b{id}"),
            Self::File(index) => format!("__f{index}"),
            Self::CrcTable(params) => {
                format!("__crc{}", params.map(|n| format!("_{n:x}")).concat())
            }
        };
        if self.stage() == Stage::Const {
            name.make_ascii_uppercase();
        }
        tokens.append(word(&name));
    }
}

/// The type of a place in `MAP`, such as `__KnownOffsetSize`.
pub fn place_type<'a>(facts: impl Iterator<Item = &'a str>) -> Ident {
    let capitalised = facts.map(|fact| fact[..1].to_ascii_uppercase() + &fact[1..]);
    word(&format!("__Known{}", String::from_iter(capitalised)))
}

/// A name that the macro has chosen.
pub fn word(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}

/// A name from the layout, which may be a keyword of Rust. It must pass [`can_be_raw`].
pub fn raw(name: &str) -> Ident {
    raw_at(name, Span::mixed_site())
}

/// As [`raw`], at a place. A name that cannot be raw has been reported, and is spelt otherwise.
pub fn raw_at(name: &str, place: Span) -> Ident {
    if can_be_raw(name) {
        Ident::new_raw(name, place)
    } else {
        Ident::new(&format!("{name}_"), place)
    }
}

/// Whether `r#name` is a Rust identifier, so that a variable or a field can have this name.
pub fn can_be_raw(name: &str) -> bool {
    !matches!(name, "" | "_" | "self" | "Self" | "super" | "crate")
        && !name.starts_with(|first: char| first.is_ascii_digit())
        && name.chars().all(|c| c == '_' || c.is_ascii_alphanumeric() || !c.is_ascii())
}
