//! Unchecked access to one frame's slots and one clause's patterns, for the inner loop.
//!
//! With bounds checks, and the reloads of each vector's address that come with them, a call takes
//! many more instructions; `docs/architecture.md` has the figure. Debug builds check every access.

use std::marker::PhantomData;

use super::code::Clause;
use super::frames::{Continuation, HEADER, SLACK, Stack};
use crate::term::{Cell, Functor, Tag};

/// Where the pointers and the variables of a clause's patterns lead.
///
/// Invariants:
/// - Every index comes from the clause's own code, so it is within the clause's cells or slots.
/// - The stack holds the frame's slots and `SLACK` cells more, beyond this frame and beyond every
///   frame that a choice point protects: `Stack::make_room` sees to that when a frame gets its clause.
/// - The stack does not grow while the scope is in use. It grows only between the goals of a body.
#[derive(Clone, Copy)]
pub struct Scope<'c> {
    cells: *const Cell,
    slots: *mut Cell,
    clause: PhantomData<&'c Clause>,
    /// How many cells each pointer may reach.
    #[cfg(debug_assertions)]
    reach: (usize, usize),
}

impl<'c> Scope<'c> {
    #[inline(always)]
    pub fn new(stack: &mut Stack, frame: usize, clause: &'c Clause) -> Scope<'c> {
        debug_assert!(frame + HEADER + clause.slots as usize + SLACK <= stack.len());
        Scope {
            cells: clause.cells.as_ptr(),
            slots: stack.as_mut_ptr().wrapping_add(frame + HEADER),
            clause: PhantomData,
            #[cfg(debug_assertions)]
            reach: (clause.cells.len(), stack.len() - frame - HEADER),
        }
    }

    #[inline(always)]
    pub fn cells(self, start: usize, len: usize) -> &'c [Cell] {
        #[cfg(debug_assertions)]
        assert!(start + len <= self.reach.0);
        // SAFETY: within the clause's cells by the first invariant; they never change.
        unsafe { std::slice::from_raw_parts(self.cells.add(start), len) }
    }

    #[inline(always)]
    fn place(self, slot: usize) -> *mut Cell {
        #[cfg(debug_assertions)]
        assert!(slot < self.reach.1);
        self.slots.wrapping_add(slot)
    }

    #[inline(always)]
    pub fn slot(self, slot: usize) -> Cell {
        // SAFETY: within the stack by the invariants, and no reference into it is alive.
        unsafe { self.place(slot).read() }
    }

    #[inline(always)]
    pub fn set_slot(self, slot: usize, cell: Cell) {
        // SAFETY: as for `slot`.
        unsafe { self.place(slot).write(cell) }
    }

    /// Starts the frame of a callee `distance` cells above this one, at the end of this frame or
    /// of a protected one. Its arguments are this scope's slots from `distance` on.
    #[inline(always)]
    pub fn open_callee(self, distance: usize, then: Continuation) {
        self.set_slot(distance - HEADER, then.into());
    }

    /// The functor of a compound pattern, and the patterns of its arguments.
    #[inline(always)]
    pub fn parts(self, pattern: Cell) -> (Functor, &'c [Cell]) {
        let at = pattern.index();
        if pattern.tag() == Tag::List {
            return (Functor::CONS, self.cells(at, 2));
        }
        let functor = self.cells(at, 1)[0].functor_value();
        (functor, self.cells(at + 1, functor.arity()))
    }

    pub fn box_cells(self, pattern: Cell) -> &'c [Cell] {
        let at = pattern.index();
        self.cells(at, 1 + self.cells(at, 1)[0].box_words())
    }
}
