//! CRC tables, built once and shared by the whole process.
//!
//! The `crc` crate takes only parameters that live for ever, so a table is never freed. To bound
//! that, CRCs that differ only in `init`, `refout` or `xorout` share a table, and the number of
//! polynomials from outside the catalogue is limited.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Mutex, PoisonError};

use brink_runtime::digest::crc::{self, Algorithm, Crc};

use super::catalogue;
use super::crc_model::Divisor;

/// At 2 KiB a table, this is about 8 MiB.
const MAX_CUSTOM_TABLES: usize = 4096;

static TABLES: Mutex<Tables> = Mutex::new(Tables::new());

#[derive(Clone, Copy)]
pub(super) enum Table {
    /// Sixteen bytes a step, in 32 KiB.
    Catalogued(&'static Crc<u64, crc::Table<16>>),
    /// One byte a step, in 2 KiB.
    Custom(&'static Crc<u64>),
}

impl Table {
    pub(super) fn of(divisor: Divisor) -> Result<Self, String> {
        TABLES.lock().unwrap_or_else(PoisonError::into_inner).get(divisor)
    }

    /// What a register holds once `bytes` have gone through it.
    pub(super) fn advance(self, register: u64, bytes: &[u8]) -> u64 {
        match self {
            Self::Catalogued(table) => {
                let mut digest = table.digest_with_initial(register);
                digest.update(bytes);
                digest.finalize()
            }
            Self::Custom(table) => {
                let mut digest = table.digest_with_initial(register);
                digest.update(bytes);
                digest.finalize()
            }
        }
    }

    fn algorithm(self) -> &'static Algorithm<u64> {
        match self {
            Self::Catalogued(table) => table.algorithm,
            Self::Custom(table) => table.algorithm,
        }
    }
}

impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        self.algorithm() == other.algorithm()
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table").finish_non_exhaustive()
    }
}

struct Tables {
    built: BTreeMap<Divisor, Table>,
    custom: usize,
}

impl Tables {
    const fn new() -> Self {
        Self { built: BTreeMap::new(), custom: 0 }
    }

    fn get(&mut self, divisor: Divisor) -> Result<Table, String> {
        if let Some(&table) = self.built.get(&divisor) {
            return Ok(table);
        }
        let table = if catalogue::uses(divisor) {
            Table::Catalogued(leak(Crc::<u64, crc::Table<16>>::new(bare_register(divisor))))
        } else if self.custom < MAX_CUSTOM_TABLES {
            self.custom += 1;
            Table::Custom(leak(Crc::<u64>::new(bare_register(divisor))))
        } else {
            return Err(format!(
                "poly=0x{:X} is past the limit of {MAX_CUSTOM_TABLES} different CRC polynomials \
                 from outside the catalogue in one process",
                divisor.poly
            ));
        };
        self.built.insert(divisor, table);
        Ok(table)
    }
}

/// An algorithm whose result is the register as it stands, and so can start the next piece.
fn bare_register(Divisor { width, poly, refin }: Divisor) -> &'static Algorithm<u64> {
    leak(Algorithm { width, poly, refin, init: 0, refout: false, xorout: 0, check: 0, residue: 0 })
}

fn leak<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_spares_the_catalogue_and_tables_already_built() {
        let mut tables = Tables::new();
        let custom = |poly| Divisor { width: 33, poly, refin: false };
        for poly in 1..=MAX_CUSTOM_TABLES as u64 {
            tables.get(custom(poly)).unwrap();
        }
        assert!(tables.get(custom(0xFFFF)).unwrap_err().contains("limit of 4096"));
        assert!(tables.get(custom(1)).is_ok());
        assert!(tables.get(Divisor { width: 16, poly: 0x1021, refin: false }).is_ok());
    }
}
