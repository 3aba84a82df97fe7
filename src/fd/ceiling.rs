//! Upper bounds that backtracking does not loosen, for branch and bound over a search of the host's.
//!
//! Every propagation imposes them first, so a bound that was lowered at a solution holds in each
//! branch that is tried afterwards.

use super::{Int, Pruned, Store, Var};

pub(super) struct Ceiling {
    x: Var,
    bound: Int,
    /// A variable made with it. The ceiling lasts until undoing drops that.
    anchor: Var,
}

impl Store {
    /// Puts a ceiling over `x`, at infinity, and gives its number.
    pub fn add_ceiling(&mut self, x: Var) -> usize {
        let (anchor, bound) = (self.new_var(), Int::PosInf);
        self.ceilings.push(Ceiling { x, bound, anchor });
        self.ceilings.len() - 1
    }

    /// False if there is no such ceiling.
    pub fn lower_ceiling(&mut self, number: usize, bound: Int) -> bool {
        let ceiling = self.ceilings.get_mut(number);
        ceiling.map(|ceiling| ceiling.bound = bound).is_some()
    }

    #[inline(never)]
    pub(super) fn impose_ceilings(&mut self) -> Pruned {
        (0..self.ceilings.len()).try_for_each(|number| {
            let Ceiling { x, bound, .. } = &self.ceilings[number];
            self.set_exact_max(*x, &bound.clone())
        })
    }

    /// Drops those whose anchors have gone.
    pub(super) fn drop_ceilings(&mut self) {
        let count = self.var_count();
        self.ceilings
            .retain(|ceiling| ceiling.anchor.index() < count);
    }
}
