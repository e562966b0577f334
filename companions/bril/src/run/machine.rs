//! The interpreter's loop.

use std::hint::black_box;
use std::io;

use super::compile::Code;
use super::heap::Heap;
use super::op::{Address, Op};
use super::output::Output;
use super::stack::Stack;
use super::value::Value;
use crate::Limits;

/// Setting up so many elements or variables counts as a step.
const VALUES_PER_STEP: i64 = 16;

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
    pub fn run(&mut self, code: &Code<'_>, entry: Address) -> Result<u64, Halt> {
        let allowed = self.limits.steps.try_into().unwrap_or(i64::MAX);
        let steps_left = self.execute(code, entry, allowed)?;
        match self.heap.unfreed().next() {
            Some(address) => Err(Halt { address: address as usize, fault: Fault::Unfreed }),
            None => Ok((allowed - steps_left - self.setup_steps).cast_unsigned()),
        }
    }

    /// Runs until the first frame returns, and gives the steps that are left.
    #[inline(never)]
    fn execute(&mut self, code: &Code<'_>, entry: Address, mut steps: i64) -> Result<i64, Halt> {
        let ops = &code.ops[..];
        let mut address = entry as usize;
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
        // Straight code always ends, so the limit is tested only where control moves.
        macro_rules! test_limit {
            () => {
                if steps < 0 {
                    halt!(Fault::Steps)
                }
            };
        }
        macro_rules! jump {
            ($target:expr) => {{
                test_limit!();
                address = $target as usize;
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
                let (left, right) = need!(frame.operands::<i64>(&$test.operands));
                frame.set($test.operands.dest, ((left $comparison right) != $test.negated).into());
                steps -= i64::from($test.further_steps);
                branch!(left $comparison right, $test.yes, $test.no)
            }};
        }
        macro_rules! next_part {
            () => {
                (address, steps) = (address + 1, steps - 1)
            };
        }
        macro_rules! leave {
            ($value:expr => $dest:pat => $keep:expr) => {{
                test_limit!();
                let Some(resume) = self.stack.leave() else { return Ok(steps) };
                if $value.type_code() != resume.type_code {
                    halt!(Fault::Returned { value: $value, resume: resume.address });
                }
                frame = self.stack.top();
                let $dest = resume.dest;
                $keep;
                address = resume.address as usize;
                continue;
            }};
        }

        loop {
            steps -= 1;
            match &ops[address] {
                &Op::Const { dest, ty, bits } => {
                    frame.set(dest, Value { bits, tag: ty.code().into() });
                }
                Op::Id(op) => frame.set(op.dest, need!(frame.defined(op.operand))),
                Op::Nop => {}
                &Op::Print(index) => {
                    test_limit!();
                    if let Err(fault) =
                        self.output.print(frame.values(&code.prints[index as usize]))
                    {
                        halt!(fault);
                    }
                }

                Op::Add(op) => need!(frame.binary(op, i64::wrapping_add)),
                Op::Sub(op) => need!(frame.binary(op, i64::wrapping_sub)),
                Op::Mul(op) => need!(frame.binary(op, i64::wrapping_mul)),
                Op::Div(op) => match need!(frame.operands::<i64>(op)) {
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
                    test_limit!();
                    let count = need!(frame.get(op.operand).to());
                    match self.heap.allocate(ty, count, address as Address, &mut self.free_memory) {
                        Ok(pointer) => frame.set(op.dest, pointer),
                        Err(fault) => halt!(fault),
                    }
                    steps -= count / VALUES_PER_STEP;
                    self.setup_steps += count / VALUES_PER_STEP;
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

                &Op::Jump(target) => jump!(target),
                Op::Branch { condition, yes, no } => {
                    branch!(need!(frame.get(*condition).to::<bool>()), *yes, *no)
                }
                &Op::Call(index) => {
                    let call = &code.calls[index as usize];
                    let setup_steps = i64::from(call.frame_size) / VALUES_PER_STEP;
                    steps -= setup_steps;
                    self.setup_steps += setup_steps;
                    if let Err(fault) = self.stack.enter(call, &mut self.free_memory) {
                        halt!(fault);
                    }
                    frame = self.stack.top();
                    jump!(call.entry)
                }
                &Op::Return(slot) => {
                    let value = need!(frame.defined(slot));
                    leave!(value => dest => frame.set(dest, value))
                }
                op @ (Op::ReturnNothing | Op::End) => {
                    steps += i64::from(matches!(op, Op::End));
                    leave!(Value::default() => _ => {})
                }
                Op::Invalid => halt!(Fault::Rule),
                &Op::UndefinedLabel(index) => halt!(Fault::Label(index)),

                Op::BranchIfLess(test) => compare_and_branch!(test, <),
                Op::BranchIfEqual(test) => compare_and_branch!(test, ==),
                Op::AddThenBranchIfLess(add, test) => {
                    need!(frame.binary(add, i64::wrapping_add));
                    next_part!();
                    compare_and_branch!(test, <)
                }
                Op::PtrAddThenLoad(add, dest) => {
                    let pointer = need!(frame.add_to_pointer(add));
                    next_part!();
                    frame.set(*dest, need!(self.heap.load(pointer), Fault::Pointer));
                }
                Op::PtrAddThenStore(add, value) => {
                    let pointer = need!(frame.add_to_pointer(add));
                    next_part!();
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
