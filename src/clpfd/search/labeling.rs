//! `labeling/2` and its short forms: checking the arguments, and starting the search.
//!
//! A search with objectives or a time limit is held at its root and run from
//! `lib/system/labeling.pl`, which catches the time limit and asks for the best solution so far.

use super::run::{self, Bridged};
use crate::clpfd::session::{post, with_session};
use crate::clpfd::terms;
use crate::engine::arith::Random;
use crate::engine::{Error, Machine, Outcome, Result};
use crate::fd::Var;
use crate::fd::search::{Branching, Criterion, Labeling, Objective, Order, Plan, Restart};
use crate::term::{Atom, Cell};

const OPTIONS: &str = "The options are leftmost, ff, ffc, min, max, dom_w_deg, \
    random_variable(Seed); up, down, random_value(Seed); step, enum, bisect; min(Expr), max(Expr); \
    restart(luby), restart(geometric); time_limit(Seconds, Status).";

impl Bridged for Labeling {
    const RESUME: Atom = atom!("$label_resume");
}

/// At most one option of each category, with the term that gave it.
#[derive(Default)]
struct Options {
    criterion: Option<(Criterion, Cell)>,
    order: Option<(Order, Cell)>,
    branching: Option<(Branching, Cell)>,
    restart: Option<(Restart, Cell)>,
    time_limit: Option<([Cell; 2], Cell)>,
    /// Each expression, and whether it is to be maximised.
    objectives: Vec<(Cell, bool)>,
}

/// Fills a category, or gives the option that has filled it already.
fn choose<T>(category: &mut Option<(T, Cell)>, value: T, option: Cell) -> Option<Cell> {
    category.replace((value, option)).map(|(_, rival)| rival)
}

impl Options {
    fn read(m: &mut Machine, options: &[Cell], list: Cell) -> Result<Options> {
        let mut read = Options::default();
        for &option in options {
            if let Some(rival) = read.add(m, option)? {
                let domain = match m.heap.compare(rival, option).is_eq() {
                    true => atom!("nonrepeating_labeling_options"),
                    false => atom!("consistent_labeling_options"),
                };
                let error = Error::domain(domain, list);
                return Err(error.advising("At most one option of each category may be given."));
            }
        }
        Ok(read)
    }

    /// Takes in an option, and gives any earlier one of the same category.
    fn add(&mut self, m: &mut Machine, option: Cell) -> Result<Option<Cell>> {
        let unknown = || Error::domain(atom!("labeling_option"), option).advising(OPTIONS);
        if option.is_var() {
            return Err(Error::instantiation());
        }
        let term = m.heap.as_callable(option).ok_or_else(unknown)?;
        let args: smallvec::SmallVec<[Cell; 2]> = m.heap.args(term).collect();
        if matches!(
            term.functor.parts(),
            (atom!("random_variable") | atom!("random_value"), 1)
        ) {
            *m.state() = Random::seeded(&m.heap.expect_integer(args[0])?);
        }
        let mut select = |criterion| choose(&mut self.criterion, criterion, option);
        Ok(match (term.name(), &args[..]) {
            (atom!("leftmost"), []) => select(Criterion::InputOrder),
            (atom!("ff"), []) => select(Criterion::FirstFail),
            (atom!("ffc"), []) => select(Criterion::HighestDegree),
            (atom!("min"), []) => select(Criterion::Smallest),
            (atom!("max"), []) => select(Criterion::Largest),
            (atom!("dom_w_deg"), []) => select(Criterion::WeightedDegree),
            (atom!("random_variable"), [_]) => select(Criterion::Random),
            (atom!("up"), []) => choose(&mut self.order, Order::Up, option),
            (atom!("down"), []) => choose(&mut self.order, Order::Down, option),
            (atom!("random_value"), [_]) => choose(&mut self.order, Order::Random, option),
            (atom!("step"), []) => choose(&mut self.branching, Branching::Step, option),
            (atom!("enum"), []) => choose(&mut self.branching, Branching::Enumerate, option),
            (atom!("bisect"), []) => choose(&mut self.branching, Branching::Bisect, option),
            // SWI-Prolog's name for labeling until all is ground, which is what always happens.
            (atom!("upto_ground"), []) => None,
            (name @ (atom!("min") | atom!("max")), &[expression]) => {
                self.objectives.push((expression, name == atom!("max")));
                None
            }
            (atom!("restart"), &[policy]) => {
                let policy = match policy.as_atom() {
                    Some(atom!("luby")) => Restart::Luby,
                    Some(atom!("geometric")) => Restart::Geometric,
                    _ if policy.is_var() => return Err(Error::instantiation()),
                    _ => return Err(unknown()),
                };
                choose(&mut self.restart, policy, option)
            }
            (atom!("time_limit"), &[seconds, status]) => {
                m.heap.expect_number(seconds)?;
                choose(&mut self.time_limit, [seconds, status], option)
            }
            _ => return Err(unknown()),
        })
    }

    fn plan(&self, objectives: Vec<Objective>) -> Result<Plan> {
        let restart = self.restart.map(|(policy, _)| policy);
        let criterion = match self.criterion {
            Some((criterion, _)) => criterion,
            // Restarting is of use only if the next round differs.
            None if restart.is_some() => Criterion::WeightedDegree,
            None => Criterion::InputOrder,
        };
        let branching = self.branching.map_or(Branching::Step, |(kind, _)| kind);
        let order = match (self.order, branching) {
            (Some((Order::Random, option)), Branching::Bisect) => {
                return Err(Error::domain(atom!("bisect_up_or_down"), option));
            }
            // As in SWI-Prolog, where enumeration goes down unless it goes up.
            (Some((Order::Random, _)), Branching::Enumerate) => Order::Down,
            (order, _) => order.map_or(Order::Up, |(order, _)| order),
        };
        let any_order = restart.is_some()
            || self.time_limit.is_some()
            || order == Order::Random
            || matches!(criterion, Criterion::WeightedDegree | Criterion::Random);
        Ok(Plan {
            criterion,
            order,
            branching,
            objectives,
            restart,
            any_order,
        })
    }
}

pub fn indomain(m: &mut Machine, args: &[Cell]) -> Outcome {
    if m.heap.is_integer(args[0]) {
        return Ok(true);
    }
    start(m, &[], Cell::NIL, &args[..1])
}

pub fn label(m: &mut Machine, args: &[Cell]) -> Outcome {
    let items = m.heap.expect_list(args[0])?;
    start(m, &[], Cell::NIL, &items)
}

pub fn labeling(m: &mut Machine, args: &[Cell]) -> Outcome {
    let options = m.heap.expect_list(args[0])?;
    let items = m.heap.expect_list(args[1])?;
    start(m, &options, args[0], &items)
}

/// The solver's variable for each item that is not an integer.
fn bounded_variables(m: &mut Machine, items: &[Cell]) -> Result<Vec<Option<Var>>> {
    with_session(m, |s| {
        let variable = |(position, &item): (usize, &Cell)| match s.known_var(item) {
            Some(x) if s.store.is_bounded(x) => Ok(Some(x)),
            _ if item.is_var() => Err(run::unbounded(position, s.m.variable_name(item))),
            _ => terms::integer(&s.m.heap, item).map(|_| None),
        };
        items.iter().enumerate().map(variable).collect()
    })
}

fn start(m: &mut Machine, options: &[Cell], option_list: Cell, items: &[Cell]) -> Outcome {
    let vars = bounded_variables(m, items)?;
    let options = Options::read(m, options, option_list)?;
    let mut objectives = Vec::new();
    for &(expression, maximise) in &options.objectives {
        let posted = post(m, |s| {
            let var = s.expression(expression)?;
            objectives.push(Objective { var, maximise });
            Ok(())
        })?;
        if !posted {
            return Ok(false);
        }
    }
    let plan = options.plan(objectives)?;
    let job = with_session(m, |s| {
        let vars = match plan.criterion {
            // Integers take part in the draw.
            Criterion::Random => vars
                .into_iter()
                .map(|x| x.unwrap_or_else(|| s.store.constant(0i64)))
                .collect(),
            _ => vars.into_iter().flatten().collect(),
        };
        run::job(s.store, Labeling::new(s.store, vars, plan))
    });
    if options.objectives.is_empty() && options.time_limit.is_none() {
        return run::run(m, &job, Some(Labeling::START), Cell::NIL);
    }
    let handle = run::hold(m, &job, Labeling::START);
    let goal = match options.time_limit {
        Some(([seconds, status], _)) => {
            let found = match options.objectives[..] {
                [] => atom!("feasible"),
                _ => atom!("optimal"),
            };
            m.heap.compound(
                atom!("$label_within"),
                &[handle, seconds, found.into(), status],
            )
        }
        None => m.heap.compound(atom!("$label_optimally"), &[handle]),
    };
    m.schedule(goal);
    Ok(true)
}

/// `'$label_best'(+Handle, -Status)`: assigns the best solution that a held search has found.
pub fn best_so_far(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (job, _) = run::reopen::<Labeling>(m, args[0])?;
    let Some((task, proven)) = job.borrow_mut().search.strategy.settle_for_best() else {
        return Ok(false);
    };
    let status = if proven {
        atom!("optimal")
    } else {
        atom!("feasible")
    };
    Ok(m.unify(args[1], status.into()) && run::run(m, &job, Some(task), Cell::NIL)?)
}
