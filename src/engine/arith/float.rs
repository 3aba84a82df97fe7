//! Floats: conversion, rounding, and what becomes of a result that is not finite.

use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

use super::integer::zero_divisor;
use crate::engine::{Error, Machine, Result, State};
use crate::term::Number::{self, Big, Float, Int};

// SAFETY: these functions of the C library, which `std` links, are total on doubles. Rust has no
// stable equivalent of the last three, and less accurate versions of the first three.
unsafe extern "C" {
    pub safe fn asinh(x: f64) -> f64;
    pub safe fn acosh(x: f64) -> f64;
    pub safe fn atanh(x: f64) -> f64;
    pub safe fn erf(x: f64) -> f64;
    pub safe fn erfc(x: f64) -> f64;
    safe fn lgamma_r(x: f64, sign: &mut std::ffi::c_int) -> f64;
}

/// Which conditions give an infinity or a NaN instead of an error.
#[derive(Default)]
pub struct FloatFlags {
    pub overflow: bool,
    pub zero_division: bool,
    pub undefined: bool,
}

impl State for FloatFlags {}

#[inline(always)]
pub fn checked(m: &mut Machine, value: f64) -> Result<f64> {
    match value.is_finite() {
        true => Ok(value),
        false => exceptional(m, value),
    }
}

#[cold]
fn exceptional(m: &mut Machine, value: f64) -> Result<f64> {
    let flags = m.state::<FloatFlags>();
    match value.is_nan() {
        true if flags.undefined => Ok(f64::NAN),
        true => Err(Error::evaluation(atom!("undefined"))),
        false if flags.overflow => Ok(value),
        false => Err(Error::evaluation(atom!("float_overflow"))),
    }
}

#[inline(always)]
pub fn real(m: &mut Machine, x: &Number) -> Result<f64> {
    match x {
        Int(x) => Ok(*x as f64),
        Float(x) => Ok(*x),
        Big(x) => checked(m, x.to_f64().unwrap_or(f64::INFINITY)),
    }
}

pub fn apply(m: &mut Machine, x: &Number, function: fn(f64) -> f64) -> Result<Number> {
    let x = real(m, x)?;
    let x = checked(m, x)?;
    checked(m, function(x)).map(Float)
}

#[inline(always)]
pub fn apply_to_both(
    m: &mut Machine,
    x: &Number,
    y: &Number,
    function: impl FnOnce(f64, f64) -> f64,
) -> Result<Number> {
    let result = function(real(m, x)?, real(m, y)?);
    checked(m, result).map(Float)
}

pub fn divide(m: &mut Machine, x: &Number, y: &Number) -> Result<Number> {
    let (x, y) = (real(m, x)?, real(m, y)?);
    if y == 0.0 && x != 0.0 && x.is_finite() {
        return match m.state::<FloatFlags>().zero_division {
            true => Ok(Float(x / y)),
            false => Err(zero_divisor(atom!("/"))),
        };
    }
    checked(m, x / y).map(Float)
}

/// The integer that `round` makes of a number. Infinities and NaN stay as they are.
#[inline(always)]
pub fn rounded(x: Number, round: impl FnOnce(f64) -> f64) -> Number {
    let Float(x) = x else { return x };
    match round(x) {
        whole if whole.abs() < 9e18 => Int(whole as i64),
        whole => BigInt::from_f64(whole).map_or(Float(x), Number::from),
    }
}

pub fn integer_part(m: &mut Machine, x: Number) -> Result<Number> {
    match x {
        Float(_) => apply(m, &x, f64::trunc),
        _ => Ok(x),
    }
}

pub fn fractional_part(m: &mut Machine, x: Number) -> Result<Number> {
    match x {
        Float(x) if x.is_infinite() => Ok(Float(0f64.copysign(x))),
        Float(_) => apply(m, &x, |x| x.fract().copysign(x)),
        _ => Ok(Int(0)),
    }
}

pub fn log_gamma(x: f64) -> f64 {
    lgamma_r(x, &mut 0)
}

pub fn next_toward(x: f64, target: f64) -> f64 {
    match x.partial_cmp(&target) {
        Some(std::cmp::Ordering::Less) => x.next_up(),
        Some(std::cmp::Ordering::Greater) => x.next_down(),
        Some(std::cmp::Ordering::Equal) => target,
        None => f64::NAN,
    }
}
