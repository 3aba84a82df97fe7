//! The solve loop: runs clause bodies, enters predicates and backtracks.
//!
//! Nothing here recurses. The loop moves between a few states, named by [`Next`].

use super::choice::Alternative;
use super::code::{FAIL, Op, Skip, Span};
use super::frames::{Activation, Continuation, HEADER};
use super::pattern::Scope;
use super::{Definition, Error, Machine, Outcome, PredId};
use crate::term::Cell;

pub enum Next {
    /// Run the body at `Machine::next`.
    Body,
    /// As `Body`, after whatever is pending.
    Wake,
    /// Call a predicate whose frame holds its continuation and arguments.
    Enter(PredId, usize),
    Backtrack,
    /// Raise an error at `Machine::next`.
    Throw(Error),
    /// Leave the loop with a solution, or with none.
    Stop(bool),
}

impl Next {
    #[inline(always)]
    pub fn after(outcome: Outcome) -> Next {
        match outcome {
            Ok(true) => Next::Wake,
            Ok(false) => Next::Backtrack,
            Err(error) => Next::Throw(error),
        }
    }
}

impl Machine {
    pub(super) fn run(&mut self, mut next: Next) -> Outcome {
        loop {
            next = match next {
                Next::Body => self.run_body(),
                Next::Wake if self.pending.is_empty() => self.run_body(),
                Next::Wake => self.wake(),
                Next::Enter(pred, frame) => self.enter(pred, frame),
                Next::Backtrack => self.backtrack(),
                Next::Throw(error) => self.throw(error)?,
                Next::Stop(solved) => return Ok(solved),
            }
        }
    }

    #[inline(never)]
    fn wake(&mut self) -> Next {
        match self.wake_variables() {
            Ok(true) => match self.take_pending_goal() {
                Some(goal) => self.call_goal(atom!("user"), goal),
                None => Next::Body,
            },
            other => Next::after(other),
        }
    }

    #[inline(always)]
    fn enter(&mut self, id: PredId, frame: usize) -> Next {
        self.limits.fuel -= 1;
        if self.limits.fuel == 0 || self.heap.top() >= self.limits.heap_threshold {
            let call = self.activation(id, frame);
            if let Err(error) = self.poll_between_calls(call) {
                return self.throw_from(frame, error);
            }
        }
        match self.db[id].definition {
            Definition::Clauses => self.enter_clauses(id, frame),
            Definition::Native(native) => self.call_native(self.activation(id, frame), native),
            _ => self.enter_indirect(id, frame),
        }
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
        Next::Throw(error)
    }

    #[inline(always)]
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
        Next::after(outcome.map_err(|error| error.within(self.db[call.pred].functor)))
    }

    #[inline(always)]
    fn backtrack(&mut self) -> Next {
        let choice = self.pop_choice();
        let (frame, arity) = (choice.frame as usize, choice.arity as usize);
        match choice.alternative {
            Alternative::Branch(pc) => {
                self.next = Continuation::new(frame, pc as usize);
                Next::Body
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
                let cleanup = self.cleanup_goal(&choice, atom!("fail").into());
                self.schedule(cleanup);
                self.schedule(atom!("fail").into());
                self.next = choice.continuation(self);
                Next::Wake
            }
            Alternative::Barrier => {
                self.push_choice(choice);
                self.trail.boundary = self.heap.top();
                Next::Stop(false)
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
        self.limits.fuel -= 1;
        if self.limits.fuel == 0
            && let Err(error) = self.poll_between_calls(call)
        {
            return self.throw_from(call.frame, error);
        }
        self.call_native(call, native)
    }

    #[inline(always)]
    fn put_arguments(&mut self, scope: Scope, args: Span, callee: usize) {
        for (slot, &pattern) in scope.cells[args.range()].iter().enumerate() {
            let arg = self.build(scope, pattern);
            self.stack.set_slot(callee, slot, arg);
        }
    }

    /// Runs operations until one leaves the frame.
    #[inline(always)]
    fn run_body(&mut self) -> Next {
        let (frame, mut pc) = (self.next.frame(), self.next.pc());
        let clause = self.stack.clause(frame);
        let scope = Scope {
            cells: &clause.cells,
            frame,
        };
        let end = frame + HEADER + clause.slots as usize;
        loop {
            let op = &clause.ops[pc];
            pc += 1;
            // The outcome of a goal that was run in place, and where to go if it failed.
            let (outcome, otherwise): (Outcome, Skip) = match op {
                &Op::Call { pred, args } => {
                    let callee = end.max(self.choices.protected);
                    let then = Continuation::new(frame, pc);
                    self.stack.open(callee, args.len as usize, then);
                    self.put_arguments(scope, args, callee);
                    return Next::Enter(pred, callee);
                }
                &Op::LastCall {
                    in_place,
                    pred,
                    args,
                } => return Next::Enter(pred, self.last_call(scope, end, args, in_place)),
                Op::Exit => {
                    self.next = self.stack.continuation(frame);
                    return Next::Body;
                }
                Op::Fail => return Next::Backtrack,
                Op::Stop => return Next::Stop(true),
                &Op::Unify { left, right } => {
                    let value = self.build(scope, left);
                    (Ok(self.match_pattern(scope, right, value)), FAIL)
                }
                Op::Evaluate { target, value } => (self.run_is(scope, *target, value), FAIL),
                Op::Compare {
                    comparison,
                    otherwise,
                    sides,
                } => (self.run_comparison(scope, *comparison, sides), *otherwise),
                Op::Check { otherwise, check } => (Ok(self.run_check(scope, check)), *otherwise),
                Op::Shortcut {
                    success,
                    otherwise,
                    shortcut,
                } => {
                    let decided = self.run_shortcut(scope, shortcut);
                    if decided == Some(true) {
                        pc += *success as usize;
                    }
                    (Ok(decided != Some(false)), *otherwise)
                }
                &Op::Try { mark, otherwise } => {
                    if let Some(mark) = mark {
                        let height = Cell::count(self.choice_count());
                        self.stack.set_slot(frame, mark as usize, height);
                    }
                    let branch = Alternative::Branch(pc as u32 + otherwise);
                    let mut choice = self.choice_here(frame, 0, branch);
                    choice.stack_top = choice.stack_top.max(end);
                    self.push_choice(choice);
                    continue;
                }
                Op::Jump(skip) => {
                    pc += *skip as usize;
                    continue;
                }
                Op::Cut => {
                    self.cut(self.stack.cut_barrier(frame));
                    (Ok(true), FAIL)
                }
                &Op::CutTo { keep, mark } => {
                    let height = self.stack.slot(frame, mark as usize).small_value();
                    self.cut(height as usize + usize::from(keep));
                    (Ok(true), FAIL)
                }
                &Op::SoftCut { mark } => {
                    self.soft_cut(self.stack.slot(frame, mark as usize).small_value() as usize);
                    continue;
                }
            };
            match outcome {
                Ok(true) if self.pending.is_empty() => {}
                Ok(false) if otherwise == FAIL => return Next::Backtrack,
                Ok(false) => pc += otherwise as usize,
                _ => {
                    self.next = Continuation::new(frame, pc);
                    return Next::after(outcome);
                }
            }
        }
    }

    /// Sets up the last call of the clause in `scope`, in its own frame unless a choice point
    /// needs that, and returns the callee's frame.
    #[inline(always)]
    fn last_call(&mut self, scope: Scope, end: usize, args: Span, in_place: bool) -> usize {
        let (frame, arity) = (scope.frame, args.len as usize);
        let reusable = frame >= self.choices.protected;
        let callee = match reusable && in_place {
            true => frame,
            false => end.max(self.choices.protected),
        };
        self.stack
            .open(callee, arity, self.stack.continuation(frame));
        self.put_arguments(scope, args, callee);
        if reusable && !in_place {
            for slot in 0..arity {
                let arg = self.stack.slot(callee, slot);
                self.stack.set_slot(frame, slot, arg);
            }
            return frame;
        }
        callee
    }

    fn soft_cut(&mut self, position: usize) {
        if position + 1 == self.choice_count() {
            self.truncate_choices(position);
        } else if let Some(choice) = self.choices.stack.get_mut(position) {
            choice.alternative = Alternative::Disabled;
        }
    }
}
