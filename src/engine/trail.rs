//! Binding variables and changing cells so that backtracking undoes it.
//!
//! A cell needs trailing only if it is older than the newest choice point. The solver keeps its
//! own undo log; the trail holds a mark into it wherever it was first touched after a choice.

use super::Machine;
use crate::term::{Cell, Heap, Tag};

#[derive(Clone, Copy)]
pub struct Entry {
    /// A heap index, or `SOLVER`.
    pub index: usize,
    /// What the cell held, or the bits of the solver's mark.
    pub old: Cell,
}

impl Entry {
    pub const SOLVER: usize = usize::MAX;
}

#[derive(Default)]
pub struct Trail {
    pub entries: Vec<Entry>,
    /// Cells below this index are trailed.
    pub boundary: usize,
    /// Backtracking leaves the heap below this index, where non-backtrackable terms live.
    pub floor: usize,
    /// Just past the newest solver mark, or 0 if that is not known.
    pub solver_marked: usize,
}

impl Machine {
    /// Binds a dereferenced, unbound variable. Its attributes wake before the next goal.
    #[inline(always)]
    pub fn bind(&mut self, var: Cell, value: Cell) {
        debug_assert!(self.heap.get(var.index()) == var && var != value);
        self.heap.set(var.index(), value);
        if var.index() < self.trail.boundary {
            self.push_trail(var.index(), var);
        }
        if var.tag() == Tag::AttVar {
            self.pending.push(var);
        }
    }

    /// As [`Machine::bind`], but nothing wakes.
    pub fn bind_quietly(&mut self, var: Cell, value: Cell) {
        self.assign(var.index(), value);
    }

    #[inline(always)]
    fn push_trail(&mut self, index: usize, old: Cell) {
        self.trail.entries.push(Entry { index, old });
    }

    /// Overwrites a heap cell until backtracking.
    pub fn assign(&mut self, index: usize, value: Cell) {
        if index < self.trail.boundary {
            self.push_trail(index, self.heap.get(index));
        }
        self.heap.set(index, value);
    }

    /// Overwrites a heap cell for good. `value` is kept whatever backtracking does.
    pub fn assign_permanently(&mut self, index: usize, value: Cell) {
        if !value.is_immediate() {
            self.freeze_heap();
        }
        self.heap.set(index, value);
    }

    pub(super) fn freeze_heap(&mut self) {
        self.trail.floor = self.heap.top();
        self.trail.boundary = self.heap.top();
    }

    /// Turns a dereferenced variable into one that can carry attributes, and returns that.
    pub fn make_attributed(&mut self, var: Cell) -> Cell {
        if var.tag() == Tag::AttVar {
            return var;
        }
        let attvar = self.heap.attvar();
        self.bind(var, attvar);
        self.note_attributed(attvar);
        attvar
    }

    /// Replaces the `att(Module, Value, Rest)` list of a dereferenced variable.
    pub fn set_attributes(&mut self, var: Cell, attributes: Cell) {
        self.attributes_used = true;
        let attvar = self.make_attributed(var);
        self.assign(attvar.index() + Heap::ATTRIBUTES, attributes);
    }

    #[inline(always)]
    pub(super) fn undo_to(&mut self, height: usize) {
        while self.trail.entries.len() > height
            && let Some(entry) = self.trail.entries.pop()
        {
            if entry.index == Entry::SOLVER {
                self.undo_solver(entry.old);
            } else {
                self.heap.set(entry.index, entry.old);
            }
        }
    }

    /// Runs `probe` and undoes its bindings, waking nothing. The heap keeps what it allocates.
    /// It is given the trail's height, for [`Machine::bound_since`]; it must not run goals.
    pub fn tentatively<T>(&mut self, probe: impl FnOnce(&mut Machine, usize) -> T) -> T {
        let (height, pending) = (self.trail.entries.len(), self.pending.len());
        let boundary = std::mem::replace(&mut self.trail.boundary, self.heap.top());
        let result = probe(self, height);
        self.undo_to(height);
        self.pending.truncate(pending);
        self.trail.boundary = boundary;
        result
    }

    /// The variables bound since the trail had this height, oldest first, with their bindings.
    pub fn bound_since(&self, height: usize) -> impl Iterator<Item = (Cell, Cell)> {
        let entries = self.trail.entries[height..].iter();
        entries
            .filter(|entry| entry.old.is_var() && entry.old.index() == entry.index)
            .map(|entry| (entry.old, self.heap.get(entry.index)))
    }
}
