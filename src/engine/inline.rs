//! The goals that a clause body runs in place: arithmetic, type tests and term comparisons.

use std::cmp::Ordering;

use super::code::{Check, Op, Shortcut};
use super::db::key_of_term;
use super::expression::{Expression, Scalar};
use super::scope::Scope;
use super::{Comparison, Machine, Outcome};
use crate::term::{Cell, Functor, Number, Tag};

impl Machine {
    #[inline(always)]
    pub(super) fn small_cell(&self, scope: Scope, value: &Expression) -> Option<Cell> {
        Cell::try_small(self.small_value(scope, value)?)
    }

    #[inline(never)]
    pub(super) fn run_is(&mut self, scope: Scope, target: Cell, value: &Expression) -> Outcome {
        let result = match self.scalar(scope, value) {
            Some(Scalar::Int(value)) => self.heap.int(value),
            Some(Scalar::Float(value)) => self.heap.float(value),
            None => {
                let number = self.value_of(scope, value);
                let number = number.map_err(|e| e.within(Functor::new(atom!("is"), 2)))?;
                self.heap.number(&number)
            }
        };
        Ok(self.match_pattern(scope, target, result))
    }

    #[inline(always)]
    pub(super) fn compare_small(
        &self,
        scope: Scope,
        by: Comparison,
        sides: &[Expression; 2],
    ) -> Option<bool> {
        let left = self.small_value(scope, &sides[0])?;
        Some(by.holds(left.cmp(&self.small_value(scope, &sides[1])?)))
    }

    #[inline(never)]
    pub(super) fn compare_numbers(
        &mut self,
        scope: Scope,
        by: Comparison,
        sides: &[Expression; 2],
    ) -> Outcome {
        let mut value = |side| match self.scalar(scope, side) {
            Some(Scalar::Int(value)) => Ok(Number::Int(value)),
            Some(Scalar::Float(value)) => Ok(Number::Float(value)),
            None => self
                .value_of(scope, side)
                .map_err(|error| error.within(Functor::new(by.arithmetic_name(), 2))),
        };
        let left = value(&sides[0])?;
        Ok(by.holds_partially(left.compare(&value(&sides[1])?)))
    }

    #[inline(never)]
    pub(super) fn run_order(&mut self, scope: Scope, target: Cell, [left, right]: [Cell; 2]) {
        let (left, right) = (self.build(scope, left), self.build(scope, right));
        let order = match self.heap.compare(left, right) {
            Ordering::Less => atom!("<"),
            Ordering::Equal => atom!("="),
            Ordering::Greater => atom!(">"),
        };
        scope.set_slot(target.index(), order.into());
    }

    #[inline(always)]
    pub(super) fn run_check(&mut self, scope: Scope, check: &Check) -> bool {
        match *check {
            Check::Type(test, operand) => {
                let operand = self.build(scope, operand);
                test.holds(&self.heap, self.heap.deref(operand))
            }
            Check::Order(comparison, left, right) => {
                let (left, right) = (self.build(scope, left), self.build(scope, right));
                match comparison {
                    Comparison::Equal => self.heap.identical(left, right),
                    Comparison::NotEqual => !self.heap.identical(left, right),
                    _ => comparison.holds(self.heap.compare(left, right)),
                }
            }
        }
    }

    /// `None` if it takes the general code to decide. Only success has any effect.
    #[inline(always)]
    pub(super) fn run_shortcut(&mut self, scope: Scope, shortcut: &Shortcut) -> Option<bool> {
        match shortcut {
            Shortcut::Compare(by, sides) => self.compare_small(scope, *by, sides),
            Shortcut::Solve(target, value) => {
                let value = self.small_cell(scope, value)?;
                if target.tag() == Tag::AttVar {
                    scope.set_slot(target.index(), value);
                    return Some(true);
                }
                let target = self.heap.deref(scope.slot(target.index()));
                if target.tag() == Tag::Ref {
                    self.bind(target, value);
                    return Some(true);
                }
                (target.tag() == Tag::Int).then_some(target == value)
            }
            &Shortcut::Unifies {
                wanted,
                slot,
                mut other,
                mut key,
            } => {
                let term = self.heap.deref(scope.slot(slot as usize));
                if other.tag() == Tag::Ref {
                    other = self.heap.deref(scope.slot(other.index()));
                    key = key_of_term(&self.heap, other);
                }
                if other == term {
                    return Some(wanted);
                }
                (!key.admits(key_of_term(&self.heap, term))).then_some(!wanted)
            }
        }
    }

    /// Runs a guard before its clause has a choice point; `None` if that is not easy.
    #[inline(always)]
    pub(super) fn run_guard(&mut self, scope: Scope, guard: &Op) -> Option<bool> {
        match guard {
            Op::Compare {
                comparison, sides, ..
            } => self.compare_small(scope, *comparison, sides),
            Op::Check { check, .. } => Some(self.run_check(scope, check)),
            _ => None,
        }
    }
}
