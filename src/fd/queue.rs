//! The propagation loop.
//!
//! Changed variables wait in rounds. Taking one passes its events on: disequalities, value flags and
//! the other primitives run there and then, with no queue; sums update their slack; and boxed
//! propagators are scheduled by cost. A scheduled constraint runs only when no change is waiting,
//! so it sees the sums up to date and everything cheaper stable.
//!
//! A long round is taken in reverse, so successive rounds sweep a chain of constraints in opposite
//! directions. First in, first out would need as many rounds as the chain is long.

use std::mem::take;

use super::agenda::Agenda;
use super::convergence::Progress;
use super::primitives::{Form, Primitive};
use super::watch::{NONE, Watch, event};
use super::{Cost, Fail, Halt, Pruned, Status, Store, Var};

/// Steps of propagation between two looks at the stop check.
pub(super) const STEPS_PER_POLL: i32 = 512;

/// The length from which a round is reversed.
const LONG_ROUND: usize = 32;

/// A variable with pending events, and its bounds before them.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub var: Var,
    pub old_min: i64,
    pub old_max: i64,
}

pub(super) struct Queue {
    /// Those before `next` are done, and those from `round_end` on belong to the next round.
    changes: Vec<Change>,
    next: usize,
    round_end: usize,
    /// Single values gone from inside wide domains that have value flags.
    holes: Vec<(Var, i64)>,
    agenda: Agenda,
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
    /// Whether a search is running whose order of solutions no amount of pruning can change.
    pub prunes_freely: bool,
    /// Whether a search is running that must pick the variables that SWI-Prolog would.
    pub prunes_sparingly: bool,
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
            changes: Vec::new(),
            next: 0,
            round_end: LONG_ROUND,
            holes: Vec::new(),
            agenda: Agenda::default(),
            running: NONE,
            cause: NONE,
            clash: None,
            restating: false,
            implying: false,
            prunes_freely: false,
            prunes_sparingly: false,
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
        self.changes.get(self.next).map(|change| change.var)
    }

    #[inline(always)]
    fn forget_changes(&mut self) {
        self.changes.clear();
        (self.next, self.round_end) = (0, LONG_ROUND);
    }

    #[cold]
    fn start_round(&mut self) {
        self.changes.drain(..self.next);
        if self.changes.len() >= LONG_ROUND {
            self.changes.reverse();
        }
        (self.next, self.round_end) = (0, self.changes.len().max(LONG_ROUND));
    }

    pub fn is_idle(&self) -> bool {
        self.next_changed().is_none() && self.agenda.is_empty() && self.woken.is_empty()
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
            self.queue.changes.push(Change {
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
    pub(super) fn schedule(&mut self, constraint: u32, cost: Cost) {
        let slot = &mut self.slots[constraint as usize];
        if !slot.queued {
            slot.queued = true;
            self.queue.agenda.offer(constraint, cost, true);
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
        for change in &queue.changes[queue.next..] {
            self.links[change.var.index()].pending = 0;
        }
        queue.forget_changes();
        queue.holes.clear();
        queue.woken.clear();
        (queue.running, queue.cause, queue.clash) = (NONE, NONE, None);
        while let Some(constraint) = self.queue.agenda.take() {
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
        self.restart_progress();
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
            if self.queue.next == self.queue.round_end {
                self.queue.start_round();
            }
            if let Some(&Change {
                var,
                old_min,
                old_max,
            }) = self.queue.changes.get(self.queue.next)
            {
                self.queue.next += 1;
                self.pass_on(var, old_min, old_max)?;
                continue;
            }
            self.queue.forget_changes();
            if let Some((x, value)) = self.queue.holes.pop() {
                self.deny_value(x, value)?;
            } else if let Some(constraint) = self.queue.agenda.take() {
                self.run_scheduled(constraint)?;
            } else {
                return Ok(());
            }
        }
    }

    /// Tells everything that watches a variable of its pending events.
    #[inline(always)]
    fn pass_on(&mut self, x: Var, old_min: i64, old_max: i64) -> Pruned {
        let extent = self.extent(x);
        let (moved, is_small) = (
            [extent.min - old_min, old_max - extent.max],
            extent.is_small(),
        );
        let links = &mut self.links[x.index()];
        let (events, cause) = (take(&mut links.pending), links.cause);
        if !is_small
            || links.literals.is_some()
            || (events & event::FIXED != 0 && !links.exclusions.is_empty())
        {
            if events & event::FIXED != 0 {
                self.apply_exclusions(x)?;
            }
            if self.links[x.index()].literals.is_some() {
                self.update_literals(x, old_min, old_max, events)?;
            }
            if self.links[x.index()].watches.is_empty() || !(is_small || self.may_wake_again(x)?) {
                return Ok(());
            }
        }
        // Nothing posts while events are passed on, so the list can be borrowed out.
        let watches = take(&mut self.links[x.index()].watches);
        let mut result = Ok(());
        for watch in &watches {
            if let Some(cost) = watch.only_schedules {
                let slot = &mut self.slots[watch.constraint as usize];
                let wanted = (watch.events & events != 0)
                    & (watch.constraint != cause)
                    & !(slot.asleep | slot.queued);
                slot.queued |= wanted;
                self.queue.agenda.offer(watch.constraint, cost, wanted);
            } else if watch.events & events != 0
                && watch.constraint != cause
                && self.wake(watch, x, events, moved).is_err()
            {
                (self.queue.running, result) = (watch.constraint, Err(Fail));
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
    fn wake(&mut self, watch: &Watch, x: Var, events: u8, moved: [i64; 2]) -> Pruned {
        let constraint = watch.constraint;
        let slot = &self.slots[constraint as usize];
        match slot.form {
            _ if slot.asleep => Ok(()),
            Form::Sum(sum) => sum.advise(self, constraint, watch.data, moved, events),
            Form::Boxed(index) => {
                let boxed = &mut self.boxed[index as usize];
                boxed.changed.push(watch.data as u32);
                let cost = boxed.cost;
                self.schedule(constraint, cost);
                Ok(())
            }
            _ => {
                self.statistics.propagations += 1;
                (self.queue.running, self.queue.cause) = (constraint, constraint);
                Form::wake(self, constraint, x, events)
            }
        }
    }

    #[inline(always)]
    fn run_scheduled(&mut self, constraint: u32) -> Pruned {
        self.statistics.propagations += 1;
        self.queue.running = constraint;
        let slot = &mut self.slots[constraint as usize];
        slot.queued = false;
        match slot.form {
            Form::Sum(sum) => sum.run_scheduled(self, constraint),
            Form::AllDifferent(all) => all.run_scheduled(self),
            Form::Boxed(index) if !slot.asleep => self.run_boxed(constraint, index as usize),
            Form::Plus(_) | Form::Offset(_) if !slot.asleep => self.run_once_more(constraint),
            _ => Ok(()),
        }
    }

    /// Outside search, has the running primitive run again when all else is stable. It then sees the
    /// holes made meanwhile, as it might have in any other order of running.
    #[inline(always)]
    pub(super) fn look_again_at_holes(&mut self) {
        if self.queue.equalities.is_some() {
            self.schedule(self.queue.running, Cost::Cubic);
        }
    }

    #[inline(never)]
    fn run_once_more(&mut self, constraint: u32) -> Pruned {
        self.queue.cause = constraint;
        // It counts as queued meanwhile, so that it does not ask for yet another run.
        self.slots[constraint as usize].queued = true;
        let result = match self.slots[constraint as usize].form {
            Form::Plus(plus) => plus.run(self),
            Form::Offset(offset) => offset.run(self),
            _ => Ok(()),
        };
        self.slots[constraint as usize].queued = false;
        result
    }

    #[inline(never)]
    fn run_boxed(&mut self, constraint: u32, index: usize) -> Pruned {
        let boxed = &mut self.boxed[index];
        let Some(mut propagator) = boxed.propagator.take() else {
            return Ok(());
        };
        let (mut changed, cost) = (take(&mut boxed.changed), boxed.cost);
        self.queue.fuel -= if matches!(cost, Cost::Constant | Cost::Linear) {
            8
        } else {
            128
        };
        self.queue.cause = constraint;
        self.queue.restating = true;
        let status = propagator.propagate(self, &changed);
        self.queue.restating = false;
        let stopped = status.is_err() && self.queue.halt == Some(Halt::Stopped);
        if stopped {
            self.schedule(constraint, cost);
        } else {
            changed.clear();
        }
        let boxed = &mut self.boxed[index];
        (boxed.propagator, boxed.changed) = (Some(propagator), changed);
        if stopped || status == Ok(Status::Unstable) {
            for change in &self.queue.changes[self.queue.next..] {
                self.links[change.var.index()].cause = NONE;
            }
        } else if status == Ok(Status::Entailed) {
            self.retire(constraint);
        }
        status.map(drop)
    }
}
