//! Writes today's JSON: keys in alphabetical order, and no empty list of operands.

use serde::Serialize;
use serde_json::{Value, json};

use crate::ast::{Function, Item, Literal, Name};
use crate::types::Type;

#[derive(Serialize)]
struct ProgramObject<'a> {
    functions: Vec<FunctionObject<'a>>,
}

#[derive(Serialize)]
struct FunctionObject<'a> {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    args: Vec<Value>,
    instrs: Vec<ItemObject<'a>>,
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    r#type: Option<Value>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum ItemObject<'a> {
    Label {
        label: &'a str,
    },
    Instruction {
        #[serde(skip_serializing_if = "Vec::is_empty")]
        args: Vec<&'a str>,
        #[serde(skip_serializing_if = "Option::is_none")]
        dest: Option<&'a str>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        funcs: Vec<&'a str>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        labels: Vec<&'a str>,
        op: &'a str,
        #[serde(skip_serializing_if = "Option::is_none")]
        r#type: Option<Value>,
        #[serde(skip_serializing_if = "Option::is_none")]
        value: Option<Value>,
    },
}

pub fn write(functions: &[Function]) -> String {
    let program = ProgramObject { functions: functions.iter().map(function).collect() };
    serde_json::to_string_pretty(&program).expect("all keys are strings") + "\n"
}

fn function(function: &Function) -> FunctionObject<'_> {
    let parameters = function.parameters.iter();
    FunctionObject {
        args: parameters.map(|it| json!({ "name": it.name.text, "type": ty(it.ty) })).collect(),
        instrs: function.body.iter().map(item).collect(),
        name: &function.name.text,
        r#type: function.result.map(ty),
    }
}

fn item(item: &Item) -> ItemObject<'_> {
    match item {
        Item::Label(label) => ItemObject::Label { label: &label.text },
        Item::Instruction(instruction) => ItemObject::Instruction {
            args: names(&instruction.args),
            dest: instruction.dest.as_ref().map(|dest| &*dest.text),
            funcs: names(&instruction.funcs),
            labels: names(&instruction.labels),
            op: &instruction.op.text,
            r#type: instruction.ty.map(ty),
            value: instruction.value.map(literal),
        },
    }
}

fn names(names: &[Name]) -> Vec<&str> {
    names.iter().map(|name| &*name.text).collect()
}

fn ty(of: Type) -> Value {
    match of.pointee() {
        Some(pointee) => json!({ "ptr": ty(pointee) }),
        None => json!(of.to_string()),
    }
}

fn literal(literal: Literal) -> Value {
    match literal {
        Literal::Int(integer) => json!(integer),
        Literal::Bool(truth) => json!(truth),
        Literal::Float(float) => json!(float),
        Literal::Char(character) => json!(character),
    }
}
