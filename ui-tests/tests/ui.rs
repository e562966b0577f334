//! Each file in `cases/` must fail to compile, with the errors in the `.stderr` file beside it.
//!
//! The wording around Brink's messages is that of Rust 1.95.
//! `TRYBUILD=overwrite cargo test -p brink-ui-tests` writes the files anew.

#[test]
fn compile_errors() {
    trybuild::TestCases::new().compile_fail("cases/*.rs");
}
