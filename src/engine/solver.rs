//! What the engine needs of a constraint solver, and what it offers one.
//!
//! A constrained variable is an attributed variable with a solver id. The engine never looks
//! behind the id.

use std::any::Any;

use super::trail::Entry;
use super::{Machine, Outcome, Result};
use crate::term::{Cell, Heap};

pub trait Solver: Any {
    /// A point to come back to. The engine takes one the first time the solver is used after a
    /// choice point; a cut makes marks needless without notice.
    fn mark(&mut self) -> u64;

    /// Undoes all that was done since `mark`. Marks are undone newest first, each at most once.
    fn undo(&mut self, mark: u64);

    /// Prolog has bound these constrained variables. Each id comes with the dereferenced term that
    /// its variable now is: anything, another constrained or attributed variable included.
    fn unify(&mut self, m: &mut Machine, bound: &[(usize, Cell)]) -> Outcome;

    /// Module-qualified goals that state every constraint reachable from `vars`, the unbound
    /// constrained variables of some term. Copies of the term get copies of the goals posted.
    fn residual_goals(&mut self, m: &mut Machine, vars: &[Cell]) -> Result<Vec<Cell>>;

    /// Asked at each poll, with the number of choice points: whether a collection now would free
    /// much that the last one could not.
    fn wants_collection(&mut self, choices: usize) -> bool;

    /// A collection is under way: a chance to drop what is dead. `reached` lists the ids of the
    /// unbound variables that Prolog can still reach, now or after backtracking, other than through
    /// the solver's roots. `marks` are all that can still be undone, oldest first, and may be
    /// rewritten, as may the ids on the heap.
    fn collect(&mut self, heap: &mut Heap, reached: &[usize], marks: &mut [u64]);

    /// Every heap cell that the solver holds, each once. The collector reads, then rewrites them.
    fn roots(&mut self, visit: &mut dyn FnMut(&mut Cell));

    /// Memory in use. Asked often, so it must be cheap.
    fn bytes(&self) -> usize;
}

impl Machine {
    pub fn install_solver(&mut self, solver: Box<dyn Solver>) {
        self.solver = Some(solver);
    }

    /// Lends out the solver for changes that backtracking undoes. `work` must not run goals (it
    /// can [`Machine::schedule`] them), copy constrained terms or ask for the solver again.
    #[inline]
    pub fn with_solver<S: Solver, T>(&mut self, work: impl FnOnce(&mut Machine, &mut S) -> T) -> T {
        self.lend_solver(|m, solver| {
            let solver: &mut dyn Any = solver;
            work(m, solver.downcast_mut().expect("the installed solver"))
        })
    }

    /// Says that the solver has a mark from after the newest choice point. A built-in that used the
    /// solver calls this when it is retried, if it will undo more of the solver's work by itself.
    #[inline]
    pub fn keep_solver_mark(&mut self) {
        self.trail.solver_marked = self.trail.entries.len();
    }

    #[inline]
    pub(super) fn lend_solver<T>(
        &mut self,
        work: impl FnOnce(&mut Machine, &mut dyn Solver) -> T,
    ) -> T {
        let mut solver = self.solver.take().expect("installed and not lent out");
        self.mark_solver(&mut *solver);
        let result = work(self, &mut *solver);
        self.solver = Some(solver);
        result
    }

    /// Makes sure that backtracking to the newest choice point undoes what `solver` does next.
    /// Needed only after pushing a choice point while the solver is lent out.
    #[inline]
    pub fn mark_solver(&mut self, solver: &mut dyn Solver) {
        let newest = self.choices.stack.last().map_or(0, |c| c.trail_top);
        if self.trail.solver_marked <= newest {
            self.trail.entries.push(Entry {
                index: Entry::SOLVER,
                old: Cell::from_bits(solver.mark()),
            });
            self.trail.solver_marked = self.trail.entries.len();
        }
    }

    #[inline(never)]
    pub(super) fn undo_solver(&mut self, mark: Cell) {
        self.trail.solver_marked = 0;
        let solver = self.solver.as_mut().expect("not lent out");
        solver.undo(mark.bits());
    }

    /// Gives a dereferenced variable a solver id, and returns the variable that carries it.
    #[inline]
    pub fn set_solver_id(&mut self, var: Cell, id: usize) -> Cell {
        let attvar = self.make_attributed(var);
        self.assign(attvar.index() + Heap::SOLVER_ID, Cell::count(id));
        attvar
    }

    /// Binds a dereferenced constrained variable on the solver's word, so that only its other
    /// attributes wake. True if it has any.
    #[inline]
    pub fn bind_solved(&mut self, var: Cell, value: Cell) -> bool {
        let attributes = self.heap.attributes(var);
        self.assign(var.index(), value);
        if attributes != Cell::NIL {
            self.schedule_hooks(attributes, value);
        }
        attributes != Cell::NIL
    }
}
