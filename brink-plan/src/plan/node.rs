//! The open values of a plan, and its actions.

use super::ids::{Int, LoopId, NodeId, PieceId, Place};
use super::input::SlotId;
use super::rounds::{Pass, Round};
use crate::builtin::Builtin;
use crate::host::Calls;
use brink_runtime::key::SignOptions;
use brink_runtime::op::Op;
use brink_syntax::source::Span;
use std::sync::Arc;

/// An open value, or an action.
#[derive(Debug)]
pub enum Node {
    /// The [number](super::input::Slot) of a slot, sign-extended if it is signed.
    Input(Place),
    /// A row of a list, for a [`Place`] to name. One that the list lacks is all zeros.
    Element {
        /// The list.
        list: Place,
        /// Which element.
        index: Int,
    },
    /// The first of `values` where `condition` is not zero, and else the second.
    Select {
        /// What decides.
        condition: Int,
        /// Only the one that is chosen need be of any use.
        values: [Int; 2],
    },
    /// `op.apply(a, b)`. Without a fault, a failure gives 0 and is of no account.
    Op {
        /// The operation.
        op: Op,
        /// Its operands.
        operands: [Int; 2],
        /// What to say if it fails.
        fault: Option<Box<Fault>>,
    },
    /// A function. Its value is the integer that it gives, or else the length of its bytes.
    Call(Box<Call>),
    /// Prints `text`, unless `guard` is zero.
    Print {
        /// What to print.
        text: PieceId,
        /// As [`Fault::guard`].
        guard: Int,
        /// Whether it prints only if the build is verbose.
        is_trace: bool,
    },
    /// What a loop tells each of its rounds.
    Round(LoopId, Round),
    /// The sum of the sizes of a loop's rounds, or `u64::MAX` if that is more.
    Total(Arc<Pass>),
    /// The value that an integer has in each round, for [`Node::At`].
    Table(Arc<Pass>, Int),
    /// One value of a [`Node::Table`], or 0 if there is no such round.
    At {
        /// The table.
        table: NodeId,
        /// The round.
        index: Int,
    },
    /// Runs the checks, functions and prints of every round.
    Check(Arc<Pass>),
}

/// What a failed operation means to the user.
#[derive(Debug)]
pub struct Fault {
    /// The expression or statement.
    pub span: Span,
    /// The calls that have led to it.
    pub calls: Calls,
    /// Where this is zero, the expression is skipped by `&&` or `||`, or stands in an arm that is
    /// not taken. A failure gives 0 then, and is no error.
    pub guard: Int,
    /// The message.
    pub message: Vec<Fragment>,
}

/// A part of a message.
#[derive(Debug)]
pub enum Fragment {
    /// Fixed text.
    Text(String),
    /// An integer as `print` shows it.
    Number {
        /// Its value.
        value: NodeId,
        /// Decimal if so, hex if not.
        signed: bool,
    },
    /// The message of an `assert`: literals, numbers and `str` inputs.
    Piece(PieceId),
}

/// A function and what it reads. Bytes that it must see as zero are already zero in its pieces.
#[derive(Clone, Debug)]
pub struct Call<N = NodeId, P = PieceId> {
    /// The function.
    pub callee: Callee,
    /// Its arguments, each with its name if it was given one.
    pub args: Vec<(Option<String>, Arg<N, P>)>,
    /// The bytes that it reads in all, already checked against the limit.
    pub data_size: Int<N>,
    /// The whole call.
    pub span: Span,
    /// As [`Fault::guard`]. A call that is skipped gives 0, or no bytes.
    pub guard: Int<N>,
}

/// What a [`Call`] runs.
#[derive(Clone, Debug)]
pub enum Callee {
    /// A `std::` function of one [`Arg::Data`]. `esp_checksum` has its offset as a second argument.
    Builtin(Builtin),
    /// `rd8`…`rdbe64`: the integer that its one argument spells, in at most eight bytes.
    Read {
        /// The byte order.
        big_endian: bool,
    },
    /// 1 if its two [`Arg::Text`]s are equal, else 0.
    Equal,
    /// `std::swap` of its data and a length, or `std::stride` of its data, a step and a width. Only
    /// a draft has this call, so that it reads as any function does; a plan has [`Piece::Reordered`](super::Piece::Reordered).
    Reorder,
    /// The length of its one [`Arg::Text`] in UTF-16. The bytes are a [`Piece::Utf16`](super::Piece::Utf16).
    Utf16 {
        /// The byte order.
        big_endian: bool,
    },
    /// The signature of its one [`Arg::Data`]. Where an image is read, it verifies that of the image.
    Sign(Signer),
    /// The content of the file that its one [`Arg::Text`] names.
    File,
    /// A user's function, which gives bytes.
    Extension {
        /// Its path, such as `gold::link`.
        name: String,
        /// Where the path stands.
        name_span: Span,
    },
}

/// How a signature is made.
#[derive(Clone, Copy, Debug)]
pub struct Signer {
    /// The key.
    pub key: KeyAt,
    /// The form of the signature.
    pub options: SignOptions,
    /// Where reading puts the signature that the image has.
    pub found: SlotId,
}

/// Where a key is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyAt {
    /// In a slot, which is in no list.
    Slot(SlotId),
    /// At this index of [`Plan::keys`](super::Plan::keys).
    Bound(usize),
}

/// An argument of a [`Call`].
#[derive(Clone, Copy, Debug)]
pub enum Arg<N = NodeId, P = PieceId> {
    /// An integer.
    Int {
        /// Its bits.
        value: Int<N>,
        /// Whether it is an I64 or an `Integer`.
        signed: bool,
    },
    /// A string.
    Text(P),
    /// A section, a part or bytes.
    Data(P),
}

impl Callee {
    /// Whether it only looks at a few bytes, so that it may run while inputs are recovered.
    pub fn is_plain(&self) -> bool {
        matches!(self, Callee::Equal | Callee::Read { .. } | Callee::Utf16 { .. })
    }
}

impl<N, P: Copy> Arg<N, P> {
    /// The string or the data.
    pub fn piece(&self) -> Option<P> {
        match *self {
            Arg::Text(piece) | Arg::Data(piece) => Some(piece),
            Arg::Int { .. } => None,
        }
    }
}

impl Node {
    /// Adds all that this node uses directly, in its message too. What a loop runs is left out.
    pub fn operands(&self, ints: &mut Vec<Int>, pieces: &mut Vec<PieceId>) {
        match self {
            Node::Round(..) => {}
            Node::Input(place) => ints.extend(place.row.map(Int::Node)),
            Node::Element { list, index } => {
                ints.extend(list.row.map(Int::Node).into_iter().chain([*index]))
            }
            Node::Select { condition, values } => ints.extend([*condition, values[0], values[1]]),
            Node::Total(pass) | Node::Table(pass, _) | Node::Check(pass) => ints.extend(&pass.uses),
            Node::At { table, index } => ints.extend([Int::Node(*table), *index]),
            Node::Op { operands, fault, .. } => {
                ints.extend(operands);
                let Some(fault) = fault else { return };
                ints.push(fault.guard);
                for fragment in &fault.message {
                    match *fragment {
                        Fragment::Text(_) => {}
                        Fragment::Number { value, .. } => ints.push(Int::Node(value)),
                        Fragment::Piece(piece) => pieces.push(piece),
                    }
                }
            }
            Node::Call(call) => {
                ints.extend([call.guard, call.data_size]);
                for (_, arg) in &call.args {
                    match *arg {
                        Arg::Int { value, .. } => ints.push(value),
                        Arg::Text(piece) | Arg::Data(piece) => pieces.push(piece),
                    }
                }
            }
            Node::Print { text, guard, .. } => {
                ints.push(*guard);
                pieces.push(*text);
            }
        }
    }
}
