//! Exact integers extended with the two infinities: the numbers of the solver's slow path.
//!
//! A value that fits an `i64` is always `Small`, so equality and hashing are structural.
//! Infinities follow interval arithmetic: `0 * inf = 0`, and opposite ones are never added.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

/// An integer of any size, or an infinity. Cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Int {
    NegInf,
    Small(i64),
    Big(Arc<BigInt>),
    PosInf,
}

impl Int {
    pub const ZERO: Int = Int::Small(0);
    pub const ONE: Int = Int::Small(1);

    pub fn is_finite(&self) -> bool {
        matches!(self, Int::Small(_) | Int::Big(_))
    }

    pub fn to_i64(&self) -> Option<i64> {
        match self {
            Int::Small(n) => Some(*n),
            _ => None,
        }
    }

    /// The value of a finite number.
    pub fn to_big(&self) -> BigInt {
        match self {
            Int::Small(n) => BigInt::from(*n),
            Int::Big(n) => BigInt::clone(n),
            Int::NegInf | Int::PosInf => unreachable!("an infinity has no value"),
        }
    }

    /// -1, 0 or 1.
    pub fn signum(&self) -> i64 {
        match self {
            Int::NegInf => -1,
            Int::Small(n) => n.signum(),
            Int::Big(n) if n.is_negative() => -1,
            Int::Big(_) | Int::PosInf => 1,
        }
    }

    pub fn abs(&self) -> Int {
        if self.signum() < 0 {
            -self
        } else {
            self.clone()
        }
    }

    /// How many bits the magnitude takes; 0 for an infinity.
    pub fn bits(&self) -> u64 {
        match self {
            Int::Small(n) => u64::from(64 - n.unsigned_abs().leading_zeros()),
            Int::Big(n) => n.bits(),
            Int::NegInf | Int::PosInf => 0,
        }
    }

    pub fn is_odd(&self) -> bool {
        match self {
            Int::Small(n) => n & 1 == 1,
            Int::Big(n) => n.is_odd(),
            Int::NegInf | Int::PosInf => false,
        }
    }

    fn infinity(sign: i64) -> Int {
        match sign.cmp(&0) {
            Ordering::Less => Int::NegInf,
            Ordering::Equal => Int::ZERO,
            Ordering::Greater => Int::PosInf,
        }
    }

    /// The quotient rounded down. The divisor is not zero; an infinite one gives the limit.
    pub fn div_floor(&self, divisor: &Int) -> Int {
        let sign = self.signum() * divisor.signum();
        match (self, divisor) {
            (Int::Small(a), Int::Small(b)) if *a != i64::MIN => {
                Int::Small(Integer::div_floor(a, b))
            }
            (Int::NegInf | Int::PosInf, _) => Int::infinity(sign),
            (_, Int::NegInf | Int::PosInf) => Int::Small(sign.min(0)),
            _ => self.to_big().div_floor(&divisor.to_big()).into(),
        }
    }

    /// The quotient rounded up.
    pub fn div_ceil(&self, divisor: &Int) -> Int {
        -(-self).div_floor(divisor)
    }

    /// The quotient rounded towards zero.
    pub fn div_trunc(&self, divisor: &Int) -> Int {
        if self.signum() == divisor.signum() {
            self.div_floor(divisor)
        } else {
            self.div_ceil(divisor)
        }
    }

    /// The remainder of floored division, of finite numbers.
    pub fn mod_floor(&self, divisor: &Int) -> Int {
        self - &(&self.div_floor(divisor) * divisor)
    }

    /// The greatest common divisor of finite numbers.
    pub fn gcd(&self, other: &Int) -> Int {
        match (self, other) {
            (Int::Small(a), Int::Small(b)) => {
                i128::from(a.unsigned_abs().gcd(&b.unsigned_abs())).into()
            }
            _ => self.to_big().gcd(&other.to_big()).into(),
        }
    }

    /// An operation on finite numbers that did not fit a word.
    #[cold]
    fn in_big(&self, other: &Int, op: fn(&BigInt, &BigInt) -> BigInt) -> Int {
        match (self, other) {
            (Int::Big(a), Int::Big(b)) => op(a, b),
            (Int::Big(a), b) => op(a, &b.to_big()),
            (a, Int::Big(b)) => op(&a.to_big(), b),
            (a, b) => op(&a.to_big(), &b.to_big()),
        }
        .into()
    }

    /// Orders numbers of different representations.
    fn rank(&self) -> i64 {
        match self {
            Int::NegInf => -2,
            Int::Small(_) => 0,
            Int::Big(_) => self.signum(),
            Int::PosInf => 2,
        }
    }
}

impl From<i64> for Int {
    #[inline]
    fn from(n: i64) -> Int {
        Int::Small(n)
    }
}

impl From<i128> for Int {
    fn from(n: i128) -> Int {
        i64::try_from(n).map_or_else(|_| Int::Big(Arc::new(n.into())), Int::Small)
    }
}

impl From<BigInt> for Int {
    fn from(n: BigInt) -> Int {
        n.to_i64().map_or_else(|| Int::Big(Arc::new(n)), Int::Small)
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (self, other) {
            (Int::Small(a), Int::Small(b)) => a.cmp(b),
            (Int::Big(a), Int::Big(b)) => a.cmp(b),
            _ => self.rank().cmp(&other.rank()),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Neg for &Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

impl Neg for Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        -&self
    }
}

impl Add for &Int {
    type Output = Int;
    #[inline]
    fn add(self, other: &Int) -> Int {
        match (self, other) {
            (Int::Small(a), Int::Small(b)) => a
                .checked_add(*b)
                .map_or_else(|| self.in_big(other, |a, b| a + b), Int::Small),
            (Int::NegInf | Int::PosInf, _) => self.clone(),
            (_, Int::NegInf | Int::PosInf) => other.clone(),
            _ => self.in_big(other, |a, b| a + b),
        }
    }
}

impl Sub for &Int {
    type Output = Int;
    #[inline]
    fn sub(self, other: &Int) -> Int {
        match (self, other) {
            (Int::Small(a), Int::Small(b)) => a
                .checked_sub(*b)
                .map_or_else(|| self.in_big(other, |a, b| a - b), Int::Small),
            (Int::NegInf | Int::PosInf, _) => self.clone(),
            (_, Int::NegInf) => Int::PosInf,
            (_, Int::PosInf) => Int::NegInf,
            _ => self.in_big(other, |a, b| a - b),
        }
    }
}

impl Mul for &Int {
    type Output = Int;
    #[inline]
    fn mul(self, other: &Int) -> Int {
        match (self, other) {
            (Int::Small(a), Int::Small(b)) => a
                .checked_mul(*b)
                .map_or_else(|| self.in_big(other, |a, b| a * b), Int::Small),
            _ if self.is_finite() && other.is_finite() => self.in_big(other, |a, b| a * b),
            _ => Int::infinity(self.signum() * other.signum()),
        }
    }
}

macro_rules! owned_operator {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: Int) -> Int {
                (&self).$method(&other)
            }
        }
    )*};
}
owned_operator!(Add add, Sub sub, Mul mul);
