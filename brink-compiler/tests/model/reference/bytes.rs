//! From cells to their final bytes, by "Order" in docs/functions.md.

use std::collections::HashSet;

use super::Fault;
use crate::layout::Field;

#[derive(Clone, Copy)]
pub enum Cell {
    Byte(u8),
    /// Whatever another cell holds in the end.
    Copy(usize),
    Result {
        call: usize,
        byte: usize,
    },
}

pub struct Call {
    pub function: &'static str,
    /// The cells that it reads.
    pub data: Vec<usize>,
    pub field: Field,
    /// Where it stands.
    pub cell: usize,
}

pub fn resolve(cells: &[Cell], calls: &[Call]) -> Result<Vec<u8>, Fault> {
    let cells = cells.iter().map(|&cell| original(cells, cell)).collect::<Result<_, _>>()?;
    let mut image = Image { cells, calls, results: vec![None; calls.len()] };
    Ok((0..image.cells.len()).map(|cell| image.byte(cell)).collect())
}

pub fn spell(field: Field, value: u64) -> Vec<u8> {
    match field.is_big_endian {
        true => value.to_be_bytes()[8 - field.width..].to_vec(),
        false => value.to_le_bytes()[..field.width].to_vec(),
    }
}

fn original(cells: &[Cell], mut cell: Cell) -> Result<Cell, Fault> {
    for _ in 0..=cells.len() {
        let Cell::Copy(other) = cell else { return Ok(cell) };
        cell = cells[other];
    }
    Err("a byte is a copy of itself")
}

struct Image<'a> {
    /// None is a copy.
    cells: Vec<Cell>,
    calls: &'a [Call],
    results: Vec<Option<u64>>,
}

impl Image<'_> {
    fn byte(&mut self, cell: usize) -> u8 {
        match self.cells[cell] {
            Cell::Byte(byte) => byte,
            Cell::Result { call, byte } => spell(self.calls[call].field, self.result(call))[byte],
            Cell::Copy(_) => unreachable!(),
        }
    }

    fn result(&mut self, reader: usize) -> u64 {
        if let Some(result) = self.results[reader] {
            return result;
        }
        let (calls, cycle) = (self.calls, self.readers_of(reader));
        let rank = |call: usize| (calls[call].cell, call);
        let data = calls[reader].data.iter().map(|&cell| match self.cells[cell] {
            Cell::Result { call, .. } if cycle.contains(&call) && rank(call) >= rank(reader) => 0,
            _ => self.byte(cell),
        });
        let result = compute(calls[reader].function, Vec::from_iter(data));
        *self.results[reader].insert(result)
    }

    /// The calls that read the result of `call`, themselves or through others.
    fn readers_of(&self, call: usize) -> HashSet<usize> {
        let (mut readers, mut pending) = (HashSet::new(), vec![call]);
        while let Some(read) = pending.pop() {
            let holds_it = |&cell: &usize| matches!(self.cells[cell], Cell::Result { call, .. } if call == read);
            let direct =
                (0..self.calls.len()).filter(|&it| self.calls[it].data.iter().any(holds_it));
            pending.extend(direct.filter(|&it| readers.insert(it)));
        }
        readers
    }
}

fn compute(function: &str, data: Vec<u8>) -> u64 {
    let data = data.into_iter().map(u64::from);
    match function {
        "sum8" => data.sum::<u64>() % 256,
        "xor" => data.fold(0, |all, byte| all ^ byte),
        "rdbe16" => data.fold(0, |all, byte| all << 8 | byte),
        "adler32" => {
            let (a, b) = data.fold((1, 0), |(a, b), byte| (a + byte, b + a + byte));
            (b % 65521) << 16 | (a % 65521)
        }
        "crc32" => {
            let shift = |crc: u64, _| (crc >> 1) ^ ((crc & 1) * 0xEDB8_8320);
            data.fold(0xFFFF_FFFF, |crc, byte| (0..8).fold(crc ^ byte, shift)) ^ 0xFFFF_FFFF
        }
        _ => unreachable!("{function}"),
    }
}
