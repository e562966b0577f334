//! The operations, and what each takes and gives.

use crate::types::Type;

macro_rules! opcodes {
    ($($variant:ident $name:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Opcode { $($variant),* }

        impl Opcode {
            pub const NAMES: &[&str] = &[$($name),*];

            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

opcodes! {
    Const "const" Id "id" Print "print" Nop "nop"
    Jmp "jmp" Br "br" Call "call" Ret "ret"
    Add "add" Sub "sub" Mul "mul" Div "div"
    Eq "eq" Lt "lt" Le "le" Gt "gt" Ge "ge"
    Not "not" And "and" Or "or"
    Alloc "alloc" Free "free" Store "store" Load "load" PtrAdd "ptradd"
    FAdd "fadd" FSub "fsub" FMul "fmul" FDiv "fdiv"
    FEq "feq" FLt "flt" FLe "fle" FGt "fgt" FGe "fge"
    FloatToBits "float2bits" BitsToFloat "bits2float"
    CEq "ceq" CLt "clt" CLe "cle" CGt "cgt" CGe "cge"
    CharToInt "char2int" IntToChar "int2char"
}

/// What a variable operand must hold.
#[derive(Clone, Copy)]
pub enum Takes {
    Exactly(Type),
    Anything,
    Pointer,
    /// What the first operand points at.
    Pointee,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Gives {
    Nothing,
    Exactly(Type),
    /// The type of the first operand.
    Same,
    /// What the first operand points at.
    Pointee,
    /// The type that is written on the destination.
    Declared,
    /// Whatever the function returns, if anything.
    Returned,
}

impl Opcode {
    /// The variable operands. `None` is for `print`, `call` and `ret`, whose number varies.
    pub fn takes(self) -> Option<&'static [Takes]> {
        use Opcode::*;
        const INT: Takes = Takes::Exactly(Type::INT);
        const BOOL: Takes = Takes::Exactly(Type::BOOL);
        const FLOAT: Takes = Takes::Exactly(Type::FLOAT);
        const CHAR: Takes = Takes::Exactly(Type::CHAR);
        Some(match self {
            Print | Call | Ret => return None,
            Const | Nop | Jmp => &[],
            Id => &[Takes::Anything],
            Add | Sub | Mul | Div | Eq | Lt | Le | Gt | Ge => &[INT, INT],
            Alloc | BitsToFloat | IntToChar => &[INT],
            And | Or => &[BOOL, BOOL],
            Not | Br => &[BOOL],
            Free | Load => &[Takes::Pointer],
            Store => &[Takes::Pointer, Takes::Pointee],
            PtrAdd => &[Takes::Pointer, INT],
            FAdd | FSub | FMul | FDiv | FEq | FLt | FLe | FGt | FGe => &[FLOAT, FLOAT],
            FloatToBits => &[FLOAT],
            CEq | CLt | CLe | CGt | CGe => &[CHAR, CHAR],
            CharToInt => &[CHAR],
        })
    }

    pub fn gives(self) -> Gives {
        use Opcode::*;
        match self {
            Print | Nop | Jmp | Br | Ret | Free | Store => Gives::Nothing,
            Add | Sub | Mul | Div | FloatToBits | CharToInt => Gives::Exactly(Type::INT),
            Eq | Lt | Le | Gt | Ge | Not | And | Or => Gives::Exactly(Type::BOOL),
            FEq | FLt | FLe | FGt | FGe | CEq | CLt | CLe | CGt | CGe => Gives::Exactly(Type::BOOL),
            FAdd | FSub | FMul | FDiv | BitsToFloat => Gives::Exactly(Type::FLOAT),
            IntToChar => Gives::Exactly(Type::CHAR),
            Id | PtrAdd => Gives::Same,
            Load => Gives::Pointee,
            Const | Alloc => Gives::Declared,
            Call => Gives::Returned,
        }
    }

    pub fn labels(self) -> usize {
        match self {
            Self::Jmp => 1,
            Self::Br => 2,
            _ => 0,
        }
    }
}
