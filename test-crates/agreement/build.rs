//! Writes seeded random layouts, each as a call of `layout!` and as text.
//!
//! `BRINK_SEED` and `BRINK_LAYOUTS` choose other layouts, and more of them.

#[path = "random.rs"]
mod flat;
mod framed;
#[path = "../../brink-compiler/tests/model/shapes/random.rs"]
mod random;
#[path = "../../brink-compiler/tests/model/shapes/source.rs"]
mod source;
#[allow(dead_code, reason = "only the tests make values")]
#[path = "../../brink-compiler/tests/model/shapes/value.rs"]
mod value;

use brink_compiler::host::{Mode, Settings};
use brink_compiler::pipeline::{Bound, NoPlan, Root, translate};
use brink_compiler::plan::Plan;
use brink_invert::{Form, Found, Situation, Source, recover};
use fastrand::Rng;
use std::ops::Range;
use std::path::Path;
use std::{env, fs};

fn main() {
    let number = |name, default| {
        println!("cargo::rerun-if-env-changed={name}");
        env::var(name).map_or(default, |value| value.parse().expect("a number"))
    };
    let (seed, count) = (number("BRINK_SEED", 0u64), number("BRINK_LAYOUTS", 120));
    let folder = env::var_os("OUT_DIR").unwrap();
    fs::write(Path::new(&folder).join("layouts.rs"), flat_layouts(seed..seed + count)).unwrap();
    fs::write(Path::new(&folder).join("shapes.rs"), shapes(seed..seed + count / 4)).unwrap();
}

fn flat_layouts(seeds: Range<u64>) -> String {
    let (mut generated, mut refused) = (String::new(), String::new());
    for source in seeds.map(flat::layout) {
        match plan(&source) {
            Ok(plan) => {
                let methods = [("parse", true), ("parse_prefix", false)].into_iter();
                let methods = methods.filter(|&(_, ends)| can_be_read(&plan, ends));
                let methods = Vec::from_iter(methods.map(|(name, _)| name)).join(" ");
                generated += &format!("case!({source:?}, [{methods}], {source}),\n");
            }
            Err(NoPlan::Errors(_)) => refused += &format!("{source:?},\n"),
            Err(NoPlan::NeedsInputs(_)) => {}
        }
    }
    format!("const GENERATED: &[Case] = &[{generated}];\nconst REFUSED: &[&str] = &[{refused}];")
}

fn shapes(seeds: Range<u64>) -> String {
    let (mut layouts, mut cases) = (String::new(), String::new());
    for seed in seeds {
        let (name, is_framed) = (format!("Shape{seed}"), seed % 3 == 0);
        let body = if is_framed { framed::body } else { random::body };
        let source = source::spell(&body(&mut Rng::with_seed(seed)));
        let is_read = plan(&source).is_ok_and(|plan| can_be_read(&plan, true));
        let parse = if is_read { format!("parse!({name})") } else { "None".into() };
        let (attribute, verify) = match is_framed {
            true => (format!("#[unmapped(Found{seed})]"), format!("verify!({name})")),
            false => (String::new(), "None".into()),
        };
        layouts += &format!("{attribute} {name} {{ {source} }}\n");
        cases += &format!("case!({name}, {source:?}, {seed}, {is_framed}, {parse}, {verify}),\n");
    }
    format!("brink::layout! {{ {layouts} }}\nconst CASES: &[Case] = &[{cases}];")
}

fn plan(source: &str) -> Result<Plan, NoPlan> {
    let settings = Settings { outline: true, reads: true, ..Settings::default() };
    let mode = Mode::Macro { package_root: ".".as_ref() };
    translate(Root::Text(&source.into(), &[]), &settings, mode, Bound::NONE).plan
}

/// A call of a method that cannot recover the inputs would not compile.
fn can_be_read(plan: &Plan, ends_image: bool) -> bool {
    let is_given = &|input: usize| plan.inputs[input].is_const;
    let situation = Situation { is_given, ends_image, takes_defaults: false, has_addresses: false };
    let is_encoded =
        |it: &Found| matches!(it.source, Source::Data { form, .. } if form != Form::Plain);
    recover(plan, situation).is_ok_and(|recipe| !recipe.body.found.iter().any(is_encoded))
}
