//! Makes layouts whose names are all valid, and in which no size depends on itself.
//!
//! About one in six is wrong in some other way, such as a patch past the written bytes.

use crate::layout::{Bound, Counter, Expr, Field, Layout, Name, Part, Section, Statement};
use Expr::Literal;
use fastrand::Rng;

const LOOP_VARIABLES: [&str; 2] = ["i", "j"];

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// Written once, so that others can name it.
    Single { parent: usize },
    /// Likewise, with a size that does not depend on where it stands.
    Rigid { parent: usize },
    /// Written any number of times.
    Shared { has_parameter: bool },
    /// Only read.
    Aside,
}

pub fn layout(seed: u64) -> Layout {
    let mut rng = Rng::with_seed(seed);
    let mut roles = vec![Role::Single { parent: usize::MAX }];
    for _ in 0..rng.usize(..6) {
        let singles = (0..roles.len()).filter(|&it| matches!(roles[it], Role::Single { .. }));
        let parent = rng.choice(Vec::from_iter(singles)).unwrap();
        let shared = Role::Shared { has_parameter: rng.bool() };
        let choices = [Role::Single { parent }, Role::Rigid { parent }, shared, Role::Aside];
        roles.push(rng.choice(choices).unwrap());
    }
    let (n, data) = (rng.u64(..6), Vec::from_iter((0..rng.u8(..6)).map(|_| rng.u8(..))));
    let (base, has_inputs) = (rng.choice([0, 3, 0x0800_0000]).unwrap(), rng.bool());
    let mut maker = Maker { rng, roles, has_inputs, section: 0, loops: 0 };
    let sections = Vec::from_iter((0..maker.roles.len()).map(|index| maker.section(index)));
    Layout { sections, base, n, data }
}

struct Maker {
    rng: Rng,
    roles: Vec<Role>,
    has_inputs: bool,
    section: usize,
    loops: usize,
}

impl Maker {
    fn section(&mut self, section: usize) -> Section {
        self.section = section;
        let mut body = self.block(6, 2);
        for (index, role) in self.roles.clone().into_iter().enumerate() {
            let statement = match role {
                Role::Single { parent } | Role::Rigid { parent } if parent == section => {
                    Statement::Child { section: index, argument: None }
                }
                Role::Aside if section == 0 => Statement::Copy(self.part(index)),
                _ => continue,
            };
            body.insert(self.rng.usize(..=body.len()), statement);
        }
        // So that most short parts and patches lie inside the section.
        let field = Field { width: 4, is_big_endian: false };
        let values = vec![Literal(self.rng.u32(..).into())];
        body.insert(0, Statement::Ints { field, values, count: Literal(1) });
        let mut at = 0;
        for label in 0..2 {
            at = self.rng.usize(at..=body.len());
            body.insert(at, Statement::Label(Name { section, label: Some(label) }));
            at += 1;
        }
        let is_aside = self.roles[section] == Role::Aside;
        Section { has_parameter: self.has_parameter(section), is_aside, body }
    }

    fn block(&mut self, longest: usize, depth: usize) -> Vec<Statement> {
        (0..self.rng.usize(..=longest)).map(|_| self.statement(depth)).collect()
    }

    fn statement(&mut self, depth: usize) -> Statement {
        let pad = self.rng.u8(..);
        match self.rng.u8(..22) {
            0..3 => {
                let values = Vec::from_iter((0..self.rng.u8(1..3)).map(|_| self.value(2)));
                Statement::Ints { field: self.field(), values, count: self.small() }
            }
            3 => Statement::Decimal(binary(self.small(), "*", Literal(37))),
            4 if self.has_inputs => Statement::Data,
            5..8 if !self.is_rigid() => self.shared_child(),
            8 | 9 if !self.is_rigid() => {
                Statement::Align { unit: binary(self.small(), "+", Literal(1)), pad }
            }
            10 => {
                let counter = self.counter();
                let target = match self.rng.u8(..4) {
                    0 => Literal(self.rng.u64(20..60)),
                    _ => binary(Expr::Here(counter), "+", self.small()),
                };
                let counter = if matches!(target, Literal(_)) { Counter::Sec } else { counter };
                Statement::PadTo { counter, target, pad }
            }
            11 if self.rng.u8(..4) == 0 => {
                let step = Literal(self.rng.choice([0, 2, 0x1000]).unwrap());
                Statement::SetAddr(binary(Expr::Here(Counter::Abs), "+", step))
            }
            12 | 13 => self.patch(),
            14 if depth > 0 => {
                let variable = LOOP_VARIABLES[self.loops];
                self.loops += 1;
                let body = self.block(3, depth - 1);
                self.loops -= 1;
                Statement::For { variable, rounds: self.rng.u64(..4), body }
            }
            15 if depth > 0 => Statement::If {
                condition: binary(self.constant(), "&", Literal(1)),
                then: self.block(2, depth - 1),
                otherwise: self.block(2, depth - 1),
            },
            16 => Statement::Assert(binary(self.value(1), "!=", Literal(4))),
            17 => match self.pick(|role| matches!(role, Role::Rigid { .. } | Role::Aside)) {
                Some(section) if !self.is_rigid() => Statement::Copy(self.part(section)),
                _ => self.fixed_size(8),
            },
            _ => self.fixed_size(8),
        }
    }

    /// A statement that writes at most `widest` bytes, wherever it stands.
    fn fixed_size(&mut self, widest: usize) -> Statement {
        let field = Field { width: self.rng.usize(1..=widest), ..self.field() };
        let section = self.visible();
        match self.rng.u8(..8) {
            0 => Statement::Read { field, section, offset: self.rng.u64(..3) },
            1 => {
                let from = self.rng.u64(..4);
                let [from, to] = [from, from + self.rng.u64(..3)].map(Literal).map(Bound::Offset);
                Statement::Copy(Part { section, from, to })
            }
            2..5 => {
                let value = Expr::At(Counter::Abs, self.name(section));
                Statement::Ints { field, values: vec![value], count: Literal(1) }
            }
            _ => {
                let function = self.rng.choice(["crc32", "sum8", "xor", "adler32"]).unwrap();
                let sections = [section, self.visible()].into_iter().take(self.rng.usize(1..3));
                let parts = sections.map(|section| self.part(section)).collect();
                Statement::Checksum { field, function, parts }
            }
        }
    }

    fn shared_child(&mut self) -> Statement {
        let later = self.section + 1..self.roles.len();
        let shared = later.filter(|&it| matches!(self.roles[it], Role::Shared { .. }));
        match self.rng.choice(Vec::from_iter(shared)) {
            Some(section) => {
                let argument = self.has_parameter(section).then(|| self.small());
                Statement::Child { section, argument }
            }
            None => self.fixed_size(8),
        }
    }

    fn patch(&mut self) -> Statement {
        let addr = match self.rng.u8(..3) {
            0 => binary(Expr::Here(Counter::Abs), "-", Literal(4)),
            1 => binary(Expr::At(Counter::Abs, Name::of(self.section)), "+", self.constant()),
            _ => {
                let offset =
                    binary(self.value(1), "%", binary(Expr::Here(Counter::Sec), "-", Literal(3)));
                binary(Expr::At(Counter::Abs, Name::of(self.section)), "+", offset)
            }
        };
        let body = (0..self.rng.u8(1..3)).map(|_| self.fixed_size(2)).collect();
        Statement::Patch { addr, body }
    }

    fn part(&mut self, section: usize) -> Part {
        let [from, to] = [0, 1].map(|label| match self.rng.u8(..3) {
            0 => Bound::Open,
            1 => Bound::Label(Name { section, label: Some(label) }),
            _ if label == 0 => Bound::Offset(Literal(self.rng.u64(..2))),
            _ => Bound::Offset(binary(Expr::SizeOf(section), "-", Literal(self.rng.u64(..2)))),
        });
        Part { section, from, to }
    }

    /// Any value, which may look forward.
    fn value(&mut self, depth: usize) -> Expr {
        let section = self.visible();
        match self.rng.u8(..8) {
            0..3 if depth > 0 => {
                let operators = ["+", "+", "*", "&", "|", "^", "<", ">>"];
                let operator = self.rng.choice(operators).unwrap();
                binary(self.value(depth - 1), operator, self.value(depth - 1))
            }
            3 => Expr::SizeOf(section),
            4 => {
                Expr::At(self.rng.choice([Counter::Img, Counter::Abs]).unwrap(), self.name(section))
            }
            5 => Expr::At(
                Counter::Sec,
                Name { section: self.section, label: Some(self.rng.u8(..2)) },
            ),
            6 => Expr::Here(self.counter()),
            _ => self.small(),
        }
    }

    /// A value below 6 that does not depend on any size that it decides.
    fn small(&mut self) -> Expr {
        let any = match self.rng.u8(..6) {
            0 if self.has_inputs => return Expr::Variable("n"),
            1 if self.has_parameter(self.section) => return Expr::Variable("p"),
            2 if self.is_rigid() => Expr::Here(Counter::Sec),
            2 => Expr::Here(self.counter()),
            3 => match self.pick(|role| matches!(role, Role::Rigid { .. } | Role::Aside)) {
                Some(section) if !self.is_rigid() => Expr::SizeOf(section),
                _ => Expr::Here(Counter::Sec),
            },
            _ => return self.constant(),
        };
        binary(any, "%", Literal(self.rng.u64(2..7)))
    }

    fn constant(&mut self) -> Expr {
        let variable = self.rng.choice(&LOOP_VARIABLES[..self.loops]).copied();
        variable.map_or(Literal(self.rng.u64(..3)), Expr::Variable)
    }

    /// A section that can be named here.
    fn visible(&mut self) -> usize {
        let other = self.pick(|role| !matches!(role, Role::Shared { .. }));
        other.filter(|_| self.rng.u8(..3) > 0).unwrap_or(self.section)
    }

    /// A section aside knows only itself.
    fn pick(&mut self, fits: impl Fn(Role) -> bool) -> Option<usize> {
        let all = Vec::from_iter((0..self.roles.len()).filter(|&it| fits(self.roles[it])));
        self.rng.choice(all).filter(|_| self.roles[self.section] != Role::Aside)
    }

    fn name(&mut self, section: usize) -> Name {
        Name { section, label: self.rng.choice([None, Some(0), Some(1)]).unwrap() }
    }

    fn counter(&mut self) -> Counter {
        let counter = self.rng.choice([Counter::Sec, Counter::Img, Counter::Abs]).unwrap();
        if self.is_rigid() { Counter::Sec } else { counter }
    }

    fn field(&mut self) -> Field {
        Field { width: self.rng.usize(1..=8), is_big_endian: self.rng.bool() }
    }

    fn is_rigid(&self) -> bool {
        matches!(self.roles[self.section], Role::Rigid { .. } | Role::Aside)
    }

    fn has_parameter(&self, section: usize) -> bool {
        self.roles[section] == Role::Shared { has_parameter: true }
    }
}

fn binary(left: Expr, operator: &'static str, right: Expr) -> Expr {
    Expr::Binary(Box::new(left), operator, Box::new(right))
}
