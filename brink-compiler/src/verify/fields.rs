//! What each statement wrote, with its name, its line and its value.

use super::attempt::Attempt;
use super::compare::MOST_KEPT;
use super::image::Image;
use super::judge::{Judged, Survey, Verdict};
use super::meaning::{Value, low_bits, value};
use super::reader::Reader;
use crate::plan::{Encoding, Mark, Plan, Role, Sign};
use brink_syntax::source::{Sources, Span};
use std::collections::{HashMap, HashSet};
use std::io;
use std::ops::Range;
use std::sync::Arc;

/// Of a longer text, only the first bytes are kept.
const LONGEST_TEXT: u64 = 4096;

/// What one statement wrote.
#[derive(Clone, Debug)]
pub struct Field {
    /// Its label, or the path of the member that it holds, or else where it stands and its text.
    pub name: String,
    /// The section around it.
    pub section: String,
    /// How many sections are around it.
    pub depth: usize,
    /// The source that has the statement.
    pub source: String,
    /// The statement's line.
    pub line: usize,
    /// The position in the raw image.
    pub offset: u64,
    /// The address, unless a fault hides it.
    pub addr: Option<u64>,
    /// The bytes that it spans; 0 if a fault hides that.
    pub size: u64,
    /// Its first 64 bytes; none if it is missing.
    pub start: Vec<u8>,
    /// What the image has there, if it is one number, or text of up to 4 KiB.
    pub value: Option<Value>,
    /// Its bit fields, the most significant first.
    pub bits: Vec<Bits>,
    /// What decides its value.
    pub role: Role,
    /// Whether it may hold anything.
    pub is_ignored: bool,
    /// Whether a signature of the image covers it. The signature's field tells if that is valid.
    pub is_signed: bool,
    /// Whether it holds the shortest of several values that give this image.
    pub has_uncertain_end: bool,
    /// How it compares with the layout.
    pub verdict: Verdict,
    /// What a short field that is wrong should hold.
    pub expected: Option<Value>,
    /// Its index among the judged statements.
    pub(super) statement: usize,
}

/// One bit field.
#[derive(Clone, Debug)]
pub struct Bits {
    /// Its expression.
    pub name: String,
    /// How many bits it has.
    pub width: u8,
    /// What the image has there.
    pub value: i128,
}

impl Field {
    /// Its offsets.
    pub fn range(&self) -> Range<u64> {
        self.offset..self.offset.saturating_add(self.size)
    }
}

/// The fields of an image, by offset. A list may have millions, so each is spelt out on demand.
pub struct Fields {
    plan: Arc<Plan>,
    sources: Sources,
    survey: Arc<Survey>,
    entries: Vec<Entry>,
    /// As much of each field as is shown, one behind the other.
    bytes: Vec<u8>,
    /// What the short ones that are wrong should hold, by their statements.
    expected: HashMap<usize, Value>,
    /// The line of each mark.
    lines: Vec<usize>,
    uncertain_marks: HashSet<usize>,
    is_signed: bool,
}

struct Entry {
    statement: usize,
    /// Its part of [`Fields::bytes`].
    start: usize,
    len: u16,
    has_value: bool,
    verdict: Verdict,
}

impl Fields {
    pub(super) fn new(
        reader: &Reader<'_>,
        attempt: &Attempt<'_>,
        image: &Image,
    ) -> io::Result<Self> {
        let (plan, sources, overlong) =
            (reader.plan, reader.report.sources(), attempt.overlong(image));
        let (mut entries, mut bytes, mut expected) = (Vec::new(), Vec::new(), HashMap::new());
        let statements = &attempt.survey.statements;
        for (statement, judged) in statements.iter().enumerate() {
            let Judged { ref place, verdict, difference, .. } = *judged;
            if place.size == Some(0) {
                continue;
            }
            let (range, encoding) = (place.range(), encoding(&plan.marks[place.mark]));
            let (size, start) = (range.end - range.start, bytes.len());
            let has_value = verdict != Verdict::Missing
                && (1..=LONGEST_TEXT).contains(&size)
                && encoding != Encoding::Bytes;
            let len = match verdict {
                Verdict::Missing => 0,
                _ if has_value => size,
                _ => size.min(MOST_KEPT as u64),
            };
            image.read(range.start..range.start.saturating_add(len), |_, block| {
                bytes.extend_from_slice(block)
            })?;
            let len = bytes.len() - start;
            if difference.is_some() && size == len.min(MOST_KEPT) as u64 {
                let mut right = bytes[start..].to_vec();
                let wrong = attempt.comparison.differences(range.clone()).flat_map(|it| &it.bytes);
                wrong.for_each(|it| right[(it.offset - range.start) as usize] = it.wanted);
                expected.insert(statement, value(encoding, &right));
            }
            let verdict = if overlong == Some(statement) { Verdict::Wrong } else { verdict };
            entries.push(Entry { statement, start, len: len as u16, has_value, verdict });
        }
        entries.sort_by_key(|entry| statements[entry.statement].place.offset);
        let mut lines = Lines::default();
        Ok(Self {
            plan: plan.clone(),
            sources: sources.clone(),
            survey: attempt.survey.clone(),
            entries,
            bytes,
            expected,
            lines: plan.marks.iter().map(|mark| lines.of(sources, mark.span)).collect(),
            uncertain_marks: attempt.proposal.uncertain_marks(),
            is_signed: !attempt.signatures.is_empty(),
        })
    }

    /// All of them.
    pub fn iter(&self) -> impl Iterator<Item = Field> {
        self.entries.iter().map(|entry| self.spell_out(entry))
    }

    /// Where each starts.
    pub fn offsets(&self) -> impl Iterator<Item = u64> {
        self.entries.iter().map(|entry| self.judged(entry).place.offset)
    }

    /// Whether any is a signature, or is covered by one.
    pub fn have_signature(&self) -> bool {
        let marks =
            self.entries.iter().map(|entry| &self.plan.marks[self.judged(entry).place.mark]);
        marks
            .filter_map(|mark| mark.field)
            .any(|field| field.role == Role::Signature || field.is_signed && self.is_signed)
    }

    pub(crate) fn that_are(&self, verdict: Verdict) -> impl Iterator<Item = Field> {
        self.entries.iter().filter(move |it| it.verdict == verdict).map(|it| self.spell_out(it))
    }

    /// Takes back the blame from all that are wrong.
    pub(super) fn excuse(&mut self) {
        let wrong = self.entries.iter_mut().filter(|entry| entry.verdict == Verdict::Wrong);
        wrong.for_each(|entry| entry.verdict = Verdict::Unchecked);
        self.expected.clear();
    }

    fn judged(&self, entry: &Entry) -> &Judged {
        &self.survey.statements[entry.statement]
    }

    fn spell_out(&self, entry: &Entry) -> Field {
        let (Self { plan, sources, .. }, judged) = (self, self.judged(entry));
        let (place, bytes) = (&judged.place, &self.bytes[entry.start..][..entry.len.into()]);
        let mark = &plan.marks[place.mark];
        let found = entry.has_value.then(|| value(encoding(mark), bytes));
        Field {
            name: self.survey.name_of(plan, sources, judged),
            section: plan.marks[mark.parent].name.clone(),
            depth: place.depth,
            source: sources.find(mark.span).name.clone(),
            line: self.lines[place.mark],
            offset: place.offset,
            addr: place.addr,
            size: place.range().end - place.offset,
            start: bytes[..bytes.len().min(MOST_KEPT)].into(),
            bits: bits(mark, found.as_ref(), sources),
            value: found,
            role: mark.role().unwrap_or(Role::Padding),
            is_ignored: mark.field.is_some_and(|it| it.is_ignored),
            is_signed: mark.field.is_some_and(|it| it.is_signed) && self.is_signed,
            has_uncertain_end: self.uncertain_marks.contains(&place.mark),
            verdict: entry.verdict,
            expected: self.expected.get(&entry.statement).cloned(),
            statement: entry.statement,
        }
    }
}

fn encoding(mark: &Mark) -> Encoding {
    mark.field.map_or(Encoding::Bytes, |field| field.encoding)
}

fn bits(mark: &Mark, whole: Option<&Value>, sources: &Sources) -> Vec<Bits> {
    const LONGEST_NAME: usize = 32;
    let Some(&Value::Int(whole)) = whole else { return Vec::new() };
    let mut below: u8 = mark.bits.iter().map(|it| it.width).sum();
    let bits = mark.bits.iter().map(|it| {
        below -= it.width;
        let value = low_bits((whole >> below) as u64, it.width, it.sign == Sign::Signed);
        Bits { name: sources.quote(it.span, LONGEST_NAME), width: it.width, value }
    });
    bits.collect()
}

/// The line breaks of each source, so that many statements do not each count them.
#[derive(Default)]
struct Lines(HashMap<u32, Vec<usize>>);

impl Lines {
    fn of(&mut self, sources: &Sources, span: Span) -> usize {
        let source = sources.find(span);
        let breaks = (self.0.entry(source.start))
            .or_insert_with(|| source.text.match_indices('\n').map(|(at, _)| at).collect());
        1 + breaks.partition_point(|&at| at < source.range(span).start)
    }
}
