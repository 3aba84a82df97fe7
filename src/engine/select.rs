//! Choosing and trying the clauses of a call.
//!
//! The next candidate is found before a clause is tried, so the last one leaves no choice point.
//! When there is another, the head and the guards still run first: if they fail, or a cut follows
//! them, no choice point is ever pushed.

use super::choice::{Alternative, Choice};
use super::code::ClauseRef;
use super::db::{Cursor, Key, key_of_term, may_match};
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
            if candidate.admits(key) {
                let clause = ClauseRef::new(&candidate.clause);
                if (candidate.is_last && key != Key::ANY) || position + 1 == candidates.len() {
                    return Ok(clause);
                }
                return Err(self.try_short_list(id, position, key, frame, self.db.generation()));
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
        let pred = &self.db[cursor.pred];
        let key = self.first_key(frame, pred.functor.arity());
        if let Some(position) = pred.clauses.short_position(&cursor) {
            return self.try_short_list(cursor.pred, position, key, frame, cursor.generation);
        }
        let args = self.stack.slots(frame, pred.functor.arity());
        match self.db.resume(&mut cursor, key, &self.heap, args) {
            Some(clause) => self.try_chain(cursor, clause, key, frame),
            None => Next::Backtrack,
        }
    }

    /// Runs a clause that has no alternative.
    #[inline(never)]
    pub(super) fn run_clause(&mut self, clause: ClauseRef, frame: usize) -> Next {
        match self.match_head(clause, frame) {
            true => self.start_body(clause, frame, 0, self.choice_count()),
            false => Next::Backtrack,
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

    /// Tries the candidates of a short list from `position` on, for a call made in `generation`.
    #[inline(never)]
    fn try_short_list(
        &mut self,
        id: PredId,
        mut position: usize,
        key: Key,
        frame: usize,
        generation: u64,
    ) -> Next {
        loop {
            let (pred, heap) = (&self.db[id], &self.heap);
            let candidates = pred.clauses.short_list();
            let clause = ClauseRef::new(&candidates[position].clause);
            let following = loop {
                position += 1;
                let Some(next) = candidates.get(position) else {
                    break None;
                };
                // A closer look only serves to save a choice point, which a cut does as well.
                if next.admits(key)
                    && next.clause.born <= generation
                    && (clause.commits
                        || may_match(&next.clause, heap, |at| self.stack.slot(frame, at)))
                {
                    break Some(ClauseRef::new(&next.clause));
                }
            };
            let cursor =
                following.map(|next| move || Cursor::at(id, position, next.order, generation));
            if let Some(next) = self.try_clause(clause, frame, cursor) {
                return next;
            }
        }
    }

    /// Tries `clause`, which the cursor is at, and the candidates after it.
    #[inline(never)]
    fn try_chain(
        &mut self,
        mut cursor: Cursor,
        mut clause: ClauseRef,
        key: Key,
        frame: usize,
    ) -> Next {
        loop {
            let args = self
                .stack
                .slots(frame, self.db[cursor.pred].functor.arity());
            let following = self.db.advance(&mut cursor, key, &self.heap, args);
            if let Some(next) = self.try_clause(clause, frame, following.map(|_| || cursor)) {
                return next;
            }
            clause = following.unwrap_or(clause);
        }
    }

    /// Tries a clause; `rest` gives the cursor for the candidates after it, if there are any.
    /// `None` if those are to be tried now.
    #[inline(always)]
    fn try_clause(
        &mut self,
        clause: ClauseRef,
        frame: usize,
        rest: Option<impl FnOnce() -> Cursor>,
    ) -> Option<Next> {
        let (heap_top, trail_top) = (self.heap.top(), self.trail.entries.len());
        let boundary = self.trail.boundary;
        if rest.is_some() {
            self.trail.boundary = heap_top;
        }
        let passed = match self.match_head(clause, frame) {
            true => self.run_guards(clause, frame),
            false => None,
        };
        self.trail.boundary = boundary;
        let barrier = self.choice_count();
        let Some(mut pc) = passed else {
            self.rewind(heap_top, trail_top);
            return rest.is_none().then_some(Next::Backtrack);
        };
        if clause.commits && pc == clause.guards as usize && self.pending.is_empty() {
            pc += 1;
        } else if let Some(rest) = rest {
            let cursor = rest();
            let arity = self.db[cursor.pred].functor.arity();
            let choice = self.choice_here(frame, arity, Alternative::Clauses(cursor));
            self.push_cursor(Choice {
                heap_top,
                trail_top,
                ..choice
            });
        }
        Some(self.start_body(clause, frame, pc, barrier))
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
