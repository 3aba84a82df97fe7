//! Walking over a term's subterms, with an explicit stack and safely on cycles.

use std::hash::Hash;
use std::ops::ControlFlow;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::{Cell, Heap};

/// Ends a walk over cyclic or much-shared terms, at no cost to a walk over ordinary ones: it
/// starts to remember places only after more steps than such a walk is likely to take.
pub struct CycleGuard<K> {
    free_steps: usize,
    seen: FxHashSet<K>,
    /// A place of the past, renewed ever more rarely. Meeting it again hints at a cycle.
    landmark: Option<K>,
    steps: usize,
}

impl<K: Hash + Eq + Copy> CycleGuard<K> {
    #[inline]
    pub fn new(heap: &Heap) -> Self {
        CycleGuard {
            free_steps: heap.top().min(1 << 20),
            seen: FxHashSet::default(),
            landmark: None,
            steps: 0,
        }
    }

    /// Whether the walk must look into `place`; false only if it has been there before.
    #[inline]
    pub fn enter(&mut self, place: K) -> bool {
        if self.steps < self.free_steps {
            self.steps += 1;
            if self.landmark == Some(place) {
                self.free_steps /= 2;
            } else if self.steps.is_power_of_two() {
                self.landmark = Some(place);
            }
            return true;
        }
        self.seen.insert(place)
    }
}

impl Heap {
    /// Visits each variable occurrence, depth first and left to right, until `visit` breaks.
    /// With `attributes`, the walk goes on into the attributes of the variables it meets.
    pub fn visit_variables(
        &self,
        term: Cell,
        attributes: bool,
        mut visit: impl FnMut(Cell) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut guard = CycleGuard::new(self);
        let mut entered = FxHashSet::default();
        let mut stack: SmallVec<[Cell; 32]> = smallvec![term];
        while let Some(cell) = stack.pop() {
            let cell = self.deref(cell);
            if cell.is_var() {
                visit(cell)?;
                if attributes && self.attributes(cell) != Cell::NIL && entered.insert(cell) {
                    stack.push(self.attributes(cell));
                }
            } else if cell.is_compound() && guard.enter(cell) {
                let compound = self.compound_at(cell);
                let args = self.slice(compound.first, compound.arity());
                stack.extend(args.iter().rev().copied().filter(|a| !a.is_immediate()));
            }
        }
        ControlFlow::Continue(())
    }

    /// The distinct variables of a term, in order of first occurrence.
    pub fn variables(&self, term: Cell) -> Vec<Cell> {
        self.distinct_variables(term, false, |_| true)
    }

    /// The attributed variables of a term and, in turn, of their attributes.
    pub fn attributed_variables(&self, term: Cell) -> Vec<Cell> {
        self.distinct_variables(term, true, |var| self.is_attributed(var))
    }

    fn distinct_variables(
        &self,
        term: Cell,
        attributes: bool,
        wanted: impl Fn(Cell) -> bool,
    ) -> Vec<Cell> {
        let mut found: IndexSet<Cell, FxBuildHasher> = IndexSet::default();
        let _ = self.visit_variables(term, attributes, |var| {
            if wanted(var) {
                found.insert(var);
            }
            ControlFlow::Continue(())
        });
        found.into_iter().collect()
    }

    pub fn is_ground(&self, term: Cell) -> bool {
        self.visit_variables(term, false, |_| ControlFlow::Break(()))
            .is_continue()
    }

    /// Whether the dereferenced variable `var` occurs in `term`.
    pub fn occurs(&self, var: Cell, term: Cell) -> bool {
        let visit = |other| match other == var {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        self.visit_variables(term, false, visit).is_break()
    }

    /// Whether the term, written out in full, has at most `limit` compound subterms.
    /// A term that passes is not cyclic.
    pub fn is_smaller_than(&self, term: Cell, limit: usize) -> bool {
        let mut stack: SmallVec<[Cell; 32]> = smallvec![term];
        let mut count = 0;
        while let Some(cell) = stack.pop() {
            if let Some(compound) = self.as_compound(cell) {
                count += 1;
                if count > limit {
                    return false;
                }
                stack.extend(self.args(compound).filter(|arg| arg.is_compound()));
            }
        }
        true
    }

    pub fn is_cyclic(&self, term: Cell) -> bool {
        !self.is_smaller_than(term, self.top().min(1 << 21)) && !self.cycle_entries(term).is_empty()
    }

    /// The compound subterms at which a depth-first walk comes back to where it has been.
    /// Naming these makes the term finite.
    pub fn cycle_entries(&self, term: Cell) -> Vec<Cell> {
        let mut entries: IndexSet<Cell, FxBuildHasher> = IndexSet::default();
        let mut finished: FxHashMap<Cell, bool> = FxHashMap::default();
        let mut stack = vec![(self.deref(term), false)];
        while let Some((cell, leaving)) = stack.pop() {
            if leaving {
                finished.insert(cell, true);
            } else if let Some(compound) = self.as_compound(cell) {
                match finished.get(&cell) {
                    Some(true) => {}
                    Some(false) => drop(entries.insert(cell)),
                    None => {
                        finished.insert(cell, false);
                        stack.push((cell, true));
                        stack.extend(self.args(compound).rev().map(|arg| (arg, false)));
                    }
                }
            }
        }
        entries.into_iter().collect()
    }
}
