//! Makes the steps of a recipe: each value once, and none that is known or unused.

use super::recipe::{Body, Expr, Need, Read, Rounds, Source, Step, Val, Var};
use brink_plan::plan::Int;
use brink_runtime::op::Op;
use hashbrown::{HashMap, HashSet};

pub const ZERO: Val = Int::Known(0);
pub const ONE: Val = Int::Known(1);

#[derive(Clone, Default)]
pub struct Code {
    pub steps: Vec<Step>,
    /// For each variable, the mark of the field that it mainly comes from.
    pub origins: Vec<Option<usize>>,
    made: HashMap<Expr, Var>,
}

impl Code {
    pub fn var(&mut self, origin: Option<usize>) -> Var {
        self.origins.push(origin);
        Var(self.origins.len() as u32 - 1)
    }

    pub fn origin(&self, val: Val) -> Option<usize> {
        if let Int::Node(var) = val { self.origins[var.0 as usize] } else { None }
    }

    /// Notes that `val` comes from the statement with this mark.
    pub fn blame(&mut self, val: Val, mark: usize) {
        if let Int::Node(var) = val {
            self.origins[var.0 as usize] = Some(mark);
        }
    }

    pub fn let_be(&mut self, expr: Expr) -> Val {
        if let Some(&var) = self.made.get(&expr) {
            return Int::Node(var);
        }
        let origin = match expr {
            Expr::Op(_, Int::Known(_), main) | Expr::Op(_, main, _) | Expr::Narrow(main) => {
                self.origin(main)
            }
            Expr::Select(_, a, b) => self.origin(a).or(self.origin(b)),
            _ => None,
        };
        let var = self.var(origin);
        self.made.insert(expr.clone(), var);
        self.steps.push(Step::Let(var, expr));
        Int::Node(var)
    }

    pub fn read(&mut self, read: Read) -> Val {
        let var = self.var(Some(read.mark));
        self.steps.push(Step::Read(var, read));
        Int::Node(var)
    }

    pub fn need(&mut self, need: Need) {
        if need.guard != ZERO {
            self.steps.push(Step::Need(need));
        }
    }

    /// `Both` and `Either` take only 0 and 1.
    pub fn op(&mut self, op: Op, a: Val, b: Val) -> Val {
        match (op, a, b) {
            (_, Int::Known(a), Int::Known(b)) => Int::Known(op.apply(a, b).unwrap_or(0)),
            (Op::WrappingAdd | Op::Or | Op::Either, ZERO, it)
            | (
                Op::WrappingAdd | Op::WrappingSub | Op::SaturatingSub | Op::Or | Op::Either,
                it,
                ZERO,
            )
            | (Op::Shl | Op::ShrU | Op::ShrS, it, ZERO)
            | (Op::WrappingMul | Op::Both, ONE, it)
            | (Op::WrappingMul | Op::DivU | Op::DivS | Op::Both, it, ONE)
            | (Op::And, it, Int::Known(u64::MAX)) => it,
            (Op::WrappingMul | Op::Both, ZERO, _) | (Op::WrappingMul | Op::Both, _, ZERO) => ZERO,
            (Op::Either, ONE, _) | (Op::Either, _, ONE) => ONE,
            (Op::WrappingSub, ..) if a == b => ZERO,
            _ => self.let_be(Expr::Op(op, a, b)),
        }
    }

    pub fn add(&mut self, a: Val, b: Val) -> Val {
        self.op(Op::WrappingAdd, a, b)
    }

    pub fn sub(&mut self, a: Val, b: Val) -> Val {
        self.op(Op::WrappingSub, a, b)
    }

    pub fn times(&mut self, a: Val, factor: u64) -> Val {
        self.op(Op::WrappingMul, a, Int::Known(factor))
    }

    /// `truth` if `holds`, and else its opposite.
    pub fn agree(&mut self, truth: Val, holds: bool) -> Val {
        if holds { truth } else { self.op(Op::Eq, truth, ZERO) }
    }

    pub fn select(&mut self, condition: Val, a: Val, b: Val) -> Val {
        match condition {
            ZERO => b,
            Int::Node(_) if a != b => self.let_be(Expr::Select(condition, a, b)),
            _ => a,
        }
    }

    /// The low 1 to 64 `bits` of `value`, extended to 64 again.
    pub fn cut(&mut self, value: Val, bits: u8, signed: bool) -> Val {
        let unused = Int::Known(64 - u64::from(bits));
        if !signed {
            return self.op(Op::And, value, Int::Known(u64::MAX >> (64 - bits)));
        }
        let high = self.op(Op::Shl, value, unused);
        self.op(Op::ShrS, high, unused)
    }
}

/// Drops the steps that nothing needs, and notes which fields move others.
pub fn finish(body: &mut Body) {
    prune(body, &mut HashSet::new());
    let mut moving = HashSet::new();
    // A carried variable is used ahead of the step that gives its next value.
    (0..2).for_each(|_| note_moves(&mut body.steps, &mut moving));
}

fn prune(body: &mut Body, used: &mut HashSet<Val>) {
    used.extend(body.found.iter().flat_map(|found| found.uses()));
    let lists = Vec::from_iter(body.found.iter().filter_map(|found| match found.source {
        Source::List(index) => Some(index),
        _ => None,
    }));
    prune_steps(&mut body.steps, &lists, used);
}

fn prune_steps(steps: &mut Vec<Step>, lists: &[Var], used: &mut HashSet<Val>) {
    steps.reverse();
    steps.retain_mut(|step| {
        let is_used = step.defines().into_iter().any(|var| used.contains(&Int::Node(var)));
        if let (Step::Rounds(rounds), true) = (&mut *step, is_used) {
            if !lists.contains(&rounds.index) {
                rounds.body.found.clear();
            }
            prune_rounds(rounds, used);
        }
        let is_kept = is_used || matches!(step, Step::Need(_));
        if is_kept {
            used.extend(step.uses());
        }
        is_kept
    });
    steps.reverse();
}

fn prune_rounds(rounds: &mut Rounds, used: &mut HashSet<Val>) {
    used.insert(rounds.goes_on);
    loop {
        let mut pruned = rounds.clone();
        pruned.carried.retain(|&(var, _)| used.contains(&Int::Node(var)));
        used.extend(pruned.carried.iter().map(|&(_, next)| next));
        prune(&mut pruned.body, used);
        prune_steps(&mut pruned.head, &[], used);
        let carried = rounds.carried.iter().filter(|(var, _)| used.contains(&Int::Node(*var)));
        if carried.count() == pruned.carried.len() {
            return *rounds = pruned;
        }
    }
}

fn note_moves(steps: &mut [Step], moving: &mut HashSet<Val>) {
    for step in steps.iter_mut().rev() {
        match step {
            Step::Let(var, _) if !moving.contains(&Int::Node(*var)) => {}
            Step::Rounds(rounds) => {
                let carried =
                    rounds.carried.iter().filter(|(var, _)| moving.contains(&Int::Node(*var)));
                let next = Vec::from_iter(carried.map(|&(_, next)| next));
                moving.extend(next.into_iter().chain([rounds.guard, rounds.goes_on]));
                note_moves(&mut rounds.body.steps, moving);
                note_moves(&mut rounds.head, moving);
            }
            _ => {
                if let Step::Read(var, read) = step {
                    read.moves |= moving.contains(&Int::Node(*var));
                }
                moving.extend(step.uses());
            }
        }
    }
}
