//! The number type of an arithmetic rule. A rule is written once and run on `i64` when the bounds
//! of its variables prove that nothing overflows, and on `Int` otherwise.

use std::ops::{Add, Mul, Neg, Sub};

use super::{Int, Pruned, Store, Var};

pub trait Number:
    Clone
    + Ord
    + From<i64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
{
    /// Beyond every bound that a rule meets, and safe to negate.
    const INFINITY: Self;

    fn bounds(store: &Store, x: Var) -> (Self, Self);
    fn clip(store: &mut Store, x: Var, min: Self, max: Self) -> Pruned;
    fn floor_div(&self, divisor: &Self) -> Self;
    /// The square root, rounded down, of a number that is not negative.
    fn floor_sqrt(&self) -> Self;

    #[inline(always)]
    fn ceil_div(&self, divisor: &Self) -> Self {
        -(-self.clone()).floor_div(divisor)
    }

    #[inline(always)]
    fn plus(&self, offset: i64) -> Self {
        self.clone() + offset.into()
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        self.clone() * other.clone()
    }
}

impl Number for i64 {
    const INFINITY: i64 = super::POS_INF;

    #[inline(always)]
    fn bounds(store: &Store, x: Var) -> (i64, i64) {
        store.bounds(x)
    }

    #[inline(always)]
    fn clip(store: &mut Store, x: Var, min: i64, max: i64) -> Pruned {
        store.set_bounds(x, min, max)
    }

    #[inline(always)]
    fn floor_div(&self, divisor: &i64) -> i64 {
        // Many processors divide 32-bit numbers several times faster.
        match (u32::try_from(*self), u32::try_from(*divisor)) {
            (Ok(a), Ok(b)) => (a / b).into(),
            _ => num_integer::Integer::div_floor(self, divisor),
        }
    }

    #[inline(always)]
    fn ceil_div(&self, divisor: &i64) -> i64 {
        if *divisor > 0 {
            (self + divisor - 1).floor_div(divisor)
        } else {
            -(-self).floor_div(divisor)
        }
    }

    #[inline(always)]
    fn floor_sqrt(&self) -> i64 {
        // Below 2^52 a double holds the number exactly and its root is never rounded up to a whole.
        if *self < 1 << 52 {
            (*self as f64).sqrt() as i64
        } else {
            self.isqrt()
        }
    }
}

impl Number for Int {
    const INFINITY: Int = Int::PosInf;

    #[inline]
    fn bounds(store: &Store, x: Var) -> (Int, Int) {
        (store.exact_min(x), store.exact_max(x))
    }

    #[inline]
    fn clip(store: &mut Store, x: Var, min: Int, max: Int) -> Pruned {
        store.set_exact_bounds(x, &min, &max)
    }

    fn floor_div(&self, divisor: &Int) -> Int {
        self.div_floor(divisor)
    }

    fn floor_sqrt(&self) -> Int {
        match self {
            Int::Small(n) => n.floor_sqrt().into(),
            Int::Big(n) => n.sqrt().into(),
            infinite => infinite.clone(),
        }
    }
}

impl Store {
    /// The largest magnitude of a value of `x`; `POS_INF` if it is not small.
    #[inline(always)]
    pub(super) fn magnitude(&self, x: Var) -> i64 {
        let (min, max) = self.bounds(x);
        max.max(-min)
    }
}
