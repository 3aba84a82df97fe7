//! Linear constraints as values: normalising one, choosing its propagator, and writing it as a goal.

use smallvec::SmallVec;

use super::compare::AtMost;
use super::different::NotEqual;
use super::exact_sum::{ExactSum, SumNotEqual};
use super::{Operand, Operator, Primitive, short};
use crate::fd::{Fail, Int, Pruned, Shape, Store, Var};

/// How the two sides of a constraint compare. The other three comparisons reduce to `AtMost`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    NotEqual,
    AtMost,
}

impl Relation {
    pub fn holds(self, left: &Int, right: &Int) -> bool {
        match self {
            Relation::Equal => left == right,
            Relation::NotEqual => left != right,
            Relation::AtMost => left <= right,
        }
    }
}

/// The sum of `coefficient * variable` over `terms` stands in `relation` to `constant`.
#[derive(Clone, Debug)]
pub struct Linear {
    pub terms: SmallVec<[(Int, Var); 3]>,
    pub relation: Relation,
    pub constant: Int,
    /// Whether an equation with two variables left carries holes across whatever their
    /// coefficients, and not only for 1 and -1. SWI-Prolog does so where it decomposes a sum.
    pub carries_gaps: bool,
}

impl Linear {
    pub fn new(
        terms: impl IntoIterator<Item = (Int, Var)>,
        relation: Relation,
        constant: Int,
    ) -> Linear {
        Linear {
            terms: terms.into_iter().collect(),
            relation,
            constant,
            carries_gaps: false,
        }
    }

    /// `x - y` in `relation` to `c`.
    pub(super) fn difference(x: Var, y: Var, relation: Relation, c: i32) -> Linear {
        Linear::new(
            [(Int::ONE, x), (Int::Small(-1), y)],
            relation,
            i64::from(c).into(),
        )
    }

    /// Adds `coefficient * operand` to the left side.
    #[inline]
    pub fn add(&mut self, coefficient: Int, operand: Operand) {
        match operand {
            Operand::Var(x) => self.terms.push((coefficient, x)),
            Operand::Int(n) => self.constant = &self.constant - &(coefficient * n),
        }
    }

    /// Both sides negated.
    pub fn negated(mut self) -> Linear {
        for term in &mut self.terms {
            term.0 = -&term.0;
        }
        self.constant = -self.constant;
        self
    }

    /// Moves fixed variables into the constant, and gathers each other variable at its first place.
    pub fn simplify(&mut self, store: &Store) {
        let Linear {
            terms, constant, ..
        } = self;
        let gather = |terms: &mut [(Int, Var)], first: usize, later: usize| {
            let extra = std::mem::replace(&mut terms[later].0, Int::ZERO);
            terms[first].0 = &terms[first].0 + &extra;
        };
        if terms.len() <= 8 {
            for later in 1..terms.len() {
                if let Some(first) = terms[..later]
                    .iter()
                    .position(|term| term.1 == terms[later].1)
                {
                    gather(terms, first, later);
                }
            }
        } else if !terms.is_sorted_by(|a, b| a.1 < b.1) {
            let mut order: Vec<(Var, usize)> = terms.iter().map(|term| term.1).zip(0..).collect();
            order.sort_unstable();
            for run in order.chunk_by(|a, b| a.0 == b.0) {
                run[1..]
                    .iter()
                    .for_each(|later| gather(terms, run[0].1, later.1));
            }
        }
        let mut kept = 0;
        for at in 0..terms.len() {
            if let Some(value) = store.exact_value(terms[at].1) {
                *constant = &*constant - &(&terms[at].0 * &value);
            } else if terms[at].0 != Int::ZERO {
                terms.swap(kept, at);
                kept += 1;
            }
        }
        terms.truncate(kept);
    }

    /// Simplifies, and divides by the coefficients' greatest common divisor.
    pub(in crate::fd) fn normalise(&mut self, store: &Store) {
        self.simplify(store);
        if self.terms.iter().any(|term| is_unit(&term.0)) || self.terms.is_empty() {
            return;
        }
        let divisor = self
            .terms
            .iter()
            .fold(Int::ZERO, |divisor, term| divisor.gcd(&term.0));
        if self.relation != Relation::AtMost && self.constant.mod_floor(&divisor) != Int::ZERO {
            // The sides are never equal, like 0 and 1.
            self.terms.clear();
            self.constant = Int::ONE;
            return;
        }
        for term in &mut self.terms {
            term.0 = term.0.div_floor(&divisor);
        }
        self.constant = self.constant.div_floor(&divisor);
    }

    /// The least and greatest value of each term, within the current bounds.
    pub(super) fn term_bounds<'a>(
        &'a self,
        store: &'a Store,
    ) -> impl Iterator<Item = (Int, Int)> + 'a {
        self.terms.iter().map(|(coefficient, x)| {
            let (low, high) = (
                coefficient * &store.exact_min(*x),
                coefficient * &store.exact_max(*x),
            );
            if coefficient.signum() > 0 {
                (low, high)
            } else {
                (high, low)
            }
        })
    }

    /// What is left of it as a goal, with positive coefficients on both sides.
    pub(super) fn describe(mut self, store: &Store) -> Option<Shape> {
        self.simplify(store);
        let greatest = || {
            self.term_bounds(store)
                .fold(Int::ZERO, |total, (_, high)| total + high)
        };
        if self.terms.len() < 2
            || (self.relation == Relation::AtMost && greatest() <= self.constant)
        {
            return None;
        }
        if self.relation == Relation::Equal
            && let Some([a, b, total]) = self.as_plus()
        {
            return Some(Shape::binary(Shape::binary(a, "+", b), "#=", total));
        }
        let side = |sign: i64| -> Vec<Shape> {
            let terms = self.terms.iter().filter(|term| term.0.signum() == sign);
            let terms = terms.map(|(a, x)| {
                if is_unit(a) {
                    Shape::Var(*x)
                } else {
                    Shape::binary(a.abs(), "*", *x)
                }
            });
            terms
                .chain((self.constant.signum() == -sign).then(|| self.constant.abs().into()))
                .collect()
        };
        let (mut left, mut right) = (side(1), side(-1));
        if self.relation == Relation::NotEqual
            && (left.len(), right.len()) == (2, 1)
            && self.terms.iter().all(|term| is_unit(&term.0))
        {
            std::mem::swap(&mut left, &mut right);
        }
        let name = match self.relation {
            Relation::Equal => "#=",
            Relation::NotEqual => "#\\=",
            Relation::AtMost => "#=<",
        };
        Some(Shape::binary(Shape::Sum(left), name, Shape::Sum(right)))
    }

    /// The operands of `a + b = total`, if the terms and constant have that form.
    pub(super) fn as_plus(&self) -> Option<[Operand; 3]> {
        use Int::Small;
        use Operand::Var as Variable;
        let constant = |sign: i64| Operand::Int(&self.constant * &Small(sign));
        match self.terms[..] {
            [(Small(1), x), (Small(-1), y)] | [(Small(-1), y), (Small(1), x)] => {
                Some([constant(1), Variable(y), Variable(x)])
            }
            [(Small(a @ (1 | -1)), x), (Small(b), y)] if a == b => {
                Some([Variable(x), Variable(y), constant(a)])
            }
            [
                (Small(a @ (1 | -1)), x),
                (Small(b @ (1 | -1)), y),
                (Small(c @ (1 | -1)), z),
            ] if self.constant == Int::ZERO => {
                let order = if a == b {
                    [x, y, z]
                } else if a == c {
                    [x, z, y]
                } else {
                    [y, z, x]
                };
                (a != b || a != c).then(|| order.map(Variable))
            }
            _ => None,
        }
    }
}

pub(super) fn is_unit(coefficient: &Int) -> bool {
    matches!(coefficient, Int::Small(1 | -1))
}

impl Store {
    /// Posts a linear constraint in the cheapest form that is safe for it.
    pub fn post_linear(&mut self, mut linear: Linear) -> Pruned {
        use Int::Small;
        linear.normalise(self);
        let constant = &linear.constant;
        match (&linear.terms[..], linear.relation, short(constant)) {
            ([], relation, _) => {
                return if relation.holds(&Int::ZERO, constant) {
                    Ok(())
                } else {
                    Err(Fail)
                };
            }
            ([(sign, x)], Relation::Equal, _) => return self.fix_exact(*x, &(sign * constant)),
            ([(sign, x)], Relation::NotEqual, _) => {
                return self.remove_exact(*x, &(sign * constant));
            }
            ([(Small(1), x)], Relation::AtMost, _) => return self.set_exact_max(*x, constant),
            ([(_, x)], Relation::AtMost, _) => return self.set_exact_min(*x, &-constant),
            (
                &[(Small(1), x), (Small(-1), y)] | &[(Small(-1), y), (Small(1), x)],
                relation,
                Some(c),
            ) => match relation {
                Relation::NotEqual => {
                    return NotEqual {
                        x,
                        y,
                        c,
                        both_ways: false,
                    }
                    .post_again(self);
                }
                Relation::AtMost => return self.post_primitive(AtMost { x, y, c }),
                Relation::Equal => {}
            },
            ([(a, x), (b, y)], Relation::Equal, Some(0)) if is_unit(a) != is_unit(b) => {
                let (factor, multiple) = if is_unit(a) { (*y, *x) } else { (*x, *y) };
                let scale = self.constant(-(a * b));
                return self.post_function(Operator::Times, scale, factor, multiple);
            }
            ([_, _], Relation::Equal, Some(0)) => linear.carries_gaps = true,
            _ => {}
        }
        if linear.relation == Relation::Equal
            && linear.constant == Int::ZERO
            && !self.queue.restating
        {
            self.post_divisibility(&linear.terms)?;
        }
        if linear.relation == Relation::NotEqual {
            self.post(SumNotEqual::new(linear));
        } else if let (Relation::Equal, Some([a, b, total])) = (linear.relation, linear.as_plus()) {
            return self.post_plus(a, b, total);
        } else if !self.post_word_sum(&linear) {
            self.post(ExactSum::new(linear));
        }
        Ok(())
    }

    /// In a sum that is zero, each variable is a multiple of what divides all other coefficients.
    fn post_divisibility(&mut self, terms: &[(Int, Var)]) -> Pruned {
        if terms
            .iter()
            .filter(|term| is_unit(&term.0))
            .nth(1)
            .is_some()
        {
            return Ok(());
        }
        let mut of_later = vec![Int::ZERO; terms.len()];
        for at in (1..terms.len()).rev() {
            of_later[at - 1] = of_later[at].gcd(&terms[at].0);
        }
        let mut of_earlier = Int::ZERO;
        for ((coefficient, x), of_later) in terms.iter().zip(of_later) {
            let divisor = of_earlier.gcd(&of_later);
            if divisor > Int::ONE {
                let (divisor, quotient) = (self.constant(divisor), self.new_var());
                self.implied(|store| store.post_function(Operator::Times, divisor, quotient, *x))?;
            }
            of_earlier = of_earlier.gcd(coefficient);
        }
        Ok(())
    }
}
