//! The fields and the inputs as one JSON object.

use std::io::{self, Write};
use std::ops::Not;

use brink_compiler::plan::Role;
use brink_compiler::plan::input::{Blob, Value as InputValue};
use brink_compiler::verify::{Field, Input, Reading, Value};
use serde::{Serialize, Serializer};
use serde_json::{Value as Json, json};

use super::words;
use crate::command::recovered::{self, AsJson, Typed};

const LONGEST_BYTES: u64 = 4096;

pub fn write(reading: &Reading, out: &mut impl Write) -> io::Result<()> {
    let errors = reading.faults.diagnostics().iter().filter(|fault| fault.is_error());
    let object = Object {
        ok: reading.faults.is_empty(),
        size: reading.size,
        inputs: reading.inputs.iter().map(InputEntry::new).collect(),
        fields: Fields(reading),
        faults: errors.map(|fault| fault.message.as_str()).collect(),
    };
    crate::io::json::write(&object, out)
}

#[derive(Serialize)]
struct Object<'a> {
    ok: bool,
    size: Option<u64>,
    inputs: Vec<InputEntry<'a>>,
    fields: Fields<'a>,
    faults: Vec<&'a str>,
}

#[derive(Serialize)]
struct InputEntry<'a> {
    name: &'a str,
    r#type: String,
    value: Option<AsJson<'a>>,
    size: Option<u64>,
    default: bool,
    #[serde(skip_serializing_if = "Not::not")]
    uncertain_end: bool,
}

impl<'a> InputEntry<'a> {
    fn new(input: &'a Input) -> Self {
        let typed = input.value.as_ref().map(|value| Typed::new(&input.name, &input.ty, value));
        Self {
            name: &input.name,
            r#type: input.ty.to_string(),
            value: typed.map(|it| it.json(&null_if_long)),
            size: if let Some(InputValue::Bytes(bytes)) = &input.value {
                Some(bytes.len())
            } else {
                None
            },
            default: input.is_default,
            uncertain_end: input.has_uncertain_end,
        }
    }
}

fn null_if_long(_path: &str, bytes: &Blob<'static>) -> Option<Json> {
    (bytes.len() > LONGEST_BYTES).then_some(Json::Null)
}

struct Fields<'a>(&'a Reading);

impl Serialize for Fields<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let has_signature = self.0.fields.have_signature();
        serializer
            .collect_seq(self.0.fields.iter().map(|field| FieldEntry::new(field, has_signature)))
    }
}

#[derive(Serialize)]
struct FieldEntry {
    name: String,
    section: String,
    source: String,
    line: usize,
    offset: u64,
    address: Option<u64>,
    size: u64,
    bytes: String,
    value: Option<Json>,
    checksum: bool,
    check: &'static str,
    expected: Option<Json>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    bits: Vec<Json>,
    #[serde(skip_serializing_if = "Option::is_none")]
    signed: Option<bool>,
    #[serde(skip_serializing_if = "Not::not")]
    signature: bool,
    #[serde(skip_serializing_if = "Not::not")]
    ignored: bool,
    #[serde(skip_serializing_if = "Not::not")]
    uncertain_end: bool,
}

impl FieldEntry {
    fn new(field: Field, has_signature: bool) -> Self {
        let bits = field
            .bits
            .iter()
            .map(|it| json!({"name": it.name, "width": it.width, "value": it.value}));
        Self {
            name: field.name,
            section: field.section,
            source: field.source,
            line: field.line,
            offset: field.offset,
            address: field.addr,
            size: field.size,
            bytes: Value::Bytes(field.start).to_string(),
            value: field.value.as_ref().map(recovered::json),
            checksum: field.role == Role::Checksum,
            check: words::verdict(field.verdict),
            expected: field.expected.as_ref().map(recovered::json),
            bits: bits.collect(),
            signed: has_signature.then_some(field.is_signed),
            signature: field.role == Role::Signature,
            ignored: field.is_ignored,
            uncertain_end: field.has_uncertain_end,
        }
    }
}
