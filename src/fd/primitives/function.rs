//! `z = f(x, y)` for the functions that are not linear: where they are defined, how they are shown,
//! and the rules of the simpler ones. Products, quotients and powers have their own files.

use num_bigint::BigInt;

use super::compare::AtMost;
use super::pair::WORDWISE_SPAN;
use super::{Connective, Linear, Operator, Primitive, Relation, division, power, product, renames};
use crate::fd::number::Number;
use crate::fd::watch::event;
use crate::fd::{Domain, Fail, Halt, Int, Pruned, Shape, Store, Var};

/// A shift by a known number of places, up to this many, is posted as a product or a quotient.
const LONGEST_SHIFT: i64 = 1 << 16;

impl Store {
    /// Posts `z = operator(x, y)`, which is false where the function has no value.
    pub fn post_function(&mut self, operator: Operator, x: Var, y: Var, z: Var) -> Pruned {
        if operator == Operator::ExactQuotient {
            self.remove(y, 0)?;
            return self.post_function(Operator::Times, z, y, x);
        }
        let places = self.value(y).filter(|places| places.abs() <= LONGEST_SHIFT);
        if let (Operator::ShiftLeft | Operator::ShiftRight, Some(places)) = (operator, places) {
            let grows = (operator == Operator::ShiftLeft) == (places >= 0);
            let scale = self.constant(BigInt::from(1) << places.unsigned_abs());
            return self.post_function(
                if grows {
                    Operator::Times
                } else {
                    Operator::Div
                },
                x,
                scale,
                z,
            );
        }
        self.post_primitive(Function { operator, x, y, z })?;
        // Bounds on `x` and `y` follow from these, and SWI-Prolog shows them as goals of their own.
        let operands = if x == y { &[x][..] } else { &[x, y] };
        operands.iter().try_for_each(|&operand| match operator {
            Operator::Max => AtMost {
                x: operand,
                y: z,
                c: 0,
            }
            .post_again(self),
            Operator::Min => AtMost {
                x: z,
                y: operand,
                c: 0,
            }
            .post_again(self),
            _ => Ok(()),
        })
    }

    /// Posts that the new variable `z` is `operator(x, y)` wherever that has a value. Returns a 0/1
    /// variable that says whether it has, or `None` if it is sure to.
    pub fn post_partial_function(
        &mut self,
        operator: Operator,
        x: Var,
        y: Var,
        z: Var,
    ) -> Result<Option<Var>, Fail> {
        let Some(defined) = self.definedness(operator, x, y)? else {
            return self.post_function(operator, x, y, z).map(|()| None);
        };
        let operator = if operator == Operator::ExactQuotient {
            Operator::Div
        } else {
            operator
        };
        self.post_primitive(Guarded {
            function: Function { operator, x, y, z },
            defined,
        })?;
        Ok(Some(defined))
    }

    fn definedness(&mut self, operator: Operator, x: Var, y: Var) -> Result<Option<Var>, Fail> {
        let flag = self.new_bool();
        match operator.least_operand() {
            Some(least) => {
                self.post_reified(None, Relation::AtMost, Some(x), (-least).into(), flag)?
            }
            None if operator == Operator::ExactQuotient => {
                let (remainder, exact) = (self.new_var(), self.new_bool());
                let divisible = self
                    .post_partial_function(Operator::Mod, x, y, remainder)?
                    .unwrap_or(exact);
                self.post_reified(Some(remainder), Relation::Equal, None, Int::ZERO, exact)?;
                self.post_connective(Connective::And, divisible, exact, flag)?;
            }
            None if operator.divides() && self.contains(y, 0) => {
                self.post_reified(Some(y), Relation::NotEqual, None, Int::ZERO, flag)?
            }
            None if operator == Operator::Power && self.min(y) < 0 => {
                let (natural, unit) = (self.new_bool(), self.new_bool());
                self.post_reified(None, Relation::AtMost, Some(y), Int::ZERO, natural)?;
                self.post_reified_in(x, Domain::from_values([-1i64, 1]), unit);
                self.post_connective(Connective::Or, natural, unit, flag)?;
            }
            None => self.fix(flag, 1)?,
        }
        Ok((self.min(flag) == 0).then_some(flag))
    }
}

/// `z = operator(x, y)`.
#[derive(Clone, Copy)]
pub(in crate::fd) struct Function {
    pub operator: Operator,
    pub x: Var,
    pub y: Var,
    pub z: Var,
}

impl Function {
    /// A variable, a modulus and the remainder that it must leave, if that is all it has come to.
    pub fn as_congruence(self, store: &Store) -> Option<(Var, Int, Int)> {
        let fixed = |var: Var| store.exact_value(var);
        match self.operator {
            Operator::Mod | Operator::Rem => Some((self.x, fixed(self.y)?, fixed(self.z)?)),
            Operator::Times => Some((self.z, fixed(self.x).or_else(|| fixed(self.y))?, Int::ZERO)),
            _ => None,
        }
        .filter(|congruence| congruence.1 != Int::ZERO)
    }

    /// Fixes `z` from fixed operands.
    pub fn evaluate(self, store: &mut Store) -> Pruned {
        let value = self
            .operator
            .evaluate(&store.exact_min(self.x), &store.exact_min(self.y));
        match value {
            Ok(value) => store.fix_exact(self.z, &value)?,
            // No bound that fits in memory reaches such a value.
            Err(Halt::TooLarge) if !store.is_bounded(self.z) => {
                return Err(store.halt(Halt::TooLarge));
            }
            Err(_) => return Err(Fail),
        }
        store.entailed()
    }

    /// The minimum is the maximum of the negated operands, so one rule serves both.
    fn prune_extremum<N: Number>(self, store: &mut Store) -> Pruned {
        let Function { x, y, z, .. } = self;
        let is_max = self.operator == Operator::Max;
        let turned = |(min, max): (N, N)| if is_max { (min, max) } else { (-max, -min) };
        let ((x_min, x_max), (y_min, y_max)) =
            (turned(N::bounds(store, x)), turned(N::bounds(store, y)));
        let z_min = turned(N::bounds(store, z)).0;
        for (loser, loser_max, winner, winner_min) in
            [(x, &x_max, y, &y_min), (y, &y_max, x, &x_min)]
        {
            let is_passed = store.is_fixed(loser) && store.is_fixed(z) && z_min > *loser_max;
            if winner_min > loser_max || is_passed {
                return store.make_equal(winner, z);
            }
        }
        let (min, max) = turned((x_min.max(y_min), x_max.max(y_max)));
        N::clip(store, z, min, max)
    }

    /// Domain-consistent `z = abs(x)`.
    fn prune_abs(self, store: &mut Store) -> Pruned {
        let Function { x, z, .. } = self;
        if store.min(x) >= 0 {
            return store.link_quietly(x, false, 0, z);
        }
        if store.magnitude(x) <= WORDWISE_SPAN {
            let either_sign = |of: Var| {
                move |store: &Store, start: i64| {
                    store.bits_from(of, start) | store.bits_from(of, -start - 63).reverse_bits()
                }
            };
            store.set_bounds(z, 0, store.magnitude(x))?;
            store.retain_words(z, either_sign(x))?;
            store.retain_words(x, either_sign(z))?;
        } else {
            let either_sign = |domain: Domain| domain.union(&domain.negated());
            store.intersect(
                z,
                &either_sign(store.domain(x)).intersection(&Domain::range(Int::ZERO, Int::PosInf)),
            )?;
            store.intersect(x, &either_sign(store.domain(z)))?;
        }
        if store.is_fixed(z) {
            store.entailed()
        } else {
            Ok(())
        }
    }

    fn goal(self) -> Shape {
        let Function { operator, x, y, z } = self;
        let value = match operator {
            Operator::Times if x == y => Shape::binary(x, "^", 2),
            _ if operator.is_unary() => Shape::term(operator.name(), [x.into()]),
            _ => Shape::binary(x, operator.name(), y),
        };
        match operator {
            Operator::Times | Operator::Power | Operator::ShiftLeft | Operator::ShiftRight => {
                Shape::binary(value, "#=", z)
            }
            _ if operator.divides() => Shape::binary(value, "#=", z),
            _ => Shape::binary(z, "#=", value),
        }
    }
}

impl Primitive for Function {
    renames!(x, y, z);

    fn attach(self, store: &mut Store) {
        let Function { operator, x, y, z } = self;
        let events = match operator {
            Operator::Times | Operator::Power | Operator::Min | Operator::Max | Operator::Abs => {
                event::DOMAIN
            }
            _ if operator.divides() => event::DOMAIN,
            _ => event::FIXED,
        };
        store.watch(x, events);
        if y != x {
            store.watch(y, events);
        }
        if z != x && z != y {
            store.watch(z, events);
        }
    }

    #[inline(never)]
    fn run(self, store: &mut Store) -> Pruned {
        let Function { operator, x, y, z } = self;
        if store.is_fixed(x) && store.is_fixed(y) {
            return self.evaluate(store);
        }
        if operator == Operator::Times && x == y && z != x {
            return product::prune_square(store, x, z);
        }
        store.hear_own_changes();
        match operator {
            Operator::Times => product::prune(store, x, y, z),
            Operator::Power => power::prune(store, x, y, z),
            Operator::Quotient | Operator::Div => division::prune_quotient(self, store),
            Operator::Mod | Operator::Rem => division::prune_remainder(self, store),
            Operator::Min | Operator::Max if x == y => store.make_equal(x, z),
            Operator::Min | Operator::Max if [x, y, z].iter().all(|&var| store.is_small(var)) => {
                self.prune_extremum::<i64>(store)
            }
            Operator::Min | Operator::Max => self.prune_extremum::<Int>(store),
            Operator::Abs => self.prune_abs(store),
            _ => Ok(()),
        }
    }

    fn describe(self, store: &Store, goals: &mut Vec<Shape>) {
        let Function { operator, x, y, z } = self;
        let same = |a: Var, b: Var| store.representative(a) == store.representative(b);
        // Once the result has been unified with an operand, the rest may follow from the domains.
        let settled = [(x, y), (y, x)].into_iter().any(|(kept, other)| {
            same(kept, z)
                && match operator {
                    Operator::Times => store.value(other) == Some(1),
                    Operator::Min | Operator::Max => true,
                    Operator::Abs => store.min(x) >= 0,
                    Operator::Power | Operator::Quotient | Operator::Div => {
                        kept == x && store.value(y) == Some(1)
                    }
                    Operator::Mod | Operator::Rem => {
                        kept == x && store.min(x) >= 0 && store.exact_max(x) < store.exact_min(y)
                    }
                    _ => false,
                }
        });
        if !settled {
            goals.push(self.goal());
        }
    }

    fn relax(self, store: &Store, implied: &mut Vec<Linear>) {
        let Function { operator, x, y, z } = self;
        let mut at_most = |terms: [(Int, Var); 2], constant: Int| {
            implied.push(Linear::new(terms, Relation::AtMost, constant))
        };
        let (one, minus_one) = (|| Int::ONE, || Int::Small(-1));
        match operator {
            Operator::Abs => {
                for sign in [1, -1] {
                    at_most([(sign.into(), x), (minus_one(), z)], Int::ZERO);
                    if sign * store.min(x) >= 0 && sign * store.max(x) >= 0 {
                        at_most([((-sign).into(), x), (one(), z)], Int::ZERO);
                    }
                }
            }
            // McCormick's envelope: the product of the distances to two bounds has a known sign.
            Operator::Times => {
                for (a, a_sign) in [(store.exact_min(x), 1), (store.exact_max(x), -1)] {
                    for (b, b_sign) in [(store.exact_min(y), 1), (store.exact_max(y), -1)] {
                        if a.is_finite() && b.is_finite() {
                            let row = Linear::new(
                                [(b.clone(), x), (a.clone(), y), (minus_one(), z)],
                                Relation::AtMost,
                                &a * &b,
                            );
                            implied.push(if a_sign == b_sign { row } else { row.negated() });
                        }
                    }
                }
            }
            Operator::Min | Operator::Max => {
                let sign = Int::Small(if operator == Operator::Max { 1 } else { -1 });
                let never_wins = |other: Var| {
                    if operator == Operator::Max {
                        store.exact_max(other) < store.exact_min(z)
                    } else {
                        store.exact_min(other) > store.exact_max(z)
                    }
                };
                for (winner, _) in [(x, y), (y, x)]
                    .into_iter()
                    .filter(|&(_, other)| never_wins(other))
                {
                    at_most([(sign.clone(), z), (-&sign, winner)], Int::ZERO);
                }
            }
            Operator::Mod | Operator::Rem if store.min(y) > 0 => {
                at_most([(one(), z), (minus_one(), y)], minus_one());
                if store.min(x) >= 0 {
                    at_most([(one(), z), (minus_one(), x)], Int::ZERO);
                }
            }
            Operator::Quotient | Operator::Div if store.min(x) >= 0 && store.min(y) > 0 => {
                at_most([(store.exact_min(y), z), (minus_one(), x)], Int::ZERO);
                if let Some(divisor) = store.exact_value(y) {
                    at_most([(-&divisor, z), (one(), x)], divisor.plus(-1));
                }
            }
            _ => {}
        }
    }
}

/// A function under reification: it holds if `defined` is 1. Otherwise its result means nothing and
/// is set to 0, so that labeling the operands leaves nothing pending.
#[derive(Clone, Copy)]
pub(in crate::fd) struct Guarded {
    function: Function,
    defined: Var,
}

impl Primitive for Guarded {
    fn attach(self, store: &mut Store) {
        self.function.attach(store);
        store.watch(self.defined, event::FIXED);
    }

    fn run(self, store: &mut Store) -> Pruned {
        match store.value(self.defined) {
            Some(1) => self.function.run(store),
            Some(_) => store
                .fix(self.function.z, 0)
                .and_then(|()| store.entailed()),
            None => Ok(()),
        }
    }

    fn describe(self, store: &Store, goals: &mut Vec<Shape>) {
        if store.is_fixed(self.defined) {
            self.function.describe(store, goals);
        } else {
            goals.push(Shape::binary(self.defined, "#==>", self.function.goal()));
            goals.push(Shape::binary(
                self.defined,
                "#\\/",
                Shape::binary(self.function.z, "#=", 0),
            ));
        }
    }

    fn rename(&mut self, to: &mut super::Renaming) {
        self.function.rename(to);
        self.defined = to(self.defined);
    }
}
