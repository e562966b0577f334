//! The interpreter's loop.

use std::hint::black_box;
use std::io;

use super::compile::Code;
use super::heap::Heap;
use super::op::{Address, Op, Target, VALUES_PER_STEP};
use super::output::Output;
use super::stack::Stack;
use super::value::Value;
use crate::Limits;

pub struct Machine<'a> {
    pub stack: Stack,
    pub heap: Heap,
    pub limits: &'a Limits,
    output: Output<'a>,
    free_memory: u64,
    /// Steps that count against the limit, but are not instructions.
    setup_steps: i64,
}

/// Where and why the machine stopped. The variables are as they were before that op.
pub struct Halt {
    pub address: usize,
    pub fault: Fault,
}

pub enum Fault {
    /// The instruction or its operands break one of the [`rules`](crate::rules).
    Rule,
    /// The same, or else the pointer points at the wrong place.
    Pointer,
    /// Which of the jump's labels is undefined.
    Label(u8),
    DivisionByZero,
    NoCharacter(i64),
    /// The elements asked of `alloc` are not positive.
    Count(i64),
    /// The value returned to the call before `resume` is not what it takes.
    Returned {
        value: Value,
        resume: Address,
    },
    Unfreed,
    /// The printed value at `index` is no integer of `width` bytes.
    Word {
        index: usize,
        width: usize,
    },
    Steps,
    Memory,
    HostMemory,
    Depth,
    Output,
    Write(io::Error),
}

impl<'a> Machine<'a> {
    pub fn new(limits: &'a Limits, output: Output<'a>) -> Self {
        let (stack, heap) = (Stack::new(limits.depth), Heap::default());
        Self { stack, heap, limits, output, free_memory: limits.memory, setup_steps: 0 }
    }

    /// Gives the number of instructions executed.
    pub fn run(&mut self, code: &Code<'_>, entry: Target) -> Result<u64, Halt> {
        let allowed = self.limits.steps.try_into().unwrap_or(i64::MAX);
        let steps_left = self.execute(code, entry, allowed)?;
        match self.heap.unfreed().next() {
            Some(address) => Err(Halt { address: address as usize, fault: Fault::Unfreed }),
            None => Ok((allowed - steps_left - self.setup_steps).cast_unsigned()),
        }
    }

    /// Runs until the first frame returns, and gives the steps that are left.
    #[inline(never)]
    fn execute(&mut self, code: &Code<'_>, entry: Target, mut steps: i64) -> Result<i64, Halt> {
        let ops = &code.ops[..];
        let mut address = entry.address as usize;
        let mut frame = self.stack.top();

        macro_rules! halt {
            ($fault:expr) => {
                return Err(halt(address, $fault))
            };
        }
        macro_rules! need {
            ($option:expr) => {
                need!($option, Fault::Rule)
            };
            ($option:expr, $fault:expr) => {
                match $option {
                    Some(value) => value,
                    None => halt!($fault),
                }
            };
        }
        macro_rules! take_steps {
            ($count:expr) => {
                steps -= i64::from($count);
                if steps < 0 {
                    halt!(Fault::Steps)
                }
            };
        }
        macro_rules! take_setup_steps {
            ($count:expr) => {
                self.setup_steps += i64::from($count);
                take_steps!($count);
            };
        }
        macro_rules! jump {
            ($target:expr) => {{
                take_steps!($target.steps);
                address = $target.address as usize;
                continue;
            }};
        }
        // `black_box` keeps this a branch. As a conditional move, it would make every later op wait
        // for the condition.
        macro_rules! branch {
            ($condition:expr, $yes:expr, $no:expr) => {
                if $condition {
                    black_box(());
                    jump!($yes)
                } else {
                    jump!($no)
                }
            };
        }
        macro_rules! compare_and_branch {
            ($test:expr, $comparison:tt) => {{
                let (left, right) = need!(frame.operands::<i64>($test.left, $test.right));
                branch!(left $comparison right, $test.yes, $test.no)
            }};
        }
        macro_rules! set_int {
            ($int:expr) => {
                frame.set($int.dest, i64::from($int.value).into());
                address += 1;
            };
        }
        macro_rules! enter {
            ($call:expr) => {{
                frame = match self.stack.enter($call, &mut self.free_memory) {
                    Ok(frame) => frame,
                    Err(fault) => halt!(fault),
                };
                if let Some(setup) = &$call.setup {
                    frame.clear(&setup.cleared);
                    take_setup_steps!(setup.steps);
                }
                jump!($call.entry)
            }};
        }
        macro_rules! leave {
            ($value:expr) => {{
                let value: Value = $value;
                let Some(resume) = self.stack.leave() else { return Ok(steps) };
                if value.type_code() != resume.type_code {
                    halt!(Fault::Returned { value, resume: resume.address });
                }
                frame = self.stack.top();
                if value.tag != 0 {
                    frame.set(resume.dest, value);
                }
                address = resume.address as usize;
                continue;
            }};
        }

        take_steps!(entry.steps);
        loop {
            match &ops[address] {
                &Op::Const { dest, ty, bits } => {
                    frame.set(dest, Value { bits, tag: ty.code().into() });
                }
                Op::Id(op) => frame.set(op.dest, need!(frame.defined(op.operand))),
                Op::Nop => {}
                Op::Print(slots) => {
                    if let Err(fault) = self.output.print(frame.values(slots)) {
                        halt!(fault);
                    }
                }

                Op::Add(op) => need!(frame.binary(op, i64::wrapping_add)),
                Op::Sub(op) => need!(frame.binary(op, i64::wrapping_sub)),
                Op::Mul(op) => need!(frame.binary(op, i64::wrapping_mul)),
                Op::Div(op) => match need!(frame.operands::<i64>(op.left, op.right)) {
                    (_, 0) => halt!(Fault::DivisionByZero),
                    (left, right) => frame.set(op.dest, left.wrapping_div(right).into()),
                },
                Op::Eq(op) => need!(frame.binary(op, |a: i64, b| a == b)),
                Op::Lt(op) => need!(frame.binary(op, |a: i64, b| a < b)),
                Op::Le(op) => need!(frame.binary(op, |a: i64, b| a <= b)),
                Op::Not(op) => need!(frame.unary(op, |a: bool| !a)),
                Op::And(op) => need!(frame.binary(op, |a: bool, b| a & b)),
                Op::Or(op) => need!(frame.binary(op, |a: bool, b| a | b)),
                Op::FAdd(op) => need!(frame.binary(op, |a: f64, b| a + b)),
                Op::FSub(op) => need!(frame.binary(op, |a: f64, b| a - b)),
                Op::FMul(op) => need!(frame.binary(op, |a: f64, b| a * b)),
                Op::FDiv(op) => need!(frame.binary(op, |a: f64, b| a / b)),
                Op::FEq(op) => need!(frame.binary(op, |a: f64, b| a == b)),
                Op::FLt(op) => need!(frame.binary(op, |a: f64, b| a < b)),
                Op::FLe(op) => need!(frame.binary(op, |a: f64, b| a <= b)),
                Op::FloatToBits(op) => need!(frame.unary(op, |a: f64| a.to_bits().cast_signed())),
                Op::BitsToFloat(op) => {
                    need!(frame.unary(op, |a: i64| f64::from_bits(a.cast_unsigned())));
                }
                Op::CEq(op) => need!(frame.binary(op, |a: char, b| a == b)),
                Op::CLt(op) => need!(frame.binary(op, |a: char, b| a < b)),
                Op::CLe(op) => need!(frame.binary(op, |a: char, b| a <= b)),
                Op::CharToInt(op) => need!(frame.unary(op, |a: char| i64::from(u32::from(a)))),
                Op::IntToChar(op) => {
                    let integer: i64 = need!(frame.get(op.operand).to());
                    let character = integer.try_into().ok().and_then(char::from_u32);
                    frame.set(op.dest, need!(character, Fault::NoCharacter(integer)).into());
                }

                &Op::Alloc(op, ty) => {
                    let count = need!(frame.get(op.operand).to());
                    match self.heap.allocate(ty, count, address as Address, &mut self.free_memory) {
                        Ok(pointer) => frame.set(op.dest, pointer),
                        Err(fault) => halt!(fault),
                    }
                    take_setup_steps!(count / i64::from(VALUES_PER_STEP));
                }
                &Op::Free(pointer) => {
                    need!(
                        self.heap.free(frame.get(pointer), &mut self.free_memory),
                        Fault::Pointer
                    );
                }
                Op::Load(op) => {
                    frame
                        .set(op.dest, need!(self.heap.load(frame.get(op.operand)), Fault::Pointer));
                }
                &Op::Store { pointer, value } => {
                    need!(self.heap.store(frame.get(pointer), frame.get(value)), Fault::Pointer);
                }
                Op::PtrAdd(op) => _ = need!(frame.add_to_pointer(op)),

                Op::Jump(target) => jump!(target),
                Op::Branch { condition, yes, no } => {
                    branch!(need!(frame.get(*condition).to::<bool>()), yes, no)
                }
                Op::Call(call) => enter!(call),
                &Op::Return(slot) => leave!(need!(frame.defined(slot))),
                Op::ReturnNothing => leave!(Value::default()),
                Op::Invalid => halt!(Fault::Rule),
                &Op::UndefinedLabel(index) => halt!(Fault::Label(index)),

                Op::BranchIfLess(test) => compare_and_branch!(test, <),
                Op::BranchIfEqual(test) => compare_and_branch!(test, ==),
                Op::AddThenBranchIfLess(add, test) => {
                    need!(frame.binary(add, i64::wrapping_add));
                    address += 1;
                    compare_and_branch!(test, <)
                }
                Op::IntThenAdd(int, add) => {
                    set_int!(int);
                    need!(frame.binary(add, i64::wrapping_add));
                }
                Op::IntThenSub(int, sub) => {
                    set_int!(int);
                    need!(frame.binary(sub, i64::wrapping_sub));
                }
                Op::IntThenBranchIfLess(int, test) => {
                    set_int!(int);
                    compare_and_branch!(test, <)
                }
                Op::IntThenBranchIfEqual(int, test) => {
                    set_int!(int);
                    compare_and_branch!(test, ==)
                }
                Op::AddThenReturn(add) => {
                    let (left, right) = need!(frame.operands::<i64>(add.left, add.right));
                    address += 1;
                    leave!(left.wrapping_add(right).into())
                }
                Op::SubThenCall(sub, call) => {
                    need!(frame.binary(sub, i64::wrapping_sub));
                    address += 1;
                    enter!(call)
                }
                Op::IntThenSubThenCall(int, sub, call) => {
                    set_int!(int);
                    need!(frame.binary(sub, i64::wrapping_sub));
                    address += 1;
                    enter!(call)
                }
                Op::PtrAddThenLoad(add, dest) => {
                    let pointer = need!(frame.add_to_pointer(add));
                    address += 1;
                    frame.set(*dest, need!(self.heap.load(pointer), Fault::Pointer));
                }
                Op::PtrAddThenStore(add, value) => {
                    let pointer = need!(frame.add_to_pointer(add));
                    address += 1;
                    need!(self.heap.store(pointer, frame.get(*value)), Fault::Pointer);
                }
            }
            address += 1;
        }
    }
}

/// A call that tells the optimiser which paths are rare.
#[cold]
#[inline(never)]
fn halt(address: usize, fault: Fault) -> Halt {
    Halt { address, fault }
}
