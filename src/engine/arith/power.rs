//! Products and powers, which may be huge: they are sized first, and can be interrupted.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::POWM;
use super::float::{FloatFlags, apply_to_both};
use super::integer::{is_negative, natural, positive, whole, zero_divisor};
use crate::engine::{Machine, Result};
use crate::term::Number::{self, Big, Float, Int};
use crate::term::{Atom, Functor};

/// Factors whose lengths in bits have a smaller product are multiplied in a few milliseconds.
const QUICK_PRODUCT: u64 = 1 << 40;

/// Checks that an integer of this size fits, with room to compute it and to copy it to the heap.
pub fn reserve_bits(m: &Machine, bits: u64) -> Result<()> {
    m.reserve(usize::try_from(bits / 2).unwrap_or(usize::MAX))
}

pub fn product(m: &mut Machine, x: &BigInt, y: &BigInt) -> Result<BigInt> {
    reserve_bits(m, x.bits() + y.bits())?;
    let magnitude = product_in_steps(m, x.magnitude(), y.magnitude())?;
    Ok(BigInt::from_biguint(x.sign() * y.sign(), magnitude))
}

/// The top levels of Karatsuba's method, done here so as to poll between them.
fn product_in_steps(m: &mut Machine, x: &BigUint, y: &BigUint) -> Result<BigUint> {
    if x.bits().saturating_mul(y.bits()) < QUICK_PRODUCT {
        if x.bits() + y.bits() > 1 << 16 {
            m.poll_soon();
        }
        return Ok(x * y);
    }
    m.poll()?;
    let half = x.bits().max(y.bits()) / 2;
    let split = |n: &BigUint| {
        let high = n >> half;
        (n - (&high << half), high)
    };
    let ((x_low, x_high), (y_low, y_high)) = (split(x), split(y));
    let low = product_in_steps(m, &x_low, &y_low)?;
    let high = product_in_steps(m, &x_high, &y_high)?;
    let middle = product_in_steps(m, &(x_low + x_high), &(y_low + y_high))? - &low - &high;
    Ok((((high << half) + middle) << half) + low)
}

/// `^` and `**`, which are the same function.
pub fn power(m: &mut Machine, base: Number, exponent: Number, name: Atom) -> Result<Number> {
    if let (Int(base), Int(exponent)) = (&base, &exponent)
        && let Some(result) = u32::try_from(*exponent)
            .ok()
            .and_then(|e| base.checked_pow(e))
    {
        return Ok(Int(result));
    }
    let negative = is_negative(&exponent);
    match (&base, &exponent) {
        (Int(1), _) | (_, Int(0) | Float(0.0)) => Ok(Int(1)),
        (Float(0.0), _) if negative && m.state::<FloatFlags>().zero_division => {
            Ok(Float(f64::INFINITY))
        }
        (Int(0) | Float(0.0), _) if negative => Err(zero_divisor(name)),
        (Int(0), _) => Ok(Int(0)),
        (Int(-1), Int(exponent)) => Ok(Int(if exponent.is_even() { 1 } else { -1 })),
        (Int(-1), Big(exponent)) => Ok(Int(if exponent.is_even() { 1 } else { -1 })),
        (Int(_) | Big(_), &Int(exponent @ 1..)) => {
            integer_power(m, whole(base, Functor::new(name, 2))?, exponent as u64)
        }
        (Int(_) | Big(_), Big(_)) if !negative => Err(m.out_of_memory()),
        _ => apply_to_both(m, &base, &exponent, f64::powf),
    }
}

fn integer_power(m: &mut Machine, base: BigInt, exponent: u64) -> Result<Number> {
    let base_bits = match base.to_i64() {
        Some(small) => (small as f64).abs().log2(),
        None => base.bits() as f64,
    };
    reserve_bits(m, (base_bits * exponent as f64) as u64)?;
    let twos = base.trailing_zeros().unwrap_or(0);
    let odd = base >> twos;
    let mut result = BigInt::one();
    for bit in (0..=exponent.ilog2()).rev() {
        result = product(m, &result, &result)?;
        if exponent >> bit & 1 == 1 {
            result = product(m, &result, &odd)?;
        }
    }
    Ok((result << (twos * exponent)).into())
}

/// `powm(Base, Exponent, Modulus)`.
pub fn modular(m: &mut Machine, [base, exponent, modulus]: [Number; 3]) -> Result<Number> {
    let (base, exponent) = (natural(base, POWM)?, natural(exponent, POWM)?);
    let modulus = positive(modulus, POWM)?;
    if exponent
        .bits()
        .saturating_mul(modulus.bits().saturating_pow(2))
        < 1 << 36
    {
        return Ok(base.modpow(&exponent, &modulus).into());
    }
    let (base, mut result) = (base % &modulus, BigInt::one());
    for bit in (0..exponent.bits()).rev() {
        m.poll()?;
        result = product(m, &result, &result)? % &modulus;
        if exponent.bit(bit) {
            result = product(m, &result, &base)? % &modulus;
        }
    }
    Ok((result % modulus).into())
}
