//! A spell of large neighbourhood search (Shaw, 1998), to give branch and bound a good bound early.
//!
//! Each round keeps most variables at their values in the best solution and searches the others
//! briefly. The spell ends once it has gone without improvement for as long as the search had run
//! before it, so it never costs much more than that when it is of no use.

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::fd::{Int, Pruned, Store, Var};

/// The failures allowed to one round.
pub const BUDGET: u64 = 24;
/// The longest spell, as a multiple of the work before it.
const LONGEST: u64 = 16;

/// A measure of the work done that does not depend on the machine.
pub fn work(store: &Store) -> u64 {
    store.statistics.nodes + store.statistics.propagations
}

pub struct Neighbourhoods {
    random: SmallRng,
    /// The share of the variables that is searched.
    open_share: f64,
    /// How much work may pass without improvement, and the values of `work` at which to stop.
    patience: u64,
    stale_at: u64,
    over_at: u64,
}

impl Neighbourhoods {
    /// `since` is the value of `work` when the search began.
    pub fn new(store: &Store, since: u64) -> Neighbourhoods {
        let (now, patience) = (work(store), work(store) - since);
        Neighbourhoods {
            random: SmallRng::seed_from_u64(0),
            open_share: 0.3,
            patience,
            stale_at: now + patience,
            over_at: now + LONGEST * patience,
        }
    }

    pub fn is_over(&self, store: &Store) -> bool {
        work(store) >= self.stale_at.min(self.over_at)
    }

    /// Fixes all variables but the objective and a random few: scattered, or next to each other.
    pub fn narrow(
        &mut self,
        store: &mut Store,
        vars: &[Var],
        best: &[Int],
        objective: Var,
    ) -> Pruned {
        let scattered = self.random.random_bool(0.5);
        let first = self.random.random_range(0..vars.len());
        let width = (self.open_share * vars.len() as f64).ceil() as usize;
        for (position, (&x, value)) in vars.iter().zip(best).enumerate() {
            let is_open = match scattered {
                true => self.random.random_bool(self.open_share),
                false => (position + vars.len() - first) % vars.len() < width,
            };
            if !is_open && x != objective {
                store.fix_exact(x, value)?;
            }
        }
        Ok(())
    }

    pub fn improved(&mut self, store: &Store) {
        self.stale_at = work(store) + self.patience;
    }

    /// Keeps the neighbourhoods near the size that the budget just suffices for.
    pub fn adapt(&mut self, was_exhausted: bool) {
        let factor = if was_exhausted { 1.02 } else { 0.92 };
        self.open_share = (self.open_share * factor).min(1.0);
    }
}
