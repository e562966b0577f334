//! The faults of an image that is too short or too long, or stands at other addresses.

use super::{Case, fault};
use crate::verify::fields::Field;
use crate::verify::judge::Verdict;
use brink_invert::{Needed, Unreadable};
use brink_syntax::diagnostic::Diagnostic;

impl Case<'_> {
    pub(super) fn unreadable(&self, unreadable: &Unreadable) -> Diagnostic {
        let (&Unreadable { what, mark, ref rounds, offset, len, .. }, end) =
            (unreadable, self.image.len());
        let name = match what {
            Needed::Data(slot) => self.reader.path(slot, rounds),
            _ => self.reader.name(mark, rounds),
        };
        let Some(field) = self.attempt.overlong(self.image) else {
            return self.missing().unwrap_or_else(|| {
                let message = format!("the image ends after {end} bytes, too few to hold `{name}`");
                fault(self.span(mark), message)
            });
        };
        let field = &self.attempt.survey.statements[field];
        let teller =
            self.attempt.survey.name_of(self.reader.plan, self.reader.report.sources(), field);
        // A field that counts more than the payload can claim less than nothing for it.
        let claim = if (len as i64) < 0 && len.wrapping_neg() <= u32::MAX.into() {
            format!("`{teller}` gives `{name}` a length of {}", len as i64)
        } else {
            let (least, left) =
                (if what == Needed::Rounds { "at least " } else { "" }, end - offset);
            format!(
                "`{teller}` gives `{name}` {least}{len} bytes at offset {offset:#X}, but the image \
                 has only {left} there"
            )
        };
        fault(self.span(field.place.mark), claim)
            .help("the image is cut short, or this field is damaged")
    }

    /// The first field that the image lacks stands for all of them.
    pub(super) fn missing(&self) -> Option<Diagnostic> {
        let mut missing = self.fields.that_are(Verdict::Missing);
        let field @ Field { name, offset, size, .. } = &missing.next()?;
        let end = self.image.len();
        let mut message = match (&self.image.addressed, field.addr) {
            (Some(_), Some(addr)) => format!(
                "the file lacks data for `{name}`, which takes {size} bytes at address {addr:#X}"
            ),
            _ => format!(
                "the image ends after {end} bytes, but `{name}` takes {size} at offset {offset:#X}"
            ),
        };
        if let more @ 1.. = missing.count() {
            let least = if self.attempt.survey.is_partial { "at least " } else { "" };
            message += &format!("; {least}{more} more behind it are missing");
        }
        Some(fault(self.span(self.mark_of(field)), message))
    }

    pub(super) fn surplus(&self) -> Option<Diagnostic> {
        if self.reader.allows_more {
            return None;
        }
        let (size, len) = (self.attempt.size?, self.image.len());
        let message = match self.image.addressed.as_ref().and_then(|file| file.stray()) {
            Some((first, count)) => format!(
                "the file has {count} bytes that the layout does not write, from address {first:#X}"
            ),
            None if size < len => format!("the image has {len} bytes, but the layout gives {size}"),
            None => return None,
        };
        Some(fault(None, message).help("`--prefix` allows other bytes behind the image"))
    }

    /// Where an input gives the address, the file was read from wherever its data lies.
    pub(super) fn misplaced(&self) -> Option<Diagnostic> {
        let segments = self.image.addressed.as_ref()?.segments.iter().zip(&self.attempt.segments);
        let (found, wanted) = segments
            .filter(|(found, wanted)| found.len > 0 && wanted.len > 0)
            .find(|(found, wanted)| found.addr != wanted.addr)?;
        let (found, wanted) = (found.addr, wanted.addr);
        Some(fault(None, format!("the data at address {found:#X} should be at {wanted:#X}")))
    }
}
