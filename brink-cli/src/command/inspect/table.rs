//! The fields and the inputs as tables of text.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::iter::repeat_n;

use brink_compiler::plan::Role;
use brink_compiler::verify::{Field, Reading};
use brink_syntax::diagnostic::printable;

use super::words;
use crate::command::recovered::show;

const BYTES_SHOWN: usize = 8;

/// Hands on each row. They are made twice, to measure and to write, so that none is kept.
type Rows<'a, const N: usize> = &'a dyn Fn(&mut dyn FnMut([String; N]));

pub fn write(reading: &Reading, out: &mut impl Write) -> io::Result<()> {
    let is_signed = reading.fields.have_signature();
    let head = [
        "Offset",
        "Size",
        "Field",
        "Bytes",
        "Value",
        if is_signed { "Signed" } else { "" },
        "Check",
    ];
    table(head, 2, &|each| reading.fields.iter().for_each(|it| field_rows(&it, each)), out)?;
    if !reading.inputs.is_empty() {
        writeln!(out)?;
        let rows: Rows<'_, 3> =
            &|each| reading.inputs.iter().for_each(|it| words::input_rows(it, each));
        table(["Input", "Type", "Value"], 0, rows, out)?;
    }
    Ok(())
}

fn field_rows(field: &Field, each: &mut dyn FnMut([String; 7])) {
    let mut digits = String::new();
    field.start.iter().take(BYTES_SHOWN).for_each(|byte| _ = write!(digits, "{byte:02X} "));
    if field.start.len() > BYTES_SHOWN {
        digits.push('…');
    } else {
        digits.pop();
    }
    let signed = match field.role {
        _ if field.is_signed => "yes",
        Role::Signature => "",
        _ => "no",
    };
    each([
        format!("0x{:04X}", field.offset),
        field.size.to_string(),
        printable(&field.name),
        digits,
        field.value.as_ref().map(show).unwrap_or_default(),
        signed.into(),
        words::check(field),
    ]);
    for [name, value] in words::bit_rows(field) {
        let mut row: [String; 7] = Default::default();
        (row[2], row[4]) = (format!("  {name}"), value);
        each(row);
    }
}

/// The first `numeric` columns are aligned to the right, and one without a head is left out.
fn table<const N: usize>(
    head: [&str; N],
    numeric: usize,
    rows: Rows<'_, N>,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut widths = head.map(str::len);
    rows(&mut |row| widths = std::array::from_fn(|i| widths[i].max(row[i].chars().count())));
    let (mut line, mut outcome) = (String::new(), Ok(()));
    let mut write = |row: [String; N]| {
        line.clear();
        for column in (0..N).filter(|&column| !head[column].is_empty()) {
            let (cell, gap) = (&row[column], widths[column] - row[column].chars().count());
            let before = if column < numeric { gap } else { 0 };
            line.extend(repeat_n(' ', before));
            line += cell;
            line.extend(repeat_n(' ', gap - before + 2));
        }
        if outcome.is_ok() {
            outcome = writeln!(out, "{}", line.trim_end());
        }
    };
    write(head.map(String::from));
    rows(&mut write);
    outcome
}
