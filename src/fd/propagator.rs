//! What a propagator is: the trait, and the words it uses to talk to the store.
//!
//! To write one, make a struct holding its variables, allocate any state that must follow
//! backtracking with `Store::new_words`, implement the trait, and hand it to `Store::post`.
//! Fields of the struct are *not* restored: use them for constants, scratch space and hints that
//! stay valid on backtracking. Write the plain recomputing version first; make it incremental after
//! it passes the property harness.
//!
//! A propagator must fail when its variables are all fixed and violate it, must cope with one
//! variable in several positions, and may rely on the `i64` readers only for variables that are
//! `Store::is_small`. Later unifications never change its variables: they are linked by equality.

use super::{Linear, Shape, Store, Var};

/// A domain became empty. Carried up by `?`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fail;

/// The result of pruning.
pub type Pruned = Result<(), Fail>;

/// Why propagation did not reach a fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The constraints have no solution.
    Failed,
    /// The stop check asked for it. Either undo, or call `propagate` again to go on.
    Stopped,
    /// A variable's only value is too large to compute.
    TooLarge,
}

impl From<Fail> for Halt {
    fn from(_: Fail) -> Halt {
        Halt::Failed
    }
}

/// How a run of a propagator ended, short of failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Running again at once would prune nothing: its own changes do not wake it.
    Stable,
    /// Its own changes, if it made any, wake it like anyone else's. Always safe.
    Unstable,
    /// It holds for all remaining values. It sleeps until backtracking, and leaves no residual goal.
    Entailed,
}

/// A kind of change to wake on. Each of the others includes `Fixed` or a move of its bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// One value is left.
    Fixed,
    /// The lower bound rose.
    Min,
    /// The upper bound fell.
    Max,
    /// Either bound moved.
    Bounds,
    /// Any value went.
    Domain,
    /// Nothing: the variable only counts as one of the constraint's, and shows its goal.
    Never,
}

/// How dear one run is. A propagator runs only when all cheaper ones are stable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cost {
    Constant,
    Linear,
    Quadratic,
    Cubic,
}

/// Collects a propagator's wake-up conditions when it is posted.
pub struct Subscriptions<'a> {
    pub(super) store: &'a mut Store,
}

impl Subscriptions<'_> {
    /// Wakes the propagator when `event` happens to `x`.
    pub fn watch(&mut self, x: Var, event: Event) {
        self.store.subscribe(x, event, None);
    }

    pub fn watch_all(&mut self, vars: &[Var], event: Event) {
        for &x in vars {
            self.watch(x, event);
        }
    }

    /// Counts `original` among its variables, though it watches `proxy` in its place.
    pub fn stand_in(&mut self, proxy: Var, original: Var) {
        if proxy != original {
            self.watch(original, Event::Never);
        }
    }

    /// Like `watch`, and puts `position` (below 2^31) in the `changed` list of the next run.
    pub fn advise(&mut self, x: Var, event: Event, position: usize) {
        self.store.subscribe(x, event, Some(position as u32));
    }

    /// Advises of each variable by its index in `vars`.
    pub fn advise_all(&mut self, vars: &[Var], event: Event) {
        for (position, &x) in vars.iter().enumerate() {
            self.advise(x, event, position);
        }
    }
}

/// The pruning rule of a constraint.
pub trait Propagator: Send {
    /// Says what wakes it. Called once, by `Store::post`.
    fn subscribe(&self, on: &mut Subscriptions);

    /// Prunes. `changed` holds the advised positions that saw their event since the last run, in
    /// any order and perhaps repeated; on the first run, all of them.
    fn propagate(&mut self, store: &mut Store, changed: &[u32]) -> Result<Status, Fail>;

    /// The goal that would post this constraint again, or `None` for a helper that another
    /// constraint's goal covers. Fixed variables may stay in it: they are shown as integers.
    fn describe(&self, _store: &Store) -> Option<Shape> {
        None
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }

    /// Called when two of its variables, `x` and `y`, have been unified. They are already kept
    /// equal, so this only serves to prune more or fail sooner.
    fn unified(&self, _store: &mut Store, _x: Var, _y: Var) -> Pruned {
        Ok(())
    }

    /// The constraint as a linear one, if it is that.
    fn as_linear(&self) -> Option<&Linear> {
        None
    }

    /// About how many bytes it holds beyond its own struct, for the memory limit.
    fn heap_bytes(&self) -> usize {
        0
    }
}
