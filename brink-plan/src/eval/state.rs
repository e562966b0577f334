//! The values of one run of a plan.

use super::store::Store;
use crate::builtin::Builtin;
use crate::host::budget::Budget;
use crate::host::files::Content;
use crate::host::{Limits, Settings};
use crate::plan::input::Blob;
use crate::plan::{LoopId, NodeId, PieceId, Plan};
use brink_syntax::diagnostic::Diagnostic;
use hashbrown::{HashMap, HashSet};
use std::cell::{Cell, RefCell};
use std::path::PathBuf;

/// What a failed check or function does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnFault {
    /// It ends the run, as in a build.
    Stop,
    /// It is noted, and what is computed from it is unknown. This is for inputs that came out of an
    /// image, and so may be absurd: a function reads at most `most_read` bytes.
    Record { most_read: u64 },
    /// Its value is 0, and no checksum runs. This is for code that only proposes inputs.
    Ignore,
}

/// What a function gives.
#[derive(Clone)]
pub enum Outcome {
    Int(u64),
    Bytes(Content),
}

/// A node in one round of each loop around it, innermost first.
pub type Instance = (NodeId, Vec<u64>);

/// Writing a loop runs it, so all that a round changes is in cells.
pub struct State<'a> {
    pub store: Store<'a>,
    /// The image that is being read, if one is.
    pub image: Option<Blob<'a>>,
    pub(super) on_fault: OnFault,
    pub(super) budget: Budget,
    /// `None` for a node that has not run, or whose value a fault hides.
    pub(super) values: Vec<Cell<Option<u64>>>,
    pub(super) notes: RefCell<Notes>,
}

/// What a run keeps besides integers.
#[derive(Default)]
pub struct Notes {
    /// What functions gave. However often a loop is gone through, a costly one runs once a round.
    pub results: HashMap<Instance, Outcome>,
    pub(super) tables: HashMap<NodeId, Vec<Option<u64>>>,
    /// For a loop that is read in parts, where some of its rounds start.
    pub(super) round_starts: HashMap<LoopId, Vec<u64>>,
    /// The latest results of built-in functions over long data outside loops.
    pub(super) digests: Vec<(Builtin, PieceId, Outcome)>,
    pub faults: Vec<Diagnostic>,
    pub(super) failed: HashSet<Instance>,
    /// The signatures that a key has accepted.
    pub verified: Vec<NodeId>,
    /// The signatures that a key will make later. They fail a build, but do not stop it.
    pub(super) postponed: Vec<Diagnostic>,
    /// The files that were named by inputs, or read by extensions.
    pub files_read: Vec<PathBuf>,
}

/// A plan with the values of one run.
#[derive(Clone, Copy)]
pub struct Machine<'a> {
    pub plan: &'a Plan,
    pub settings: &'a Settings,
    pub state: &'a State<'a>,
}

impl<'a> State<'a> {
    pub fn new(plan: &Plan, limits: &Limits, store: Store<'a>, on_fault: OnFault) -> Self {
        Self {
            store,
            on_fault,
            budget: Budget::new(limits.work),
            values: vec![Cell::new(None); plan.nodes.len()],
            ..Self::closed()
        }
    }

    /// For the pieces and calls that are not open.
    pub fn closed() -> Self {
        let (store, values, notes) = Default::default();
        Self { store, image: None, on_fault: OnFault::Stop, budget: Budget::new(0), values, notes }
    }

    pub fn on<'m>(&'m self, plan: &'m Plan, settings: &'m Settings) -> Machine<'m> {
        Machine { plan, settings, state: self }
    }

    pub fn notes(&self) -> std::cell::RefMut<'_, Notes> {
        self.notes.borrow_mut()
    }

    pub fn set(&self, id: NodeId, value: Option<u64>) {
        self.values[id.0 as usize].set(value);
    }
}
