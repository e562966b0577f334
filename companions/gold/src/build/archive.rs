//! Definitions as Blum symbols.

use std::collections::BTreeSet;

use brink_blum::{self as blum, AddressPart, Archive, Relocation};

use super::{Builder, Built, too_large};
use crate::machine::assemble::assemble;
use crate::machine::instruction::Operand;
use crate::symbols::{Address, Content, Id, LARGEST_SYMBOL, Routine, Symbol};
use crate::types::Type;

impl Builder<'_> {
    /// The symbols of some units, and then the routines that those need.
    pub(super) fn archive(&self, has_unit: impl Fn(usize) -> bool) -> Built<Archive> {
        let (mut symbols, mut routines) = (Vec::new(), BTreeSet::new());
        for (id, definition) in (0..).zip(&self.program.definitions) {
            if !has_unit(definition.unit) {
                continue;
            }
            let (section, bytes) = match &definition.content {
                Content::Constant(bytes) => ("constant", bytes.clone()),
                Content::ReadOnly(bytes) => ("text", bytes.clone()),
                Content::Variable(bytes) => ("data", bytes.clone()),
                Content::Code(body) => {
                    let spills = Address::from(Symbol::Frame(id)).plus(body.frame as i32);
                    ("text", self.code(Symbol::Defined(id), spills, &mut routines))
                }
            };
            let symbol =
                self.symbol(Symbol::Defined(id), section, blum_type(&definition.ty), &bytes);
            symbols.push(symbol.ok_or_else(|| too_large(definition.span))?);
            symbols.extend(self.frame(id));
        }
        let mut written = BTreeSet::new();
        while let Some(routine) = routines.difference(&written).next().copied() {
            written.insert(routine);
            let bytes = self.code(routine, routine.into(), &mut routines);
            symbols.extend(self.symbol(routine, "text", blum::Type::Phantom, &bytes));
        }
        Ok(Archive::new(symbols))
    }

    /// Adds the routines that the code calls to `routines`.
    fn code(
        &self,
        symbol: Symbol,
        spills: Address,
        routines: &mut BTreeSet<Symbol>,
    ) -> Vec<Operand> {
        let code = &self.finished[&symbol].code;
        let named = code.iter().filter_map(|instruction| instruction.operand.address()?.symbol);
        routines.extend(named.filter(|symbol| matches!(symbol, Symbol::Routine(_))));
        assemble(code, symbol.into(), spills)
    }

    fn frame(&self, id: Id) -> Option<blum::Symbol> {
        let zeros = Some(vec![0; self.frame_size(id)]).filter(|zeros| !zeros.is_empty())?;
        Some(blum::Symbol::new(self.name(Symbol::Frame(id)), "bss", blum::Type::Phantom, zeros))
    }

    /// None if a relocation cannot express an offset.
    fn symbol(
        &self,
        symbol: Symbol,
        section: &str,
        ty: blum::Type,
        bytes: &[Operand],
    ) -> Option<blum::Symbol> {
        if bytes.len() > 2 * LARGEST_SYMBOL {
            return None;
        }
        let mut relocations = Vec::new();
        let mut rest = bytes.iter().enumerate().peekable();
        while let Some((offset, &byte)) = rest.next() {
            let (address, part) = match byte {
                Operand::Low(low) => match rest.next_if(|(_, next)| **next == Operand::High(low)) {
                    Some(_) => (low, AddressPart::Word),
                    None => (low, AddressPart::Low),
                },
                Operand::High(high) => (high, AddressPart::High),
                _ => continue,
            };
            let (name, increment) = (self.name(address.symbol?), address.offset.try_into().ok()?);
            relocations.push(Relocation::new(offset as u16, name, increment, part));
        }
        let data =
            bytes.iter().map(|byte| if let Operand::Byte(byte) = *byte { byte } else { 0xFF });
        let symbol = blum::Symbol::new(self.name(symbol), section, ty, Vec::from_iter(data));
        Some(symbol.with_relocations(relocations))
    }

    /// No name in a source has an `@`. Each archive has its own routines, so that none clash.
    fn name(&self, symbol: Symbol) -> String {
        let root = self.root;
        match symbol {
            Symbol::Defined(id) => self.program.definitions[id as usize].name.clone(),
            Symbol::Frame(id) => format!("{}@frame", self.name(Symbol::Defined(id))),
            Symbol::Routine(Routine::Multiply(width)) => format!("{root}.@multiply{}", 8 * width),
            Symbol::Routine(Routine::Divide(width)) => format!("{root}.@divide-u{}", 8 * width),
            Symbol::Routine(Routine::DivideSigned(width)) => {
                format!("{root}.@divide-i{}", 8 * width)
            }
            Symbol::Routine(Routine::Call) => format!("{root}.@call"),
        }
    }
}

fn blum_type(ty: &Type) -> blum::Type {
    match ty {
        Type::Void => blum::Type::Void,
        Type::Bool => blum_type(&Type::U8),
        Type::Int(int) => blum::Type::Integer { width: int.width, signed: int.signed },
        Type::Pointer(Some(target)) => blum::Type::Reference(Box::new(blum_type(target))),
        Type::Function(signature) => blum::Type::Function {
            result: Box::new(blum_type(&signature.result)),
            arguments: signature.parameters.iter().map(blum_type).collect(),
        },
        Type::Pointer(None) | Type::Slice(_) | Type::Array(_) | Type::Isr => blum::Type::Phantom,
    }
}
