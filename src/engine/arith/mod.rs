//! The evaluable functions, and the evaluation of terms.

use super::{Machine, Result};
use crate::term::{Atom, Cell, Number};

pub type Unary = fn(&mut Machine, Number) -> Result<Number>;
pub type Binary = fn(&mut Machine, Number, Number) -> Result<Number>;

pub fn unary(_name: Atom) -> Option<Unary> {
    None
}

pub fn binary(_name: Atom) -> Option<Binary> {
    None
}

impl Machine {
    pub fn evaluate(&mut self, term: Cell) -> Result<Number> {
        self.heap.expect_number(term)
    }
}
