//! Sums of multiples, in which equal terms cancel.

/// An index into [`Terms`](super::terms::Terms).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermId(pub u32);

pub const MINUS_ONE: u64 = u64::MAX;

/// A constant plus multiples of terms, wrapping at 64 bits.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    pub constant: u64,
    /// In order, and without a factor of 0.
    pub terms: Vec<(TermId, u64)>,
}

impl From<u64> for Linear {
    fn from(constant: u64) -> Self {
        Self { constant, terms: Vec::new() }
    }
}

impl From<TermId> for Linear {
    fn from(term: TermId) -> Self {
        Self { constant: 0, terms: vec![(term, 1)] }
    }
}

impl Linear {
    pub fn known(&self) -> Option<u64> {
        self.terms.is_empty().then_some(self.constant)
    }

    /// The term that it is, if it is no more than that.
    pub fn single(&self) -> Option<TermId> {
        if let (0, &[(term, 1)]) = (self.constant, &self.terms[..]) { Some(term) } else { None }
    }

    pub fn ids(&self) -> impl Iterator<Item = TermId> {
        self.terms.iter().map(|&(term, _)| term)
    }

    pub fn factor(&self, term: TermId) -> u64 {
        self.terms.binary_search_by_key(&term, |it| it.0).map_or(0, |at| self.terms[at].1)
    }

    pub fn add_term(&mut self, term: TermId, factor: u64) {
        match self.terms.binary_search_by_key(&term, |it| it.0) {
            Ok(at) if self.terms[at].1 == factor.wrapping_neg() => _ = self.terms.remove(at),
            Ok(at) => self.terms[at].1 = self.terms[at].1.wrapping_add(factor),
            Err(_) if factor == 0 => {}
            Err(at) => self.terms.insert(at, (term, factor)),
        }
    }

    /// `self + factor * other`.
    pub fn plus(&self, factor: u64, other: &Linear) -> Linear {
        let mut sum = self.clone();
        sum.constant = sum.constant.wrapping_add(factor.wrapping_mul(other.constant));
        other.terms.iter().for_each(|&(term, own)| sum.add_term(term, own.wrapping_mul(factor)));
        sum
    }

    pub fn minus(&self, other: &Linear) -> Linear {
        self.plus(MINUS_ONE, other)
    }

    pub fn times(&self, factor: u64) -> Linear {
        Linear::default().plus(factor, self)
    }
}
