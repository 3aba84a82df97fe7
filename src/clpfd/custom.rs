//! Propagators written in Prolog, and `zcompare/3`, which waits for an atom in the same way.
//!
//! A propagator is a term `propagator(Constraint, State)`, live while `State` is unbound. A variable
//! lists its propagators in an ordinary attribute, so copying and unification need nothing special;
//! the store only reports that its domain has changed.

use super::session::{Posted, Session, post, require};
use crate::engine::{Builtin, Comparison, Error, Machine, Outcome, Result};
use crate::term::{Atom, Cell, Heap};

/// The module whose attribute lists a variable's propagators, newest first.
pub const ATTRIBUTE: Atom = atom!("clpfd_propagators");

pub const BUILTINS: &[Builtin] = &[(
    "zcompare",
    3,
    zcompare,
    "As compare/3, for integers that may not be known yet.",
)];

/// The predicates of module `clpfd`.
#[rustfmt::skip]
pub const INTERNALS: &[Builtin] = &[
    ("make_propagator", 2, make_propagator, "Wraps a term as a custom propagator, which `clpfd:run_propagator/2` runs."),
    ("init_propagator", 2, init_propagator, "Runs a custom propagator whenever the domain of a variable changes."),
    ("trigger_once", 1, trigger_once, "Runs a custom propagator now."),
    ("kill", 1, |m, args| Ok(m.unify(args[0], atom!("dead").into())), "Ends the custom propagator with this state."),
];

/// The predicates of module `ATTRIBUTE`.
pub const HOOKS: &[Builtin] = &[
    ("attr_unify_hook", 2, unified, ""),
    ("attribute_goals", 3, attribute_goals, ""),
];

fn live_in(heap: &Heap, list: Cell) -> Vec<Cell> {
    let mut propagators = heap.list_prefix(list).0;
    propagators
        .retain(|&propagator| parts(heap, propagator).is_ok_and(|[_, state]| state.is_var()));
    propagators
}

/// The place in the attribute list of `var` that holds its propagators.
fn attribute_index(heap: &Heap, var: Cell) -> Option<usize> {
    let mut rest = heap.attributes(var);
    loop {
        let [module, _, next] = heap.unpack(rest, atom!("att"))?;
        if module == ATTRIBUTE.into() {
            return Some(heap.compound_at(rest).first + 1);
        }
        rest = next;
    }
}

fn live_propagators(heap: &Heap, var: Cell) -> Vec<Cell> {
    attribute_index(heap, var).map_or(Vec::new(), |at| live_in(heap, heap.get(at)))
}

#[inline]
pub(super) fn has_propagators(heap: &Heap, var: Cell) -> bool {
    heap.attributes(var) != Cell::NIL && !live_propagators(heap, var).is_empty()
}

/// Schedules the propagators of a dereferenced variable whose domain has changed.
pub(super) fn wake(m: &mut Machine, var: Cell) {
    for propagator in live_propagators(&m.heap, var) {
        schedule(m, atom!("trigger_once"), &[propagator]);
    }
}

fn schedule(m: &mut Machine, name: Atom, args: &[Cell]) {
    let goal = m.heap.compound(name, args);
    let goal = m.heap.qualified(atom!("clpfd"), goal);
    m.schedule(goal);
}

fn parts(heap: &Heap, propagator: Cell) -> Result<[Cell; 2]> {
    heap.unpack(propagator, atom!("propagator"))
        .ok_or_else(|| Error::expected(atom!("propagator"), propagator))
}

fn new_propagator(heap: &mut Heap, constraint: Cell) -> Cell {
    let state = heap.var();
    heap.compound(atom!("propagator"), &[constraint, state])
}

fn make_propagator(m: &mut Machine, args: &[Cell]) -> Outcome {
    let propagator = new_propagator(&mut m.heap, args[0]);
    Ok(m.unify(args[1], propagator))
}

fn init_propagator(m: &mut Machine, args: &[Cell]) -> Outcome {
    parts(&m.heap, args[1])?;
    post(m, |s| {
        if args[0].is_var() {
            s.variable(args[0]);
        }
        s.attach(args[0], args[1]);
        Ok(())
    })
}

fn trigger_once(m: &mut Machine, args: &[Cell]) -> Outcome {
    let [constraint, state] = parts(&m.heap, args[0])?;
    if !state.is_var() {
        return Ok(true);
    }
    if let Some([order, a, b]) = m.heap.unpack(constraint, atom!("zcompare")) {
        return post(m, |s| {
            let settled = s.settle_order(order, a, b)?;
            require(!settled || s.m.unify(state, atom!("dead").into()))
        });
    }
    schedule(m, atom!("run_propagator"), &[constraint, state]);
    Ok(true)
}

fn unified(m: &mut Machine, args: &[Cell]) -> Outcome {
    post(m, |s| {
        for propagator in live_in(&s.m.heap, args[0]) {
            s.attach(args[1], propagator);
            schedule(s.m, atom!("trigger_once"), &[propagator]);
        }
        Ok(())
    })
}

/// Each propagator is marked as it is shown, so that its other variables leave it out.
fn attribute_goals(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut goals = Vec::new();
    for propagator in live_propagators(&m.heap, args[0]) {
        let [constraint, state] = parts(&m.heap, propagator)?;
        if state.is_var() {
            m.bind(state, atom!("processed").into());
            let is_ours = m.heap.unpack::<3>(constraint, atom!("zcompare")).is_some();
            goals.push(if is_ours {
                m.heap.qualified(atom!("clpfd"), constraint)
            } else {
                constraint
            });
        }
    }
    let goals = m.heap.list_with_tail(goals, args[2]);
    Ok(m.unify(args[1], goals))
}

fn zcompare(m: &mut Machine, args: &[Cell]) -> Outcome {
    post(m, |s| {
        if !s.settle_order(args[0], args[1], args[2])? {
            let constraint = s.m.heap.compound(atom!("zcompare"), args);
            let propagator = new_propagator(&mut s.m.heap, constraint);
            args.iter()
                .for_each(|&argument| s.attach(argument, propagator));
        }
        Ok(())
    })
}

impl Session<'_> {
    /// Adds a propagator to those of `term`, if that is a variable.
    fn attach(&mut self, term: Cell, propagator: Cell) {
        let var = self.m.heap.deref(term);
        if !var.is_var() {
            return;
        }
        let heap = &mut self.m.heap;
        if let Some(at) = attribute_index(heap, var) {
            let list = heap.cons(propagator, heap.get(at));
            self.m.assign(at, list);
        } else {
            let list = heap.list(&[propagator]);
            let attributes = heap.compound(
                atom!("att"),
                &[ATTRIBUTE.into(), list, heap.attributes(var)],
            );
            self.m.set_attributes(var, attributes);
        }
        if let Some(x) = self.known_var(var) {
            self.store.observe(x);
        }
    }

    /// Does all that `zcompare/3` asks, if the order is given or the bounds show it.
    fn settle_order(&mut self, order: Cell, a: Cell, b: Cell) -> Posted<bool> {
        let (x, y) = (self.operand(a)?, self.operand(b)?);
        let order = self.m.heap.deref(order);
        if !order.is_var() {
            let comparison = match order.as_atom() {
                Some(atom!("<")) => Comparison::Less,
                Some(atom!("=")) => Comparison::Equal,
                Some(atom!(">")) => Comparison::Greater,
                _ => return require(false).map(|()| true),
            };
            return self.compare(a, comparison, b).map(|()| true);
        }
        let (a, b) = (self.domain(a)?, self.domain(b)?);
        let found = match () {
            () if x == y => atom!("="),
            () if a.max() < b.min() => atom!("<"),
            () if a.min() > b.max() => atom!(">"),
            () => return Ok(false),
        };
        require(self.m.unify(order, found.into())).map(|()| true)
    }
}
