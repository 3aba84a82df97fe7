//! Unification, without the occurs check and safe on cyclic terms.
//!
//! A failed unification may leave bindings behind; the backtracking that follows undoes them.

use smallvec::SmallVec;

use super::Machine;
use crate::term::{Cell, CycleGuard, Tag};

impl Machine {
    #[inline(always)]
    pub fn unify(&mut self, a: Cell, b: Cell) -> bool {
        let (a, b) = (self.heap.deref(a), self.heap.deref(b));
        self.unify_shallow(a, b)
            .unwrap_or_else(|| self.unify_small(a, b, &mut 0))
    }

    /// Unifies with a small integer or an atom.
    #[inline(always)]
    pub(super) fn unify_immediate(&mut self, term: Cell, immediate: Cell) -> bool {
        let term = self.heap.deref(term);
        if term.is_var() {
            self.bind(term, immediate);
            return true;
        }
        term == immediate
    }

    /// `None` for two different pointers of one kind.
    #[inline(always)]
    fn unify_shallow(&mut self, a: Cell, b: Cell) -> Option<bool> {
        if a == b {
            return Some(true);
        }
        let (var, value) = match (a.is_var(), b.is_var()) {
            (true, false) => (a, b),
            (false, true) => (b, a),
            // A plain variable gives way to an attributed one, and else the younger to the older.
            (true, true) if a.tag() == Tag::AttVar && b.tag() == Tag::AttVar => {
                self.attvars_in_order(a, b)
            }
            (true, true) if a.tag() == b.tag() && a.index() < b.index() => (b, a),
            (true, true) if a.tag() == Tag::AttVar && b.tag() == Tag::Ref => (b, a),
            (true, true) => (a, b),
            (false, false) => return (a.tag() != b.tag() || a.is_immediate()).then_some(false),
        };
        self.bind(var, value);
        Some(true)
    }

    /// The one to bind, and the one to keep. One whose attributes were all deleted counts as plain.
    #[inline(never)]
    fn attvars_in_order(&self, a: Cell, b: Cell) -> (Cell, Cell) {
        let rank = |var: Cell| (!self.heap.is_attributed(var), var.index());
        if rank(a) > rank(b) { (a, b) } else { (b, a) }
    }

    /// Two different pointers of one kind. Small terms, the usual case, need no explicit stack and
    /// no cycle guard; `steps` bounds the recursion.
    #[inline(never)]
    fn unify_small(&mut self, a: Cell, b: Cell, steps: &mut u32) -> bool {
        *steps += 1;
        if *steps > 64 || a.tag() == Tag::Boxed {
            return self.unify_pointers(a, b);
        }
        let (p, q) = (self.heap.compound_at(a), self.heap.compound_at(b));
        if p.functor != q.functor {
            return false;
        }
        for at in 0..p.arity() {
            let (x, y) = (self.heap.arg(p, at), self.heap.arg(q, at));
            match self.unify_shallow(x, y) {
                Some(true) => {}
                None if self.unify_small(x, y, steps) => {}
                _ => return false,
            }
        }
        true
    }

    #[inline(never)]
    fn unify_pointers(&mut self, mut a: Cell, mut b: Cell) -> bool {
        let mut guard = CycleGuard::new(&self.heap);
        // Runs of arguments still to unify: where they are in each term, and how many.
        let mut runs: SmallVec<[(usize, usize, usize); 8]> = SmallVec::new();
        let (mut x, mut y, mut left) = (0, 0, 0);
        loop {
            if a.tag() == Tag::Boxed {
                if self.heap.box_cells(a) != self.heap.box_cells(b) {
                    return false;
                }
            } else {
                let (p, q) = (self.heap.compound_at(a), self.heap.compound_at(b));
                if p.functor != q.functor {
                    return false;
                }
                if guard.enter((a, b)) {
                    if left > 0 {
                        runs.push((x, y, left));
                    }
                    (x, y, left) = (p.first, q.first, p.arity());
                }
            }
            loop {
                if left == 0 {
                    let Some(run) = runs.pop() else { return true };
                    (x, y, left) = run;
                }
                a = self.heap.deref(self.heap.get(x));
                b = self.heap.deref(self.heap.get(y));
                (x, y, left) = (x + 1, y + 1, left - 1);
                match self.unify_shallow(a, b) {
                    Some(true) => {}
                    Some(false) => return false,
                    None => break,
                }
            }
        }
    }

    /// Unifies if that is possible, and leaves no bindings if it is not: for a built-in that tries
    /// candidates in turn. Attributes wake later, and may still fail.
    pub fn try_unify(&mut self, a: Cell, b: Cell) -> bool {
        self.can_unify(a, b) && self.unify(a, b)
    }

    /// Whether two terms unify, attributes aside.
    pub fn can_unify(&mut self, a: Cell, b: Cell) -> bool {
        self.tentatively(|m, _| m.unify(a, b))
    }
}
