//! The macros and functions that the statements use.
//!
//! A function is defined only once it is asked for, since compilers warn of an unused one.

use std::collections::BTreeSet;

use super::Memory;
use crate::config::Config;
use crate::instruction::Place;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Function {
    Cell,
    Memory,
    Read,
    Write,
    ShiftLeft,
    ShiftRight,
}

pub struct Support<'a> {
    config: &'a Config,
    memory: Memory,
    used: BTreeSet<Function>,
    highest_address: u64,
}

impl<'a> Support<'a> {
    pub fn new(config: &'a Config, memory: Memory) -> Self {
        let start = config.dp_start.filter(|_| memory == Memory::BareMetal);
        let highest_address = start.map_or(0, |(address, _)| address);
        Self { config, memory, used: BTreeSet::new(), highest_address }
    }

    /// The name of `function`.
    pub fn call(&mut self, function: Function) -> &'static str {
        self.used.insert(function);
        match function {
            Function::Cell => "ebf_cell",
            Function::Memory => "ebf_memory",
            Function::Read => "ebf_read",
            Function::Write => "putchar",
            Function::ShiftLeft => "ebf_shift_left",
            Function::ShiftRight => "ebf_shift_right",
        }
    }

    /// An lvalue for the cell at `place`. A failed check names `line` and `column`.
    pub fn cell(&mut self, place: Place, (line, column): (usize, usize)) -> String {
        let number = match (place, self.memory) {
            (Place::Absolute(address), Memory::BareMetal) => {
                self.highest_address = self.highest_address.max(address);
                return format!("*{}((uintptr_t){address:#X}u)", self.call(Function::Memory));
            }
            (Place::Relative(offset), Memory::BareMetal | Memory::SharedTape) => {
                return format!(
                    "*{}(EBF_ADDRESS({}))",
                    self.call(Function::Memory),
                    signed(offset)
                );
            }
            (Place::Absolute(number), _) => format!("{number}u"),
            (Place::Relative(0), Memory::PrivateTape) => "dp".into(),
            (Place::Relative(offset), Memory::PrivateTape) => match offset as i64 {
                ..0 => format!("dp - {}u", offset.wrapping_neg()),
                _ => format!("dp + {offset}u"),
            },
        };
        format!("*{}({number}, \"{line}:{column}\")", self.call(Function::Cell))
    }

    pub fn definitions(&self) -> String {
        let mut parts = Vec::new();
        // A truncated address would reach some other register. Every pointer has 16 bits.
        if self.highest_address > 0xFFFF {
            let address = format!("{:#X}", self.highest_address);
            parts.push(format!(
                "#if UINTPTR_MAX < {address}u
#error \"the address {address} does not fit this target's pointers\"
#endif
"
            ));
        }
        if self.memory == Memory::SharedTape || self.used.contains(&Function::Cell) {
            parts.push(format!("static cell_t ebf_tape[{}];\n", self.config.cells()));
        }
        parts.push(if self.memory == Memory::PrivateTape { INDEX } else { POINTER }.into());
        for function in &self.used {
            // Bare metal may have no `stdio.h`. The parentheses allow for one that has macros.
            match (function, self.memory) {
                (Function::Read, Memory::BareMetal) => parts.push("int (getchar)(void);\n".into()),
                (Function::Write, Memory::BareMetal) => parts.push("int (putchar)(int);\n".into()),
                _ => {}
            }
            parts.extend(function.definition().map(str::to_owned));
        }
        parts.join("\n")
    }
}

/// A count of cells as a C constant.
pub fn signed(cells: u64) -> String {
    match cells as i64 {
        i64::MIN => "INT64_MIN".into(),
        cells => cells.to_string(),
    }
}

const INDEX: &str = "#define EBF_MOVE(cells) (dp += (uint64_t)(cells))\n";

const POINTER: &str = "cell_t *DP;

/* Integers may wrap and leave an array; pointers may not. */
#define EBF_ADDRESS(cells) ((uintptr_t)DP + (uintptr_t)(cells) * sizeof(cell_t))
#define EBF_MOVE(cells) (DP = (cell_t *)EBF_ADDRESS(cells))
";

impl Function {
    fn definition(self) -> Option<&'static str> {
        Some(match self {
            Self::Write => return None,
            Self::Cell => {
                r#"static void ebf_off_tape(uint64_t number, const char *place) {
    fflush(stdout);
    fprintf(stderr, "error: cell %lld is off the tape, at %s\n", (long long)number, place);
    exit(1);
}

static inline cell_t *ebf_cell(uint64_t number, const char *place) {
    if (number < sizeof ebf_tape / sizeof *ebf_tape) return &ebf_tape[number];
    ebf_off_tape(number, place);
    return ebf_tape;
}
"#
            }
            Self::Memory => {
                "/* A compiler that knew the address would take 0 for a null pointer, and drop the access. */
static inline volatile cell_t *ebf_memory(uintptr_t address) {
    volatile uintptr_t hidden = address;
    return (volatile cell_t *)hidden;
}
"
            }
            Self::Read => {
                "static cell_t ebf_read(void) {
    int byte = getchar();
    return (cell_t)(byte < 0 ? -1 : byte);
}
"
            }
            Self::ShiftLeft => {
                "static inline cell_t ebf_shift_left(cell_t value, cell_t count) {
    return (cell_t)(count < EBF_CELL_WIDTH ? (value + 0u) << count : 0u);
}
"
            }
            Self::ShiftRight => {
                "static inline cell_t ebf_shift_right(cell_t value, cell_t count) {
    return (cell_t)(count < EBF_CELL_WIDTH ? (value + 0u) >> count : 0u);
}
"
            }
        })
    }
}
