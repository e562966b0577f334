//! Flattens a piece into the few parts that a sink is sent, with small fields merged into runs.

use super::generator::Generator;
use crate::code::code;
use crate::names::{Name, Stage};
use brink_compiler::plan::input::{Access, View};
use brink_compiler::plan::{Piece, PieceId};
use brink_runtime::spelling::Spelling;
use proc_macro2::{Literal, TokenStream};
use quote::ToTokens;

const LONGEST_RUN: u64 = brink_runtime::generated::LONGEST_RUN as u64;

pub enum Part {
    Run(Run),
    /// An expression of type `&[u8]`.
    Bytes(TokenStream),
    /// A piece that is no stretch of memory.
    Other(PieceId),
    /// A piece that has code of its own.
    Outlined(PieceId),
}

/// Bytes of a known number.
#[derive(Default)]
pub struct Run {
    /// The constant bytes, with zeros in the open fields.
    bytes: Vec<u8>,
    /// The statements that fill in the open fields of the array `__run`.
    stores: Vec<TokenStream>,
}

impl Generator<'_> {
    /// The parts of a piece, which is called if it is outlined.
    pub(super) fn parts(&mut self, id: PieceId) -> Vec<Part> {
        let mut list = List { generator: self, parts: Vec::new() };
        list.add_use(id);
        list.parts
    }

    /// The parts of a piece, even one that is outlined.
    pub(super) fn own_parts(&mut self, id: PieceId) -> Vec<Part> {
        let mut list = List { generator: self, parts: Vec::new() };
        list.add(id);
        list.parts
    }
}

/// An expression of type `&[u8]` for an integer as text, or as LEB128.
pub fn spelt(value: Name, spelling: Spelling) -> TokenStream {
    let bits = spelling.to_bits();
    code!(__brink::Spelling::from_bits(#bits).spell(#value).as_bytes())
}

/// All of `parts` as one expression of type `&[u8]`, if that takes no copying.
pub fn single_slice(parts: &[Part]) -> Option<TokenStream> {
    match parts {
        [] => Some(code!(b"")),
        [part] => part.as_slice(),
        _ => None,
    }
}

impl Part {
    /// The part as an expression of type `&[u8]`, if it lies in one stretch of memory.
    pub fn as_slice(&self) -> Option<TokenStream> {
        match self {
            Part::Run(Run { bytes, stores }) => {
                let bytes = Literal::byte_string(bytes);
                Some(match stores[..] {
                    [] => code!(#bytes),
                    _ => code!(&{ let mut __run = *#bytes; #(#stores)* __run }),
                })
            }
            Part::Bytes(expression) => Some(expression.clone()),
            _ => None,
        }
    }
}

impl Run {
    pub fn has_fields(&self) -> bool {
        !self.stores.is_empty()
    }

    fn has_room(&self, len: u64) -> bool {
        self.bytes.len() as u64 + len <= LONGEST_RUN
    }
}

struct List<'g, 'a> {
    generator: &'g mut Generator<'a>,
    parts: Vec<Part>,
}

impl List<'_, '_> {
    fn add_use(&mut self, id: PieceId) {
        let cx = self.generator.cx;
        // In a constant it would be an array, whose length cannot depend on a round.
        let can_stand_alone =
            self.generator.stage == Stage::Run || cx.analysis.is_const(cx.plan.pieces.size(id));
        match cx.known_length(id) {
            Some(0) => {}
            _ if cx.analysis.is_outlined(id) && can_stand_alone => {
                self.parts.push(Part::Outlined(id))
            }
            _ => self.add(id),
        }
    }

    fn add(&mut self, id: PieceId) {
        let (cx, literals) = (self.generator.cx, &self.generator.cx.plan.literals);
        let short = cx.known_length(id).filter(|&len| len <= LONGEST_RUN);
        match cx.plan[id] {
            Piece::Literal(ref range) if short.is_some() => self.literal(&literals[range.clone()]),
            Piece::Literal(ref range) => {
                let bytes = || Literal::byte_string(&literals[range.clone()]).to_token_stream();
                let name = self.generator.bind(Name::Bytes(id), code!(&[u8]), |_| bytes());
                self.bytes(name, None);
            }
            Piece::Int { value, width, big_endian } => {
                let (value, len) = (cx.node(value), usize::from(width));
                self.field(
                    width.into(),
                    |at| code!(__brink::store::<#len>(&mut __run, #at, #value, #big_endian);),
                );
            }
            Piece::Number { value, spelling } => self.bytes(spelt(cx.node(value), spelling), None),
            Piece::Input(place) => match cx.plan.slots[place.slot].access {
                Access::View(View::Bytes { .. }) => self.parts.push(Part::Other(id)),
                _ if cx.is_stored(place) => self.parts.push(Part::Other(id)),
                _ => self.bytes(cx.data_in(place), short),
            },
            Piece::File { file, ref range } => {
                let name = self.generator.file_range(id, file, range.clone());
                self.bytes(name, None);
            }
            Piece::Result(node) => self.bytes(cx.result(node), short),
            Piece::Repeat { unit, .. } => match (&cx.plan[unit], short) {
                (Piece::Literal(range), Some(len)) => {
                    let bytes = literals[range.clone()].iter().cycle().take(len as usize);
                    self.literal(&Vec::from_iter(bytes.copied()));
                }
                _ => self.parts.push(Part::Other(id)),
            },
            Piece::Concat(ref pieces) => pieces.iter().for_each(|&piece| self.add_use(piece)),
            Piece::Hole { .. }
            | Piece::Reordered { .. }
            | Piece::Utf16 { .. }
            | Piece::Choice(_)
            | Piece::Each(..)
            | Piece::Ignored { .. }
            | Piece::Slice { .. } => self.parts.push(Part::Other(id)),
        }
    }

    fn literal(&mut self, bytes: &[u8]) {
        match self.parts.last_mut() {
            Some(Part::Run(run)) if run.stores.is_empty() || run.has_room(bytes.len() as u64) => {
                run.bytes.extend(bytes)
            }
            _ => self.parts.push(Part::Run(Run { bytes: bytes.to_vec(), stores: Vec::new() })),
        }
    }

    /// Adds an expression of type `&[u8]`, which joins a run if it has a `short` length.
    fn bytes(&mut self, bytes: impl ToTokens, short: Option<u64>) {
        match short {
            Some(len) => {
                let count = len as usize;
                self.field(
                    len,
                    |at| code!(__brink::store_bytes::<#count>(&mut __run, #at, #bytes);),
                )
            }
            None => self.parts.push(Part::Bytes(bytes.into_token_stream())),
        }
    }

    /// Adds `len` open bytes. `store` gives the statement that fills them in at an offset.
    fn field(&mut self, len: u64, store: impl FnOnce(usize) -> TokenStream) {
        if !matches!(self.parts.last(), Some(Part::Run(run)) if run.has_room(len)) {
            self.parts.push(Part::Run(Run::default()));
        }
        if let Some(Part::Run(run)) = self.parts.last_mut() {
            run.stores.push(store(run.bytes.len()));
            run.bytes.resize(run.bytes.len() + len as usize, 0);
        }
    }
}
