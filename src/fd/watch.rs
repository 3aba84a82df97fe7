//! The constraint network: which constraints exist, which variables each has, and what wakes it.
//!
//! Constraints are made and dropped in stack order, so each variable's lists are sorted by
//! constraint and undoing a post pops their ends.

use smallvec::SmallVec;

use super::{Cost, Event, Propagator, Store, Subscriptions, Var};

/// The bits of a set of events.
pub(super) mod event {
    pub const MIN: u8 = 1;
    pub const MAX: u8 = 2;
    /// Values between the bounds may have gone.
    pub const HOLE: u8 = 4;
    pub const FIXED: u8 = 8;
    /// Comes with `HOLE` when the values that went are not reported one by one.
    pub const SCATTER: u8 = 16;
    pub const BOUNDS: u8 = MIN | MAX;
    pub const DOMAIN: u8 = BOUNDS | HOLE;
}

/// A posted constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConstraintId(pub(super) u32);

/// No constraint, or no membership.
pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Watch {
    pub constraint: u32,
    pub data: i32,
    pub events: u8,
}

/// Everything about a variable but its domain.
pub(super) struct Links {
    pub watches: SmallVec<[Watch; 2]>,
    pub newest_membership: u32,
    pub degree: u32,
    pub failures: u32,
    pub cause: u32,
    pub watched: u8,
    pub pending: u8,
}

impl Default for Links {
    fn default() -> Links {
        Links {
            watches: SmallVec::new(),
            newest_membership: NONE,
            degree: 0,
            failures: 0,
            cause: NONE,
            watched: 0,
            pending: 0,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Membership {
    pub var: Var,
    pub constraint: u32,
    pub previous: u32,
}

pub(super) struct Slot {
    pub boxed: u32,
    pub first_membership: u32,
    pub entailed: bool,
    pub queued: bool,
    pub cost: Cost,
}

impl Slot {
    pub fn revive(&mut self) {
        self.entailed = false;
    }
}

pub(super) struct Boxed {
    pub propagator: Option<Box<dyn Propagator>>,
    pub changed: Vec<u32>,
}

impl Store {
    /// Adds a constraint. Its first run comes with the next `propagate`.
    pub fn post(&mut self, propagator: impl Propagator + 'static) -> ConstraintId {
        let id = self.slots.len() as u32;
        let (boxed, first_membership) = (self.boxed.len() as u32, self.memberships.len() as u32);
        self.slots.push(Slot {
            boxed,
            first_membership,
            entailed: false,
            queued: false,
            cost: propagator.cost(),
        });
        self.boxed.push(Boxed {
            propagator: None,
            changed: Vec::new(),
        });
        propagator.subscribe(&mut Subscriptions { store: self });
        self.boxed[boxed as usize].propagator = Some(Box::new(propagator));
        self.schedule(id);
        ConstraintId(id)
    }

    pub(super) fn subscribe(&mut self, x: Var, on: Event, position: Option<u32>) {
        let constraint = self.slots.len() as u32 - 1;
        if let (Some(position), Some(boxed)) = (position, self.boxed.last_mut()) {
            boxed.changed.push(position);
        }
        let events = match on {
            Event::Fixed => event::FIXED,
            Event::Min => event::MIN | event::FIXED,
            Event::Max => event::MAX | event::FIXED,
            Event::Bounds => event::BOUNDS,
            Event::Domain => event::DOMAIN,
        };
        let links = &mut self.links[x.index()];
        links.watches.push(Watch {
            constraint,
            data: position.map_or(-1, |position| position as i32),
            events,
        });
        links.watched |= events;
        links.degree += 1;
        self.memberships.push(Membership {
            var: x,
            constraint,
            previous: links.newest_membership,
        });
        links.newest_membership = self.memberships.len() as u32 - 1;
    }

    pub(super) fn drop_constraints(&mut self, keep: usize) {
        let Some(first) = self.slots.get(keep) else {
            return;
        };
        self.boxed.truncate(first.boxed as usize);
        for membership in self
            .memberships
            .drain(first.first_membership as usize..)
            .rev()
        {
            let links = &mut self.links[membership.var.index()];
            links.newest_membership = membership.previous;
            links.degree -= 1;
            links.watches.pop();
        }
        self.slots.truncate(keep);
    }

    /// How many constraints have been posted on `x`, as `ffc` counts them.
    #[inline]
    pub fn degree(&self, x: Var) -> usize {
        self.links[x.index()].degree as usize
    }

    /// The degree of `x` plus the failures blamed on its constraints, for `dom_w_deg`.
    #[inline]
    pub fn weighted_degree(&self, x: Var) -> u64 {
        let links = &self.links[x.index()];
        u64::from(links.degree) + u64::from(links.failures)
    }

    /// Adds one to the weight of each variable of the constraint that made `propagate` fail.
    /// To be called before the `undo` that follows.
    pub fn blame_failure(&mut self) {
        let culprit = self.queue.running;
        let Some(slot) = self.slots.get(culprit as usize) else {
            return;
        };
        for membership in self.memberships[slot.first_membership as usize..]
            .iter()
            .take_while(|m| m.constraint == culprit)
        {
            let failures = &mut self.links[membership.var.index()].failures;
            *failures = failures.saturating_add(1);
        }
    }
}
