//! Recipes for the arithmetic constraints and for reification.

use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::draw::{Arg, Constraint, Draw, Value, list, values_of};

/// The value of an expression, if it has one.
type Evaluate = Rc<dyn Fn(&[Value]) -> Option<BigInt>>;
type Function = fn(BigInt, BigInt) -> Option<BigInt>;
type Comparison = (&'static str, fn(&BigInt, &BigInt) -> bool);

#[derive(Clone)]
pub struct Expression {
    pub text: String,
    pub evaluate: Evaluate,
}

const COMPARISONS: [Comparison; 7] = [
    ("#\\=", BigInt::ne),
    ("#=", BigInt::eq),
    ("#=", BigInt::eq),
    ("#<", BigInt::lt),
    ("#=<", BigInt::le),
    ("#>", BigInt::gt),
    ("#>=", BigInt::ge),
];

fn nonzero(divisor: BigInt) -> Option<BigInt> {
    Some(divisor).filter(|divisor| !divisor.is_zero())
}

fn power(base: BigInt, exponent: BigInt) -> Option<BigInt> {
    let whole = !exponent.is_negative() || base.abs() == 1.into();
    whole.then(|| base.pow(exponent.abs().try_into().expect("a small exponent")))
}

fn shift_left(value: BigInt, places: BigInt) -> Option<BigInt> {
    let places = i32::try_from(places).expect("a short shift");
    Some(if places < 0 {
        value >> -places
    } else {
        value << places
    })
}

/// `X` and `Y` stand for the operands, and `N` for a second one that must be small.
const FUNCTIONS: [(&str, Function); 22] = [
    ("X + Y", |x, y| Some(x + y)),
    ("X - Y", |x, y| Some(x - y)),
    ("X * Y", |x, y| Some(x * y)),
    ("-(X)", |x, _| Some(-x)),
    ("X // Y", |x, y| Some(x / nonzero(y)?)),
    ("X div Y", |x, y| Some(x.div_floor(&nonzero(y)?))),
    ("X mod Y", |x, y| Some(x.mod_floor(&nonzero(y)?))),
    ("X rem Y", |x, y| Some(x % nonzero(y)?)),
    ("X rdiv Y", |x, y| {
        nonzero(y).filter(|y| (&x % y).is_zero()).map(|y| x / y)
    }),
    ("X ^ N", power),
    ("min(X, Y)", |x, y| Some(x.min(y))),
    ("max(X, Y)", |x, y| Some(x.max(y))),
    ("abs(X)", |x, _| Some(x.abs())),
    ("abs(X - Y)", |x, y| Some((x - y).abs())),
    ("X /\\ Y", |x, y| Some(x & y)),
    ("X \\/ Y", |x, y| Some(x | y)),
    ("X xor \\(Y)", |x, y| Some(x ^ !y)),
    ("X << N", shift_left),
    ("X >> N", |x, n| shift_left(x, -n)),
    ("msb(X)", |x, _| {
        x.is_positive().then(|| (x.bits() - 1).into())
    }),
    ("lsb(X)", |x, _| {
        x.trailing_zeros()
            .filter(|_| x.is_positive())
            .map(BigInt::from)
    }),
    ("popcount(X)", |x, _| {
        (!x.is_negative()).then(|| x.magnitude().count_ones().into())
    }),
];

impl From<Arg> for Expression {
    fn from(arg: Arg) -> Expression {
        Expression {
            text: arg.to_string(),
            evaluate: Rc::new(move |values| Some(arg.of(values).into())),
        }
    }
}

fn operand(draw: &mut Draw) -> Expression {
    match draw.size(0..=3) {
        0 => Arg::Int(draw.int(-3..=6)),
        1 => draw.plain(-4..=5),
        _ => draw.arg(0..=7),
    }
    .into()
}

/// An expression at most `depth` deep, whose leaves come from `leaf`.
pub fn expression(
    draw: &mut Draw,
    depth: usize,
    leaf: &dyn Fn(&mut Draw) -> Expression,
) -> Expression {
    if depth == 0 || draw.chance(0.15) {
        return leaf(draw);
    }
    let common = draw.chance(0.45);
    let (form, function) = draw.pick(if common { &FUNCTIONS[..3] } else { &FUNCTIONS });
    let x = expression(draw, depth - 1, leaf);
    let y = match form {
        _ if form.contains('Y') => expression(draw, depth - 1, leaf),
        // The updates of an automaton may not mention the model's variables.
        _ if form.contains('N') && !x.text.contains('C') && draw.chance(0.6) => {
            draw.plain(-2..=4).into()
        }
        _ => Arg::Int(draw.int(-1..=3)).into(),
    };
    Expression {
        text: format!(
            "({})",
            form.replace('X', &x.text).replace(['Y', 'N'], &y.text)
        ),
        evaluate: Rc::new(move |values| function((x.evaluate)(values)?, (y.evaluate)(values)?)),
    }
}

fn compare(draw: &mut Draw, left: Expression, right: Expression) -> Constraint {
    let (name, test) = draw.pick(&COMPARISONS);
    Constraint::new(
        format!("({} {name} {})", left.text, right.text),
        move |values| {
            (left.evaluate)(values)
                .zip((right.evaluate)(values))
                .is_some_and(|(left, right)| test(&left, &right))
        },
    )
}

pub fn comparison(draw: &mut Draw) -> Constraint {
    let [left, right] =
        [draw.size(0..=3), draw.size(0..=1)].map(|depth| expression(draw, depth, &operand));
    compare(draw, left, right)
}

/// One function, with a result that is drawn from the values it takes.
pub fn function(draw: &mut Draw) -> Constraint {
    let left = expression(draw, 1, &operand);
    let results = draw.many(8, |draw| {
        let values: Vec<Value> = draw
            .domains
            .clone()
            .iter()
            .map(|domain| draw.pick(domain))
            .collect();
        let result = (left.evaluate)(&values).and_then(|result| Value::try_from(result).ok());
        result.filter(|result| result.abs() < 1 << 90).unwrap_or(0) + draw.pick(&[0, 0, 0, 1, -1])
    });
    let result = draw.among(results);
    Constraint::new(format!("{} #= {result}", left.text), move |values| {
        (left.evaluate)(values) == Some(result.of(values).into())
    })
}

fn membership(draw: &mut Draw) -> Constraint {
    let (x, low, high, other) = (
        draw.arg(0..=7),
        draw.value(0..=3),
        draw.value(2..=5),
        draw.value(0..=7),
    );
    Constraint::new(
        format!("({x} in {low}..({high}) \\/ {other})"),
        move |values| (low..=high).contains(&x.of(values)) || x.of(values) == other,
    )
}

fn connective(draw: &mut Draw, depth: usize) -> Constraint {
    type Connective = (&'static str, fn(bool, bool) -> bool);
    const CONNECTIVES: [Connective; 7] = [
        ("P #\\/ Q", |p, q| p || q),
        ("P #/\\ Q", |p, q| p && q),
        ("P #\\ Q", |p, q| p != q),
        ("P #==> Q", |p, q| !p || q),
        ("P #<== Q", |p, q| p || !q),
        ("P #<==> Q", |p, q| p == q),
        ("#\\ (P #/\\ #\\ Q)", |p, q| !p || q),
    ];
    let (form, combine) = draw.pick(&CONNECTIVES);
    let [p, q] = [(); 2].map(|()| match draw.size(0..=7) {
        0..=1 if depth > 0 => connective(draw, depth - 1),
        2 => membership(draw),
        3..=4 => {
            let flag = draw.flag();
            Constraint::new(flag.to_string(), move |values| flag.of(values) == 1)
        }
        _ => {
            let [left, right] =
                [draw.size(0..=2), 0].map(|depth| expression(draw, depth, &operand));
            compare(draw, left, right)
        }
    });
    let goal = format!("({})", form.replace('P', &p.goal).replace('Q', &q.goal));
    Constraint::new(goal, move |values| {
        combine((p.holds)(values), (q.holds)(values))
    })
}

pub fn formula(draw: &mut Draw) -> Constraint {
    connective(draw, 2)
}

/// `sum/3` too, when the weights are all 1.
pub fn scalar_product(draw: &mut Draw) -> Constraint {
    let (count, weighted) = (draw.size(0..=6), draw.chance(0.7));
    let weights = draw.many(count, |draw| {
        if weighted {
            draw.pick(&[1, -1, 0, 2, -3, 7, 1 << 33])
        } else {
            1
        }
    });
    let args = draw.many(count, |draw| draw.arg(0..=4));
    let middle = weights
        .iter()
        .sum::<Value>()
        .saturating_mul(draw.scaled(2))
        .clamp(-1 << 90, 1 << 90);
    let total = draw.among((-3..=3).map(|step| middle + step * draw.stride).collect());
    let (name, test) = draw.pick(&COMPARISONS);
    let goal = match weighted {
        true => format!(
            "scalar_product({}, {}, {name}, {total})",
            list(&weights),
            list(&args)
        ),
        false => format!("sum({}, {name}, {total})", list(&args)),
    };
    Constraint::new(goal, move |values| {
        let sum = weights
            .iter()
            .zip(&args)
            .map(|(&weight, x)| BigInt::from(weight) * x.of(values))
            .sum();
        test(&sum, &total.of(values).into())
    })
}

pub fn chain(draw: &mut Draw) -> Constraint {
    let (count, (name, test)) = (draw.size(0..=4), draw.pick(&COMPARISONS[1..]));
    let args = draw.many(count, |draw| draw.arg(0..=6));
    let holds = {
        let args = args.clone();
        move |values: &[Value]| {
            values_of(&args, values)
                .windows(2)
                .all(|pair| test(&pair[0].into(), &pair[1].into()))
        }
    };
    Constraint::new(format!("chain({}, {name})", list(&args)), holds).consistent_if(true)
}

/// The order is bound before the call, after it, or never.
pub fn zcompare(draw: &mut Draw) -> Constraint {
    let (x, y) = (draw.arg(0..=6), draw.arg(0..=6));
    let (name, order) = draw.pick(&[("<", -1), ("=", 0), (">", 1)]);
    let fresh = format!("_Order{}", draw.int(0..=1 << 60));
    let (goal, bound) = match draw.size(0..=2) {
        0 => (format!("zcompare({name}, {x}, {y})"), true),
        1 => (
            format!("(zcompare({fresh}, {x}, {y}), {fresh} = ({name}))"),
            true,
        ),
        _ => (format!("zcompare({fresh}, {x}, {y})"), false),
    };
    Constraint::new(goal, move |values| {
        !bound || (x.of(values) - y.of(values)).signum() == order
    })
}
