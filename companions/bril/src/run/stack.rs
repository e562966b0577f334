//! The variables of all open calls. They are on the host's heap, so recursion cannot overflow its
//! stack.

use super::machine::Fault;
use super::op::{Binary, CallSite, Resume, Slot, Unary};
use super::value::{Scalar, VALUE_SIZE, Value};

/// So many slots always lie beyond the start of the top frame. No [`Slot`] is outside them, which
/// spares each access its bounds check.
pub const MAX_SLOTS: usize = 1 << Slot::BITS;
/// Clearing a fixed number of slots is quicker than clearing just those of a small frame.
const ALWAYS_CLEARED: usize = 16;

pub struct Stack {
    // The halves of each `Value`, apart: copying both at once would stall behind their two stores.
    bits: Vec<u64>,
    tags: Vec<u64>,
    /// Where the top frame starts.
    base: usize,
    open_calls: Vec<Resume>,
    max_depth: usize,
}

impl Stack {
    pub fn new(max_depth: u64) -> Self {
        let max_depth = max_depth.try_into().unwrap_or(usize::MAX);
        let [bits, tags] = [(); 2].map(|()| vec![0; MAX_SLOTS]);
        Self { bits, tags, base: 0, open_calls: Vec::new(), max_depth }
    }

    #[inline(always)]
    pub fn top(&mut self) -> Frame<'_> {
        let window =
            |all| <[u64]>::first_chunk_mut(all).expect("`enter` leaves room for any frame");
        Frame {
            bits: window(&mut self.bits[self.base..]),
            tags: window(&mut self.tags[self.base..]),
        }
    }

    /// Opens a frame that holds only the arguments. On a fault the caller's frame stays on top.
    #[inline(always)]
    pub fn enter(&mut self, call: &CallSite, free_memory: &mut u64) -> Result<(), Fault> {
        let base = self.base + call.resume.frame_size as usize;
        let size = call.frame_size as usize;
        if self.open_calls.len() >= self.max_depth {
            return Err(Fault::Depth);
        }
        if base + MAX_SLOTS > self.tags.len() {
            self.grow(base + MAX_SLOTS, free_memory)?;
        }
        self.tags[base..base + ALWAYS_CLEARED].fill(0);
        if size > ALWAYS_CLEARED {
            self.tags[base..base + size.min(MAX_SLOTS)].fill(0);
        }
        for pass in &call.args {
            let (from, to) = (self.base + usize::from(pass.from), base + usize::from(pass.to));
            let value = Value { bits: self.bits[from], tag: self.tags[from] };
            if value.type_code() != pass.ty.code() {
                return Err(Fault::Rule);
            }
            (self.bits[to], self.tags[to]) = (value.bits, value.tag);
        }
        self.open_calls.push(call.resume);
        self.base = base;
        Ok(())
    }

    /// Closes the top frame, unless it is the first.
    #[inline(always)]
    pub fn leave(&mut self) -> Option<Resume> {
        let resume = self.open_calls.pop()?;
        self.base -= resume.frame_size as usize;
        Some(resume)
    }

    pub fn depth(&self) -> usize {
        self.open_calls.len()
    }

    #[cold]
    fn grow(&mut self, needed: usize, free_memory: &mut u64) -> Result<(), Fault> {
        // In steps of an eighth, so that little of the limit goes to slots that are never used.
        let len = self.tags.len();
        let more = (needed - len).max((len - MAX_SLOTS) / 8);
        *free_memory = free_memory.checked_sub(more as u64 * VALUE_SIZE).ok_or(Fault::Memory)?;
        for half in [&mut self.bits, &mut self.tags] {
            half.try_reserve_exact(more).map_err(|_| Fault::HostMemory)?;
            half.resize(len + more, 0);
        }
        Ok(())
    }
}

/// The variables of one call. An operation gives `None` if an operand is missing or of another
/// type, and then changes nothing.
pub struct Frame<'a> {
    bits: &'a mut [u64; MAX_SLOTS],
    tags: &'a mut [u64; MAX_SLOTS],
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
    pub fn operands<T: Scalar>(&self, op: &Binary) -> Option<(T, T)> {
        Some((self.get(op.left).to()?, self.get(op.right).to()?))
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
        let (left, right) = self.operands(op)?;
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
