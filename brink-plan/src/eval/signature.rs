//! Makes a signature, or verifies the one that an image has.

use super::sink::{Each, is_unknown};
use super::state::{Machine, Outcome};
use super::store::Cell;
use crate::plan::input::SharedKey;
use crate::plan::{Call, Callee, KeyAt, Node, NodeId, PieceId, Place, Signer};
use brink_runtime::key::{Data, SignError, Signature, Unreadable, Verdict};
use brink_syntax::diagnostic::{Class, Diagnostic};
use std::io;

impl<'a> Machine<'a> {
    pub fn key(&self, at: KeyAt) -> Option<&'a SharedKey> {
        match at {
            KeyAt::Bound(index) => Some(&self.plan.keys[index]),
            KeyAt::Slot(slot) => match self.cell(Place { slot, row: None }) {
                Cell::Key(key) => Some(key),
                _ => None,
            },
        }
    }

    pub(super) fn signer(&self, id: NodeId) -> Option<(&'a Call, Signer)> {
        let Node::Call(call) = &self.plan[id] else { return None };
        if let Callee::Sign(signer) = call.callee { Some((call, signer)) } else { None }
    }

    /// Runs those of `steps` that need no more of a signature than a length that its key fixes. A
    /// plan for any key cannot know that they do without the signer. Whether none has failed.
    pub(super) fn check_lengths(&self, steps: &[NodeId]) -> bool {
        for &id in steps {
            match self.signer(id) {
                Some((call, signer)) => {
                    let len = || self.key(signer.key)?.kind().signature_len(signer.options);
                    let len = |guard| if guard == 0 { Some(0) } else { len().map(|it| it as u64) };
                    self.state.set(id, self.known(call.guard).and_then(len));
                }
                None if matches!(self.plan[id], Node::Call(_)) => {}
                None => _ = self.step(id),
            }
        }
        steps.iter().for_each(|&id| self.state.set(id, None));
        !self.has_stopped()
    }

    /// `None` where an earlier fault hides it.
    pub(super) fn signature(
        &self,
        id: NodeId,
        call: &Call,
        signer: Signer,
    ) -> Result<Option<Outcome>, String> {
        let mut data = Signed {
            machine: *self,
            piece: call.args[0].1.piece().unwrap_or_default(),
            error: None,
        };
        let key = self.key(signer.key);
        if self.state.image.is_none() {
            let key = key.ok_or("there is no key to sign with")?;
            let signature = match key.sign(&mut data, signer.options) {
                Ok(_) if data.error.is_some() => return Err(data.explain(SignError::Unreadable)),
                Ok(signature) => signature,
                Err(why @ SignError::Postponed) => {
                    let fault = Diagnostic::new(Class::Value, call.span, why.to_string());
                    self.state.notes().postponed.push(fault);
                    return Ok(None);
                }
                // It covers one that is postponed.
                Err(_) if data.error.as_ref().is_some_and(is_unknown) => return Ok(None),
                Err(why) => return Err(data.explain(why)),
            };
            return match key.kind().signature_len(signer.options) {
                Some(len) if len != signature.len() => Err(format!(
                    "the signer gave {} bytes, but a signature of this key has {len}",
                    signature.len()
                )),
                _ => Ok(Some(Outcome::Bytes(signature.to_vec().into()))),
            };
        }
        let Cell::Data(found) = self.cell(Place { slot: signer.found, row: None }) else {
            return Ok(None);
        };
        if found.len() > Signature::CAPACITY as u64 {
            return Err(format!("no signature has {} bytes", found.len()));
        }
        let found = found.borrowed().into_memory().map_err(|error| error.to_string())?;
        let fault = |message: String| Diagnostic::new(Class::Value, call.span, message);
        match key.map(|key| key.verify(&mut data, signer.options, &found)) {
            Some(Verdict::Valid) => self.state.notes().verified.push(id),
            Some(verdict) => _ = self.fail::<()>(id, || fault(data.explain(verdict))),
            None => {
                let name = match signer.key {
                    KeyAt::Slot(slot) => self.plan.slots.path(slot, &self.plan.inputs, &[]),
                    KeyAt::Bound(_) => String::new(),
                };
                let error = fault("the signature is unchecked, since no key is given".into());
                self.fail::<()>(id, || {
                    error.help(format!("pass the public key: `-D {name}=@FILE`"))
                });
            }
        }
        Ok(Some(Outcome::Bytes(found.into_owned().into())))
    }
}

/// The bytes under a signature.
struct Signed<'a> {
    machine: Machine<'a>,
    piece: PieceId,
    error: Option<io::Error>,
}

impl Signed<'_> {
    fn explain(&self, fault: impl std::fmt::Display) -> String {
        match &self.error {
            Some(error) if is_unknown(error) => {
                "the signature is unchecked, since some of what it signs is not known".into()
            }
            Some(error) => format!("{fault}: {error}"),
            None => fault.to_string(),
        }
    }
}

impl Data for Signed<'_> {
    fn replay(&mut self, take: &mut dyn FnMut(&[u8])) -> Result<(), Unreadable> {
        let mut sink = Each(|bytes: &[u8]| {
            take(bytes);
            Ok(())
        });
        self.error = self.machine.write(self.piece, &mut sink).err();
        if self.error.is_some() { Err(Unreadable) } else { Ok(()) }
    }
}
