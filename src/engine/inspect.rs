//! Looking at clauses as terms: the work of `clause/2,3` and `retract/1`.
//!
//! A scan's frame holds the head's arguments, so that the indexes serve it as they serve a call,
//! and after them the wanted body and clause reference.

use super::choice::Alternative;
use super::code::{Clause, ClauseRef};
use super::db::Cursor;
use super::frames::HEADER;
use super::solve::Next;
use super::{Machine, PredId};
use crate::term::Cell;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scan {
    Read,
    Erase,
}

impl Machine {
    /// Enumerates the clauses of `pred` that unify with `head :- body`, in place of the running
    /// built-in. `reference` is unified with the clause's reference unless it is `[]`.
    pub fn scan(&mut self, pred: PredId, [head, body, reference]: [Cell; 3], scan: Scan) -> bool {
        let Some(head) = self.heap.as_callable(head) else {
            return false;
        };
        let (frame, arity) = (self.active.frame, head.arity());
        self.stack.make_room(frame, arity + 2);
        let slots = self.stack.slots_mut(frame, arity + 2);
        slots[..arity].copy_from_slice(self.heap.slice(head.first, arity));
        slots[arity..].copy_from_slice(&[body, reference]);
        let cursor = self.db.open_cursor(pred, &self.heap, &slots[..arity]);
        self.continue_scan(cursor, scan, frame)
    }

    pub(super) fn retry_scan(&mut self, cursor: Cursor, scan: Scan, frame: usize) -> Next {
        self.next = self.stack.continuation(frame);
        let found = self.continue_scan(cursor, scan, frame);
        self.after(Ok(found))
    }

    fn continue_scan(&mut self, mut cursor: Cursor, scan: Scan, frame: usize) -> bool {
        let (pred, arity) = (cursor.pred, self.db[cursor.pred].functor.arity());
        let (key, args) = (self.first_key(frame, arity), self.stack.slots(frame, arity));
        let Some(clause) = self.db.resume(&mut cursor, key, &self.heap, args) else {
            return false;
        };
        if self
            .db
            .advance(&mut cursor, key, &self.heap, args)
            .is_some()
        {
            self.push_cursor(self.choice_here(frame, arity + 2, Alternative::Scan(cursor, scan)));
        }
        if !self.match_clause(clause, frame, arity) {
            return false;
        }
        let reference = self.stack.slot(frame, arity + 1);
        if reference != Cell::NIL {
            let found = self.clause_reference(pred, clause.order);
            return self.unify(reference, found);
        }
        if scan == Scan::Erase {
            self.erase(pred, clause.order);
        }
        true
    }

    /// Erases every clause of `pred` whose head unifies with `head`, binding nothing.
    pub fn erase_matching(&mut self, pred: PredId, head: Cell) {
        let Some(head) = self.heap.as_callable(head) else {
            return;
        };
        let (frame, arity) = (self.scratch_frame(head.arity() + 2), head.arity());
        let args = self.heap.slice(head.first, arity).to_vec();
        self.stack.slots_mut(frame, arity).copy_from_slice(&args);
        let any_body = self.heap.var();
        self.stack.set_slot(frame, arity, any_body);
        let key = self.first_key(frame, arity);
        let mut cursor = self.db.open_cursor(pred, &self.heap, &args);
        let mut candidate = self.db.resume(&mut cursor, key, &self.heap, &args);
        let mut doomed = Vec::new();
        while let Some(clause) = candidate {
            let top = self.heap.top();
            if self.tentatively(|m, _| m.match_clause(clause, frame, arity)) {
                doomed.push(clause.order);
            }
            self.heap.truncate(top);
            candidate = self.db.advance(&mut cursor, key, &self.heap, &args);
        }
        doomed.into_iter().for_each(|order| self.erase(pred, order));
    }

    /// A frame above all that is in use, for the running built-in.
    fn scratch_frame(&mut self, slots: usize) -> usize {
        let frame = self.choices.protected.max(self.active.end());
        self.stack.make_room(frame, slots);
        frame
    }

    fn match_clause(&mut self, clause: ClauseRef, frame: usize, arity: usize) -> bool {
        let body = self.stack.slot(frame, arity);
        let Some(rule) = &clause.rule else {
            // The fact's variables need slots of their own.
            let scratch = frame + HEADER + arity + 2;
            self.stack.make_room(scratch, arity);
            for slot in 0..arity {
                self.stack
                    .set_slot(scratch, slot, self.stack.slot(frame, slot));
            }
            return self.unify(body, Cell::boolean(true)) && self.match_head(clause, scratch);
        };
        let term = rule.term.load(&mut self.heap);
        let parts = self.heap.compound_at(term);
        let mut head = self.heap.arg(parts, 0);
        let mut stored_body = self.heap.arg(parts, 1);
        if parts.name() == atom!("=>") {
            stored_body = self
                .heap
                .compound(atom!(","), &[atom!("!").into(), stored_body]);
            if let Some([bare, guard]) = self.heap.unpack(head, atom!(",")) {
                (head, stored_body) = (bare, self.heap.compound(atom!(","), &[guard, stored_body]));
            }
        }
        let first = self.heap.as_callable(head).map_or(0, |head| head.first);
        (0..arity).all(|at| self.unify(self.stack.slot(frame, at), self.heap.get(first + at)))
            && self.unify(body, stored_body)
    }

    /// `'$clause'(Predicate, Order)`, which stays meaningless once the clause is erased.
    pub fn clause_reference(&mut self, pred: PredId, order: i64) -> Cell {
        let parts = [Cell::count(pred.index()), Cell::small(order)];
        self.heap.compound(atom!("$clause"), &parts)
    }

    /// The live clause that a reference names.
    pub fn referenced_clause(&self, reference: Cell) -> Option<&Clause> {
        let [pred, order] = self.heap.unpack(reference, atom!("$clause"))?;
        let pred = self.db.pred_at(pred.as_small()?.try_into().ok()?)?;
        self.db[pred].clauses.find(order.as_small()?)
    }

    /// A live clause as it was given: `Head`, `Head :- Body` or `Head => Body`.
    pub fn clause_term(&mut self, pred: PredId, order: i64) -> Option<Cell> {
        let clause = ClauseRef::new(self.db[pred].clauses.find(order)?);
        if let Some(rule) = &clause.rule {
            return Some(rule.term.load(&mut self.heap));
        }
        let functor = self.db[pred].functor;
        let args: Vec<Cell> = (0..functor.arity()).map(|_| self.heap.var()).collect();
        let scratch = self.scratch_frame(args.len());
        self.stack
            .slots_mut(scratch, args.len())
            .copy_from_slice(&args);
        self.match_head(clause, scratch)
            .then(|| self.heap.callable(functor.name(), &args))
    }
}
