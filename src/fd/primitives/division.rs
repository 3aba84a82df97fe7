//! The rules for quotients and remainders.
//!
//! A negative divisor is turned into a positive one by symmetry: `x // y = -x // -y`, likewise for
//! `div`, and `x mod y = -(-x mod -y)`.

use super::Operator;
use super::function::Function;
use super::product::magnitudes;
use crate::fd::number::Number;
use crate::fd::{Domain, Fail, Int, Pruned, Store};

fn fits_words(function: Function, store: &Store) -> bool {
    let Function { x, y, z, .. } = function;
    store.is_small(x)
        && (store.magnitude(z) + 1)
            .checked_mul(store.magnitude(y))
            .is_some_and(|product| product <= crate::fd::LIMIT)
}

fn negated_if<N: Number>(negate: bool, (min, max): (N, N)) -> (N, N) {
    if negate { (-max, -min) } else { (min, max) }
}

/// Division by the positive numbers from `least` to `most`.
struct Divisors<N> {
    least: N,
    most: N,
    truncates: bool,
}

impl<N: Number> Divisors<N> {
    fn divide(&self, x: &N, by: &N) -> N {
        if self.truncates && *x < 0.into() {
            x.ceil_div(by)
        } else {
            x.floor_div(by)
        }
    }

    /// The bounds of the quotients of `min..=max`.
    fn quotients(&self, (min, max): (N, N)) -> (N, N) {
        let zero = N::from(0);
        (
            self.divide(&min, if min < zero { &self.least } else { &self.most }),
            self.divide(&max, if max < zero { &self.most } else { &self.least }),
        )
    }

    /// The bounds of the dividends whose quotient may be in `min..=max`.
    fn dividends(&self, (min, max): (N, N)) -> (N, N) {
        let zero = N::from(0);
        let low = match min {
            _ if min > zero => min.times(&self.least),
            _ if self.truncates => min.plus(-1).times(&self.most).plus(1),
            _ => min.times(&self.most),
        };
        let high = match max {
            _ if max >= zero => max.plus(1).times(&self.most).plus(-1),
            _ if self.truncates => max.times(&self.least),
            _ => max.plus(1).times(&self.least).plus(-1),
        };
        (low, high)
    }
}

/// One pass of `z = x // y` or `z = x div y`.
pub(super) fn prune_quotient(function: Function, store: &mut Store) -> Pruned {
    let Function { x, y, z, operator } = function;
    store.remove(y, 0)?;
    if x == y {
        return store.fix(z, 1).and_then(|()| store.entailed());
    }
    if store.value(y) == Some(1) {
        return store.make_equal(x, z);
    }
    if fits_words(function, store) {
        quotient_bounds::<i64>(function, store)?;
    } else {
        quotient_bounds::<Int>(function, store)?;
    }
    let Some(divisor) = store.exact_value(y) else {
        return filter_divisors(function, store);
    };
    let by = Divisors {
        least: divisor.abs(),
        most: divisor.abs(),
        truncates: operator == Operator::Quotient,
    };
    let negate = divisor.signum() < 0;
    if store.has_holes(x) {
        let quotients = Domain::from_ranges(
            store
                .domain(x)
                .ranges()
                .iter()
                .map(|range| by.quotients(negated_if(negate, range.clone()))),
        );
        store.intersect(z, &quotients)?;
    }
    if store.has_holes(z) || store.is_fixed(z) {
        let settled = store.is_fixed(z);
        let dividends = Domain::from_ranges(
            store
                .domain(z)
                .ranges()
                .iter()
                .map(|range| negated_if(negate, by.dividends(range.clone()))),
        );
        store.intersect(x, &dividends)?;
        if settled {
            return store.entailed();
        }
    }
    Ok(())
}

/// Tries each of a few divisors on a fixed dividend. SWI-Prolog makes holes only for `div`.
fn filter_divisors(function: Function, store: &mut Store) -> Pruned {
    let Function { x, y, z, operator } = function;
    let Some(dividend) = store.value(x).filter(|_| store.extent(y).is_narrow()) else {
        return Ok(());
    };
    let quotient = |divisor: &i64| {
        if operator == Operator::Div {
            dividend.floor_div(divisor)
        } else {
            dividend / divisor
        }
    };
    let min = store.min(y);
    let fitting = store
        .values(y)
        .filter(|divisor| *divisor != 0 && store.contains(z, quotient(divisor)));
    let mut mask = fitting.fold(0u64, |mask, divisor| mask | 1 << (divisor - min));
    if operator == Operator::Quotient && mask != 0 {
        mask = (u64::MAX << mask.trailing_zeros()) & (u64::MAX >> mask.leading_zeros());
    }
    store.keep_bits(y, min, mask)
}

fn quotient_bounds<N: Number>(function: Function, store: &mut Store) -> Pruned {
    let Function { x, y, z, operator } = function;
    let truncates = operator == Operator::Quotient;
    let (x_bounds, z_bounds) = (N::bounds(store, x), N::bounds(store, z));
    let nothing = (N::INFINITY, -N::INFINITY);
    let (mut quotients, mut dividends) = (nothing.clone(), nothing);
    let hull = |a: (N, N), b: (N, N)| (a.0.min(b.0), a.1.max(b.1));
    for negate in [false, true] {
        let (least, most) = negated_if(negate, N::bounds(store, y));
        if most > 0.into() {
            let nearest_zero = match negate {
                _ if !store.is_small(y) => None,
                true => store.at_or_before(y, -1),
                false => store.at_or_after(y, 1),
            };
            let by = Divisors {
                least: least.max(nearest_zero.map_or(1, i64::abs).into()),
                most,
                truncates,
            };
            quotients = hull(
                quotients,
                by.quotients(negated_if(negate, x_bounds.clone())),
            );
            dividends = hull(
                dividends,
                negated_if(negate, by.dividends(z_bounds.clone())),
            );
        }
    }
    N::clip(store, z, quotients.0, quotients.1)?;
    N::clip(store, x, dividends.0, dividends.1)?;
    if store.is_fixed(x) && store.is_fixed(z) {
        divisor_bounds(function, store)?;
    }
    Ok(())
}

/// With the dividend and quotient fixed, the divisors of each sign form a range.
fn divisor_bounds(function: Function, store: &mut Store) -> Pruned {
    let Function { x, y, z, operator } = function;
    let (dividend, quotient) = (store.exact_min(x), store.exact_min(z));
    // The positive `d` with `n div d = q`, for `n` not negative.
    let floored = |n: Int, q: Int| match q.signum() {
        -1 => Domain::empty(),
        0 => Domain::range(n.plus(1), Int::PosInf),
        _ => Domain::range(n.div_floor(&q.plus(1)).plus(1), n.div_floor(&q)),
    };
    let positive = |n: Int| match n.signum() {
        -1 if operator == Operator::Quotient => floored(-n, -&quotient),
        -1 => floored((-n).plus(-1), (-&quotient).plus(-1)),
        _ => floored(n, quotient.clone()),
    };
    store.intersect(
        y,
        &positive(dividend.clone()).union(&positive(-dividend).negated()),
    )?;
    store.entailed()
}

/// One pass of `z = x mod y` or `z = x rem y`.
pub(super) fn prune_remainder(function: Function, store: &mut Store) -> Pruned {
    let Function { x, y, z, .. } = function;
    store.remove(y, 0)?;
    if y == z {
        return Err(Fail);
    }
    if x == y || matches!(store.value(y), Some(1 | -1)) {
        return store.fix(z, 0).and_then(|()| store.entailed());
    }
    if [x, y, z].iter().all(|&var| store.is_small(var)) {
        remainder_bounds::<i64>(function, store)
    } else {
        remainder_bounds::<Int>(function, store)
    }
}

fn remainder_bounds<N: Number>(function: Function, store: &mut Store) -> Pruned {
    let Function { x, y, z, operator } = function;
    let zero = N::from(0);
    let ((x_min, x_max), (y_min, y_max)) = (N::bounds(store, x), N::bounds(store, y));
    let largest = magnitudes(y_min.clone(), y_max.clone()).1;
    if operator == Operator::Mod {
        N::clip(
            store,
            z,
            y_min.plus(1).min(zero.clone()),
            y_max.plus(-1).max(zero.clone()),
        )?;
    } else {
        // The remainder has the dividend's sign, and is no larger.
        N::clip(
            store,
            z,
            (-largest.clone()).plus(1).max(x_min.min(zero.clone())),
            largest.plus(-1).min(x_max.max(zero.clone())),
        )?;
        let (z_min, z_max) = N::bounds(store, z);
        N::clip(
            store,
            x,
            if z_min > zero { z_min } else { -N::INFINITY },
            if z_max < zero { z_max } else { N::INFINITY },
        )?;
    }
    if !store.is_fixed(y) {
        return Ok(());
    }
    let (x_min, x_max) = N::bounds(store, x);
    let unchanged = match operator {
        Operator::Mod if y_min > zero => x_min >= zero && x_max < largest,
        Operator::Mod => x_max <= zero && x_min > y_min,
        _ => x_max < largest && x_min > -largest.clone(),
    };
    if unchanged {
        return store.make_equal(x, z);
    }
    // Move each bound of the dividend inwards to where its remainder is within the bounds of `z`.
    let advance = |negate: bool, store: &Store| {
        let ((from, _), (low, high)) = (
            negated_if(negate, N::bounds(store, x)),
            negated_if(negate, N::bounds(store, z)),
        );
        if from <= -N::INFINITY {
            return from;
        }
        let nonpositive = if operator == Operator::Mod {
            (y_min < zero) != negate
        } else {
            from < zero
        };
        let (low, high) = if nonpositive {
            (low, high.min(zero.clone()))
        } else {
            (low.max(zero.clone()), high)
        };
        let multiple = if nonpositive {
            from.ceil_div(&largest)
        } else {
            from.floor_div(&largest)
        }
        .times(&largest);
        match from.clone() - multiple.clone() {
            remainder if remainder < low => multiple + low,
            // For `rem`, the next block after the last negative one starts at zero.
            remainder
                if remainder > high
                    && operator == Operator::Rem
                    && nonpositive
                    && multiple == zero =>
            {
                zero.clone()
            }
            remainder if remainder > high => multiple + largest.clone() + low,
            _ => from,
        }
    };
    let (low, high) = (advance(false, store), -advance(true, store));
    N::clip(store, x, low, high)
}
