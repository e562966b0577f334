//! The code that sends a piece to a sink, and the code that gives its length.

use super::parts::Part;
use super::{Generator, Stage};
use brink_compiler::plan::{Piece, PieceId};

impl Generator<'_> {
    /// The statements that send a piece to `__sink`. What they need is defined ahead of them.
    pub(super) fn send(&mut self, id: PieceId, stage: Stage) -> String {
        let parts = self.parts(id);
        self.send_parts(&parts, stage)
    }

    pub(super) fn send_parts(&mut self, parts: &[Part], stage: Stage) -> String {
        parts.iter().map(|part| self.send_part(part, stage)).collect()
    }

    fn send_part(&mut self, part: &Part, stage: Stage) -> String {
        let sink = if stage == Stage::Const { "__brink::Filler" } else { "__brink::Sink" };
        let bytes = match (part, stage) {
            (Part::Run(_) | Part::Bytes(_), _) => part.as_slice().unwrap_or_default(),
            (&Part::Repeat { unit, count }, _) => {
                let (parts, count) = (self.parts(unit), self.int(count));
                return match single_slice(&parts) {
                    Some(unit) => format!("{sink}::repeat(__sink, {unit}, {count});"),
                    None => {
                        let writes = self.send_parts(&parts, stage);
                        format!(
                            "{{ let mut __left = {count}; while __left > 0 {{ {writes} __left -= 1; }} }}"
                        )
                    }
                };
            }
            (&Part::Hole { pad, len }, _) => {
                return format!("{sink}::hole(__sink, {pad}, {});", self.int(len));
            }
            (&Part::Slice { of, start, len }, Stage::Const) => {
                format!(
                    "__brink::part({}, {}, {})",
                    self.const_bytes(of),
                    self.int(start),
                    self.int(len)
                )
            }
            (&Part::Slice { of, start, len }, Stage::Run) => {
                let (writes, start, len) = (self.send(of, stage), self.int(start), self.int(len));
                return format!(
                    "{{ let __sink = &mut __brink::Window::new(__sink, {start}, {len}); {writes} }}"
                );
            }
            (&Part::Outlined(id), Stage::Const) => self.const_bytes(id),
            (&Part::Outlined(id), Stage::Run) => return format!("{}(__sink);", self.closure(id)),
        };
        format!("{sink}::put(__sink, {bytes});")
    }

    /// The name of a closure that sends an outlined piece.
    fn closure(&mut self, id: PieceId) -> String {
        let name = format!("__p{}", id.0);
        if self.is_new(&name) {
            let parts = self.own_parts(id);
            let (writes, len) = (self.send_parts(&parts, Stage::Run), self.length(id));
            self.statements += &format!(
                "let {name} = |__sink: &mut dyn __brink::Sink| {{
                    if !__brink::Sink::skips(__sink, {len}) {{ {writes} }}
                }};"
            );
        }
        name
    }

    /// The length of a piece as an expression of type `u64`, which is constant if the piece is.
    pub(super) fn length(&mut self, id: PieceId) -> String {
        if let Some(len) = self.analysis.known_length(id) {
            return format!("{len}u64");
        }
        let is_const = self.analysis.is_const_piece(self.plan, id);
        let name = format!("__{}{}", if is_const { 'L' } else { 'l' }, id.0);
        if self.is_new(&name) {
            let definition = format!("{name}: u64 = {};", self.open_length(id));
            match is_const {
                true => self.items += &format!("const {definition}"),
                false => self.statements += &format!("let {definition}"),
            }
        }
        name
    }

    fn open_length(&mut self, id: PieceId) -> String {
        match self.plan[id] {
            Piece::Number { value, signed } => {
                format!("__brink::NumberText::new({}, {signed}).len() as u64", self.node(value))
            }
            Piece::Input(input) => format!("{}.len() as u64", self.input(input)),
            Piece::Result(node) => self.node(node),
            Piece::Repeat { unit, count } => {
                format!("{}.saturating_mul({})", self.length(unit), self.int(count))
            }
            Piece::Hole { len, .. } => self.int(len),
            Piece::Concat(ref pieces) => {
                let lengths: Vec<_> = pieces.iter().map(|&piece| self.length(piece)).collect();
                format!("__brink::total(&[{}])", lengths.join(","))
            }
            Piece::Slice { of, start, len } => {
                let rest = format!("{}.saturating_sub({})", self.length(of), self.int(start));
                format!("__brink::or_zero(__brink::Op::Min.apply({rest}, {}))", self.int(len))
            }
            Piece::Literal(_) | Piece::Int { .. } | Piece::File { .. } => {
                unreachable!("its length is known")
            }
        }
    }
}

/// All of `parts` as one expression of type `&[u8]`, if that takes no copying.
pub(super) fn single_slice(parts: &[Part]) -> Option<String> {
    match parts {
        [] => Some("b\"\"".to_owned()),
        [part] => part.as_slice(),
        _ => None,
    }
}
