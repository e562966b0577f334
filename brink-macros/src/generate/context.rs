//! What every emitter reads, and the expressions that need no definition of their own.

use super::analysis::Analysis;
use crate::body::Body;
use crate::code::code;
use crate::names::{Name, Stage};
use crate::origin::Origin;
use brink_compiler::plan::input::SlotId;
use brink_compiler::plan::{Int, Mark, NodeId, PieceId, Place, Plan};
use proc_macro2::TokenStream;
use quote::ToTokens;
use std::path::PathBuf;

pub struct Context<'a> {
    pub plan: &'a Plan,
    pub origin: &'a Origin<'a>,
    pub files_read: &'a [PathBuf],
    pub analysis: Analysis,
    /// Whether the whole image is a constant.
    pub is_constant: bool,
    /// Whether the code checks an `image` that is read through a closure.
    pub is_unmapped: bool,
    /// If so, one for each slot.
    pub holdings: Vec<Holding>,
}

/// How the code holds the value of a slot. All but the first are for an unmapped image.
#[derive(Clone, Copy, PartialEq)]
pub enum Holding {
    /// In the Rust value of its input.
    Typed,
    /// In the slots of its parts alone.
    Parts,
    /// As a `u64`.
    Number,
    /// As a copy of this many bytes.
    Array(u64),
    /// As a `Text` with room for this many.
    Text(u64),
    /// As a `Stored`: the bytes stay in the image.
    Stored,
    /// As `Rows`, which reads the elements again for each run through them.
    Rows,
}

impl<'a> Context<'a> {
    /// For an image that is built at `stage`. There is none if `body` has errors.
    pub fn new(body: &'a Body<'_>, stage: Stage) -> Option<Self> {
        // Rustc takes some microseconds for each byte of a checksum.
        const MOST_CONST_DATA: u64 = 16 << 10;
        let plan = body.plan.as_ref()?;
        let analysis = Analysis::of(plan, (stage == Stage::Run).then_some(MOST_CONST_DATA));
        Some(Self {
            plan,
            origin: &body.origin,
            files_read: &body.files_read,
            analysis,
            is_constant: stage == Stage::Const,
            is_unmapped: false,
            holdings: Vec::new(),
        })
    }

    /// `int` as an expression of type `u64`.
    pub fn int(&self, int: Int) -> TokenStream {
        match int {
            Int::Known(value) => value.to_token_stream(),
            Int::Node(id) => self.node(id).to_token_stream(),
        }
    }

    pub fn node(&self, id: NodeId) -> Name {
        match self.analysis.const_check(id) {
            Some(index) => Name::Check(index),
            None => Name::Node(Stage::const_if(self.analysis.is_const(Int::Node(id))), id),
        }
    }

    pub fn input(&self, index: usize) -> Name {
        Name::Input(Stage::const_if(self.plan.inputs[index].is_const), index)
    }

    /// The bytes that the call `id` gives.
    pub fn result(&self, id: NodeId) -> Name {
        Name::Result(self.node(id).stage(), id)
    }

    /// Whether the bytes of `place` stay in an unmapped image, as a `Stored`.
    pub fn is_stored(&self, place: Place) -> bool {
        self.holding(place.slot) == Holding::Stored
    }

    pub fn holding(&self, slot: SlotId) -> Holding {
        self.holdings.get(slot.0 as usize).copied().unwrap_or(Holding::Typed)
    }

    /// The marks of the image. Those behind them belong to calls that are data.
    pub fn image_marks(&self) -> &'a [Mark] {
        &self.plan.marks[..self.plan.marks.first().and_then(|root| root.kind.end()).unwrap_or(0)]
    }

    /// Only a `layout!` has marks, and only that can be parsed.
    pub fn can_be_parsed(&self) -> bool {
        !self.plan.marks.is_empty()
    }

    /// The length of a piece, if no input decides it.
    pub fn known_length(&self, id: PieceId) -> Option<u64> {
        self.plan.pieces.size(id).known()
    }

    /// The length of a piece, as an expression of type `u64`.
    pub fn length(&self, id: PieceId) -> TokenStream {
        self.int(self.plan.pieces.size(id))
    }

    /// `value`, or else `skipped` where `guard` is zero.
    pub fn guarded(&self, guard: Int, value: TokenStream, skipped: TokenStream) -> TokenStream {
        if let Int::Known(1..) = guard {
            return value;
        }
        let guard = self.int(guard);
        code!(if #guard != 0 { #value } else { #skipped })
    }
}
