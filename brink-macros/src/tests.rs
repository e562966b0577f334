//! What an expansion looks like. The tests of `brink-dsl` check what it does.
//!
//! `UPDATE_EXPECT=1 cargo test -p brink-dsl-macros` writes the snapshots anew.

use crate::code::code;
use crate::forms;
use crate::generate::Scope;
use crate::host::{Host, Support};
use crate::names::{Name, Stage};
use brink_compiler::host::Settings;
use brink_compiler::host::files::MemoryFiles;
use expect_test::expect_file;
use std::sync::Arc;

fn host(support: Support) -> Host {
    let files = MemoryFiles::new()
        .with("/app/src/long.bin", vec![7; 1000])
        .with("/app/src/part.brink", "section part { wr8 1; }");
    Host {
        support,
        package_root: "/app".into(),
        settings: Settings { files: Arc::new(files), ..Settings::default() },
        file_and_line: |_| ("src/main.rs".into(), 1),
        local_file: |_| Some("/app/src/main.rs".into()),
    }
}

/// The expansion of `call`, formatted as the body of a function. It must be well-formed Rust.
fn expand_in(host: &Host, call: &str) -> String {
    let code = forms::expand(host, format!("brink {call}").parse().unwrap());
    prettyplease::unparse(&syn::parse2(code!(fn expansion() { #code })).unwrap())
}

fn expand(call: &str) -> String {
    expand_in(&host(Support::Compress), call)
}

#[track_caller]
fn assert_holds(code: &str, part: &str, times: usize) {
    assert_eq!(code.matches(part).count(), times, "{part} in\n{code}");
}

#[test]
fn snapshot_of_an_image() {
    expect_file!["../snapshots/image.rs"].assert_eq(&expand(
        r#"brink input app: bytes;
        section all { wrs "FW"; wr16 sizeof(app); wr32 std::crc32(app); wr app; align 4, 0xFF; }
        output all 0x8000;"#,
    ));
}

#[test]
fn snapshot_of_a_constant() {
    expect_file!["../snapshots/bytes.rs"].assert_eq(&expand(
        r#"bytes input const SERIAL: u32;
        section id { wrs "ID"; wr32 SERIAL; assert SERIAL != 0; end: wr8 std::xor(id[..end]); }
        output id;"#,
    ));
}

#[test]
fn snapshot_of_a_layout() {
    let call = "layout pub Packet {
        input payload: bytes;
        section all { wr8 sizeof(payload); wr payload; }
        output all;
    }";
    expect_file!["../snapshots/layout.rs"].assert_eq(&expand_in(&host(Support::Core), call));
}

#[test]
fn snapshot_of_errors() {
    let call = "layout #[cfg(unix)] pub Broken { section a { wr8 x; wr8 y; } output a; }";
    expect_file!["../snapshots/errors.rs"].assert_eq(&expand(call));
}

#[test]
fn parse_leaves_out_only_the_loops_that_are_bound_to_agree() {
    let is_left_out = |ty: &str, body: &str| {
        let all =
            format!("section a {{ wr8 count(items); for it in items {{ {body} }} }} output a;");
        expand(&format!("layout A {{ strict; input items: [{ty}]; {all} }}")).contains("__verbatim")
    };
    assert!(is_left_out("bytes", "wr16 sizeof(it); wr it;"));
    assert!(is_left_out("i16", "wrbe16 it;"));
    assert!(is_left_out("[u32]", "wr8 count(it); for n in it { wr16 n; }"));
    assert!(!is_left_out("u8", "wr16 it;"));
    assert!(!is_left_out("u8", "wr8 it; assert it != 0;"));
}

#[test]
fn the_layouts_ahead_of_a_malformed_one_are_kept() {
    let code = expand("layout First { section a { wr8 1; } output a; } Second;");
    assert_holds(&code, "struct First", 1);
    assert_holds(&code, "expected the name of a type", 1);
    assert_holds(&expand("layout"), "expected the name of a type", 1);
}

#[test]
fn what_the_features_lack_is_refused_once_for_each_place() {
    let layout =
        "layout A { input n: u8; section a { for i in 0..3 { wr my::f(n + i); } } output a; }";
    assert_holds(&expand_in(&host(Support::Core), layout), "needs an allocator", 1);
    assert_holds(&expand_in(&host(Support::Alloc), layout), "compile_error", 0);
}

#[test]
fn a_file_is_included_once_whether_or_not_it_is_written() {
    let code = expand(
        r#"brink include "part.brink";
        section a { wrf "long.bin"; wr part; } output a;"#,
    );
    assert_holds(&code, "include_bytes!", 2);
    assert_holds(&code, "part.brink", 1);
}

#[test]
fn code_grows_with_the_source_and_not_with_the_image() {
    let doubling = |n| format!("section s{n} {{ wr s{0}; wr8 {n}; wr s{0}; }}", n - 1);
    let sections = String::from_iter((1..=20).map(doubling));
    let code =
        expand(&format!("brink input n: u8; section s0 {{ wr8 n; }} {sections} output s20;"));
    assert!(code.lines().count() < 2000, "{} lines", code.lines().count());
}

#[test]
fn equal_checksums_share_a_table() {
    let code = expand(
        r#"brink input a: bytes; input b: bytes;
        section s {
            wr16 std::crc("crc-16/xmodem", a); wr16 std::crc("crc-16/xmodem", b);
            wr16 std::crc("crc-16/kermit", a);
        }
        output s;"#,
    );
    assert_holds(&code, "static __CRC", 2);
}

#[test]
fn a_variable_ends_with_its_block_and_an_item_does_not() {
    let [constant, variable] = [Stage::Const, Stage::Run].map(|stage| Name::Input(stage, 0));
    let mut scope = Scope::default();
    scope.open();
    scope.open();
    for name in [constant, variable, constant, variable] {
        if !scope.has(name) {
            scope.define(name, code!(#name;));
        }
    }
    assert_eq!(scope.close().to_string(), "__i0 ;");
    assert!(scope.has(constant) && !scope.has(variable));
    assert_eq!(scope.into_items().to_string(), "__I0 ;");
}
