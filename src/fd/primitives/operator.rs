//! The functions of the expression table that are not linear: their names and their values.

use num_bigint::BigInt;

use super::power;
use crate::fd::number::Number;
use crate::fd::{Halt, Int};

/// A function of integers. One that takes a single operand is given it twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Times,
    /// `//`, which rounds towards zero.
    Quotient,
    /// `div`, which rounds down.
    Div,
    /// `rdiv`, which is defined only where it is exact.
    ExactQuotient,
    Mod,
    Rem,
    Power,
    Min,
    Max,
    Abs,
    And,
    Or,
    Xor,
    Complement,
    ShiftLeft,
    ShiftRight,
    Msb,
    Lsb,
    Popcount,
}

impl Operator {
    pub fn name(self) -> &'static str {
        match self {
            Operator::Times => "*",
            Operator::Quotient => "//",
            Operator::Div => "div",
            Operator::ExactQuotient => "rdiv",
            Operator::Mod => "mod",
            Operator::Rem => "rem",
            Operator::Power => "^",
            Operator::Min => "min",
            Operator::Max => "max",
            Operator::Abs => "abs",
            Operator::And => "/\\",
            Operator::Or => "\\/",
            Operator::Xor => "xor",
            Operator::Complement => "\\",
            Operator::ShiftLeft => "<<",
            Operator::ShiftRight => ">>",
            Operator::Msb => "msb",
            Operator::Lsb => "lsb",
            Operator::Popcount => "popcount",
        }
    }

    pub fn is_unary(self) -> bool {
        matches!(
            self,
            Operator::Abs
                | Operator::Complement
                | Operator::Msb
                | Operator::Lsb
                | Operator::Popcount
        )
    }

    /// The value at finite operands. `Halt::Failed` where there is none.
    pub fn evaluate(self, x: &Int, y: &Int) -> Result<Int, Halt> {
        let bitwise = |small: fn(i64, i64) -> i64, big: fn(BigInt, BigInt) -> BigInt| match (x, y) {
            (Int::Small(x), Int::Small(y)) => small(*x, *y).into(),
            _ => big(x.to_big(), y.to_big()).into(),
        };
        let count = |n: u64| Int::Small(n as i64);
        Ok(match self {
            Operator::Times if x.bits() + y.bits() > power::VALUE_BITS => {
                return Err(Halt::TooLarge);
            }
            Operator::Times => x * y,
            Operator::Quotient
            | Operator::Div
            | Operator::ExactQuotient
            | Operator::Mod
            | Operator::Rem
                if *y == Int::ZERO =>
            {
                return Err(Halt::Failed);
            }
            Operator::ExactQuotient if x.mod_floor(y) != Int::ZERO => return Err(Halt::Failed),
            Operator::Quotient => x.div_trunc(y),
            Operator::Div | Operator::ExactQuotient => x.div_floor(y),
            Operator::Mod => x.mod_floor(y),
            Operator::Rem => x - &(&x.div_trunc(y) * y),
            Operator::Power => return power::evaluate(x, y),
            Operator::Min => x.min(y).clone(),
            Operator::Max => x.max(y).clone(),
            Operator::Abs => x.abs(),
            Operator::And => bitwise(|x, y| x & y, |x, y| x & y),
            Operator::Or => bitwise(|x, y| x | y, |x, y| x | y),
            Operator::Xor => bitwise(|x, y| x ^ y, |x, y| x ^ y),
            Operator::Complement => (-x).plus(-1),
            Operator::ShiftLeft => return power::shift(x, y),
            Operator::ShiftRight => return power::shift(x, &-y),
            Operator::Msb | Operator::Lsb | Operator::Popcount
                if self.least_operand().is_some_and(|least| *x < least.into()) =>
            {
                return Err(Halt::Failed);
            }
            Operator::Msb => count(x.bits() - 1),
            Operator::Lsb => count(x.to_i64().map_or_else(
                || x.to_big().trailing_zeros().unwrap_or(0),
                |x| x.trailing_zeros().into(),
            )),
            Operator::Popcount => count(x.to_i64().map_or_else(
                || x.to_big().magnitude().count_ones(),
                |x| x.count_ones().into(),
            )),
        })
    }

    /// The least operand at which a function that counts bits is defined.
    pub(super) fn least_operand(self) -> Option<i64> {
        match self {
            Operator::Msb | Operator::Lsb => Some(1),
            Operator::Popcount => Some(0),
            _ => None,
        }
    }

    pub(super) fn divides(self) -> bool {
        matches!(
            self,
            Operator::Quotient
                | Operator::Div
                | Operator::ExactQuotient
                | Operator::Mod
                | Operator::Rem
        )
    }
}
