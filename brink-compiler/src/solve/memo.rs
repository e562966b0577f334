//! What the solver remembers of one round.

use super::outcome::{Task, Value};
use crate::draft::{Draft, NodeId, PieceId};
use crate::plan::{self, Int};
use brink_syntax::diagnostic::Diagnostic;
use hashbrown::HashMap;
use std::rc::Rc;

#[derive(Clone, Default)]
pub enum Slot<T> {
    #[default]
    Todo,
    Busy,
    Done(T),
}

pub struct Memo {
    pub ints: Vec<Slot<Value>>,
    pub pieces: Vec<Slot<Option<plan::PieceId>>>,
    pub views: HashMap<NodeId, Slot<View>>,
    /// For some concatenations, the offsets of their first parts, as far as they are numbers.
    pub offsets: HashMap<PieceId, Vec<u64>>,
    pub groups: Groups,
    /// For each space whose patches all lie at known offsets, what shows of them, in order.
    pub patches: HashMap<usize, Rc<[Stretch]>>,
    /// Warnings about this round's values, which count only if it is the last.
    pub warnings: Vec<Diagnostic>,
    /// The last link or call entered, which places a cycle in the source.
    pub trail: Option<NodeId>,
    pub depth: usize,
}

impl Memo {
    pub fn new(draft: &Draft) -> Self {
        Self {
            ints: vec![Slot::Todo; draft.nodes.len()],
            pieces: vec![Slot::Todo; draft.pieces.len()],
            views: HashMap::new(),
            offsets: HashMap::new(),
            groups: Groups::new(),
            patches: HashMap::new(),
            warnings: Vec::new(),
            trail: None,
            depth: 0,
        }
    }

    pub fn set_busy(&mut self, task: Task, busy: bool) {
        fn set<T>(slot: &mut Slot<T>, busy: bool) {
            if !matches!(slot, Slot::Done(_)) {
                *slot = if busy { Slot::Busy } else { Slot::Todo };
            }
        }
        match task {
            Task::Int(id) => set(&mut self.ints[id.0 as usize], busy),
            Task::Piece(id) => set(&mut self.pieces[id.0 as usize], busy),
            Task::View(id) => set(self.views.entry(id).or_default(), busy),
        }
    }
}

/// What each argument of a call reads. `None` where an error leaves that unknown.
pub type View = Option<Rc<[Vec<Leaf>]>>;

/// For each call whose reads have all been followed, one call that stands for its strongly
/// connected component. This keeps a long chain of checksums from being searched anew for each of them.
pub type Groups = HashMap<NodeId, NodeId>;

/// The bytes `start..end` of a piece of the draft, as far as it has them. The bounds are the plan's.
#[derive(Clone, Copy)]
pub struct Leaf {
    pub piece: PieceId,
    pub start: Int,
    pub end: Option<Int>,
}

impl Leaf {
    pub fn whole(piece: PieceId) -> Self {
        Self { piece, start: Int::Known(0), end: None }
    }

    pub fn is_whole(&self) -> bool {
        self.start == Int::Known(0) && self.end.is_none()
    }

    /// Whether the inputs decide if any of it is read.
    pub fn is_uncertain(&self) -> bool {
        self.start.known().is_none() || self.end.is_some_and(|end| end.known().is_none())
    }
}

/// The bytes `start..end` of an image are those of `piece`, whose own start lies at `origin`.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub piece: PieceId,
    pub origin: Int,
    pub start: Int,
    pub end: Int,
}
