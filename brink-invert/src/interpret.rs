//! Follows a recipe on an image.

use super::recipe::{Body, Expr, Form, Found, Need, Needed, Read, Recipe, Rounds, Source, Step};
use super::recipe::{Val, Var};
use super::window::Window;
use brink_plan::eval::Machine;
use brink_plan::eval::store::{Cell, Row, Store, TOP};
use brink_plan::host::budget::{Budget, Cost};
use brink_plan::plan::Int;
use brink_plan::plan::input::{Blob, SlotId};
use brink_runtime::read_back::{field_at, matches};
use brink_runtime::segment::Segment;
use brink_runtime::spelling::Spelt;
use brink_runtime::{number, text};
use hashbrown::HashMap;
use std::io;
use std::ops::Range;

/// What a recipe has taken out of an image.
pub struct Recovered<'a> {
    /// A slot that is missing takes its default, unless something is `unreadable`.
    pub store: Store<'a>,
    /// The first thing that the image lacks. What depends on it is missing, and a list in which it
    /// lies has no count.
    pub unreadable: Option<Unreadable>,
    /// The first few thousand fields on which the place or the length of anything depends.
    pub lengths: Vec<FieldRead>,
    /// Where text and bytes were found: all outside lists, and the first few thousand in them.
    pub located: Vec<Located>,
}

/// Bytes that a step wanted and the image does not have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unreadable {
    /// What they are.
    pub what: Needed,
    /// The mark of the statement or the loop that writes them.
    pub mark: usize,
    /// The mark of the field that their length comes from.
    pub told_by: Option<usize>,
    /// The round of each loop around them, outermost first.
    pub rounds: Vec<u64>,
    /// Where they would start.
    pub offset: u64,
    /// How many they are. A length that came out below zero has wrapped.
    pub len: u64,
}

/// An integer that was read.
#[derive(Clone, Copy, Debug)]
pub struct FieldRead {
    pub mark: usize,
    pub offset: u64,
    pub width: u8,
    pub value: u64,
}

/// The place of some text or bytes.
#[derive(Clone, Debug)]
pub struct Located {
    pub slot: SlotId,
    pub mark: Option<usize>,
    /// Whether it is only the shortest value that gives the image.
    pub is_shortest: bool,
}

const MOST_NOTED: usize = 4096;

/// `given` has the given and the defaulted inputs in its store, which the result starts from, and
/// ignores faults. `forced` is the offset of a field, and what that is taken to hold.
pub fn run<'a>(
    recipe: &Recipe,
    given: Machine<'_>,
    store: Store<'a>,
    (image, segments): (&'a Blob<'a>, &[Segment]),
    forced: Option<(u64, u64)>,
) -> io::Result<Recovered<'a>> {
    let found = Recovered { store, unreadable: None, lengths: Vec::new(), located: Vec::new() };
    let mut run = Run {
        given,
        image,
        segments,
        window: Window::new(image),
        forced,
        vars: vec![None; recipe.vars],
        rounds: Vec::new(),
        lists: HashMap::new(),
        budget: Budget::new(given.settings.limits.work),
        found,
    };
    run.body(&recipe.body, TOP);
    if run.budget.is_spent() {
        let work = given.settings.limits.work;
        return Err(io::Error::other(format!("its lists pass the work limit of {work} steps")));
    }
    run.window.error.map_or(Ok(run.found), Err)
}

struct Run<'a, 'm> {
    given: Machine<'m>,
    image: &'a Blob<'a>,
    segments: &'m [Segment],
    window: Window<'a>,
    forced: Option<(u64, u64)>,
    /// `None` for what depends on something unreadable.
    vars: Vec<Option<u64>>,
    rounds: Vec<u64>,
    /// The rows of each loop that has run, by its index.
    lists: HashMap<Var, Vec<Row>>,
    budget: Budget,
    found: Recovered<'a>,
}

impl<'a> Run<'a, '_> {
    fn get(&self, val: Val) -> Option<u64> {
        match val {
            Int::Known(value) => Some(value),
            Int::Node(var) => self.vars[var.0 as usize],
        }
    }

    fn body(&mut self, body: &Body, row: Row) {
        self.steps(&body.steps, &body.found);
        // The first that holds is set last.
        for found in body.found.iter().rev() {
            let cell = match self.get(found.guard) {
                Some(0) => continue,
                guard => guard.and_then(|_| self.cell(found)).unwrap_or(Cell::Missing),
            };
            self.found.store.set(&self.given.plan.slots, found.slot, row, cell);
        }
    }

    fn steps(&mut self, steps: &[Step], found: &[Found]) {
        for step in steps {
            match step {
                Step::Let(var, expr) => self.vars[var.0 as usize] = self.evaluate(expr),
                Step::Read(var, read) => self.vars[var.0 as usize] = self.read(read),
                Step::Need(need) => _ = self.need(need),
                Step::Rounds(rounds) => {
                    let is_own = |it: &&Found| matches!(it.source, Source::List(index) if index == rounds.index);
                    if self.repeat(rounds, found.iter().find(is_own).map(|it| it.slot)).is_none() {
                        step.defines().into_iter().for_each(|var| self.vars[var.0 as usize] = None);
                    }
                }
            }
        }
    }

    fn evaluate(&mut self, expr: &Expr) -> Option<u64> {
        Some(match *expr {
            Expr::Op(op, a, b) => op.apply(self.get(a)?, self.get(b)?).unwrap_or(0),
            Expr::Select(condition, a, b) => {
                self.get(if self.get(condition)? != 0 { a } else { b })?
            }
            Expr::ImageLen => self.image.len(),
            Expr::Address(index) => self.segments.get(index).map_or(0, |it| it.addr),
            Expr::Given(node) => {
                let needed = self.given.plan.needed_by(&[Int::Node(node)], &[]);
                let lacking =
                    needed.into_iter().filter(|&id| self.given.known(Int::Node(id)).is_none());
                lacking.for_each(|id| _ = self.given.step(id));
                self.given.int(Int::Node(node))
            }
            Expr::Matches { offset, ref tests } => {
                let (offset, len) =
                    (self.get(offset)?, tests.iter().map(|it| it.at).max().unwrap_or(0));
                matches(self.window.get(offset, u64::from(len) + 1), 0, tests).into()
            }
            Expr::Find { offset, len, ref stops, unit } => {
                self.window.find(self.get(offset)?, self.get(len)?, stops, unit)
            }
            Expr::Trim { offset, len, fill, unit } => {
                self.window.trim(self.get(offset)?, self.get(len)?, self.get(fill)? as u8, unit)
            }
            Expr::Lead { offset, len, fill } => {
                self.window.lead(self.get(offset)?, self.get(len)?, self.get(fill)? as u8)
            }
            Expr::Spelt { offset, len, spelling } => {
                let (offset, len) = (self.get(offset)?, self.get(len)?.min(Spelt::ROOM as u64));
                spelling.read(self.window.get(offset, len))
            }
            Expr::Narrow(value) => number::narrow(self.get(value)?),
        })
    }

    fn read(
        &mut self,
        &Read { guard, mark, offset, width, big_endian, moves }: &Read,
    ) -> Option<u64> {
        if self.get(guard)? == 0 {
            return Some(0);
        }
        let len = Int::Known(width.into());
        self.need(&Need { guard, mark, offset, len, what: Needed::Field, told_by: None })?;
        let offset = self.get(offset)?;
        let value = match self.forced {
            Some((at, value)) if at == offset => value,
            _ => field_at(self.window.get(offset, width.into()), 0, width, big_endian)?,
        };
        if moves && self.found.lengths.len() < MOST_NOTED {
            self.found.lengths.push(FieldRead { mark, offset, width, value });
        }
        Some(value)
    }

    fn need(&mut self, &Need { guard, mark, offset, len, what, told_by }: &Need) -> Option<()> {
        if self.get(guard)? == 0 {
            return Some(());
        }
        let (offset, len) = (self.get(offset)?, self.get(len)?);
        if self.range(offset, len).is_none() {
            let rounds = self.rounds.clone();
            self.found.unreadable.get_or_insert(Unreadable {
                what,
                mark,
                told_by,
                rounds,
                offset,
                len,
            });
            return None;
        }
        Some(())
    }

    fn range(&self, offset: u64, len: u64) -> Option<Range<u64>> {
        offset.checked_add(len).filter(|&end| end <= self.image.len()).map(|end| offset..end)
    }

    /// `None` if it cannot be followed to its end.
    fn repeat(&mut self, rounds: &Rounds, list: Option<SlotId>) -> Option<()> {
        rounds.carried.iter().for_each(|(var, _)| self.vars[var.0 as usize] = Some(0));
        self.vars[rounds.index.0 as usize] = Some(0);
        let mut rows = Vec::new();
        self.rounds.push(0);
        let outcome = self.each_round(rounds, list, &mut rows);
        self.rounds.pop();
        self.lists.insert(rounds.index, rows);
        outcome
    }

    fn each_round(
        &mut self,
        rounds: &Rounds,
        list: Option<SlotId>,
        rows: &mut Vec<Row>,
    ) -> Option<()> {
        let (mut index, mut next) = (0, Vec::new());
        while self.get(rounds.guard)? != 0 {
            self.steps(&rounds.head, &[]);
            if self.get(rounds.goes_on)? == 0 {
                break;
            }
            // A count that the image cannot hold has been noted by now.
            (self.found.unreadable.is_none() && self.budget.allows(Cost::Step, 1)).then_some(())?;
            let slots = &self.given.plan.slots;
            rows.extend(list.map(|list| self.found.store.add_row(slots, list, Cell::Missing)));
            self.body(&rounds.body, rows.last().copied().unwrap_or(TOP));
            self.found.unreadable.is_none().then_some(())?;
            next.extend(rounds.carried.iter().map(|&(var, val)| (var, self.get(val))));
            next.drain(..).for_each(|(var, value)| self.vars[var.0 as usize] = value);
            index += 1;
            self.vars[rounds.index.0 as usize] = Some(index);
            *self.rounds.last_mut()? = index;
        }
        Some(())
    }

    fn cell(&mut self, &Found { slot, ref source, mark, .. }: &Found) -> Option<Cell<'a>> {
        Some(match *source {
            Source::Number(value) => Cell::Number(self.get(value)?),
            Source::Text(ref text) => Cell::Data(Blob::Memory(text.to_vec().into())),
            Source::List(index) => {
                Cell::List(self.get(Int::Node(index)), self.lists.remove(&index)?)
            }
            Source::Data { offset, len, form, is_shortest, .. } => {
                let range = self.range(self.get(offset)?, self.get(len)?)?;
                if self.rounds.is_empty() || self.found.located.len() < MOST_NOTED {
                    self.found.located.push(Located { slot, mark, is_shortest });
                }
                Cell::Data(self.decode(range, form)?)
            }
        })
    }

    fn decode(&mut self, range: Range<u64>, form: Form) -> Option<Blob<'a>> {
        // Reading a file for each short value would be slow.
        const SHORT: u64 = 256;
        let len = range.end - range.start;
        let data = match self.image {
            Blob::File(..) if len <= SHORT => {
                Blob::Memory(self.window.get(range.start, len).to_vec().into())
            }
            image => image.part(range),
        };
        let bytes = match form {
            Form::Plain => return Some(data),
            _ if len > self.given.settings.limits.loaded_size => return None,
            _ => data.into_memory().map_err(|error| self.window.error = Some(error)).ok()?,
        };
        let text = match form {
            Form::Utf16 { big_endian } => {
                let characters = text::from_utf16(&bytes, big_endian);
                String::from_iter(characters.map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER)))
                    .into_bytes()
            }
            _ => text::from_guid(&bytes).into(),
        };
        Some(Blob::Memory(text.into()))
    }
}
