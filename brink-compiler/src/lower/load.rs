//! `load`: the data of files, merged and placed at their own addresses.

use super::compound::{KnownProgram, Program};
use super::context::Context;
use super::cursor::Cursor;
use super::expr::Evaluator;
use super::value::{Number, Origin, Value};
use super::{data, field, file, hole, load_options, open, program};
use crate::container::{self, Chunk, Layer, LoadOptions, Loaded, Stretch};
use crate::draft::{Int, MessagePart, Place, say};
use crate::host::budget::Cost;
use crate::host::files::Content;
use crate::plan::input::View;
use crate::plan::{Encoding, Field, Role};
use brink_runtime::op::Op;
use brink_syntax::ast::{self, Counter};
use brink_syntax::diagnostic::{Class, Diagnostic};
use brink_syntax::source::Span;

/// From this size on, loaded bytes are shared with the plan and not copied into it.
const SHARED_CHUNK: usize = 4096;

/// A file that has been read, and waits for the loads that follow it.
pub struct Load {
    name: String,
    loaded: Loaded,
    options: LoadOptions,
    pad: Option<Int>,
    origin: Origin,
    pub span: Span,
}

/// What a `load` names.
pub enum Source {
    Known(Box<Load>),
    /// A `loadable` that is left open, with the pad byte.
    Open(Value, Place, Option<Int>),
}

pub fn read(ev: &mut Evaluator, load: &ast::Load, span: Span) -> Option<Source> {
    ev.layout.cursor.refuse_in_body(&mut ev.cx, "`load`", span)?;
    let pad = load.pad.as_ref().map(|pad| field::field_value(ev, pad, 1).int);
    let (path, options) = (ev.value(&load.path), load_options::evaluate(ev, &load.options));
    let (cx, path, options) = (&mut ev.cx, path?, options?);
    let (name, loaded) = match program::of(cx, path) {
        None => {
            file::read_container(cx, path, load.path.span, |file| container::load(file, &options))?
        }
        // A build waits for the file, which has what the output formats keep of it.
        Some(Program::Open(place))
            if load.options.is_empty()
                && (cx.session.mode.is_macro() || cx.session.settings.reads) =>
        {
            return Some(Source::Open(path, place, pad));
        }
        Some(Program::Known(program)) => {
            program.has_warned.set(true);
            let loaded =
                reload(cx, &program, &options).map_err(|why| format!("{}: {why}", program.name));
            (program.name.clone(), cx.session.check(Class::File, span, loaded)?)
        }
        Some(_) => {
            return cx.needs_inputs(
                span,
                "this `load` needs to know the addresses and the bytes of its loadable",
            );
        }
    };
    if let Some(warning) = loaded.warning() {
        cx.session.report(Diagnostic::new(Class::Warning, span, format!("{name}: {warning}")));
    }
    cx.session.spend(Cost::Step, loaded.chunks.len() as u64, span)?;
    cx.draft.provenance.absorb(&loaded.provenance);
    if ev.layout.cursor.space.is_image {
        cx.draft.entry = cx.draft.entry.or(loaded.entry);
    }
    Some(Source::Known(Box::new(Load { name, loaded, options, pad, origin: path.origin(), span })))
}

/// A `loadable`, with the options of `load` that do not need its file.
fn reload(cx: &Context, program: &KnownProgram, options: &LoadOptions) -> Result<Loaded, String> {
    if options.part.is_some()
        || options.family.is_some()
        || options.only.is_some()
        || options.without.is_some()
    {
        return Err("`part`, `family`, `only` and `without` need a path, not a loadable".into());
    }
    let mut loaded = match &program.loaded {
        Some(loaded) => loaded.clone(),
        None => {
            let chunks = program.segments.iter().map(|&(addr, piece)| {
                let data = cx.draft.read(piece, cx.session.settings.limits.loaded_size)?.into();
                Ok(Chunk { addr, data, origin: "its bytes".into() })
            });
            let mut chunks = chunks.collect::<Result<Vec<_>, String>>()?;
            chunks.retain(|chunk| !chunk.data.is_empty());
            Loaded { chunks, entry: program.entry, ..Loaded::default() }
        }
    };
    options.crop_and_move(&mut loaded).map_err(|error| error.to_string())?;
    Ok(loaded)
}

/// Writes a `loadable` that is left open. No other load can be merged with it.
pub fn place_open(
    ev: &mut Evaluator,
    (value, place): (Value, Place),
    pad: Option<Int>,
    span: Span,
) -> Option<()> {
    let (cx, cursor, origin) = (&mut ev.cx, &mut ev.layout.cursor, value.origin());
    if cursor.frame.in_patch {
        return cx
            .needs_inputs(span, "a `load` in a `patch` needs to know the holes of its loadable");
    }
    if cursor.space.is_image && cx.draft.entry.is_none() {
        if place.row.is_some() && cx.session.mode.is_macro() {
            return cx.needs_inputs(span, "this loadable is an element of a list");
        }
        cx.draft.entries_ahead.extend(place.row.is_none().then_some(place.slot));
    }
    let addr = program::address(cx, &Program::Open(place), origin);
    let addr = cx.as_number(addr, span)?.int;
    cursor.offer_base(cx, addr, span);
    let here = cursor.here(cx, Counter::Address, span);
    let gap = cx.checked(Op::SubU, addr, here, span, || {
        say!["the loadable lies at ", addr, ", behind the current address ", here]
    });
    let byte = match pad {
        Some(pad) => {
            cursor.write_padding(cx, gap, pad, span);
            data::known_number(cx, Number::unsigned(pad, Role::Derived), span)? as u8
        }
        None => {
            hole::write(cx, cursor, gap, None, span);
            cursor.frame.default_pad
        }
    };
    let bytes = open::view(cx, place, View::Bytes { pad: byte, has_holes: pad.is_none() }, origin);
    let piece = program::as_data(cx, bytes, span)?.piece;
    field::write(ev, piece, Field::new(Encoding::Bytes, Role::Input), origin, span);
    Some(())
}

/// Writes loads that follow each other, as one.
pub fn place(cx: &mut Context, cursor: &mut Cursor, loads: &[Load]) -> Option<()> {
    let layers =
        loads.iter().map(|Load { name, loaded, options, .. }| Layer { name, loaded, options });
    let stretches = match container::merge(&Vec::from_iter(layers)) {
        Ok(stretches) => stretches,
        Err(conflict) => {
            let message = format!("{conflict}; with `over = true` the later file wins");
            let error = Diagnostic::new(Class::Value, loads[conflict.later].span, message);
            return cx.session.fail(error.label(loads[conflict.earlier].span, "the earlier file"));
        }
    };
    let mut before = None;
    for stretch in &stretches {
        let load = &loads[stretch.layer];
        if before.is_none_or(|(before, _): (&Stretch, _)| before.range.end < stretch.range.start) {
            load.go_to(cx, cursor, stretch, before);
        }
        match &stretch.chunk {
            Some(chunk) => {
                load.write(cx, cursor, chunk);
                if let Some(&(piece, _)) = cursor.frame.parts.last() {
                    field::note_inputs(cx, cursor, piece, load.origin, load.span);
                }
            }
            None => {
                let byte = load.pad.unwrap_or(Int::Known(cursor.frame.default_pad.into()));
                let len = Int::Known(stretch.range.end - stretch.range.start);
                cursor.write_padding(cx, len, byte, load.span);
            }
        }
        cx.session.spend(Cost::Step, 1, load.span)?;
        before = Some((stretch, load));
    }
    Some(())
}

impl Load {
    /// Pads or skips up to `stretch`, which is this load's.
    fn go_to(
        &self,
        cx: &mut Context,
        cursor: &mut Cursor,
        stretch: &Stretch,
        before: Option<(&Stretch, &Load)>,
    ) {
        let (addr, span) = (Int::Known(stretch.range.start), self.span);
        if !cursor.frame.in_patch {
            cursor.offer_base(cx, addr, span);
        }
        let here = cursor.here(cx, Counter::Address, span);
        let gap = cx.checked(Op::SubU, addr, here, span, || {
            say![
                format!("{}: {} lies at ", self.name, describe(stretch)),
                addr,
                ", behind the current address ",
                here,
                "; only loads that follow each other are merged"
            ]
        });
        if let Some(pad) = self.pad.filter(|_| self.options.round.is_none()) {
            return cursor.write_padding(cx, gap, pad, span);
        }
        let ends = || -> Vec<MessagePart> {
            let from = before.map_or("the current address".into(), |(stretch, load)| {
                format!("the end of {} of {}", describe(stretch), load.name)
            });
            let to = format!(" to {} of {} at ", describe(stretch), self.name);
            say![format!("from {from} at "), here, to, addr]
        };
        hole::limit_in_raw(cx, cursor, gap, span, ends, "load");
        hole::write(cx, cursor, gap, None, span);
    }

    fn write(&self, cx: &mut Context, cursor: &mut Cursor, chunk: &Chunk) {
        let field = Field::new(Encoding::Bytes, Role::Constant);
        // Generated code reads a file piece from the disk, where these bytes are still encoded.
        if chunk.data.len() < SHARED_CHUNK || cx.session.mode.is_macro() {
            return cursor.write_bytes(cx, &chunk.data, field, self.span);
        }
        let piece = cx.draft.file((self.name.as_str().into(), Content::shared(chunk.data.clone())));
        cursor.write_field(cx, piece, field, self.span);
    }
}

fn describe(stretch: &Stretch) -> &str {
    stretch.chunk.as_ref().map_or("the padding of `round`", |chunk| &chunk.origin)
}
