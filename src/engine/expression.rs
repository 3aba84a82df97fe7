//! Arithmetic in a clause, as a tree over the frame's slots.
//!
//! A tree is first evaluated on machine integers, which gives up on any other operand, on
//! overflow and on undefined results; then with floats as well; and only then in full, by the
//! functions of `arith`. The compiler bounds its depth.

use super::arith::{Binary, Unary};
use super::code::Slot;
use super::pattern;
use super::scope::Scope;
use super::{Machine, Result};
use crate::term::{Atom, Cell, Number};

pub enum Expression {
    Slot(Slot),
    Int(i64),
    Float(f64),
    /// A pattern to build and evaluate as a term.
    Term(Cell),
    Unary(Box<(Option<SmallUnary>, Unary, Expression)>),
    Binary(Box<(Option<SmallBinary>, Binary, [Expression; 2])>),
}

#[derive(Clone, Copy)]
pub enum Scalar {
    Int(i64),
    Float(f64),
}

/// The functions that mean the same in `is/2` and in a constraint, where they are defined.
#[derive(Clone, Copy)]
pub enum SmallUnary {
    Negate,
    Abs,
}

#[derive(Clone, Copy)]
pub enum SmallBinary {
    Add,
    Subtract,
    Multiply,
    Quotient,
    Div,
    Mod,
    Rem,
    Min,
    Max,
    Power,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Xor,
}

impl SmallUnary {
    pub fn named(name: Atom) -> Option<SmallUnary> {
        match name {
            atom!("-") => Some(SmallUnary::Negate),
            atom!("abs") => Some(SmallUnary::Abs),
            _ => None,
        }
    }
}

impl SmallBinary {
    pub fn named(name: Atom) -> Option<SmallBinary> {
        Some(match name {
            atom!("+") => SmallBinary::Add,
            atom!("-") => SmallBinary::Subtract,
            atom!("*") => SmallBinary::Multiply,
            atom!("//") => SmallBinary::Quotient,
            atom!("div") => SmallBinary::Div,
            atom!("mod") => SmallBinary::Mod,
            atom!("rem") => SmallBinary::Rem,
            atom!("min") => SmallBinary::Min,
            atom!("max") => SmallBinary::Max,
            atom!("^") => SmallBinary::Power,
            atom!("<<") => SmallBinary::ShiftLeft,
            atom!(">>") => SmallBinary::ShiftRight,
            atom!("/\\") => SmallBinary::And,
            atom!("\\/") => SmallBinary::Or,
            atom!("xor") => SmallBinary::Xor,
            _ => return None,
        })
    }

    #[inline(always)]
    pub fn apply(self, a: i64, b: i64) -> Option<i64> {
        let rounds_down = |remainder: i64| remainder != 0 && (remainder < 0) != (b < 0);
        match self {
            SmallBinary::Add => a.checked_add(b),
            SmallBinary::Subtract => a.checked_sub(b),
            SmallBinary::Multiply => a.checked_mul(b),
            SmallBinary::Quotient => a.checked_div(b),
            SmallBinary::Div => Some(a.checked_div(b)? - i64::from(rounds_down(a % b))),
            SmallBinary::Mod => a.checked_rem(b).map(|r| r + b * i64::from(rounds_down(r))),
            SmallBinary::Rem => a.checked_rem(b),
            SmallBinary::Min => Some(a.min(b)),
            SmallBinary::Max => Some(a.max(b)),
            SmallBinary::Power => a.checked_pow(b.try_into().ok()?),
            SmallBinary::ShiftLeft => a.checked_mul((0..63).contains(&b).then(|| 1 << b)?),
            SmallBinary::ShiftRight => (0..64).contains(&b).then(|| a >> b),
            SmallBinary::And => Some(a & b),
            SmallBinary::Or => Some(a | b),
            SmallBinary::Xor => Some(a ^ b),
        }
    }
}

impl Expression {
    /// Whether evaluation on machine integers can succeed.
    pub fn may_be_small(&self) -> bool {
        match self {
            Expression::Slot(_) | Expression::Int(_) => true,
            Expression::Float(_) | Expression::Term(_) => false,
            Expression::Unary(node) => node.0.is_some() && node.2.may_be_small(),
            Expression::Binary(node) => node.0.is_some() && node.2.iter().all(Self::may_be_small),
        }
    }

    /// The patterns of the leaves that may hold variables.
    pub fn visit_patterns(&self, visit: &mut dyn FnMut(Cell)) {
        match self {
            Expression::Slot(slot) => visit(pattern::later(*slot)),
            Expression::Int(_) | Expression::Float(_) => {}
            Expression::Term(pattern) => visit(*pattern),
            Expression::Unary(node) => node.2.visit_patterns(visit),
            Expression::Binary(node) => node.2.iter().for_each(|e| e.visit_patterns(visit)),
        }
    }
}

impl Machine {
    /// Evaluates a leaf in line; the solve loop meets mostly leaves and one operation on them.
    #[inline(always)]
    fn small_operand(&self, scope: Scope, expression: &Expression) -> Option<i64> {
        match expression {
            &Expression::Slot(slot) => self.heap.deref(scope.slot(slot as usize)).as_small(),
            Expression::Int(value) => Some(*value),
            _ => self.small_operation(scope, expression),
        }
    }

    #[inline(always)]
    pub(super) fn small_value(&self, scope: Scope, expression: &Expression) -> Option<i64> {
        match expression {
            Expression::Binary(node) => {
                let (operation, [left, right]) = (node.0?, &node.2);
                let left = self.small_operand(scope, left)?;
                let right = self.small_operand(scope, right)?;
                operation.apply(left, right)
            }
            _ => self.small_operand(scope, expression),
        }
    }

    #[inline(never)]
    fn small_operation(&self, scope: Scope, expression: &Expression) -> Option<i64> {
        match expression {
            Expression::Binary(_) => self.small_value(scope, expression),
            Expression::Unary(node) => match (node.0?, self.small_operand(scope, &node.2)?) {
                (SmallUnary::Negate, value) => value.checked_neg(),
                (SmallUnary::Abs, value) => value.checked_abs(),
            },
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn scalar(&self, scope: Scope, expression: &Expression) -> Option<Scalar> {
        match expression {
            &Expression::Slot(slot) => {
                let cell = self.heap.deref(scope.slot(slot as usize));
                let float = || self.heap.as_float(cell).map(Scalar::Float);
                cell.as_small().map(Scalar::Int).or_else(float)
            }
            Expression::Int(value) => Some(Scalar::Int(*value)),
            Expression::Float(value) => Some(Scalar::Float(*value)),
            Expression::Binary(node) => self.scalar_operation(scope, node.0?, &node.2),
            _ => self.small_operation(scope, expression).map(Scalar::Int),
        }
    }

    #[inline(never)]
    fn scalar_operation(
        &self,
        scope: Scope,
        operation: SmallBinary,
        sides: &[Expression; 2],
    ) -> Option<Scalar> {
        let (a, b) = match (
            self.scalar(scope, &sides[0])?,
            self.scalar(scope, &sides[1])?,
        ) {
            (Scalar::Int(a), Scalar::Int(b)) => return operation.apply(a, b).map(Scalar::Int),
            (Scalar::Int(a), Scalar::Float(b)) => (a as f64, b),
            (Scalar::Float(a), Scalar::Int(b)) => (a, b as f64),
            (Scalar::Float(a), Scalar::Float(b)) => (a, b),
        };
        let result = match operation {
            SmallBinary::Add => a + b,
            SmallBinary::Subtract => a - b,
            SmallBinary::Multiply => a * b,
            _ => return None,
        };
        result.is_finite().then_some(Scalar::Float(result))
    }

    #[inline(never)]
    pub(super) fn value_of(&mut self, scope: Scope, expression: &Expression) -> Result<Number> {
        match expression {
            Expression::Slot(slot) => self.evaluate(scope.slot(*slot as usize)),
            Expression::Int(value) => Ok(Number::Int(*value)),
            Expression::Float(value) => Ok(Number::Float(*value)),
            Expression::Term(pattern) => {
                let term = self.build(scope, *pattern);
                self.evaluate(term)
            }
            Expression::Unary(node) => {
                let operand = self.value_of(scope, &node.2)?;
                node.1(self, operand)
            }
            Expression::Binary(node) => {
                let left = self.value_of(scope, &node.2[0])?;
                let right = self.value_of(scope, &node.2[1])?;
                node.1(self, left, right)
            }
        }
    }
}
