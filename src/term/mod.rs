//! Terms: cells, the heap, atoms, numbers, the standard order and copying.
//!
//! `atom!("name")` gives an atom that is interned at build time; it also works as a pattern.
//! `atom!("[]")` is the empty list which, as in SWI-Prolog, is not the atom `'[]'`.

#[macro_use]
mod atom;
mod cell;
mod copy;
mod heap;
mod lists;
mod number;
mod order;
mod walk;

pub use atom::{Atom, AtomMarks, AtomTable};
pub use cell::{BoxKind, Cell, Functor, Tag};
pub use copy::{Attributes, TermBuffer};
pub use heap::{Compound, Heap, Term};
pub use number::Number;
pub use walk::CycleGuard;
