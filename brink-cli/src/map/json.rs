//! The map as one JSON object, with Firmion's keys in Firmion's order.

use std::io::{self, Write};

use brink_compiler::map::Outline;
use serde::{Serialize, Serializer};

use super::hierarchy::innermost_first;
use super::text::{Hex, literal, sorted_constants};

pub fn write(outline: &Outline, output_file: &str, out: &mut impl Write) -> io::Result<()> {
    let constants = sorted_constants(outline).into_iter().map(|constant| Constant {
        name: &constant.name,
        used: constant.used,
        value: literal(&constant.value),
    });
    let labels = outline.labels.iter().map(|label| Place {
        address: Hex(label.addr),
        file_offset: Hex(label.file_offset),
        name: &label.name,
        offset: Hex(label.addr_offset),
        size: None,
    });
    let sections = innermost_first(outline).into_iter().map(|section| Place {
        address: Hex(section.addr),
        file_offset: Hex(section.file_offset),
        name: &section.name,
        offset: Hex(section.addr_offset),
        size: Some(section.size),
    });
    let map = Map {
        base_addr: Hex(outline.base_addr),
        constants: constants.collect(),
        labels: labels.collect(),
        output_file,
        sections: sections.collect(),
        total_size: outline.size,
    };
    crate::io::json::write(&map, out)
}

#[derive(Serialize)]
struct Map<'a> {
    base_addr: Hex,
    constants: Vec<Constant<'a>>,
    labels: Vec<Place<'a>>,
    output_file: &'a str,
    sections: Vec<Place<'a>>,
    total_size: u64,
}

#[derive(Serialize)]
struct Constant<'a> {
    name: &'a str,
    used: bool,
    value: String,
}

#[derive(Serialize)]
struct Place<'a> {
    address: Hex,
    file_offset: Hex,
    name: &'a str,
    offset: Hex,
    #[serde(skip_serializing_if = "Option::is_none")]
    size: Option<u64>,
}

impl Serialize for Hex {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
