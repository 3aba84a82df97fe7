//! The propagation loop.
//!
//! Changed variables wait in rounds. Taking one passes its events on: disequalities, value flags and
//! the other primitives run there and then, with no queue; sums update their slack; and boxed
//! propagators are scheduled by cost. A scheduled constraint runs only when no change is waiting,
//! so it sees the sums up to date and everything cheaper stable.
//!
//! Each round is taken last in, first out, so successive rounds sweep a chain of constraints in
//! opposite directions. First in, first out would need as many rounds as the chain is long.

use std::collections::VecDeque;
use std::mem::{swap, take};

use super::convergence::Progress;
use super::primitives::Form;
use super::watch::{NONE, Watch, event};
use super::{Cost, Fail, Halt, Pruned, Status, Store, Var};

/// Steps of propagation between two looks at the stop check.
pub(super) const STEPS_PER_POLL: i32 = 512;

/// A variable with pending events, and its bounds before them.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub var: Var,
    pub old_min: i64,
    pub old_max: i64,
}

pub(super) struct Queue {
    round: Vec<Change>,
    next_round: Vec<Change>,
    /// Single values gone from inside wide domains that have value flags.
    holes: Vec<(Var, i64)>,
    by_cost: [VecDeque<u32>; 4],
    /// Bit `i` is set when `by_cost[i]` is not empty.
    occupied: u8,
    /// The constraint that is running, or last ran.
    pub running: u32,
    /// The constraint that the changes being made need not wake; `NONE` outside propagation.
    pub cause: u32,
    /// The variables of the disequality that failed, as those have no `running`.
    pub clash: Option<[Var; 2]>,
    /// Whether constraints being posted stand in for one that is already counted.
    pub restating: bool,
    /// Whether constraints being posted are covered by another's residual goal.
    pub implying: bool,
    /// Steps left until the next poll.
    pub fuel: i32,
    pub progress: Progress,
    halt: Option<Halt>,
    /// The observed variables that changed, for the host.
    pub woken: Vec<Var>,
    /// Pairs that a constraint has come to hold equal, kept only while the host asks for them.
    pub equalities: Option<Vec<[Var; 2]>>,
}

impl Default for Queue {
    fn default() -> Queue {
        Queue {
            round: Vec::new(),
            next_round: Vec::new(),
            holes: Vec::new(),
            by_cost: Default::default(),
            occupied: 0,
            running: NONE,
            cause: NONE,
            clash: None,
            restating: false,
            implying: false,
            fuel: STEPS_PER_POLL,
            progress: Progress::default(),
            halt: None,
            woken: Vec::new(),
            equalities: None,
        }
    }
}

impl Queue {
    /// The variable whose change is passed on next.
    pub fn next_changed(&self) -> Option<Var> {
        self.round
            .last()
            .or(self.next_round.last())
            .map(|change| change.var)
    }

    pub fn is_idle(&self) -> bool {
        self.next_changed().is_none() && self.occupied == 0 && self.woken.is_empty()
    }

    #[inline]
    fn next_scheduled(&mut self) -> Option<u32> {
        let cost = self.occupied.trailing_zeros() as usize;
        let queue = self.by_cost.get_mut(cost)?;
        if queue.len() == 1 {
            self.occupied &= self.occupied - 1;
        }
        queue.pop_front()
    }
}

impl Store {
    #[inline(always)]
    pub(super) fn note_change(&mut self, x: Var, events: u8, old_min: i64, old_max: i64) {
        let links = &mut self.links[x.index()];
        if links.watched & events == 0 {
            return;
        }
        if links.pending == 0 {
            links.cause = self.queue.cause;
            self.queue.next_round.push(Change {
                var: x,
                old_min,
                old_max,
            });
        } else if links.cause != self.queue.cause {
            links.cause = NONE;
        }
        links.pending |= events;
    }

    /// Records which value an event `HOLE` without `SCATTER` was about.
    #[inline]
    pub(super) fn note_hole(&mut self, x: Var, value: i64) {
        if self.links[x.index()].literals.is_some() {
            self.queue.holes.push((x, value));
        }
    }

    /// Lets the running primitive be woken by the changes it is about to make.
    #[inline(always)]
    pub(super) fn hear_own_changes(&mut self) {
        self.queue.cause = NONE;
    }

    /// Puts the running primitive to sleep: it holds for all remaining values.
    #[inline(always)]
    pub(super) fn entailed(&mut self) -> Pruned {
        self.retire(self.queue.running);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn schedule(&mut self, constraint: u32) {
        let slot = &mut self.slots[constraint as usize];
        if !slot.queued {
            slot.queued = true;
            self.queue.by_cost[slot.cost as usize].push_back(constraint);
            self.queue.occupied |= 1 << slot.cost as u8;
        }
    }

    /// Makes the `Fail` it returns come out of `propagate` as `reason`.
    pub(super) fn halt(&mut self, reason: Halt) -> Fail {
        self.queue.halt = Some(reason);
        Fail
    }

    /// What a `Fail` from posting or pruning means.
    #[inline]
    pub fn reason(&mut self, _: Fail) -> Halt {
        self.queue.halt.take().unwrap_or(Halt::Failed)
    }

    /// Whether a variable that the host observes has changed. Search must then let the host in.
    #[inline]
    pub fn has_woken_host(&self) -> bool {
        !self.queue.woken.is_empty()
    }

    /// The observed variables that changed since the last call, perhaps with repeats.
    pub fn take_woken(&mut self) -> Vec<Var> {
        take(&mut self.queue.woken)
    }

    #[inline]
    pub(super) fn clear_queue(&mut self) {
        let queue = &mut self.queue;
        for change in queue.round.iter().chain(&queue.next_round) {
            self.links[change.var.index()].pending = 0;
        }
        queue.round.clear();
        queue.next_round.clear();
        queue.holes.clear();
        queue.woken.clear();
        (queue.running, queue.cause, queue.clash) = (NONE, NONE, None);
        while let Some(constraint) = self.queue.next_scheduled() {
            let slot = &mut self.slots[constraint as usize];
            slot.queued = false;
            if let Form::Boxed(index) = slot.form {
                self.boxed[index as usize].changed.clear();
            }
        }
    }

    /// Runs the waiting propagators until none can prune. Polls the stop check as it goes, counting
    /// across calls, so a search loop needs no poll of its own.
    #[inline]
    pub fn propagate(&mut self) -> Result<(), Halt> {
        self.queue.progress.restart();
        let result = self.reach_fixpoint();
        self.queue.cause = NONE;
        result.map_err(|fail| self.reason(fail))
    }

    fn reach_fixpoint(&mut self) -> Pruned {
        if !self.ceilings.is_empty() {
            self.impose_ceilings()?;
        }
        loop {
            self.queue.fuel -= 1;
            if self.queue.fuel <= 0 {
                self.review_progress()?;
            }
            if self.queue.round.is_empty() {
                swap(&mut self.queue.round, &mut self.queue.next_round);
            }
            if let Some(change) = self.queue.round.pop() {
                self.pass_on(change)?;
            } else if let Some((x, value)) = self.queue.holes.pop() {
                self.deny_value(x, value)?;
            } else if let Some(constraint) = self.queue.next_scheduled() {
                self.run_scheduled(constraint)?;
            } else {
                return Ok(());
            }
        }
    }

    /// Tells everything that watches a variable of its pending events.
    #[inline(always)]
    fn pass_on(&mut self, change: Change) -> Pruned {
        let x = change.var;
        let bounds = self.bounds(x);
        let links = &mut self.links[x.index()];
        let (events, cause) = (take(&mut links.pending), links.cause);
        let (excludes, flagged, watched) = (
            !links.exclusions.is_empty(),
            links.literals.is_some(),
            !links.watches.is_empty(),
        );
        if excludes && events & event::FIXED != 0 {
            self.apply_exclusions(x)?;
        }
        if flagged {
            self.update_literals(change, events)?;
        }
        if !watched || (!self.is_small(x) && !self.may_wake_again(x)?) {
            return Ok(());
        }
        // Nothing posts while events are passed on, so the list can be borrowed out.
        let watches = take(&mut self.links[x.index()].watches);
        let moved = [bounds.0 - change.old_min, change.old_max - bounds.1];
        let mut result = Ok(());
        for watch in watches.iter().filter(|watch| watch.events & events != 0) {
            result = self.wake(watch, x, events, cause, moved);
            if result.is_err() {
                self.queue.running = watch.constraint;
                break;
            }
        }
        std::mem::forget(std::mem::replace(
            &mut self.links[x.index()].watches,
            watches,
        ));
        result
    }

    /// `moved` is how far each bound of `x` came inwards.
    #[inline(always)]
    fn wake(&mut self, watch: &Watch, x: Var, events: u8, cause: u32, moved: [i64; 2]) -> Pruned {
        let constraint = watch.constraint;
        let slot = &self.slots[constraint as usize];
        if slot.asleep {
            return Ok(());
        }
        match slot.form {
            Form::Sum(sum) => sum.advise(self, constraint, watch.data, moved, events),
            _ if constraint == cause => Ok(()),
            Form::Boxed(index) => {
                if watch.data >= 0 {
                    self.boxed[index as usize].changed.push(watch.data as u32);
                }
                self.schedule(constraint);
                Ok(())
            }
            form => {
                self.statistics.propagations += 1;
                (self.queue.running, self.queue.cause) = (constraint, constraint);
                form.wake(self, x, events)
            }
        }
    }

    #[inline(always)]
    fn run_scheduled(&mut self, constraint: u32) -> Pruned {
        self.statistics.propagations += 1;
        (self.queue.running, self.queue.cause) = (constraint, constraint);
        let slot = &mut self.slots[constraint as usize];
        slot.queued = false;
        match slot.form {
            Form::Sum(sum) => sum.run_scheduled(self, constraint),
            Form::Boxed(index) if !slot.asleep => {
                self.queue.fuel -= if matches!(slot.cost, Cost::Constant | Cost::Linear) {
                    8
                } else {
                    128
                };
                self.run_boxed(constraint, index as usize)
            }
            _ => Ok(()),
        }
    }

    fn run_boxed(&mut self, constraint: u32, index: usize) -> Pruned {
        let boxed = &mut self.boxed[index];
        let Some(mut propagator) = boxed.propagator.take() else {
            return Ok(());
        };
        let mut changed = take(&mut boxed.changed);
        self.queue.restating = true;
        let status = propagator.propagate(self, &changed);
        self.queue.restating = false;
        let stopped = status.is_err() && self.queue.halt == Some(Halt::Stopped);
        if stopped {
            self.schedule(constraint);
        } else {
            changed.clear();
        }
        let boxed = &mut self.boxed[index];
        (boxed.propagator, boxed.changed) = (Some(propagator), changed);
        if stopped || status == Ok(Status::Unstable) {
            for change in &self.queue.next_round {
                self.links[change.var.index()].cause = NONE;
            }
        } else if status == Ok(Status::Entailed) {
            self.retire(constraint);
        }
        status.map(drop)
    }
}
