//! The native half of `search/6`, `delete/5` and `indomain/2`.
//!
//! `lib/fd_search.pl` checks the user's arguments and passes them on in a normal form. The luggage
//! of a native search is the variable for its count of backtracks; that of a hosted search is the
//! goal that makes its next node when called with a handle.

use super::run::{self, Bridged};
use crate::clpfd::session::{Session, with_session};
use crate::clpfd::terms;
use crate::engine::{Error, Machine, Outcome, Result};
use crate::fd::Var;
use crate::fd::search::{Choice, Criterion, Entries, Extra, Method};
use crate::term::{Atom, Cell, Heap};

impl Bridged for Entries {
    const RESUME: Atom = atom!("$search_resume");
    const SEES_BACKTRACKING: bool = true;

    fn deliver(&self, m: &mut Machine, backtracks: Cell) -> bool {
        m.unify(backtracks, Cell::count(self.backtracks as usize))
    }
}

fn criterion(heap: &Heap, name: Cell) -> Result<Criterion> {
    Ok(match heap.expect_atom(name)? {
        atom!("input_order") => Criterion::InputOrder,
        atom!("first_fail") => Criterion::FirstFail,
        atom!("anti_first_fail") => Criterion::AntiFirstFail,
        atom!("smallest") => Criterion::Smallest,
        atom!("largest") => Criterion::Largest,
        atom!("occurrence") => Criterion::Occurrence,
        atom!("most_constrained") => Criterion::MostConstrained,
        atom!("max_regret") => Criterion::MaxRegret,
        _ => return Err(Error::domain(atom!("selection_method"), name)),
    })
}

fn choice(heap: &Heap, method: Cell) -> Result<Choice> {
    if let Some(start) = terms::as_integer(heap, method) {
        return Ok(Choice::From(start));
    }
    Ok(match heap.expect_atom(method)? {
        atom!("enum") => Choice::Enumerate,
        atom!("min") => Choice::Min,
        atom!("max") => Choice::Max,
        atom!("reverse_min") => Choice::ReverseMin,
        atom!("reverse_max") => Choice::ReverseMax,
        atom!("middle") => Choice::Middle,
        atom!("median") => Choice::Median,
        atom!("split") => Choice::Split,
        atom!("reverse_split") => Choice::ReverseSplit,
        atom!("interval") => Choice::Interval,
        atom!("random") => Choice::Random,
        _ => return Err(Error::domain(atom!("choice_method"), method)),
    })
}

fn method(heap: &Heap, term: Cell) -> Result<Method> {
    let count = |cell| heap.expect_count(cell).map(|count| count as u64);
    let extra = |term| match (
        heap.unpack(term, atom!("bbs")),
        heap.unpack(term, atom!("lds")),
    ) {
        (Some([steps]), _) => count(steps).map(Extra::Backtracks),
        (_, Some([discrepancies])) => count(discrepancies).map(Extra::Discrepancies),
        _ => Err(Error::domain(atom!("search_method"), term)),
    };
    Ok(if term == atom!("complete").into() {
        Method::Complete
    } else if let Some([credit, rest]) = heap.unpack(term, atom!("credit")) {
        Method::Credit(count(credit)?, extra(rest)?)
    } else if let Some([levels, rest]) = heap.unpack(term, atom!("dbs")) {
        Method::Depth(count(levels)?, extra(rest)?)
    } else {
        Method::Bounded(extra(term)?)
    })
}

/// The counting and limits of a search, from its method and its limit on nodes or `none`.
fn hosted(heap: &Heap, method_term: Cell, nodes: Cell) -> Result<Entries> {
    let limit = heap.is_integer(nodes).then(|| heap.expect_count(nodes));
    let limit = limit.transpose()?.map(|limit| limit as u64);
    Ok(Entries::hosted(method(heap, method_term)?, limit))
}

/// `'$search'(+Vars, +Select, +Choice, +Method, +Nodes, -Backtracks)`.
pub fn search(m: &mut Machine, args: &[Cell]) -> Outcome {
    let methods = (criterion(&m.heap, args[1])?, choice(&m.heap, args[2])?);
    let entries = hosted(&m.heap, args[3], args[4])?;
    let job = with_session(m, |s| {
        let vars = s.vars(args[0])?;
        Ok::<_, Error>(run::job(
            s.store,
            entries.predefined(s.store, vars, methods),
        ))
    })?;
    run::run(m, &job, Some(Entries::START), args[5])
}

/// `'$search_hosted'(+Method, +Nodes, +Step)`.
pub fn search_hosted(m: &mut Machine, args: &[Cell]) -> Outcome {
    let entries = hosted(&m.heap, args[0], args[1])?;
    let job = with_session(m, |s| run::job(s.store, entries));
    run::run(m, &job, Some(Entries::START), args[2])
}

/// `'$search_leaf'(+Handle, -Backtracks)`: no entry is left. Succeeds if that makes a solution.
pub fn leaf(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (job, task) = run::reopen::<Entries>(m, args[0])?;
    run::run(m, &job, Some(task.without_entry()), args[1])
}

/// `'$search_select'(+Vars, +Select, -Position)`, counted from 0. Changes no variable.
pub fn select(m: &mut Machine, args: &[Cell]) -> Outcome {
    let criterion = criterion(&m.heap, args[1])?;
    let items = m.heap.expect_list(args[0])?;
    let position = with_session(m, |s| {
        let before = s.store.mark();
        let vars: Result<Vec<Var>> = items.iter().map(|&item| stand_in(s, item)).collect();
        let best = vars.map(|vars| criterion.best_of(s.store, vars.into_iter().enumerate()));
        s.store.undo(before);
        best
    })?;
    Ok(position.is_some_and(|position| m.unify(args[2], Cell::count(position))))
}

/// A variable with the domain and constraints of an item, which stays unconstrained if it is.
fn stand_in(s: &mut Session, item: Cell) -> Result<Var> {
    match s.known_var(item) {
        Some(x) => Ok(x),
        None if item.is_var() => Ok(s.store.new_var()),
        None => s.var(item),
    }
}

/// `'$search_value'(+X, +Order, -Value, -Next)`: `Value` comes first, and then the order is `Next`.
pub fn first_value(m: &mut Machine, args: &[Cell]) -> Outcome {
    let choice = choice(&m.heap, args[1])?;
    let (value, next) = with_session(m, |s| {
        let x = s.var(args[0])?;
        run::first_value(s, x, &choice)
    })?;
    let value = terms::integer_term(&mut m.heap, &value);
    let next = match next {
        Choice::From(start) => terms::integer_term(&mut m.heap, &start),
        _ => args[1],
    };
    Ok(m.unify(args[2], value) && m.unify(args[3], next))
}
