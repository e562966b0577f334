//! What every method that reads an image starts with.

use super::defaults;
use super::refusal::Refusal;
use crate::code::code;
use crate::forms::layout::blame::field;
use crate::forms::layout::types::rust_type;
use crate::generate::{Context, Generator, OnFault, constant_bytes};
use crate::names;
use brink_compiler::plan::input::{InputDecl, Type};
use brink_compiler::plan::{Int, MarkKind, Plan, Role};
use brink_invert::{Expr, Recipe, Situation, Step, recover};
use proc_macro2::{Ident, Literal, TokenStream};

/// With `allows_more`, other bytes may follow the image. An input that cannot be recovered may
/// count as given its default.
pub fn recipe(plan: &Plan, allows_more: bool) -> Result<Recipe, Refusal> {
    let is_given = &|input: usize| plan.inputs[input].is_const || holds_key(&plan.inputs[input]);
    let exact = Situation {
        is_given,
        ends_image: !allows_more,
        takes_defaults: false,
        has_addresses: false,
    };
    let with_defaults = || {
        let is_spelt = |&input: &usize| defaults::of(&plan.inputs[input]).is_some();
        let recipe = recover(plan, Situation { takes_defaults: true, ..exact }).ok();
        recipe.filter(|it| !it.defaulted.is_empty() && it.defaulted.iter().all(is_spelt))
    };
    let recipe = recover(plan, exact).or_else(|lack| with_defaults().ok_or(lack));
    let recipe = recipe.map_err(|lack| Refusal::of_lack(plan, lack))?;
    Refusal::of_lists(plan, &recipe.body).map_or(Ok(recipe), Err)
}

pub fn key_parameters(plan: &Plan) -> Vec<TokenStream> {
    let keys = plan.inputs.iter().filter(|input| holds_key(input)).map(|input| {
        let (name, ty) = (parameter(input), rust_type(&input.ty));
        code!(#name: #ty)
    });
    keys.collect()
}

/// Such an input is a parameter of `parse`: no image is asked for its own key.
pub fn holds_key(input: &InputDecl) -> bool {
    input.ty.contains(&mut |ty| *ty == Type::Key)
}

pub fn parameter(input: &InputDecl) -> Ident {
    match &*input.name {
        name @ ("image" | "scratch" | "len" | "read") => names::word(&format!("{name}_")),
        name => names::raw(name),
    }
}

/// The statements that work out what `recipe` takes from constants, keys and defaults.
pub fn given(generator: &mut Generator, recipe: &Recipe) -> TokenStream {
    fn collect(steps: &[Step], ints: &mut Vec<Int>) {
        steps.iter().for_each(|step| match step {
            Step::Let(_, Expr::Given(node)) => ints.push(Int::Node(*node)),
            Step::Rounds(rounds) => {
                [&rounds.head, &rounds.body.steps].into_iter().for_each(|it| collect(it, ints))
            }
            _ => {}
        });
    }
    let (plan, mut ints) = (generator.cx.plan, Vec::new());
    collect(&recipe.body.steps, &mut ints);
    generator.scope.open();
    if !ints.iter().all(|&int| generator.cx.analysis.is_const(int)) {
        generator.scope.statement(code! {
            let __found = __brink::None::<&[u8]>;
            let __rounds = __brink::Rounds::new(__found);
        });
        for (index, input) in plan.inputs.iter().enumerate().filter(|(_, input)| holds_key(input)) {
            generator.bind_input(index, parameter(input));
        }
        for &index in &recipe.defaulted {
            let (input, local) = (&plan.inputs[index], generator.local());
            generator
                .bind(local, rust_type(&input.ty), |_| defaults::of(input).unwrap_or_default());
            generator.bind_input(index, local);
        }
    }
    generator.with_faults(OnFault::Zero, |it| it.define(&plan.needed_by(&ints, &[])));
    generator.scope.close()
}

/// Checks the magic, ahead of all else. So an erased slot is no image that is cut short, whatever its
/// lengths say.
pub fn magic(cx: &Context) -> Option<TokenStream> {
    let (mark, offset, bytes) = find_magic(cx)?;
    let (field, bytes) = (field(cx, mark), Literal::byte_string(&bytes));
    if cx.is_unmapped {
        return Some(code!(image.expect(#offset, #bytes, #field)?;));
    }
    Some(code!(if !__brink::may_have(image, #offset, #bytes) {
        return __brink::Err(__brink::wrong_constant(image, #offset, #bytes, #field));
    }))
}

/// The mark, the offset and the bytes of the first constant that has a fixed place.
pub fn find_magic(cx: &Context) -> Option<(usize, u64, Vec<u8>)> {
    const LONGEST: u64 = 16;
    const MOST_TRIED: usize = 16;
    let marks = cx.image_marks().iter().enumerate();
    let marks = marks.filter(|(_, mark)| {
        matches!(mark.kind, MarkKind::Data(_)) && mark.role() == Some(Role::Constant)
    });
    let mut constants = marks.take(MOST_TRIED).filter_map(|(index, mark)| {
        let (offset, size) =
            (mark.offset.known()?, mark.size.known().filter(|&size| size <= LONGEST)?);
        Some((index, offset, constant_bytes(cx, offset, size)?))
    });
    constants.find(|(.., bytes)| bytes.iter().any(|byte| !matches!(byte, 0 | 0xFF)))
}
