//! The search loop: depth first, on a stack of alternatives, each with the mark to return to.
//!
//! The loop runs until a solution, or until the host must have a turn at some node. It then leaves
//! a *pause* on the stack. The host may resume a pause any number of times, having changed the store
//! as it likes, and the search goes on below it each time. Backtracking never passes a pause by
//! itself, since only the host can undo what the host did: it reports `Event::Failed`, and the
//! host calls `Search::leave` when it has no more to try there.

use super::branch::{Decision, Deferred, Test};
use crate::fd::{Halt, Int, LIMIT, Mark, Pruned, Store, Var};

/// Steps between two calls of `Host::tick`.
const STEPS_PER_TICK: u32 = 256;

/// How much the log of words may grow before its repeats are dropped.
const LONG_LOG: usize = 1 << 20;

/// What decides the shape of the tree.
pub trait Strategy {
    /// What is to be done at a node.
    type Task: Copy;

    /// Does a task at a node where propagation has finished, pushing any alternatives first.
    fn step(
        &mut self,
        store: &mut Store,
        stack: &mut Stack<Self::Task>,
        host: &mut dyn Host,
        task: Self::Task,
    ) -> Step<Self::Task>;

    /// Propagation has failed, and the store has not been undone yet.
    fn failed(&mut self, _store: &mut Store, _stack: &mut Stack<Self::Task>) {}

    /// Backtracking has come to an alternative or a pause. The result, if any, is a height of the
    /// stack to give up everything above.
    fn revisit(&mut self, _task: &Self::Task) -> Option<usize> {
        None
    }

    /// The host is about to have a turn, in which it may post constraints.
    fn pausing(&mut self) {}

    /// Whether it needs each change since the newest branching to be in the store's log.
    fn reads_log(&self) -> bool;

    /// The cost of the best solution so far, if it is optimising.
    fn best_cost(&self) -> Option<&Int> {
        None
    }
}

/// How a task ended.
pub enum Step<T> {
    Then(T),
    /// Propagate this pruning, and go on if it holds.
    Pruned(Pruned, T),
    /// Let the host do the next part.
    Ask(T),
    Fail,
    Solution,
    Blocked(Obstacle),
}

/// Why a search cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Halt(Halt),
    /// The entry at this position has infinitely many values and no first one.
    Unbounded(usize),
    /// A solution leaves an objective without a value.
    OpenObjective,
}

/// Why the loop has returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Solution,
    /// A pause, because something that the host watches has changed.
    Woke,
    /// A pause, because the strategy asked for one.
    Asked,
    /// Nothing is left below the newest pause, or at all if there is none.
    Failed,
    /// As `Failed`, and the host must not resume that pause again.
    Abandoned,
    Blocked(Obstacle),
}

/// Whoever runs a search.
pub trait Host {
    /// Whether it needs a turn now that these variables have become fixed.
    fn watches(&self, fixed: &[Var]) -> bool;

    /// A number drawn uniformly from `0..limit`.
    fn random_below(&mut self, limit: &Int) -> Int;

    fn random_index(&mut self, count: usize) -> usize {
        let drawn = self.random_below(&Int::Small(count as i64));
        drawn.to_i64().unwrap_or(0) as usize
    }

    /// Called now and then, to show progress.
    fn tick(&mut self, store: &Store, best_cost: Option<&Int>);
}

struct Frame<T> {
    /// For a pause, the level at which it was last resumed.
    mark: Mark,
    is_pause: bool,
    task: T,
}

/// The alternatives and pauses on the path to the current node, oldest first.
pub struct Stack<T> {
    frames: Vec<Frame<T>>,
    /// Backtracking discards the frames from this height up.
    given_up: usize,
    /// The big value of each frame's decision, if it has one.
    big_values: Vec<Int>,
}

impl<T> Stack<T> {
    /// Leaves `task` to be done in the present state, on backtracking.
    #[inline(always)]
    pub(super) fn push(&mut self, store: &mut Store, task: T) {
        self.frames.push(Frame {
            mark: store.mark(),
            is_pause: false,
            task,
        });
    }

    /// A decision for the frame that is pushed next.
    #[inline(always)]
    pub(super) fn defer(&mut self, Decision { x, test, value }: Decision) -> Deferred {
        match value {
            Int::Small(value) if value.unsigned_abs() < LIMIT as u64 => {
                Deferred::small(x, test, value)
            }
            big => {
                self.big_values.resize(self.frames.len(), Int::ZERO);
                self.big_values.push(big);
                Deferred {
                    is_big: true,
                    ..Deferred::small(x, test, 0)
                }
            }
        }
    }

    /// The decision of the frame that was popped last.
    #[inline(always)]
    pub(super) fn recall(&self, deferred: Deferred) -> Decision {
        let value = match deferred.is_big {
            true => self.big_values[self.frames.len()].clone(),
            false => Int::Small(deferred.value),
        };
        Decision::new(deferred.x, deferred.test, value)
    }

    /// Prunes for the decision of the frame that was popped last.
    #[inline(always)]
    pub(super) fn apply(&self, store: &mut Store, deferred: Deferred) -> Pruned {
        match deferred {
            Deferred {
                x,
                test: Test::NotEqual,
                is_big: false,
                value,
            } => store.remove(x, value),
            _ => self.recall(deferred).apply(store),
        }
    }

    pub(super) fn height(&self) -> usize {
        self.frames.len()
    }

    /// Makes the backtracking that follows skip all but the first `height` frames.
    pub(super) fn give_up(&mut self, height: usize) {
        self.given_up = self.given_up.min(height);
    }
}

/// A search in progress.
pub struct Search<S: Strategy> {
    pub strategy: S,
    stack: Stack<S::Task>,
    /// The level at which it began.
    root: Mark,
    steps_to_tick: u32,
    /// The length of the store's log of words at which to shorten it.
    long_log: usize,
}

impl<S: Strategy> Search<S> {
    pub fn new(store: &Store, strategy: S) -> Search<S> {
        Search {
            strategy,
            stack: Stack {
                frames: Vec::new(),
                given_up: usize::MAX,
                big_values: Vec::new(),
            },
            root: store.level,
            steps_to_tick: STEPS_PER_TICK,
            long_log: store.word_log.len() + LONG_LOG,
        }
    }

    /// How many alternatives and pauses there are. A pause is named by the height below it.
    pub fn height(&self) -> usize {
        self.stack.height()
    }

    /// Whether the newest of the first `height` frames is an alternative, not a pause.
    pub fn has_alternative(&self, height: usize) -> bool {
        self.stack.frames[..height]
            .last()
            .is_some_and(|frame| !frame.is_pause)
    }

    /// Leaves a pause at which `task` is to be done.
    pub fn pause(&mut self, task: S::Task) {
        self.stack.frames.push(Frame {
            mark: self.root,
            is_pause: true,
            task,
        });
    }

    /// The task to run in order to resume a pause, if that is still there.
    pub fn resume(&mut self, store: &Store, pause: usize) -> Option<S::Task> {
        let frame = self
            .stack
            .frames
            .get_mut(pause)
            .filter(|frame| frame.is_pause)?;
        frame.mark = store.level;
        let task = frame.task;
        self.stack.frames.truncate(pause + 1);
        self.stack.given_up = usize::MAX;
        Some(task)
    }

    /// Forgets a pause and all that came after it.
    pub fn leave(&mut self, pause: usize) {
        self.stack.frames.truncate(pause);
    }

    /// Searches on from `task`, or from the newest alternative if there is none.
    pub fn run(&mut self, store: &mut Store, host: &mut impl Host, next: Option<S::Task>) -> Event {
        let event = self.explore(store, host, next);
        store.queue.prunes_freely = false;
        store.queue.prunes_sparingly = false;
        event
    }

    #[inline(always)]
    fn explore(
        &mut self,
        store: &mut Store,
        host: &mut impl Host,
        mut next: Option<S::Task>,
    ) -> Event {
        loop {
            let task = match next.take().map_or_else(|| self.backtrack(store), Ok) {
                Ok(task) => task,
                Err(event) => return event,
            };
            self.steps_to_tick -= 1;
            if self.steps_to_tick == 0 && self.tick(store, host) {
                return Event::Blocked(Obstacle::Halt(Halt::Stopped));
            }
            let fixed_before = store.fixed.len();
            let (pruned, task) = match self.strategy.step(store, &mut self.stack, host, task) {
                Step::Pruned(pruned, task) => (pruned, task),
                Step::Then(task) => {
                    next = Some(task);
                    continue;
                }
                Step::Ask(task) => {
                    self.pause(task);
                    return Event::Asked;
                }
                Step::Fail => continue,
                Step::Solution => return Event::Solution,
                Step::Blocked(obstacle) => return Event::Blocked(obstacle),
            };
            store.statistics.nodes += 1;
            let propagated = match pruned {
                Ok(()) => store.propagate(),
                Err(fail) => Err(store.reason(fail)),
            };
            match propagated {
                Ok(()) => {
                    let fixed = &store.fixed[fixed_before..];
                    if store.has_woken_host() || host.watches(fixed) {
                        self.strategy.pausing();
                        self.pause(task);
                        return Event::Woke;
                    }
                    next = Some(task);
                }
                Err(Halt::Failed) => {
                    store.statistics.failures += 1;
                    self.strategy.failed(store, &mut self.stack);
                }
                Err(halt) => return Event::Blocked(Obstacle::Halt(halt)),
            }
        }
    }

    /// True if the search must stop. Propagation asks that too, but some steps do not propagate.
    #[cold]
    fn tick(&mut self, store: &mut Store, host: &mut impl Host) -> bool {
        self.steps_to_tick = STEPS_PER_TICK;
        if store.word_log.len() > self.long_log {
            self.squeeze_log(store);
        }
        host.tick(store, self.strategy.best_cost());
        store.must_stop()
    }

    /// Refuting the values of a wide domain one by one logs the same words again and again.
    fn squeeze_log(&mut self, store: &mut Store) {
        let is_paused = |frame: &Frame<S::Task>| frame.is_pause;
        let first = self.stack.frames.iter().rposition(is_paused);
        let floor = first.map_or(self.root, |pause| self.stack.frames[pause].mark);
        let newer = &mut self.stack.frames[first.map_or(0, |pause| pause + 1)..];
        let current = store.level;
        let mut stretches = Vec::with_capacity(newer.len());
        for frame in newer.iter().rev() {
            store.level = frame.mark;
            store.squeeze_word_log();
            stretches.push(store.word_log.split_off(frame.mark.word_log as usize));
        }
        store.level = floor;
        store.squeeze_word_log();
        for (frame, stretch) in newer.iter_mut().zip(stretches.iter().rev()) {
            frame.mark.word_log = store.word_log.len() as u32;
            store.level = frame.mark;
            store.word_log.extend(stretch);
        }
        (store.level.extent_log, store.level.vars) = (current.extent_log, current.vars);
        self.long_log = 2 * store.word_log.len() + LONG_LOG;
    }

    #[inline(always)]
    fn backtrack(&mut self, store: &mut Store) -> Result<S::Task, Event> {
        let stack = &mut self.stack;
        while let Some(frame) = stack.frames.pop() {
            if stack.frames.len() < stack.given_up {
                stack.given_up = self.strategy.revisit(&frame.task).unwrap_or(usize::MAX);
            }
            let wanted = stack.frames.len() < stack.given_up;
            if frame.is_pause {
                stack.frames.push(frame);
                return Err(if wanted {
                    Event::Failed
                } else {
                    Event::Abandoned
                });
            }
            if wanted {
                store.undo(frame.mark);
                // The mark is spent, so domains saved since the one before need not be saved again.
                if !self.strategy.reads_log() {
                    store.level = stack.frames.last().map_or(self.root, |older| older.mark);
                }
                return Ok(frame.task);
            }
        }
        Err(Event::Failed)
    }
}
