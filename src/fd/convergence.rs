//! Keeps propagation from creeping for ever.
//!
//! Bounds that chase each other round a cycle (`X #> Y, Y #> X`) move one step at a time. When one
//! call of `propagate` runs long, the variables that keep changing are sampled, and the linear
//! consequences of their constraints are put through Fourier-Motzkin elimination with integer
//! rounding, which refutes such a cycle at once. The effort is a fixed share of the steps already
//! taken, so ordinary models pay nothing.
//!
//! On an unbounded domain the chase need not end at all, so such a variable wakes its constraints
//! only so many times in one call. They stay pending.

use rustc_hash::{FxHashMap, FxHashSet};

use super::primitives::Form;
use super::queue::STEPS_PER_POLL;
use super::watch::NONE;
use super::{Fail, Int, Linear, Pruned, Relation, Store, Var};

/// Polls within one call before the first sample; each later one comes after twice as many.
const POLLS_BEFORE_SAMPLE: u64 = 32;
const WAKES_WHILE_UNBOUNDED: u8 = 16;
/// Rows with larger coefficients are dropped: they would cost more than they could tell.
const COEFFICIENT_BITS: u64 = 256;

/// How the current call of `propagate` is going.
#[derive(Default)]
pub(super) struct Progress {
    polls: u64,
    steps_to_sample: u64,
    /// How often each bounded variable changed during the sample.
    changes: FxHashMap<Var, u32>,
    /// The variables whose `unbounded_changes` is not zero.
    unbounded: Vec<Var>,
    tried_unbounded: bool,
}

/// A variable that changes this often is taken to be part of a cycle.
const RESTLESS: u8 = 3;

impl Store {
    /// Starts the count for a call of `propagate`.
    #[inline]
    pub(super) fn restart_progress(&mut self) {
        let progress = &mut self.queue.progress;
        if progress.polls == 0 && progress.unbounded.is_empty() {
            return;
        }
        for x in progress.unbounded.drain(..) {
            if let Some(links) = self.links.get_mut(x.index()) {
                links.unbounded_changes = 0;
            }
        }
        (
            progress.polls,
            progress.steps_to_sample,
            progress.tried_unbounded,
        ) = (0, 0, false);
    }

    /// Called when the fuel runs out: polls, and takes or ends a sample.
    #[cold]
    pub(super) fn review_progress(&mut self) -> Pruned {
        let next = self.queue.next_changed().filter(|&x| self.is_bounded(x));
        let progress = &mut self.queue.progress;
        if progress.steps_to_sample > 0 {
            self.queue.fuel = 1;
            progress.steps_to_sample -= 1;
            if let Some(x) = next {
                *progress.changes.entry(x).or_default() += 1;
            }
            if progress.steps_to_sample == 0 {
                let changes = progress
                    .changes
                    .drain()
                    .filter(|&(_, count)| count >= RESTLESS.into());
                let restless: Vec<Var> = changes.map(|(x, _)| x).collect();
                let effort = progress.polls * STEPS_PER_POLL as u64 / 4;
                self.squeeze_word_log();
                self.eliminate(&restless, effort as usize, true)?;
            } else if !progress
                .steps_to_sample
                .is_multiple_of(STEPS_PER_POLL as u64)
            {
                return Ok(());
            }
        } else {
            self.queue.fuel = STEPS_PER_POLL;
            progress.polls += 1;
            if progress.polls >= POLLS_BEFORE_SAMPLE && progress.polls.is_power_of_two() {
                progress.changes.clear();
                progress.steps_to_sample = (progress.polls * STEPS_PER_POLL as u64 / 16)
                    .min(8 * self.extents.len() as u64 + 64);
            }
            if progress.polls.is_multiple_of(4096) {
                self.squeeze_word_log();
            }
        }
        self.poll()
    }

    /// Whether a change to a variable that is not small should wake its constraints.
    #[inline(never)]
    pub(super) fn may_wake_again(&mut self, x: Var) -> Result<bool, Fail> {
        if self.is_bounded(x) {
            return Ok(true);
        }
        let (count, progress) = (
            &mut self.links[x.index()].unbounded_changes,
            &mut self.queue.progress,
        );
        if *count == 0 {
            progress.unbounded.push(x);
        }
        if *count < WAKES_WHILE_UNBOUNDED {
            *count += 1;
            return Ok(true);
        }
        if !std::mem::replace(&mut progress.tried_unbounded, true) {
            let unbounded = progress.unbounded.iter().copied();
            let restless: Vec<Var> = unbounded
                .filter(|y| self.links[y.index()].unbounded_changes >= RESTLESS)
                .collect();
            self.eliminate(&restless, 1024 + 64 * restless.len(), false)?;
        }
        Ok(false)
    }

    /// Keeps only the first entry for each word since the newest mark: undoing needs no other.
    pub(super) fn squeeze_word_log(&mut self) {
        let mut seen = FxHashSet::default();
        let mut recent = self.word_log.split_off(self.level.word_log as usize);
        recent.retain(|&(index, _)| index < self.level.words && seen.insert(index));
        self.word_log.append(&mut recent);
    }

    /// Draws conclusions from the linear constraints together. Search cannot refute constraints on
    /// unbounded variables, and this often can.
    pub fn eliminate_all(&mut self) -> Pruned {
        let all = (0..self.var_count()).map(Var::from_index);
        let open: Vec<Var> = all.filter(|&x| !self.is_fixed(x)).collect();
        self.eliminate(&open, 4096 + 64 * open.len(), true)
    }

    /// Fails if two of the constraints demand remainders of one variable that no number has.
    fn check_congruences(&self, constraints: &[u32]) -> Pruned {
        let mut known: FxHashMap<Var, Vec<(Int, Int)>> = FxHashMap::default();
        for &constraint in constraints {
            let Form::Function(function) = self.slots[constraint as usize].form else {
                continue;
            };
            let Some((x, modulus, remainder)) = function.as_congruence(self) else {
                continue;
            };
            let earlier = known.entry(self.representative(x)).or_default();
            if earlier
                .iter()
                .any(|(m, r)| (r - &remainder).mod_floor(&m.gcd(&modulus)) != Int::ZERO)
            {
                return Err(Fail);
            }
            earlier.push((modulus, remainder));
        }
        Ok(())
    }

    /// Eliminates `vars` one by one from the inequalities that their constraints imply, handling
    /// about `effort` terms. Those of functions such as `abs` take part if `with_functions`.
    fn eliminate(&mut self, vars: &[Var], effort: usize, with_functions: bool) -> Pruned {
        let mut constraints: Vec<u32> = vars.iter().flat_map(|&x| self.constraints_on(x)).collect();
        constraints.sort_unstable();
        constraints.dedup();
        self.check_congruences(&constraints)?;
        let mut implied = Vec::new();
        for constraint in constraints {
            let form = self.slots[constraint as usize].form;
            match form.as_linear(self) {
                Some(linear) => implied.push(linear),
                None if with_functions => form.relax(self, &mut implied),
                None => {}
            }
        }
        let mut system = System {
            rows: Vec::new(),
            rows_of: vars.iter().map(|&x| (x, Vec::new())).collect(),
            effort,
        };
        self.queue.cause = NONE;
        for linear in implied {
            if linear.relation == Relation::Equal {
                system.add(self, linear.clone().negated())?;
            }
            if linear.relation != Relation::NotEqual {
                system.add(self, linear)?;
            }
        }
        let mut order = vars.to_vec();
        // Only a variable with unit coefficients goes without loss of what rounding could show.
        let is_scaled = |x: &Var| {
            system.rows_of[x]
                .iter()
                .flat_map(|&row| &system.rows[row])
                .flat_map(|row| &row.terms)
                .any(|term| term.1 == *x && term.0.abs() != Int::ONE)
        };
        order.sort_by_cached_key(|x| (is_scaled(x), system.rows_of[x].len(), *x));
        order
            .into_iter()
            .try_for_each(|x| system.eliminate(self, x))
    }
}

/// Inequalities, each read as `terms <= constant`, over the variables that are keys of `rows_of`.
struct System {
    rows: Vec<Option<Linear>>,
    rows_of: FxHashMap<Var, Vec<usize>>,
    effort: usize,
}

impl System {
    /// Adds a row, with any other variable replaced by its bound. One with under two variables left
    /// goes to the store.
    fn add(&mut self, store: &mut Store, mut row: Linear) -> Pruned {
        row.relation = Relation::AtMost;
        row.terms.retain(|(coefficient, x)| {
            let stays = self.rows_of.contains_key(x);
            if !stays {
                let bound = if coefficient.signum() > 0 {
                    store.exact_min(*x)
                } else {
                    store.exact_max(*x)
                };
                row.constant = &row.constant - &(&*coefficient * &bound);
            }
            stays
        });
        if !row.constant.is_finite()
            || row
                .terms
                .iter()
                .any(|(coefficient, _)| coefficient.bits() > COEFFICIENT_BITS)
        {
            return Ok(());
        }
        row.normalise(store);
        if row.terms.len() < 2 {
            return store.post_linear(row);
        }
        for (_, x) in &row.terms {
            self.rows_of.entry(*x).or_default().push(self.rows.len());
        }
        self.rows.push(Some(row));
        Ok(())
    }

    /// Replaces the rows with `x` by the sums in which it cancels.
    fn eliminate(&mut self, store: &mut Store, x: Var) -> Pruned {
        let indices = self
            .rows_of
            .get_mut(&x)
            .map(std::mem::take)
            .unwrap_or_default();
        let coefficient = |row: &Linear| {
            row.terms
                .iter()
                .find(|term| term.1 == x)
                .map_or(Int::ZERO, |term| term.0.clone())
        };
        let rows = indices
            .into_iter()
            .filter_map(|index| self.rows[index].take())
            .map(|row| (coefficient(&row), row));
        let bounds = [(1, store.exact_max(x)), (-1, -store.exact_min(x))]
            .into_iter()
            .filter(|bound| bound.1.is_finite());
        let bounds = bounds.map(|(sign, bound)| {
            (
                Int::Small(sign),
                Linear::new([(Int::Small(sign), x)], Relation::AtMost, bound),
            )
        });
        let (above, below): (Vec<_>, Vec<_>) = rows
            .chain(bounds)
            .partition(|(coefficient, _)| coefficient.signum() > 0);
        for (a, upper) in &above {
            for (b, lower) in &below {
                let Some(left) = self
                    .effort
                    .checked_sub(upper.terms.len() + lower.terms.len())
                else {
                    return Ok(());
                };
                self.effort = left;
                let b = -b;
                let scaled = |row: &Linear, by: &Int| {
                    row.terms
                        .iter()
                        .map(|(coefficient, y)| (coefficient * by, *y))
                        .collect::<Vec<_>>()
                };
                let terms = scaled(upper, &b).into_iter().chain(scaled(lower, a));
                self.add(
                    store,
                    Linear::new(
                        terms,
                        Relation::AtMost,
                        &upper.constant * &b + &lower.constant * a,
                    ),
                )?;
            }
        }
        Ok(())
    }
}
