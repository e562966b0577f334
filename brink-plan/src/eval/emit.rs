//! Writes pieces to a sink.

use super::sink::{Each, Sink, unknown};
use super::state::{Machine, Outcome};
use super::store::Cell;
use crate::plan::input::Blob;
use crate::plan::{Int, Pass, Piece, PieceId};
use brink_runtime::number::{self, part};
use brink_runtime::reorder::{Order, Reorderer};
use brink_runtime::text::Utf16;
use std::io;
use std::ops::Range;

const ALL: Range<u64> = 0..u64::MAX;

impl Machine<'_> {
    #[inline]
    pub fn write(&self, piece: PieceId, sink: &mut dyn Sink) -> io::Result<()> {
        // Most pieces of a header are these, and take less time to write than a range does to cut.
        match self.plan[piece] {
            Piece::Literal(ref bytes) => sink.bytes(&self.plan.literals[bytes.clone()]),
            Piece::Int { value, width, big_endian } => match self.known(Int::Node(value)) {
                Some(value) => sink.bytes(&number::field(value, width, big_endian)[..width.into()]),
                None => sink.unknown(width.into()),
            },
            _ => self.write_range(piece, ALL, sink),
        }
    }

    /// Writes as much of `range` as the piece has.
    pub fn write_range(
        &self,
        piece: PieceId,
        range: Range<u64>,
        sink: &mut dyn Sink,
    ) -> io::Result<()> {
        self.write_known(piece, range.clone(), sink).unwrap_or_else(|| {
            let range =
                within(&range, self.known(self.plan.pieces.size(piece)).ok_or_else(unknown)?);
            if range.is_empty() { Ok(()) } else { sink.unknown(range.end - range.start) }
        })
    }

    /// `None`, with nothing written, where a fault hides the piece.
    fn write_known(
        &self,
        piece: PieceId,
        range: Range<u64>,
        sink: &mut dyn Sink,
    ) -> Option<io::Result<()>> {
        let mut put = |bytes: &[u8]| {
            sink.bytes(part(bytes, range.start, range.end.saturating_sub(range.start)))
        };
        let own = || Some(within(&range, self.known(self.plan.pieces.size(piece))?));
        Some(match self.plan[piece] {
            Piece::Literal(ref bytes) => put(&self.plan.literals[bytes.clone()]),
            Piece::Int { value, width, big_endian } => {
                put(&number::field(self.known(Int::Node(value))?, width, big_endian)
                    [..width.into()])
            }
            Piece::Number { value, spelling } => {
                put(spelling.spell(self.known(Int::Node(value))?).as_bytes())
            }
            Piece::Input(place) => match self.cell(place) {
                Cell::Data(Blob::Memory(bytes)) => put(bytes),
                Cell::Data(data) => write_blob(data.part(range), sink),
                Cell::Number(0) => sink.fill(&[0], own().map(|it| it.end - it.start)?),
                _ => return None,
            },
            Piece::File { file, range: ref stored } => {
                let range = within(&range, stored.end - stored.start);
                sink.file(
                    &self.plan.files[file].1,
                    stored.start + range.start..stored.start + range.end,
                )
            }
            Piece::Result(call) => {
                let len = self.known(Int::Node(call))?;
                let result = self.state.notes().results.get(&self.instance(call)).cloned();
                match result {
                    Some(Outcome::Bytes(content)) => sink.file(&content, within(&range, len)),
                    // Only its length is known yet.
                    None if len != 0 && self.signer(call).is_some() => return None,
                    // It was skipped.
                    _ => sink.fill(&[0], own().map(|it| it.end - it.start)?),
                }
            }
            Piece::Repeat { unit, .. } => return self.write_repeat(unit, own()?, sink),
            Piece::Hole { pad, .. } => sink.hole(own().map(|it| it.end - it.start)?, pad),
            Piece::Reordered { of, order } => self.write_reordered(of, order, own()?, sink),
            Piece::Utf16 { of, big_endian } => self.write_utf16(of, big_endian, own()?, sink),
            Piece::Concat(ref parts) if range == ALL => {
                parts.iter().try_for_each(|&part| self.write(part, sink))
            }
            Piece::Concat(ref parts) => {
                let mut range = range;
                let outcomes = parts.iter().map(|&part| self.write_next(part, &mut range, sink));
                outcomes.map_while(|more| more.map(|more| more.then_some(())).transpose()).collect()
            }
            Piece::Choice(ref arms) => {
                let taken = arms.iter().find(|(condition, _)| self.known(*condition) != Some(0))?;
                self.write_range(self.known(taken.0).and(Some(taken.1))?, range, sink)
            }
            Piece::Each(ref pass, body) => {
                // There may be any number of rounds that write nothing.
                if self.known(self.plan.pieces.size(piece)) == Some(0) {
                    return Some(Ok(()));
                }
                self.round_count(pass.repeat)?;
                self.write_rounds(piece, pass, body, range, sink)
            }
            Piece::Ignored { of, offset } => match &self.state.image {
                None => self.write_range(of, range, sink),
                Some(image) => {
                    let (offset, own) = (self.known(offset)?, own()?);
                    let found =
                        image.part(offset.checked_add(own.start)?..offset.checked_add(own.end)?);
                    (found.len() == own.end - own.start).then(|| write_blob(found, sink))?
                }
            },
            Piece::Slice { of, start, len } => {
                let (start, range) = (self.known(start)?, within(&range, self.known(len)?));
                self.write_range(
                    of,
                    start.saturating_add(range.start)..start.saturating_add(range.end),
                    sink,
                )
            }
        })
    }

    /// Writes what `part` has of `range`, and moves that behind it. Tells whether any is left.
    fn write_next(
        &self,
        part: PieceId,
        range: &mut Range<u64>,
        sink: &mut dyn Sink,
    ) -> io::Result<bool> {
        if range.is_empty() {
            return Ok(false);
        }
        let Some(size) = self.known(self.plan.pieces.size(part)) else {
            // Its front may still be known.
            return self.write_range(part, range.clone(), sink).and(Err(unknown()));
        };
        if range.start < size {
            self.write_range(
                part,
                if range.start == 0 && range.end >= size { ALL } else { range.clone() },
                sink,
            )?;
        }
        *range = range.start.saturating_sub(size)..range.end.saturating_sub(size);
        Ok(!range.is_empty())
    }

    fn write_rounds(
        &self,
        each: PieceId,
        pass: &Pass,
        body: PieceId,
        range: Range<u64>,
        sink: &mut dyn Sink,
    ) -> io::Result<()> {
        if range == ALL {
            return self.rounds(pass, || self.write(body, sink).map(|()| true));
        }
        let first @ (_, skipped) = self.round_near(each, pass, range.start);
        let mut range = range.start - skipped..range.end.saturating_sub(skipped);
        self.rounds_from(pass, first, || self.write_next(body, &mut range, sink))
    }

    fn write_utf16(
        &self,
        of: PieceId,
        big_endian: bool,
        range: Range<u64>,
        sink: &mut dyn Sink,
    ) -> io::Result<()> {
        let (mut encoder, mut units) = (Utf16::new(big_endian), Vec::new());
        self.write(
            of,
            &mut Each(|text: &[u8]| {
                text.iter().for_each(|&byte| units.extend_from_slice(encoder.push(byte)));
                Ok(())
            }),
        )?;
        sink.bytes(part(&units, range.start, range.end - range.start))
    }

    /// Reads the groups that `range` touches, and drops what they give outside it.
    fn write_reordered(
        &self,
        of: PieceId,
        order: Order,
        range: Range<u64>,
        sink: &mut dyn Sink,
    ) -> io::Result<()> {
        if range.is_empty() {
            return Ok(());
        }
        let (read, given) = order.group();
        let groups = range.start / given..range.end.div_ceil(given);
        let (mut to_skip, mut left) = (range.start % given, range.end - range.start);
        let buffer = vec![0; order.buffer_len(left.min(64 << 10) as usize)];
        let mut out = |bytes: &[u8]| {
            let wanted = part(bytes, to_skip, left);
            to_skip = to_skip.saturating_sub(bytes.len() as u64);
            left -= wanted.len() as u64;
            sink.bytes(wanted)
        };
        let mut reorderer = Reorderer::new(order, buffer);
        let data = groups.start.saturating_mul(read)..groups.end.saturating_mul(read);
        self.write_range(of, data, &mut Each(|bytes: &[u8]| reorderer.feed(bytes, &mut out)))?;
        reorderer.flush(&mut out)
    }

    fn write_repeat(
        &self,
        unit: PieceId,
        range: Range<u64>,
        sink: &mut dyn Sink,
    ) -> Option<io::Result<()>> {
        let mut buffer = Vec::new();
        let unit = match &self.plan[unit] {
            Piece::Literal(bytes) => &self.plan.literals[bytes.clone()],
            _ => {
                self.write(unit, &mut buffer).ok()?;
                &buffer[..]
            }
        };
        Some(write_units(unit, range, sink))
    }
}

/// As much of `range` as lies below `len`.
fn within(range: &Range<u64>, len: u64) -> Range<u64> {
    range.start.min(len)..range.end.max(range.start).min(len)
}

fn write_blob(blob: Blob<'_>, sink: &mut dyn Sink) -> io::Result<()> {
    match blob {
        Blob::Memory(bytes) => sink.bytes(&bytes),
        Blob::File(file, range) => sink.file(&file, range),
    }
}

/// Writes `range` of an endless run of `unit`.
fn write_units(unit: &[u8], range: Range<u64>, sink: &mut dyn Sink) -> io::Result<()> {
    if range.is_empty() || unit.is_empty() {
        return Ok(());
    }
    let (each, mut len) = (unit.len() as u64, range.end - range.start);
    if let skip @ 1.. = range.start % each {
        let head = (each - skip).min(len);
        sink.bytes(&unit[skip as usize..(skip + head) as usize])?;
        len -= head;
    }
    sink.fill(unit, len / each)?;
    sink.bytes(&unit[..(len % each) as usize])
}
