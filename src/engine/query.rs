//! Running a goal from Rust.
//!
//! A query stands on a barrier choice point and a frame of its own. Queries nest, and close in
//! the reverse order. Running one may collect garbage, after which every cell that Rust holds is
//! stale: get them again from [`Machine::query_goal`] or [`Machine::argument`].

use super::choice::Alternative;
use super::frames::{Activation, Continuation, HEADER};
use super::solve::Next;
use super::{Error, Machine, Outcome, PredId, Result};
use crate::term::{Atom, Cell};

/// Each level of nesting takes Rust stack.
const MAX_DEPTH: usize = 100;

#[must_use = "a query must be closed"]
pub struct Query {
    barrier: usize,
    frame: usize,
    module: Atom,
    started: bool,
    outer: (Activation, Continuation),
    suspended: usize,
}

impl Query {
    fn activation(&self) -> Activation {
        Activation {
            frame: self.frame,
            arity: 2,
            pred: PredId::default(),
        }
    }
}

impl Machine {
    /// Prepares to call `goal` in `module`. `luggage` is any term to keep alive meanwhile.
    pub fn open_query(&mut self, module: Atom, goal: Cell, luggage: Cell) -> Result<Query> {
        if self.query_depth >= MAX_DEPTH {
            return Err(Error::resource(atom!("nested_queries")));
        }
        self.query_depth += 1;
        let mut barrier =
            self.choice_here(self.active.frame, self.active.arity, Alternative::Barrier);
        let query = Query {
            barrier: self.choice_count(),
            frame: barrier.stack_top,
            module,
            started: false,
            outer: (self.active, self.next),
            suspended: self.suspended.len(),
        };
        self.suspended.append(&mut self.pending);
        barrier.stack_top += HEADER + 2;
        self.push_choice(barrier);
        self.stack.open(query.frame, 2, Continuation::NONE);
        self.stack.commit(query.frame, self.db.stop_clause(), 0);
        let slots = self.stack.slots_mut(query.frame, 2);
        slots.copy_from_slice(&[goal, luggage]);
        self.active = query.activation();
        Ok(query)
    }

    pub fn query_goal(&self, query: &Query) -> Cell {
        self.heap.deref(self.stack.slot(query.frame, 0))
    }

    pub fn query_luggage(&self, query: &Query) -> Cell {
        self.heap.deref(self.stack.slot(query.frame, 1))
    }

    /// Finds the next solution. After an error, the ball is on the heap and the bindings are undone.
    pub fn next_solution(&mut self, query: &mut Query) -> Outcome {
        let mut first = Next::Backtrack;
        if !std::mem::replace(&mut query.started, true) {
            self.next = Continuation::new(query.frame, 0);
            first = self.call_goal(query.module, self.query_goal(query));
        }
        let alarms = self.alarm_level();
        let outcome = self.run(first);
        if outcome.is_err() {
            self.end_alarms(alarms);
        }
        self.active = query.activation();
        outcome
    }

    pub fn has_alternatives(&self, query: &Query) -> bool {
        self.choice_count() > query.barrier + 1
    }

    /// Discards the alternatives, running their cleanup goals, and keeps the bindings.
    /// Returns the goal and the luggage.
    pub fn commit_query(&mut self, query: Query) -> Result<[Cell; 2]> {
        let cleaned = self.discard_alternatives(&query);
        let terms = [self.query_goal(&query), self.query_luggage(&query)];
        self.leave_query(query);
        cleaned.map(|()| terms)
    }

    /// As [`Machine::commit_query`], but undoes the bindings and frees what the query built,
    /// the ball of an error included.
    pub fn undo_query(&mut self, query: Query) -> Result<()> {
        let cleaned = self.discard_alternatives(&query);
        if cleaned.is_ok() {
            let barrier = self.choices.stack[query.barrier];
            self.rewind(barrier.heap_top, barrier.trail_top);
        }
        self.leave_query(query);
        cleaned
    }

    fn discard_alternatives(&mut self, query: &Query) -> Result<()> {
        self.pending.clear();
        self.cut(query.barrier + 1);
        match self.take_pending_goal() {
            Some(cleanups) => self.solve_once(atom!("user"), cleanups).map(drop),
            None => Ok(()),
        }
    }

    fn leave_query(&mut self, query: Query) {
        self.truncate_choices(query.barrier);
        self.pending = self.suspended.split_off(query.suspended);
        (self.active, self.next) = query.outer;
        self.query_depth -= 1;
    }

    /// Runs `work`, then undoes its bindings and frees what it built, unless it raises. The function
    /// that `work` is given fetches `luggage`, wherever the collector has moved it.
    pub fn scoped<T>(
        &mut self,
        luggage: Cell,
        work: impl FnOnce(&mut Machine, &dyn Fn(&Machine) -> Cell) -> Result<T>,
    ) -> Result<T> {
        let scope = self.open_query(atom!("user"), Cell::NIL, luggage)?;
        let result = work(self, &|m| m.query_luggage(&scope));
        match result {
            Ok(_) => self.undo_query(scope)?,
            Err(_) => drop(self.commit_query(scope)),
        }
        result
    }

    /// `once(Module:Goal)`, giving the goal with its bindings if it succeeds. This recurses in
    /// Rust, so a built-in that can [`Machine::schedule`] its goal should.
    pub fn solve_once(&mut self, module: Atom, goal: Cell) -> Result<Option<Cell>> {
        let mut query = self.open_query(module, goal, Cell::NIL)?;
        let solved = self.next_solution(&mut query);
        let [goal, _] = self.commit_query(query)?;
        Ok(solved?.then_some(goal))
    }
}
