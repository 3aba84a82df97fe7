//! Running the operations of a clause body, until one leaves the frame.

use super::choice::Alternative;
use super::code::{ClauseRef, FAIL, Op, Skip, Span};
use super::frames::{Continuation, HEADER};
use super::scope::Scope;
use super::solve::Next;
use super::{Machine, Outcome, PredId};
use crate::term::{Cell, Tag};

impl Machine {
    /// Gives the predicate and the frame of the next call, or else what is next.
    #[inline(always)]
    pub(super) fn run_body(
        &mut self,
        clause: ClauseRef,
        frame: usize,
        mut pc: usize,
    ) -> Result<(PredId, usize), Next> {
        let scope = Scope::new(&mut self.stack, frame, &clause);
        let end = || frame + HEADER + clause.slots as usize;
        loop {
            let op = &clause.ops[pc];
            pc += 1;
            // The outcome of a goal that was run in place, and where to go if it failed.
            let (outcome, otherwise): (Outcome, Skip) = match op {
                &Op::Call { pred, args } => {
                    let callee = end().max(self.choices.protected);
                    scope.open_callee(callee - frame, Continuation::new(frame, pc));
                    self.put_arguments(scope, args, callee - frame);
                    return Ok((pred, callee));
                }
                &Op::LastCall {
                    in_place,
                    pred,
                    args,
                } => {
                    if frame < self.choices.protected {
                        let callee = end().max(self.choices.protected);
                        scope.open_callee(callee - frame, self.stack.continuation(frame));
                        self.put_arguments(scope, args, callee - frame);
                        return Ok((pred, callee));
                    }
                    if in_place {
                        self.put_arguments(scope, args, 0);
                    } else {
                        let spare = clause.slots as usize;
                        self.put_arguments(scope, args, spare);
                        for slot in 0..args.len as usize {
                            scope.set_slot(slot, scope.slot(spare + slot));
                        }
                    }
                    return Ok((pred, frame));
                }
                Op::Exit => {
                    self.next = self.stack.continuation(frame);
                    return Err(Next::Proceed);
                }
                Op::Fail => return Err(Next::Backtrack),
                Op::Stop => return Err(Next::Solved),
                &Op::Unify { left, right } => {
                    let value = self.build(scope, left);
                    (Ok(self.match_pattern(scope, right, value)), FAIL)
                }
                Op::Evaluate { target, value } => {
                    if target.tag() == Tag::AttVar
                        && let Some(result) = self.small_cell(scope, value)
                    {
                        scope.set_slot(target.index(), result);
                        continue;
                    }
                    (self.run_is(scope, *target, value), FAIL)
                }
                &Op::Order { target, sides } => {
                    self.run_order(scope, target, sides);
                    continue;
                }
                Op::Compare {
                    comparison,
                    otherwise,
                    sides,
                } => match self.compare_small(scope, *comparison, sides) {
                    Some(true) => continue,
                    Some(false) => (Ok(false), *otherwise),
                    None => (self.compare_numbers(scope, *comparison, sides), *otherwise),
                },
                Op::Check { otherwise, check } => match self.run_check(scope, check) {
                    true => continue,
                    false => (Ok(false), *otherwise),
                },
                Op::Shortcut {
                    success,
                    otherwise,
                    shortcut,
                } => match self.run_shortcut(scope, shortcut) {
                    Some(false) => (Ok(false), *otherwise),
                    decided => {
                        pc += decided.map_or(0, |_| *success as usize);
                        continue;
                    }
                },
                &Op::Try { mark, otherwise } => {
                    if let Some(mark) = mark {
                        scope.set_slot(mark as usize, Cell::count(self.choice_count()));
                    }
                    let branch = Alternative::Branch(pc as u32 + otherwise);
                    let mut choice = self.choice_here(frame, 0, branch);
                    choice.stack_top = choice.stack_top.max(end());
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
                    self.cut(scope.slot(mark as usize).small_value() as usize + usize::from(keep));
                    (Ok(true), FAIL)
                }
                &Op::SoftCut { mark } => {
                    self.soft_cut(scope.slot(mark as usize).small_value() as usize);
                    continue;
                }
            };
            match outcome {
                Ok(true) if self.pending.is_empty() => {}
                Ok(false) if otherwise == FAIL => return Err(Next::Backtrack),
                Ok(false) => pc += otherwise as usize,
                _ => {
                    self.next = Continuation::new(frame, pc);
                    return Err(self.after(outcome));
                }
            }
        }
    }

    /// Builds arguments into the scope's slots from `first` on.
    #[inline(always)]
    fn put_arguments(&mut self, scope: Scope, args: Span, first: usize) {
        let patterns = scope.cells(args.start as usize, args.len as usize);
        for (slot, &pattern) in (first..).zip(patterns) {
            scope.set_slot(slot, self.build(scope, pattern));
        }
    }
}
