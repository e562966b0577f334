//! Each file in `cases/` must fail to compile, with the errors in the `.stderr` file beside it.
//!
//! `TRYBUILD=overwrite cargo test -p brink-ui-tests` writes those anew.

#[test]
fn compile_errors() {
    trybuild::TestCases::new().compile_fail("cases/*.rs");
}
