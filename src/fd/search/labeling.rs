//! The strategy of `labeling/2`: binary or value-by-value branching, selecting afresh at each node.
//!
//! With objectives, the first is optimised by branch and bound and fixed at its optimum, then the
//! next; the solutions that remain come in labeling order; and backtracking goes on to the next
//! best value. The best solution is kept, so that it can be given when time runs out, and so that
//! it need not be searched for again if it is known to come first.

use super::branch::{self, Decision, Deferred, Test};
use super::descent::{Descent, Objective, Restart};
use super::select::{Criterion, Cursor, Selector};
use super::tree::{Host, Obstacle, Stack, Step, Strategy};
use crate::fd::{Int, Pruned, Store, Var};

/// A search that gives more solutions than this is counting them or filtering them, and wants speed.
const LEAVES_IN_ORDER: u32 = 1000;

/// Branch and bound bisects the variables that start with more values than this. Its order is never
/// seen, and a bound often refutes a whole range of values at once.
const WIDE: u64 = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Up,
    Down,
    Random,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branching {
    Step,
    Enumerate,
    Bisect,
}

/// The options of a labeling.
#[derive(Clone, Debug)]
pub struct Plan {
    pub criterion: Criterion,
    pub order: Order,
    pub branching: Branching,
    pub objectives: Vec<Objective>,
    pub restart: Option<Restart>,
    /// Whether equally good solutions may come in any order.
    pub any_order: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Task {
    /// Optimise the objective with this number; past the last, enumerate.
    Start(usize),
    /// Search from here, until a budget runs out.
    Round,
    RoundOver,
    /// Branch and bound is over: fix this objective at its optimum.
    Settle(usize),
    /// Go on to the next best value of this objective.
    Worsen(usize, Deferred),
    Select(Cursor),
    /// As `Select`, trying the values of the best solution first.
    Retrace(Cursor),
    Apply(Deferred, Cursor),
    /// Try this value, and leave the next as the alternative.
    Enumerate(Deferred, Cursor),
}

struct Solution {
    values: Vec<Int>,
    costs: Vec<Int>,
}

/// Why a round ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Exhausted,
    OutOfBudget,
    Improved,
}

pub struct Labeling {
    plan: Plan,
    selector: Selector,
    /// Of each variable, if there are objectives.
    is_wide: Vec<bool>,
    /// Whether every branching is a step on the least or greatest value of a small variable.
    steps_plainly: bool,
    /// The best solution that has been found and not yet delivered.
    best: Option<Solution>,
    /// The number of the objective being optimised, and the state of that.
    level: usize,
    descent: Option<Descent>,
    /// Whether the solutions come in lexicographic order whatever propagation does.
    lexicographic: bool,
    /// Whether the options are ones for which SWI-Prolog defines the order of the solutions.
    has_standard_order: bool,
    /// For how many more solutions pruning is held back to keep that order.
    leaves_in_order: u32,
    rounds: u64,
    /// The height of the stack at the root of this round.
    round_base: usize,
    failures_left: Option<u64>,
    ending: Ending,
}

impl Labeling {
    pub const START: Task = Task::Start(0);

    /// Every variable must be bounded.
    pub fn new(store: &Store, vars: Vec<Var>, plan: Plan) -> Labeling {
        let optimised = if plan.objectives.is_empty() {
            &[]
        } else {
            &vars[..]
        };
        let is_wide: Vec<bool> = optimised.iter().map(|&x| store.size(x) > WIDE).collect();
        Labeling {
            steps_plainly: plan.branching == Branching::Step
                && plan.order != Order::Random
                && plan.criterion != Criterion::Random
                && !is_wide.contains(&true)
                && vars.iter().all(|&x| store.is_small(x)),
            is_wide,
            selector: Selector::new(store, vars, plan.criterion),
            best: None,
            level: 0,
            descent: None,
            lexicographic: plan.criterion == Criterion::InputOrder && plan.order != Order::Random,
            has_standard_order: !plan.any_order
                && plan.restart.is_none()
                && !matches!(
                    plan.criterion,
                    Criterion::WeightedDegree | Criterion::Random
                ),
            leaves_in_order: LEAVES_IN_ORDER,
            rounds: 0,
            round_base: 0,
            failures_left: None,
            ending: Ending::Exhausted,
            plan,
        }
    }

    /// Stops optimising. Gives the task that leads from the root to the best solution so far, if
    /// there is one, and whether that is known to be optimal.
    pub fn settle_for_best(&mut self) -> Option<(Task, bool)> {
        self.best.as_ref()?;
        let proven = self.level == self.plan.objectives.len();
        (self.descent, self.failures_left) = (None, None);
        Some((Task::Retrace(Cursor::default()), proven))
    }

    /// Tells the propagators whether their strength can change the order of the solutions.
    #[inline(always)]
    fn set_pruning(&self, store: &mut Store) {
        let freely = self.lexicographic || self.descent.is_some();
        store.queue.prunes_freely = freely;
        store.queue.prunes_sparingly =
            !freely && self.has_standard_order && self.leaves_in_order > 0;
    }

    /// Goes down a branch that was left as an alternative, under the bound found since.
    #[inline(always)]
    fn take(&self, store: &mut Store, mut pruned: Pruned, cursor: Cursor) -> Step<Task> {
        self.set_pruning(store);
        if let Some(demand) = self.descent.as_ref().and_then(|d| d.demand.as_ref()) {
            pruned = pruned.and_then(|()| demand.apply(store));
        }
        Step::Pruned(pruned, Task::Select(cursor))
    }

    #[inline(always)]
    fn branch(
        &mut self,
        store: &mut Store,
        stack: &mut Stack<Task>,
        host: &mut dyn Host,
        mut cursor: Cursor,
    ) -> Step<Task> {
        let Some(position) = self.selector.select(store, &mut cursor, host) else {
            return self.leaf(store, stack);
        };
        self.set_pruning(store);
        let x = self.selector.vars[position];
        if !self.steps_plainly {
            return self.split(store, stack, host, position, cursor);
        }
        let value = match self.plan.order {
            Order::Up => store.min(x),
            _ => store.max(x),
        };
        stack.push(
            store,
            Task::Apply(Deferred::small(x, Test::NotEqual, value), cursor),
        );
        Step::Pruned(store.fix(x, value), Task::Select(cursor))
    }

    /// Branches in any way, on values of any size.
    #[inline(never)]
    fn split(
        &mut self,
        store: &mut Store,
        stack: &mut Stack<Task>,
        host: &mut dyn Host,
        position: usize,
        cursor: Cursor,
    ) -> Step<Task> {
        let x = self.selector.vars[position];
        let value = match self.plan.order {
            Order::Up => store.exact_min(x),
            Order::Down => store.exact_max(x),
            Order::Random => branch::random_value(store, x, host),
        };
        let branching = match self.descent {
            Some(_) if self.is_wide[position] => Branching::Bisect,
            _ => self.plan.branching,
        };
        let decision = match (branching, self.plan.order) {
            (Branching::Step, _) | (_, Order::Random) => {
                let rest = stack.defer(Decision::new(x, Test::NotEqual, value.clone()));
                stack.push(store, Task::Apply(rest, cursor));
                let pruned = store.fix_exact(x, &value);
                return Step::Pruned(pruned, Task::Select(self.selector.assigning(cursor)));
            }
            (Branching::Enumerate, _) => {
                return self.enumerate(store, stack, x, value, self.selector.assigning(cursor));
            }
            (Branching::Bisect, order) => {
                let highest = store.exact_max(x) - Int::ONE;
                let middle = branch::midpoint_towards_zero(store, x).min(highest);
                match order {
                    Order::Up => Decision::new(x, Test::AtMost, middle),
                    _ => Decision::new(x, Test::Above, middle),
                }
            }
        };
        let rest = stack.defer(decision.negated());
        stack.push(store, Task::Apply(rest, cursor));
        Step::Pruned(decision.apply(store), Task::Select(cursor))
    }

    fn enumerate(
        &self,
        store: &mut Store,
        stack: &mut Stack<Task>,
        x: Var,
        value: Int,
        cursor: Cursor,
    ) -> Step<Task> {
        let next = match self.plan.order {
            Order::Down => branch::value_below(store, x, &value),
            _ => branch::value_above(store, x, &value),
        };
        if let Some(next) = next {
            let next = stack.defer(Decision::new(x, Test::Equal, next));
            stack.push(store, Task::Enumerate(next, cursor));
        }
        let pruned = store.fix_exact(x, &value);
        self.take(store, pruned, cursor)
    }

    fn retrace(
        &mut self,
        store: &mut Store,
        stack: &mut Stack<Task>,
        host: &mut dyn Host,
        mut cursor: Cursor,
    ) -> Step<Task> {
        let selected = self.selector.select(store, &mut cursor, host);
        let (Some(position), Some(best)) = (selected, &self.best) else {
            return self.branch(store, stack, host, cursor);
        };
        let (x, value) = (self.selector.vars[position], &best.values[position]);
        // In lexicographic order, branch and bound has refuted all that comes before.
        let (test, more) = match (self.lexicographic, self.plan.order) {
            (true, Order::Up) => (Test::Above, *value < store.exact_max(x)),
            (true, _) => (Test::Below, *value > store.exact_min(x)),
            (false, _) => (Test::NotEqual, true),
        };
        if more {
            let rest = stack.defer(Decision::new(x, test, value.clone()));
            stack.push(store, Task::Apply(rest, cursor));
        }
        Step::Pruned(
            store.fix_exact(x, value),
            Task::Retrace(self.selector.assigning(cursor)),
        )
    }

    #[inline]
    fn leaf(&mut self, store: &Store, stack: &mut Stack<Task>) -> Step<Task> {
        if self.descent.is_some() {
            return self.improve(store, stack);
        }
        self.leaves_in_order = self.leaves_in_order.saturating_sub(1);
        // Earlier rounds found nothing, so finishing this one gives each solution once.
        (self.best, self.failures_left) = (None, None);
        Step::Solution
    }

    fn improve(&mut self, store: &Store, stack: &mut Stack<Task>) -> Step<Task> {
        let objectives = self.plan.objectives.iter();
        let costs: Option<Vec<Int>> = objectives.map(|o| store.exact_value(o.var)).collect();
        let (Some(costs), Some(descent)) = (costs, &mut self.descent) else {
            return Step::Blocked(Obstacle::OpenObjective);
        };
        let (cost, previous) = (&costs[self.level], self.best.as_ref());
        let previous = previous.map(|best| &best.costs[self.level]);
        // A pause that is resumed again may not have heard of the newest bound.
        if previous.is_some_and(|previous| !descent.accepts(cost, previous)) {
            return Step::Fail;
        }
        if descent.improve(store, cost, previous) {
            self.ending = Ending::Improved;
            stack.give_up(self.round_base);
        }
        let vars = self.selector.vars.iter();
        let values = vars.map(|&x| store.exact_min(x)).collect();
        self.best = Some(Solution { values, costs });
        Step::Fail
    }

    fn start(&mut self, store: &mut Store, stack: &mut Stack<Task>, level: usize) -> Step<Task> {
        self.level = level;
        Step::Then(match self.plan.objectives.get(level) {
            Some(objective) if store.is_fixed(objective.var) => Task::Start(level + 1),
            Some(&objective) => {
                stack.push(store, Task::Settle(level));
                self.descent = Some(Descent::new(store, objective));
                Task::Round
            }
            None if self.best.is_some() && (self.lexicographic || self.plan.any_order) => {
                Task::Retrace(Cursor::default())
            }
            None if self.plan.restart.is_some() => Task::Round,
            None => Task::Select(Cursor::default()),
        })
    }

    fn start_round(&mut self, store: &mut Store, stack: &mut Stack<Task>) -> Step<Task> {
        stack.push(store, Task::RoundOver);
        (self.round_base, self.ending) = (stack.height(), Ending::Exhausted);
        self.rounds += 1;
        self.failures_left = self.plan.restart.map(|policy| policy.budget(self.rounds));
        let select = Task::Select(Cursor::default());
        let Some(descent) = &mut self.descent else {
            return Step::Then(select);
        };
        let best = self.best.as_ref().map(|best| &best.costs[self.level]);
        let budget = descent.start_round(store, best, self.lexicographic);
        self.failures_left = budget.or(self.failures_left);
        let (Some(demand), Some(best)) = (&descent.demand, &self.best) else {
            return Step::Then(select);
        };
        let mut pruned = demand.apply(store);
        if let Some(neighbourhoods) = &mut descent.neighbourhoods {
            let (vars, objective) = (&self.selector.vars, descent.objective.var);
            pruned =
                pruned.and_then(|()| neighbourhoods.narrow(store, vars, &best.values, objective));
        }
        Step::Pruned(pruned, select)
    }

    fn end_round(&mut self, store: &mut Store) -> Step<Task> {
        self.failures_left = None;
        if let Some(neighbourhoods) = self
            .descent
            .as_mut()
            .and_then(|d| d.neighbourhoods.as_mut())
        {
            neighbourhoods.adapt(self.ending == Ending::Exhausted);
            return Step::Then(Task::Round);
        }
        let probe = self.descent.as_mut().filter(|d| d.is_probing());
        match (self.ending, probe) {
            (Ending::Exhausted, None) => Step::Fail,
            (Ending::Improved, _) | (Ending::OutOfBudget, None) => Step::Then(Task::Round),
            (ending, Some(descent)) => {
                descent.shorten_stride();
                match descent.demand.take() {
                    Some(refuted) if ending == Ending::Exhausted => {
                        Step::Pruned(refuted.negated().apply(store), Task::Round)
                    }
                    _ => Step::Then(Task::Round),
                }
            }
        }
    }

    fn settle(&mut self, store: &mut Store, stack: &mut Stack<Task>, level: usize) -> Step<Task> {
        self.descent = None;
        self.set_pruning(store);
        let Some(best) = &self.best else {
            return Step::Fail;
        };
        let (objective, optimum) = (self.plan.objectives[level], &best.costs[level]);
        if objective.reversed().ideal(store) != *optimum {
            let worse = stack.defer(objective.worse_than(optimum.clone()));
            stack.push(store, Task::Worsen(level, worse));
        }
        let pruned = store.fix_exact(objective.var, optimum);
        Step::Pruned(pruned, Task::Start(level + 1))
    }

    /// The tasks at the root of a search, kept out of the loop's hot code.
    #[inline(never)]
    fn steer(
        &mut self,
        store: &mut Store,
        stack: &mut Stack<Task>,
        host: &mut dyn Host,
        task: Task,
    ) -> Step<Task> {
        match task {
            Task::Start(level) => self.start(store, stack, level),
            Task::Round => self.start_round(store, stack),
            Task::RoundOver => self.end_round(store),
            Task::Settle(level) => self.settle(store, stack, level),
            Task::Worsen(level, worse) => {
                self.best = None;
                Step::Pruned(stack.apply(store, worse), Task::Start(level))
            }
            Task::Retrace(cursor) => self.retrace(store, stack, host, cursor),
            Task::Enumerate(next, cursor) => {
                let Decision { x, value, .. } = stack.recall(next);
                self.enumerate(store, stack, x, value, cursor)
            }
            Task::Select(_) | Task::Apply(..) => Step::Then(task),
        }
    }
}

impl Strategy for Labeling {
    type Task = Task;

    #[inline(always)]
    fn step(
        &mut self,
        store: &mut Store,
        stack: &mut Stack<Task>,
        host: &mut dyn Host,
        task: Task,
    ) -> Step<Task> {
        match task {
            Task::Select(cursor) => self.branch(store, stack, host, cursor),
            Task::Apply(decision, cursor) => {
                let pruned = stack.apply(store, decision);
                self.take(store, pruned, cursor)
            }
            other => self.steer(store, stack, host, other),
        }
    }

    #[inline(always)]
    fn failed(&mut self, store: &mut Store, stack: &mut Stack<Task>) {
        if self.plan.criterion == Criterion::WeightedDegree {
            store.blame_failure();
        }
        if let Some(descent) = &mut self.descent
            && descent.fail(store, self.best.is_some())
        {
            self.failures_left = Some(0);
        }
        match &mut self.failures_left {
            Some(0) => {
                self.ending = Ending::OutOfBudget;
                stack.give_up(self.round_base);
            }
            Some(left) => *left -= 1,
            None => {}
        }
    }

    fn pausing(&mut self) {
        // The host may add choices of its own to the tree.
        self.lexicographic = false;
    }

    #[inline(always)]
    fn reads_log(&self) -> bool {
        self.selector.reads_log()
    }

    fn best_cost(&self) -> Option<&Int> {
        self.best.as_ref()?.costs.first()
    }
}
