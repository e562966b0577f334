//! Which values a node can have, wherever the layout's checks pass.

use brink_runtime::op::Op;

/// The least and the greatest value, and the bits that can be set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub min: i128,
    pub max: i128,
    pub bits: u64,
}

impl Bounds {
    pub const ANY: Self = Self { min: i64::MIN as i128, max: u64::MAX as i128, bits: u64::MAX };
    pub const UNSIGNED: Self = Self { min: 0, ..Self::ANY };
    pub const LENGTH: Self = Self::between(0, 1 << 48);
    pub const TRUTH: Self = Self::between(0, 1);

    pub const fn between(min: i128, max: i128) -> Self {
        if min < Self::ANY.min || max > Self::ANY.max {
            return Self::ANY;
        }
        let bits = if min < 0 || max < 0 {
            u64::MAX
        } else {
            (((max + 1) as u128).next_power_of_two() - 1) as u64
        };
        Self { min, max, bits }
    }

    /// A constant whose top bit is set may be meant with a sign or without.
    pub fn exactly(bits: u64) -> Self {
        Self { min: (bits as i64).into(), max: (bits as i64).into(), bits }
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            bits: self.bits | other.bits,
        }
    }

    /// The narrower, where both hold. If they cannot, `other`.
    pub fn and(self, other: Self) -> Self {
        if self.is_apart(other) {
            return other;
        }
        let both = Self::between(self.min.max(other.min), self.max.min(other.max));
        Self { bits: both.bits & self.bits & other.bits, ..both }
    }

    pub fn is_apart(self, other: Self) -> bool {
        self.max < other.min || other.max < self.min
    }

    pub fn plus(self, factor: i64, other: Self) -> Self {
        let [a, b] = [other.min, other.max].map(|end| end.saturating_mul(factor.into()));
        Self::between(self.min.saturating_add(a.min(b)), self.max.saturating_add(a.max(b)))
    }

    /// Whether `bits` bits hold every value, with a sign or without.
    pub fn fits(self, bits: u8) -> bool {
        bits >= 64 || (self.max < 1 << bits && self.min >= -(1 << (bits - 1)))
    }

    fn unsigned(self) -> Self {
        if self.min < 0 { Self { bits: self.bits, ..Self::UNSIGNED } } else { self }
    }

    fn of_bits(bits: u64) -> Self {
        Self { min: 0, max: bits.into(), bits }
    }

    /// Those of `op.apply(a, b)`.
    pub fn of(op: Op, a: Self, b: Self) -> Self {
        let (x, y) = (a.unsigned(), b.unsigned());
        let shift = (y.min == y.max && y.max < 64).then_some(y.max as u32);
        let product = || match (a.min == a.max, b.min == b.max) {
            (true, _) => Self::exactly(0).plus(a.min as i64, b),
            (_, true) => Self::exactly(0).plus(b.min as i64, a),
            _ => Self::ANY,
        };
        match op {
            Op::AddU => x.plus(1, y).and(Self::UNSIGNED),
            Op::SubU | Op::SaturatingSub => x.plus(-1, y).and(Self::UNSIGNED),
            Op::MulU => product().and(Self::UNSIGNED),
            Op::AddS | Op::WrappingAdd => a.plus(1, b),
            Op::SubS | Op::WrappingSub => a.plus(-1, b),
            Op::MulS | Op::WrappingMul => product(),
            Op::DivU => Self::between(0, x.max / y.min.max(1)),
            Op::RemU | Op::PadTo => Self::between(0, (y.max - 1).max(0)),
            Op::DivS if b.min > 0 => Self::between(a.min.min(0) / b.min, a.max.max(0) / b.min),
            Op::ShrS => shift.map_or(Self::ANY, |by| Self::between(a.min >> by, a.max >> by)),
            Op::ShrU => Self::of_bits(x.bits >> shift.unwrap_or(0)),
            Op::Shl if a.min >= 0 => shift.map_or(Self::UNSIGNED, |by| Self::of_bits(a.bits << by)),
            Op::And => Self::of_bits(a.bits & b.bits),
            Op::Or | Op::Xor if a.min >= 0 && b.min >= 0 => Self::of_bits(a.bits | b.bits),
            Op::Eq | Op::Ne | Op::LtU | Op::LeU | Op::LtS | Op::LeS | Op::Both | Op::Either => {
                Self::TRUTH
            }
            Op::Min | Op::Max => x.or(y),
            Op::AtMost => x.and(Self::between(0, y.max)),
            Op::NotNegative => a.and(Self::UNSIGNED),
            Op::NotZero => a,
            Op::FitsS => match shift {
                Some(bits @ 1..) => a.and(Self::between(-(1 << (bits - 1)), (1 << bits) - 1)),
                _ => a,
            },
            Op::TextLen => Self::between(1, 128),
            Op::Widen => Self::UNSIGNED,
            _ => Self::ANY,
        }
    }
}
