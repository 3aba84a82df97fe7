//! The bitwise functions, on integers in two's complement with an endless sign.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::integer::{natural, negate, positive, whole};
use super::power::reserve_bits;
use crate::engine::{Machine, Result};
use crate::term::Number::{self, Int};
use crate::term::{Atom, Functor};

#[inline(always)]
pub fn combine(
    name: Atom,
    x: Number,
    y: Number,
    small: impl FnOnce(i64, i64) -> i64,
    big: fn(BigInt, BigInt) -> BigInt,
) -> Result<Number> {
    if let (&Int(x), &Int(y)) = (&x, &y) {
        return Ok(Int(small(x, y)));
    }
    let function = Functor::new(name, 2);
    Ok(big(whole(x, function)?, whole(y, function)?).into())
}

pub fn complement(_: &mut Machine, x: Number) -> Result<Number> {
    match x {
        Int(x) => Ok(Int(!x)),
        _ => Ok((!whole(x, Functor::new(atom!("\\"), 1))?).into()),
    }
}

pub fn shift_left(m: &mut Machine, x: Number, places: Number) -> Result<Number> {
    shift(m, x, places, atom!("<<"))
}

pub fn shift_right(m: &mut Machine, x: Number, places: Number) -> Result<Number> {
    let places = match places {
        Number::Float(_) => places,
        _ => negate(places),
    };
    shift(m, x, places, atom!(">>"))
}

/// Shifts to the left, or to the right if `places` is negative.
fn shift(m: &mut Machine, x: Number, places: Number, name: Atom) -> Result<Number> {
    match (&x, &places) {
        (&Int(x), &Int(places @ ..=0)) => return Ok(Int(x >> places.unsigned_abs().min(63))),
        (&Int(x), &Int(places @ ..64)) if x << places >> places == x => {
            return Ok(Int(x << places));
        }
        _ => {}
    }
    let function = Functor::new(name, 2);
    let (x, places) = (whole(x, function)?, whole(places, function)?);
    let distance = places.magnitude().to_u64().unwrap_or(u64::MAX);
    if places.is_negative() || x.is_zero() {
        return Ok((&x >> distance.min(x.bits())).into());
    }
    reserve_bits(m, x.bits().saturating_add(distance))?;
    Ok((x << distance).into())
}

pub fn most_significant(_: &mut Machine, x: Number) -> Result<Number> {
    Ok(Int(match x {
        Int(x @ 1..) => x.ilog2().into(),
        _ => positive(x, Functor::new(atom!("msb"), 1))?.bits() as i64 - 1,
    }))
}

pub fn least_significant(_: &mut Machine, x: Number) -> Result<Number> {
    if let Int(x @ 1..) = x {
        return Ok(Int(x.trailing_zeros().into()));
    }
    let x = positive(x, Functor::new(atom!("lsb"), 1))?;
    Ok(Int(x.trailing_zeros().unwrap_or(0) as i64))
}

pub fn population(_: &mut Machine, x: Number) -> Result<Number> {
    if let Int(x @ 0..) = x {
        return Ok(Int(x.count_ones().into()));
    }
    let x = natural(x, Functor::new(atom!("popcount"), 1))?;
    Ok(Int(x.magnitude().count_ones() as i64))
}

pub fn bit(_: &mut Machine, x: Number, position: Number) -> Result<Number> {
    if let (&Int(x @ 0..), &Int(position @ 0..)) = (&x, &position) {
        return Ok(Int(x >> position.min(63) & 1));
    }
    let function = Functor::new(atom!("getbit"), 2);
    let (x, position) = (natural(x, function)?, natural(position, function)?);
    Ok(Int(position.to_u64().is_some_and(|at| x.bit(at)).into()))
}
