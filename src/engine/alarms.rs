//! What stops a computation from outside: Ctrl-C, time limits and inference limits.
//!
//! The solve loop looks at them once per batch of calls. While a setup or cleanup goal runs, the
//! limits that were set around it are *held*: they fire afterwards.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::{Error, Machine, Result};
use crate::term::{Atom, Cell};

/// Calls between two looks: few, since one call of a built-in may take milliseconds.
const BATCH: u64 = 31;

/// A global variable, so that failure and exceptions end a hold. It counts the limits held.
const HELD: Atom = atom!("$held");

pub const TIME_LIMIT: Atom = atom!("time_limit_exceeded");
pub const INFERENCE_LIMIT: Atom = atom!("inference_limit_exceeded");

#[derive(Clone, Copy)]
pub enum Alarm {
    At(Instant),
    /// When the count of inferences reaches this.
    After(u64),
    /// Too far off, or fired already.
    Never,
}

pub struct Alarms {
    /// Calls left in this batch.
    pub fuel: u64,
    /// The inference count at the end of this batch.
    batch_end: u64,
    interrupt: Arc<AtomicBool>,
    /// One for each call with a limit that is running, outermost first.
    set: Vec<Alarm>,
    /// The level of the one whose exception is on its way up.
    fired: Option<usize>,
}

impl Default for Alarms {
    fn default() -> Alarms {
        Alarms {
            fuel: BATCH,
            batch_end: BATCH,
            interrupt: Arc::default(),
            set: Vec::new(),
            fired: None,
        }
    }
}

impl Machine {
    /// Setting this flag, from any thread, aborts what the machine is running.
    pub fn interrupt_flag(&self) -> Arc<AtomicBool> {
        self.alarms.interrupt.clone()
    }

    pub fn inferences(&self) -> u64 {
        self.alarms.batch_end - self.alarms.fuel
    }

    fn held(&self) -> usize {
        let held = self.global(HELD).and_then(Cell::as_small);
        held.map_or(0, |held| held as usize)
    }

    /// The earliest time limit that is not held.
    pub(super) fn deadline(&self) -> Option<Instant> {
        let free = self.alarms.set.iter().skip(self.held());
        let times = free.filter_map(|alarm| match alarm {
            Alarm::At(time) => Some(*time),
            _ => None,
        });
        times.min()
    }

    /// Raises the interrupt, or the outermost limit that is due.
    #[inline]
    pub(super) fn check_alarms(&mut self) -> Result<()> {
        if self.alarms.interrupt.load(Ordering::Relaxed) {
            self.alarms.interrupt.store(false, Ordering::Relaxed);
            return Err(Error::abort());
        }
        match self.alarms.set.is_empty() {
            true => Ok(()),
            false => self.check_limits(),
        }
    }

    fn check_limits(&mut self) -> Result<()> {
        let (held, inferences) = (self.held(), self.inferences());
        for (level, alarm) in self.alarms.set.iter_mut().enumerate().skip(held) {
            let ball = match *alarm {
                Alarm::At(time) if time <= Instant::now() => TIME_LIMIT,
                Alarm::After(count) if count <= inferences => INFERENCE_LIMIT,
                _ => continue,
            };
            (*alarm, self.alarms.fired) = (Alarm::Never, Some(level));
            return Err(Error::thrown(ball.into()));
        }
        Ok(())
    }

    /// Starts a batch, which ends no later than an inference limit does.
    #[inline]
    pub(super) fn refuel(&mut self) {
        let now = self.inferences();
        let mut fuel = if self.options.collect_always {
            1
        } else {
            BATCH
        };
        for alarm in &self.alarms.set {
            if let Alarm::After(count) = alarm {
                fuel = fuel.min(count.saturating_sub(now));
            }
        }
        self.set_fuel(fuel.max(1));
    }

    #[inline]
    pub(super) fn set_fuel(&mut self, fuel: u64) {
        self.alarms.batch_end = self.inferences() + fuel;
        self.alarms.fuel = fuel;
    }

    /// How many limits are set, which is the level of the next.
    pub fn alarm_level(&self) -> usize {
        self.alarms.set.len()
    }

    /// Sets the limit of `level`, and ends those inside it.
    pub fn set_alarm(&mut self, level: usize, alarm: Alarm) {
        self.alarms.set.truncate(level);
        self.alarms.set.push(alarm);
        self.refuel();
    }

    /// Ends the limit of `level` and those inside it. A catch does this too, since an exception from
    /// a poll can come between any two goals.
    pub fn end_alarms(&mut self, level: usize) {
        self.alarms.set.truncate(level);
    }

    /// Whether the limit that fired last was that of `level`. It is told only once.
    pub fn take_fired(&mut self, level: usize) -> bool {
        self.alarms.fired.take_if(|fired| *fired == level).is_some()
    }

    /// Holds the limits that are set now. The result is for [`Machine::release_alarms`].
    pub fn hold_alarms(&mut self) -> usize {
        let before = self.held();
        self.release_alarms(self.alarm_level());
        before
    }

    /// Leaves only the outermost `held` limits held.
    pub fn release_alarms(&mut self, held: usize) {
        if held != self.held() {
            let index = self.global_index(HELD);
            self.assign(index, Cell::count(held.min(self.alarm_level())));
        }
    }
}
