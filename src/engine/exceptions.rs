//! Throwing: finding the `catch/3` that is running, and running cleanup goals on the way.
//!
//! A catch choice point is active while the frame of its `catch/3` is on the continuation chain.
//! Both stacks are ordered by address, so one pass down each finds them all.

use super::alarms::{INFERENCE_LIMIT, TIME_LIMIT};
use super::choice::{Alternative, Choice};
use super::frames::{Activation, Continuation};
use super::solve::Next;
use super::{Error, Machine, ModuleClass, PredId, SavedTerm, Source};
use crate::term::Cell;

/// A clause of the user's that was running when an error was raised.
#[derive(Clone, Copy, Debug)]
pub struct Caller {
    pub pred: PredId,
    pub source: Option<Source>,
}

/// What is known of the last exception, beside its term.
#[derive(Default)]
pub struct Backtrace {
    /// The nearest callers of the goal that threw, innermost first. Last calls leave no trace.
    pub callers: Vec<Caller>,
    pub advice: Option<String>,
}

const CALLERS_KEPT: usize = 8;
const FRAMES_SEARCHED: usize = 48;

const UNCATCHABLE: u8 = 2;

/// An exception under way gives way only to a more urgent one from a cleanup goal.
fn urgency(error: &Error) -> u8 {
    match error.halt_status() {
        Some(_) => UNCATCHABLE + 1,
        None if error.is_abort() => UNCATCHABLE,
        None => u8::from(error.is(TIME_LIMIT) || error.is(INFERENCE_LIMIT)),
    }
}

impl Machine {
    pub fn take_backtrace(&mut self) -> Backtrace {
        std::mem::take(&mut self.backtrace)
    }

    fn record_backtrace(&mut self) {
        let clauses = self.stack.chain(self.next).take(FRAMES_SEARCHED);
        let callers = clauses
            .map(|at| self.stack.clause(at.frame()))
            .filter(|clause| self.db.class(self.db[clause.pred].module) == ModuleClass::User)
            .map(|clause| Caller {
                pred: clause.pred,
                source: clause.source,
            });
        self.backtrace.callers.clear();
        self.backtrace.callers.extend(callers.take(CALLERS_KEPT));
    }

    /// Unwinds from `self.next` to a catcher, or else to the bottom of the query.
    #[cold]
    pub(super) fn throw(&mut self) -> Result<Next, Error> {
        let mut error = self.raised.take().expect("set by `raise`");
        self.record_backtrace();
        self.backtrace.advice = error.advice();
        let mut ball = self.save_ball(&error)?;
        let mut running = self.next;
        loop {
            let choice = self.choices.stack[self.choice_count() - 1];
            if let Alternative::Barrier = choice.alternative {
                self.rewind(choice.heap_top, choice.trail_top);
                self.recovered();
                let ball = self.restore(&ball);
                self.pending.clear();
                return Err(error.halt_status().map_or(Error::thrown(ball), Error::halt));
            }
            self.pop_choice();
            let owner = choice.continuation(self);
            if let Alternative::Catch | Alternative::Cleanup = choice.alternative {
                while running.frame() > owner.frame() {
                    running = self.stack.continuation(running.frame());
                }
            }
            match choice.alternative {
                Alternative::Closure(_) => drop(self.choices.pop_watched()),
                Alternative::Cleanup => {
                    if let Err(later) = self.clean_up_after(&choice, &ball)
                        && urgency(&later) > urgency(&error)
                    {
                        (ball, error) = (self.save_ball(&later)?, later);
                    }
                }
                Alternative::Catch
                    if urgency(&error) < UNCATCHABLE
                        && running.frame() == owner.frame()
                        && self.catch(&choice, &ball, owner) =>
                {
                    return Ok(Next::Proceed);
                }
                _ => {}
            }
        }
    }

    /// A built-in may raise its error with the store half changed, so that ball gets no constraints.
    fn save_ball(&mut self, error: &Error) -> Result<SavedTerm, Error> {
        let ball = error.ball(&mut self.heap);
        match error.is_thrown() {
            true => self.save(ball),
            false => Ok(SavedTerm::unconstrained(&mut self.heap, ball)),
        }
    }

    fn catch(&mut self, choice: &Choice, ball: &SavedTerm, owner: Continuation) -> bool {
        let [catcher, caught] = [0, 1].map(|slot| self.stack.slot(choice.frame as usize, slot));
        let ball = self.restore(ball);
        if !self.try_unify(catcher, ball) {
            return false;
        }
        self.end_alarms(self.stack.slot(choice.frame as usize, 2).index());
        self.next = owner;
        self.recovered();
        self.unify(caught, Cell::boolean(true))
    }

    fn recovered(&mut self) {
        let choices = self.choice_count();
        self.states.iter_mut().for_each(|s| s.recover(choices));
    }

    fn clean_up_after(&mut self, choice: &Choice, ball: &SavedTerm) -> Result<(), Error> {
        self.choices.pop_watched();
        self.recovered();
        let term = self.restore(ball);
        self.pending.clear();
        let reason = self.heap.compound(atom!("exception"), &[term]);
        let goal = self.cleanup_goal(&[*choice], reason);
        self.active = Activation {
            frame: choice.frame as usize,
            arity: 0,
            pred: PredId::default(),
        };
        self.balls.push(ball.clone());
        let backtrace = self.take_backtrace();
        let cleaned = self.solve_once(atom!("user"), goal);
        self.backtrace = backtrace;
        self.balls.pop();
        cleaned.map(drop)
    }
}
