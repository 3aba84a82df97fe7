//! When to search again from the root, and what to demand of the objective.
//!
//! Branch and bound normally stays in one tree, demanding only that each solution beat the last.
//! When solutions come easily and gain little, that could take as many steps as the objective has
//! values. It then *probes* from the root for a solution better by a stride, which doubles on
//! success and halves on refutation. A probe has a budget of failures, so a hard one costs little.
//!
//! When the tree proves large, the search leaves it once, early, for a spell of neighbourhood search.

use super::branch::{Decision, Test, half};
use super::neighbourhood::{self, Neighbourhoods};
use crate::fd::{Int, Store, Var};

/// Improvements in one tree before probing is first considered.
const PATIENCE: u64 = 32;
/// The failures after which to search neighbourhoods. Later, leaving the tree would lose too much.
const WANDERING: std::ops::Range<u64> = 1000..20_000;
/// The failures allowed to the shortest round.
const ROUND_UNIT: u64 = 100;

/// A variable to minimise or maximise.
#[derive(Clone, Copy, Debug)]
pub struct Objective {
    pub var: Var,
    pub maximise: bool,
}

impl Objective {
    pub(super) fn better_than(self, cost: Int) -> Decision {
        let test = if self.maximise {
            Test::Above
        } else {
            Test::Below
        };
        Decision::new(self.var, test, cost)
    }

    pub(super) fn worse_than(self, cost: Int) -> Decision {
        self.reversed().better_than(cost)
    }

    pub(super) fn reversed(self) -> Objective {
        Objective {
            maximise: !self.maximise,
            ..self
        }
    }

    /// The best value in its domain.
    pub(super) fn ideal(self, store: &Store) -> Int {
        match self.maximise {
            true => store.exact_max(self.var),
            false => store.exact_min(self.var),
        }
    }

    /// `cost` made better by `gain`.
    fn improved(self, cost: &Int, gain: &Int) -> Int {
        match self.maximise {
            true => cost + gain,
            false => cost - gain,
        }
    }
}

/// How the failures allowed to successive rounds grow. Both grow without end, so the search stays
/// complete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Restart {
    /// 1, 1, 2, 1, 1, 2, 4, ... (Luby, Sinclair and Zuckerman, 1993).
    Luby,
    /// By half each time.
    Geometric,
}

impl Restart {
    /// The failures allowed to a round, counted from 1.
    pub(super) fn budget(self, mut round: u64) -> u64 {
        if self == Restart::Geometric {
            return (ROUND_UNIT as f64 * 1.5f64.powf((round - 1) as f64)) as u64;
        }
        while !(round + 1).is_power_of_two() {
            round -= (1 << round.ilog2()) - 1;
        }
        ROUND_UNIT.saturating_mul(round.div_ceil(2))
    }
}

/// The state of branch and bound on one objective.
pub(super) struct Descent {
    pub objective: Objective,
    /// What the next solution must satisfy.
    pub demand: Option<Decision>,
    /// The best value not ruled out at the root of this round.
    ideal: Int,
    /// How much a probe tries to gain; less than 2 when not probing.
    stride: Int,
    probe_budget: u64,
    patience: u64,
    /// Counted since the last probe.
    improvements: u64,
    failures: u64,
    /// The work done before it began, until the spell of neighbourhood search.
    first_work: Option<u64>,
    pub neighbourhoods: Option<Neighbourhoods>,
    /// Whether the best solution came from a neighbourhood, and so may not be the first of its cost.
    is_stray: bool,
    /// Whether a solution as good as the best is wanted, for that reason.
    wants_tie: bool,
}

impl Descent {
    pub fn new(store: &Store, objective: Objective) -> Descent {
        Descent {
            objective,
            demand: None,
            ideal: Int::ZERO,
            stride: Int::ZERO,
            probe_budget: 0,
            patience: PATIENCE,
            improvements: 0,
            failures: 0,
            first_work: Some(neighbourhood::work(store)),
            neighbourhoods: None,
            is_stray: false,
            wants_tie: false,
        }
    }

    pub fn is_probing(&self) -> bool {
        self.stride > Int::ONE
    }

    /// Sets the demand for a round, and gives its budget if it has one of its own. With `in_order`,
    /// the solution to end with is the first of the best in the order of the tree.
    pub fn start_round(
        &mut self,
        store: &Store,
        best: Option<&Int>,
        in_order: bool,
    ) -> Option<u64> {
        self.ideal = self.objective.ideal(store);
        let best = best?;
        if self.neighbourhoods.take_if(|n| n.is_over(store)).is_some() {
            self.wants_tie = in_order && self.is_stray;
        }
        if self.wants_tie {
            self.demand = Some(self.objective.worse_than(best.clone()).negated());
            return None;
        }
        let gap = (best - &self.ideal).abs();
        if gap.is_finite() {
            self.stride = self.stride.clone().min(half(&gap));
        }
        let spare = (&self.stride - &Int::ONE).max(Int::ZERO);
        let bar = self.objective.improved(best, &spare);
        self.demand = Some(self.objective.better_than(bar));
        // Bisecting its way to a farther value takes a few failures for each further bit.
        let budget = self.probe_budget + 8 * self.stride.bits();
        let wandering = self.neighbourhoods.as_ref().map(|_| neighbourhood::BUDGET);
        self.is_probing().then_some(budget).or(wandering)
    }

    /// Takes note of a failure. True if the round should end there, for neighbourhood search.
    #[inline]
    pub fn fail(&mut self, store: &Store, has_solution: bool) -> bool {
        self.failures += 1;
        let is_due = has_solution && WANDERING.contains(&self.failures) && !self.is_probing();
        let Some(since) = self.first_work.take_if(|_| is_due) else {
            return false;
        };
        self.neighbourhoods = Some(Neighbourhoods::new(store, since));
        true
    }

    /// Whether a solution of this cost should replace the best.
    pub fn accepts(&self, cost: &Int, best: &Int) -> bool {
        match cost == best {
            true => self.wants_tie,
            false => (cost > best) == self.objective.maximise,
        }
    }

    /// Takes note of a solution. True if the round should end there.
    pub fn improve(&mut self, store: &Store, cost: &Int, previous: Option<&Int>) -> bool {
        self.demand = Some(self.objective.better_than(cost.clone()));
        (self.is_stray, self.wants_tie) = (self.neighbourhoods.is_some(), false);
        if let Some(neighbourhoods) = &mut self.neighbourhoods {
            neighbourhoods.improved(store);
            return false;
        }
        let gain = previous.map_or(Int::ONE, |previous| (previous - cost).abs());
        if self.is_probing() {
            self.stride = &gain + &gain;
            return true;
        }
        self.improvements += 1;
        // Leaving the tree loses the work done in it, so that must be small.
        let creeping = self.improvements >= self.patience
            && self.failures <= self.improvements.saturating_pow(2);
        if creeping {
            self.stride = &gain + &gain;
            self.probe_budget = ROUND_UNIT + 4 * self.failures / self.improvements;
            (self.improvements, self.failures) = (0, 0);
            self.patience *= 2;
        }
        creeping || *cost == self.ideal
    }

    /// A probe has ended without a solution, refuted or out of budget.
    pub fn shorten_stride(&mut self) {
        self.stride = half(&self.stride);
        self.failures = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn luby_budgets_follow_the_sequence() {
        let units: Vec<u64> = (1..=15)
            .map(|round| Restart::Luby.budget(round) / ROUND_UNIT)
            .collect();
        assert_eq!(units, [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
    }
}
