//! Patterns: matching them against the heap in place, and building the terms they stand for.
//!
//! A pattern is a cell. Integers and atoms stand for themselves, and pointers point into the
//! clause's own cells. The other three tags say what to do with a variable: see [`first`],
//! [`later`] and [`VOID`]. Which occurrence is the first is settled depth first, left to right, so
//! every walk must keep that order.

use super::Machine;
use super::code::Slot;
use super::scope::Scope;
use crate::term::{Cell, Functor, Tag};

/// A variable that occurs once.
pub const VOID: Cell = Cell::new(Tag::Header, 0);

/// The occurrence of a variable that sets its slot.
pub fn first(slot: Slot) -> Cell {
    Cell::new(Tag::AttVar, slot as usize)
}

/// An occurrence of a variable whose slot is set.
pub fn later(slot: Slot) -> Cell {
    Cell::new(Tag::Ref, slot as usize)
}

/// The functor of a compound pattern, and the patterns of its arguments.
#[inline(always)]
pub fn parts(cells: &[Cell], pattern: Cell) -> (Functor, &[Cell]) {
    let at = pattern.index();
    if pattern.tag() == Tag::List {
        return (Functor::CONS, &cells[at..at + 2]);
    }
    let functor = cells[at].functor_value();
    (functor, &cells[at + 1..at + 1 + functor.arity()])
}

pub fn box_cells(cells: &[Cell], pattern: Cell) -> &[Cell] {
    let at = pattern.index();
    &cells[at..at + 1 + cells[at].box_words()]
}

/// Each variable occurrence in a pattern, as a pattern.
pub fn visit_variables(cells: &[Cell], pattern: Cell, visit: &mut impl FnMut(Cell)) {
    let mut stack: smallvec::SmallVec<[Cell; 16]> = smallvec::smallvec![pattern];
    while let Some(pattern) = stack.pop() {
        if pattern.is_var() {
            visit(pattern);
        } else if pattern.is_compound() {
            stack.extend_from_slice(parts(cells, pattern).1);
        }
    }
}

/// Rust recursion stops at this nesting; an explicit stack takes over.
const MAX_NESTING: u32 = 48;

impl Machine {
    /// Unifies the term that `pattern` stands for with `value`.
    #[inline(always)]
    pub(super) fn match_pattern(&mut self, scope: Scope, pattern: Cell, value: Cell) -> bool {
        if pattern.tag() != Tag::List {
            return self.match_part(scope, pattern, value, 0);
        }
        // One list cell is by far the commonest compound pattern.
        let parts = scope.cells(pattern.index(), 2);
        let (head, tail) = (parts[0], parts[1]);
        let value = self.heap.deref(value);
        if value.tag() == Tag::List {
            let at = value.index();
            self.match_part(scope, head, self.heap.get(at), 0)
                && self.match_part(scope, tail, self.heap.get(at + 1), 0)
        } else if value.is_var() {
            let at = self.heap.allocate(2);
            self.build_part(scope, head, at, 0);
            self.build_part(scope, tail, at + 1, 0);
            self.bind(value, Cell::new(Tag::List, at));
            true
        } else {
            false
        }
    }

    #[inline(always)]
    fn match_part(&mut self, scope: Scope, pattern: Cell, value: Cell, nesting: u32) -> bool {
        // Tests in order of frequency beat a jump table here and below.
        if pattern.is_var() {
            if pattern.tag() == Tag::Ref {
                return self.unify(scope.slot(pattern.index()), value);
            }
            scope.set_slot(pattern.index(), value);
            true
        } else if pattern.is_immediate() {
            self.unify_immediate(value, pattern)
        } else {
            pattern == VOID || self.match_pointer(scope, pattern, value, nesting)
        }
    }

    #[inline(never)]
    fn match_pointer(
        &mut self,
        scope: Scope,
        mut pattern: Cell,
        mut value: Cell,
        nesting: u32,
    ) -> bool {
        loop {
            value = self.heap.deref(value);
            if value.is_var() {
                let built = self.build_pointer(scope, pattern, nesting);
                self.bind(value, built);
                return true;
            }
            if value.tag() != pattern.tag() {
                return false;
            }
            if value.tag() == Tag::Boxed {
                return self.heap.box_cells(value) == scope.box_cells(pattern);
            }
            if nesting > MAX_NESTING {
                let built = self.build_pointer(scope, pattern, nesting);
                return self.unify(built, value);
            }
            let (functor, args) = scope.parts(pattern);
            let compound = self.heap.compound_at(value);
            let (true, Some((&last, rest))) = (functor == compound.functor, args.split_last())
            else {
                return functor == compound.functor;
            };
            for (at, &arg) in (compound.first..).zip(rest) {
                if !self.match_part(scope, arg, self.heap.get(at), nesting + 1) {
                    return false;
                }
            }
            (pattern, value) = (last, self.heap.get(compound.first + rest.len()));
            if !pattern.is_compound() {
                return self.match_part(scope, pattern, value, nesting);
            }
        }
    }

    /// The term that `pattern` stands for, not dereferenced.
    #[inline(always)]
    pub(super) fn build(&mut self, scope: Scope, pattern: Cell) -> Cell {
        if pattern.tag() == Tag::Ref {
            return scope.slot(pattern.index());
        }
        if pattern.is_var() {
            let var = self.heap.var();
            scope.set_slot(pattern.index(), var);
            var
        } else if pattern.is_immediate() {
            pattern
        } else {
            self.build_pointer(scope, pattern, 0)
        }
    }

    /// Builds an argument into the allocated heap cell `at`.
    #[inline(always)]
    fn build_part(&mut self, scope: Scope, pattern: Cell, at: usize, nesting: u32) {
        let cell = if pattern.is_var() {
            if pattern.tag() == Tag::Ref {
                return self.heap.set(at, scope.slot(pattern.index()));
            }
            scope.set_slot(pattern.index(), Cell::new(Tag::Ref, at));
            Cell::new(Tag::Ref, at)
        } else if pattern.is_immediate() {
            pattern
        } else if pattern == VOID {
            Cell::new(Tag::Ref, at)
        } else {
            self.build_pointer(scope, pattern, nesting)
        };
        self.heap.set(at, cell);
    }

    #[inline(never)]
    fn build_pointer(&mut self, scope: Scope, pattern: Cell, nesting: u32) -> Cell {
        if pattern == VOID {
            return self.heap.var();
        }
        if pattern.tag() == Tag::Boxed {
            let cells = scope.box_cells(pattern);
            let at = self.heap.allocate(cells.len());
            self.heap.slice_mut(at, cells.len()).copy_from_slice(cells);
            return Cell::new(Tag::Boxed, at);
        }
        let (functor, args) = scope.parts(pattern);
        let (built, first) = self.heap.allocate_compound(functor);
        if nesting > MAX_NESTING {
            self.build_deep(scope, args, first);
            return built;
        }
        for (at, &arg) in (first..).zip(args) {
            self.build_part(scope, arg, at, nesting + 1);
        }
        built
    }

    #[cold]
    fn build_deep(&mut self, scope: Scope, args: &[Cell], first: usize) {
        let mut runs = vec![(args, first)];
        while let Some((args, at)) = runs.pop() {
            let Some((&arg, rest)) = args.split_first() else {
                continue;
            };
            if !rest.is_empty() {
                runs.push((rest, at + 1));
            }
            if arg.is_compound() {
                let (functor, inner) = scope.parts(arg);
                let (built, first) = self.heap.allocate_compound(functor);
                self.heap.set(at, built);
                runs.push((inner, first));
            } else {
                self.build_part(scope, arg, at, 0);
            }
        }
    }
}
