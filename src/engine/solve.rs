//! The solve loop: enters predicates, has their bodies run, and backtracks.
//!
//! Nothing here recurses. The loop moves between a few states, named by [`Next`].

use super::choice::Alternative;
use super::code::ClauseRef;
use super::frames::{Activation, Continuation};
use super::{Definition, Error, Machine, Outcome, PredId};
use crate::term::Cell;

/// Small enough to be returned in registers.
#[derive(Clone, Copy)]
pub enum Next {
    /// Wake whatever is pending, then run the body at `Machine::next`.
    Proceed,
    /// Call a predicate whose frame, `Machine::callee`, holds its continuation and arguments.
    Enter(PredId),
    Backtrack,
    /// Raise `Machine::raised` at `Machine::next`.
    Throw,
    /// Leave the loop with a solution.
    Solved,
    Exhausted,
}

impl Machine {
    pub(super) fn run(&mut self, mut next: Next) -> Outcome {
        loop {
            next = match next {
                Next::Proceed if !self.pending.is_empty() => self.wake(),
                Next::Proceed | Next::Enter(_) => self.run_clauses(next),
                Next::Backtrack => self.backtrack(),
                Next::Throw => self.throw()?,
                Next::Solved => return Ok(true),
                Next::Exhausted => return Ok(false),
            }
        }
    }

    #[inline(always)]
    pub(super) fn after(&mut self, outcome: Outcome) -> Next {
        match outcome {
            Ok(true) => Next::Proceed,
            Ok(false) => Next::Backtrack,
            Err(error) => self.raise(error),
        }
    }

    #[inline(always)]
    pub(super) fn call_in(&mut self, frame: usize, pred: PredId) -> Next {
        self.callee = frame;
        Next::Enter(pred)
    }

    #[inline(never)]
    fn wake(&mut self) -> Next {
        match self.wake_variables() {
            Ok(true) => match self.take_pending_goal() {
                Some(goal) => self.call_goal(atom!("user"), goal),
                None => Next::Proceed,
            },
            other => self.after(other),
        }
    }

    /// The inner loop, for as long as calls and exits succeed without waking anything.
    #[inline(never)]
    fn run_clauses(&mut self, mut next: Next) -> Next {
        loop {
            let mut call = match next {
                Next::Enter(pred) => (pred, self.callee),
                Next::Proceed if self.pending.is_empty() => {
                    let (frame, pc) = (self.next.frame(), self.next.pc());
                    match self.run_body(self.stack.clause(frame), frame, pc) {
                        Ok(call) => call,
                        Err(other) => {
                            next = other;
                            continue;
                        }
                    }
                }
                _ => return next,
            };
            next = loop {
                let (pred, frame) = call;
                let clause = match self.enter(pred, frame) {
                    Ok(clause) => clause,
                    Err(other) => break other,
                };
                if !self.match_head(clause, frame) {
                    return Next::Backtrack;
                }
                if clause.ops.is_empty() || !self.pending.is_empty() {
                    break self.start_body(clause, frame, 0, self.choice_count());
                }
                self.stack.commit(frame, clause, self.choices.stack.len());
                call = match self.run_body(clause, frame, 0) {
                    Ok(call) => call,
                    Err(other) => break other,
                };
            };
        }
    }

    /// The only clause that the call can match, or else what is next after starting it otherwise.
    #[inline(always)]
    fn enter(&mut self, mut id: PredId, frame: usize) -> Result<ClauseRef, Next> {
        self.alarms.fuel -= 1;
        if self.alarms.fuel == 0 || self.heap.top() >= self.limits.heap_threshold {
            let call = self.activation(id, frame);
            if let Err(error) = self.poll_between_calls(call) {
                return Err(self.throw_from(frame, error));
            }
        }
        if !matches!(self.db[id].definition, Definition::Clauses) {
            match self.db[id].definition {
                Definition::Link(target)
                    if matches!(self.db[target].definition, Definition::Clauses) =>
                {
                    id = target;
                }
                Definition::Native(native) => {
                    return Err(self.call_native(self.activation(id, frame), native));
                }
                _ => return Err(self.enter_indirect(id, frame)),
            }
        }
        self.sole_clause(id, frame)
    }

    #[inline(always)]
    pub(super) fn activation(&self, pred: PredId, frame: usize) -> Activation {
        let arity = self.db[pred].functor.arity();
        Activation { frame, arity, pred }
    }

    /// Raises an error on behalf of the call in `frame`.
    #[cold]
    pub(super) fn throw_from(&mut self, frame: usize, error: Error) -> Next {
        self.next = self.stack.continuation(frame);
        self.raise(error)
    }

    #[cold]
    fn raise(&mut self, error: Error) -> Next {
        self.raised = Some(error);
        Next::Throw
    }

    #[inline(never)]
    fn call_native(
        &mut self,
        call: Activation,
        native: impl FnOnce(&mut Machine, &[Cell]) -> Outcome,
    ) -> Next {
        let mut args = [Cell::NIL; Activation::MAX_ARITY];
        for (arg, &cell) in args
            .iter_mut()
            .zip(self.stack.slots(call.frame, call.arity))
        {
            *arg = self.heap.deref(cell);
        }
        self.active = call;
        self.next = self.stack.continuation(call.frame);
        let outcome = native(self, &args[..call.arity]);
        self.after(outcome.map_err(|error| error.within(self.db[call.pred].functor)))
    }

    #[inline(always)]
    fn backtrack(&mut self) -> Next {
        let choice = self.pop_choice();
        let (frame, arity) = (choice.frame as usize, choice.arity as usize);
        match choice.alternative {
            Alternative::Branch(pc) => {
                self.next = Continuation::new(frame, pc as usize);
                Next::Proceed
            }
            Alternative::Clauses(cursor) => self.retry_clauses(cursor, frame),
            Alternative::Native(pred, native) => {
                let call = Activation { frame, arity, pred };
                self.retry_native(call, native)
            }
            Alternative::Closure(pred) => {
                let closure = self.choices.pop_watched().expect("pushed with its closure");
                self.retry_native(Activation { frame, arity, pred }, closure)
            }
            Alternative::Rules(cursor) => self.try_rules(cursor, frame),
            Alternative::Scan(cursor, scan) => self.retry_scan(cursor, scan, frame),
            Alternative::Cleanup => {
                self.choices.pop_watched();
                let cleanup = self.cleanup_goal(&[choice], atom!("fail").into());
                self.schedule(cleanup);
                self.schedule(atom!("fail").into());
                self.next = choice.continuation(self);
                Next::Proceed
            }
            Alternative::Barrier => {
                self.push_choice(choice);
                self.trail.boundary = self.heap.top();
                Next::Exhausted
            }
            Alternative::Catch | Alternative::Disabled => Next::Backtrack,
        }
    }

    /// A retry counts as a call, so that `repeat, fail` can be stopped.
    #[inline(never)]
    fn retry_native(
        &mut self,
        call: Activation,
        native: impl FnOnce(&mut Machine, &[Cell]) -> Outcome,
    ) -> Next {
        self.alarms.fuel -= 1;
        if self.alarms.fuel == 0
            && let Err(error) = self.poll_between_calls(call)
        {
            return self.throw_from(call.frame, error);
        }
        self.call_native(call, native)
    }
}
