//! Powers and shifts: their values, and the rule for `x ^ y = z`.
//!
//! A power can be astronomically large, so none is computed before its size has been estimated. A
//! bound too large to be worth having is left out; a value too large to hold is an error.

use num_traits::Pow;

use super::product::{self, magnitudes};
use crate::fd::number::Number;
use crate::fd::{Domain, Fail, Halt, Int, Pruned, Store, Var};

/// The most bits that a computed value may have.
pub(super) const VALUE_BITS: u64 = 1 << 27;
/// The most bits that a computed bound may have.
const BOUND_BITS: u64 = 1 << 16;

/// `base ^ exponent` for an exponent that is not negative, unless it needs over about `bits` bits.
/// Either may be infinite.
fn power_within(base: &Int, exponent: &Int, bits: u64) -> Option<Int> {
    match base {
        _ if *exponent == Int::ZERO => Some(Int::ONE),
        Int::Small(0 | 1) => Some(base.clone()),
        Int::Small(-1) => Some(Int::Small(if exponent.is_odd() { -1 } else { 1 })),
        Int::NegInf | Int::PosInf => None,
        _ => {
            let exponent = u32::try_from(exponent.to_i64()?)
                .ok()
                .filter(|&exponent| (base.bits() - 1) * u64::from(exponent) <= bits)?;
            Some(
                base.to_i64()
                    .and_then(|base| base.checked_pow(exponent))
                    .map_or_else(|| Pow::pow(base.to_big(), exponent).into(), Int::Small),
            )
        }
    }
}

pub(super) fn evaluate(base: &Int, exponent: &Int) -> Result<Int, Halt> {
    if exponent.signum() < 0 && base.abs() != Int::ONE {
        return Err(Halt::Failed);
    }
    power_within(base, &exponent.abs(), VALUE_BITS).ok_or(Halt::TooLarge)
}

/// `x * 2^places`, rounded down.
pub(super) fn shift(x: &Int, places: &Int) -> Result<Int, Halt> {
    let distance = places.to_i64().map_or(u64::MAX, i64::unsigned_abs);
    match (x, places.signum() < 0) {
        (Int::Small(0), _) => Ok(Int::ZERO),
        (_, true) if distance >= x.bits() => Ok(Int::Small(x.signum().min(0))),
        (Int::Small(x), true) => Ok(Int::Small(x >> distance)),
        (_, true) => Ok((x.to_big() >> distance).into()),
        (Int::Small(x), false) if distance < 64 => Ok((i128::from(*x) << distance).into()),
        (_, false) if distance <= VALUE_BITS => Ok((x.to_big() << distance).into()),
        (_, false) => Err(Halt::TooLarge),
    }
}

/// The greatest `r` with `r ^ degree <= n`, for `n` not negative and a positive finite degree.
fn floor_root(n: &Int, degree: &Int) -> Int {
    match (
        n,
        degree.to_i64().filter(|&degree| (degree as u64) < n.bits()),
    ) {
        (Int::PosInf | Int::Small(0), _) => n.clone(),
        (_, None) => Int::ONE,
        (Int::Small(n), Some(degree)) => num_integer::Roots::nth_root(n, degree as u32).into(),
        (_, Some(degree)) => n.to_big().nth_root(degree as u32).into(),
    }
}

/// The least `r` with `r ^ degree >= n`, for a positive `n`.
fn ceil_root(n: &Int, degree: &Int) -> Int {
    floor_root(&n.plus(-1), degree).plus(1)
}

/// The greatest `e` with `base ^ e <= n`, for a finite base of at least 2; -1 if there is none.
fn floor_log(n: &Int, base: &Int) -> Int {
    match (n, base) {
        (Int::PosInf, _) => Int::PosInf,
        _ if n.signum() <= 0 => Int::Small(-1),
        (Int::Small(n), Int::Small(base)) => i64::from(n.ilog(*base)).into(),
        _ => {
            let (mut low, mut high) = ((n.bits() - 1) / base.bits(), n.bits() / (base.bits() - 1));
            while low < high {
                let middle = (low + high).div_ceil(2);
                let fits = power_within(base, &Int::Small(middle as i64), n.bits())
                    .is_some_and(|power| power <= *n);
                (low, high) = if fits {
                    (middle, high)
                } else {
                    (low, middle - 1)
                };
            }
            Int::Small(low as i64)
        }
    }
}

/// At most `base ^ exponent`, for operands that are not negative.
fn lower_power(base: &Int, exponent: &Int) -> Int {
    power_within(base, exponent, BOUND_BITS).unwrap_or_else(|| base.clone())
}

/// At least `base ^ exponent`, for operands that are not negative.
fn upper_power(base: &Int, exponent: &Int) -> Int {
    power_within(base, exponent, BOUND_BITS).unwrap_or(Int::PosInf)
}

/// One pass; `x` and `y` are not both fixed.
pub(super) fn prune(store: &mut Store, x: Var, y: Var, z: Var) -> Pruned {
    let units = || Domain::from_values([-1i64, 1]);
    match (store.value(x), store.value(y)) {
        (Some(1), _) | (_, Some(0)) => return store.fix(z, 1).and_then(|()| store.entailed()),
        (_, Some(1)) => return store.make_equal(x, z),
        (_, Some(2)) if x != z => return product::prune_square(store, x, z),
        (Some(-1), _) => return store.intersect(z, &units()),
        (Some(0), _) => {
            store.set_bounds(z, 0, 1)?;
            store.set_min(y, (store.max(z) == 0).into())?;
            if store.min(z) == 1 || store.min(y) > 0 {
                return if store.min(z) == 1 {
                    store.fix(y, 0)
                } else {
                    store.fix(z, 0).and_then(|()| store.entailed())
                };
            }
            return Ok(());
        }
        _ => {}
    }
    if store.max(y) < 0 {
        store.intersect(x, &units())?;
        store.intersect(z, &units())?;
    }
    let may_be_unit = |var: Var| store.contains(var, 1) || store.contains(var, -1);
    if !may_be_unit(x) || !may_be_unit(z) {
        store.set_min(y, 0)?;
    }
    if !store.contains(z, 1) {
        store.remove(y, 0)?;
    }
    if !store.contains(z, 0) && store.min(y) > 0 {
        store.remove(x, 0)?;
    }
    match store.exact_value(y) {
        Some(degree) if degree.signum() > 0 => prune_fixed_degree(store, x, &degree, z),
        _ => prune_free_degree(store, x, y, z),
    }
}

fn prune_fixed_degree(store: &mut Store, x: Var, degree: &Int, z: Var) -> Pruned {
    let (z_min, z_max) = Int::bounds(store, z);
    if degree.is_odd() {
        // An odd power is monotonic and odd, so each lower bound mirrors an upper one.
        let root_below = |n: &Int| {
            if n.signum() >= 0 {
                floor_root(n, degree)
            } else {
                -ceil_root(&-n, degree)
            }
        };
        let power_above = |n: &Int| {
            if n.signum() >= 0 {
                upper_power(n, degree)
            } else {
                -lower_power(&-n, degree)
            }
        };
        store.set_exact_bounds(x, &-root_below(&-z_min), &root_below(&z_max))?;
        let (min, max) = Int::bounds(store, x);
        return store.set_exact_bounds(z, &-power_above(&-min), &power_above(&max));
    }
    if z_max.signum() < 0 {
        return Err(Fail);
    }
    let (inner, outer) = (
        if z_min.signum() > 0 {
            ceil_root(&z_min, degree)
        } else {
            Int::ZERO
        },
        floor_root(&z_max, degree),
    );
    let (min, max) = Int::bounds(store, x);
    if store.is_fixed(z) {
        let roots = Domain::range(inner, outer);
        return store
            .intersect(x, &roots.union(&roots.negated()))
            .and_then(|()| store.entailed());
    }
    store.set_exact_bounds(
        x,
        &if min > -&inner {
            inner.clone()
        } else {
            -&outer
        },
        &if max < inner { -inner } else { outer },
    )?;
    let (least, most) = magnitudes(store.exact_min(x), store.exact_max(x));
    store.set_exact_bounds(z, &lower_power(&least, degree), &upper_power(&most, degree))
}

fn prune_free_degree(store: &mut Store, x: Var, y: Var, z: Var) -> Pruned {
    let (least, most) = magnitudes(store.exact_min(x), store.exact_max(x));
    let (z_least, z_most) = magnitudes(store.exact_min(z), store.exact_max(z));
    if least > Int::ONE {
        store.set_exact_max(y, &floor_log(&z_most, &least))?;
    }
    if store.is_fixed(x) && z_least > Int::ONE {
        store.set_exact_min(
            y,
            &floor_log(&z_least.plus(-1), &most.clone().max(Int::Small(2))).plus(1),
        )?;
    }
    let (y_min, y_max) = Int::bounds(store, y);
    if y_min.signum() > 0 {
        let outer = floor_root(&z_most, &y_min);
        store.set_exact_bounds(x, &-&outer, &outer)?;
    }
    let highest = upper_power(&most.max(Int::ONE), &y_max.max(Int::ZERO));
    let lowest = match store.min(x) {
        1.. => lower_power(&least, &y_min.max(Int::ZERO)),
        0 => Int::ZERO,
        _ => -&highest,
    };
    store.set_exact_bounds(z, &lowest, &highest)
}
