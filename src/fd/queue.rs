//! The propagation loop.

use std::collections::VecDeque;

use super::watch::NONE;
use super::{Fail, Halt, Status, Store, Var};

#[derive(Default)]
pub(super) struct Queue {
    changes: Vec<Var>,
    by_cost: [VecDeque<u32>; 4],
    pub running: u32,
    halt: Option<Halt>,
    woken: Vec<u32>,
}

impl Store {
    #[inline(always)]
    pub(super) fn note_change(&mut self, x: Var, events: u8, _old_min: i64, _old_max: i64) {
        let links = &mut self.links[x.index()];
        if links.watched & events != 0 {
            if links.pending == 0 {
                self.queue.changes.push(x);
            }
            links.pending |= events;
        }
    }

    pub(super) fn note_hole(&mut self, _x: Var, _value: i64) {}

    pub(super) fn schedule(&mut self, constraint: u32) {
        let slot = &mut self.slots[constraint as usize];
        if !slot.queued {
            slot.queued = true;
            self.queue.by_cost[slot.cost as usize].push_back(constraint);
        }
    }

    pub(super) fn halt(&mut self, reason: Halt) -> Fail {
        self.queue.halt = Some(reason);
        Fail
    }

    /// Whether a propagator written in Prolog waits to be run. Search must then let the host in.
    #[inline]
    pub fn has_woken_host(&self) -> bool {
        !self.queue.woken.is_empty()
    }

    pub(super) fn clear_queue(&mut self) {
        for x in self.queue.changes.drain(..) {
            self.links[x.index()].pending = 0;
        }
        for constraint in self
            .queue
            .by_cost
            .iter_mut()
            .flat_map(|queue| queue.drain(..))
        {
            let slot = &mut self.slots[constraint as usize];
            slot.queued = false;
            self.boxed[slot.boxed as usize].changed.clear();
        }
    }

    /// Runs the waiting propagators until none can prune. Polls the stop check as it goes, counting
    /// across calls, so a search loop needs no poll of its own.
    pub fn propagate(&mut self) -> Result<(), Halt> {
        let mut stable = NONE;
        loop {
            while let Some(x) = self.queue.changes.pop() {
                let events = std::mem::take(&mut self.links[x.index()].pending);
                for at in 0..self.links[x.index()].watches.len() {
                    let watch = self.links[x.index()].watches[at];
                    let slot = &self.slots[watch.constraint as usize];
                    if watch.events & events != 0 && !slot.entailed && watch.constraint != stable {
                        if watch.data >= 0 {
                            self.boxed[slot.boxed as usize]
                                .changed
                                .push(watch.data as u32);
                        }
                        self.schedule(watch.constraint);
                    }
                }
            }
            let Some(constraint) = self.queue.by_cost.iter_mut().find_map(VecDeque::pop_front)
            else {
                return Ok(());
            };
            self.statistics.propagations += 1;
            self.queue.running = constraint;
            self.slots[constraint as usize].queued = false;
            let index = self.slots[constraint as usize].boxed as usize;
            let changed = std::mem::take(&mut self.boxed[index].changed);
            let Some(mut propagator) = self.boxed[index].propagator.take() else {
                continue;
            };
            let status = propagator.propagate(self, &changed);
            self.boxed[index].propagator = Some(propagator);
            stable = NONE;
            match status {
                Ok(Status::Stable) => stable = constraint,
                Ok(Status::Unstable) => {}
                Ok(Status::Entailed) => {
                    self.slots[constraint as usize].entailed = true;
                    self.retired.push(constraint);
                }
                Err(Fail) => return Err(self.queue.halt.take().unwrap_or(Halt::Failed)),
            }
        }
    }
}
