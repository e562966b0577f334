//! The inputs of an unmapped image. They have no Rust types of their own: each slot has a *cell*,
//! which is a variable, or a field of the tuple for a row.

use super::context::{Context, Holding};
use crate::code::{code, number};
use crate::names::Name;
use brink_compiler::plan::Place;
use brink_compiler::plan::input::SlotId;
use proc_macro2::TokenStream;

impl Context<'_> {
    /// The slots with a cell in a row of `list`, or else in no list. A parent comes first.
    pub fn cells_of(&self, list: Option<SlotId>) -> impl Iterator<Item = SlotId> {
        self.plan.slots.ids().filter(move |&slot| {
            self.plan.slots[slot].list == list
                && !matches!(self.holding(slot), Holding::Typed | Holding::Parts)
        })
    }

    /// What `with` makes of the cell of `place`, or `absent` in a row that the list lacks.
    pub(super) fn in_cell(
        &self,
        place: Place,
        absent: &TokenStream,
        with: &dyn Fn(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let Some(row) = place.row.map(|row| self.node(row)) else {
            let cell = Name::Cell(place.slot);
            return with(code!(#cell));
        };
        let earlier =
            self.cells_of(self.plan.slots[place.slot].list).take_while(|&it| it != place.slot);
        let field = number(earlier.count() as u64);
        let found = with(code!(__row.#field));
        code!((match &#row { __brink::Some(__row) => #found, __brink::None => #absent }))
    }

    /// As `number_in`, if the slot has a cell.
    pub(super) fn number_in_cell(&self, place: Place) -> Option<TokenStream> {
        let with = match self.holding(place.slot) {
            Holding::Typed => return None,
            Holding::Parts | Holding::Array(_) => {
                let len = self.plan.slots[place.slot].ty.fixed_len().unwrap_or(0);
                return Some(code!(#len));
            }
            Holding::Number => |cell| cell,
            Holding::Text(_) => |cell| code!(#cell.as_bytes().len() as u64),
            Holding::Stored | Holding::Rows => |cell| code!(#cell.len() as u64),
        };
        Some(self.in_cell(place, &code!(0), &with))
    }

    /// As `data_in`, if the slot has a cell. Bytes that stay in the image are a `Stored`.
    pub(super) fn data_in_cell(&self, place: Place) -> Option<TokenStream> {
        Some(match self.holding(place.slot) {
            Holding::Stored => self.in_cell(place, &code!(__brink::Stored(0, 0)), &|cell| cell),
            Holding::Text(_) => self.in_cell(place, &code!(&[]), &|cell| code!(#cell.as_bytes())),
            Holding::Array(len) => {
                let len = number(len);
                self.in_cell(place, &code!(&[0u8; #len]), &|cell| code!((&#cell as &[u8])))
            }
            _ => return None,
        })
    }
}
