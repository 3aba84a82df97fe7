//! The evaluable functions, and the evaluation of terms.
//!
//! Integers are exact and never wrap. A result whose size the operands choose is checked against
//! the memory limit before it is computed. A float that is not finite is an error, unless a flag
//! says otherwise or it is only passed along (`min/2`, `abs/1`, rounding).

mod bits;
mod evaluate;
mod float;
mod integer;
mod power;
mod random;

pub use float::FloatFlags;
pub use integer::{add, floor_division, modulo, subtract};
pub use random::Random;

use std::cmp::Ordering;
use std::f64::consts;
use std::time::{Duration, SystemTime};

use super::{Machine, Result};
use crate::term::{Atom, Cell, Functor, Number};
use float::{apply, apply_to_both};

type Constant = fn(&mut Machine) -> Number;
pub type Unary = fn(&mut Machine, Number) -> Result<Number>;
pub type Binary = fn(&mut Machine, Number, Number) -> Result<Number>;

const POWM: Functor = Functor::new(atom!("powm"), 3);

fn constant(name: Atom) -> Option<Constant> {
    Some(match name {
        atom!("pi") => |_| Number::Float(consts::PI),
        atom!("e") => |_| Number::Float(consts::E),
        atom!("inf") | atom!("infinite") => |_| Number::Float(f64::INFINITY),
        atom!("nan") => |_| Number::Float(f64::NAN),
        atom!("epsilon") => |_| Number::Float(f64::EPSILON),
        atom!("max_integer") => |_| Number::Int(i64::MAX),
        atom!("min_integer") => |_| Number::Int(i64::MIN),
        atom!("max_tagged_integer") => |_| Number::Int(Cell::MAX_SMALL),
        atom!("min_tagged_integer") => |_| Number::Int(Cell::MIN_SMALL),
        atom!("random_float") => |m| Number::Float(m.state::<Random>().fraction()),
        atom!("cputime") => |_| Number::Float(cpu_time().as_secs_f64()),
        atom!("realtime") => |_| Number::Int(wall_time().as_secs() as i64),
        _ => return None,
    })
}

pub fn unary(name: Atom) -> Option<Unary> {
    Some(match name {
        atom!("+") | atom!("eval") => |_, x| Ok(x),
        atom!("-") => |_, x| Ok(integer::negate(x)),
        atom!("abs") => |_, x| Ok(integer::abs(x)),
        atom!("sign") => |_, x| Ok(integer::sign(&x)),
        atom!("succ") => integer::successor,
        atom!("numerator") | atom!("rational") | atom!("rationalize") => integer::numerator,
        atom!("denominator") => |m, x| integer::numerator(m, x).map(|_| Number::Int(1)),
        atom!("random") => random::random,
        atom!("\\") => bits::complement,
        atom!("msb") => bits::most_significant,
        atom!("lsb") => bits::least_significant,
        atom!("popcount") => bits::population,
        atom!("integer") | atom!("round") => |_, x| Ok(float::rounded(x, f64::round)),
        atom!("truncate") | atom!("trunc") => |_, x| Ok(float::rounded(x, f64::trunc)),
        atom!("floor") => |_, x| Ok(float::rounded(x, f64::floor)),
        atom!("ceiling") | atom!("ceil") => |_, x| Ok(float::rounded(x, f64::ceil)),
        atom!("float_integer_part") => float::integer_part,
        atom!("float_fractional_part") => float::fractional_part,
        atom!("float") => |m, x| apply(m, &x, |x| x),
        atom!("sqrt") => |m, x| apply(m, &x, f64::sqrt),
        atom!("exp") => |m, x| apply(m, &x, f64::exp),
        atom!("log") => |m, x| apply(m, &x, f64::ln),
        atom!("log2") => |m, x| apply(m, &x, f64::log2),
        atom!("log10") => |m, x| apply(m, &x, f64::log10),
        atom!("sin") => |m, x| apply(m, &x, f64::sin),
        atom!("cos") => |m, x| apply(m, &x, f64::cos),
        atom!("tan") => |m, x| apply(m, &x, f64::tan),
        atom!("cot") => |m, x| apply(m, &x, |x| x.tan().recip()),
        atom!("asin") => |m, x| apply(m, &x, f64::asin),
        atom!("acos") => |m, x| apply(m, &x, f64::acos),
        atom!("atan") => |m, x| apply(m, &x, f64::atan),
        atom!("acot") => |m, x| apply(m, &x, |x| x.recip().atan()),
        atom!("sinh") => |m, x| apply(m, &x, f64::sinh),
        atom!("cosh") => |m, x| apply(m, &x, f64::cosh),
        atom!("tanh") => |m, x| apply(m, &x, f64::tanh),
        atom!("asinh") => |m, x| apply(m, &x, |x| float::asinh(x)),
        atom!("acosh") => |m, x| apply(m, &x, |x| float::acosh(x)),
        atom!("atanh") => |m, x| apply(m, &x, |x| float::atanh(x)),
        atom!("acoth") => |m, x| apply(m, &x, |x| float::atanh(x.recip())),
        atom!("erf") => |m, x| apply(m, &x, |x| float::erf(x)),
        atom!("erfc") => |m, x| apply(m, &x, |x| float::erfc(x)),
        atom!("lgamma") => |m, x| apply(m, &x, float::log_gamma),
        _ => return None,
    })
}

pub fn binary(name: Atom) -> Option<Binary> {
    Some(match name {
        atom!("+") | atom!("plus") => add,
        atom!("-") => subtract,
        atom!("*") => integer::multiply,
        atom!("/") => integer::divide,
        atom!("//") => integer::quotient,
        atom!("div") => floor_division,
        atom!("mod") => modulo,
        atom!("rem") => integer::remainder,
        atom!("rdiv") => integer::exact_division,
        atom!("gcd") => integer::gcd,
        atom!("lcm") => integer::lcm,
        atom!("min") => |_, x, y| Ok(extreme(x, y, Ordering::Less)),
        atom!("max") => |_, x, y| Ok(extreme(x, y, Ordering::Greater)),
        atom!("copysign") => |_, x, y| Ok(integer::copy_sign(x, &y)),
        atom!("**") => |m, x, y| power::power(m, x, y, atom!("**")),
        atom!("^") => |m, x, y| power::power(m, x, y, atom!("^")),
        atom!("<<") => bits::shift_left,
        atom!(">>") => bits::shift_right,
        atom!("/\\") => |_, x, y| bits::combine(atom!("/\\"), x, y, |x, y| x & y, |x, y| x & y),
        atom!("\\/") => |_, x, y| bits::combine(atom!("\\/"), x, y, |x, y| x | y, |x, y| x | y),
        atom!("xor") => |_, x, y| bits::combine(atom!("xor"), x, y, |x, y| x ^ y, |x, y| x ^ y),
        atom!("getbit") => bits::bit,
        atom!("atan2") | atom!("atan") => |m, y, x| apply_to_both(m, &y, &x, f64::atan2),
        atom!("log") => |m, base, x| apply_to_both(m, &base, &x, |base, x| x.ln() / base.ln()),
        atom!("nexttoward") => |m, x, y| apply_to_both(m, &x, &y, float::next_toward),
        _ => return None,
    })
}

pub fn is_evaluable(functor: Functor) -> bool {
    match functor.parts() {
        (name, 0) => constant(name).is_some(),
        (name, 1) => unary(name).is_some(),
        (name, 2) => binary(name).is_some(),
        _ => functor == POWM,
    }
}

/// The operand that lies further in the direction `wanted`. A NaN loses, `-0.0` is below the
/// other zeros, and otherwise a float wins over an equal integer.
fn extreme(x: Number, y: Number, wanted: Ordering) -> Number {
    let first = match x.compare(&y) {
        None => x.compare(&x).is_some(),
        Some(Ordering::Equal) => match integer::is_negative(&y).cmp(&integer::is_negative(&x)) {
            Ordering::Equal => matches!(x, Number::Float(_)),
            order => order == wanted,
        },
        Some(order) => order == wanted,
    };
    if first { x } else { y }
}

/// The time since 1970.
pub fn wall_time() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

/// The processor time that this thread has used.
#[cfg(unix)]
pub fn cpu_time() -> Duration {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime);
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// The time since the first call, for want of a processor clock.
#[cfg(not(unix))]
pub fn cpu_time() -> Duration {
    static START: std::sync::OnceLock<std::time::Instant> = std::sync::OnceLock::new();
    START.get_or_init(std::time::Instant::now).elapsed()
}
