//! The variables of all open calls. They are on the host's heap, so recursion cannot overflow its
//! stack.

use std::ops::Range;

use super::machine::Fault;
use super::op::{Binary, CallSite, Resume, Slot, Unary};
use super::value::{Scalar, VALUE_SIZE, Value};

/// No [`Slot`] lies outside an array of this size, which spares each access its bounds check.
const FRAME: usize = 1 << Slot::BITS;
/// So many slots lie behind the start of a frame that makes a call: room for it and the next.
const TWO_FRAMES: usize = 2 * FRAME;
/// Slots for calls from the start, as growing copies the whole stack.
const FIRST_ROOM: usize = 4096;

pub struct Stack {
    // The halves of each `Value`, apart: copying both at once would stall behind their two stores.
    bits: Vec<u64>,
    tags: Vec<u64>,
    /// Where the top frame starts.
    base: u32,
    /// Each with the start of the caller's frame.
    open_calls: Vec<(Resume, u32)>,
    max_depth: usize,
}

impl Stack {
    pub fn new(max_depth: u64) -> Self {
        let max_depth = max_depth.try_into().unwrap_or(usize::MAX);
        let [bits, tags] = [(); 2].map(|()| vec![0; TWO_FRAMES + FIRST_ROOM]);
        Self { bits, tags, base: 0, open_calls: Vec::new(), max_depth }
    }

    #[inline(always)]
    pub fn top(&mut self) -> Frame<'_> {
        let base = self.base as usize;
        Frame { bits: window(&mut self.bits, base), tags: window(&mut self.tags, base) }
    }

    /// Opens a frame with the arguments. On a fault the caller's frame stays on top.
    #[inline(always)]
    pub fn enter(&mut self, call: &CallSite, free_memory: &mut u64) -> Result<Frame<'_>, Fault> {
        let (base, offset) = (self.base as usize, usize::from(call.caller_size));
        if self.open_calls.len() >= self.max_depth {
            return Err(Fault::Depth);
        }
        if base + TWO_FRAMES > self.tags.len() {
            self.grow(base + TWO_FRAMES, free_memory)?;
        }
        let tags = window::<TWO_FRAMES>(&mut self.tags, base);
        let bits = window::<TWO_FRAMES>(&mut self.bits, base);
        for pass in &call.args {
            let (from, to) = (usize::from(pass.from), offset + usize::from(pass.to));
            let value = Value { bits: bits[from], tag: tags[from] };
            if value.type_code() != pass.ty.code() {
                return Err(Fault::Rule);
            }
            (bits[to], tags[to]) = (value.bits, value.tag);
        }
        self.open_calls.push((call.resume, self.base));
        self.base += u32::from(call.caller_size);
        Ok(Frame { bits: window(bits, offset), tags: window(tags, offset) })
    }

    /// Closes the top frame, unless it is the first.
    #[inline(always)]
    pub fn leave(&mut self) -> Option<Resume> {
        let resume;
        (resume, self.base) = self.open_calls.pop()?;
        Some(resume)
    }

    pub fn depth(&self) -> usize {
        self.open_calls.len()
    }

    #[cold]
    fn grow(&mut self, needed: usize, free_memory: &mut u64) -> Result<(), Fault> {
        // In steps of an eighth, so that little of the limit goes to slots that are never used.
        let len = self.tags.len();
        let more = (needed - len).max((len - TWO_FRAMES) / 8);
        *free_memory = free_memory.checked_sub(more as u64 * VALUE_SIZE).ok_or(Fault::Memory)?;
        u32::try_from(len + more).map_err(|_| Fault::HostMemory)?;
        for half in [&mut self.bits, &mut self.tags] {
            half.try_reserve_exact(more).map_err(|_| Fault::HostMemory)?;
            half.resize(len + more, 0);
        }
        Ok(())
    }
}

#[inline(always)]
fn window<const N: usize>(slots: &mut [u64], start: usize) -> &mut [u64; N] {
    (&mut slots[start..start + N]).try_into().expect("the range has N slots")
}

/// The variables of one call. An operation gives `None` if an operand is missing or of another
/// type, and then changes nothing.
pub struct Frame<'a> {
    bits: &'a mut [u64; FRAME],
    tags: &'a mut [u64; FRAME],
}

impl Frame<'_> {
    #[inline(always)]
    pub fn get(&self, slot: Slot) -> Value {
        Value { bits: self.bits[usize::from(slot)], tag: self.tags[usize::from(slot)] }
    }

    #[inline(always)]
    pub fn set(&mut self, slot: Slot, value: Value) {
        self.bits[usize::from(slot)] = value.bits;
        self.tags[usize::from(slot)] = value.tag;
    }

    #[inline(always)]
    pub fn clear(&mut self, slots: &Range<Slot>) {
        #[cold]
        #[inline(never)]
        fn clear(tags: &mut [u64]) {
            tags.fill(0);
        }
        clear(&mut self.tags[slots.start.into()..slots.end.into()]);
    }

    /// The iterator holds no reference to the frame itself, which can so stay in registers.
    #[inline(always)]
    pub fn values(&self, slots: &[Slot]) -> impl Iterator<Item = Value> {
        let (bits, tags) = (&*self.bits, &*self.tags);
        slots
            .iter()
            .map(|&slot| usize::from(slot))
            .map(|at| Value { bits: bits[at], tag: tags[at] })
    }

    #[inline(always)]
    pub fn defined(&self, slot: Slot) -> Option<Value> {
        Some(self.get(slot)).filter(|value| value.tag != 0)
    }

    #[inline(always)]
    pub fn operands<T: Scalar>(&self, left: Slot, right: Slot) -> Option<(T, T)> {
        Some((self.get(left).to()?, self.get(right).to()?))
    }

    #[inline(always)]
    pub fn unary<T: Scalar, R: Scalar>(&mut self, op: &Unary, f: impl Fn(T) -> R) -> Option<()> {
        self.set(op.dest, f(self.get(op.operand).to()?).into());
        Some(())
    }

    #[inline(always)]
    pub fn binary<T: Scalar, R: Scalar>(
        &mut self,
        op: &Binary,
        f: impl Fn(T, T) -> R,
    ) -> Option<()> {
        let (left, right) = self.operands(op.left, op.right)?;
        self.set(op.dest, f(left, right).into());
        Some(())
    }

    /// Also gives the new pointer.
    #[inline(always)]
    pub fn add_to_pointer(&mut self, op: &Binary) -> Option<Value> {
        let pointer = self.get(op.left).offset(self.get(op.right).to()?)?;
        self.set(op.dest, pointer);
        Some(pointer)
    }
}
