//! Names as small numbers, so that later stages index tables instead of hashing text.

use hashbrown::{DefaultHashBuilder, HashTable};
use std::hash::BuildHasher;
use std::ops::{Index, Range};

/// An interned name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(pub u32);

/// Every name that has been read.
#[derive(Default)]
pub struct Names {
    /// Each with its hash, so that the table grows without a look at the names.
    symbols: HashTable<(Symbol, u32)>,
    hasher: DefaultHashBuilder,
    /// All names, one after the other, and where each stands.
    text: String,
    ranges: Vec<Range<usize>>,
}

impl Names {
    /// The symbol of `name`, which may be new.
    pub fn intern(&mut self, name: &str) -> Symbol {
        let hash = self.hash(name);
        self.find_by(hash, name).unwrap_or_else(|| {
            let symbol = Symbol(self.ranges.len() as u32);
            self.ranges.push(self.text.len()..self.text.len() + name.len());
            self.text.push_str(name);
            self.symbols.insert_unique(widened(hash), (symbol, hash), |it| widened(it.1));
            symbol
        })
    }

    /// The symbol of `name`, if it has one.
    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.find_by(self.hash(name), name)
    }

    fn hash(&self, name: &str) -> u32 {
        self.hasher.hash_one(name) as u32
    }

    fn find_by(&self, hash: u32, name: &str) -> Option<Symbol> {
        let is_it = |&(symbol, own): &(Symbol, u32)| own == hash && self[symbol] == *name;
        self.symbols.find(widened(hash), is_it).map(|it| it.0)
    }
}

/// The table uses both ends of a hash.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Index<Symbol> for Names {
    type Output = str;

    fn index(&self, symbol: Symbol) -> &str {
        &self.text[self.ranges[symbol.0 as usize].clone()]
    }
}

/// A value for some of the symbols.
pub struct SymbolMap<T>(Vec<Option<T>>);

impl<T> SymbolMap<T> {
    /// The value of `symbol`.
    pub fn get(&self, symbol: Symbol) -> Option<&T> {
        self.0.get(symbol.0 as usize)?.as_ref()
    }

    /// The place for the value of `symbol`.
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
