//! What a function's text shows about the reads of its variables. Both lists err on the long side.

use std::collections::HashSet;

use crate::ast::{Function, Item};

/// The variables that may be read before they have a value. Only these need clearing for a call.
///
/// A read is safe behind a definition in its own block or in the function's first.
pub fn perhaps_undefined(function: &Function) -> impl Iterator<Item = &str> {
    let mut everywhere: HashSet<_> = function.parameters.iter().map(|it| &*it.name.text).collect();
    let (mut in_block, mut is_first_block) = (HashSet::new(), true);
    let mut found = Vec::new();
    for item in &function.body {
        let Item::Instruction(instruction) = item else {
            (in_block, is_first_block) = (HashSet::new(), false);
            continue;
        };
        let reads = instruction.args.iter().map(|arg| &*arg.text);
        found.extend(reads.filter(|name| !everywhere.contains(name) && !in_block.contains(name)));
        is_first_block &= !instruction.ends_block();
        let defined = if is_first_block { &mut everywhere } else { &mut in_block };
        defined.extend(instruction.dest.iter().map(|dest| &*dest.text));
    }
    found.into_iter()
}

/// The variables that are read by anything but a `br` right behind their definition.
pub fn kept(function: &Function) -> impl Iterator<Item = &str> {
    let mut just_defined = None;
    let reads = function.body.iter().flat_map(move |item| {
        let Item::Instruction(instruction) = item else {
            just_defined = None;
            return &[][..];
        };
        let is_fresh = instruction.args.iter().all(|arg| Some(&arg.text) == just_defined);
        just_defined = instruction.dest.as_ref().map(|dest| &dest.text);
        if instruction.op.text == "br" && is_fresh { &[] } else { &instruction.args[..] }
    });
    reads.map(|variable| &*variable.text)
}
