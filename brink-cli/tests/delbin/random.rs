//! Seeded structs in the part of the language on which Brink and the `delbin` crate must agree.

use fastrand::Rng;

/// The variables and sections that the structs use.
pub const NUMBERS: [(&str, u64); 3] = [("SMALL", 3), ("WORD", 0xC0FFEE), ("ALL", u64::MAX)];
pub const TEXT: (&str, &str) = ("NAME", "née");
pub const SECTIONS: [(&str, &[u8]); 2] = [("image", b"the payload"), ("empty", b"")];

pub fn source(seed: u64) -> String {
    let mut writer = Writer { rng: Rng::with_seed(seed), field: 0, unread_from: 0 };
    let endian = writer.pick(&["", "@endian = big;", "@endian = little;"]);
    let attributes = writer.pick(&["", "@packed", "@align(8)", "@packed @align(3)"]);
    let count = writer.rng.usize(1..10);
    let fields = String::from_iter((0..count).map(|index| {
        writer.field = index;
        format!("    f{index}: {}; // field {index}\n", writer.field(count))
    }));
    format!("{endian}\nstruct header {attributes} {{\n{fields}}}\n")
}

struct Writer {
    rng: Rng,
    /// The index of the field at hand.
    field: usize,
    /// No checksum may stand before this field. An earlier one would read it, and the two tools
    /// differ in what that one sees.
    unread_from: usize,
}

impl Writer {
    fn field(&mut self, count: usize) -> String {
        let ty = self.pick(&["u8", "u16", "u32", "u64", "i8", "i16", "i32", "i64"]);
        let may_read_itself = self.field >= self.unread_from;
        let len = self.length();
        match self.rng.u8(..12) {
            0 => ty.to_owned(),
            1 => format!("[{ty}; {len}]"),
            2 => format!("[{ty}; {len}] = [{}; {}]", self.atom(), self.pick(&["_", "0", "2", "5"])),
            3 => {
                // The crate gives a list that is too long another code than its manual does.
                let values = Vec::from_iter((0..self.rng.u8(1..4)).map(|_| self.atom()));
                format!("[{ty}; 3 + {len}] = [{}]", values.join(", "))
            }
            4 => {
                let text = self.pick(&[r#""""#, r#""a\0\n\"\\""#, r#""\x41é//""#, "${NAME}"]);
                format!("[u8; {len}] = @bytes({text})")
            }
            5 => format!("[u8; 32] = @sha256({})", self.sections()),
            6 if may_read_itself => format!("[u8; 32] = @sha256({})", self.range(count)),
            7 | 8 if may_read_itself => {
                let range = self.range(count);
                format!("{ty} = {}", self.crc(&range))
            }
            _ => format!("{ty} = {}", self.expression(3)),
        }
    }

    fn length(&mut self) -> String {
        match self.rng.u8(..6) {
            0 => "${SMALL}".to_owned(),
            1 => "@sizeof(image)".to_owned(),
            2 => format!("((0 - @offsetof(f{})) & 7)", self.field),
            _ => self.rng.u8(..7).to_string(),
        }
    }

    fn range(&mut self, count: usize) -> String {
        let end = self.rng.usize(..=count);
        let start = match self.rng.u8(..3) {
            0 => String::new(),
            1 => "0x0".to_owned(),
            _ => format!("f{}", self.rng.usize(..=end.min(count - 1))),
        };
        self.unread_from = self.unread_from.max(end);
        match (end == count, start.is_empty()) {
            (true, true) => "@self".to_owned(),
            (true, false) => format!("@self[{start}..]"),
            (false, _) => format!("@self[{start}..f{end}]"),
        }
    }

    fn sections(&mut self) -> &'static str {
        self.pick(&["image", "empty", "image, empty, image"])
    }

    fn crc(&mut self, data: &str) -> String {
        match self.pick(&["", "crc32", "crc32-iso-hdlc", "crc16-modbus"]) {
            "" => format!("@crc32({data})"),
            name => format!("@crc({name:?}, {data})"),
        }
    }

    fn expression(&mut self, depth: u8) -> String {
        let mut text = self.operand(depth);
        for _ in 0..self.rng.u8(..=depth) {
            let op = self.pick(&["+", "-", "<<", ">>", "&", "|"]);
            text = format!("{text} {op} {}", self.operand(depth));
        }
        text
    }

    fn operand(&mut self, depth: u8) -> String {
        let invert = self.pick(&["", "", "", "~"]);
        let operand = match self.rng.u8(..10) {
            0 | 1 if depth > 0 => format!("({})", self.expression(depth - 1)),
            2 => format!("@offsetof(f{})", self.rng.usize(..=self.field)),
            3 => self.pick(&["@sizeof(@self)", "@sizeof(image)", "image"]).to_owned(),
            4 => self.crc("image"),
            _ => self.atom(),
        };
        format!("{invert}{operand}")
    }

    fn atom(&mut self) -> String {
        let value = self.rng.u64(..) >> self.rng.u8(..64);
        match self.rng.u8(..7) {
            0 => format!("{value:#x}"),
            1 => format!("{value:#b}"),
            2 => format!("0{value}"),
            3 => format!("${{{}}}", self.pick(&NUMBERS).0),
            _ => (value % 70).to_string(),
        }
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }
}
