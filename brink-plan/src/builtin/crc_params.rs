//! A CRC as the six parameters of the Rocksoft model.

use brink_runtime::digest::{Digest, DigestFault};

use super::catalogue;
use super::crc_model::{Divisor, Model};
use super::crc_table::Table;

/// The checked parameters of a CRC, with its table ready.
#[derive(Clone, Debug, PartialEq)]
pub struct CrcParams {
    model: Model,
    table: Table,
}

impl CrcParams {
    /// The CRC with this name or alias in the RevEng catalogue. Case and `-_/` do not matter.
    pub fn named(name: &str) -> Result<CrcParams, String> {
        Self::of(catalogue::look_up(name)?)
    }

    /// Every name and alias in the catalogue.
    pub fn names() -> impl Iterator<Item = &'static str> {
        catalogue::names().map(|(name, _)| name)
    }

    /// A CRC by its parameters, which are spelt as in the catalogue: none is bit-reversed, and
    /// `poly` leaves out its top bit.
    pub fn new(
        width: u64,
        poly: u64,
        init: u64,
        refin: bool,
        refout: bool,
        xorout: u64,
    ) -> Result<CrcParams, String> {
        if !(1..=64).contains(&width) {
            return Err(format!("the width of a CRC is 1 to 64 bits, not {width}"));
        }
        let max = u64::MAX >> (64 - width);
        if poly > max && poly >> width == 1 {
            return Err(format!(
                "poly=0x{poly:X} does not fit in width={width}; leave out its top bit: poly=0x{:X}",
                poly & max
            ));
        }
        for (name, value) in [("poly", poly), ("init", init), ("xorout", xorout)] {
            if value > max {
                return Err(format!(
                    "{name}=0x{value:X} does not fit in width={width}; the most is 0x{max:X}"
                ));
            }
        }
        if poly == 0 {
            return Err("poly=0 is not the polynomial of a CRC".to_owned());
        }
        let divisor = Divisor { width: width as u8, poly, refin };
        Self::of(Model { divisor, init, refout, xorout })
    }

    fn of(model: Model) -> Result<Self, String> {
        Ok(Self { model, table: Table::of(model.divisor)? })
    }

    /// The number of bits in the result.
    pub fn width(&self) -> u8 {
        self.model.divisor.width
    }

    /// The polynomial, without its top bit.
    pub fn poly(&self) -> u64 {
        self.model.divisor.poly
    }

    /// What the register holds before the first byte.
    pub fn init(&self) -> u64 {
        self.model.init
    }

    /// Whether each byte goes in lowest bit first.
    pub fn refin(&self) -> bool {
        self.model.divisor.refin
    }

    /// Whether the register's bits are reversed at the end.
    pub fn refout(&self) -> bool {
        self.model.refout
    }

    /// What the result is XORed with, last of all.
    pub fn xorout(&self) -> u64 {
        self.model.xorout
    }

    /// Whether this is CRC-32/ISO-HDLC, for which `digest::Crc32` is much faster than a table.
    pub fn is_crc32(&self) -> bool {
        self.model == catalogue::CRC_32
    }

    pub(super) fn start(&self) -> RunningCrc {
        RunningCrc { params: self.clone(), register: self.init() }
    }
}

pub(super) struct RunningCrc {
    params: CrcParams,
    register: u64,
}

impl Digest for RunningCrc {
    type Output = u64;

    fn update(&mut self, bytes: &[u8]) {
        self.register = self.params.table.advance(self.register, bytes);
    }

    fn finish(self) -> Result<u64, DigestFault> {
        let Self { params, mut register } = self;
        if params.refout() {
            register = register.reverse_bits() >> (64 - params.width());
        }
        Ok(register ^ params.xorout())
    }
}
