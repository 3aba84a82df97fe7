//! The memory limit, when to collect garbage, and the poll that serves both and the alarms.
//!
//! The solve loop polls once per batch of calls, and whenever the heap passes the collector's
//! threshold. Long loops in Rust poll for themselves.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use super::choice::Choice;
use super::frames::Activation;
use super::trail::Entry;
use super::{Error, Machine, Result};

/// Polls between two measurements of memory. Odd, so that they fall on every part of a loop in turn.
const POLLS_PER_MEASUREMENT: u32 = 67;

/// Garbage allowed between two collections, at least; small enough to stay in the cache.
const NURSERY_CELLS: usize = 1 << 17;

/// Frames are addressed with 32 bits.
const MAX_MEMORY: usize = 30 << 30;

pub struct Limits {
    polls_until_measurement: u32,
    /// The heap's top at which to collect.
    pub heap_threshold: usize,
    /// The size of the trail, solver, atoms and erased clauses at which to collect.
    other_threshold: usize,
    /// The size of the atom table at which a collection frees atoms too.
    pub atom_threshold: usize,
    memory: usize,
    /// The most that `memory` may be.
    address_space: usize,
    pub collections: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        let address_space = address_space_share();
        Limits {
            polls_until_measurement: 0,
            heap_threshold: NURSERY_CELLS,
            other_threshold: 1 << 22,
            atom_threshold: 1 << 22,
            memory: address_space.min(1 << 30),
            address_space,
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
    pub fn watch(&self) -> Watch {
        Watch {
            interrupt: self.interrupt_flag(),
            deadline: self.deadline(),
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

    pub fn collections(&self) -> u64 {
        self.limits.collections
    }

    pub(super) fn solver_bytes(&self) -> usize {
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
        self.check_alarms()?;
        match self.memory_used() > self.limits.memory + self.limits.memory / 8 {
            true => Err(self.out_of_memory()),
            false => Ok(()),
        }
    }

    /// The solve loop's poll, at the call `call`. It may collect garbage.
    #[inline(never)]
    pub(super) fn poll_between_calls(&mut self, call: Activation) -> Result<()> {
        self.refuel();
        self.check_alarms()?;
        self.limits.polls_until_measurement = self.limits.polls_until_measurement.saturating_sub(1);
        if self.limits.polls_until_measurement == 0
            || self.options.collect_always
            || self.heap.top() >= self.limits.heap_threshold
        {
            self.active = call;
            self.limits.polls_until_measurement = POLLS_PER_MEASUREMENT;
            self.manage_memory()?;
        }
        Ok(())
    }

    #[cold]
    fn manage_memory(&mut self) -> Result<()> {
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

    /// Makes the next call measure memory: for a built-in that used much of it.
    pub fn poll_soon(&mut self) {
        self.limits.polls_until_measurement = 0;
        self.set_fuel(1);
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
}
