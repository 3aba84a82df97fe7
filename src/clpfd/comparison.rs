//! The six comparisons, and `sum/3`, `scalar_product/4` and `chain/2`.
//!
//! Residual goals list variables in the order they became constrained and terms in the order they
//! were posted, so both follow SWI-Prolog here: the operands of a function before its result, and
//! the variables of a linear constraint by age.

use super::expression::{Leaf, Sum, function_of};
use super::session::{Posted, Session, VARIABLE_BYTES, post, require};
use super::terms;
use crate::engine::{Builtin, Comparison, Error, Machine, Outcome};
use crate::fd::{Int, Operand, Operator, Relation};
use crate::term::{Atom, Cell};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("#=", 2, |m, args| compare(m, Comparison::Equal, args), "The two integer expressions are equal."),
    ("#\\=", 2, |m, args| compare(m, Comparison::NotEqual, args), "The two integer expressions differ."),
    ("#<", 2, |m, args| compare(m, Comparison::Less, args), "The first integer expression is less than the second."),
    ("#=<", 2, |m, args| compare(m, Comparison::LessOrEqual, args), "The first integer expression is at most the second."),
    ("#>", 2, |m, args| compare(m, Comparison::Greater, args), "The first integer expression is greater than the second."),
    ("#>=", 2, |m, args| compare(m, Comparison::GreaterOrEqual, args), "The first integer expression is at least the second."),
    ("sum", 3, sum, "`sum(Vars, Rel, Expr)`: the sum of Vars stands in the comparison Rel to Expr."),
    ("scalar_product", 4, scalar_product, "`scalar_product(Cs, Vars, Rel, Expr)`: the sum of Vars weighted by the integers Cs stands in Rel to Expr."),
    ("chain", 2, chain, "`chain(Vars, Rel)`: each of Vars stands in Rel to the next."),
];

pub const COMPARISONS: [(Atom, Comparison); 6] = [
    (atom!("#="), Comparison::Equal),
    (atom!("#\\="), Comparison::NotEqual),
    (atom!("#<"), Comparison::Less),
    (atom!("#=<"), Comparison::LessOrEqual),
    (atom!("#>"), Comparison::Greater),
    (atom!("#>="), Comparison::GreaterOrEqual),
];

pub(super) fn comparison_named(name: Atom) -> Option<Comparison> {
    COMPARISONS
        .iter()
        .find(|entry| entry.0 == name)
        .map(|entry| entry.1)
}

/// A comparison as `sign * (left - right) + margin` in a relation to zero.
pub(super) fn normal_form(comparison: Comparison) -> (i64, i64, Relation) {
    match comparison {
        Comparison::Equal => (1, 0, Relation::Equal),
        Comparison::NotEqual => (1, 0, Relation::NotEqual),
        Comparison::LessOrEqual => (1, 0, Relation::AtMost),
        Comparison::Less => (1, 1, Relation::AtMost),
        Comparison::GreaterOrEqual => (-1, 0, Relation::AtMost),
        Comparison::Greater => (-1, 1, Relation::AtMost),
    }
}

fn compare(m: &mut Machine, comparison: Comparison, args: &[Cell]) -> Outcome {
    post(m, |s| s.compare(args[0], comparison, args[1]))
}

/// The comparison that an argument names; `kind` is the domain of the error if it is not `allowed`.
fn expect_comparison(
    name: Cell,
    kind: Atom,
    allowed: impl Fn(&Comparison) -> bool,
) -> Result<Comparison, Error> {
    let error = || {
        if name.is_var() {
            Error::instantiation()
        } else {
            Error::domain(kind, name)
        }
    };
    name.as_atom()
        .and_then(comparison_named)
        .filter(allowed)
        .ok_or_else(error)
}

fn sum(m: &mut Machine, args: &[Cell]) -> Outcome {
    let vars = m.heap.expect_list(args[0])?;
    m.reserve(vars.len() * 2 * VARIABLE_BYTES)?;
    post(m, |s| {
        s.weighted_sum(
            vars.into_iter().map(|var| (Int::ONE, var)),
            args[1],
            args[2],
        )
    })
}

fn scalar_product(m: &mut Machine, args: &[Cell]) -> Outcome {
    terms::check_list_of(&mut m.heap, args[0], &[atom!("integer")])?;
    let weights = m
        .heap
        .expect_list(args[0])?
        .into_iter()
        .map(|weight| terms::integer(&m.heap, weight));
    let weights = weights.collect::<Result<Vec<Int>, Error>>()?;
    let vars = m.heap.expect_list(args[1])?;
    m.reserve(vars.len() * 2 * VARIABLE_BYTES)?;
    post(m, |s| {
        require(weights.len() == vars.len())?;
        s.weighted_sum(weights.into_iter().zip(vars), args[2], args[3])
    })
}

fn chain(m: &mut Machine, args: &[Cell]) -> Outcome {
    let items = m.heap.expect_list(args[0])?;
    m.reserve(items.len() * 2 * VARIABLE_BYTES)?;
    post(m, |s| {
        items
            .iter()
            .try_for_each(|&item| s.expect_atomic(item).map(drop))?;
        let comparison = expect_comparison(args[1], atom!("chain_relation"), |&comparison| {
            comparison != Comparison::NotEqual
        })?;
        let is_strict = matches!(comparison, Comparison::Less | Comparison::Greater);
        for pair in items.windows(2) {
            s.compare(pair[0], comparison, pair[1])?;
            // SWI-Prolog's `ffc` counts a strict link even if one end of it is an integer.
            if is_strict && pair[0].is_var() != pair[1].is_var() {
                let open = s.var(pair[usize::from(pair[1].is_var())])?;
                s.store.weigh(open, 1);
            }
        }
        Ok(())
    })
}

/// Puts the terms of a comparison in the order in which SWI-Prolog constrains their variables.
fn order_terms(sum: &mut Sum, relation: Relation) {
    let age = |term: &(Int, Leaf)| match term.1 {
        Leaf::Prolog(cell) => Some(cell.index()),
        Leaf::Solver(_) => None,
    };
    match sum.terms[..] {
        // The variable that the residual goal names first.
        [(Int::Small(a @ (1 | -1)), _), (Int::Small(b), _)]
            if a == -b && relation != Relation::Equal =>
        {
            let swap = match (relation, sum.constant.signum()) {
                (Relation::AtMost, 0) => a > 0,
                (Relation::AtMost, _) => a < 0,
                (_, sign) => a == sign,
            };
            if swap {
                sum.terms.swap(0, 1);
            }
        }
        _ if sum.terms.iter().all(|term| age(term).is_some()) => sum.terms.sort_by_key(age),
        _ => {}
    }
}

/// The two variables of a comparison that only says that they are equal.
fn as_identity(sum: &Sum, relation: Relation) -> Option<(Cell, Cell)> {
    match sum.terms[..] {
        [
            (Int::Small(a @ (1 | -1)), Leaf::Prolog(x)),
            (Int::Small(b), Leaf::Prolog(y)),
        ] if a == -b && relation == Relation::Equal && sum.constant == Int::ZERO => Some((x, y)),
        _ => None,
    }
}

impl Session<'_> {
    fn expect_atomic(&self, term: Cell) -> Posted<Cell> {
        self.atomic_operand(term)?
            .ok_or_else(|| Error::type_error(atom!("integer"), term).into())
    }

    fn weighted_sum(
        &mut self,
        terms: impl Iterator<Item = (Int, Cell)>,
        name: Cell,
        total: Cell,
    ) -> Posted {
        let comparison = expect_comparison(name, atom!("scalar_product_relation"), |_| true)?;
        let (sign, margin, relation) = normal_form(comparison);
        let mut sum = Sum {
            constant: margin.into(),
            ..Sum::zero()
        };
        for (weight, term) in terms {
            self.add_atomic(&mut sum, self.expect_atomic(term)?, weight * sign.into());
        }
        self.add_expression(&mut sum, total, (-sign).into())?;
        self.weigh_identity(&sum, relation, 4)?;
        self.post_sum(sum, relation)
    }

    /// Posts that two expressions compare so.
    pub fn compare(&mut self, left: Cell, comparison: Comparison, right: Cell) -> Posted {
        let (sign, margin, relation) = normal_form(comparison);
        for (one, other, sign) in [(left, right, sign), (right, left, -sign)] {
            let posted = match relation {
                Relation::Equal => self.try_equation(one, other)?,
                Relation::AtMost if sign > 0 => false,
                _ => self.try_distance(one, relation, other, margin)?,
            };
            if posted {
                return Ok(());
            }
        }
        let mut sum = Sum {
            constant: margin.into(),
            ..Sum::zero()
        };
        self.add_expression(&mut sum, left, sign.into())?;
        self.add_expression(&mut sum, right, (-sign).into())?;
        order_terms(&mut sum, relation);
        if sum.terms.len() == 2 && relation == Relation::Equal {
            let operations = self.operations(left) + self.operations(right);
            self.weigh_identity(&sum, relation, 2 * operations.min(2))?;
        }
        self.post_sum(sum, relation)
    }

    /// How many operations an expression has, counting no further than two.
    fn operations(&self, expression: Cell) -> usize {
        let heap = &self.m.heap;
        heap.as_compound(expression).map_or(0, |compound| {
            let is_nested = |at| heap.as_compound(heap.arg(compound, at)).is_some();
            1 + usize::from((0..compound.arity()).any(is_nested))
        })
    }

    /// If `sum` only equates two variables, counts what SWI-Prolog's `ffc` does for finding so.
    fn weigh_identity(&mut self, sum: &Sum, relation: Relation, amount: usize) -> Posted {
        if let (Some((x, y)), 1..) = (as_identity(sum, relation), amount) {
            let x = self.known_var(y).map_or_else(|| self.var(x), Ok)?;
            self.store.weigh(x, amount);
        }
        Ok(())
    }

    /// Posts `sum` in `relation` to zero.
    fn post_sum(&mut self, sum: Sum, relation: Relation) -> Posted {
        match (&sum.terms[..], relation) {
            ([], _) => return require(relation.holds(&sum.constant, &Int::ZERO)),
            // Plain arithmetic, with the result yet to be bound.
            (&[(ref sign @ Int::Small(1 | -1), Leaf::Prolog(var))], Relation::Equal)
                if self.known_var(var).is_none() =>
            {
                let value = terms::integer_term(&mut self.m.heap, &-(sign * &sum.constant));
                return require(self.m.unify(var, value));
            }
            _ => {}
        }
        if let Some((x, y)) = as_identity(&sum, relation) {
            return self.equate(x, y);
        }
        let has_function = sum
            .terms
            .iter()
            .any(|term| matches!(term.1, Leaf::Solver(_)));
        let mut linear = self.linear(sum, relation)?;
        linear.carries_gaps = has_function;
        if !has_function {
            self.store.weigh_sum(&linear);
        }
        Ok(self.store.post_linear(linear)?)
    }

    /// Unifies two variables, which must be integers.
    pub(super) fn equate(&mut self, x: Cell, y: Cell) -> Posted {
        if self.known_var(self.m.heap.deref(y)).is_none() {
            self.operand(x)?;
        }
        require(self.m.unify(x, y))
    }

    /// Posts `value #= result` if `value` is one operation, whose own result `result` can then be.
    fn try_equation(&mut self, value: Cell, result: Cell) -> Posted<bool> {
        let heap = &self.m.heap;
        let Some(compound) = heap
            .as_compound(value)
            .filter(|compound| matches!(compound.arity(), 1 | 2))
        else {
            return Ok(false);
        };
        let (a, b) = (
            heap.arg(compound, 0),
            heap.arg(compound, compound.arity() - 1),
        );
        if let Some(operator) = function_of(heap, compound) {
            if operator == Operator::Mod && heap.unpack::<2>(a, atom!("^")).is_some() {
                return Ok(false);
            }
            return self
                .function_equation(operator, a, b, result)
                .map(|()| true);
        }
        let (name, a) = match compound.functor.parts() {
            (name @ (atom!("+") | atom!("-") | atom!("*")), 2) => (name, a),
            (atom!("-"), 1) => (atom!("*"), Cell::small(-1)),
            _ => return Ok(false),
        };
        let (Some(a), Some(b), Some(c)) = (
            self.atomic_operand(a)?,
            self.atomic_operand(b)?,
            self.atomic_operand(result)?,
        ) else {
            return Ok(false);
        };
        let is_trivial = [a, b].iter().any(|&operand| {
            operand == Cell::small(0) || (name == atom!("*") && operand == Cell::small(1))
        });
        if is_trivial || [a, b, c].iter().filter(|cell| cell.is_var()).count() < 2 {
            return Ok(false);
        }
        let [a, b, c] = if name == atom!("-") {
            [c, b, a]
        } else {
            [a, b, c]
        };
        let (a, b, c) = (self.operand(a)?, self.operand(b)?, self.operand(c)?);
        if name == atom!("*") {
            let [x, y, z] = [a, b, c].map(|operand| self.store.operand_var(operand));
            self.store.post_function(Operator::Times, x, y, z)?;
        } else {
            self.store.post_plus(a, b, c)?;
        }
        Ok(true)
    }

    fn function_equation(&mut self, operator: Operator, a: Cell, b: Cell, result: Cell) -> Posted {
        let x = self.sum_of(a)?;
        let y = if operator.is_unary() {
            None
        } else {
            Some(self.sum_of(b)?)
        };
        match self.fold(operator, x, y)? {
            Ok(mut sum) => {
                self.add_expression(&mut sum, result, Int::Small(-1))?;
                self.post_sum(sum, Relation::Equal)
            }
            Err((x, y)) => {
                let z = self.expression(result)?;
                Ok(self.store.post_function(operator, x, y, z)?)
            }
        }
    }

    /// Posts `abs(X-Y) #\= other`, or `abs(X-Y) #>= other + margin`, if `other` is ground.
    fn try_distance(
        &mut self,
        value: Cell,
        relation: Relation,
        other: Cell,
        margin: i64,
    ) -> Posted<bool> {
        let heap = &self.m.heap;
        let Some([a, b]) = heap
            .unpack(value, atom!("abs"))
            .and_then(|[inner]| heap.unpack(inner, atom!("-")))
        else {
            return Ok(false);
        };
        let (Some(a), Some(b), true) = (
            self.atomic_operand(a)?,
            self.atomic_operand(b)?,
            heap.is_ground(other),
        ) else {
            return Ok(false);
        };
        if !a.is_var() && !b.is_var() {
            return Ok(false);
        }
        let distance = self.sum_of(other)?.constant + margin.into();
        let [x, y] = [self.operand(a)?, self.operand(b)?]
            .map(|operand: Operand| self.store.operand_var(operand));
        let posted = match relation {
            Relation::NotEqual => self.store.post_distance_not(x, y, &distance),
            _ => self.store.post_apart(x, y, &distance),
        };
        Ok(posted.transpose()?.is_some())
    }
}
