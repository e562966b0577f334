//! Slots: the inputs taken apart into the numbers, texts and bytes that a plan reads.

use super::types::{InputDecl, Type};
use brink_runtime::key::{PublicForm, SignOptions};
use std::ops::Index;
use std::sync::Arc;

/// An index into [`Slots`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SlotId(pub u32);

/// A slot in one row. `N` names a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place<N> {
    /// The slot.
    pub slot: SlotId,
    /// For a slot inside a list, the node that picks the element.
    pub row: Option<N>,
}

/// An input, or a part of one. The slots inside a list stand for all its elements.
///
/// Its number is its value, the length of its text or bytes, the count of its elements, or the index
/// of its variant. That is 0 inside a variant that is not the one given.
#[derive(Clone, Debug)]
pub struct Slot {
    /// Its type.
    pub ty: Type,
    /// The slot that it is a part of.
    pub parent: Option<SlotId>,
    /// Which part.
    pub access: Access,
    /// Its own parts.
    pub children: Vec<SlotId>,
    /// The innermost list around it.
    pub list: Option<SlotId>,
    /// Its position in a row of that list, or else among the slots that are in no list.
    pub cell: usize,
    /// For a list, how many slots a row has.
    pub row_cells: usize,
}

/// The way from a slot's parent to the slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// It is the input of this index.
    Input(usize),
    /// A member of a record, a variant or `Some`.
    Member {
        /// The index of the variant.
        variant: usize,
        /// The index of the member.
        index: usize,
    },
    /// This element of a short array.
    Index(usize),
    /// Any element of a list or a long array.
    Element,
    /// Something that a `loadable` or a key tells.
    View(View),
    /// It is no input, but a signature as an image has it.
    Signature,
}

/// What a layout can learn of a `loadable` or a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    /// The lowest address.
    Address,
    /// The entry point, as an `Option`.
    Entry,
    /// The bytes from the lowest address to the highest.
    Bytes {
        /// What stands in the gaps.
        pad: u8,
        /// Whether the gaps are holes.
        has_holes: bool,
    },
    /// The list of `std::segments`.
    Segments,
    /// The text of `std::key_kind`.
    KeyKind,
    /// The bytes of `std::public_key`.
    PublicKey(PublicForm),
    /// The length of every signature, for options that fix it.
    SignatureLen(SignOptions),
}

/// The slots of a plan. A slot's parent comes before it.
#[derive(Clone, Debug, Default)]
pub struct Slots {
    all: Vec<Slot>,
    /// The slot of each input.
    pub inputs: Vec<SlotId>,
    /// How many slots are in no list.
    pub top_cells: usize,
}

impl Slots {
    /// Adds the slots of the next input, and gives the outermost.
    pub fn add_input(&mut self, ty: &Type) -> SlotId {
        let slot = self.add(None, Access::Input(self.inputs.len()), ty);
        self.inputs.push(slot);
        slot
    }

    /// Adds the hidden slot that a signature is read into.
    pub fn add_signature(&mut self) -> SlotId {
        self.add(None, Access::Signature, &Type::Bytes)
    }

    /// The slot for `view` of `parent`, which is added when it is first asked for.
    pub fn view(&mut self, parent: SlotId, view: View) -> SlotId {
        let ty = match view {
            View::Address | View::SignatureLen(_) => Type::Unsigned(64),
            View::Entry => Type::Option(Arc::new(Type::Unsigned(64))),
            View::Bytes { .. } | View::PublicKey(_) => Type::Bytes,
            View::Segments => Type::List(Arc::new(Type::segment())),
            View::KeyKind => Type::Str,
        };
        let access = Access::View(view);
        self.child(parent, access).unwrap_or_else(|| self.add(Some(parent), access, &ty))
    }

    fn add(&mut self, parent: Option<SlotId>, access: Access, ty: &Type) -> SlotId {
        let id = SlotId(self.all.len() as u32);
        let list =
            if access == Access::Element { parent } else { parent.and_then(|it| self[it].list) };
        let cells =
            list.map_or(&mut self.top_cells, |list| &mut self.all[list.0 as usize].row_cells);
        let cell = std::mem::replace(cells, *cells + 1);
        self.all.push(Slot {
            ty: ty.clone(),
            parent,
            access,
            children: Vec::new(),
            list,
            cell,
            row_cells: 0,
        });
        parent.inspect(|parent| self.all[parent.0 as usize].children.push(id));
        match (ty.element(), ty.fixed_len().filter(|_| !ty.has_rows())) {
            (Some(element), Some(len)) => {
                (0..len as usize)
                    .for_each(|index| _ = self.add(Some(id), Access::Index(index), element));
            }
            (Some(element), None) => _ = self.add(Some(id), Access::Element, element),
            (None, _) => {}
        }
        for (variant, members) in ty.members().into_iter().enumerate() {
            for (index, member) in members.into_iter().enumerate() {
                self.add(Some(id), Access::Member { variant, index }, member);
            }
        }
        id
    }

    /// The part of `parent` that `access` leads to.
    pub fn child(&self, parent: SlotId, access: Access) -> Option<SlotId> {
        self[parent].children.iter().copied().find(|&child| self[child].access == access)
    }

    /// Every slot.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = SlotId> + ExactSizeIterator + use<> {
        (0..self.all.len() as u32).map(SlotId)
    }

    /// `slot`, and then those around it.
    pub fn outwards(&self, slot: SlotId) -> impl Iterator<Item = SlotId> {
        std::iter::successors(Some(slot), |&slot| self[slot].parent)
    }

    /// The index of the input that `slot` belongs to. A signature has none.
    pub fn input_of(&self, slot: SlotId) -> Option<usize> {
        if let Access::Input(input) = self[self.outwards(slot).last()?].access {
            Some(input)
        } else {
            None
        }
    }

    /// The input or the member that `slot` is.
    pub fn declaration<'d>(
        &'d self,
        slot: SlotId,
        inputs: &'d [InputDecl],
    ) -> Option<&'d InputDecl> {
        match (self[slot].access, self[slot].parent.map(|parent| &self[parent].ty)) {
            (Access::Input(input), _) => inputs.get(input),
            (Access::Member { variant, index }, Some(Type::Declared(declared))) => {
                Some(&declared.variants[variant].members[index])
            }
            _ => None,
        }
    }

    /// Such as `items[3].kind`. `rows` has an index for each list, outermost first, or else is empty.
    pub fn path(&self, slot: SlotId, inputs: &[InputDecl], rows: &[u64]) -> String {
        let (mut path, mut rows) = (String::new(), rows.iter());
        for slot in Vec::from_iter(self.outwards(slot)).into_iter().rev().map(|id| &self[id]) {
            let parent = slot.parent.map_or(&slot.ty, |parent| &self[parent].ty);
            path += &match slot.access {
                Access::Input(input) => inputs[input].name.clone(),
                Access::Member { variant, index } => parent.path_to(variant, index),
                Access::Index(index) => format!("[{index}]"),
                Access::Element => rows.next().map_or("[…]".into(), |row| format!("[{row}]")),
                Access::View(View::Address) => ".addr".into(),
                Access::View(View::Entry) => ".entry".into(),
                Access::View(View::Segments) => ".segments".into(),
                Access::View(_) => String::new(),
                Access::Signature => "std::sign".into(),
            };
        }
        path
    }
}

impl Index<SlotId> for Slots {
    type Output = Slot;

    fn index(&self, id: SlotId) -> &Slot {
        &self.all[id.0 as usize]
    }
}
