//! Choice points: pushing, cutting, and how a built-in leaves alternatives.
//!
//! `Choices::protected` and `Trail::boundary` always reflect the newest choice point. Choice points
//! are plain data, so a cut is a truncation, unless it reaches one that `watched` lists.

use super::db::Cursor;
use super::frames::{Activation, Continuation, HEADER};
use super::{Machine, Native, Outcome, PredId, Scan};
use crate::term::{Atom, Cell};

#[derive(Clone, Copy)]
pub struct Choice {
    pub heap_top: usize,
    pub trail_top: usize,
    /// Frames below this index must stay as they are.
    pub stack_top: usize,
    pub frame: u32,
    /// How many of the frame's slots hold arguments; 0 for a `Branch`.
    pub arity: u32,
    pub alternative: Alternative,
}

#[derive(Clone, Copy)]
pub enum Alternative {
    /// Another branch of the clause that the frame runs.
    Branch(u32),
    Clauses(Cursor),
    /// More `=>` rules, or the error that none matches.
    Rules(Cursor),
    /// More answers of `clause/2` or `retract/1`.
    Scan(Cursor, Scan),
    Native(PredId, Native),
    /// A closure in `watched`.
    Closure(PredId),
    /// The arguments are the catcher, a variable to bind when it has caught, and the open limits.
    Catch,
    /// The arguments are the cleanup goal and its catcher.
    Cleanup,
    /// The bottom of a query.
    Barrier,
    /// What a soft cut leaves.
    Disabled,
}

pub type Closure = Box<dyn FnOnce(&mut Machine, &[Cell]) -> Outcome>;

#[derive(Default)]
pub struct Choices {
    pub stack: Vec<Choice>,
    /// The newest choice point's `stack_top`.
    pub protected: usize,
    /// The positions of the closures and cleanups in `stack`, ascending.
    watched: Vec<(usize, Option<Closure>)>,
    /// Just past the last of those positions.
    watched_top: usize,
}

impl Choices {
    pub fn pop_watched(&mut self) -> Option<Closure> {
        let closure = self.watched.pop().and_then(|(_, closure)| closure);
        self.watched_top = self.watched.last().map_or(0, |(at, _)| at + 1);
        closure
    }
}

impl Choice {
    #[inline(always)]
    pub fn cursor(&self) -> Option<Cursor> {
        match self.alternative {
            Alternative::Clauses(cursor)
            | Alternative::Rules(cursor)
            | Alternative::Scan(cursor, _) => Some(cursor),
            _ => None,
        }
    }

    /// Where execution goes on if the alternative succeeds.
    pub fn continuation(&self, m: &Machine) -> Continuation {
        match self.alternative {
            Alternative::Branch(pc) => Continuation::new(self.frame as usize, pc as usize),
            Alternative::Disabled => Continuation::NONE,
            _ => m.stack.continuation(self.frame as usize),
        }
    }
}

impl Machine {
    #[inline(always)]
    pub fn choice_count(&self) -> usize {
        self.choices.stack.len()
    }

    /// A choice point for the present state, keeping the frame's first `arity` slots.
    #[inline(always)]
    pub(super) fn choice_here(&self, frame: usize, arity: usize, next: Alternative) -> Choice {
        Choice {
            heap_top: self.heap.top(),
            trail_top: self.trail.entries.len(),
            stack_top: self.choices.protected.max(frame + HEADER + arity),
            frame: frame as u32,
            arity: arity as u32,
            alternative: next,
        }
    }

    #[inline(always)]
    pub(super) fn push_choice(&mut self, choice: Choice) {
        self.trail.boundary = choice.heap_top;
        self.choices.protected = choice.stack_top;
        self.choices.stack.push(choice);
    }

    /// Drops choice points that `watched` does not list.
    #[inline(always)]
    pub(super) fn truncate_choices(&mut self, count: usize) {
        self.choices.stack.truncate(count);
        let newest = self.choices.stack.last();
        let (heap_top, stack_top) = newest.map_or((0, 0), |c| (c.heap_top, c.stack_top));
        self.trail.boundary = heap_top.max(self.trail.floor);
        self.choices.protected = stack_top;
    }

    /// Undoes everything done since the newest choice point, and removes it.
    #[inline(always)]
    pub(super) fn pop_choice(&mut self) -> Choice {
        let count = self.choice_count() - 1;
        let choice = self.choices.stack[count];
        self.rewind(choice.heap_top, choice.trail_top);
        self.truncate_choices(count);
        choice
    }

    #[inline(always)]
    pub(super) fn rewind(&mut self, heap_top: usize, trail_top: usize) {
        self.pending.clear();
        self.undo_to(trail_top);
        self.heap.truncate(heap_top.max(self.trail.floor));
    }

    /// Leaves `count` choice points. The cleanup goals of the others are scheduled.
    #[inline(always)]
    pub(super) fn cut(&mut self, count: usize) {
        if self.choices.watched_top > count {
            self.release_watched(count, atom!("!"));
        }
        self.truncate_choices(count);
    }

    #[cold]
    fn release_watched(&mut self, count: usize, reason: Atom) {
        let mut cleanups = Vec::new();
        while self.choices.watched_top > count {
            let choice = self.choices.stack[self.choices.watched_top - 1];
            if self.choices.pop_watched().is_none() {
                cleanups.push(choice);
            }
        }
        if !cleanups.is_empty() {
            let goal = self.cleanup_goal(&cleanups, reason.into());
            self.schedule(goal);
        }
    }

    /// Disables the choice point at `position`, and keeps the newer ones.
    pub(super) fn soft_cut(&mut self, position: usize) {
        if position + 1 == self.choice_count() {
            self.truncate_choices(position);
        } else if let Some(choice) = self.choices.stack.get_mut(position) {
            choice.alternative = Alternative::Disabled;
        }
    }

    /// Cuts back to a height that [`Machine::choice_count`] gave, but not out of the query.
    pub fn cut_to(&mut self, count: usize) {
        let barrier = |choice: &Choice| matches!(choice.alternative, Alternative::Barrier);
        if let Some(newer) = self.choices.stack.get(count..) {
            self.cut(count + newer.iter().rposition(barrier).map_or(0, |at| at + 1));
        }
    }

    /// The goal that runs these cleanups. Limits are held from now until it has.
    pub(super) fn cleanup_goal(&mut self, choices: &[Choice], reason: Cell) -> Cell {
        let mut pairs = Vec::new();
        for choice in choices {
            pairs.push(
                self.heap
                    .compound(atom!("-"), self.stack.slots(choice.frame as usize, 2)),
            );
        }
        let args = [
            self.heap.list(&pairs),
            reason,
            Cell::count(self.hold_alarms()),
        ];
        let cleanup = self.heap.compound(atom!("$run_cleanups"), &args);
        self.heap.qualified(atom!("system"), cleanup)
    }

    fn push_for_builtin(&mut self, args: &[Cell], alternative: Alternative) {
        assert!(args.len() <= Activation::MAX_ARITY);
        let frame = self.active.frame;
        debug_assert!(frame >= self.choices.protected, "one choice point per call");
        self.stack.make_room(frame, args.len());
        self.stack
            .slots_mut(frame, args.len())
            .copy_from_slice(args);
        self.active.arity = args.len();
        self.push_choice(self.choice_here(frame, args.len(), alternative));
    }

    fn watch_newest(&mut self, closure: Option<Closure>) {
        self.choices.watched_top = self.choice_count();
        let position = self.choice_count() - 1;
        self.choices.watched.push((position, closure));
    }

    /// On backtracking, calls `native` with `args` in place of the running built-in. Call this at
    /// most once, before making the bindings of the present answer.
    pub fn retry(&mut self, native: Native, args: &[Cell]) {
        self.push_for_builtin(args, Alternative::Native(self.active.pred, native));
    }

    /// As [`Machine::retry`], with a closure, which a cut drops. The closure must not capture heap
    /// cells or unpinned atoms: the collector sees only `args`.
    pub fn retry_with(
        &mut self,
        args: &[Cell],
        closure: impl FnOnce(&mut Machine, &[Cell]) -> Outcome + 'static,
    ) {
        self.push_for_builtin(args, Alternative::Closure(self.active.pred));
        self.watch_newest(Some(Box::new(closure)));
    }

    /// Unifies `term` with each element of the proper list `answers` in turn, leaving no choice
    /// point after the last that fits.
    pub fn unify_each(&mut self, term: Cell, answers: Cell) -> Outcome {
        let Some((answer, rest)) = self.next_fitting(term, answers) else {
            return Ok(false);
        };
        if let Some((next, rest)) = self.next_fitting(term, rest) {
            let remaining = self.heap.cons(next, rest);
            self.retry(|m, args| m.unify_each(args[0], args[1]), &[term, remaining]);
        }
        Ok(self.unify(term, answer))
    }

    fn next_fitting(&mut self, term: Cell, mut answers: Cell) -> Option<(Cell, Cell)> {
        loop {
            let (answer, rest) = self.heap.uncons(answers)?;
            if self.can_unify(term, answer) {
                return Some((answer, rest));
            }
            answers = rest;
        }
    }

    /// Makes the clause that called the running built-in a `catch/3`, for as long as it runs.
    pub fn push_catch(&mut self, catcher: Cell, caught: Cell) {
        self.push_for_builtin(
            &[catcher, caught, Cell::count(self.alarm_level())],
            Alternative::Catch,
        );
    }

    /// Runs `goal` once the new choice point goes, unifying `catcher` with the reason first.
    pub fn push_cleanup(&mut self, goal: Cell, catcher: Cell) {
        self.push_for_builtin(&[goal, catcher], Alternative::Cleanup);
        self.watch_newest(None);
    }

    /// Removes the catch or cleanup at `position` if the goal under it left no choices.
    pub fn leave_guarded(&mut self, position: usize) {
        let guards =
            |c: &Choice| matches!(c.alternative, Alternative::Catch | Alternative::Cleanup);
        if matches!(self.choices.stack.get(position..), Some([only]) if guards(only)) {
            self.release_watched(position, atom!("exit"));
            self.truncate_choices(position);
        }
    }
}
