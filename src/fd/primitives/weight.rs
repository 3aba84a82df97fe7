//! The count of constraints by which `ffc` breaks ties.
//!
//! SWI-Prolog counts its propagators, of which it may use several for one constraint. Counting as
//! it does makes `ffc` pick the same variable, and so give solutions in the same order.

use super::{Form, Linear, Primitive, Relation, renames};
use crate::fd::{Pruned, Shape, Store, Var};

impl Store {
    /// Counts `amount` more constraints on `x`, until backtracking.
    pub fn weigh(&mut self, x: Var, amount: usize) {
        let x = self.representative(x);
        if !self.is_fixed(x) {
            // Capped so that a great many long lists cannot overflow the count.
            let amount = amount.min(MOST_DEGREE.saturating_sub(self.degree(x))) as u32;
            self.add_primitive(Weight { x, amount });
        }
    }

    /// Counts a sum twice if it has the form `a + b = c`, which SWI-Prolog then posts as well.
    pub fn weigh_sum(&mut self, sum: &Linear) {
        if sum.relation == Relation::Equal && sum.as_plus().is_some() {
            sum.terms.iter().for_each(|&(_, x)| self.weigh(x, 1));
        }
    }

    /// Counts a constraint on a task's start and end for each moment at which it may be running.
    pub fn weigh_task(&mut self, start: Var, end: Var) {
        let moments = (self.exact_max(end) - self.exact_min(start)).to_i64();
        let moments = moments.map_or(MOST_DEGREE, |moments| moments as usize);
        self.weigh(start, moments);
        self.weigh(end, moments);
    }

    /// The degree of `x`, with one more for each equation that has come down to it and one other.
    pub fn current_degree(&self, x: Var) -> usize {
        let root = self.representative(x);
        let is_pair = |&constraint: &u32| match self.slots[constraint as usize].form {
            Form::Sum(sum) => sum.is_down_to_unit_pair(self),
            _ => false,
        };
        self.degree(root) + self.constraints_on(root).filter(is_pair).count()
    }
}

const MOST_DEGREE: usize = 1 << 24;

/// Constrains nothing and watches nothing.
#[derive(Clone, Copy)]
pub(in crate::fd) struct Weight {
    x: Var,
    amount: u32,
}

impl Primitive for Weight {
    renames!(x);

    fn attach(self, store: &mut Store) {
        store.links[self.x.index()].degree += self.amount;
    }

    fn detach(self, store: &mut Store) {
        store.links[self.x.index()].degree -= self.amount;
    }

    fn run(self, _: &mut Store) -> Pruned {
        Ok(())
    }

    fn describe(self, _: &Store, _: &mut Vec<Shape>) {}
}
