//! The form that the machine runs. It holds no names.

use std::ops::Range;

use crate::types::Type;

/// A variable's place in its function's frame.
pub type Slot = u16;
/// An index into the program's one list of ops.
pub type Address = u32;

/// Setting up so many elements or variables counts as a step.
pub const VALUES_PER_STEP: u16 = 16;

#[derive(Clone)]
pub enum Op {
    Const {
        dest: Slot,
        ty: Type,
        bits: u64,
    },
    Id(Unary),
    Nop,
    Print(Box<[Slot]>),

    Add(Binary),
    Sub(Binary),
    Mul(Binary),
    Div(Binary),
    // `gt` and `ge` become `lt` and `le` with their operands swapped, for all types.
    Eq(Binary),
    Lt(Binary),
    Le(Binary),
    Not(Unary),
    And(Binary),
    Or(Binary),
    FAdd(Binary),
    FSub(Binary),
    FMul(Binary),
    FDiv(Binary),
    FEq(Binary),
    FLt(Binary),
    FLe(Binary),
    FloatToBits(Unary),
    BitsToFloat(Unary),
    CEq(Binary),
    CLt(Binary),
    CLe(Binary),
    CharToInt(Unary),
    IntToChar(Unary),

    Alloc(Unary, Type),
    Free(Slot),
    Load(Unary),
    Store {
        pointer: Slot,
        value: Slot,
    },
    PtrAdd(Binary),

    Jump(Target),
    Branch {
        condition: Slot,
        yes: Target,
        no: Target,
    },
    Call(Box<CallSite>),
    Return(Slot),
    /// Also stands at the end of each function.
    ReturnNothing,
    /// An instruction that is an error whatever the variables hold.
    Invalid,
    /// Where a jump to an undefined label lands. It holds which of the jump's labels that was.
    UndefinedLabel(u8),

    // What `fuse` makes of several instructions.
    BranchIfLess(Test),
    BranchIfEqual(Test),
    AddThenBranchIfLess(Binary, Test),
    IntThenAdd(Int, Binary),
    IntThenSub(Int, Binary),
    IntThenBranchIfLess(Int, Test),
    IntThenBranchIfEqual(Int, Test),
    AddThenReturn(Binary),
    SubThenCall(Binary, Box<CallSite>),
    IntThenSubThenCall(Int, Binary, Box<CallSite>),
    PtrAddThenLoad(Binary, Slot),
    PtrAddThenStore(Binary, Slot),
}

#[derive(Clone, Copy)]
pub struct Unary {
    pub dest: Slot,
    pub operand: Slot,
}

#[derive(Clone, Copy)]
pub struct Binary {
    pub dest: Slot,
    pub left: Slot,
    pub right: Slot,
}

/// A `const` of a small `int`.
#[derive(Clone, Copy)]
pub struct Int {
    pub dest: Slot,
    pub value: i16,
}

/// A comparison of integers, and a branch on it.
#[derive(Clone, Copy)]
pub struct Test {
    pub left: Slot,
    pub right: Slot,
    pub yes: Target,
    pub no: Target,
}

/// Where a jump or a call leads.
#[derive(Clone, Copy)]
pub struct Target {
    pub address: Address,
    /// The instructions from there through the next `jmp`, `br` or `ret`. They are counted at once.
    pub steps: u32,
}

#[derive(Clone)]
pub struct CallSite {
    pub entry: Target,
    /// The slots in the caller's frame. The callee's starts behind them.
    pub caller_size: Slot,
    /// Most small functions need none.
    pub setup: Option<Setup>,
    pub args: Box<[Pass]>,
    pub resume: Resume,
}

/// What a call does beyond passing its arguments.
#[derive(Clone)]
pub struct Setup {
    /// The callee's slots that must not keep a value from an earlier call.
    pub cleared: Range<Slot>,
    /// What the callee's size counts against the limit.
    pub steps: u16,
}

/// One argument, from the caller's frame to the callee's.
#[derive(Clone)]
pub struct Pass {
    pub from: Slot,
    pub to: Slot,
    pub ty: Type,
}

/// How to go on when a call returns.
#[derive(Clone, Copy)]
pub struct Resume {
    /// The op behind the call.
    pub address: Address,
    pub dest: Slot,
    /// The code of the type that must come back, or 0 for no value. Nothing matches it if the call
    /// contradicts the callee's signature.
    pub type_code: u8,
}
