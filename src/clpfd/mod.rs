//! CLP(FD): the bridge between Prolog and the solver in `crate::fd`.
//!
//! A constrained variable is an attributed variable that carries the id of one of the solver's.
//! A built-in reaches the store through a `Session`, which turns terms into variables and, when it
//! ends, propagates and binds what became fixed. Each file lists its predicates in a table below.

mod bridge;
mod comparison;
mod custom;
mod domains;
mod expression;
mod globals;
mod reification;
mod residual;
mod search;
mod session;
mod sets;
mod terms;

use crate::engine::{Builtin, Machine, ModuleClass};

const TABLES: &[&[Builtin]] = &[
    comparison::BUILTINS,
    custom::BUILTINS,
    domains::BUILTINS,
    globals::automata::BUILTINS,
    globals::counting::BUILTINS,
    globals::relations::BUILTINS,
    globals::scheduling::BUILTINS,
    reification::BUILTINS,
    search::BUILTINS,
    sets::BUILTINS,
];

/// Gives a machine the solver and its predicates.
pub fn install(m: &mut Machine) {
    m.install_solver(Box::new(bridge::Bridge::default()));
    for table in TABLES {
        m.register(table);
    }
    // Residual goals are called in `clpfd`, where a program's own `sum/3` must not be seen.
    for (module, table) in [
        (atom!("clpfd"), custom::INTERNALS),
        (custom::ATTRIBUTE, custom::HOOKS),
    ] {
        m.db.declare_module(module, ModuleClass::Library);
        m.register_in(module, table);
    }
    for (name, comparison) in comparison::COMPARISONS {
        m.declare_constraint(name, comparison);
    }
}
