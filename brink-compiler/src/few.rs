//! A list that nearly always has one entry, and then needs no allocation.

use std::ops::Deref;

pub enum Few<T> {
    One(T),
    Other(Vec<T>),
}

impl<T> Few<T> {
    pub fn push(&mut self, entry: T) {
        match self {
            Few::Other(entries) if !entries.is_empty() => entries.push(entry),
            _ => {
                *self = match std::mem::take(self) {
                    Few::One(first) => Few::Other(vec![first, entry]),
                    Few::Other(_) => Few::One(entry),
                }
            }
        }
    }
}

impl<T> Default for Few<T> {
    fn default() -> Self {
        Few::Other(Vec::new())
    }
}

impl<T> Deref for Few<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        match self {
            Few::One(only) => std::slice::from_ref(only),
            Few::Other(entries) => entries,
        }
    }
}

impl<T> From<Few<T>> for Vec<T> {
    fn from(few: Few<T>) -> Self {
        match few {
            Few::One(only) => vec![only],
            Few::Other(entries) => entries,
        }
    }
}
