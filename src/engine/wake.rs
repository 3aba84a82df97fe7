//! Wake-ups: what runs between two goals because of what the first one did.
//!
//! Binding an attributed variable, and scheduling a goal, both add to `pending`. The solve loop
//! empties it after the head of a clause, after a unification, a built-in or a cut: first the
//! solver hears of its variables, then the hooks and goals run in order, as an ordinary call.

use smallvec::SmallVec;

use super::{Machine, Outcome};
use crate::term::{Cell, Heap, Tag};

impl Machine {
    /// Runs `goal` as soon as the running built-in has succeeded. It is called in module `user`
    /// unless it is qualified, and may leave choice points.
    pub fn schedule(&mut self, goal: Cell) {
        let goal = self.heap.compound(atom!("call"), &[goal]);
        self.pending.push(goal);
    }

    /// Whether goals or bound attributed variables wait for the running built-in to return.
    pub fn has_pending(&self) -> bool {
        !self.pending.is_empty()
    }

    pub(super) fn schedule_hooks(&mut self, mut attributes: Cell, value: Cell) {
        while let Some([module, attribute, rest]) = self.heap.unpack(attributes, atom!("att")) {
            let hook = self
                .heap
                .compound(atom!("attr_unify_hook"), &[attribute, value]);
            let goal = self.heap.compound(atom!(":"), &[module, hook]);
            self.pending.push(goal);
            attributes = rest;
        }
    }

    /// Tells the solver of its bound variables, and leaves only goals pending.
    pub(super) fn wake_variables(&mut self) -> Outcome {
        while self.pending.iter().any(|cell| cell.tag() == Tag::AttVar) {
            let mut constrained: SmallVec<[(usize, Cell); 8]> = SmallVec::new();
            let waiting: SmallVec<[Cell; 8]> = self.pending.drain(..).collect();
            for cell in waiting {
                if cell.tag() != Tag::AttVar {
                    self.pending.push(cell);
                    continue;
                }
                let value = self.heap.deref(cell);
                constrained.extend(self.heap.solver_id(cell).map(|id| (id, value)));
                self.schedule_hooks(self.heap.get(cell.index() + Heap::ATTRIBUTES), value);
            }
            if !constrained.is_empty()
                && !self.lend_solver(|m, solver| solver.unify(m, &constrained))?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The conjunction of the pending goals, which are then no longer pending.
    pub(super) fn take_pending_goal(&mut self) -> Option<Cell> {
        // Balanced, so that calling a great many takes little more than linear time.
        while self.pending.len() > 1 {
            for at in (0..self.pending.len()).step_by(2) {
                self.pending[at / 2] = match self.pending.get(at..at + 2) {
                    Some(pair) => self.heap.compound(atom!(","), pair),
                    None => self.pending[at],
                };
            }
            self.pending.truncate(self.pending.len().div_ceil(2));
        }
        self.pending.pop()
    }
}
