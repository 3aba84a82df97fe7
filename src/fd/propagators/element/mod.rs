//! `element`: `value` is the item of a list at `index`, counted from 1. Domain-consistent, with one
//! propagator for lists of integers and one for lists of variables.

mod constants;
mod variables;

use crate::fd::{Operand, Pruned, Shape, Store, Var};

impl Store {
    pub fn post_element(&mut self, index: Var, items: Vec<Operand>, value: Var) -> Pruned {
        let constant = |item: &Operand| match item {
            Operand::Int(n) => Some(n.clone()),
            Operand::Var(_) => None,
        };
        match items.iter().map(constant).collect() {
            Some(constants) => self.post_lookup(index, constants, value),
            None => {
                let items = items
                    .into_iter()
                    .map(|item| self.operand_var(item))
                    .collect();
                self.post_selection(index, items, value)
            }
        }
    }
}

fn goal(index: Var, items: Shape, value: Var) -> Option<Shape> {
    Some(Shape::term("element", [index.into(), items, value.into()]))
}
