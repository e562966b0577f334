//! Names as small numbers, so that later stages index tables instead of hashing text.

use std::collections::HashMap;
use std::ops::Index;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(pub u32);

#[derive(Default)]
pub struct Names {
    symbols: HashMap<Rc<str>, Symbol>,
    texts: Vec<Rc<str>>,
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Symbol {
        self.find(text).unwrap_or_else(|| {
            let (symbol, text) = (Symbol(self.texts.len() as u32), Rc::<str>::from(text));
            self.symbols.insert(text.clone(), symbol);
            self.texts.push(text);
            symbol
        })
    }

    pub fn find(&self, text: &str) -> Option<Symbol> {
        self.symbols.get(text).copied()
    }
}

impl Index<Symbol> for Names {
    type Output = str;

    fn index(&self, symbol: Symbol) -> &str {
        &self.texts[symbol.0 as usize]
    }
}

/// A value for some of the symbols.
pub struct SymbolMap<T>(Vec<Option<T>>);

impl<T> SymbolMap<T> {
    pub fn get(&self, symbol: Symbol) -> Option<&T> {
        self.0.get(symbol.0 as usize)?.as_ref()
    }

    pub fn slot(&mut self, symbol: Symbol) -> &mut Option<T> {
        let index = symbol.0 as usize;
        if index >= self.0.len() {
            self.0.resize_with(index + 1, || None);
        }
        &mut self.0[index]
    }

    /// In the order in which the names first appear in the source.
    pub fn iter(&self) -> impl Iterator<Item = (Symbol, &T)> {
        self.0.iter().zip(0..).filter_map(|(value, index)| Some((Symbol(index), value.as_ref()?)))
    }
}

impl<T> Default for SymbolMap<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}
