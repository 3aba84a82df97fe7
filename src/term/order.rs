//! The standard order of terms: variables, numbers, strings, atoms, compounds.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::{Cell, CycleGuard, Heap, Number, Tag, Term};

impl Heap {
    #[inline]
    pub fn compare(&self, a: Cell, b: Cell) -> Ordering {
        let (a, b) = (self.deref(a), self.deref(b));
        match (a.tag(), b.tag()) {
            _ if a == b => Ordering::Equal,
            (Tag::Int, Tag::Int) => a.small_value().cmp(&b.small_value()),
            (Tag::Atom, Tag::Atom) => self.atoms.compare(a.atom_value(), b.atom_value()),
            (Tag::Int, Tag::Atom | Tag::Struct | Tag::List) => Ordering::Less,
            (Tag::Atom | Tag::Struct | Tag::List, Tag::Int) => Ordering::Greater,
            _ if !a.is_compound() && b.is_compound() => Ordering::Less,
            _ if a.is_compound() && !b.is_compound() => Ordering::Greater,
            _ => self.compare_trees(a, b),
        }
    }

    /// `==/2`.
    #[inline]
    pub fn identical(&self, a: Cell, b: Cell) -> bool {
        let (a, b) = (self.deref(a), self.deref(b));
        let has_parts = a.is_compound() || a.tag() == Tag::Boxed;
        a == b || (has_parts && a.tag() == b.tag() && self.compare_trees(a, b).is_eq())
    }

    fn compare_trees(&self, mut a: Cell, mut b: Cell) -> Ordering {
        let mut guard = CycleGuard::new(self);
        // Runs of arguments still to compare: where they are in each term, and how many.
        let mut stack: SmallVec<[(usize, usize, usize); 8]> = SmallVec::new();
        loop {
            let order = if a == b {
                Ordering::Equal
            } else if a.tag() == Tag::Int && b.tag() == Tag::Int {
                a.small_value().cmp(&b.small_value())
            } else if a.is_compound() && b.is_compound() {
                let (x, y) = (self.compound_at(a), self.compound_at(b));
                if x.functor != y.functor {
                    let by_arity = x.arity().cmp(&y.arity());
                    return by_arity.then_with(|| self.atoms.compare(x.name(), y.name()));
                }
                if x.arity() > 0 && guard.enter((a, b)) {
                    stack.push((x.first, y.first, x.arity()));
                }
                Ordering::Equal
            } else {
                self.compare_leaves(a, b)
            };
            let (true, Some((x, y, left))) = (order.is_eq(), stack.last_mut()) else {
                return order;
            };
            (a, b) = (self.deref(self.get(*x)), self.deref(self.get(*y)));
            (*x, *y, *left) = (*x + 1, *y + 1, *left - 1);
            if *left == 0 {
                stack.pop();
            }
        }
    }

    fn compare_leaves(&self, a: Cell, b: Cell) -> Ordering {
        let rank = |term: &Term| match term {
            Term::Var(_) => 0,
            Term::Number(_) => 1,
            Term::String(_) => 2,
            Term::Atom(_) => 3,
            Term::Compound(_) => 4,
        };
        match (self.view(a), self.view(b)) {
            (Term::Var(x), Term::Var(y)) => x.index().cmp(&y.index()),
            (Term::Number(x), Term::Number(y)) => compare_numbers(&x, &y),
            (Term::Atom(x), Term::Atom(y)) => self.atoms.compare(x, y),
            (Term::String(x), Term::String(y)) => x.cmp(y),
            (x, y) => rank(&x).cmp(&rank(&y)),
        }
    }
}

/// By value, with a float before an equal integer and NaN before all.
fn compare_numbers(a: &Number, b: &Number) -> Ordering {
    let is_nan = |n: &Number| matches!(n, Number::Float(f) if f.is_nan());
    match (a.compare(b), a, b) {
        (None, ..) => is_nan(b).cmp(&is_nan(a)),
        (Some(Ordering::Equal), Number::Float(x), Number::Float(y)) => x.total_cmp(y),
        (Some(Ordering::Equal), Number::Float(_), _) => Ordering::Less,
        (Some(Ordering::Equal), _, Number::Float(_)) => Ordering::Greater,
        (Some(order), ..) => order,
    }
}
