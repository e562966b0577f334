//! The manual, taken literally: one cell for each byte, and pass after pass until nothing moves.

mod bytes;

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use crate::layout::{Bound, Expr, Field, Layout, Name, Part, Statement};
use bytes::{Call, Cell};

/// Why a layout is refused.
pub type Fault = &'static str;

pub fn image(layout: &Layout) -> Result<Vec<u8>, Fault> {
    let mut guessed = Places::new();
    for _ in 0..100 {
        let pass = Pass::run(layout, &guessed);
        if pass.places != guessed {
            guessed = pass.places;
            continue;
        }
        let size = guessed[&(Name::of(0), 0)].size as usize;
        let resolved = pass.fault.map_or_else(|| bytes::resolve(&pass.cells, &pass.calls), Err);
        return resolved.map(|bytes| bytes[..size].to_vec());
    }
    panic!("a size depends on itself in\n{layout}")
}

/// By name, and by the number of the section's copy.
type Places = HashMap<(Name, usize), Place>;

#[derive(Clone, Copy, Default, PartialEq)]
struct Place {
    cell: usize,
    /// In the order of `Counter`.
    counters: [u64; 3],
    size: u64,
}

#[derive(Clone, Default)]
struct Scope {
    section: usize,
    copy: usize,
    start: usize,
    addr: u64,
    variables: HashMap<&'static str, u64>,
    is_patch: bool,
}

struct Pass<'a> {
    layout: &'a Layout,
    guessed: &'a Places,
    places: Places,
    /// The image, followed by each section that is only read.
    cells: Vec<Cell>,
    /// The first cell of the image or of the section aside, and the address of each from there on.
    origin: usize,
    addrs: Vec<u64>,
    calls: Vec<Call>,
    copies: Vec<usize>,
    fault: Option<Fault>,
}

impl<'a> Pass<'a> {
    fn run(layout: &'a Layout, guessed: &'a Places) -> Self {
        let (places, copies) = (Places::new(), vec![0; layout.sections.len()]);
        let (cells, addrs, calls) = Default::default();
        let mut pass =
            Self { layout, guessed, places, cells, origin: 0, addrs, calls, copies, fault: None };
        for index in
            (0..layout.sections.len()).filter(|&it| it == 0 || layout.sections[it].is_aside)
        {
            (pass.origin, pass.addrs) = (pass.cells.len(), Vec::new());
            pass.section(index, if index == 0 { layout.base } else { 0 }, 0);
            let is_distinct = HashSet::<_>::from_iter(&pass.addrs).len() == pass.addrs.len();
            pass.require(is_distinct.then_some(()), "an address is written twice");
        }
        pass
    }

    /// Gives the size.
    fn section(&mut self, section: usize, addr: u64, argument: u64) -> u64 {
        let (copy, start) = (self.copies[section], self.cells.len());
        self.copies[section] += 1;
        let variables = HashMap::from([("n", self.layout.n), ("p", argument)]);
        let mut scope = Scope { section, copy, start, addr, variables, is_patch: false };
        let place = self.here(&scope);
        self.block(&mut scope, &self.layout.sections[section].body);
        let size = (self.cells.len() - start) as u64;
        self.places.insert((Name::of(section), copy), Place { size, ..place });
        size
    }

    fn block(&mut self, scope: &mut Scope, body: &[Statement]) {
        body.iter().for_each(|statement| self.statement(scope, statement));
    }

    fn statement(&mut self, scope: &mut Scope, statement: &Statement) {
        match statement {
            Statement::Label(name) => _ = self.places.insert((*name, scope.copy), self.here(scope)),
            Statement::Ints { field, values, count } => {
                let unit = values.iter().flat_map(|it| bytes::spell(*field, self.value(scope, it)));
                let bytes = Vec::from_iter(unit).repeat(self.value(scope, count) as usize);
                self.write_bytes(scope, bytes);
            }
            Statement::Decimal(value) => {
                let text = self.value(scope, value).to_string();
                self.write_bytes(scope, text.into());
            }
            Statement::Data => self.write_bytes(scope, self.layout.data.clone()),
            Statement::Child { section, argument } => {
                let argument = argument.as_ref().map_or(0, |it| self.value(scope, it));
                scope.addr += self.section(*section, scope.addr, argument);
            }
            Statement::Copy(part) => {
                self.part(scope, part).for_each(|cell| self.write(scope, Cell::Copy(cell)));
            }
            Statement::Checksum { field, function, parts } => {
                let data = parts.iter().flat_map(|part| self.part(scope, part)).collect();
                self.call(scope, *field, function, data);
            }
            Statement::Read { field, section, offset } => {
                let [from, to] = [*offset, offset + 2].map(Expr::Literal).map(Bound::Offset);
                let data = self.part(scope, &Part { section: *section, from, to }).collect();
                self.call(scope, *field, "rdbe16", data);
            }
            Statement::Align { unit, pad } => {
                let unit = self.value(scope, unit);
                while !scope.addr.is_multiple_of(unit) {
                    self.write(scope, Cell::Byte(*pad));
                }
            }
            Statement::PadTo { counter, target, pad } => {
                let now = self.here(scope).counters[*counter as usize];
                let len = self.value(scope, target).checked_sub(now);
                let len = self.require(len, "the counter is past its target");
                self.write_bytes(scope, vec![*pad; len as usize]);
            }
            Statement::SetAddr(addr) => scope.addr = self.value(scope, addr),
            Statement::Patch { addr, body } => {
                let addr = self.value(scope, addr);
                self.block(&mut Scope { addr, is_patch: true, ..scope.clone() }, body);
            }
            Statement::For { variable, rounds, body } => {
                for round in 0..*rounds {
                    scope.variables.insert(variable, round);
                    self.block(scope, body);
                }
            }
            Statement::If { condition, then, otherwise } => {
                let body = if self.value(scope, condition) != 0 { then } else { otherwise };
                self.block(scope, body);
            }
            Statement::Assert(condition) => {
                let holds = self.value(scope, condition) != 0;
                self.require(holds.then_some(()), "an assertion fails");
            }
        }
    }

    fn call(&mut self, scope: &mut Scope, field: Field, function: &'static str, data: Vec<usize>) {
        let cell = if scope.is_patch { self.cell_at(scope.addr) } else { self.cells.len() };
        let call = self.calls.len();
        self.calls.push(Call { function, data, field, cell });
        (0..field.width).for_each(|byte| self.write(scope, Cell::Result { call, byte }));
    }

    fn write_bytes(&mut self, scope: &mut Scope, bytes: Vec<u8>) {
        bytes.into_iter().for_each(|byte| self.write(scope, Cell::Byte(byte)));
    }

    fn write(&mut self, scope: &mut Scope, cell: Cell) {
        if scope.is_patch {
            let index = self.cell_at(scope.addr);
            self.cells[index] = cell;
        } else {
            self.cells.push(cell);
            self.addrs.push(scope.addr);
        }
        scope.addr += 1;
    }

    fn cell_at(&mut self, addr: u64) -> usize {
        let offset = self.addrs.iter().position(|&it| it == addr);
        self.origin + self.require(offset, "a patch reaches past the written bytes")
    }

    fn part(&mut self, scope: &Scope, part: &Part) -> Range<usize> {
        let whole = self.place(scope, Name::of(part.section));
        let [from, to] =
            [(&part.from, 0), (&part.to, whole.size)].map(|(bound, end)| match bound {
                Bound::Open => end as usize,
                Bound::Label(name) => self.place(scope, *name).cell - whole.cell,
                Bound::Offset(offset) => self.value(scope, offset) as usize,
            });
        let is_inside = from <= to && to as u64 <= whole.size;
        self.require(is_inside.then_some(()), "a part lies outside its section");
        whole.cell + from..whole.cell + to
    }

    fn value(&mut self, scope: &Scope, expr: &Expr) -> u64 {
        match expr {
            Expr::Literal(value) => *value,
            Expr::Variable(name) => scope.variables[name],
            Expr::Here(counter) => self.here(scope).counters[*counter as usize],
            Expr::At(counter, name) => self.place(scope, *name).counters[*counter as usize],
            Expr::SizeOf(section) => self.place(scope, Name::of(*section)).size,
            Expr::Binary(left, operator, right) => {
                let (a, b) = (self.value(scope, left), self.value(scope, right));
                let result = match *operator {
                    "+" => a.checked_add(b),
                    "-" => a.checked_sub(b),
                    "*" => a.checked_mul(b),
                    "%" => a.checked_rem(b),
                    "&" => Some(a & b),
                    "|" => Some(a | b),
                    "^" => Some(a ^ b),
                    ">>" => Some(if b < 64 { a >> b } else { 0 }),
                    "<" => Some((a < b).into()),
                    "!=" => Some((a != b).into()),
                    _ => unreachable!("{operator}"),
                };
                self.require(result, "an operation has no result")
            }
        }
    }

    fn here(&self, scope: &Scope) -> Place {
        let cell = self.cells.len();
        let counters = [(cell - scope.start) as u64, (cell - self.origin) as u64, scope.addr];
        Place { cell, counters, size: 0 }
    }

    /// Inside a section, its name and labels mean that copy.
    fn place(&self, scope: &Scope, name: Name) -> Place {
        let copy = if name.section == scope.section { scope.copy } else { 0 };
        self.guessed.get(&(name, copy)).copied().unwrap_or_default()
    }

    /// What fails counts as 0, since a later pass may find that it does not fail.
    fn require<T: Default>(&mut self, value: Option<T>, fault: Fault) -> T {
        self.fault = self.fault.or(value.is_none().then_some(fault));
        value.unwrap_or_default()
    }
}
