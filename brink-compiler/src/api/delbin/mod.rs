//! The functions of the `delbin` crate, on top of the same stages as every other layout.

mod arguments;
mod command;
mod error;
mod value;

pub use brink_syntax::diagnostic::{ErrorCode, WarningCode};
pub use command::Invocation;
pub use error::{DelbinError, DelbinWarning, Result, SourceLocation};
pub use value::Value;

use crate::eval::State;
use crate::host::environment::Environment;
use crate::host::files::NoFiles;
use crate::host::limits::Limits;
use crate::host::{Mode, Settings};
use crate::pipeline::{self, Bound, Root, Translation};
use crate::plan::input::Bindings;
use crate::plan::{Encoding, MarkKind, Plan};
use arguments::{Arguments, Sections};
use brink_runtime::Image;
use brink_syntax::decode::normalize;
use brink_syntax::source::Sources;
use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

static FOR_WRITING: LazyLock<Settings> = LazyLock::new(settings);
static FOR_PARSING: LazyLock<Settings> = LazyLock::new(|| Settings { outline: true, ..settings() });

/// A header, with what was cut to make it.
#[derive(Clone, Debug)]
pub struct GenerateResult {
    /// The bytes.
    pub data: Vec<u8>,
    /// The warnings, in the order of the source.
    pub warnings: Vec<DelbinWarning>,
}

/// Builds the struct in `dsl`. `env` holds each `${NAME}`, and `sections` what its functions read.
pub fn generate(
    dsl: &str,
    env: &HashMap<String, Value>,
    sections: &HashMap<String, Vec<u8>>,
) -> Result<GenerateResult> {
    let Planned { plan, warnings, .. } = lay_out(dsl, env, Sections::Named(sections))?;
    Ok(GenerateResult { data: header(&plan, 0)?, warnings })
}

/// Like [`generate`], as upper-case hex digits.
pub fn generate_hex(
    dsl: &str,
    env: &HashMap<String, Value>,
    sections: &HashMap<String, Vec<u8>>,
) -> Result<String> {
    generate(dsl, env, sections).map(|header| to_hex(&header.data))
}

/// The header and then `image_data`, which the struct knows as the section `image`.
pub fn merge(dsl: &str, env: &HashMap<String, Value>, image_data: &[u8]) -> Result<GenerateResult> {
    let Planned { plan, warnings, .. } = lay_out(dsl, env, Sections::Image(image_data))?;
    let mut data = header(&plan, image_data.len())?;
    data.extend_from_slice(image_data);
    Ok(GenerateResult { data, warnings })
}

/// The warnings or the error of [`generate`] with no sections, without the bytes.
pub fn validate(dsl: &str, env: &HashMap<String, Value>) -> Result<Vec<DelbinWarning>> {
    lay_out(dsl, env, Sections::None).map(|planned| planned.warnings)
}

/// The fields that `data` starts with, by name. An array is [`Value::Bytes`].
///
/// Only the lengths of arrays are computed, so `env` needs no more than they do, and no checksum is
/// checked.
pub fn parse(
    dsl: &str,
    env: &HashMap<String, Value>,
    data: &[u8],
) -> Result<HashMap<String, Value>> {
    let Planned { plan, sources, .. } = lay_out(dsl, env, Sections::LayoutOnly)?;
    let (state, mut fields) = (State::closed(), HashMap::new());
    let machine = state.on(&plan, &FOR_PARSING);
    for mark in &plan.marks {
        let (MarkKind::Label, Some(field)) = (&mark.kind, mark.field) else { continue };
        let (name, offset) = (sources.text(mark.span), machine.int(mark.offset));
        let end = offset + machine.int(mark.size);
        if end > data.len() as u64 {
            let message =
                format!("`{name}` ends at {end}, but there are only {} bytes", data.len());
            let location = SourceLocation::of(mark.span, &sources);
            return Err(DelbinError::new(ErrorCode::E04002, message).with_location(location));
        }
        let bytes = &data[offset as usize..end as usize];
        let value = match field.encoding {
            Encoding::Int { big_endian, signed } => Value::read(bytes, big_endian, signed),
            _ => Value::Bytes(bytes.to_vec()),
        };
        fields.insert(name.to_owned(), value);
    }
    Ok(fields)
}

/// Two upper-case hex digits for each byte.
pub fn to_hex(bytes: &[u8]) -> String {
    let digit = |nibble: u8| char::from(b"0123456789ABCDEF"[usize::from(nibble)]);
    bytes.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 0xF)]).collect()
}

struct Planned {
    plan: Plan,
    sources: Sources,
    warnings: Vec<DelbinWarning>,
}

fn lay_out(
    dsl: &str,
    variables: &HashMap<String, Value>,
    sections: Sections<'_>,
) -> Result<Planned> {
    let arguments = Arguments { variables, sections };
    let settings = if arguments.wants_values() { &FOR_WRITING } else { &FOR_PARSING };
    let Translation { sources, diagnostics, plan, .. } =
        translate(&normalize(dsl), &[], settings, &arguments);
    if let Some(error) = diagnostics.list.iter().find(|it| it.is_error()) {
        return Err(DelbinError::of(error, &sources));
    }
    let plan =
        plan.map_err(|_| DelbinError::new(ErrorCode::E04002, "the layout has no solution"))?;
    let warnings = diagnostics.list.iter().filter_map(|it| DelbinWarning::of(it, &sources));
    Ok(Planned { warnings: warnings.collect(), plan, sources })
}

fn settings() -> Settings {
    let mut limits = Limits::default();
    limits.errors = 1000;
    Settings { files: Arc::new(NoFiles), limits, ..Settings::default() }
}

/// With all values at hand, the plan leaves nothing open.
fn translate(
    text: &str,
    invalid: &[usize],
    settings: &Settings,
    environment: &dyn Environment,
) -> Translation {
    let bound = Bound::All(&Bindings::default());
    pipeline::translate(
        Root::Text(&text.into(), invalid),
        settings,
        Mode::Delbin(environment),
        bound,
    )
}

/// The bytes of `plan`, with room for `spare` more.
fn header(plan: &Plan, spare: usize) -> Result<Vec<u8>> {
    let (state, limit) = (State::closed(), FOR_WRITING.limits.loaded_size);
    let machine = state.on(plan, &FOR_WRITING);
    let size = machine.int(plan.size);
    if size > limit {
        let message = format!("the struct's {size} bytes pass the loaded size limit of {limit}");
        return Err(DelbinError::new(ErrorCode::E04002, message));
    }
    let mut bytes = Image::buffer(size + spare as u64)
        .map_err(|error| DelbinError::new(ErrorCode::E04002, error.to_string()))?;
    let written = machine.write(plan.root, &mut bytes);
    written.map_err(|error| DelbinError::new(ErrorCode::E05002, error.to_string()))?;
    Ok(bytes)
}
