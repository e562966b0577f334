//! The C that programs compile to.

use std::fs::{self, File};
use std::process::{Command, Output};

use tempfile::TempDir;

use crate::{assert_says, parse};

/// A program that has compiled without a warning.
pub struct Build(TempDir);

impl Build {
    /// `user_code` is compiled beside the program, and is also there as `user.h`.
    pub fn new(source: &str, user_code: &str, flags: &str) -> Self {
        let (folder, c) = (tempfile::tempdir().unwrap(), parse(source).unwrap().to_c().unwrap());
        let write = |name, text: &str| fs::write(folder.path().join(name), text).unwrap();
        write("main.c", &c.source());
        write("ebf.h", c.header());
        write("user.h", &format!("#include \"ebf.h\"\n{user_code}\n"));
        write("user.c", "#include \"user.h\"\n");
        let is_separate = !user_code.is_empty() && !source.contains("user.h");
        let compiled = Command::new("cc")
            .args("-std=c99 -pedantic -Wall -Wextra -Werror -o program main.c".split(' '))
            .args(flags.split_whitespace().chain(is_separate.then_some("user.c")))
            .current_dir(folder.path())
            .output()
            .expect("cc is installed");
        assert_eq!(String::from_utf8_lossy(&compiled.stderr), "", "{source}");
        Self(folder)
    }

    pub fn run(&self, input: &[u8]) -> Output {
        let path = |name| self.0.path().join(name);
        fs::write(path("input"), input).unwrap();
        Command::new(path("program")).stdin(File::open(path("input")).unwrap()).output().unwrap()
    }
}

#[test]
#[ignore = "needs cc"]
fn odd_programs_compile_without_a_warning() {
    let programs = ["", ">", "@unused", "<+ .*0", "[#0]#0 @int !int", ">#-0x8000000000000000 ~#0"];
    for config in ["", "#%(cell_width: 64)", "#%({tape_size: 1, cleanup_hook: yes})"] {
        for program in programs {
            Build::new(&format!("{config}{program}"), "", "-O2 -c");
        }
    }
}

#[test]
#[ignore = "needs cc"]
fn loops_nest_deeper_than_c_blocks() {
    let source = format!(",#3 {} [#1 . - ]:0 + [ .#9 ]#0 - {}", "[".repeat(300), "]".repeat(300));
    assert_eq!(Build::new(&source, "", "").run(b"").stdout, [3, 2, 1, 9]);
}

#[test]
#[ignore = "needs cc"]
fn hooks_and_functions_share_the_data_pointer() {
    let source = "#%({includes: [user.h], init_hook: yes, cleanup_hook: yes, tape_size: 8})
        .*2 + !(twice) !(next) ,#33";
    let user_code = "#include <stdio.h>
        void init_hook(void) { DP += 2; *DP = 32; }
        static inline void twice(void) { *DP *= 2; }
        #define next() DP++
        void cleanup_hook(void) { putchar(DP[-1]); putchar(*DP); }";
    let ran = Build::new(source, user_code, "").run(b"");
    assert_eq!((ran.status.code(), &ran.stdout[..]), (Some(0), &b" B!"[..]));
}

#[test]
fn bare_metal_additions_are_not_merged() {
    let additions =
        |source| parse(source).unwrap().to_c().unwrap().source().matches("u;\n").count();
    assert_eq!(additions("#%(dp_start: 4) +++"), additions("#%(dp_start: 4) +") + 2);
    assert_eq!(additions("+++"), additions("+"));
}

#[test]
fn a_function_cannot_have_a_name_that_is_taken() {
    for name in "while main DP ebf_tape putchar sinf modf uint8_t INT8_MAX __asm__".split(' ') {
        let error = parse(&format!("+ !({name})")).unwrap().to_c().unwrap_err();
        assert_says(&error.to_string(), &format!("cannot be called `{name}`"), "1:3");
    }
    for name in ["abort", "__WFI", "init", "interrupt", "dp", "value"] {
        assert!(parse(&format!("!({name})")).unwrap().to_c().is_ok(), "{name}");
    }
}
