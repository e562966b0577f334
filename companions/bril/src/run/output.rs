//! What `print` writes.

use std::io::Write;

use super::machine::Fault;
use super::value::Value;

#[derive(Clone, Copy)]
pub enum Style {
    /// Bril's own: a line of text for each `print`.
    Lines,
    /// Each value is an integer, and becomes so many bytes (1 to 8), little-endian.
    Words(usize),
}

pub struct Output<'a> {
    sink: &'a mut dyn Write,
    style: Style,
    /// The bytes left before the limit.
    room: u64,
    /// The bytes of one `print`, which is written whole or not at all.
    pending: Vec<u8>,
}

impl<'a> Output<'a> {
    pub fn new(sink: &'a mut dyn Write, style: Style, limit: u64) -> Self {
        Self { sink, style, room: limit, pending: Vec::new() }
    }

    #[inline(never)]
    pub(super) fn print(&mut self, values: impl Iterator<Item = Value>) -> Result<(), Fault> {
        self.pending.clear();
        for (index, value) in values.enumerate() {
            if value.ty().is_none() {
                return Err(Fault::Rule);
            }
            match self.style {
                Style::Lines => {
                    let space = if index == 0 { "" } else { " " };
                    write!(self.pending, "{space}{value}").map_err(Fault::Write)?;
                }
                Style::Words(width) => {
                    let word = value.to().filter(|&integer| fits(integer, width));
                    let word = word.ok_or(Fault::Word { index, width })?;
                    self.pending.extend_from_slice(&word.to_le_bytes()[..width]);
                }
            }
        }
        if let Style::Lines = self.style {
            self.pending.push(b'\n');
        }
        self.room = self.room.checked_sub(self.pending.len() as u64).ok_or(Fault::Output)?;
        self.sink.write_all(&self.pending).map_err(Fault::Write)
    }
}

/// Whether it fits as a signed or as an unsigned number.
fn fits(integer: i64, width: usize) -> bool {
    let values = 1i128 << (8 * width);
    (-values / 2..values).contains(&integer.into())
}
