//! The large hashes that a plan leaves to the writing of its image.

use crate::eval::State;
use crate::eval::store::Store;
use crate::host::Settings;
use crate::plan::{Callee, Node, Plan};
use std::io;

/// Whether `plan` leaves hashes open, and no check, size, address or `print` needs them.
pub fn only_lacks_hashes(plan: &Plan) -> bool {
    let is_harmless = |node: &Node| match node {
        Node::Call(call) => matches!(&call.callee, Callee::Builtin(it) if it.cannot_fail()),
        Node::Op { fault, .. } => fault.is_none(),
        Node::Print { text, guard, .. } => !plan.pieces.is_open(*text) && guard.known().is_some(),
        _ => false,
    };
    let ints = plan.segments.iter().flat_map(|it| [it.addr, it.offset, it.len]);
    plan.inputs.is_empty()
        && plan.pieces.is_open(plan.root)
        && plan.pieces.size(plan.root).known().is_some()
        && ints.chain([plan.size]).all(|int| int.known().is_some())
        && plan.nodes.iter().all(is_harmless)
}

/// Computes the hashes of a plan that [lacks only those](only_lacks_hashes).
pub fn hash<'a>(plan: &'a Plan, settings: &'a Settings) -> io::Result<State<'a>> {
    State::build(plan, settings, Store::default()).map_err(|_| {
        let changed = plan.files.iter().find_map(|(_, content)| content.check_unchanged().err());
        changed.unwrap_or_else(|| io::Error::other("a file that is to be hashed cannot be read"))
    })
}
