//! The values that hold others.

use super::value::{Data, Value};
use crate::container::Loaded;
use crate::draft::{Int, PieceId, Place};
use crate::plan::input::{Declared, Type};
use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

#[derive(Clone)]
pub enum Compound {
    /// A list whose elements are at hand, and their type if one is declared.
    List(Rc<[Value]>, Option<Type>),
    /// A list that is an open input, and its count.
    Rows(Place, Int),
    Variants(Rc<Variants>),
    Loadable(Program),
    Key(Key),
}

/// A record, an enum or an `Option`.
pub struct Variants {
    /// `None` for an `Option`.
    pub declared: Option<Arc<Declared>>,
    /// The index of the variant that it is.
    pub tag: Int,
    /// The members of each variant that it may be.
    pub members: Vec<Option<Vec<Value>>>,
}

#[derive(Clone)]
pub enum Program {
    Open(Place),
    Known(Rc<KnownProgram>),
    /// Bytes of the layout, whose address is 0.
    Raw(Data),
}

pub struct KnownProgram {
    /// What messages call it.
    pub name: String,
    pub segments: Vec<(u64, PieceId)>,
    /// The gap ahead of each segment, unless one is too large to fill.
    pub gaps: Result<Vec<u64>, String>,
    pub entry: Option<u64>,
    /// What `load` places, if it comes from a file in one of its formats.
    pub loaded: Option<Loaded>,
    pub has_warned: Cell<bool>,
}

#[derive(Clone, Copy)]
pub enum Key {
    Open(Place),
    /// By its index among the draft's keys.
    Bound(usize),
}

impl Variants {
    /// One that is known to be the variant `index`.
    pub fn known(declared: Option<Arc<Declared>>, index: usize, values: Vec<Value>) -> Self {
        let mut members = vec![None; declared.as_ref().map_or(2, |it| it.variants.len())];
        members[index] = Some(values);
        Self { declared, tag: Int::Known(index as u64), members }
    }

    pub fn option(value: Option<Value>) -> Self {
        Self::known(None, value.is_some().into(), Vec::from_iter(value))
    }

    /// Whether it is known to be the `None` of an `Option`.
    pub fn is_none(&self) -> bool {
        self.declared.is_none() && self.inner().is_none()
    }

    /// For an `Option` that may be `Some`, what that holds.
    pub fn inner(&self) -> Option<Value> {
        self.members.get(1)?.as_ref()?.first().copied()
    }
}

impl Compound {
    pub fn describe(&self) -> &'static str {
        match self {
            Compound::List(..) | Compound::Rows(..) => "a list",
            Compound::Variants(it) => match &it.declared {
                None => "an `Option`",
                Some(declared) if declared.is_enum => "an enum",
                Some(_) => "a record",
            },
            Compound::Loadable(_) => "a loadable",
            Compound::Key(_) => "a key",
        }
    }
}

impl From<Variants> for Compound {
    fn from(variants: Variants) -> Self {
        Compound::Variants(Rc::new(variants))
    }
}
