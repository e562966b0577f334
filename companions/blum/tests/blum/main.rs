//! The crate through its public interface.

mod damage;
mod layout;
mod link;
mod raw;
mod read;
mod startup;
mod stored;

use std::fmt::{Debug, Display};

use brink_blum::{AddressPart, Relocation, Symbol, Type};

const DEMO: &[u8] = include_bytes!("../fixtures/demo.blum");

fn symbol(name: &str, section: &str, data: impl Into<Vec<u8>>) -> Symbol {
    Symbol::new(name, section, Type::Phantom, data)
}

fn word(offset: u16, target: &str, increment: i16) -> Relocation {
    Relocation::new(offset, target, increment, AddressPart::Word)
}

#[track_caller]
fn assert_fails(result: Result<impl Debug, impl Display>, message: &str) {
    let error = result.unwrap_err().to_string();
    assert!(error.contains(message), "{message:?} is not in: {error}");
}
