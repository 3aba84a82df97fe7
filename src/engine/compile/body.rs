//! Turning a tree of goals into operations.
//!
//! A condition made of tests jumps to the next branch instead of pushing a choice point. One that
//! also has constraints or unifications tries shortcuts first, and falls back on the general code.
//! Every branch leaves the same variables set, as far as they are needed later.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::goals::{Branch, Condition, Goal};
use super::patterns::Patterns;
use crate::engine::code::{Check, FAIL, Op, Shortcut, Skip, Slot, Span};
use crate::engine::db::key_of_term;
use crate::engine::pattern::{self, VOID};
use crate::engine::{Comparison, PredId};
use crate::term::{Cell, Heap};

/// The `otherwise` of a test whose branch has not been measured yet.
const NEXT_BRANCH: Skip = FAIL - 1;

pub fn emit(heap: &Heap, patterns: &mut Patterns, goals: &[Goal]) -> Vec<Op> {
    let mut ops = Vec::new();
    let cut = Cut::Clause;
    Emitter { heap, patterns }.goals(goals, cut, true, &mut ops);
    ops
}

/// How far a `!` cuts.
#[derive(Clone, Copy)]
enum Cut {
    Clause,
    /// Inside the condition whose `Try` has this mark.
    Condition(Slot),
}

struct Emitter<'a> {
    heap: &'a Heap,
    patterns: &'a mut Patterns,
}

impl Emitter<'_> {
    /// With `last`, the code ends the clause.
    fn goals(&mut self, goals: &[Goal], cut: Cut, last: bool, ops: &mut Vec<Op>) {
        for (at, goal) in goals.iter().enumerate() {
            self.goal(goal, cut, last && at + 1 == goals.len(), ops);
        }
        if last
            && !matches!(
                goals.last(),
                Some(Goal::Call(..) | Goal::Branches(..) | Goal::Fail)
            )
        {
            ops.push(Op::Exit);
        }
    }

    fn goal(&mut self, goal: &Goal, cut: Cut, last: bool, ops: &mut Vec<Op>) {
        let op = match *goal {
            Goal::Call(pred, ref args) => self.call(pred, args, last),
            Goal::Constraint(pred, by, sides) => {
                let seen = self.patterns.seen_count();
                if let Some(shortcut) = self
                    .comparison(by, sides)
                    .or_else(|| self.equation(by, sides))
                {
                    ops.push(shortcut_op(shortcut, 1, FAIL));
                }
                // The call sets the variable that the shortcut did not get to set.
                self.patterns.roll_back(seen, 0);
                self.call(pred, &sides, last)
            }
            Goal::Comparing(pred, args) => self
                .order(args)
                .unwrap_or_else(|| self.call(pred, &args, last)),
            Goal::Unify([a, b]) => {
                let is_new = |side: Cell| side.is_var() && self.patterns.slot_of(side).is_none();
                let swap = !is_new(b) && (is_new(a) || (b.is_var() && !a.is_var()));
                let (left, right) = if swap { (b, a) } else { (a, b) };
                Op::Unify {
                    left: self.patterns.term(self.heap, left),
                    right: self.patterns.term(self.heap, right),
                }
            }
            Goal::Is([target, value]) => {
                let value = self.patterns.expression(self.heap, value);
                let target = self.patterns.term(self.heap, target);
                Op::Evaluate { target, value }
            }
            Goal::Compare(..) | Goal::Order(..) | Goal::Type(..) => self.test(goal, FAIL),
            Goal::Cut => match cut {
                Cut::Clause => Op::Cut,
                Cut::Condition(mark) => Op::CutTo { keep: true, mark },
            },
            Goal::Fail => Op::Fail,
            Goal::Branches(ref branches, end) => {
                return self.branches(branches, end, cut, last, ops);
            }
        };
        ops.push(op);
    }

    /// `compare/3` in line, if nothing can be wrong with its first argument.
    fn order(&mut self, [order, a, b]: [Cell; 3]) -> Option<Op> {
        let is_plain = |side: Cell| side.is_immediate() || self.patterns.slot_of(side).is_some();
        if !order.is_var() || is_plain(order) || !is_plain(a) || !is_plain(b) {
            return None;
        }
        let target = Some(self.patterns.variable(order)).filter(|&target| target != VOID)?;
        let sides = [a, b].map(|side| self.patterns.term(self.heap, side));
        Some(Op::Order { target, sides })
    }

    fn call(&mut self, pred: PredId, args: &[Cell], last: bool) -> Op {
        let args = self.patterns.arguments(self.heap, args);
        if !last {
            return Op::Call { pred, args };
        }
        let in_place = self.can_overwrite_slots(args);
        Op::LastCall {
            in_place,
            pred,
            args,
        }
    }

    /// Whether the arguments can be built straight into the slots, in order: none may use a slot
    /// that an earlier one has changed.
    fn can_overwrite_slots(&self, args: Span) -> bool {
        let (cells, mut safe) = (&self.patterns.cells, true);
        let args = &cells[args.range()];
        for (position, &arg) in args.iter().enumerate() {
            pattern::visit_variables(cells, arg, &mut |var| {
                safe &= var.index() >= position || args[var.index()] == var;
            });
        }
        safe
    }

    fn test(&mut self, goal: &Goal, otherwise: Skip) -> Op {
        let (heap, patterns) = (self.heap, &mut *self.patterns);
        let check = match *goal {
            Goal::Type(test, operand) => Check::Type(test, patterns.term(heap, operand)),
            Goal::Order(by, [a, b]) => {
                Check::Order(by, patterns.term(heap, a), patterns.term(heap, b))
            }
            Goal::Compare(comparison, sides) => {
                let sides = sides.map(|side| patterns.expression(heap, side));
                return Op::Compare {
                    comparison,
                    otherwise,
                    sides,
                };
            }
            _ => unreachable!("not a test"),
        };
        Op::Check { otherwise, check }
    }

    fn comparison(&mut self, by: Comparison, [a, b]: [Cell; 2]) -> Option<Shortcut> {
        // An unbound variable on one side of an equation is better served by `equation`.
        if by == Comparison::Equal && [a, b].iter().any(|side| side.is_var()) {
            return None;
        }
        self.decision(by, [a, b])
    }

    fn decision(&mut self, by: Comparison, sides: [Cell; 2]) -> Option<Shortcut> {
        let [a, b] = sides.map(|side| self.patterns.integer_expression(self.heap, side));
        Some(Shortcut::Compare(by, [a?, b?]))
    }

    fn equation(&mut self, by: Comparison, [a, b]: [Cell; 2]) -> Option<Shortcut> {
        [(a, b), (b, a)].into_iter().find_map(|(target, value)| {
            if by != Comparison::Equal || !target.is_var() {
                return None;
            }
            let value = self.patterns.integer_expression(self.heap, value)?;
            let target = self.patterns.variable(target);
            (target != VOID).then_some(Shortcut::Solve(target, value))
        })
    }

    /// A way to decide a goal of a condition that binds nothing, when it works at all.
    fn shortcut(&mut self, goal: &Goal) -> Option<Shortcut> {
        match *goal {
            Goal::Constraint(_, by, sides) => self.decision(by, sides),
            Goal::Unify(sides) => self.unifies(true, sides),
            Goal::Branches(ref branches, _) => match negated(branches)? {
                &Goal::Unify(sides) => self.unifies(false, sides),
                _ => None,
            },
            _ => None,
        }
    }

    fn unifies(&mut self, wanted: bool, [a, b]: [Cell; 2]) -> Option<Shortcut> {
        let (var, other) = if self.patterns.slot_of(a).is_some() {
            (a, b)
        } else {
            (b, a)
        };
        let slot = self.patterns.slot_of(var)?;
        let key = key_of_term(self.heap, other);
        let other = match other {
            _ if other.is_var() => pattern::later(self.patterns.slot_of(other)?),
            _ if other.is_immediate() => other,
            _ => VOID,
        };
        Some(Shortcut::Unifies {
            wanted,
            slot,
            other,
            key,
        })
    }

    fn branches(
        &mut self,
        branches: &[Branch],
        end: usize,
        cut: Cut,
        last: bool,
        ops: &mut Vec<Op>,
    ) {
        let seen = self.patterns.seen_count();
        let mut needed: IndexSet<Cell, FxBuildHasher> = IndexSet::default();
        let mut blocks = Vec::new();
        for (at, branch) in branches.iter().enumerate() {
            let mut block = Vec::new();
            match &branch.condition {
                Some(condition) => self.condition(condition, &mut block),
                None if at + 1 == branches.len() => {}
                None => block.push(Op::Try {
                    mark: None,
                    otherwise: NEXT_BRANCH,
                }),
            }
            self.goals(&branch.body, cut, last, &mut block);
            let set = self.patterns.roll_back(seen, end);
            let goes_on = !last && !matches!(branch.body.last(), Some(Goal::Fail));
            needed.extend(set.iter().filter(|_| goes_on));
            blocks.push((block, goes_on.then_some(set)));
        }
        let firsts: Vec<Cell> = needed
            .iter()
            .map(|&var| self.patterns.variable(var))
            .collect();
        let mut jumps = Vec::new();
        for (at, (mut block, set)) in blocks.into_iter().enumerate() {
            if let Some(set) = set {
                let unset = needed
                    .iter()
                    .zip(&firsts)
                    .filter(|(var, _)| !set.contains(var));
                block.extend(unset.map(|(_, &left)| Op::Unify { left, right: VOID }));
                if at + 1 < branches.len() {
                    jumps.push(ops.len() + block.len());
                    block.push(Op::Jump(0));
                }
            }
            aim_at_end(&mut block);
            ops.append(&mut block);
        }
        for at in jumps {
            ops[at] = Op::Jump((ops.len() - at - 1) as Skip);
        }
    }

    /// Code that falls through if the condition holds, and else goes to `NEXT_BRANCH`.
    fn condition(&mut self, condition: &Condition, ops: &mut Vec<Op>) {
        let mut goals = &condition.goals[..];
        while let [goal, rest @ ..] = goals {
            match *goal {
                Goal::Compare(..) | Goal::Order(..) | Goal::Type(..) => {
                    ops.push(self.test(goal, NEXT_BRANCH));
                }
                Goal::Is([target, _])
                    if target.is_var() && self.patterns.slot_of(target).is_none() =>
                {
                    self.goal(goal, Cut::Clause, false, ops);
                }
                _ => break,
            }
            goals = rest;
        }
        if goals.is_empty() {
            return;
        }
        let shortcuts: Vec<Shortcut> = goals.iter().map_while(|goal| self.shortcut(goal)).collect();
        let (seen, mark) = (self.patterns.seen_count(), self.patterns.new_slot());
        let mut general = vec![Op::Try {
            mark: Some(mark),
            otherwise: NEXT_BRANCH,
        }];
        self.goals(goals, Cut::Condition(mark), false, &mut general);
        general.push(match condition.soft {
            true => Op::SoftCut { mark },
            false => Op::CutTo { keep: false, mark },
        });
        // Only shortcuts that cover the whole condition, and set all it sets, may skip it.
        let decisive = shortcuts.len() == goals.len() && self.patterns.seen_count() == seen;
        let mut left = shortcuts.len();
        for shortcut in shortcuts {
            left -= 1;
            if left == 0 {
                let success = if decisive { general.len() as Skip } else { 0 };
                ops.push(shortcut_op(shortcut, success, NEXT_BRANCH));
            } else {
                ops.push(shortcut_op(shortcut, 1, NEXT_BRANCH));
                ops.push(Op::Jump(2 * left as Skip - 1));
            }
        }
        ops.append(&mut general);
    }
}

fn shortcut_op(shortcut: Shortcut, success: Skip, otherwise: Skip) -> Op {
    Op::Shortcut {
        success,
        otherwise,
        shortcut,
    }
}

/// The one goal that these branches negate, if that is what they do.
fn negated(branches: &[Branch]) -> Option<&Goal> {
    match branches {
        [
            Branch {
                condition: Some(condition),
                body,
            },
            Branch {
                condition: None,
                body: rest,
            },
        ] if matches!(body[..], [Goal::Fail]) && rest.is_empty() && condition.goals.len() == 1 => {
            condition.goals.first()
        }
        _ => None,
    }
}

/// Makes what leads to `NEXT_BRANCH` lead just past the block.
fn aim_at_end(block: &mut [Op]) {
    for (skip, op) in (0..).zip(block.iter_mut().rev()) {
        if let Op::Compare { otherwise, .. }
        | Op::Check { otherwise, .. }
        | Op::Shortcut { otherwise, .. }
        | Op::Try { otherwise, .. } = op
            && *otherwise == NEXT_BRANCH
        {
            *otherwise = skip;
        }
    }
}
