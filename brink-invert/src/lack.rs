//! Why a layout cannot be read back.

use brink_plan::plan::Plan;
use brink_plan::plan::input::SlotId;
use brink_syntax::diagnostic::{Class, Diagnostic};

/// An input that no recipe can recover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unrecoverable {
    /// Its index. For a signature, that of its key.
    pub input: usize,
    /// The part of it that cannot be found.
    pub slot: SlotId,
    /// What about that cannot be found.
    pub missing: Missing,
}

/// What the image does not tell about an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Missing {
    /// The value of a number.
    Value,
    /// The length of a string or of bytes.
    Length,
    /// The place of its bytes or elements.
    Bytes,
    /// Where the loop with this mark ends.
    End(usize),
    /// Which arm of the choice with this mark is taken.
    Arm(usize),
    /// Anything, within the work that a search may take.
    Patience,
}

impl Unrecoverable {
    /// The error, at the input's declaration or at the construct.
    pub fn diagnostic(self, plan: &Plan) -> Diagnostic {
        let name = plan.slots.path(self.slot, &plan.inputs, &[]);
        let (reason, help) = match self.missing {
            Missing::Value => (
                "no field that can be found holds it, alone or plus or minus a constant",
                format!("write `{name}` into a field of its own"),
            ),
            Missing::Length => (
                "nothing that can be found gives its length",
                format!("write `sizeof({name})` into a field ahead of it"),
            ),
            Missing::Bytes => (
                "it is not written whole at a place that can be found",
                format!("write `{name}` as it is"),
            ),
            Missing::End(_) => (
                "nothing tells where its `for` ends",
                "write a count or a size ahead of the `for`, or a constant behind it".into(),
            ),
            Missing::Arm(_) => (
                "nothing tells which arm of its `if` or `match` is taken",
                "write a flag or a size ahead of it, or start each arm with another constant"
                    .into(),
            ),
            Missing::Patience => {
                ("the layout is too intricate", "put lengths and counts ahead of their data".into())
            }
        };
        let span = match self.missing {
            Missing::End(mark) | Missing::Arm(mark) => plan.marks[mark].span,
            _ => plan.inputs[self.input].name_span,
        };
        let message = format!("the input `{name}` cannot be recovered from the image: {reason}");
        Diagnostic::new(Class::Value, span, message).help(help)
    }
}
