//! Choosing and trying the clauses of a call.
//!
//! The next candidate is found before a clause is tried, so the last one leaves no choice point.
//! When there is another, the head and the guards still run first: if they fail, or a cut follows
//! them, no choice point is ever pushed.

use super::choice::{Alternative, Choice};
use super::code::{ClauseRef, Op};
use super::db::{Cursor, Key, key_of_term};
use super::frames::Continuation;
use super::pattern::VOID;
use super::scope::Scope;
use super::solve::Next;
use super::{Error, Machine, PredId};
use crate::term::Cell;

impl Machine {
    #[inline(always)]
    pub(super) fn first_key(&self, frame: usize, arity: usize) -> Key {
        match arity {
            0 => Key::ANY,
            _ => key_of_term(&self.heap, self.heap.deref(self.stack.slot(frame, 0))),
        }
    }

    /// The only clause that the call can match, if a glance at the first argument shows that.
    /// Otherwise the clauses are tried the general way, which says what is next.
    #[inline(always)]
    pub(super) fn sole_clause(&mut self, id: PredId, frame: usize) -> Result<ClauseRef, Next> {
        let pred = &self.db[id];
        let key = self.first_key(frame, pred.functor.arity());
        let candidates = pred.clauses.short_list();
        for (position, candidate) in candidates.iter().enumerate() {
            if candidate.key.admits(key) {
                let clause = ClauseRef::new(&candidate.clause);
                if (candidate.is_last && key != Key::ANY) || position + 1 == candidates.len() {
                    return Ok(clause);
                }
                let cursor = Cursor::unindexed(id, position, self.db.generation());
                return Err(self.try_clauses(cursor, clause, key, frame));
            }
        }
        Err(if candidates.is_empty() {
            self.enter_indexed(id, frame)
        } else {
            Next::Backtrack
        })
    }

    #[inline(never)]
    fn enter_indexed(&mut self, id: PredId, frame: usize) -> Next {
        let args = self.stack.slots(frame, self.db[id].functor.arity());
        let cursor = self.db.open_cursor(id, &self.heap, args);
        self.retry_clauses(cursor, frame)
    }

    /// Goes on from the first candidate at or after the cursor.
    #[inline(always)]
    pub(super) fn retry_clauses(&mut self, mut cursor: Cursor, frame: usize) -> Next {
        let args = self
            .stack
            .slots(frame, self.db[cursor.pred].functor.arity());
        let key = self.first_key(frame, args.len());
        match self.db.resume(&mut cursor, key, &self.heap, args) {
            Some(clause) => self.try_clauses(cursor, clause, key, frame),
            None => Next::Backtrack,
        }
    }

    #[inline(always)]
    pub(super) fn match_head(&mut self, clause: ClauseRef, frame: usize) -> bool {
        self.stack.make_room(frame, clause.slots as usize);
        let scope = Scope::new(&mut self.stack, frame, &clause);
        for (slot, &pattern) in scope.cells(0, clause.matched as usize).iter().enumerate() {
            if pattern != VOID && !self.match_pattern(scope, pattern, scope.slot(slot)) {
                return false;
            }
        }
        true
    }

    #[inline(always)]
    pub(super) fn start_body(
        &mut self,
        clause: ClauseRef,
        frame: usize,
        pc: usize,
        barrier: usize,
    ) -> Next {
        if clause.ops.is_empty() {
            self.next = self.stack.continuation(frame);
        } else {
            self.stack.commit(frame, clause, barrier);
            self.next = Continuation::new(frame, pc);
        }
        Next::Proceed
    }

    /// Tries `clause`, which the cursor is at, and the candidates after it.
    #[inline(never)]
    fn try_clauses(
        &mut self,
        mut cursor: Cursor,
        mut clause: ClauseRef,
        key: Key,
        frame: usize,
    ) -> Next {
        let arity = self.db[cursor.pred].functor.arity();
        let (barrier, boundary) = (self.choice_count(), self.trail.boundary);
        let (heap_top, trail_top) = (self.heap.top(), self.trail.entries.len());
        loop {
            let args = self.stack.slots(frame, arity);
            let following = self.db.advance(&mut cursor, key, &self.heap, args);
            self.trail.boundary = following.map_or(boundary, |_| heap_top);
            let passed = match self.match_head(clause, frame) {
                true => self.run_guards(clause, frame),
                false => None,
            };
            match (passed, following) {
                (None, None) => return Next::Backtrack,
                (None, Some(following)) => {
                    self.rewind(heap_top, trail_top);
                    clause = following;
                }
                (Some(pc), None) => return self.start_body(clause, frame, pc, barrier),
                (Some(pc), Some(_)) => {
                    if matches!(clause.ops.get(pc), Some(Op::Cut)) && self.pending.is_empty() {
                        self.trail.boundary = boundary;
                        return self.start_body(clause, frame, pc + 1, barrier);
                    }
                    let choice = self.choice_here(frame, arity, Alternative::Clauses(cursor));
                    self.push_cursor(Choice {
                        heap_top,
                        trail_top,
                        ..choice
                    });
                    return self.start_body(clause, frame, pc, barrier);
                }
            }
        }
    }

    /// How many guards have passed, or `None` if one has failed.
    #[inline(always)]
    fn run_guards(&mut self, clause: ClauseRef, frame: usize) -> Option<usize> {
        if clause.guards == 0 || !self.pending.is_empty() {
            return Some(0);
        }
        let scope = Scope::new(&mut self.stack, frame, &clause);
        for (pc, guard) in clause.ops[..clause.guards as usize].iter().enumerate() {
            match self.run_guard(scope, guard) {
                Some(true) => {}
                Some(false) => return None,
                None => return Some(pc),
            }
        }
        Some(clause.guards as usize)
    }

    /// Pushes a choice point that holds a cursor, so that the clauses it can see are kept.
    #[inline(always)]
    pub(super) fn push_cursor(&mut self, choice: Choice) {
        if let Some(cursor) = choice.cursor()
            && self.db[cursor.pred].dynamic
        {
            self.db.note_cursor(&cursor, &self.choices.stack);
        }
        self.push_choice(choice);
    }

    /// Enters a predicate of `=>` rules: a head must match without binding the goal, and it is an
    /// error if no rule commits. Each rule's body starts with its guard and a cut.
    #[inline(never)]
    pub(super) fn try_rules(&mut self, mut cursor: Cursor, frame: usize) -> Next {
        let functor = self.db[cursor.pred].functor;
        let (barrier, key) = (self.choice_count(), self.first_key(frame, functor.arity()));
        let args: smallvec::SmallVec<[Cell; 8]> = self.stack.slots(frame, functor.arity()).into();
        while let Some(clause) = self.db.resume(&mut cursor, key, &self.heap, &args) {
            cursor.step_past(&clause);
            let choice = self.choice_here(frame, functor.arity(), Alternative::Rules(cursor));
            self.push_cursor(choice);
            if self.match_head(clause, frame) && self.trail.entries.len() == choice.trail_top {
                return self.start_body(clause, frame, 0, barrier);
            }
            self.pop_choice();
        }
        let goal = self.heap.callable(functor.name(), &args);
        let goal = match self.db[cursor.pred].module {
            atom!("user") => goal,
            module => self.heap.qualified(module, goal),
        };
        self.throw_from(frame, Error::existence(atom!("matching_rule"), goal))
    }
}
