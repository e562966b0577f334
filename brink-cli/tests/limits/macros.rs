//! The limits inside rustc, where an overflow of the stack would kill the compiler.

use std::process::Command;

use crate::nesting::{DEEPEST, chains, nested};
use crate::{tower, user_crate};

fn program(layouts: &[String]) -> String {
    let check = |(index, layout)| {
        format!(
            "fn f{index}(n: u8) {{ assert_eq!(brink::brink! {{ {layout} }}.unwrap()[..], [1]); }}\n\
             f{index}(1);\n"
        )
    };
    let checks = String::from_iter(layouts.iter().enumerate().map(check));
    format!(
        "#[allow(warnings)] fn build(_: &[String]) -> Result<(), brink::Error> {{ {checks} Ok(()) }}"
    )
}

#[test]
fn deep_nesting_and_long_chains_compile() {
    let compiled = user_crate::compile("deep", &program(&[nested(DEEPEST), chains(200)].concat()));
    let executable = compiled.executable.unwrap_or_else(|| panic!("{:.3000}", compiled.log));
    assert!(Command::new(executable).status().unwrap().success());
}

#[test]
fn past_a_limit_is_a_compile_error() {
    let mut layouts = nested(1_000);
    let too_deep = layouts.len();
    layouts.push(tower(60, "wr8 1;", "wr $; wr $;") + "output top;");
    let compiled = user_crate::compile("too_deep", &program(&layouts));
    let count = |words| compiled.messages.iter().filter(|it| it.text().contains(words)).count();
    let counts = (count("nesting limit of 128"), count("output size limit"));
    assert_eq!(counts, (too_deep, 1), "{:.3000}", compiled.log);
}
