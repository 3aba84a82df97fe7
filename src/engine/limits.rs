//! The poll that serves Ctrl-C, time limits, inference limits and the memory limit.
//!
//! The solve loop polls once per batch of calls, and whenever the heap passes the collector's
//! threshold. Long loops in Rust poll for themselves.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::choice::Choice;
use super::frames::Activation;
use super::trail::Entry;
use super::{Error, Machine, Result};
use crate::term::Cell;

/// Calls between two polls. A prime, so that polls fall on every part of a loop in turn.
const BATCH: u64 = 2039;

/// Garbage allowed between two collections, at least; small enough to stay in the cache.
const NURSERY_CELLS: usize = 1 << 17;

/// Frames are addressed with 32 bits.
const MAX_MEMORY: usize = 30 << 30;

pub struct Limits {
    /// Calls left in this batch.
    pub fuel: u64,
    /// The inference count at the end of this batch.
    batch_end: u64,
    /// The heap's top at which to collect.
    pub heap_threshold: usize,
    /// The size of the trail, solver, atoms and erased clauses at which to collect.
    other_threshold: usize,
    /// The size of the atom table at which a collection frees atoms too.
    pub atom_threshold: usize,
    memory: usize,
    /// The most that `memory` may be.
    address_space: usize,
    interrupt: Arc<AtomicBool>,
    /// One entry per open `call_with_time_limit/2`; `None` once it has fired.
    deadlines: Vec<Option<Instant>>,
    /// Likewise for `call_with_inference_limit/3`.
    inference_limits: Vec<Option<u64>>,
    /// The position of the inference limit whose exception is on its way up.
    ran_out: Option<usize>,
    pub collections: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        let address_space = address_space_share();
        Limits {
            fuel: BATCH,
            batch_end: BATCH,
            heap_threshold: NURSERY_CELLS,
            other_threshold: 1 << 22,
            atom_threshold: 1 << 22,
            memory: address_space.min(1 << 30),
            address_space,
            interrupt: Arc::default(),
            deadlines: Vec::new(),
            inference_limits: Vec::new(),
            ran_out: None,
            collections: 0,
        }
    }
}

/// What the limit may be under `ulimit -v`, given that vectors grow by moving.
fn address_space_share() -> usize {
    #[cfg(unix)]
    if let Some(bytes) = rustix::process::getrlimit(rustix::process::Resource::As).current {
        return (bytes as usize).saturating_sub(32 << 20).max(32 << 20) / 4;
    }
    MAX_MEMORY
}

/// The limits in force, for a loop that runs without the machine.
/// Once one is reached, [`Machine::poll`] gives the error.
#[derive(Clone)]
pub struct Watch {
    pub interrupt: Arc<AtomicBool>,
    pub deadline: Option<Instant>,
    /// The memory limit, less what all but the solver use.
    pub solver_bytes: usize,
}

impl Machine {
    /// Setting this flag, from any thread, aborts what the machine is running.
    pub fn interrupt_flag(&self) -> Arc<AtomicBool> {
        self.limits.interrupt.clone()
    }

    pub fn watch(&self) -> Watch {
        Watch {
            interrupt: self.interrupt_flag(),
            deadline: self.limits.deadlines.iter().flatten().min().copied(),
            solver_bytes: self.limits.memory.saturating_sub(self.engine_bytes()),
        }
    }

    pub fn memory_limit(&self) -> usize {
        self.limits.memory
    }

    pub fn set_memory_limit(&mut self, bytes: usize) {
        self.limits.memory = bytes.clamp(1 << 20, self.limits.address_space);
    }

    pub(super) fn address_space(&self) -> usize {
        self.limits.address_space
    }

    pub fn inferences(&self) -> u64 {
        self.limits.batch_end - self.limits.fuel
    }

    pub fn collections(&self) -> u64 {
        self.limits.collections
    }

    fn solver_bytes(&self) -> usize {
        self.solver.as_ref().map_or(0, |solver| solver.bytes())
    }

    fn stack_top(&self) -> usize {
        self.choices.protected.max(self.active.end())
    }

    /// What the frames and the choice points take.
    pub fn control_bytes(&self) -> usize {
        8 * self.stack_top() + size_of::<Choice>() * self.choices.stack.len()
    }

    pub fn trail_bytes(&self) -> usize {
        size_of::<Entry>() * self.trail.entries.len()
    }

    fn engine_bytes(&self) -> usize {
        8 * self.heap.top()
            + self.control_bytes()
            + self.trail_bytes()
            + self.heap.atoms.bytes()
            + self.states.bytes()
    }

    /// Bytes that count against the limit.
    pub fn memory_used(&self) -> usize {
        self.engine_bytes() + self.solver_bytes()
    }

    /// Checks that `bytes` more would fit. Call it before an allocation whose size the user chose.
    pub fn reserve(&self, bytes: usize) -> Result<()> {
        // Up to half of what is in use may be garbage that a built-in cannot collect.
        let fits =
            bytes < 1 << 16 || bytes.saturating_add(self.memory_used() / 2) <= self.limits.memory;
        if fits {
            Ok(())
        } else {
            Err(self.out_of_memory())
        }
    }

    pub fn out_of_memory(&self) -> Error {
        Error::resource(atom!("memory")).because(format!(
            "the limit of {} MB is used up; --stack-limit or the flag stack_limit raises it",
            self.limits.memory >> 20
        ))
    }

    /// Raises what is due: an interrupt, a time limit or the memory limit. It reads the clock, so
    /// call it every few thousand steps.
    pub fn poll(&mut self) -> Result<()> {
        self.poll_signals()?;
        match self.memory_used() > self.limits.memory + self.limits.memory / 8 {
            true => Err(self.out_of_memory()),
            false => Ok(()),
        }
    }

    fn poll_signals(&mut self) -> Result<()> {
        if self.limits.interrupt.swap(false, Ordering::Relaxed) {
            return Err(Error::abort());
        }
        let mut deadlines = self.limits.deadlines.iter_mut();
        if deadlines.any(|at| at.take_if(|at| *at <= Instant::now()).is_some()) {
            return Err(Error::thrown(atom!("time_limit_exceeded").into()));
        }
        Ok(())
    }

    /// The solve loop's poll, at the call `call`. It may collect garbage.
    #[cold]
    pub(super) fn poll_between_calls(&mut self, call: Activation) -> Result<()> {
        self.active = call;
        let now = self.inferences();
        let mut limits = self.limits.inference_limits.iter_mut();
        let exceeded = limits.position(|limit| limit.take_if(|limit| *limit <= now).is_some());
        self.refuel();
        if exceeded.is_some() {
            self.limits.ran_out = exceeded;
            return Err(Error::thrown(atom!("inference_limit_exceeded").into()));
        }
        self.poll_signals()?;
        let choices = self.choice_count();
        if self
            .solver
            .as_mut()
            .is_some_and(|solver| solver.wants_collection(choices))
            || self.options.collect_always
            || self.heap.top() >= self.limits.heap_threshold
            || self.other_garbage() > self.limits.other_threshold
            || self.memory_used() > self.limits.memory
        {
            self.collect_garbage();
            // Closer to the limit, nearly all the time would go into collecting.
            if self.memory_used() > self.limits.memory - self.limits.memory / 8 {
                return Err(self.out_of_memory());
            }
        }
        Ok(())
    }

    fn refuel(&mut self) {
        let now = self.inferences();
        let limits = self.limits.inference_limits.iter().flatten();
        let batch = if self.options.collect_always {
            1
        } else {
            BATCH
        };
        let fuel = limits.fold(batch, |fuel, limit| fuel.min(limit.saturating_sub(now)));
        self.limits.fuel = fuel.max(1);
        self.limits.batch_end = now + self.limits.fuel;
    }

    /// Makes the next call poll: for a built-in that took long or used much memory.
    pub fn poll_soon(&mut self) {
        self.limits.batch_end = self.inferences() + 1;
        self.limits.fuel = 1;
    }

    /// Makes the next call collect garbage.
    pub fn collect_soon(&mut self) {
        self.limits.heap_threshold = 0;
    }

    fn other_garbage(&self) -> usize {
        size_of::<Entry>() * self.trail.entries.len()
            + self.solver_bytes()
            + self.heap.atoms.bytes()
            + self.db.graveyard_bytes()
    }

    /// Spaces collections so that their cost is proportional to what is allocated between them.
    pub(super) fn plan_next_collection(&mut self) {
        let live = self.memory_used() / 8;
        let generous = if live < 1 << 22 { 2 * live } else { live };
        let spare = (self.limits.memory / 8).saturating_sub(live);
        let room = generous.min(spare).max(NURSERY_CELLS);
        self.limits.heap_threshold = self.heap.top() + room;
        self.limits.other_threshold = self.other_garbage() + (8 * room).max(1 << 22);
        self.heap.release_beyond(self.limits.heap_threshold);
        self.stack.release_beyond(self.stack_top());
        let (trail, choices) = (&mut self.trail.entries, &mut self.choices.stack);
        trail.shrink_to(4 * trail.len() + (1 << 18));
        choices.shrink_to(4 * choices.len() + (1 << 16));
    }

    /// How many limits of each kind are open, as one integer.
    pub(super) fn open_limits(&self) -> Cell {
        Cell::count(self.limits.deadlines.len() << 30 | self.limits.inference_limits.len())
    }

    /// Ends the limits started since [`Machine::open_limits`]. An exception from a poll can come
    /// between any two goals, so Prolog alone cannot be sure to end them.
    pub(super) fn close_limits(&mut self, open: Cell) {
        self.limits.deadlines.truncate(open.index() >> 30);
        self.limits
            .inference_limits
            .truncate(open.index() % (1 << 30));
    }

    /// Throws `time_limit_exceeded` at `deadline`. The result is for [`Machine::end_time_limit`].
    pub fn start_time_limit(&mut self, deadline: Option<Instant>) -> usize {
        self.limits.deadlines.push(deadline);
        self.limits.deadlines.len() - 1
    }

    pub fn end_time_limit(&mut self, limit: usize) {
        self.limits.deadlines.truncate(limit);
    }

    /// Throws `inference_limit_exceeded` after `calls` more calls.
    pub fn start_inference_limit(&mut self, calls: u64) -> usize {
        let limit = self.inferences().saturating_add(calls);
        self.limits.inference_limits.push(Some(limit));
        self.refuel();
        self.limits.inference_limits.len() - 1
    }

    pub fn end_inference_limit(&mut self, limit: usize) {
        self.limits.inference_limits.truncate(limit);
    }

    /// Whether the inference limit that ran out is the outermost of those that a catch has ended.
    pub fn inference_limit_ran_out(&mut self) -> bool {
        let open = self.limits.inference_limits.len();
        self.limits
            .ran_out
            .take_if(|limit| *limit == open)
            .is_some()
    }
}
