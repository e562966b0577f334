//! The values of the slots.

use crate::container::Loaded;
use crate::host::files::Content;
use crate::plan::input::{
    Access, Bindings, Blob, InputDecl, Loadable, Misfit, SharedKey, SlotId, Slots, Unpacked, Value,
    View,
};
use brink_runtime::key::Key;
use std::borrow::Cow;

/// The row of the slots that are in no list.
pub const TOP: Row = 0;
/// The row of an element that a list does not have.
pub const NO_ROW: Row = u64::MAX;

/// The index of a row's first cell.
pub type Row = u64;

/// What one slot holds in one row.
#[derive(Clone, Debug)]
pub enum Cell<'a> {
    /// It has not been read out of an image.
    Missing,
    /// Its [number](crate::plan::input::Slot). Text and bytes have only that until they are found,
    /// or where it is 0.
    Number(u64),
    Data(Blob<'a>),
    /// The count, and the rows that there are so far.
    List(Option<u64>, Vec<Row>),
    Key(SharedKey),
}

/// The cells of all rows.
#[derive(Clone, Debug, Default)]
pub struct Store<'a> {
    cells: Vec<Cell<'a>>,
    /// What is doubtful about the files of the loadables whose bytes are used.
    pub warnings: Vec<(SlotId, String)>,
}

impl Cell<'_> {
    pub fn number(&self) -> Option<u64> {
        match self {
            Cell::Missing => None,
            Cell::Number(number) => Some(*number),
            Cell::Data(data) => Some(data.len()),
            Cell::List(count, _) => *count,
            Cell::Key(_) => Some(0),
        }
    }
}

impl<'a> Store<'a> {
    /// With every slot missing.
    pub fn empty(slots: &Slots) -> Self {
        Self { cells: vec![Cell::Missing; slots.top_cells], warnings: Vec::new() }
    }

    /// With a value for each of `inputs`. At most `most` bytes of a file are held in memory.
    pub fn of(
        slots: &'a Slots,
        inputs: &'a [InputDecl],
        given: &'a Bindings<'a>,
        most: u64,
    ) -> Result<Self, Misfit> {
        let store = Self { cells: vec![Cell::Number(0); slots.top_cells], warnings: Vec::new() };
        let mut filler = Filler { store, slots, most };
        for (input, &slot) in inputs.iter().zip(&slots.inputs) {
            let value = input.value_in(given).ok_or_else(|| Misfit::new("has no value".into()));
            value
                .and_then(|value| filler.fill(slot, TOP, value))
                .map_err(|it| it.inside(&input.name))?;
        }
        Ok(filler.store)
    }

    pub fn get(&self, slots: &Slots, slot: SlotId, row: Row) -> &Cell<'a> {
        if row == NO_ROW { &Cell::Number(0) } else { &self.cells[row as usize + slots[slot].cell] }
    }

    pub fn set(&mut self, slots: &Slots, slot: SlotId, row: Row, cell: Cell<'a>) {
        if row != NO_ROW {
            self.cells[row as usize + slots[slot].cell] = cell;
        }
    }

    /// The row of an element. `None` if the list is missing.
    pub fn element(&self, slots: &Slots, list: SlotId, row: Row, index: u64) -> Option<Row> {
        match self.get(slots, list, row) {
            Cell::Missing => None,
            Cell::List(_, rows) => Some(rows.get(index as usize).copied().unwrap_or(NO_ROW)),
            _ => Some(NO_ROW),
        }
    }

    /// The files that hold any of the values.
    pub fn files(&self) -> impl Iterator<Item = &Content> {
        self.cells.iter().filter_map(|cell| {
            if let Cell::Data(Blob::File(file, _)) = cell { Some(file) } else { None }
        })
    }

    /// Makes room for one more element of `list`, with `blank` in each cell.
    pub fn add_row(&mut self, slots: &Slots, list: SlotId, blank: Cell<'a>) -> Row {
        let row = self.cells.len();
        self.cells.resize(row + slots[list].row_cells, blank);
        row as Row
    }

    pub fn get_mut(&mut self, slots: &Slots, slot: SlotId, row: Row) -> Option<&mut Cell<'a>> {
        self.cells.get_mut((row as usize).checked_add(slots[slot].cell)?)
    }
}

/// Puts values into a store, and checks them on the way.
pub struct Filler<'a> {
    pub store: Store<'a>,
    pub slots: &'a Slots,
    pub most: u64,
}

impl<'a> Filler<'a> {
    #[inline]
    pub fn fill(&mut self, id: SlotId, row: Row, value: &'a Value<'a>) -> Result<(), Misfit> {
        let (slots, slot) = (self.slots, &self.slots[id]);
        let inside =
            |variant, index| move |misfit: Misfit| misfit.inside(&slot.ty.path_to(variant, index));
        let cell = match slot.ty.unpack(value, self.most)? {
            Unpacked::Number(bits) => Cell::Number(bits),
            Unpacked::Data(data) => Cell::Data(data),
            Unpacked::List(elements) if slot.ty.has_rows() => {
                let rows = elements.iter().enumerate().map(|(index, element)| {
                    let row = self.store.add_row(slots, id, Cell::Number(0));
                    self.fill(slot.children[0], row, element)
                        .map(|()| row)
                        .map_err(inside(0, index))
                });
                Cell::List(Some(elements.len() as u64), rows.collect::<Result<_, _>>()?)
            }
            Unpacked::List(elements) => {
                for (index, (&child, element)) in slot.children.iter().zip(&elements).enumerate() {
                    self.fill(child, row, element).map_err(inside(0, index))?;
                }
                Cell::Number(elements.len() as u64)
            }
            Unpacked::Variant(chosen, members) => {
                for &child in &slot.children {
                    if let Access::Member { variant, index } = slots[child].access
                        && variant == chosen
                    {
                        self.fill(child, row, members[index]).map_err(inside(variant, index))?;
                    }
                }
                Cell::Number(chosen as u64)
            }
            Unpacked::Loadable(program) => {
                let is_data = |&view: &SlotId| {
                    matches!(slots[view].access, Access::View(View::Bytes { .. } | View::Segments))
                };
                if let Some(warning) = program.loaded.as_ref().and_then(Loaded::warning)
                    && slot.children.iter().any(is_data)
                {
                    self.store.warnings.push((id, warning));
                }
                slot.children
                    .iter()
                    .try_for_each(|&view| self.view_program(view, row, &program))?;
                Cell::Number(0)
            }
            Unpacked::Key(key) => {
                slot.children.iter().for_each(|&view| self.view_key(view, row, &**key));
                Cell::Key(key.clone())
            }
        };
        self.store.set(slots, id, row, cell);
        Ok(())
    }

    fn view_program(&mut self, id: SlotId, row: Row, program: &Loadable<'a>) -> Result<(), Misfit> {
        let (slots, children) = (self.slots, &self.slots[id].children);
        let cell = match slots[id].access {
            Access::View(View::Entry) => {
                self.store.set(slots, children[0], row, Cell::Number(program.entry.unwrap_or(0)));
                Cell::Number(program.entry.is_some().into())
            }
            Access::View(View::Bytes { pad, .. }) => {
                Cell::Data(flat(program, pad).map_err(Misfit::new)?)
            }
            Access::View(View::Segments) => {
                let members = &slots[children[0]].children;
                let rows = Vec::from_iter(program.filled_segments().map(|(addr, data)| {
                    let row = self.store.add_row(slots, id, Cell::Number(0));
                    self.store.set(slots, members[0], row, Cell::Number(*addr));
                    self.store.set(slots, members[1], row, Cell::Data(data.clone()));
                    row
                }));
                Cell::List(Some(rows.len() as u64), rows)
            }
            _ => Cell::Number(program.addr()),
        };
        self.store.set(slots, id, row, cell);
        Ok(())
    }

    fn view_key(&mut self, id: SlotId, row: Row, key: &'a (dyn Key + Send + Sync)) {
        let cell = match self.slots[id].access {
            Access::View(View::PublicKey(form)) => {
                Cell::Data(Blob::Memory(key.public(form).into()))
            }
            Access::View(View::SignatureLen(options)) => {
                Cell::Number(key.kind().longest_signature(options) as u64)
            }
            _ => Cell::Data(Blob::Memory(key.kind().to_string().into_bytes().into())),
        };
        self.store.set(self.slots, id, row, cell);
    }
}

/// The bytes of `program`, with `pad` in its gaps.
fn flat<'a>(program: &Loadable<'a>, pad: u8) -> Result<Blob<'a>, String> {
    if let [(_, only)] = &program.segments[..] {
        return Ok(only.clone());
    }
    let mut bytes = Vec::new();
    for (gap, (_, data)) in program.gaps()?.into_iter().zip(&program.segments) {
        bytes.resize(bytes.len() + gap as usize, pad);
        bytes.extend_from_slice(&data.borrowed().into_memory().map_err(|error| error.to_string())?);
    }
    Ok(Blob::Memory(Cow::Owned(bytes)))
}
