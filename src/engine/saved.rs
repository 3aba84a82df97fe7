//! Copies of terms that keep their constraints.
//!
//! The solver's ids mean nothing in a copy, so the residual goals are copied with the term and
//! posted again, by a scheduled goal, when the copy comes back to the heap.

use super::{Machine, Result};
use crate::term::{Attributes, Cell, Heap, TermBuffer};

/// A term off the heap, with its attributes and constraints.
#[derive(Clone, Debug)]
pub struct SavedTerm {
    buffer: TermBuffer,
    /// The buffer holds `Term-Goals`.
    constrained: bool,
}

impl SavedTerm {
    pub(super) fn unconstrained(heap: &mut Heap, term: Cell) -> SavedTerm {
        SavedTerm {
            buffer: TermBuffer::of(heap, term, Attributes::Keep),
            constrained: false,
        }
    }

    pub fn cells(&self) -> &[Cell] {
        self.buffer.cells()
    }
}

impl Machine {
    /// Whether `term` reaches a constrained variable. It costs nothing while the store is empty.
    pub fn is_constrained(&self, term: Cell) -> bool {
        let has_id = |&var: &Cell| self.heap.solver_id(var).is_some();
        self.solver_bytes() > 0 && self.heap.attributed_variables(term).iter().any(has_id)
    }

    /// The solver's goals for the constrained variables that `term` reaches, directly, through
    /// attributes or through those goals.
    pub fn constraint_goals(&mut self, term: Cell) -> Result<Vec<Cell>> {
        let (mut reach, mut goals, mut known) = (term, Vec::new(), 0);
        loop {
            let mut vars = self.heap.attributed_variables(reach);
            let others = vars.iter().any(|&v| self.heap.attributes(v) != Cell::NIL);
            vars.retain(|&var| self.heap.solver_id(var).is_some());
            if vars.len() == known || (known > 0 && !others) {
                return Ok(goals);
            }
            known = vars.len();
            goals = self.lend_solver(|m, solver| solver.residual_goals(m, &vars))?;
            reach = self
                .heap
                .list_with_tail([reach].into_iter().chain(goals.clone()), Cell::NIL);
        }
    }

    /// `Term-Goals`, where the list `Goals` states the constraints on `term`.
    pub fn with_constraint_goals(&mut self, term: Cell) -> Result<Cell> {
        let goals = self.constraint_goals(term)?;
        let goals = self.heap.list(&goals);
        Ok(self.heap.compound(atom!("-"), &[term, goals]))
    }

    /// Schedules the goals of a copy of what [`Machine::with_constraint_goals`] gave, and returns
    /// the term.
    pub fn post_constraint_goals(&mut self, pair: Cell) -> Cell {
        let [term, goals] = self.heap.unpack(pair, atom!("-")).expect("Term-Goals");
        for goal in self.heap.list_prefix(goals).0 {
            self.schedule(goal);
        }
        term
    }

    pub fn save(&mut self, term: Cell) -> Result<SavedTerm> {
        let mut buffer = TermBuffer::default();
        let root = buffer.reserve(1);
        let constrained = buffer.copy_into(root, &mut self.heap, term, Attributes::Keep);
        if constrained {
            let pair = self.with_constraint_goals(term)?;
            buffer = TermBuffer::of(&mut self.heap, pair, Attributes::Keep);
        }
        Ok(SavedTerm {
            buffer,
            constrained,
        })
    }

    /// A fresh copy. Its constraints are posted once the running built-in has succeeded.
    pub fn restore(&mut self, saved: &SavedTerm) -> Cell {
        let term = saved.buffer.load(&mut self.heap);
        self.note_attributed_in(term);
        match saved.constrained {
            true => self.post_constraint_goals(term),
            false => term,
        }
    }

    /// `copy_term/2`.
    pub fn copy(&mut self, term: Cell) -> Result<Cell> {
        let saved = self.save(term)?;
        Ok(self.restore(&saved))
    }
}
