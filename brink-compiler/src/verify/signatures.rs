//! No image is accepted unless a key has said yes to each of its signatures.

use super::judge::{Judged, Verdict};
use super::reader::{Proposal, Reader};
use crate::eval::Machine;
use crate::eval::store::Cell;
use crate::plan::input::{InputDecl, Type};
use crate::plan::{KeyAt, NodeId, Role};
use brink_runtime::key::Signature;
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::source::Span;
use std::io;

/// A signature that the layout writes for the inputs of an image.
pub(super) struct Checked {
    node: NodeId,
    key: KeyAt,
    verdict: Verdict,
    is_reported: bool,
}

/// Those of the arms that are taken, or may be.
pub(super) fn check(machine: Machine<'_>) -> Vec<Checked> {
    let written =
        machine.plan.signatures().filter(|(_, call, _)| machine.known(call.guard) != Some(0));
    let checked = written.map(|(node, call, signer)| {
        let notes = machine.state.notes();
        let fault = notes.faults.iter().find(|fault| fault.span == Some(call.span));
        let verdict = if notes.verified.contains(&node) {
            Verdict::Right
        } else if fault.is_some_and(|fault| !fault.message.contains("unchecked")) {
            Verdict::Wrong
        } else {
            Verdict::Unchecked
        };
        Checked { node, key: signer.key, verdict, is_reported: fault.is_some() }
    });
    checked.collect()
}

pub(super) fn are_valid(checked: &[Checked]) -> bool {
    checked.iter().all(|it| it.verdict == Verdict::Right)
}

/// Whether a signature has been reported as having no key.
pub(super) fn lacks_key(checked: &[Checked]) -> bool {
    checked.iter().any(|it| it.is_reported && matches!(it.key, KeyAt::Slot(_)))
}

/// The fault of an image that has no signature for a key that is given.
pub(super) fn left_out(reader: &Reader<'_>, checked: &[Checked]) -> Option<Diagnostic> {
    let is_owed = |key| matches!(key, KeyAt::Bound(_)) && checked.iter().all(|it| it.key != key);
    let owed = reader.plan.signatures().find(|(.., signer)| is_owed(signer.key));
    (owed.is_some() || reader.demands_signature && checked.is_empty())
        .then(|| no_signature(owed.map(|(_, call, _)| call.span)))
}

pub(crate) fn no_signature(span: Option<Span>) -> Diagnostic {
    Diagnostic::new(Class::Value, span, "a key is given, but the image has no signature for it")
        .help("anyone can make an image that is not signed; leave the key out to accept one")
}

/// The layout repeats whatever signature an image has, so equal bytes say nothing of it.
pub(super) fn judge(reader: &Reader<'_>, checked: &[Checked], statements: &mut [Judged]) {
    for judged in statements.iter_mut().filter(|it| it.verdict == Verdict::Right) {
        let mark = &reader.plan.marks[judged.place.mark];
        if mark.role() == Some(Role::Signature) {
            let needed = reader.plan.needed_by(&[], mark.kind.piece().as_slice());
            let own = checked.iter().rfind(|it| needed.contains(&it.node));
            judged.verdict = own.map_or(Verdict::Unchecked, |it| it.verdict);
        }
    }
}

/// What to say of an input that holds a key and is not given.
pub(crate) fn no_key(input: &InputDecl, class: Class) -> Option<Diagnostic> {
    input.ty.contains(&mut |ty| *ty == Type::Key).then(|| {
        let name = &input.name;
        let message = format!("no key is given for `{name}`, so any signature is unchecked");
        Diagnostic::new(class, input.name_span, message)
            .help(format!("pass the public key: `-D {name}=@FILE`"))
    })
}

/// The bytes of each signature, valid or not.
pub(super) fn found(proposal: &Proposal<'_>) -> io::Result<Vec<Vec<u8>>> {
    let found = proposal.signatures.iter().filter_map(|(_, cell)| match cell {
        Cell::Data(data) if data.len() <= Signature::CAPACITY as u64 => Some(data.borrowed()),
        _ => None,
    });
    found.map(|data| data.into_memory().map(Vec::from)).collect()
}
