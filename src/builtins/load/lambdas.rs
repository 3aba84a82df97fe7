//! Compiling `Parameters>>Body` into a predicate of its own while a clause loads.
//!
//! A compiled lambda shares only the variables of its `{Free}/` with the clause, whereas one that
//! is copied at run time also sees every variable bound by then. Programs can tell the two apart,
//! so lambdas are compiled exactly where SWI-Prolog compiles them: once `library(yall)` has been
//! asked for, and only as arguments of meta-predicates that are known without autoloading.

use super::{Loader, load, source};
use crate::engine::{Machine, ModuleClass, Result};
use crate::term::{Atom, Attributes, Cell, Functor};

/// More goals than any clause has: the search gives up here, on a cyclic body.
const MOST_GOALS: usize = 1 << 20;

#[derive(Default)]
pub(super) struct Lambdas {
    is_on: bool,
    /// Whether `maplist` counts as known even where it is not imported.
    knows_maplist: bool,
    compiled: usize,
}

impl Lambdas {
    /// Notes that the program has asked for this library by name.
    pub(super) fn note_library(&mut self, name: &str) {
        self.knows_maplist |= matches!(name, "clpfd" | "apply_macros");
        self.is_on |= self.knows_maplist || name == "yall";
    }
}

struct Lambda {
    /// The heap address of the argument that holds it.
    address: usize,
    module: Atom,
    free: Cell,
    parameters: Vec<Cell>,
    body: Cell,
    /// How many arguments it gets beyond its parameters.
    surplus: usize,
}

/// Loads `clause` with its lambdas compiled. False if it has none, and is left to the caller.
pub(super) fn load_compiled(m: &mut Machine, module: Atom, clause: Cell) -> Result<bool> {
    let is_on = m.state::<Loader>().lambdas.is_on && load(m).class == ModuleClass::User;
    if !is_on || lambdas_in(m, module, clause).is_empty() {
        return Ok(false);
    }
    // The lambdas are replaced in place, so in a copy that nothing else refers to.
    let clause = m.heap.copy(clause, Attributes::Drop);
    let mut clauses = vec![clause];
    for lambda in lambdas_in(m, module, clause) {
        clauses.push(compile(m, lambda));
    }
    let clauses = m.heap.list(&clauses);
    let mut previous = None;
    source::for_each_term(m, clauses, |m, position, clause| {
        source::handle(m, clause)?;
        if position == 0 {
            previous = load(m).previous;
        }
        // The clauses of the program's own predicate are still together.
        load(m).previous = previous;
        Ok(())
    })?;
    Ok(true)
}

/// Replaces the lambda by a closure, and gives the clause that defines it.
fn compile(m: &mut Machine, lambda: Lambda) -> Cell {
    let count = &mut m.state::<Loader>().lambdas.compiled;
    *count += 1;
    let name = format!("__aux_lambda_{count}");
    let heap = &mut m.heap;
    let name = heap.atoms.intern(&name);
    let free = heap.variables(lambda.free);
    let closure = heap.callable(name, &free);
    heap.set(lambda.address, closure);
    let surplus: Vec<Cell> = (0..lambda.surplus).map(|_| heap.var()).collect();
    let head = heap.callable(name, &[&free[..], &lambda.parameters, &surplus].concat());
    let body = match surplus.is_empty() {
        true => lambda.body,
        false => heap.compound(atom!("call"), &[&[lambda.body], &surplus[..]].concat()),
    };
    let clause = heap.compound(atom!(":-"), &[head, body]);
    heap.qualified(lambda.module, clause)
}

fn lambdas_in(m: &mut Machine, module: Atom, clause: Cell) -> Vec<Lambda> {
    let (module, clause) = m.heap.strip_module(clause, module);
    let rule = m.heap.as_compound(clause);
    let rule = rule.filter(|rule| matches!(rule.functor.parts(), (atom!(":-") | atom!("=>"), 2)));
    // Each closure still to look at: its address, its module, and how many arguments it will get.
    let mut closures: Vec<_> = rule.iter().map(|r| (r.first + 1, module, 0)).collect();
    let mut found = Vec::new();
    for _ in 0..MOST_GOALS {
        let Some((address, module, extra)) = closures.pop() else {
            break;
        };
        let Some(goal) = m.heap.as_compound(m.heap.get(address)) else {
            continue;
        };
        match goal.functor.parts() {
            (atom!(">>"), 2) => found.extend(as_lambda(m, address, module, extra)),
            (atom!(":"), 2) => {
                let inner = m.heap.arg(goal, 0).as_atom();
                closures.extend(inner.map(|inner| (goal.first + 1, inner, extra)));
            }
            (name, arity) if arity + extra <= Functor::MAX_ARITY => {
                let callee = Functor::new(name, arity + extra);
                let positions = closure_positions(m, module, callee).into_iter();
                let present = positions.filter(|&(position, _)| position < arity);
                closures.extend(present.map(|(at, extra)| (goal.first + at, module, extra)));
            }
            _ => {}
        }
    }
    found
}

fn as_lambda(m: &Machine, address: usize, module: Atom, arguments: usize) -> Option<Lambda> {
    let [head, body] = m.heap.unpack(m.heap.get(address), atom!(">>"))?;
    let no_free = Cell::from(atom!("{}"));
    let [free, parameters] = m.heap.unpack(head, atom!("/")).unwrap_or([no_free, head]);
    let is_set = free == no_free || m.heap.unpack::<1>(free, atom!("{}")).is_some();
    let parameters = m.heap.list_items(parameters)?;
    let surplus = arguments.checked_sub(parameters.len())?;
    (is_set && m.heap.as_callable(body).is_some()).then_some(Lambda {
        address,
        module,
        free,
        parameters,
        body,
        surplus,
    })
}

/// The arguments of `callee` that are closures, each with the number of arguments that it gets.
fn closure_positions(m: &mut Machine, module: Atom, callee: Functor) -> Vec<(usize, usize)> {
    let (name, arity) = callee.parts();
    // These may be compiled inline or not read yet, so they have no declaration to look up.
    match (name, arity) {
        (atom!(",") | atom!(";") | atom!("->") | atom!("*->") | atom!("forall"), 2) => {
            return vec![(0, 0), (1, 0)];
        }
        (atom!("\\+") | atom!("not") | atom!("once") | atom!("ignore"), 1) | (atom!("call"), _) => {
            return vec![(0, arity - 1)];
        }
        (atom!("^"), 2) | (atom!("findall") | atom!("bagof") | atom!("setof"), 3) => {
            return vec![(1, 0)];
        }
        (atom!("catch"), 3) => return vec![(0, 0), (2, 0)],
        _ => {}
    }
    if let Some(pred) = m.db.visible(module, callee) {
        let spec = m.db[pred].meta_spec.iter().flat_map(|spec| spec.iter());
        let extra = |kind: &Cell| usize::try_from(kind.as_small()?).ok();
        return (spec.enumerate())
            .filter_map(|(position, kind)| Some((position, extra(kind)?)))
            .collect();
    }
    // `library(apply)` is read only when it is first called, so its declarations are not there yet.
    let entry = m.db.find(module, callee);
    let is_imported = entry.is_some_and(|entry| m.db[entry].imported_from().is_some());
    let is_known =
        is_imported || name == atom!("maplist") && m.state::<Loader>().lambdas.knows_maplist;
    match (name, arity) {
        _ if !is_known => vec![],
        (atom!("maplist") | atom!("foldl") | atom!("scanl"), 2..) => vec![(0, arity - 1)],
        (atom!("include") | atom!("exclude"), 3) | (atom!("partition"), 4) => vec![(0, 1)],
        (atom!("convlist"), 3) | (atom!("partition"), 5) => vec![(0, 2)],
        _ => vec![],
    }
}
