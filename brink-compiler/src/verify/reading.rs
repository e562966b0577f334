//! What was found in an image, and the ways to take bytes out of it.

use super::compare::Holes;
use super::describe::{Input, Part};
use super::fields::Fields;
use crate::eval::fill_by_blocks;
use crate::host::failure;
use crate::host::files::Content;
use crate::plan::input::{Blob, Value};
use brink_runtime::Error;
use brink_syntax::diagnostic::{Report, nearest};
use std::io;
use std::ops::Range;

/// What an image holds, and what is wrong with it.
pub struct Reading {
    /// The inputs that were not given.
    pub inputs: Vec<Input>,
    /// What each statement wrote, by offset. Of an image that is right, only if they were wanted.
    pub fields: Fields,
    /// The sections and what has a label, likewise.
    pub parts: Vec<Part>,
    /// Empty if the layout gives exactly this image.
    pub faults: Report,
    /// The size that the layout gives the image, if that could be worked out.
    pub size: Option<u64>,
    /// The signatures that it has, valid or not.
    pub signatures: Vec<Vec<u8>>,
    pub(super) content: Content,
    pub(super) holes: Holes,
}

/// Some bytes of an image.
pub struct Extract<'a> {
    /// Each run of bytes, and the length and the byte of the hole behind it.
    runs: Vec<(Blob<'a>, u64, u8)>,
    /// Whether they are the shortest of several that give the image.
    pub has_uncertain_end: bool,
}

impl Reading {
    /// As much of `range` as the image has.
    pub fn bytes(&self, range: Range<u64>) -> Blob<'static> {
        let end = range.end.min(self.content.len());
        Blob::File(self.content.clone(), range.start.min(end)..end)
    }

    /// The bytes behind those that the layout gives.
    pub fn surplus(&self) -> Blob<'static> {
        self.bytes(self.size.unwrap_or(u64::MAX)..u64::MAX)
    }

    /// The offsets that the layout and the file both leave out.
    pub fn holes(&self) -> &[Range<u64>] {
        &self.holes.ranges
    }

    /// The bytes of the section, the label or the recovered input that has this name or path.
    pub fn extract(&self, name: &str) -> Result<Extract<'_>, Error> {
        let lacks = || failure(&format!("the image does not hold all of `{name}`"));
        for input in &self.inputs {
            let Some(path) = name.strip_prefix(&input.name) else { continue };
            match input.value.as_ref().map(|value| data_at(value, path)) {
                Some(Some(data))
                    if !input.is_default && (input.blank.is_none() || !data.is_empty()) =>
                {
                    let runs = vec![(data.borrowed(), 0, 0)];
                    return Ok(Extract { runs, has_uncertain_end: input.has_uncertain_end });
                }
                Some(None) if path.is_empty() => {
                    let message = format!(
                        "`{name}` is {}, not text or bytes; `--all` extracts any input",
                        input.ty
                    );
                    return Err(failure(&message));
                }
                _ if path.is_empty() => return Err(lacks()),
                _ => {}
            }
        }
        match Vec::from_iter(self.parts.iter().filter(|part| part.name == name))[..] {
            [&Part { offset: Some(offset), size: Some(size), has_uncertain_end, .. }]
                if offset.saturating_add(size) <= self.content.len() =>
            {
                Ok(Extract { runs: self.runs(offset..offset + size), has_uncertain_end })
            }
            [] => {
                let inputs = self.inputs.iter().map(|input| input.name.as_str());
                let near =
                    nearest(name, self.parts.iter().map(|part| part.name.as_str()).chain(inputs));
                let hint = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
                Err(failure(&format!("the layout writes no section `{name}`{hint}")))
            }
            ref parts @ [_, _, ..] if parts[0].offset.is_some() => {
                Err(failure(&format!("the layout writes `{name}` {} times", parts.len())))
            }
            _ => Err(lacks()),
        }
    }

    fn runs(&self, range: Range<u64>) -> Vec<(Blob<'static>, u64, u8)> {
        let (mut runs, mut from) = (Vec::new(), range.start);
        for (hole, &pad) in self.holes.ranges.iter().zip(&self.holes.pads) {
            let [start, end] = [hole.start, hole.end].map(|at| at.clamp(from, range.end));
            runs.push((self.bytes(from..start), end - start, pad));
            from = end;
        }
        runs.push((self.bytes(from..range.end), 0, 0));
        runs
    }
}

/// The text or bytes that a path such as `[3].value` leads to. Those of a loadable are its `data`.
fn data_at<'v>(value: &'v Value<'static>, path: &str) -> Option<&'v Blob<'static>> {
    match value {
        Value::Bytes(data) => path.is_empty().then_some(data),
        Value::List(elements) => {
            let (index, rest) = path.strip_prefix('[')?.split_once(']')?;
            data_at(elements.get(index.parse::<usize>().ok()?)?, rest)
        }
        Value::Record(parts)
            if path.is_empty()
                && parts.names().all(|it| ["addr", "entry", "data"].contains(&it)) =>
        {
            data_at(parts.get("data")?, path)
        }
        Value::Record(members) | Value::Variant(_, members) => {
            let path = path.strip_prefix('.')?;
            let (name, rest) = path.split_at(path.find(['.', '[']).unwrap_or(path.len()));
            data_at(members.get(name)?, rest)
        }
        _ => None,
    }
}

impl Extract<'_> {
    /// How many bytes it has.
    pub fn size(&self) -> u64 {
        self.runs.iter().map(|(data, hole, _)| data.len() + hole).sum()
    }

    /// Hands `each` the bytes in order.
    pub fn read(&self, each: &mut dyn FnMut(&[u8]) -> io::Result<()>) -> io::Result<()> {
        self.runs.iter().try_for_each(|(data, hole, pad)| {
            data.read(each)?;
            fill_by_blocks(&[*pad], *hole, &mut *each)
        })
    }
}
