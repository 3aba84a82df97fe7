//! Tells when all variables of a constraint have become small, so that a rule written for any
//! `Number` can move to machine words even if the domains were given after the constraint.

use crate::fd::{Store, Var, Word};

pub struct Smallness {
    /// How many of the variables are known to be small.
    known: Word,
}

impl Smallness {
    pub fn new(store: &mut Store) -> Smallness {
        Smallness {
            known: store.new_int(0),
        }
    }

    /// Whether all of `vars`, the same at every call, are small.
    #[inline]
    pub fn holds(&self, store: &mut Store, vars: &[Var]) -> bool {
        let known = store.word(self.known) as usize;
        let more = vars[known..]
            .iter()
            .take_while(|&&x| store.is_small(x))
            .count();
        if more > 0 {
            store.set_word(self.known, (known + more) as u64);
        }
        known + more == vars.len()
    }
}
