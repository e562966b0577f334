//! What the table and the page say of a field, and of an input.

use brink_compiler::plan::Role;
use brink_compiler::plan::input::Value as InputValue;
use brink_compiler::verify::{Field, Input, Value, Verdict};
use brink_syntax::diagnostic::printable;

use crate::command::recovered::{Typed, show};

/// A list of no more numbers stands in one row.
const LONGEST_INLINE: usize = 16;

pub fn verdict(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Right => "right",
        Verdict::Wrong => "wrong",
        Verdict::Missing => "missing",
        Verdict::Unchecked => "unchecked",
    }
}

/// Empty where there is nothing to remark.
pub fn check(field: &Field) -> String {
    match (field.verdict, &field.expected) {
        (Verdict::Right, _) if field.is_ignored => "ignored".into(),
        (Verdict::Right, _) if field.has_uncertain_end => "end uncertain".into(),
        (Verdict::Right, _) if !matches!(field.role, Role::Checksum | Role::Signature) => {
            String::new()
        }
        (_, Some(expected @ (Value::Int(_) | Value::Float(_)))) => {
            format!("wrong: should be {expected}")
        }
        (other, _) => verdict(other).into(),
    }
}

/// Hands `each` the path, the type and the value of an input, and of all inside it.
pub fn input_rows(input: &Input, each: &mut dyn FnMut([String; 3])) {
    let Some(value) = &input.value else {
        return each([printable(&input.name), input.ty.to_string(), "not found".into()]);
    };
    let mut remark = Some(match input {
        Input { is_default: true, .. } => ", by default",
        Input { has_uncertain_end: true, .. } => ", end uncertain",
        _ => "",
    });
    Typed::new(&input.name, &input.ty, value).visit(&mut |it| {
        let numbers = short_list(it.value);
        let goes_on = numbers.is_none();
        let mut text = numbers.unwrap_or_else(|| it.summary());
        if input.blank.as_ref() == Some(&it.path) {
            text += ", not in the image";
        }
        if let Some(remark) = remark.take() {
            text = (text + remark).trim_start_matches(", ").into();
        }
        each([printable(&it.path), it.ty.to_string(), text]);
        goes_on
    });
}

fn short_list(value: &InputValue<'_>) -> Option<String> {
    let InputValue::List(list) = value else { return None };
    (1..=LONGEST_INLINE).contains(&list.len()).then_some(())?;
    let numbers = list
        .iter()
        .map(|it| if let InputValue::Int(it) = it { Some(it.to_string()) } else { None });
    Some(numbers.collect::<Option<Vec<_>>>()?.join(", "))
}

/// Each bit field with its width, and its value.
pub fn bit_rows(field: &Field) -> impl Iterator<Item = [String; 2]> {
    field
        .bits
        .iter()
        .map(|it| [format!("{}: {}", printable(&it.name), it.width), show(&Value::Int(it.value))])
}
