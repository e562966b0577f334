//! Executes operations on a tape.

use super::Fault;
use super::code::Op;
use super::streams::Streams;
use crate::instruction::{Operand, Operator, Place};

/// Output is flushed after so many steps, so that a slow program shows its progress.
const STEPS_PER_FLUSH: u64 = 1 << 24;
const CELLS_PER_SCAN_STEP: usize = 8;

/// Values are computed in 64 bits, and cut when they are stored.
pub trait Cell: Copy + Into<u64> {
    fn cut(value: u64) -> Self;
}

macro_rules! cells {
    ($($type:ty),*) => {$(
        impl Cell for $type {
            fn cut(value: u64) -> Self {
                value as Self
            }
        }
    )*};
}

cells!(u8, u16, u32, u64);

/// Runs at most `steps` operations, and tells how many it ran. A fault comes with the index of its operation.
pub fn execute<C: Cell>(
    ops: &[Op],
    cells: usize,
    streams: &mut Streams<'_>,
    steps: u64,
) -> Result<u64, (usize, Fault)> {
    let mut tape = vec![C::cut(0); cells];
    let mut machine = Machine { tape: &mut tape, pointer: 0 };
    let (mut next, mut until_flush, mut left) = (0, 0, steps);
    while let Some(op) = ops.get(next) {
        if until_flush == 0 {
            until_flush = next_stretch(streams, &mut left).map_err(|fault| (next, fault))?;
        }
        until_flush -= 1;
        next = machine.step(streams, op, next).map_err(|fault| (next, fault))?;
    }
    Ok(steps - left - until_flush)
}

/// Takes the steps up to the next flush out of `steps`.
#[cold]
fn next_stretch(streams: &mut Streams<'_>, steps: &mut u64) -> Result<u64, Fault> {
    streams.flush().map_err(Fault::Output)?;
    let stretch = STEPS_PER_FLUSH.min(*steps);
    *steps -= stretch;
    if stretch == 0 { Err(Fault::StepLimit) } else { Ok(stretch) }
}

struct Machine<'a, C> {
    tape: &'a mut [C],
    /// It may leave the tape, as long as nothing is accessed there.
    pointer: u64,
}

impl<C: Cell> Machine<'_, C> {
    /// Executes `op`, which has the index `index`, and gives the index of the next.
    #[inline(always)]
    fn step(&mut self, streams: &mut Streams<'_>, op: &Op, index: usize) -> Result<usize, Fault> {
        match *op {
            Op::Add { at, value } => self.update(at, |old| old.wrapping_add(value))?,
            Op::Set { at, value } => self.update(at, |_| value)?,
            Op::AddMultiple { from, to, factor } => self.add_multiple(from, to, factor)?,
            Op::Drain { from, to, factor } => {
                self.add_multiple(from, to, factor)?;
                self.update(from, |_| 0)?;
            }
            Op::Scan { shift, stride } => {
                self.shift(shift);
                // A scan that is not done takes another step, so that the limit holds for it too.
                for _ in 0..CELLS_PER_SCAN_STEP {
                    if self.value(Operand::CURRENT)? == 0 {
                        return Ok(index + 1);
                    }
                    self.shift(stride);
                }
                self.shift(shift.wrapping_neg());
                return Ok(index);
            }
            Op::Enter { shift, target } => {
                self.shift(shift);
                if self.value(Operand::CURRENT)? == 0 {
                    return Ok(target);
                }
            }
            Op::Repeat { shift, target } => {
                self.shift(shift);
                if self.value(Operand::CURRENT)? != 0 {
                    return Ok(target);
                }
            }
            Op::JumpIfZero { test, target } if self.value(test)? == 0 => return Ok(target),
            Op::JumpUnlessZero { test, target } if self.value(test)? != 0 => return Ok(target),
            Op::JumpIfZero { .. } | Op::JumpUnlessZero { .. } => {}
            Op::Right(operand) => self.value(operand).map(|cells| self.shift(cells))?,
            Op::Left(operand) => {
                self.value(operand).map(|cells| self.shift(cells.wrapping_neg()))?
            }
            Op::Update { operator, at, operand } => {
                let value = self.value(operand)?;
                self.update(at, |old| apply(operator, old, value))?;
            }
            Op::Write(operand) => streams.write(self.value(operand)? as u8)?,
            Op::Read(place) => {
                let cell = self.cell(place).map_err(Fault::OffTape)?;
                *cell = C::cut(streams.read()?);
            }
            Op::Call => return Err(Fault::Call),
        }
        Ok(index + 1)
    }

    #[inline(always)]
    fn add_multiple(&mut self, from: u64, to: u64, factor: u64) -> Result<(), Fault> {
        match (*self.cell(Place::Relative(from)).map_err(Fault::CounterOffTape)?).into() {
            0 => Ok(()),
            count => self.update(to, |old| old.wrapping_add(count.wrapping_mul(factor))),
        }
    }

    #[inline(always)]
    fn update(&mut self, offset: u64, change: impl FnOnce(u64) -> u64) -> Result<(), Fault> {
        let cell = self.cell(Place::Relative(offset)).map_err(Fault::OffTape)?;
        *cell = C::cut(change((*cell).into()));
        Ok(())
    }

    #[inline(always)]
    fn value(&mut self, operand: Operand) -> Result<u64, Fault> {
        match operand {
            Operand::Literal(value) => Ok(value),
            Operand::Cell(place) => Ok((*self.cell(place).map_err(Fault::OffTape)?).into()),
        }
    }

    /// The error is the number of a cell that is off the tape.
    #[inline(always)]
    fn cell(&mut self, place: Place) -> Result<&mut C, u64> {
        let number = match place {
            Place::Absolute(number) => number,
            Place::Relative(offset) => self.pointer.wrapping_add(offset),
        };
        usize::try_from(number).ok().and_then(|index| self.tape.get_mut(index)).ok_or(number)
    }

    #[inline(always)]
    fn shift(&mut self, cells: u64) {
        self.pointer = self.pointer.wrapping_add(cells);
    }
}

fn apply(operator: Operator, cell: u64, operand: u64) -> u64 {
    match operator {
        Operator::Add => cell.wrapping_add(operand),
        Operator::Subtract => cell.wrapping_sub(operand),
        Operator::And => cell & operand,
        Operator::Or => cell | operand,
        Operator::Xor => cell ^ operand,
        Operator::ShiftLeft | Operator::ShiftRight if operand >= 64 => 0,
        Operator::ShiftLeft => cell << operand,
        Operator::ShiftRight => cell >> operand,
        Operator::Not => !operand,
        Operator::Set => operand,
    }
}
