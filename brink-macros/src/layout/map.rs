//! `SIZE` and `MAP`. What is not known at compile time gets no field, so using it does not compile.

use crate::generate::Generator;
use crate::origin::can_be_raw;
use brink_compiler::plan::{Int, Mark, MarkKind};
use std::collections::{BTreeMap, HashSet};

const DERIVE: &str = "#[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::marker::Copy)]";

/// One of the things that can be known of a place.
struct Fact {
    name: &'static str,
    ty: &'static str,
    value: Int,
}

/// The associated constants, and the types that they need.
pub fn generate(generator: &mut Generator<'_>) -> (String, String) {
    let plan = generator.plan;
    let places = named(&plan.marks).map(|(name, mark)| (name, facts(generator, mark)));
    let places: Vec<_> = places.collect();
    let ints: Vec<_> = places.iter().flat_map(|(_, facts)| facts).map(|fact| fact.value).collect();
    generator.define_const_ints(&ints);

    let mut types = BTreeMap::new();
    let (mut fields, mut values, mut table) = (String::new(), String::new(), String::new());
    for (name, facts) in &places {
        let ty: String = ["__Known"]
            .into_iter()
            .chain(facts.iter().map(|fact| capitalised(fact.name)))
            .collect();
        let list = |entry: &dyn Fn(&Fact) -> String| facts.iter().map(entry).collect::<String>();
        types
            .entry(ty.clone())
            .or_insert_with(|| list(&|fact| format!("pub {}: {},", fact.name, fact.ty)));
        fields += &format!("pub r#{name}: {ty},");
        values += &format!(
            "r#{name}: {ty} {{ {} }},",
            list(&|fact| format!("{}: {},", fact.name, value(generator, fact)))
        );
        table += &format!(
            "| `{name}` | {} |\n",
            ["offset", "addr", "size"].map(|column| cell(facts, column)).join(" | ")
        );
    }
    types.insert("__Map".to_owned(), fields);

    let doc = format!(
        "Where the sections and labels lie, as far as that is known at compile time.\n\n\
         | Name | `.offset` | `.addr` | `.size` |\n|---|---|---|---|\n{table}"
    );
    let mut constants = format!("#[doc = {doc:?}] pub const MAP: __Map = __Map {{ {values} }};");
    if generator.is_const(plan.size) {
        let doc = plan.size.known().map_or("The size of the image in bytes.".to_owned(), |size| {
            format!("The size of the image: {size} bytes.")
        });
        constants += &format!(
            "#[doc = {doc:?}] pub const SIZE: usize = __brink::to_usize({});",
            generator.int(plan.size)
        );
    }
    let types = types
        .iter()
        .map(|(ty, fields)| format!("#[doc(hidden)] {DERIVE} pub struct {ty} {{ {fields} }}"));
    (constants, types.collect())
}

/// The places whose name is theirs alone. A field that is called `head.crc` is `head_crc` here.
fn named(marks: &[Mark]) -> impl Iterator<Item = (String, &Mark)> {
    let mut taken: HashSet<_> = marks.iter().map(|mark| mark.name.clone()).collect();
    marks.iter().filter_map(move |mark| {
        let is_place = matches!(mark.kind, MarkKind::Section { .. } | MarkKind::Label);
        let name = mark.name.replace('.', "_");
        let is_named = is_place && mark.unique && can_be_raw(&name);
        (is_named && (name == mark.name || taken.insert(name.clone()))).then_some((name, mark))
    })
}

fn facts(generator: &Generator<'_>, mark: &Mark) -> Vec<Fact> {
    let mut facts = vec![
        Fact { name: "offset", ty: "usize", value: mark.offset },
        Fact { name: "addr", ty: "u64", value: mark.addr },
    ];
    if !matches!(mark.kind, MarkKind::Label) || mark.field.is_some() {
        facts.push(Fact { name: "size", ty: "usize", value: mark.size });
    }
    facts.retain(|fact| generator.is_const(fact.value));
    facts
}

fn capitalised(fact: &str) -> &'static str {
    match fact {
        "offset" => "Offset",
        "addr" => "Addr",
        _ => "Size",
    }
}

fn value(generator: &Generator<'_>, fact: &Fact) -> String {
    let value = generator.int(fact.value);
    if fact.ty == "usize" { format!("__brink::to_usize({value})") } else { value }
}

fn cell(facts: &[Fact], column: &str) -> String {
    match facts.iter().find(|fact| fact.name == column).map(|fact| fact.value) {
        Some(Int::Known(addr)) if column == "addr" => format!("{addr:#X}"),
        Some(Int::Known(value)) => value.to_string(),
        Some(Int::Node(_)) => "constant".to_owned(),
        None => String::new(),
    }
}
