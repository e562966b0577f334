//! Sums of multiples, in which equal terms cancel.

/// An index into `Terms`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermId(pub u32);

pub const MINUS_ONE: u64 = u64::MAX;

/// A constant plus multiples of terms, wrapping at 64 bits.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Linear<T = TermId> {
    /// What is left where all terms are 0.
    pub constant: u64,
    /// In order, and without a factor of 0.
    pub terms: Vec<(T, u64)>,
}

impl Default for Linear {
    fn default() -> Self {
        0.into()
    }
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

impl<T: Copy + Ord> Linear<T> {
    /// The constant, if it is no more than that.
    pub fn known(&self) -> Option<u64> {
        self.terms.is_empty().then_some(self.constant)
    }

    /// The term that it is, if it is no more than that.
    pub fn single(&self) -> Option<T> {
        if let (0, &[(term, 1)]) = (self.constant, &self.terms[..]) { Some(term) } else { None }
    }

    /// Its terms, in order.
    pub fn ids(&self) -> impl Iterator<Item = T> {
        self.terms.iter().map(|&(term, _)| term)
    }

    /// How often it has `term`.
    pub fn factor(&self, term: T) -> u64 {
        self.terms.binary_search_by_key(&term, |it| it.0).map_or(0, |at| self.terms[at].1)
    }

    /// Adds `factor * term`.
    pub fn add_term(&mut self, term: T, factor: u64) {
        match self.terms.binary_search_by_key(&term, |it| it.0) {
            Ok(at) if self.terms[at].1 == factor.wrapping_neg() => _ = self.terms.remove(at),
            Ok(at) => self.terms[at].1 = self.terms[at].1.wrapping_add(factor),
            Err(_) if factor == 0 => {}
            Err(at) => self.terms.insert(at, (term, factor)),
        }
    }

    /// `self + factor * other`.
    pub fn plus(&self, factor: u64, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.constant = sum.constant.wrapping_add(factor.wrapping_mul(other.constant));
        other.terms.iter().for_each(|&(term, own)| sum.add_term(term, own.wrapping_mul(factor)));
        sum
    }

    /// `self - other`.
    pub fn minus(&self, other: &Self) -> Self {
        self.plus(MINUS_ONE, other)
    }

    /// `factor * self`.
    pub fn times(&self, factor: u64) -> Self {
        Self { constant: 0, terms: Vec::new() }.plus(factor, self)
    }
}
