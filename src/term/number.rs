//! Numbers off the heap, and their exact comparison.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

/// `Big` never holds a value that fits in an `i64`: build it with `From<BigInt>`.
#[derive(Clone, PartialEq, Debug)]
pub enum Number {
    Int(i64),
    Big(BigInt),
    Float(f64),
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Number {
        value.to_i64().map_or(Number::Big(value), Number::Int)
    }
}

impl Number {
    /// The order by value, exact across types; `None` if either is NaN.
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        use Number::{Big, Float, Int};
        match (self, other) {
            (Int(a), Int(b)) => Some(a.cmp(b)),
            (Big(a), Big(b)) => Some(a.cmp(b)),
            (Float(a), Float(b)) => a.partial_cmp(b),
            (Big(a), Int(_)) => Some(a.cmp(&BigInt::ZERO)),
            (Int(a), Float(b)) if a.unsigned_abs() < 1 << 53 => (*a as f64).partial_cmp(b),
            (Int(a), Float(b)) => compare_with_float(&BigInt::from(*a), *b),
            (Big(a), Float(b)) => compare_with_float(a, *b),
            (Int(_), Big(_)) | (Float(_), _) => other.compare(self).map(Ordering::reverse),
        }
    }
}

/// For an integer so large that no float near it has a fraction.
fn compare_with_float(integer: &BigInt, float: f64) -> Option<Ordering> {
    match BigInt::from_f64(float) {
        Some(whole) => Some(integer.cmp(&whole)),
        None => 0.0.partial_cmp(&float),
    }
}
