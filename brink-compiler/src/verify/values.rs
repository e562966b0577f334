//! Makes values of what a recipe has put in a store.

use crate::eval::store::{Cell, Row, Store, TOP};
use crate::plan::Plan;
use crate::plan::input::{Access, Bindings, Blob, SlotId, Type, Value, View};
use brink_runtime::number::widen;

/// What an image tells of one input.
#[derive(Default)]
pub(super) struct Told {
    /// `None` if a part of it is invalid, or could not be read.
    pub value: Option<Value<'static>>,
    pub is_default: bool,
    /// The path of the first part that has neither a place in this image nor a default.
    pub blank: Option<String>,
    pub invalid: Option<Invalid>,
}

/// Something that is no value of its type.
pub(super) struct Invalid {
    pub slot: SlotId,
    pub rows: Vec<u64>,
    /// The end of a sentence that starts with its name.
    pub why: String,
}

pub(super) struct Teller<'a> {
    pub plan: &'a Plan,
    pub store: &'a Store<'a>,
    /// Whether the recipe was followed to its end, so that what is missing is not in the image.
    pub is_complete: bool,
    /// How long a text may be.
    pub most: u64,
}

impl Teller<'_> {
    pub fn input(&self, index: usize) -> Told {
        let mut walk =
            Walk { teller: self, told: Told::default(), rows: Vec::new(), has_found: false };
        let default = self.plan.inputs[index].fallback();
        let value = walk.value(self.plan.slots.inputs[index], TOP, default);
        Told {
            is_default: value.is_some() && default.is_some() && !walk.has_found,
            value,
            ..walk.told
        }
    }
}

struct Walk<'a> {
    teller: &'a Teller<'a>,
    told: Told,
    /// The index in each list around the slot at hand.
    rows: Vec<u64>,
    has_found: bool,
}

type Fallback<'a> = Option<&'a Value<'static>>;

impl<'a> Walk<'a> {
    fn cell(&self, slot: SlotId, row: Row) -> &'a Cell<'a> {
        self.teller.store.get(&self.teller.plan.slots, slot, row)
    }

    fn value(&mut self, id: SlotId, row: Row, default: Fallback<'a>) -> Option<Value<'static>> {
        let slot = &self.teller.plan.slots[id];
        let found = match (&slot.ty, self.cell(id, row)) {
            (Type::Key, _) => return None,
            (Type::Loadable, _) => return self.loadable(id, row, default),
            (Type::Array(..), _) if !slot.ty.has_rows() => {
                let defaults = if let Some(Value::List(list)) = default { &list[..] } else { &[] };
                let elements = slot.children.iter().enumerate();
                let elements =
                    elements.map(|(at, &child)| self.value(child, row, defaults.get(at)));
                return elements.collect::<Option<_>>().map(Value::List);
            }
            (ty @ Type::Declared(_), _) if ty.variant_count().is_none_or(|count| count == 1) => {
                return self.variant(id, row, 0, default);
            }
            (Type::Option(_), Cell::Number(0)) => Value::None,
            (Type::Option(_), Cell::Number(_)) => {
                self.value(slot.children[0], row, default.filter(|it| !matches!(it, Value::None)))?
            }
            (Type::Declared(_), &Cell::Number(index)) => self.variant(id, row, index, default)?,
            (_, Cell::List(count, rows)) => {
                let elements = rows.iter().zip(0..).map(|(&row, index)| {
                    self.rows.push(index);
                    let element = self.value(slot.children[0], row, None);
                    self.rows.pop();
                    element
                });
                Value::List(elements.collect::<Option<_>>().filter(|_| count.is_some())?)
            }
            (Type::Str, Cell::Data(text)) => self.text(id, text)?,
            (_, Cell::Data(Blob::Memory(bytes))) => bytes.to_vec().into(),
            (_, Cell::Data(Blob::File(file, range))) => {
                Value::Bytes(Blob::File(file.clone(), range.clone()))
            }
            (Type::Float(32), &Cell::Number(bits)) => Value::Float(f64::from_bits(widen(bits))),
            (Type::Float(_), &Cell::Number(bits)) => Value::Float(f64::from_bits(bits)),
            (Type::Signed(_), &Cell::Number(bits)) => Value::Int((bits as i64).into()),
            (ty, &Cell::Number(number)) if ty.range().is_some() => Value::Int(number.into()),
            (ty, Cell::Number(0)) if ty.fixed_len().is_none() => ty.blank()?,
            _ => return self.untold(id, default),
        };
        self.has_found = true;
        Some(found)
    }

    fn untold(&mut self, slot: SlotId, default: Fallback<'a>) -> Option<Value<'static>> {
        let plan = self.teller.plan;
        self.teller.is_complete.then_some(())?;
        default.cloned().or_else(|| {
            self.told.blank.get_or_insert_with(|| plan.slots.path(slot, &plan.inputs, &self.rows));
            plan.slots[slot].ty.blank()
        })
    }

    fn invalid<T>(&mut self, slot: SlotId, why: String) -> Option<T> {
        self.told.invalid = Some(Invalid { slot, rows: self.rows.clone(), why });
        None
    }

    fn text(&mut self, slot: SlotId, text: &Blob<'_>) -> Option<Value<'static>> {
        let (len, most) = (text.len(), self.teller.most);
        if len > most {
            return self.invalid(
                slot,
                format!("has {len} bytes, which passes the loaded size limit of {most}"),
            );
        }
        let bytes = match text.borrowed().into_memory() {
            Ok(bytes) => bytes.into_owned(),
            Err(error) => return self.invalid(slot, format!("cannot be read: {error}")),
        };
        match str::from_utf8(&bytes).map_err(|error| error.valid_up_to()) {
            Ok(_) => Some(bytes.into()),
            Err(at) => {
                self.invalid(slot, format!("is not UTF-8: its byte {at} is {:#04X}", bytes[at]))
            }
        }
    }

    fn variant(
        &mut self,
        id: SlotId,
        row: Row,
        index: u64,
        default: Fallback<'a>,
    ) -> Option<Value<'static>> {
        let slots = &self.teller.plan.slots;
        let Type::Declared(declared) = &slots[id].ty else { return None };
        let Some(chosen) = declared.variants.get(usize::try_from(index).unwrap_or(usize::MAX))
        else {
            return self.invalid(id, format!("is no variant of `{}`", declared.name));
        };
        let defaults = match default {
            Some(Value::Record(members)) => Some(members),
            Some(Value::Variant(name, members)) if *name == chosen.name => Some(members),
            _ => None,
        };
        // Collecting would leave room for more, in each element of a list.
        let mut members = Bindings(Vec::with_capacity(chosen.members.len()));
        for (at, member) in chosen.members.iter().enumerate() {
            let slot = slots.child(id, Access::Member { variant: index as usize, index: at })?;
            let default = defaults.and_then(|it| it.get(&member.name)).or(member.fallback());
            members.0.push((member.name.clone().into(), self.value(slot, row, default)?));
        }
        Some(match declared.is_enum {
            true => Value::Variant(chosen.name.clone().into(), members),
            false => Value::Record(members),
        })
    }

    /// With as much as the image holds of it.
    fn loadable(&mut self, id: SlotId, row: Row, default: Fallback<'a>) -> Option<Value<'static>> {
        let (slots, mut parts) = (&self.teller.plan.slots, Bindings::default());
        for &view in &slots[id].children {
            let name = match (slots[view].access, self.cell(view, row)) {
                (_, Cell::Missing) => continue,
                (Access::View(View::Address), _) => "addr",
                (Access::View(View::Entry), _) => "entry",
                (Access::View(View::Segments), Cell::List(..)) => "segments",
                (Access::View(View::Bytes { .. }), Cell::Data(_)) => "data",
                _ => continue,
            };
            parts.set(name.into(), self.value(view, row, None)?);
        }
        // An entry point may be written with no test for whether there is one.
        let entry = slots.child(id, Access::View(View::Entry)).map(|it| slots[it].children[0]);
        if let (None, Some(&Cell::Number(addr))) =
            (parts.get("entry"), entry.map(|it| self.cell(it, row)))
        {
            parts.set("entry".into(), Value::Int(addr.into()));
        }
        if parts.get("segments").is_some() {
            parts.0.retain(|(name, _)| name == "segments" || name == "entry");
        } else if parts.get("data").is_none() {
            let rest = self.untold(id, default)?;
            if parts.0.is_empty() {
                return Some(rest);
            }
            parts.set("data".into(), Vec::new().into());
        }
        Some(Value::Record(parts))
    }
}
