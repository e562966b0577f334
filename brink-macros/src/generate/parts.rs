//! Flattens a piece into the few parts that a sink is sent, with small fields merged into runs.

use super::Generator;
use brink_compiler::plan::{Int, Piece, PieceId};

/// A run with open fields is put together on the stack, which a device has little of.
const LONGEST_RUN: u64 = 256;

pub(super) enum Part {
    Run(Run),
    /// An expression of type `&[u8]`.
    Bytes(String),
    Repeat {
        unit: PieceId,
        count: Int,
    },
    Hole {
        pad: u8,
        len: Int,
    },
    Slice {
        of: PieceId,
        start: Int,
        len: Int,
    },
    /// A piece that has code of its own.
    Outlined(PieceId),
}

/// Bytes of a known number.
#[derive(Default)]
pub(super) struct Run {
    /// The constant bytes, with zeros in the open fields.
    bytes: Vec<u8>,
    /// The statements that fill in the open fields of the array `__run`.
    stores: String,
}

impl Part {
    /// The part as an expression of type `&[u8]`, if it lies in one stretch of memory.
    pub(super) fn as_slice(&self) -> Option<String> {
        match self {
            Part::Run(Run { bytes, stores }) if stores.is_empty() => {
                Some(format!("b\"{}\"", bytes.escape_ascii()))
            }
            Part::Run(Run { bytes, stores }) => Some(format!(
                "&{{ let mut __run = *b\"{}\"; {stores} __run }}",
                bytes.escape_ascii()
            )),
            Part::Bytes(expression) => Some(expression.clone()),
            _ => None,
        }
    }
}

impl Generator<'_> {
    /// The parts of a piece, which is called if it is outlined.
    pub(super) fn parts(&mut self, id: PieceId) -> Vec<Part> {
        let mut parts = Vec::new();
        self.add_use(&mut parts, id);
        parts
    }

    /// The parts of a piece, even one that is outlined.
    pub(super) fn own_parts(&mut self, id: PieceId) -> Vec<Part> {
        let mut parts = Vec::new();
        self.add(&mut parts, id);
        parts
    }

    fn add_use(&mut self, parts: &mut Vec<Part>, id: PieceId) {
        match self.analysis.known_length(id) {
            Some(0) => {}
            _ if self.analysis.is_outlined(id) => parts.push(Part::Outlined(id)),
            _ => self.add(parts, id),
        }
    }

    fn add(&mut self, parts: &mut Vec<Part>, id: PieceId) {
        let plan = self.plan;
        let short = self.analysis.known_length(id).filter(|&len| len <= LONGEST_RUN);
        match plan[id] {
            Piece::Literal(ref range) if short.is_some() => {
                add_literal(parts, &plan.literals[range.clone()])
            }
            Piece::Literal(ref range) => {
                parts.push(Part::Bytes(self.long_literal(id, &plan.literals[range.clone()])))
            }
            Piece::Int { value, width, big_endian } => {
                let value = self.node(value);
                add_field(parts, width.into(), |at| {
                    format!("__brink::store(&mut __run, {at}, {value}, {width}, {big_endian});")
                });
            }
            Piece::Number { value, signed } => {
                parts.push(Part::Bytes(format!(
                    "__brink::NumberText::new({}, {signed}).as_bytes()",
                    self.node(value)
                )));
            }
            Piece::Input(input) => add_bytes(parts, self.input(input), short),
            Piece::File { file, ref range } => {
                parts.push(Part::Bytes(self.file_range(id, file, range)))
            }
            Piece::Result(node) => add_bytes(parts, format!("__r{}", node.0), short),
            Piece::Repeat { unit, count } => match (&plan[unit], short) {
                (Piece::Literal(range), Some(len)) => {
                    let bytes = plan.literals[range.clone()].iter().cycle().take(len as usize);
                    add_literal(parts, &bytes.copied().collect::<Vec<_>>());
                }
                _ => parts.push(Part::Repeat { unit, count }),
            },
            Piece::Hole { len, pad } => parts.push(Part::Hole { pad, len }),
            Piece::Concat(ref pieces) => {
                pieces.iter().for_each(|&piece| self.add_use(parts, piece))
            }
            Piece::Slice { of, start, len } => parts.push(Part::Slice { of, start, len }),
        }
    }

    fn long_literal(&mut self, id: PieceId, bytes: &[u8]) -> String {
        let name = format!("__LITERAL{}", id.0);
        if self.is_new(&name) {
            self.items += &format!("const {name}: &[u8] = {};", self.template.bytes(bytes));
        }
        name
    }
}

fn add_literal(parts: &mut Vec<Part>, bytes: &[u8]) {
    match parts.last_mut() {
        Some(Part::Run(run)) if run.stores.is_empty() || run.has_room(bytes.len() as u64) => {
            run.bytes.extend(bytes)
        }
        _ => parts.push(Part::Run(Run { bytes: bytes.to_vec(), stores: String::new() })),
    }
}

fn add_bytes(parts: &mut Vec<Part>, bytes: String, short: Option<u64>) {
    match short {
        Some(len) => {
            add_field(parts, len, |at| format!("__brink::store_bytes(&mut __run, {at}, {bytes});"))
        }
        None => parts.push(Part::Bytes(bytes)),
    }
}

/// Adds `len` open bytes. `store` gives the statement that fills them in at an offset.
fn add_field(parts: &mut Vec<Part>, len: u64, store: impl FnOnce(usize) -> String) {
    if !matches!(parts.last(), Some(Part::Run(run)) if run.has_room(len)) {
        parts.push(Part::Run(Run::default()));
    }
    if let Some(Part::Run(run)) = parts.last_mut() {
        run.stores += &store(run.bytes.len());
        run.bytes.resize(run.bytes.len() + len as usize, 0);
    }
}

impl Run {
    fn has_room(&self, len: u64) -> bool {
        self.bytes.len() as u64 + len <= LONGEST_RUN
    }
}
