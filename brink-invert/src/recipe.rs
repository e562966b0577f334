//! The program that takes inputs out of an image.
//!
//! It is in SSA form and has no branches: a step that can fail has a guard, and all others give
//! some value for any operands. Nothing is kept for each element of a list.

use brink_plan::plan::input::SlotId;
use brink_plan::plan::{Int, NodeId};
use brink_runtime::op::Op;
use brink_runtime::read_back::ByteTest;
use brink_runtime::sort;
use brink_runtime::spelling::Spelling;

/// 64 bits that one step defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

/// A constant or a variable.
pub type Val = Int<Var>;

/// The way from an image to its inputs.
#[derive(Clone, Debug, Default)]
pub struct Recipe {
    /// It finds the slots that are in no list.
    pub body: Body,
    /// Every [`Var`] is below this.
    pub vars: usize,
    /// The inputs that the image does not tell, and that count as given their defaults.
    pub defaulted: Vec<usize>,
}

/// Steps, and the slots of one row that they find.
#[derive(Clone, Debug, Default)]
pub struct Body {
    /// In order. They may use the variables of the bodies around them.
    pub steps: Vec<Step>,
    /// Of several for one slot, the first whose guard is not zero holds. Where none does, the slot
    /// takes its default. Records, short arrays and loadables have only their parts here.
    pub found: Vec<Found>,
}

/// One step.
#[derive(Clone, Debug)]
pub enum Step {
    /// It cannot fail.
    Let(Var, Expr),
    /// It fails where the image lacks the field. Where the guard is zero, it gives 0.
    Read(Var, Read),
    /// It fails where the image lacks these bytes.
    Need(Need),
    /// A loop.
    Rounds(Box<Rounds>),
}

/// A value. The functions named are those of [`brink_runtime::read_back`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the fields are the parameters of those functions")]
pub enum Expr {
    /// `op.apply(a, b)`, or 0 if that fails.
    Op(Op, Val, Val),
    /// The second where the first is not zero, and else the third.
    Select(Val, Val, Val),
    /// The length of the image.
    ImageLen,
    /// Where the file has the segment of this index, if the situation `has_addresses`.
    Address(usize),
    /// A node outside all loops that needs only given slots. A failure in it gives 0.
    Given(NodeId),
    /// `matches`, as 0 or 1.
    Matches { offset: Val, tests: Box<[ByteTest]> },
    /// `find`.
    Find { offset: Val, len: Val, stops: Box<[u8]>, unit: u8 },
    /// `trim`, with the low byte of `fill`.
    Trim { offset: Val, len: Val, fill: Val, unit: u8 },
    /// `lead`, with the low byte of `fill`.
    Lead { offset: Val, len: Val, fill: Val },
    /// `spelt`.
    Spelt { offset: Val, len: Val, spelling: Spelling },
    /// [`brink_runtime::number::narrow`].
    Narrow(Val),
}

/// An unsigned integer in the image.
#[derive(Clone, Copy, Debug)]
pub struct Read {
    /// Where this is zero, nothing is read.
    pub guard: Val,
    /// The mark of the statement that writes it.
    pub mark: usize,
    /// Where it lies.
    pub offset: Val,
    /// 1 to 8 bytes.
    pub width: u8,
    /// The byte order.
    pub big_endian: bool,
    /// Whether the place or the length of anything depends on it.
    pub moves: bool,
}

/// Bytes that the image must have.
#[derive(Clone, Copy, Debug)]
pub struct Need {
    /// Where this is zero, nothing is needed.
    pub guard: Val,
    /// The mark of the statement or the loop that writes them.
    pub mark: usize,
    /// Where they start.
    pub offset: Val,
    /// How many they are. A length that came out below zero has wrapped.
    pub len: Val,
    /// What they are.
    pub what: Needed,
    /// The mark of the field that `len` comes from.
    pub told_by: Option<usize>,
}

/// What some bytes are needed for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Needed {
    /// An integer.
    Field,
    /// The text or the bytes of a slot.
    Data(SlotId),
    /// All rounds of a loop, at their least.
    Rounds,
    /// One round.
    Round,
}

/// A loop. It ends for any image, within about as many rounds as that has bytes.
///
/// `index` and the carried variables start at 0, and can be used behind the loop, where `index` is
/// the count. Unless `guard` is zero, this repeats: run `head`; leave if `goes_on` is zero; run
/// `body`; give all carried variables their next values at once, and add 1 to `index`.
#[derive(Clone, Debug)]
pub struct Rounds {
    /// Where this is zero, there are no rounds.
    pub guard: Val,
    /// The mark of the loop.
    pub mark: usize,
    /// The number of rounds so far.
    pub index: Var,
    /// Each variable with its next value.
    pub carried: Vec<(Var, Val)>,
    /// What `goes_on` needs. `body` may use its variables.
    pub head: Vec<Step>,
    /// Whether there is another round.
    pub goes_on: Val,
    /// One round. It finds slots only if a [`Source::List`] names this loop.
    pub body: Body,
}

/// Where the value of a slot comes from.
#[derive(Clone, Debug)]
pub struct Found {
    /// The slot.
    pub slot: SlotId,
    /// Where this is zero, it does not come from here.
    pub guard: Val,
    /// The value.
    pub source: Source,
    /// The mark of the statement or the loop that holds it.
    pub mark: Option<usize>,
}

/// The value of a slot.
#[derive(Clone, Debug)]
pub enum Source {
    /// The [number](brink_plan::plan::input::Slot) of an integer, a float, an `Option` or an enum. It
    /// fits the type, except that an enum may not have this variant.
    Number(Val),
    /// Text or bytes in the image, which a [`Need`] has checked. Text may be invalid.
    Data {
        /// Where they start.
        offset: Val,
        /// How many bytes they take there.
        len: Val,
        /// How they are written.
        form: Form,
        /// The mark of the field that `len` comes from.
        told_by: Option<usize>,
        /// Whether it is only the shortest value that gives the image.
        is_shortest: bool,
    },
    /// The text that an arm is taken for.
    Text(Box<[u8]>),
    /// One element for each round of the loop in this body that has this `index`.
    List(Var),
}

/// How text or bytes are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// As they are.
    Plain,
    /// As UTF-16.
    Utf16 {
        /// The byte order.
        big_endian: bool,
    },
    /// As the 16 bytes of a GUID.
    Guid,
}

impl Expr {
    /// Its operands.
    pub fn uses(&self) -> Vec<Val> {
        match *self {
            Expr::ImageLen | Expr::Address(_) | Expr::Given(_) => Vec::new(),
            Expr::Matches { offset: a, .. } | Expr::Narrow(a) => vec![a],
            Expr::Op(_, a, b)
            | Expr::Find { offset: a, len: b, .. }
            | Expr::Spelt { offset: a, len: b, .. } => vec![a, b],
            Expr::Select(a, b, c)
            | Expr::Trim { offset: a, len: b, fill: c, .. }
            | Expr::Lead { offset: a, len: b, fill: c } => vec![a, b, c],
        }
    }
}

impl Found {
    /// The values that it uses.
    pub fn uses(&self) -> Vec<Val> {
        match self.source {
            Source::Number(value) => vec![self.guard, value],
            Source::Data { offset, len, .. } => vec![self.guard, offset, len],
            Source::Text(_) => vec![self.guard],
            Source::List(index) => vec![self.guard, Int::Node(index)],
        }
    }
}

impl Step {
    /// The values that it uses and does not define.
    pub fn uses(&self) -> Vec<Val> {
        match self {
            Step::Let(_, expr) => expr.uses(),
            Step::Read(_, read) => vec![read.guard, read.offset],
            Step::Need(need) => vec![need.guard, need.offset, need.len],
            Step::Rounds(rounds) => {
                let inner = rounds.captures().into_iter().map(Int::Node);
                inner.chain([rounds.guard]).collect()
            }
        }
    }

    /// The variables that later steps can use.
    pub fn defines(&self) -> Vec<Var> {
        match self {
            Step::Let(var, _) | Step::Read(var, _) => vec![*var],
            Step::Need(_) => Vec::new(),
            Step::Rounds(rounds) => {
                rounds.carried.iter().map(|it| it.0).chain([rounds.index]).collect()
            }
        }
    }
}

impl Rounds {
    /// The variables from outside that a round uses, in order.
    pub fn captures(&self) -> Vec<Var> {
        let steps = self.head.iter().chain(&self.body.steps).flat_map(Step::uses);
        let found = self.body.found.iter().flat_map(Found::uses);
        let all = steps.chain(found).chain(self.carried.iter().map(|it| it.1));
        // Variables are numbered as they are made, and `index` is the first of a loop.
        let outer = all.chain([self.goes_on]).filter_map(|val| match val {
            Int::Node(var) if var < self.index => Some(var),
            _ => None,
        });
        let mut outer = Vec::from_iter(outer);
        sort::ascending(&mut outer);
        outer.dedup();
        outer
    }
}
