//! Reads the formats that are lines of text: Intel HEX, S-record and TI-TXT.

mod collector;
mod digits;
mod intel_hex;
mod lines;
mod sniff;
mod srec;
mod ti_txt;

use std::ops::ControlFlow;

use super::{BinaryError, Kind, LoadOptions, Loaded};
use crate::host::files::Content;
use collector::Collector;
use lines::{Line, excerpt};
pub(super) use sniff::{Preamble, sniff};

/// What differs between the formats.
trait Reader: Default {
    /// Completes "expected …".
    const RECORD: &str;

    /// Whether `line` is meant as a record, sound or not.
    fn claims(&self, line: &[u8]) -> bool;
    fn read(&mut self, collector: &mut Collector<'_>, line: &[u8]) -> Result<(), String>;
    /// Whether records have been read since the last end record.
    fn is_open(&self) -> bool;
    /// Checks that the last of the joined files is whole.
    fn finish(&mut self, collector: &mut Collector<'_>) -> Result<(), String>;
}

pub(super) fn load(
    file: &Content,
    kind: Kind,
    options: &LoadOptions,
) -> Result<Loaded, BinaryError> {
    let file = sniff::narrowed(file)?;
    match kind {
        Kind::IntelHex => load_as::<intel_hex::IntelHex>(&file, options),
        Kind::Srec => load_as::<srec::Srec>(&file, options),
        _ => load_as::<ti_txt::TiTxt>(&file, options),
    }
}

/// Behind a Ctrl-Z stands either rubbish, or another file that `copy /b` has joined to the first.
/// So it counts only if all of it is sound.
fn load_as<R: Reader>(file: &Content, options: &LoadOptions) -> Result<Loaded, BinaryError> {
    let mut whole = Pass::<R>::new(options, false);
    let loaded = whole.run(file);
    let (saw_more, first_record) = (whole.saw_text_behind_end, whole.record_behind_end);
    let loaded = loaded.and_then(|()| whole.finish());
    let (mut loaded, fate) = match loaded {
        Err(error) if saw_more => {
            let mut front = Pass::<R>::new(options, true);
            match front.run(file).and_then(|()| front.finish()) {
                // The part that is asked for may lie behind the Ctrl-Z.
                Err(_) if options.part.is_some() => return Err(error),
                loaded => (loaded?, "ignored"),
            }
        }
        loaded => (loaded?, "loaded too"),
    };
    if let Some(line) = first_record.filter(|_| options.part.is_none()) {
        loaded.warnings.push(format!("line {line}: the records behind a Ctrl-Z are {fate}"));
    }
    Ok(loaded)
}

/// One reading of a file.
struct Pass<'a, R> {
    reader: R,
    collector: Collector<'a>,
    stops_at_dos_end: bool,
    saw_text_behind_end: bool,
    /// The number of the first line behind a Ctrl-Z, if that is a record.
    record_behind_end: Option<usize>,
    /// The lines that are no records: a description of the first, and how many there are.
    foreign: Option<(String, usize)>,
}

impl<'a, R: Reader> Pass<'a, R> {
    fn new(options: &'a LoadOptions, stops_at_dos_end: bool) -> Self {
        Self {
            reader: R::default(),
            collector: Collector::new(options),
            stops_at_dos_end,
            saw_text_behind_end: false,
            record_behind_end: None,
            foreign: None,
        }
    }

    fn run(&mut self, file: &Content) -> Result<(), BinaryError> {
        let stopped = lines::read(file, u64::MAX, |line| {
            if line.is_behind_dos_end && self.stops_at_dos_end {
                return ControlFlow::Break(Ok(()));
            }
            match self.read(&line) {
                Ok(()) => ControlFlow::Continue(()),
                Err(why) => {
                    ControlFlow::Break(Err(BinaryError::at(format!("line {}", line.number), why)))
                }
            }
        });
        stopped?.unwrap_or(Ok(()))
    }

    #[inline]
    fn read(&mut self, line: &Line<'_>) -> Result<(), String> {
        let is_record = self.reader.claims(line.text);
        if line.is_behind_dos_end && !self.saw_text_behind_end {
            self.saw_text_behind_end = true;
            let is_sound = digits::hides_a_record(line.text) || line.text.starts_with(b"@");
            self.record_behind_end = (is_record && is_sound).then_some(line.number);
        }
        self.collector.line = line.number;
        if is_record { self.reader.read(&mut self.collector, line.text) } else { self.skip(line) }
    }

    /// Passes over a banner, a prompt or a symbol table, but not over a record that lost its start.
    #[cold]
    fn skip(&mut self, line: &Line<'_>) -> Result<(), String> {
        let is_only_digits = digits::leading(line.text) == line.text.len();
        if line.is_behind_dos_end
            || is_only_digits && self.reader.is_open()
            || digits::hides_a_record(line.text)
        {
            return Err(format!("expected {}, found {}", R::RECORD, excerpt(line.text)));
        }
        let describe = || (format!("line {}: {}", line.number, excerpt(line.text)), 0);
        self.foreign.get_or_insert_with(describe).1 += 1;
        Ok(())
    }

    fn finish(mut self) -> Result<Loaded, BinaryError> {
        self.reader.finish(&mut self.collector).map_err(BinaryError::new)?;
        let mut loaded = self.collector.finish()?;
        loaded.warnings.extend(self.foreign.map(|(first, count)| match count {
            1 => format!("{first} is no record, and is ignored"),
            _ => format!("{first} is no record, and is ignored, as are {} more lines", count - 1),
        }));
        Ok(loaded)
    }
}
