//! The constraint network: which constraints exist, which variables each has, and what wakes it.
//!
//! Constraints are made and dropped in stack order, so each variable's lists are sorted by
//! constraint and undoing a post pops their ends. A variable that is fixed when a constraint is
//! posted stays so for that constraint's life, and is not linked to it.

use smallvec::SmallVec;

use super::primitives::{Exclusion, Form, Literal, Primitive};
use super::{Cost, Event, Propagator, Pruned, Store, Subscriptions, Var};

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

/// No constraint, membership or variable.
pub(super) const NONE: u32 = u32::MAX;

/// A constraint's interest in some events of one variable.
#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// A sum's coefficient, or the position to advise a boxed propagator of.
    pub data: i64,
    pub constraint: u32,
    pub events: u8,
    /// The cost of a boxed propagator that takes no advice: to wake it is just to schedule it.
    pub only_schedules: Option<Cost>,
}

/// Everything about a variable but its domain.
pub(super) struct Links {
    pub watches: Vec<Watch>,
    /// The disequalities to apply when it is fixed.
    pub exclusions: Vec<Exclusion>,
    /// The flags that stand for its having a value, sorted by value. Few variables have any.
    pub literals: Option<Box<SmallVec<[Literal; 1]>>>,
    pub newest_membership: u32,
    /// The variable it was merged into by unification, or `NONE`.
    pub merged_into: u32,
    pub degree: u32,
    pub failures: u32,
    /// The constraint that made all the pending changes, and need not hear of them; or `NONE`.
    pub cause: u32,
    /// At least the events that anything above waits for.
    pub watched: u8,
    /// The events not yet passed on; not zero exactly while the variable is in the queue.
    pub pending: u8,
    /// How often it has changed in this call of `propagate` while unbounded.
    pub unbounded_changes: u8,
}

impl Default for Links {
    fn default() -> Links {
        Links {
            watches: Vec::new(),
            exclusions: Vec::new(),
            literals: None,
            newest_membership: NONE,
            merged_into: NONE,
            degree: 0,
            failures: 0,
            cause: NONE,
            watched: 0,
            pending: 0,
            unbounded_changes: 0,
        }
    }
}

/// Most variables of a large model have one or two constraints, so a list starts with room for two.
#[inline]
pub(super) fn push_sparingly<T>(list: &mut Vec<T>, item: T) {
    if list.capacity() == 0 {
        list.reserve_exact(2);
    }
    list.push(item);
}

/// One variable of one constraint. Those of a constraint are adjacent; those of a variable are chained.
#[derive(Clone, Copy)]
pub(super) struct Membership {
    pub var: Var,
    pub constraint: u32,
    pub previous: u32,
}

/// A constraint and its standing with the queue.
pub(super) struct Slot {
    pub form: Form,
    pub first_membership: u32,
    /// Deaf to events: entailed, or a sum that has yet to run for the first time.
    pub asleep: bool,
    pub queued: bool,
    /// What it adds to the degree of each of its variables.
    pub degree: u8,
    /// Whether another constraint's goal covers it, so that it shows none.
    pub implied: bool,
}

/// A propagator behind the trait.
pub(super) struct Boxed {
    /// Taken out while it runs.
    pub propagator: Option<Box<dyn Propagator>>,
    pub changed: Vec<u32>,
    pub cost: Cost,
    pub bytes: usize,
    pub constraint: u32,
    /// How many variables and words the store had when it was posted: all that it can refer to.
    pub vars: u32,
    pub words: u32,
}

impl Store {
    /// Adds a constraint. Its first run comes with the next `propagate`.
    pub fn post(&mut self, propagator: impl Propagator + 'static) -> ConstraintId {
        let cost = propagator.cost();
        let id = self.add_boxed(Box::new(propagator));
        self.schedule(id, cost);
        ConstraintId(id)
    }

    pub(super) fn add_boxed(&mut self, propagator: Box<dyn Propagator>) -> u32 {
        let index = self.boxed.len();
        let id = self.add_slot(Form::Boxed(index as u32));
        let bytes = size_of_val(&*propagator) + propagator.heap_bytes();
        self.outside_bytes += bytes;
        let (vars, words) = (self.extents.len() as u32, self.words.len() as u32);
        self.boxed.push(Boxed {
            propagator: None,
            changed: Vec::new(),
            cost: propagator.cost(),
            bytes,
            constraint: id,
            vars,
            words,
        });
        propagator.subscribe(&mut Subscriptions { store: self });
        self.boxed[index].propagator = Some(propagator);
        id
    }

    /// Adds a primitive constraint without running it.
    #[inline]
    pub(super) fn add_primitive(&mut self, primitive: impl Primitive) -> u32 {
        let id = self.add_slot(primitive.into());
        primitive.attach(self);
        id
    }

    /// Runs `post`, whose constraints show no residual goals: a global constraint implies them.
    pub(super) fn implied<T>(&mut self, post: impl FnOnce(&mut Store) -> T) -> T {
        let outer = std::mem::replace(&mut self.queue.implying, true);
        let result = post(self);
        self.queue.implying = outer;
        result
    }

    /// Adds a primitive constraint and runs it once.
    #[inline]
    pub(super) fn post_primitive(&mut self, primitive: impl Primitive) -> Pruned {
        let id = self.add_primitive(primitive);
        let outer = (self.queue.running, self.queue.cause);
        (self.queue.running, self.queue.cause) = (id, id);
        let result = primitive.run(self);
        (self.queue.running, self.queue.cause) = outer;
        result
    }

    fn add_slot(&mut self, form: Form) -> u32 {
        let first_membership = self.memberships.len() as u32;
        // What a running propagator posts restates it, and so does not count again.
        let degree = u8::from(!self.queue.restating);
        self.slots.push(Slot {
            form,
            first_membership,
            asleep: false,
            queued: false,
            degree,
            implied: self.queue.implying,
        });
        self.newest_constraint()
    }

    #[inline]
    pub(super) fn newest_constraint(&self) -> u32 {
        self.slots.len() as u32 - 1
    }

    pub(super) fn subscribe(&mut self, x: Var, on: Event, position: Option<u32>) {
        if let (Some(position), Some(boxed)) = (position, self.boxed.last_mut()) {
            boxed.changed.push(position);
        }
        let events = match on {
            Event::Fixed => event::FIXED,
            Event::Min => event::MIN | event::FIXED,
            Event::Max => event::MAX | event::FIXED,
            Event::Bounds => event::BOUNDS,
            Event::Domain => event::DOMAIN,
            Event::Never if self.is_fixed(x) => return,
            Event::Never => {
                self.enrol(x, 0);
                return;
            }
        };
        if !self.is_fixed(x) {
            let watch = Watch {
                data: position.unwrap_or(0).into(),
                constraint: self.newest_constraint(),
                events,
                only_schedules: self
                    .boxed
                    .last()
                    .filter(|_| position.is_none())
                    .map(|boxed| boxed.cost),
            };
            push_sparingly(&mut self.enrol(x, events).watches, watch);
        }
    }

    /// Makes `x` a variable of the newest constraint, which `events` wake.
    #[inline]
    pub(super) fn watch(&mut self, x: Var, events: u8) {
        self.watch_with(x, events, 0);
    }

    pub(super) fn watch_with(&mut self, x: Var, events: u8, data: i64) {
        if !self.is_fixed(x) {
            let constraint = self.newest_constraint();
            push_sparingly(
                &mut self.enrol(x, events).watches,
                Watch {
                    data,
                    constraint,
                    events,
                    only_schedules: None,
                },
            );
        }
    }

    /// Makes `x` a variable of the newest constraint, leaving the caller to arrange the waking.
    pub(super) fn enrol(&mut self, x: Var, events: u8) -> &mut Links {
        let constraint = self.newest_constraint();
        let links = &mut self.links[x.index()];
        links.watched |= events;
        links.degree += u32::from(self.slots[constraint as usize].degree);
        self.memberships.push(Membership {
            var: x,
            constraint,
            previous: links.newest_membership,
        });
        links.newest_membership = self.memberships.len() as u32 - 1;
        links
    }

    /// Drops all constraints but the first `keep`.
    pub(super) fn drop_constraints(&mut self, keep: usize) {
        while self.slots.len() > keep {
            let constraint = self.newest_constraint();
            let Slot {
                form,
                first_membership,
                degree,
                ..
            } = self.slots[constraint as usize];
            form.detach(self);
            for membership in self.memberships.drain(first_membership as usize..).rev() {
                let links = &mut self.links[membership.var.index()];
                links.newest_membership = membership.previous;
                links.degree -= u32::from(degree);
                if links
                    .watches
                    .last()
                    .is_some_and(|watch| watch.constraint == constraint)
                {
                    links.watches.pop();
                }
            }
            self.slots.pop();
        }
    }

    /// Puts a constraint to sleep until backtracking.
    #[inline]
    pub(super) fn retire(&mut self, constraint: u32) {
        self.slots[constraint as usize].asleep = true;
        if constraint < self.level.constraints {
            self.retired.push(constraint);
        }
    }

    /// The constraints on `x` that are not known to be entailed, newest first, perhaps with repeats.
    pub(super) fn constraints_on(&self, x: Var) -> impl Iterator<Item = u32> + '_ {
        let at = |index: u32| self.memberships.get(index as usize);
        std::iter::successors(
            at(self.links[x.index()].newest_membership),
            move |membership| at(membership.previous),
        )
        .map(|membership| membership.constraint)
        .filter(|&constraint| !self.slots[constraint as usize].asleep)
    }

    /// The variables of a constraint that were not fixed when it was posted.
    pub(super) fn scope(&self, constraint: u32) -> impl Iterator<Item = Var> + '_ {
        let first = self.slots[constraint as usize].first_membership as usize;
        self.memberships[first..]
            .iter()
            .take_while(move |m| m.constraint == constraint)
            .map(|m| m.var)
    }

    /// How many constraints have been posted on `x`, entailed ones too, as `ffc` counts them.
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
        let culprits: SmallVec<[Var; 8]> = match self.queue.clash {
            Some(pair) => SmallVec::from_slice(&pair),
            None if self.queue.running == NONE => return,
            None => self.scope(self.queue.running).collect(),
        };
        for x in culprits {
            let failures = &mut self.links[x.index()].failures;
            *failures = failures.saturating_add(1);
        }
    }
}
