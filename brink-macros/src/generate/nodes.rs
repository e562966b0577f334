//! One item or one statement for each node.

use super::{Generator, Stage};
use crate::Support;
use brink_compiler::plan::{Fault, Int, Node, NodeId, PieceId};

impl Generator<'_> {
    pub(super) fn define_nodes(&mut self, ids: &[NodeId]) {
        for &id in ids {
            let name = self.node(id);
            if self.is_new(&name) {
                self.define_node(id, &name);
            }
        }
    }

    fn define_node(&mut self, id: NodeId, name: &str) {
        let stage = if self.is_const(Int::Node(id)) { Stage::Const } else { Stage::Run };
        let value = match &self.plan[id] {
            Node::Input(input) => self.input(*input),
            Node::Length(input) => format!("{}.len() as u64", self.input(*input)),
            Node::Op { op, operands: [a, b], fault } => {
                let result =
                    format!("__brink::Op::{op:?}.apply({}, {})", self.int(*a), self.int(*b));
                self.checked(&result, fault.as_deref(), stage)
            }
            Node::Call(call) if stage == Stage::Const => self.const_call(call),
            Node::Call(call) => self.call(id, call),
            Node::Print(piece) => return self.print(*piece),
            Node::Trace(_) => return,
        };
        match stage {
            Stage::Const if matches!(self.plan[id], Node::Call(_)) => {
                self.long_const(name, "u64", &value)
            }
            Stage::Const => self.items += &format!("const {name}: u64 = {value};"),
            Stage::Run => self.statements += &format!("let {name}: u64 = {value};"),
        }
    }

    /// The value in the option `result`, whose `None` means `fault`.
    fn checked(&mut self, result: &str, fault: Option<&Fault>, stage: Stage) -> String {
        let Some(fault) = fault else { return format!("__brink::or_zero({result})") };
        let message = self.message(fault, stage);
        let failure = self.fail(fault.span, &message, stage);
        let failure = self.unless_skipped(fault.guard, &failure, "0");
        format!(
            "match {result} {{ __brink::Some(__value) => __value, __brink::None => {failure} }}"
        )
    }

    /// `value`, or else `skipped` where `&&` or `||` has passed over it.
    pub(super) fn unless_skipped(&self, guard: Int, value: &str, skipped: &str) -> String {
        match guard {
            Int::Known(1..) => value.to_owned(),
            _ => format!("if {} != 0 {{ {value} }} else {{ {skipped} }}", self.int(guard)),
        }
    }

    fn print(&mut self, piece: PieceId) {
        if self.support >= Support::Std {
            let writes = self.send(piece, Stage::Run);
            self.statements += &format!(
                "if __brink::Target::prints(__out) {{ let __sink = &mut __brink::Printer::lock(); {writes} }}"
            );
        }
    }
}
