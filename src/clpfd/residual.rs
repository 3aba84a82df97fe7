//! Residual goals: the domains and pending constraints that some variables reach.
//!
//! Variables come in the order they were constrained, each with its domain and then those of its
//! constraints that are not shown yet. Posting the goals again gives exactly the same solutions.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::session::Session;
use super::{custom, terms};
use crate::fd::{ConstraintId, Domain, Shape, Store, Var};
use crate::term::Cell;

/// A constraint that has something left to say.
struct Pending {
    goals: Vec<Shape>,
    /// The representatives of the open variables in the goals.
    vars: Vec<Var>,
}

impl Pending {
    /// Whether its goals can be posted once the variables up to `x` have their domains.
    fn may_follow(&self, x: Var) -> bool {
        let needs_domains = matches!(self.goals[..], [Shape::Term("cumulative", _)]);
        !needs_domains || self.vars.last() == Some(&x)
    }
}

struct Node {
    constraints: Vec<ConstraintId>,
    /// How many of them are pending.
    uses: usize,
}

/// The part of the constraint network that is to be shown.
#[derive(Default)]
struct Network {
    nodes: IndexMap<Var, Node, FxBuildHasher>,
    constraints: FxHashMap<ConstraintId, Option<Pending>>,
}

fn gather_vars(store: &Store, shape: &Shape, vars: &mut Vec<Var>) {
    match shape {
        Shape::Var(x) if !store.is_fixed(*x) => vars.push(store.representative(*x)),
        Shape::Term(_, parts) | Shape::Named(_, parts) | Shape::List(parts) | Shape::Sum(parts) => {
            parts.iter().for_each(|part| gather_vars(store, part, vars))
        }
        _ => {}
    }
}

fn describe(store: &Store, constraint: ConstraintId) -> Option<Pending> {
    let (mut goals, mut vars) = (Vec::new(), Vec::new());
    store.describe(constraint, &mut goals);
    goals
        .iter()
        .for_each(|goal| gather_vars(store, goal, &mut vars));
    vars.sort_unstable();
    vars.dedup();
    (!vars.is_empty()).then_some(Pending { goals, vars })
}

impl Network {
    fn reached_from(store: &Store, mut waiting: Vec<Var>) -> Network {
        let mut network = Network::default();
        while let Some(x) = waiting.pop() {
            if network.nodes.contains_key(&x) {
                continue;
            }
            let constraints = store.pending_constraints(x);
            for &constraint in &constraints {
                network.constraints.entry(constraint).or_insert_with(|| {
                    describe(store, constraint).inspect(|pending| waiting.extend(&pending.vars))
                });
            }
            network.nodes.insert(
                x,
                Node {
                    constraints,
                    uses: 0,
                },
            );
        }
        for &x in network
            .constraints
            .values()
            .flatten()
            .flat_map(|pending| &pending.vars)
        {
            network.nodes[&x].uses += 1;
        }
        network
    }

    /// Drops the part of a formula whose truth no longer matters: a hidden flag that only its own
    /// definition mentions, and then in turn the hidden variables that only served it.
    fn drop_idle_definitions(&mut self, store: &Store, is_hidden: impl Fn(Var) -> bool) {
        let defines_flag = |pending: &Pending, x: Var| match &pending.goals[..] {
            [Shape::Term("#<==>", sides)] if sides[1] == Shape::Var(x) => {
                let mut operands = Vec::new();
                gather_vars(store, &sides[0], &mut operands);
                !operands.contains(&x)
            }
            _ => false,
        };
        let mut candidates: Vec<(Var, bool)> = self.nodes.keys().map(|&x| (x, false)).collect();
        while let Some((x, orphaned)) = candidates.pop() {
            if self.nodes[&x].uses != 1 || !is_hidden(x) {
                continue;
            }
            // A variable's definition is the oldest constraint on it.
            let Some(entry) = self.nodes[&x]
                .constraints
                .iter()
                .min()
                .and_then(|oldest| self.constraints.get_mut(oldest))
            else {
                continue;
            };
            let Some(pending) = entry.take_if(|pending| {
                defines_flag(pending, x)
                    || (orphaned && store.degree(x) <= 2 && pending.vars.last() == Some(&x))
            }) else {
                continue;
            };
            for &y in &pending.vars {
                self.nodes[&y].uses -= 1;
                candidates.push((y, true));
            }
        }
    }
}

/// Builds goals on the heap.
struct Writer<'s, 'a> {
    session: &'s mut Session<'a>,
    /// Fresh variables that stand for those the solver made itself.
    hidden: FxHashMap<Var, Cell>,
    /// The unconstrained variables of the goal being written.
    blanks: FxHashMap<usize, Cell>,
}

impl Writer<'_, '_> {
    fn variable(&mut self, x: Var) -> Cell {
        let session = &mut *self.session;
        let x = session.store.representative(x);
        if let Some(value) = session.store.exact_value(x) {
            return terms::integer_term(&mut session.m.heap, &value);
        }
        session
            .cell(x)
            .unwrap_or_else(|| *self.hidden.entry(x).or_insert_with(|| session.m.heap.var()))
    }

    /// With `wraps`, variables are written `#(X)`, as the flag `clpfd_monotonic` demands.
    fn term(&mut self, shape: &Shape, wraps: bool) -> Cell {
        let mut parts = |parts: &[Shape], wraps: bool| {
            parts
                .iter()
                .map(|part| self.term(part, wraps))
                .collect::<Vec<Cell>>()
        };
        match shape {
            Shape::Var(x) => match self.variable(*x) {
                var if wraps && var.is_var() => self.session.m.heap.compound(atom!("#"), &[var]),
                cell => cell,
            },
            Shape::Int(value) => terms::integer_term(&mut self.session.m.heap, value),
            Shape::Domain(domain) => terms::domain_term(&mut self.session.m.heap, domain),
            Shape::Term(name, arguments) => {
                let arguments = parts(arguments, wraps && *name != "in");
                let heap = &mut self.session.m.heap;
                let name = heap.atoms.intern(name);
                heap.callable(name, &arguments)
            }
            Shape::Named(name, arguments) => {
                let arguments = parts(arguments, false);
                let heap = &mut self.session.m.heap;
                let name = heap.atoms.intern_transient(name);
                heap.callable(name, &arguments)
            }
            Shape::Blank(number) => {
                *(self.blanks.entry(*number)).or_insert_with(|| self.session.m.heap.var())
            }
            Shape::List(items) => {
                let items = parts(items, false);
                self.session.m.heap.list(&items)
            }
            Shape::Sum(items) => {
                let items = parts(items, wraps).into_iter();
                items
                    .reduce(|sum, item| self.session.m.heap.compound(atom!("+"), &[sum, item]))
                    .unwrap_or(Cell::small(0))
            }
        }
    }

    fn goal(&mut self, shape: &Shape) -> Cell {
        self.blanks.clear();
        let is_arithmetic = matches!(shape, Shape::Term(name, _) if name.starts_with('#'));
        let goal = self.term(
            shape,
            is_arithmetic && self.session.m.options.monotonic_constraints,
        );
        self.session.m.heap.qualified(atom!("clpfd"), goal)
    }
}

impl Session<'_> {
    /// The goals for everything that the constrained variables `roots` reach.
    pub(super) fn residual_goals(&mut self, roots: &[Cell]) -> Vec<Cell> {
        let roots = roots
            .iter()
            .filter_map(|&root| self.known_var(root))
            .collect();
        let mut network = Network::reached_from(self.store, roots);
        network.drop_idle_definitions(self.store, |x| self.cell(x).is_none());
        network.nodes.sort_unstable_keys();
        let mut writer = Writer {
            session: self,
            hidden: FxHashMap::default(),
            blanks: FxHashMap::default(),
        };
        let mut goals = Vec::new();
        for (&x, node) in &network.nodes {
            let (cell, domain) = (writer.session.cell(x), writer.session.store.domain(x));
            let shows_domain = match cell {
                _ if node.uses > 0 => domain != Domain::all(),
                Some(var) => {
                    domain != Domain::all() || !custom::has_propagators(&writer.session.m.heap, var)
                }
                None => false,
            };
            if shows_domain {
                goals.push(writer.goal(&Shape::binary(x, "in", Shape::Domain(domain))));
            }
            for constraint in &node.constraints {
                let pending = network
                    .constraints
                    .get_mut(constraint)
                    .and_then(|entry| entry.take_if(|pending| pending.may_follow(x)));
                goals.extend(
                    pending
                        .iter()
                        .flat_map(|pending| &pending.goals)
                        .map(|goal| writer.goal(goal)),
                );
            }
        }
        goals
    }
}
