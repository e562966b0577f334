//! One item or one statement for each node.

use super::generator::{Generator, OnFault};
use super::sites::{Message, some_or};
use crate::code::{code, variant_name};
use crate::host::Support;
use crate::names::Stage;
use brink_compiler::plan::input::{Access, View};
use brink_compiler::plan::{Fault, Int, Node, NodeId, Round};
use brink_runtime::op::Op;
use proc_macro2::{Ident, TokenStream};

impl Generator<'_> {
    /// Defines those of `ids` that are not in scope yet. Their operands must be, or be among them.
    pub fn define(&mut self, ids: &[NodeId]) {
        ids.iter().enumerate().for_each(|(at, &id)| self.define_node(id, &ids[at + 1..]));
    }

    /// Defines those of `ids` that are constants.
    pub fn define_constants(&mut self, ids: &[NodeId]) {
        let constants = ids.iter().filter(|&&id| self.cx.node(id).stage() == Stage::Const);
        self.define(&Vec::from_iter(constants.copied()));
    }

    /// `later` are the nodes that will be defined next.
    pub(super) fn define_node(&mut self, id: NodeId, later: &[NodeId]) {
        let (cx, name) = (self.cx, self.cx.node(id));
        match cx.plan[id] {
            Node::Total(_) | Node::Check(_) => self.define_run(id, later),
            // Each use runs its loop.
            Node::Table(..) => _ = self.define_as(name, |_| code!()),
            Node::Element { list, index } if !cx.analysis.is_const_slot(list.slot) => {
                self.prepare(list);
                let element = cx.element_of(list, &cx.int(index));
                self.define_as(name, |_| code!(let #name = #element;));
            }
            Node::Print { text, guard, is_trace } => {
                _ = self.define_as(name, |this| {
                    if is_trace
                        || this.stage == Stage::Const
                        || this.features.support < Support::Std
                    {
                        return code!();
                    }
                    let writes = this.send(text);
                    let print = code!(if __brink::Target::prints(__out) {
                        let __sink = &mut __brink::Printer::lock();
                        #writes
                    });
                    cx.guarded(guard, print, code!())
                })
            }
            Node::Call(_) | Node::At { .. } => {
                _ = self.bind_costly(name, code!(u64), |this| this.value(id, later))
            }
            _ => _ = self.bind(name, code!(u64), |this| this.value(id, later)),
        }
    }

    fn value(&mut self, id: NodeId, later: &[NodeId]) -> TokenStream {
        let cx = self.cx;
        match cx.plan[id] {
            Node::Input(place) => {
                self.prepare(place);
                if let Access::View(View::Bytes { .. }) = cx.plan.slots[place.slot].access
                    && !cx.is_stored(place)
                {
                    let (program, site) = (cx.program(place), self.program_site(place));
                    return code!(#program.span(#site)?);
                }
                cx.number_in(place)
            }
            Node::Element { index, .. } => cx.int(index),
            Node::Select { condition, values: [taken, otherwise] } => {
                cx.guarded(condition, cx.int(taken), cx.int(otherwise))
            }
            Node::Op { op, operands, ref fault } => self.operation(op, operands, fault.as_deref()),
            Node::Call(ref call) if self.stage == Stage::Const => self.constant_call(id, call),
            Node::Call(ref call) => self.call(id, call, later),
            Node::At { table, index } => self.value_at(table, index),
            Node::Round(_, Round::Running) => code!(1),
            Node::Round(..)
            | Node::Print { .. }
            | Node::Total(_)
            | Node::Table(..)
            | Node::Check(_) => {
                unreachable!("each is defined in a way of its own")
            }
        }
    }

    fn operation(&mut self, op: Op, operands: [Int; 2], fault: Option<&Fault>) -> TokenStream {
        let cx = self.cx;
        let [a, b] = operands.map(|int| cx.int(int));
        let apply = |op| {
            let op = op_name(op);
            code!(__brink::Op::#op.apply(#a, #b))
        };
        let always_runs = |guard| match guard {
            Int::Known(guard) => guard != 0,
            Int::Node(id) => matches!(cx.plan[id], Node::Round(_, Round::Running)),
        };
        let result = match (fault, self.on_fault, op) {
            (Some(fault), OnFault::Fail, _) => {
                let failure = Message::of(cx, fault, self.stage).fail();
                return some_or(apply(op), cx.guarded(fault.guard, failure, code!(0)));
            }
            (Some(fault), OnFault::Checked, _) if always_runs(fault.guard) => match op {
                Op::AtMost | Op::NotNegative | Op::NotZero | Op::FitsS => return a,
                Op::AddU | Op::AddS => apply(Op::WrappingAdd),
                Op::SubU | Op::SubS => apply(Op::WrappingSub),
                Op::MulU | Op::MulS => apply(Op::WrappingMul),
                _ => apply(op),
            },
            // Its failure is of no account, and wrapping takes less code than giving 0.
            (None, _, Op::AddU) => apply(Op::WrappingAdd),
            _ => apply(op),
        };
        code!(__brink::or_zero(#result))
    }
}

pub fn op_name(op: Op) -> Ident {
    variant_name! { op, Op:
        AddU SubU MulU DivU RemU AddS SubS MulS DivS RemS
        WrappingAdd WrappingSub WrappingMul SaturatingSub And Or Xor Shl ShrU ShrS
        Eq Ne LtU LeU LtS LeS Both Either Min Max PadTo AtMost NotNegative NotZero FitsS TextLen
        Widen
    }
}
