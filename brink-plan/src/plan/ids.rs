//! How the parts of a plan name each other.

/// An index into [`Plan::nodes`](super::Plan::nodes).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub u32);

/// An index into [`Plan::pieces`](super::Plan::pieces).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct PieceId(pub u32);

/// 64 bits. Whoever uses them knows whether they are signed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Int<N = NodeId> {
    /// Known while compiling.
    Known(u64),
    /// The value of a node.
    Node(N),
}

/// An index into [`Plan::loops`](super::Plan::loops).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LoopId(pub u32);

/// A slot, and for one in a list the [`Node::Element`](super::Node::Element) that picks the row.
pub type Place = super::input::Place<NodeId>;

impl<N> Int<N> {
    /// The value, if it is known while compiling.
    pub fn known(self) -> Option<u64> {
        match self {
            Int::Known(value) => Some(value),
            Int::Node(_) => None,
        }
    }
}

impl<N> Default for Int<N> {
    fn default() -> Self {
        Int::Known(0)
    }
}
