//! The bytes beside the fields, as one self-contained page. This side embeds the data; the scripts
//! beside it draw what is in view.

mod blocks;

use std::io::{self, Write};

use brink_compiler::plan::Role;
use brink_compiler::verify::{Field, Part, Reading};
use brink_syntax::diagnostic::printable;
use serde::ser::SerializeSeq;
use serde::{Serialize, Serializer};

use super::words;
use crate::command::recovered::show;
use crate::page::Page;

const PAGE: Page = Page {
    title: "Image",
    style: include_str!("page.css"),
    body: include_str!("body.html"),
    scripts: &[
        include_str!("model.js"),
        include_str!("rows.js"),
        include_str!("bytes.js"),
        include_str!("tree.js"),
        include_str!("page.js"),
    ],
};

/// The table of inputs has at most this many rows. The tree has all that they were read from.
const MOST_INPUT_ROWS: usize = 200;

pub fn write(reading: &Reading, file: &str, out: &mut impl Write) -> io::Result<()> {
    PAGE.write(&Data::new(reading, file), out, |out| blocks::write(reading, out))
}

/// What `model.js` reads. Offsets beyond a double's precision lie far behind any image.
#[derive(Serialize)]
struct Data<'a> {
    file: String,
    /// Of the image as it is.
    len: u64,
    block: u64,
    signed: bool,
    faults: Vec<String>,
    holes: Vec<(u64, u64)>,
    nodes: Nodes<'a>,
    inputs: Vec<[String; 3]>,
    more_inputs: usize,
}

/// Rows are arrays, to keep a long list small.
#[derive(Serialize)]
#[serde(untagged)]
enum Node {
    /// Name, depth, offset, size.
    Section(String, usize, u64, u64),
    /// Those four; then address, value, check, kind, whether it is signed, and bit fields.
    Field(String, usize, u64, u64, String, String, String, &'static str, bool, Vec<[String; 2]>),
}

/// By offset, each behind the section that it is in.
struct Nodes<'a>(&'a Reading);

impl Serialize for Nodes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut sections = Vec::from_iter(self.0.parts.iter().filter(|part| part.is_section));
        sections.sort_by_key(|part| part.offset);
        let mut sections = sections.into_iter().peekable();
        let mut nodes = serializer.serialize_seq(None)?;
        for next in self.0.fields.iter() {
            while let Some(part) = sections.next_if(|part| part.offset <= Some(next.offset)) {
                section(part).map_or(Ok(()), |node| nodes.serialize_element(&node))?;
            }
            nodes.serialize_element(&field(&next))?;
        }
        sections.filter_map(section).try_for_each(|node| nodes.serialize_element(&node))?;
        nodes.end()
    }
}

impl<'a> Data<'a> {
    fn new(reading: &'a Reading, file: &str) -> Self {
        let (mut inputs, mut more_inputs) = (Vec::new(), 0);
        for input in &reading.inputs {
            words::input_rows(input, &mut |row| match inputs.len() {
                MOST_INPUT_ROWS => more_inputs += 1,
                _ => inputs.push(row),
            });
        }
        Self {
            file: printable(file),
            len: reading.bytes(0..u64::MAX).len(),
            block: blocks::LEN,
            signed: reading.fields.have_signature(),
            faults: reading.faults.diagnostics().iter().map(|it| printable(&it.message)).collect(),
            holes: reading.holes().iter().map(|hole| (hole.start, hole.end)).collect(),
            nodes: Nodes(reading),
            inputs,
            more_inputs,
        }
    }
}

/// A section whose size a fault hides still holds the fields ahead of that.
fn section(part: &Part) -> Option<Node> {
    let size = part.size.unwrap_or(0);
    let offset = part.offset.filter(|_| part.size != Some(0))?;
    Some(Node::Section(printable(&part.name), part.depth, offset, size))
}

fn field(field: &Field) -> Node {
    let kind = match field.role {
        _ if field.is_ignored => "ignored",
        Role::Padding => "padding",
        Role::Signature => "signature",
        _ => "data",
    };
    Node::Field(
        printable(&field.name),
        field.depth,
        field.offset,
        field.size,
        field.addr.map(|addr| format!("{addr:#010X}")).unwrap_or_default(),
        field.value.as_ref().map(show).unwrap_or_default(),
        words::check(field),
        kind,
        field.is_signed,
        words::bit_rows(field).collect(),
    )
}
