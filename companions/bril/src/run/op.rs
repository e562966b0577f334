//! The form that the machine runs. It holds no names.

use crate::types::Type;

/// A variable's place in its function's frame.
pub type Slot = u16;
/// An index into the program's one list of ops.
pub type Address = u32;

#[derive(Clone, Copy)]
pub enum Op {
    Const {
        dest: Slot,
        ty: Type,
        bits: u64,
    },
    Id(Unary),
    Nop,
    /// An index into the program's lists of printed variables.
    Print(u32),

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

    Jump(Address),
    Branch {
        condition: Slot,
        yes: Address,
        no: Address,
    },
    /// An index into the program's call sites.
    Call(u32),
    Return(Slot),
    ReturnNothing,
    /// The end of a function's body, which is not an instruction.
    End,
    /// An instruction that is an error whatever the variables hold.
    Invalid,
    /// Where a jump to an undefined label lands. It holds which of the jump's labels that was.
    UndefinedLabel(u8),

    // What `fuse` makes of several instructions.
    BranchIfLess(Test),
    BranchIfEqual(Test),
    AddThenBranchIfLess(Binary, Test),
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

/// A comparison of integers, and a branch on it.
#[derive(Clone, Copy)]
pub struct Test {
    pub operands: Binary,
    /// Whether the destination gets the opposite of the comparison. The branch is not affected.
    pub negated: bool,
    /// The instructions that this stands for, beyond the first.
    pub further_steps: u8,
    pub yes: Address,
    pub no: Address,
}

pub struct CallSite {
    pub entry: Address,
    /// The slots in the callee's frame.
    pub frame_size: u32,
    pub args: Box<[Pass]>,
    pub resume: Resume,
}

/// One argument, from the caller's frame to the callee's.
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
    /// The slots in the caller's frame.
    pub frame_size: u32,
    pub dest: Slot,
    /// The code of the type that must come back, or 0 for no value. Nothing matches it if the call
    /// contradicts the callee's signature.
    pub type_code: u8,
}
