//! The functions that are exact on integers: each tries machine words, then big integers.

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::float::{self, FloatFlags, apply_to_both};
use super::power::product;
use crate::engine::{Error, Machine, Result};
use crate::term::Number::{self, Big, Float, Int};
use crate::term::{Atom, Functor};

/// An operand of `function` that must be an integer.
pub fn whole(x: Number, function: Functor) -> Result<BigInt> {
    match x {
        Int(x) => Ok(x.into()),
        Big(x) => Ok(x),
        Float(_) => Err(Error::type_error(atom!("integer"), x).within(function)),
    }
}

pub fn natural(x: Number, function: Functor) -> Result<BigInt> {
    match whole(x, function)? {
        x if x.is_negative() => Err(too_small(atom!("not_less_than_zero"), x, function)),
        x => Ok(x),
    }
}

pub fn positive(x: Number, function: Functor) -> Result<BigInt> {
    match whole(x, function)? {
        x if x.is_positive() => Ok(x),
        x => Err(too_small(atom!("not_less_than_one"), x, function)),
    }
}

fn too_small(domain: Atom, x: BigInt, function: Functor) -> Error {
    Error::domain(domain, Number::from(x)).within(function)
}

pub fn zero_divisor(function: Atom) -> Error {
    Error::evaluation(atom!("zero_divisor")).within(Functor::new(function, 2))
}

/// Whether the sign is minus, as it is for `-0.0`.
pub fn is_negative(x: &Number) -> bool {
    match x {
        Int(x) => *x < 0,
        Big(x) => x.is_negative(),
        Float(x) => x.is_sign_negative(),
    }
}

pub fn negate(x: Number) -> Number {
    match x {
        Int(i64::MIN) => Big(-BigInt::from(i64::MIN)),
        Int(x) => Int(-x),
        Big(x) => Number::from(-x),
        Float(x) if x.is_nan() => Float(x),
        Float(x) => Float(-x),
    }
}

pub fn abs(x: Number) -> Number {
    copy_sign(x, &Int(1))
}

pub fn copy_sign(x: Number, model: &Number) -> Number {
    match is_negative(&x) == is_negative(model) {
        true => x,
        false => negate(x),
    }
}

pub fn sign(x: &Number) -> Number {
    match x {
        Int(x) => Int(x.signum()),
        Big(x) => Int(if x.sign() == Sign::Minus { -1 } else { 1 }),
        Float(x) if *x == 0.0 => Float(0.0),
        Float(x) => Float(x.signum()),
    }
}

pub fn successor(_: &mut Machine, x: Number) -> Result<Number> {
    Ok(Number::from(whole(x, Functor::new(atom!("succ"), 1))? + 1))
}

/// An operation on any two numbers, which `small` may decline.
#[inline(always)]
fn mixed(
    m: &mut Machine,
    (x, y): (Number, Number),
    small: impl FnOnce(i64, i64) -> Option<i64>,
    big: impl FnOnce(&mut Machine, BigInt, BigInt) -> Result<Number>,
    real: impl FnOnce(f64, f64) -> f64,
) -> Result<Number> {
    match (x, y) {
        (Int(x), Int(y)) => match small(x, y) {
            Some(result) => Ok(Int(result)),
            None => big(m, x.into(), y.into()),
        },
        (Big(x), Big(y)) => big(m, x, y),
        (Big(x), Int(y)) => big(m, x, y.into()),
        (Int(x), Big(y)) => big(m, x.into(), y),
        (x, y) => apply_to_both(m, &x, &y, real),
    }
}

pub fn add(m: &mut Machine, x: Number, y: Number) -> Result<Number> {
    let big = |_: &mut Machine, x: BigInt, y: BigInt| Ok(Number::from(x + y));
    mixed(m, (x, y), i64::checked_add, big, |x, y| x + y)
}

pub fn subtract(m: &mut Machine, x: Number, y: Number) -> Result<Number> {
    let big = |_: &mut Machine, x: BigInt, y: BigInt| Ok(Number::from(x - y));
    mixed(m, (x, y), i64::checked_sub, big, |x, y| x - y)
}

pub fn multiply(m: &mut Machine, x: Number, y: Number) -> Result<Number> {
    let big = |m: &mut Machine, x, y| product(m, &x, &y).map(Number::from);
    mixed(m, (x, y), i64::checked_mul, big, |x, y| x * y)
}

/// `/`, which gives an integer when one integer divides another.
pub fn divide(m: &mut Machine, x: Number, y: Number) -> Result<Number> {
    match (&x, &y) {
        (Int(_) | Big(_), Float(y)) if y.is_infinite() => Ok(Int(0)),
        (Int(_) | Big(_), Int(0)) if x == Int(0) || !m.state::<FloatFlags>().zero_division => {
            Err(zero_divisor(atom!("/")))
        }
        (Float(_), _) | (_, Float(_) | Int(0)) => float::divide(m, &x, &y),
        _ if remainder(m, x.clone(), y.clone())? == Int(0) => quotient(m, x, y),
        _ => float::divide(m, &x, &y),
    }
}

/// A division of integers, which `small` declines for a zero divisor or on overflow.
#[inline(always)]
fn division(
    name: Atom,
    (x, y): (Number, Number),
    small: impl FnOnce(i64, i64) -> Option<i64>,
    big: fn(&BigInt, &BigInt) -> BigInt,
) -> Result<Number> {
    if let (&Int(x), &Int(y)) = (&x, &y)
        && let Some(result) = small(x, y)
    {
        return Ok(Int(result));
    }
    let function = Functor::new(name, 2);
    match (whole(x, function)?, whole(y, function)?) {
        (_, y) if y.is_zero() => Err(zero_divisor(name)),
        (x, y) => Ok(big(&x, &y).into()),
    }
}

pub fn quotient(_: &mut Machine, x: Number, y: Number) -> Result<Number> {
    division(atom!("//"), (x, y), i64::checked_div, |x, y| x / y)
}

pub fn remainder(_: &mut Machine, x: Number, y: Number) -> Result<Number> {
    division(atom!("rem"), (x, y), i64::checked_rem, |x, y| x % y)
}

pub fn floor_division(_: &mut Machine, x: Number, y: Number) -> Result<Number> {
    let small = |x: i64, y| x.checked_div(y).map(|_| Integer::div_floor(&x, &y));
    division(atom!("div"), (x, y), small, BigInt::div_floor)
}

pub fn modulo(_: &mut Machine, x: Number, y: Number) -> Result<Number> {
    let small = |x: i64, y| x.checked_rem(y).map(|_| x.mod_floor(&y));
    division(atom!("mod"), (x, y), small, BigInt::mod_floor)
}

pub fn gcd(m: &mut Machine, x: Number, y: Number) -> Result<Number> {
    if let (Int(x), Int(y)) = (&x, &y)
        && let Ok(result) = i64::try_from(x.unsigned_abs().gcd(&y.unsigned_abs()))
    {
        return Ok(Int(result));
    }
    let function = Functor::new(atom!("gcd"), 2);
    let (mut x, mut y) = (whole(x, function)?, whole(y, function)?);
    // Euclid's method is much quicker than the binary one on operands of different sizes.
    while !y.is_zero() {
        if y.bits() > 1 << 14 {
            m.poll()?;
        }
        x %= &y;
        std::mem::swap(&mut x, &mut y);
    }
    Ok(x.abs().into())
}

pub fn lcm(m: &mut Machine, x: Number, y: Number) -> Result<Number> {
    let divisor = gcd(m, x.clone(), y.clone())?;
    if divisor == Int(0) {
        return Ok(divisor);
    }
    let factor = quotient(m, x, divisor)?;
    multiply(m, factor, y).map(abs)
}

fn no_rationals() -> Error {
    Error::representation(atom!("rational")).because("rational numbers are not supported")
}

/// The rational number that a value is, as long as that is an integer.
pub fn numerator(_: &mut Machine, x: Number) -> Result<Number> {
    match x {
        Float(real) if real.fract() != 0.0 => Err(no_rationals()),
        _ => Ok(float::rounded(x, f64::trunc)),
    }
}

/// `rdiv`, as long as the result is an integer.
pub fn exact_division(m: &mut Machine, x: Number, y: Number) -> Result<Number> {
    match remainder(m, x.clone(), y.clone())? {
        Int(0) => quotient(m, x, y),
        _ => Err(no_rationals()),
    }
}
