//! The solver as the engine sees it: marks, the unify hook and garbage collection.

use std::time::Instant;

use super::expression::Scratch;
use super::session::{Posted, Session};
use super::terms;
use crate::engine::{Machine, Outcome, Result, Solver};
use crate::fd::{Mark, Store, Var};
use crate::term::{Cell, Heap};

/// How far the memory left to the solver may drift before the stop check is made anew.
const MEMORY_DRIFT: usize = 1 << 18;
/// A store smaller than this is never worth a collection of its own.
const NEGLIGIBLE_BYTES: usize = 1 << 21;
/// Extra collections allowed for each doubling of the store.
const RETRIES: u8 = 4;

#[derive(Default)]
pub struct Bridge {
    store: Store,
    /// The Prolog variable of each of the solver's; `[]`, or beyond the end, if it has none.
    cells: Vec<Cell>,
    /// The engine's marks are indexes into this.
    marks: Vec<Mark>,
    scratch: Scratch,
    /// The deadline and memory limit that the store's stop check has.
    limits: Option<(Option<Instant>, usize)>,
    retry: Retry,
}

/// A collection can free only what was made since the newest choice point and the newest pending
/// global constraint. A loop may have one of those at most moments, so a collection that leaves much
/// behind asks for another at a better one.
#[derive(Default)]
struct Retry {
    /// The number of choice points at the latest poll.
    choices: usize,
    /// Collect again when there are fewer choice points than this.
    below: usize,
    attempts: u8,
    /// The size of the store that is taken to be in use.
    settled_bytes: usize,
}

impl Bridge {
    #[inline]
    pub fn session<'a>(&'a mut self, m: &'a mut Machine) -> Session<'a> {
        let watch = m.watch();
        let current = |(deadline, bytes): (Option<Instant>, usize)| {
            deadline == watch.deadline && bytes.abs_diff(watch.solver_bytes) < MEMORY_DRIFT
        };
        if !self.limits.is_some_and(current) {
            self.limits = Some((watch.deadline, watch.solver_bytes));
            self.store.set_stop_check(Box::new(move |bytes| {
                watch.interrupt.load(std::sync::atomic::Ordering::Relaxed)
                    || bytes > watch.solver_bytes + MEMORY_DRIFT
                    || watch
                        .deadline
                        .is_some_and(|deadline| deadline <= Instant::now())
            }));
        }
        self.quiet_session(m)
    }

    /// A session for work that does not propagate, and so needs no fresh limits.
    #[inline]
    pub fn quiet_session<'a>(&'a mut self, m: &'a mut Machine) -> Session<'a> {
        Session {
            m,
            store: &mut self.store,
            cells: &mut self.cells,
            scratch: &mut self.scratch,
        }
    }

    /// Drops the variables and constraints made since `base` that nothing can reach.
    fn compact(&mut self, heap: &mut Heap, reached: &[usize], base: Mark) {
        let Some(moves) = self
            .store
            .compact(base, reached.iter().map(|&id| Var::from_index(id)))
        else {
            return;
        };
        let old_cells = self
            .cells
            .split_off(moves.first.index().min(self.cells.len()));
        let mut renumbered = Vec::new();
        for (old, new) in moves.survivors {
            let Some(&cell) = old_cells
                .get(old.index() - moves.first.index())
                .filter(|&&cell| cell != Cell::NIL)
            else {
                continue;
            };
            self.cells.resize(new.index(), Cell::NIL);
            self.cells.push(cell);
            let var = heap.deref(cell);
            if heap.solver_id(var) == Some(old.index()) {
                renumbered.push((var, new));
            }
        }
        for (var, new) in renumbered {
            heap.set(var.index() + Heap::SOLVER_ID, Cell::count(new.index()));
        }
    }
}

impl Session<'_> {
    /// Takes in that Prolog has bound the variable of `x` to `value`.
    fn absorb(&mut self, x: Var, value: Cell) -> Posted {
        let value = self.m.heap.deref(value);
        if let Some(y) = self.known_var(value) {
            self.store.unify(y, x)?;
        } else if value.is_var() {
            self.m.set_solver_id(value, x.index());
        } else {
            self.store
                .fix_exact(x, &terms::integer(&self.m.heap, value)?)?;
        }
        Ok(())
    }
}

impl Solver for Bridge {
    fn mark(&mut self) -> u64 {
        self.marks.push(self.store.mark());
        self.marks.len() as u64 - 1
    }

    fn undo(&mut self, mark: u64) {
        self.store.undo(self.marks[mark as usize]);
        self.marks.truncate(mark as usize);
        self.cells.truncate(self.store.var_count());
    }

    fn unify(&mut self, m: &mut Machine, bound: &[(usize, Cell)]) -> Outcome {
        self.session(m).post(|s| {
            bound
                .iter()
                .try_for_each(|&(id, value)| s.absorb(Var::from_index(id), value))
        })
    }

    fn residual_goals(&mut self, m: &mut Machine, vars: &[Cell]) -> Result<Vec<Cell>> {
        Ok(self.session(m).residual_goals(vars))
    }

    fn wants_collection(&mut self, choices: usize) -> bool {
        self.retry.choices = choices;
        choices < self.retry.below && self.store.newest_propagator_is_spent()
    }

    fn collect(&mut self, heap: &mut Heap, reached: &[usize], marks: &mut [u64]) {
        self.marks = marks
            .iter()
            .map(|&mark| self.marks[mark as usize])
            .collect();
        marks
            .iter_mut()
            .zip(0..)
            .for_each(|(mark, index)| *mark = index);
        let base = self.marks.last().copied().unwrap_or_default();
        self.compact(heap, reached, base);
        let (bytes, retry) = (self.store.memory(), &mut self.retry);
        if bytes > 2 * retry.settled_bytes + NEGLIGIBLE_BYTES && retry.attempts < RETRIES {
            retry.attempts += 1;
            retry.below = retry.choices + usize::from(self.store.is_mostly_newer_than(base));
        } else {
            let settled_bytes = if retry.attempts == RETRIES {
                bytes
            } else {
                bytes.min(retry.settled_bytes)
            };
            *retry = Retry {
                settled_bytes,
                ..Retry::default()
            };
        }
    }

    fn roots(&mut self, visit: &mut dyn FnMut(&mut Cell)) {
        self.cells.iter_mut().for_each(visit);
    }

    fn bytes(&self) -> usize {
        self.store.memory() + size_of_val(&self.cells[..]) + size_of_val(&self.marks[..])
    }
}
