//! Arithmetic predicates. A clause body has `is/2` and the comparisons compiled in; these are the
//! forms that `call/N` reaches.

use std::num::FpCategory;

use num_bigint::BigInt;
use num_traits::{Pow, Signed, ToPrimitive};

use crate::engine::arith::{self, Random};
use crate::engine::{Builtin, Comparison, Error, Machine, Outcome, Result};
use crate::term::{Cell, Functor, Number};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("is", 2, is, "Unifies with the value of an expression."),
    ("=:=", 2, |m, args| compare(m, args, Comparison::Equal), "Two expressions have equal values."),
    ("=\\=", 2, |m, args| compare(m, args, Comparison::NotEqual), "Two expressions have different values."),
    ("<", 2, |m, args| compare(m, args, Comparison::Less), "The first expression has the smaller value."),
    ("=<", 2, |m, args| compare(m, args, Comparison::LessOrEqual), "The value of the first expression is at most that of the second."),
    (">", 2, |m, args| compare(m, args, Comparison::Greater), "The first expression has the greater value."),
    (">=", 2, |m, args| compare(m, args, Comparison::GreaterOrEqual), "The value of the first expression is at least that of the second."),
    ("succ", 2, succ, "Two consecutive natural numbers, of which one must be known."),
    ("plus", 3, plus, "Two integers and their sum, of which two must be known."),
    ("between", 3, between, "Enumerates or tests the integers from a lower to an upper bound, which may be `inf`."),
    ("divmod", 4, divmod, "The results of `div` and `mod` on two integers."),
    ("nth_integer_root_and_remainder", 4, root, "Given N and I, the Root nearest zero and the Rest such that `Root^N + Rest =:= I`."),
    ("bounded_number", 3, bounded_number, "The neighbours below and above a finite number."),
    ("float_class", 2, float_class, "Whether a float is `nan`, `infinite`, `zero`, `subnormal` or `normal`."),
    ("float_parts", 4, float_parts, "The mantissa, base and exponent of a float."),
    ("rational", 3, rational, "An integer, its numerator and its denominator, 1."),
    ("current_arithmetic_function", 1, current_function, "Enumerates or tests the evaluable functions."),
    ("set_random", 1, set_random, "Sets the random generator by `seed(Integer)`, `seed(random)` or `state(State)`."),
    ("random_property", 1, random_property, "The generator's `state(State)`, for set_random/1."),
];

#[inline]
pub fn unify_number(m: &mut Machine, term: Cell, number: &Number) -> Outcome {
    let number = m.heap.number(number);
    Ok(m.unify(term, number))
}

#[inline]
pub fn expect_whole(m: &Machine, cell: Cell) -> Result<Number> {
    match cell.as_small() {
        Some(value) => Ok(Number::Int(value)),
        None => m.heap.expect_integer(cell).map(Number::from),
    }
}

/// Any number, as a float.
pub fn expect_real(m: &Machine, cell: Cell) -> Result<f64> {
    match m.heap.as_number(cell) {
        Some(Number::Int(value)) => Ok(value as f64),
        Some(Number::Big(value)) => Ok(value.to_f64().unwrap_or(f64::INFINITY)),
        _ => expect_float(m, cell),
    }
}

fn expect_float(m: &Machine, cell: Cell) -> Result<f64> {
    let float = m.heap.as_float(cell);
    float.ok_or_else(|| Error::expected(atom!("float"), cell))
}

fn is(m: &mut Machine, args: &[Cell]) -> Outcome {
    let value = m.evaluate(args[1])?;
    unify_number(m, args[0], &value)
}

fn compare(m: &mut Machine, args: &[Cell], comparison: Comparison) -> Outcome {
    let left = m.evaluate(args[0])?;
    Ok(comparison.holds_partially(left.compare(&m.evaluate(args[1])?)))
}

fn succ(m: &mut Machine, args: &[Cell]) -> Outcome {
    for &known in args.iter().filter(|arg| !arg.is_var()) {
        m.heap.expect_count(known)?;
    }
    let (known, step, wanted) = match args[0].is_var() {
        true if args[1] == Cell::small(0) => return Ok(false),
        true => (args[1], -1, args[0]),
        false => (args[0], 1, args[1]),
    };
    let value = arith::add(m, expect_whole(m, known)?, Number::Int(step))?;
    unify_number(m, wanted, &value)
}

fn plus(m: &mut Machine, args: &[Cell]) -> Outcome {
    for &known in args.iter().filter(|arg| !arg.is_var()) {
        expect_whole(m, known)?;
    }
    let (operation, [x, y, wanted]): (arith::Binary, _) = match *args {
        [x, y, sum] if x.is_var() => (arith::subtract, [sum, y, x]),
        [x, y, sum] if y.is_var() => (arith::subtract, [sum, x, y]),
        _ => (arith::add, [args[0], args[1], args[2]]),
    };
    let value = operation(m, expect_whole(m, x)?, expect_whole(m, y)?)?;
    unify_number(m, wanted, &value)
}

fn between(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (low, high, value) = (args[0], args[1], args[2]);
    expect_whole(m, low)?;
    let endless = matches!(high.as_atom(), Some(atom!("inf") | atom!("infinite")));
    if !endless {
        expect_whole(m, high)?;
    }
    // The standard order agrees with arithmetic on integers, and puts `inf` after them.
    if value.is_var() {
        return Ok(m.heap.compare(low, high).is_le() && count_up(m, args)?);
    }
    expect_whole(m, value)?;
    Ok(m.heap.compare(low, value).is_le() && m.heap.compare(value, high).is_le())
}

/// The next answer of `between/3`, whose range is not empty and whose last argument is unbound.
fn count_up(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (low, high, var) = (args[0], args[1], args[2]);
    match low.as_small() {
        _ if low == high => {}
        Some(value @ ..Cell::MAX_SMALL) => m.retry(count_up, &[Cell::small(value + 1), high, var]),
        _ if m.heap.identical(low, high) => {}
        _ => {
            let next = m.heap.big(&(m.heap.expect_integer(low)? + 1));
            m.retry(count_up, &[next, high, var]);
        }
    }
    Ok(m.unify(var, low))
}

fn divmod(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (x, y) = (expect_whole(m, args[0])?, expect_whole(m, args[1])?);
    let quotient = arith::floor_division(m, x.clone(), y.clone())?;
    let remainder = arith::modulo(m, x, y)?;
    Ok(unify_number(m, args[2], &quotient)? && unify_number(m, args[3], &remainder)?)
}

fn root(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (degree, value) = (m.heap.expect_i64(args[0])?, m.heap.expect_integer(args[1])?);
    if degree < 1 {
        return Err(Error::domain(atom!("not_less_than_one"), args[0]));
    }
    if value.is_negative() && degree % 2 == 0 {
        return Err(Error::evaluation(atom!("undefined")));
    }
    let (root, power): (BigInt, BigInt) = match u32::try_from(degree) {
        Ok(degree) if u64::from(degree) <= value.bits() => {
            let root = value.nth_root(degree);
            (root.clone(), root.pow(degree))
        }
        _ => (value.signum(), value.signum()),
    };
    Ok(unify_number(m, args[2], &root.into())?
        && unify_number(m, args[3], &(value - power).into())?)
}

fn bounded_number(m: &mut Machine, args: &[Cell]) -> Outcome {
    let number = m.heap.expect_number(args[2])?;
    if !args[0].is_var() && !args[1].is_var() {
        let (low, high) = (
            m.heap.expect_number(args[0])?,
            m.heap.expect_number(args[1])?,
        );
        let below = |x: &Number, y| Comparison::Less.holds_partially(x.compare(y));
        return Ok(below(&low, &number) && below(&number, &high));
    }
    let (low, high) = match number {
        Number::Float(x) if !x.is_finite() => return Ok(false),
        Number::Float(x) => (Number::Float(x.next_down()), Number::Float(x.next_up())),
        _ => (
            arith::add(m, number.clone(), Number::Int(-1))?,
            arith::add(m, number, Number::Int(1))?,
        ),
    };
    Ok(unify_number(m, args[0], &low)? && unify_number(m, args[1], &high)?)
}

fn float_class(m: &mut Machine, args: &[Cell]) -> Outcome {
    let class = match expect_float(m, args[0])?.classify() {
        FpCategory::Nan => atom!("nan"),
        FpCategory::Infinite => atom!("infinite"),
        FpCategory::Zero => atom!("zero"),
        FpCategory::Subnormal => atom!("subnormal"),
        FpCategory::Normal => atom!("normal"),
    };
    Ok(m.unify(args[1], class.into()))
}

fn float_parts(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (mut mantissa, mut exponent) = (expect_float(m, args[0])?, 0);
    while mantissa.is_finite() && mantissa != 0.0 && !(0.5..1.0).contains(&mantissa.abs()) {
        let step = if mantissa.abs() < 0.5 { -1 } else { 1 };
        mantissa /= 2f64.powi(step);
        exponent += i64::from(step);
    }
    Ok(unify_number(m, args[1], &Number::Float(mantissa))?
        && m.unify(args[2], Cell::small(2))
        && m.unify(args[3], Cell::small(exponent)))
}

fn rational(m: &mut Machine, args: &[Cell]) -> Outcome {
    Ok(m.heap.is_integer(args[0]) && m.unify(args[1], args[0]) && m.unify(args[2], Cell::small(1)))
}

fn current_function(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (_, head) = m.heap.strip_module(args[0], m.context_module());
    if !head.is_var() {
        return Ok(arith::is_evaluable(m.heap.expect_callable(head)?.functor));
    }
    let names = m.heap.atoms.all();
    let candidates = names.flat_map(|name| (0..4).map(move |arity| Functor::new(name, arity)));
    let functions: Vec<Functor> = candidates.filter(|&f| arith::is_evaluable(f)).collect();
    let most_general = |function: Functor| match function.parts() {
        (name, 0) => name.into(),
        _ => m.heap.skeleton(function),
    };
    let mut heads: Vec<Cell> = functions.into_iter().map(most_general).collect();
    heads.sort_by(|&a, &b| m.heap.compare(a, b));
    let heads = m.heap.list(&heads);
    m.unify_each(head, heads)
}

fn set_random(m: &mut Machine, args: &[Cell]) -> Outcome {
    let option = m.heap.as_compound(args[0]).filter(|o| o.arity() == 1);
    let option = option.ok_or_else(|| Error::expected(atom!("random_option"), args[0]))?;
    let value = m.heap.arg(option, 0);
    let integer = m.heap.expect_integer(value).ok();
    let generator = match option.name() {
        atom!("seed") if value == atom!("random").into() => Some(Random::default()),
        atom!("seed") => integer.as_ref().map(Random::seeded),
        atom!("state") => integer.as_ref().and_then(Random::from_state),
        _ => return Err(Error::domain(atom!("random_option"), args[0])),
    };
    *m.state() = generator.ok_or_else(|| Error::expected(option.name(), value))?;
    Ok(true)
}

fn random_property(m: &mut Machine, args: &[Cell]) -> Outcome {
    let state = m.state::<Random>().state();
    let state = m.heap.big(&state);
    let property = m.heap.compound(atom!("state"), &[state]);
    Ok(m.unify(args[0], property))
}
