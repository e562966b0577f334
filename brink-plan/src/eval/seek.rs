//! Finds the round of a loop that writes a given offset, without going through all ahead of it.

use super::state::{Machine, OnFault};
use crate::plan::{Pass, PieceId};

/// Of rounds that differ in size, the start of one in so many is remembered.
const ROUNDS_PER_START: u64 = 16;

impl Machine<'_> {
    /// A round of the piece `each` that does not start behind `offset`, and where it starts.
    pub(super) fn round_near(&self, each: PieceId, pass: &Pass, offset: u64) -> (u64, u64) {
        let size = self.plan[pass.repeat].size;
        if self.plan.scope(size) != Some(pass.repeat) {
            let size = self.int(size);
            let index = offset.checked_div(size).unwrap_or(0);
            return (index, index * size);
        }
        let is_settled = self.state.on_fault != OnFault::Ignore;
        if offset == 0 || !is_settled || self.plan.pieces.scope(each).is_some() {
            return (0, 0);
        }
        if !self.state.notes().round_starts.contains_key(&pass.repeat) {
            let starts = self.round_starts(pass);
            self.state.notes().round_starts.insert(pass.repeat, starts);
        }
        let starts = &self.state.notes().round_starts[&pass.repeat];
        let last = starts.partition_point(|&start| start <= offset).checked_sub(1);
        last.map_or((0, 0), |last| (last as u64 * ROUNDS_PER_START, starts[last]))
    }

    /// As far as no fault hides a size.
    fn round_starts(&self, pass: &Pass) -> Vec<u64> {
        let size = self.plan[pass.repeat].size;
        let (mut starts, mut index, mut offset) = (Vec::new(), 0, 0u64);
        _ = self.rounds(&self.plan.pass(pass.repeat, &[size], &[]), || {
            starts.extend((index % ROUNDS_PER_START == 0).then_some(offset));
            (index, offset) = (index + 1, offset.saturating_add(self.int(size)));
            Ok(self.known(size).is_some())
        });
        starts
    }
}
