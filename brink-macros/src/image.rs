//! `brink!`: an expression that builds an `Image` from values in scope.

use crate::Support;
use crate::body::{self, Body};
use crate::generate::{Generator, Inputs};
use crate::report::Report;
use crate::template::Template;
use brink_compiler::plan::Plan;
use proc_macro::{Span, TokenStream};

pub fn expand(template: &mut Template, tokens: TokenStream, support: Support) -> String {
    let mut report = Report::default();
    if support < Support::Alloc {
        let message = "`brink!` needs the cargo feature `alloc` of brink-dsl; `layout!` and `bytes!` do without";
        report.error(template, (Span::call_site(), Span::call_site()), message);
        return report.into_expression();
    }
    let body = body::compile(template, &mut report, tokens, false);
    let code = body.plan.as_ref().map(|plan| generate(template, &mut report, &body, plan, support));
    match code {
        Some(code) if !report.has_errors() => {
            format!("{{ {} {} {code} }}", template.import(), report.warnings())
        }
        _ => report.into_expression(),
    }
}

fn generate(
    template: &mut Template,
    report: &mut Report,
    body: &Body,
    plan: &Plan,
    support: Support,
) -> String {
    let mut generator = Generator::new(template, report, body, plan, support);
    let inputs = generator.bind_inputs(Inputs::InScope);
    let statements = generator.build("");
    let segments: String = (plan.segments.iter())
        .map(|segment| {
            let [addr, offset, len] =
                [segment.addr, segment.offset, segment.len].map(|int| generator.int(int));
            format!("__brink::Segment {{ addr: {addr}, offset: {offset}, len: {len} }},")
        })
        .collect();
    let (items, entry) = (generator.finish(), plan.entry);
    format!(
        "{items} {inputs}
        __brink::attempt(|| {{
            let mut __image = __brink::IntoVec::new();
            let __out = &mut __image;
            {statements}
            __brink::Ok(__image.into_image(&[{segments}], __brink::{entry:?}))
        }})"
    )
}
