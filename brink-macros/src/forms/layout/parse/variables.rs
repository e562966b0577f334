//! What the steps of a recipe tell of its variables, for any image.

use super::sum::{self, Value};
use brink_compiler::plan::Int;
use brink_invert::{Body, Expr, Read, Rounds, Step, Val, Var};
use brink_runtime::op::Op;
use std::collections::HashMap;

#[derive(Default)]
pub struct Variables<'a> {
    vars: HashMap<Var, Value>,
    lets: HashMap<Var, &'a Expr>,
    /// The fields that are read without a guard.
    pub reads: HashMap<Var, Read>,
}

impl<'a> Variables<'a> {
    pub fn of(body: &'a Body) -> Self {
        let mut this = Self::default();
        this.note_steps(&body.steps);
        this
    }

    fn note_steps(&mut self, steps: &'a [Step]) {
        for step in steps {
            match *step {
                Step::Read(var, read) => {
                    let most = u64::MAX >> (64 - 8 * read.width);
                    self.vars.insert(var, Value { sum: sum::of(Int::Node(var)), most });
                    self.reads.extend((read.guard == Int::Known(1)).then_some((var, read)));
                }
                Step::Let(var, ref expr) => {
                    self.lets.insert(var, expr);
                    self.vars.extend(self.expression(expr).map(|value| (var, value)));
                }
                Step::Rounds(ref rounds) => {
                    self.note_steps(&rounds.head);
                    self.note_steps(&rounds.body.steps);
                }
                Step::Need(_) => {}
            }
        }
    }

    fn expression(&self, expr: &Expr) -> Option<Value> {
        let Expr::Op(op, a, b) = *expr else { return None };
        let (left, right) = (self.val(a), self.val(b));
        match (op, b) {
            (Op::WrappingAdd | Op::WrappingMul, _) => Value::wrapping(op, &left, &right),
            (Op::And, Int::Known(mask)) if mask & mask.wrapping_add(1) == 0 => {
                (left.most <= mask).then_some(left)
            }
            _ => None,
        }
    }

    pub fn val(&self, value: Val) -> Value {
        let known = if let Int::Node(var) = value { self.vars.get(&var).cloned() } else { None };
        known.unwrap_or(Value { sum: sum::of(value), most: value.known().unwrap_or(u64::MAX) })
    }

    /// The number of rounds, if the loop is told it and always runs.
    pub fn count(&self, rounds: &Rounds) -> Option<Value> {
        let &Expr::Op(Op::LtU, index, count) = self.definition(rounds.goes_on)? else {
            return None;
        };
        let is_counted = index == Int::Node(rounds.index) && rounds.guard == Int::Known(1);
        Some(self.val(count)).filter(|count| is_counted && sum::precedes(&count.sum, rounds.index))
    }

    pub fn definition(&self, value: Val) -> Option<&'a Expr> {
        self.lets.get(&sum::of(value).single()?).copied()
    }

    /// The variable whose sign is extended in `value`, as far as that keeps the low `width` bytes.
    pub fn without_sign(&self, mut value: Val, width: u8) -> Option<Var> {
        while let Some(&Expr::Op(Op::ShrS, high, Int::Known(down))) = self.definition(value)
            && let Some(&Expr::Op(Op::Shl, low, Int::Known(up))) = self.definition(high)
            && up == down
            && up <= 64 - 8 * u64::from(width)
        {
            value = low;
        }
        sum::of(value).single()
    }
}
