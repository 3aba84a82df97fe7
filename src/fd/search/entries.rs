//! The strategy of `search/6`: select an entry, give it a value, and go on to the rest.
//!
//! A *node* is one success of the choice for one entry. This file owns the counting of nodes and
//! backtracks, and the incomplete methods that are defined by them. Selection and choice are done
//! here if both are predefined, and otherwise by the host, at a pause that it resumes once per node.

use super::branch::{Choice, Decision, Deferred, Test, value_above};
use super::select::{Criterion, Cursor, Selector};
use super::tree::{Host, Obstacle, Stack, Step, Strategy};
use crate::fd::{Int, Store, Var};

/// A search that has an allowance of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extra {
    /// So many backtracks.
    Backtracks(u64),
    /// So many discrepancies, in rounds of 0, 1, ...
    Discrepancies(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Complete,
    Bounded(Extra),
    Credit(u64, Extra),
    Depth(u64, Extra),
}

/// What governs the search below a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Regime {
    Method(Method),
    /// Within `Extra::Backtracks`.
    Allowance,
    /// Within a round of `Extra::Discrepancies`, with so many left to spend.
    Budget(u64),
}

/// The state of the search at the entry selected at one depth of the current path.
#[derive(Clone)]
struct Level {
    /// As it was before the selection, less any credit given out since.
    regime: Regime,
    /// How many of the nodes above count a backtrack when undone.
    ordinary: u32,
    cursor: Cursor,
    position: u32,
    choice: Choice,
    /// How many nodes it has made.
    rank: u64,
    /// Whether it has made its last node.
    closed: bool,
    /// The height of the stack when it was selected.
    base: usize,
}

/// Where the search stands between two entries.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    depth: u32,
    ordinary: u32,
    regime: Regime,
    cursor: Cursor,
}

#[derive(Clone, Copy, Debug)]
pub enum Task {
    Start,
    /// The round of a discrepancy search with this budget, and the last budget to try.
    Round(u64, u64),
    /// Narrow the entry at this depth further, or make a node if it is fixed.
    Choose(u32),
    Apply(u32, Deferred),
    /// Try this value, and leave the next as the alternative.
    Enumerate(u32, Deferred),
    /// The host has made a node at this depth.
    Chosen(u32),
    /// The host has found no entry to select at this depth.
    Leaf(u32),
}

impl Task {
    /// For the task of a pause that asked for a node: what to do if there is no entry left.
    pub fn without_entry(self) -> Task {
        match self {
            Task::Chosen(depth) => Task::Leaf(depth),
            other => other,
        }
    }
}

pub struct Entries {
    method: Method,
    node_limit: Option<u64>,
    /// `None` if the host selects and chooses.
    predefined: Option<(Selector, Choice)>,
    /// Whether fixed entries can be passed over, as nothing depends on their nodes.
    skips_fixed: bool,
    /// The depth at which each entry was last selected, if it still is.
    selected_at: Vec<u32>,
    levels: Vec<Level>,
    /// The root of the `Extra` search that is under way, and the height of the stack there.
    extra_root: (Place, usize),
    backtracks_left: u64,
    /// Whether this round has spent its whole budget anywhere. If not, no later one can.
    budget_spent: bool,
    /// `Level::ordinary` for the node made last.
    ordinary: u32,
    /// Whether a node has been made since the last backtrack was counted.
    advanced: bool,
    nodes: u64,
    pub backtracks: u64,
}

impl Entries {
    pub const START: Task = Task::Start;

    /// A search whose host selects and chooses.
    pub fn hosted(method: Method, node_limit: Option<u64>) -> Entries {
        let root = Place {
            depth: 0,
            ordinary: 0,
            regime: Regime::Method(method),
            cursor: Cursor::default(),
        };
        let by_rank = !matches!(
            method,
            Method::Complete | Method::Bounded(Extra::Backtracks(_))
        );
        Entries {
            method,
            node_limit,
            predefined: None,
            skips_fixed: !by_rank && node_limit.is_none(),
            selected_at: Vec::new(),
            levels: Vec::new(),
            extra_root: (root, 0),
            backtracks_left: 0,
            budget_spent: false,
            ordinary: 0,
            advanced: false,
            nodes: 0,
            backtracks: 0,
        }
    }

    /// The same search with predefined methods, on these variables.
    pub fn predefined(
        mut self,
        store: &Store,
        vars: Vec<Var>,
        (criterion, choice): (Criterion, Choice),
    ) -> Entries {
        if !self.skips_fixed {
            self.selected_at = vec![u32::MAX; vars.len()];
        }
        self.predefined = Some((Selector::new(store, vars, criterion), choice));
        self
    }

    /// Hands over to the `Extra` search where the method says so, and selects an entry.
    #[inline(always)]
    fn descend(
        &mut self,
        store: &mut Store,
        stack: &mut Stack<Task>,
        host: &mut dyn Host,
        mut place: Place,
    ) -> Step<Task> {
        if let Regime::Method(
            Method::Bounded(extra) | Method::Credit(1, extra) | Method::Depth(0, extra),
        ) = place.regime
        {
            self.extra_root = (place, stack.height());
            match extra {
                Extra::Backtracks(allowance) => self.backtracks_left = allowance,
                Extra::Discrepancies(last) => return Step::Then(Task::Round(0, last)),
            }
            place.regime = Regime::Allowance;
        }
        let Place { depth, regime, .. } = place;
        self.levels.truncate(depth as usize);
        let mut level = Level {
            regime,
            ordinary: place.ordinary,
            cursor: place.cursor,
            position: 0,
            choice: Choice::Enumerate,
            rank: 0,
            closed: false,
            base: stack.height(),
        };
        let Some((selector, choice)) = &mut self.predefined else {
            self.levels.push(level);
            return Step::Ask(Task::Chosen(depth));
        };
        let selected = if self.skips_fixed {
            selector.select(store, &mut level.cursor, host)
        } else {
            let path = (&self.levels[..], &mut self.selected_at[..]);
            select_any(store, selector, path, &mut level.cursor)
        };
        let Some(position) = selected else {
            return leaf(regime);
        };
        let x = selector.vars[position];
        if !choice.can_start(store, x) {
            return Step::Blocked(Obstacle::Unbounded(position));
        }
        (level.position, level.choice) = (position as u32, choice.anchored(store, x));
        self.levels.push(level);
        if store.is_fixed(x) {
            return Step::Then(Task::Choose(depth));
        }
        self.split(store, stack, host, depth, x)
    }

    #[inline(always)]
    fn variable(&self, depth: u32) -> Var {
        let (selector, _) = self.predefined.as_ref().expect("not hosted");
        selector.vars[self.levels[depth as usize].position as usize]
    }

    #[inline(always)]
    fn split(
        &mut self,
        store: &mut Store,
        stack: &mut Stack<Task>,
        host: &mut dyn Host,
        depth: u32,
        x: Var,
    ) -> Step<Task> {
        let choice = &self.levels[depth as usize].choice;
        if matches!(choice, Choice::Min) && store.is_small(x) {
            let value = store.min(x);
            stack.push(
                store,
                Task::Apply(depth, Deferred::small(x, Test::NotEqual, value)),
            );
            return Step::Pruned(store.fix(x, value), Task::Choose(depth));
        }
        let decision = choice.decide(store, x, host);
        if matches!(choice, Choice::Enumerate) {
            return enumerate(store, stack, depth, x, decision.value);
        }
        let rest = stack.defer(decision.negated());
        stack.push(store, Task::Apply(depth, rest));
        Step::Pruned(decision.apply(store), Task::Choose(depth))
    }

    /// Counts a node, and gives the place below it unless the search must not go there.
    #[inline(always)]
    fn make_node(&mut self, stack: &mut Stack<Task>, depth: u32) -> Option<Place> {
        self.nodes += 1;
        let level = &mut self.levels[depth as usize];
        let no_credit = matches!(level.regime, Regime::Method(Method::Credit(0, _)));
        if no_credit || self.node_limit.is_some_and(|limit| self.nodes >= limit) {
            stack.give_up(0);
            return None;
        }
        self.advanced |= !matches!(level.regime, Regime::Budget(0));
        let regime = match &mut level.regime {
            Regime::Budget(budget) => {
                level.closed = level.rank == *budget;
                self.budget_spent |= level.closed;
                Regime::Budget(*budget - level.rank)
            }
            Regime::Method(Method::Credit(credit, extra)) => {
                let share = credit.div_ceil(2);
                *credit -= share;
                level.closed = *credit == 0;
                Regime::Method(Method::Credit(share, *extra))
            }
            Regime::Method(Method::Depth(levels, extra)) => {
                Regime::Method(Method::Depth(*levels - 1, *extra))
            }
            same => *same,
        };
        level.rank += 1;
        self.ordinary = level.ordinary + u32::from(!level.closed);
        Some(Place {
            depth: depth + 1,
            ordinary: self.ordinary,
            regime,
            cursor: level.cursor,
        })
    }

    /// Counts a backtrack if going back to a place with so many ordinary nodes makes one.
    #[inline(always)]
    fn retreat(&mut self, ordinary: u32) -> bool {
        let counts = self.advanced && ordinary < self.ordinary;
        self.ordinary = ordinary;
        self.advanced &= !counts;
        self.backtracks += u64::from(counts);
        counts
    }
}

/// Selects among the entries that are not on the path, fixed ones included.
fn select_any(
    store: &Store,
    selector: &Selector,
    (path, selected_at): (&[Level], &mut [u32]),
    cursor: &mut Cursor,
) -> Option<usize> {
    let is_left = |&position: &usize| {
        let level = path.get(selected_at[position] as usize);
        level.is_none_or(|level| level.position as usize != position)
    };
    let first = (cursor.first_open as usize..selector.vars.len()).find(is_left)?;
    cursor.first_open = first as u32;
    let left = (first..selector.vars.len()).filter(is_left);
    let candidates = left.map(|position| (position, selector.vars[position]));
    let position = selector.criterion.best_of(store, candidates)?;
    selected_at[position] = path.len() as u32;
    Some(position)
}

fn enumerate(
    store: &mut Store,
    stack: &mut Stack<Task>,
    depth: u32,
    x: Var,
    value: Int,
) -> Step<Task> {
    if let Some(next) = value_above(store, x, &value) {
        let next = stack.defer(Decision::new(x, Test::Equal, next));
        stack.push(store, Task::Enumerate(depth, next));
    }
    let pruned = Decision::new(x, Test::Equal, value).apply(store);
    Step::Pruned(pruned, Task::Choose(depth))
}

fn leaf(regime: Regime) -> Step<Task> {
    match regime {
        // An earlier round has given this solution.
        Regime::Budget(1..) => Step::Fail,
        _ => Step::Solution,
    }
}

impl Strategy for Entries {
    type Task = Task;

    #[inline(always)]
    fn step(
        &mut self,
        store: &mut Store,
        stack: &mut Stack<Task>,
        host: &mut dyn Host,
        task: Task,
    ) -> Step<Task> {
        let place = match task {
            Task::Apply(depth, decision) => {
                return Step::Pruned(stack.apply(store, decision), Task::Choose(depth));
            }
            Task::Choose(depth) if !store.is_fixed(self.variable(depth)) => {
                return self.split(store, stack, host, depth, self.variable(depth));
            }
            Task::Choose(depth) | Task::Chosen(depth) => match self.make_node(stack, depth) {
                Some(place) => place,
                None => return Step::Fail,
            },
            Task::Enumerate(depth, next) => {
                let Decision { x, value, .. } = stack.recall(next);
                return enumerate(store, stack, depth, x, value);
            }
            Task::Leaf(depth) => return leaf(self.levels[depth as usize].regime),
            Task::Start => self.extra_root.0,
            Task::Round(budget, last) => {
                let alone = matches!(self.method, Method::Bounded(_));
                if alone && budget > 0 && !self.budget_spent {
                    return Step::Fail;
                }
                self.budget_spent = false;
                if budget < last {
                    stack.push(store, Task::Round(budget + 1, last));
                }
                Place {
                    regime: Regime::Budget(budget),
                    ..self.extra_root.0
                }
            }
        };
        self.descend(store, stack, host, place)
    }

    #[inline(always)]
    fn reads_log(&self) -> bool {
        let predefined = self.predefined.as_ref();
        predefined.is_some_and(|(selector, _)| selector.reads_log())
    }

    #[inline(always)]
    fn revisit(&mut self, task: &Task) -> Option<usize> {
        let (Task::Choose(depth)
        | Task::Apply(depth, _)
        | Task::Enumerate(depth, _)
        | Task::Chosen(depth)) = *task
        else {
            self.retreat(self.extra_root.0.ordinary);
            return None;
        };
        let counted = self.retreat(self.levels[depth as usize].ordinary);
        let level = &self.levels[depth as usize];
        if counted && matches!(level.regime, Regime::Allowance) {
            match self.backtracks_left.checked_sub(1) {
                Some(left) => self.backtracks_left = left,
                None => return Some(self.extra_root.1),
            }
        }
        level.closed.then_some(level.base)
    }
}
