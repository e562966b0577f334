//! `brink diff --layout`: the inputs and fields that differ.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::io;
use std::path::Path;

use brink_compiler::ReadOptions;
use brink_compiler::plan::input::{Blob, Value as InputValue};
use brink_compiler::verify::{Field, Reading, Value};
use brink_syntax::diagnostic::printable;

use super::{Listing, spell};
use crate::args::layout::LayoutArgs;
use crate::command::read_back::Image;
use crate::command::recovered::{Typed, show};
use crate::io::console::{Console, Stream};
use crate::io::failure::Failure;
use crate::io::input::Input;

/// Of bytes that differ, this many are shown.
const BYTES_SHOWN: u64 = 32;

pub(super) fn compare(
    console: Console,
    args: &LayoutArgs,
    paths: [&Path; 2],
    listing: &mut Listing,
) -> Result<(), Failure> {
    let piped = paths.iter().filter(|path| Input::new(path).path().is_none()).count();
    if piped + args.readers_of_standard_input() > 1 {
        return Err(Failure::usage("only one file can be standard input"));
    }
    args.keys.refuse_signers()?;
    let layout = args.compile_open(console, Stream::Error, false)?;
    let options =
        ReadOptions { given: Some(layout.given()), wants_fields: true, ..Default::default() };
    let read = |path| Image::open(path, None, &args.limits())?.read(&layout, options);
    let readings = [&read(paths[0])?, &read(paths[1])?];
    listing.names = paths.map(|path| printable(&Input::new(path).name()));
    for (name, reading) in listing.names.iter().zip(readings) {
        if !reading.faults.is_empty() {
            console.warning(format_args!("{name} has faults, which `brink verify` shows"));
        }
    }
    list(readings, listing)
        .map_err(|error| Failure::fault(format!("cannot compare the images: {error}")))
}

fn list(readings: [&Reading; 2], listing: &mut Listing) -> io::Result<()> {
    let [in_a, in_b] = readings.map(inputs);
    let order = Vec::from_iter(in_a.iter().chain(&in_b).map(|(path, _)| path.clone()));
    let mut sides = [in_a, in_b].map(HashMap::<_, _>::from_iter);
    for path in order {
        add(
            listing,
            &format!("input {}", printable(&path)),
            sides.each_mut().map(|it| it.remove(&path)),
        )?;
    }
    let [a, b] = readings.map(|reading| Vec::from_iter(reading.fields.iter()));
    for fields in paired(&a, &b) {
        let Some(Field { name, offset, .. }) = fields[0].or(fields[1]) else { continue };
        let heading = format!("field {}, at offset {offset:#06X}", printable(name));
        add(
            listing,
            &heading,
            [0, 1].map(|side| fields[side].map(|it| field(readings[side], it))),
        )?;
    }
    add(
        listing,
        "behind the image",
        readings.map(|it| Some(Content { value: None, bytes: it.surplus() })),
    )?;
    // Such as data at an address that the layout does not write.
    let faults = readings.map(|reading| {
        let messages = reading.faults.diagnostics().iter().map(|fault| printable(&fault.message));
        Vec::from_iter(messages).join("; ")
    });
    if listing.is_empty && faults[0] != faults[1] {
        listing.add("faults", faults.map(|it| if it.is_empty() { "none".into() } else { it }))?;
    }
    Ok(())
}

/// The fields that one statement wrote in either image. One that is empty is in no reading.
fn paired<'a>(a: &'a [Field], b: &'a [Field]) -> Vec<[Option<&'a Field>; 2]> {
    let statement = |field: &'a Field| (&field.name, &field.source, field.line);
    let mut unpaired = BTreeMap::<_, VecDeque<_>>::new();
    b.iter().for_each(|field| unpaired.entry(statement(field)).or_default().push_back(field));
    let mut partner = |field| unpaired.get_mut(&statement(field))?.pop_front();
    let mut pairs = Vec::from_iter(a.iter().map(|field| [Some(field), partner(field)]));
    pairs.extend(unpaired.into_values().flatten().map(|field| [None, Some(field)]));
    pairs
}

struct Content {
    value: Option<String>,
    bytes: Blob<'static>,
}

/// Every input that was found and all inside it, by path.
fn inputs(reading: &Reading) -> Vec<(String, Content)> {
    let mut all = Vec::new();
    for input in &reading.inputs {
        let Some(value) = &input.value else { continue };
        Typed::new(&input.name, &input.ty, value).visit(&mut |it| {
            let content = match it.value {
                InputValue::Record(_) => return true,
                InputValue::Bytes(bytes) => {
                    Content { value: it.plain().as_ref().map(whole), bytes: bytes.clone() }
                }
                _ => Content { value: Some(it.summary()), bytes: Blob::EMPTY },
            };
            all.push((it.path.clone(), content));
            true
        });
    }
    all
}

fn field(reading: &Reading, field: &Field) -> Content {
    let is_short = field.start.len() as u64 == field.size;
    let bytes = if is_short {
        Blob::Memory(field.start.clone().into())
    } else {
        reading.bytes(field.range())
    };
    Content { value: field.value.as_ref().map(whole), bytes }
}

fn whole(value: &Value) -> String {
    if let Value::Text(_) = value { value.to_string() } else { show(value) }
}

/// Lists the two if they differ: by their values, or else by their bytes from the first difference.
fn add(listing: &mut Listing, heading: &str, sides: [Option<Content>; 2]) -> io::Result<()> {
    let [a, b] = sides.map(|side| side.unwrap_or(Content { value: None, bytes: Blob::EMPTY }));
    let (same, longest) = (common_len(&a.bytes, &b.bytes)?, a.bytes.len().max(b.bytes.len()));
    if a.value == b.value && same == longest {
        return Ok(());
    }
    let start = if longest > BYTES_SHOWN { same } else { 0 };
    let describe = |side: &Content| -> io::Result<String> {
        let (len, rest) =
            (side.bytes.len(), side.bytes.part(start..start + BYTES_SHOWN).into_memory()?);
        let from = if start > 0 { format!("; from byte {start} on") } else { String::new() };
        Ok(match &side.value {
            Some(value) if a.value != b.value => value.clone(),
            _ if len == 0 => "nothing".into(),
            _ => format!("{len} bytes{from}: {}", spell(&rest, len - start)),
        })
    };
    listing.add(heading, [describe(&a)?, describe(&b)?])
}

/// How many bytes at their start are equal.
fn common_len(a: &Blob<'_>, b: &Blob<'_>) -> io::Result<u64> {
    const BLOCK: u64 = 1 << 20;
    let len = a.len().min(b.len());
    for start in (0..len).step_by(BLOCK as usize) {
        let [a, b] = [a, b].map(|it| it.part(start..start + BLOCK).into_memory());
        let (a, b) = (a?, b?);
        if a != b {
            return Ok(start + a.iter().zip(&*b).take_while(|(a, b)| a == b).count() as u64);
        }
    }
    Ok(len)
}
