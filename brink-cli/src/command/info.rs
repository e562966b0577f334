//! `brink info`: what a file holds, and where.

use std::ops::Range;
use std::path::PathBuf;

use brink_compiler::container::{Kind, Loaded};
use clap::ValueHint;
use serde_json::json;

use crate::args::files::{File, FileArgs, Unmarked};
use crate::io::console::Console;
use crate::io::failure::Failure;
use crate::io::{destination, json};
use crate::library::{self, Match};

#[derive(clap::Args)]
pub struct Args {
    /// ELF, Intel HEX, S-record, TI-TXT or UF2; FILE@ADDRESS for raw bytes; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: FileArgs,
}

pub fn run(console: Console, args: &Args) -> Result<(), Failure> {
    let (loaded, ranges, content) = match FileArgs::large_raw(&args.file) {
        Some((content, range)) => (Loaded::default(), vec![range], content),
        None => {
            let files = args.reading.read(console, std::slice::from_ref(&args.file), Unmarked::Raw);
            let File { loaded, content, .. } = files?.remove(0);
            let ranges = loaded.ranges().collect();
            (loaded, ranges, content)
        }
    };
    let is_raw = loaded.kind.is_none() && !ranges.is_empty();
    let layouts = if is_raw { library::formats_of(&content) } else { Vec::new() };
    let text = if args.json {
        json::to_bytes(&as_json(&loaded, &ranges, &layouts))
            .map_err(|error| Failure::fault(error.to_string()))?
    } else {
        as_text(&loaded, &ranges, &layouts).into_bytes()
    };
    destination::write_standard_output(&text)
}

fn size(ranges: &[Range<u64>]) -> u64 {
    ranges.iter().map(|range| range.end - range.start).sum()
}

fn as_text(loaded: &Loaded, ranges: &[Range<u64>], layouts: &[Match]) -> String {
    let format = loaded.kind.map_or("raw binary".into(), |kind| kind.to_string());
    let entry = loaded.entry.map_or("none".into(), |addr| format!("{addr:#010X}"));
    let mut text = format!("Format       {format}\nEntry point  {entry}\n");
    if loaded.kind == Some(Kind::Uf2) {
        let family = loaded.provenance.families.first().map_or("none".into(), ToString::to_string);
        let marker =
            loaded.provenance.erratum_block.as_ref().map_or("", |_| ", with the RP2350-E10 block");
        text += &format!("Family       {family}{marker}\n");
    }
    text += &format!("Data         {} bytes\n", size(ranges));
    for Match { name, needs_key } in layouts {
        let remark =
            if *needs_key { ", if it is signed; `brink verify` needs the key" } else { "" };
        text += &format!("Layout       formats::{name}{remark}\n");
    }
    if let Some(last) = ranges.last() {
        let width = format!("{:#010X}", last.end).len();
        text += &format!("\n{:width$}  {:width$}  {:>9}\n", "From", "Up to", "Size");
        for Range { start, end } in ranges {
            text += &format!("{start:#0width$X}  {end:#0width$X}  {:>9}\n", end - start);
        }
    }
    text
}

fn as_json(loaded: &Loaded, ranges: &[Range<u64>], layouts: &[Match]) -> serde_json::Value {
    let format = match loaded.kind {
        Some(Kind::Elf) => "elf",
        Some(Kind::IntelHex) => "ihex",
        Some(Kind::Srec) => "srec",
        Some(Kind::TiTxt) => "titxt",
        Some(Kind::Uf2) => "uf2",
        _ => "bin",
    };
    let stretches =
        ranges.iter().map(|it| json!({ "address": it.start, "size": it.end - it.start }));
    let family = loaded.provenance.families.first().copied();
    let layouts = layouts.iter().map(|it| json!({ "name": it.name, "needs_key": it.needs_key }));
    json!({
        "format": format,
        "size": size(ranges),
        "stretches": Vec::from_iter(stretches),
        "entry": loaded.entry,
        "family": family.map(u32::from),
        "family_name": family.and_then(|it| it.name()),
        "rp2350_e10": loaded.provenance.erratum_block.is_some(),
        "layouts": Vec::from_iter(layouts),
    })
}
