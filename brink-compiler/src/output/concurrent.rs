//! Writes a file while another thread hashes, and then fills in the results.

use super::file_sink::FileSink;
use super::hashes::hash;
use crate::eval::{Machine, State};
use crate::host::Settings;
use crate::plan::{Piece, PieceId, Plan};
use std::fs::File;
use std::{io, thread};

/// Writes a plan that [lacks only hashes](super::hashes::only_lacks_hashes) to the empty `file`, and
/// tells its length.
pub fn write_while_hashing(
    plan: &Plan,
    settings: &Settings,
    file: &File,
    progress: &(dyn Fn(u64) + Sync),
) -> io::Result<u64> {
    let write_known =
        || write_only(State::closed().on(plan, settings), false, FileSink::new(file, progress)?);
    // Hashing takes longer, so it does not wait for a thread to start.
    let (state, written) = thread::scope(|scope| {
        let writer = thread::Builder::new().spawn_scoped(scope, write_known);
        let state = hash(plan, settings);
        let written = match writer {
            Ok(writer) => writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => write_known(),
        };
        (state, written)
    });
    written?;
    // A change between the two readings would give a digest of other bytes than those written.
    plan.files.iter().try_for_each(|(_, content)| content.check_unchanged())?;
    write_only(state?.on(plan, settings), true, FileSink::new(file, &|_| {})?)
}

/// Writes either the open pieces or the others, each at its place.
fn write_only(machine: Machine<'_>, open: bool, mut sink: FileSink<'_>) -> io::Result<u64> {
    fn visit(
        machine: Machine<'_>,
        piece: PieceId,
        open: bool,
        sink: &mut FileSink<'_>,
    ) -> io::Result<()> {
        match (&machine.plan[piece], machine.plan.pieces.is_open(piece)) {
            (Piece::Concat(parts), true) => {
                parts.iter().try_for_each(|&part| visit(machine, part, open, sink))
            }
            (_, is_open) if is_open == open => machine.write(piece, sink),
            _ => sink.skip(machine.size(piece)),
        }
    }
    visit(machine, machine.plan.root, open, &mut sink)?;
    sink.finish()
}
