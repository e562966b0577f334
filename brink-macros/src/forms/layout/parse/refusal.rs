//! Why a method that reads cannot be called.

use super::prune::{Round, loop_in};
use brink_compiler::plan::Plan;
use brink_compiler::plan::input::{Access, SlotId};
use brink_invert::{Body, Form, Missing, Source, Unrecoverable};
use brink_runtime::generated::VIEW_STATE;

pub struct Refusal {
    /// The trait of the runtime whose message gives the reason.
    pub bound: &'static str,
    /// The index of the input that it names.
    pub input: usize,
    /// The reason, for the documentation.
    pub reason: String,
}

impl Refusal {
    pub fn of_lack(plan: &Plan, lack: Unrecoverable) -> Self {
        let bound = match lack.missing {
            _ if plan.slots[lack.slot].access == Access::Signature => "FindsSignature",
            Missing::End(_) => "EndsList",
            Missing::Arm(_) => "TellsArm",
            _ => "Recovers",
        };
        Self { bound, input: lack.input, reason: lack.diagnostic(plan).message }
    }

    /// For a method without a buffer, if `body` finds text that is no slice of the image.
    pub fn of_text(plan: &Plan, body: &Body) -> Option<Self> {
        let reason = "is written as UTF-16 or as a GUID, and needs a buffer for its text";
        encoded(body).map(|slot| Self::new(plan, "BorrowsText", slot, reason))
    }

    /// If `body` finds a list that no view can decode.
    pub fn of_lists(plan: &Plan, body: &Body) -> Option<Self> {
        body.found.iter().find_map(|found| {
            let Source::List(index) = found.source else { return None };
            let rounds = loop_in(body, index);
            if let Some(slot) = encoded(&rounds.body) {
                return Some(Self::new(
                    plan,
                    "BorrowsElements",
                    slot,
                    "is written as UTF-16 or as a GUID, in a list",
                ));
            }
            if rounds.carried.len() + Round::of(rounds).captures.len() > VIEW_STATE {
                return Some(Self::new(
                    plan,
                    "ViewsList",
                    found.slot,
                    "depends on more values than a `List` holds",
                ));
            }
            Self::of_lists(plan, &rounds.body)
        })
    }

    fn new(plan: &Plan, bound: &'static str, slot: SlotId, reason: &str) -> Self {
        let reason = format!("`{}` {reason}", plan.slots.path(slot, &plan.inputs, &[]));
        Self { bound, input: plan.slots.input_of(slot).unwrap_or(0), reason }
    }
}

fn encoded(body: &Body) -> Option<SlotId> {
    let is_encoded =
        |source: &Source| matches!(source, Source::Data { form, .. } if *form != Form::Plain);
    body.found.iter().find(|found| is_encoded(&found.source)).map(|found| found.slot)
}
