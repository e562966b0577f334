//! Runs one function.

use super::sink::{Sink, is_unknown};
use super::state::{Machine, Outcome};
use crate::builtin::{Builtin, Finished, Running};
use crate::host::budget::{Budget, Cost};
use crate::host::files::read_whole;
use crate::host::files::{self, Content};
use crate::plan::{Arg, Call, Callee};
use brink_runtime::{extension, number, text};
use std::io;
use std::path::{Path, PathBuf};

/// From this size on it pays to look for an earlier result, among this many.
const LONG_DATA: u64 = 4096;
const MOST_DIGESTS: usize = 16;

/// Finds and opens a file that a function names.
type Open<'a> = &'a dyn Fn(&Path) -> Result<(PathBuf, Content), String>;

impl Machine<'_> {
    /// `None` where a fault hides an argument. An extension adds its steps of work to `budget`.
    pub fn call(
        &self,
        call: &Call,
        open: Open<'_>,
        budget: &Budget,
    ) -> Result<Option<Outcome>, String> {
        if call
            .args
            .iter()
            .any(|(_, arg)| matches!(*arg, Arg::Int { value, .. } if self.known(value).is_none()))
        {
            return Ok(None);
        }
        if let Callee::Builtin(builtin) = &call.callee {
            let outcome = self.builtin_once(builtin, call);
            return outcome.map_err(|why| format!("`std::{}`: {why}", builtin.name()));
        }
        let mut data = Vec::new();
        for piece in call.args.iter().map(|(_, arg)| arg.piece().unwrap_or_default()) {
            let mut bytes =
                Vec::with_capacity(self.size(piece).min(self.settings.limits.loaded_size) as usize);
            match self.write(piece, &mut bytes) {
                Err(error) => return hidden_or(error),
                Ok(()) => data.push(bytes),
            }
        }
        Ok(Some(match &call.callee {
            Callee::Read { big_endian } => Outcome::Int(number::read(&data[0], *big_endian)),
            Callee::Equal => Outcome::Int((data[0] == data[1]).into()),
            Callee::Utf16 { .. } => {
                str::from_utf8(&data[0]).map_err(|_| "this text is not UTF-8")?;
                Outcome::Int(text::utf16_len(&data[0]))
            }
            Callee::File => {
                Outcome::Bytes(open(&files::source_path(&String::from_utf8_lossy(&data[0]))?)?.1)
            }
            Callee::Extension { name, .. } => {
                let bytes = self.extension(name, call, &data, open, budget);
                Outcome::Bytes(bytes.map_err(|why| format!("`{name}`: {why}"))?.into())
            }
            Callee::Builtin(_) | Callee::Reorder | Callee::Sign(_) => {
                unreachable!("each has a way of its own")
            }
        }))
    }

    /// A format may store a hash in one place and sign it in another, each under its own guard.
    fn builtin_once(&self, builtin: &Builtin, call: &Call) -> Result<Option<Outcome>, String> {
        let run = || self.builtin(builtin, call, self.settings.limits.loaded_size);
        let [(_, Arg::Data(data))] = call.args[..] else { return run() };
        if self.size(data) < LONG_DATA || self.plan.pieces.scope(data).is_some() {
            return run();
        }
        let is_same = |it: &&(Builtin, _, _)| it.1 == data && it.0 == *builtin;
        if let Some((.., outcome)) = self.state.notes().digests.iter().find(is_same) {
            return Ok(Some(outcome.clone()));
        }
        let outcome = run()?;
        let digests = &mut self.state.notes().digests;
        digests.truncate(MOST_DIGESTS - 1);
        outcome.iter().for_each(|it| digests.insert(0, (builtin.clone(), data, it.clone())));
        Ok(outcome)
    }

    fn builtin(
        &self,
        builtin: &Builtin,
        call: &Call,
        limit: u64,
    ) -> Result<Option<Outcome>, String> {
        let offset = if let Some((_, Arg::Int { value, .. })) = call.args.get(1) {
            self.int(*value)
        } else {
            0
        };
        let mut sink =
            Feed { running: builtin.start(offset)?, limit, held: [0; HELD], held_len: 0 };
        if let Some((_, Arg::Data(piece))) = call.args.first()
            && let Err(error) = self.write(*piece, &mut sink)
        {
            return hidden_or(error);
        }
        sink.running.update(&sink.held[..sink.held_len]);
        Ok(Some(match sink.running.into_result()? {
            Finished::Integer(value) => Outcome::Int(value),
            Finished::Bytes(bytes) => Outcome::Bytes(bytes.into()),
        }))
    }

    fn extension(
        &self,
        name: &str,
        call: &Call,
        data: &[Vec<u8>],
        open: Open<'_>,
        budget: &Budget,
    ) -> Result<Vec<u8>, String> {
        let settings = self.settings;
        let function = settings.extensions.get(name).ok_or("it is not registered")?;
        let args = call.args.iter().zip(data).map(|((name, arg), data)| {
            (
                name.as_deref(),
                match *arg {
                    Arg::Int { value, signed: true } => {
                        extension::Arg::Signed(self.int(value) as i64)
                    }
                    Arg::Int { value, signed: false } => extension::Arg::Unsigned(self.int(value)),
                    Arg::Text(_) => extension::Arg::Text(data),
                    Arg::Data(_) => extension::Arg::Data(data),
                },
            )
        });
        let args: Vec<_> = args.collect();
        let metered = extension::Call::new(&args).with_meter(budget.meter());
        let read_file = |path: &str| {
            let (path, content) = open(&files::source_path(path)?)?;
            budget.add(Cost::ParsedByte, content.len().min(settings.limits.loaded_size));
            read_whole(&path, &content, (settings.limits.loaded_size, "loaded size"))
                .map(Vec::from)
                .map_err(|(_, why)| why)
        };
        let bytes =
            function.call(&metered.with_files(&read_file)).map_err(|error| error.to_string())?;
        match function.size() {
            Some(size) if size != bytes.len() => {
                Err(format!("it promised {size} bytes, but gave {}", bytes.len()))
            }
            _ => Ok(bytes),
        }
    }
}

fn hidden_or(error: io::Error) -> Result<Option<Outcome>, String> {
    if is_unknown(&error) { Ok(None) } else { Err(error.to_string()) }
}

/// Feeds a function, whose result must stay within `limit`.
struct Feed {
    running: Running,
    limit: u64,
    /// Short fields are gathered, since a checksum is much faster on one run of bytes.
    held: [u8; HELD],
    held_len: usize,
}

const HELD: usize = 128;

impl Sink for Feed {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        if let Some(room) = self.held[self.held_len..].get_mut(..bytes.len()) {
            room.copy_from_slice(bytes);
            self.held_len += bytes.len();
            return Ok(());
        }
        self.running.update(&self.held[..std::mem::take(&mut self.held_len)]);
        self.running.update(bytes);
        if self.running.output_len() as u64 > self.limit {
            return Err(io::Error::other(format!(
                "its result passes the loaded size limit of {} bytes",
                self.limit
            )));
        }
        Ok(())
    }
}
