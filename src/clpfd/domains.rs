//! Giving variables a domain, reading it back, and `all_different/1`.

use super::session::{VARIABLE_BYTES, post, with_session};
use super::terms;
use crate::engine::{Builtin, Machine, Outcome};
use crate::fd::{Domain, Int, Store, Var};
use crate::term::Cell;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("in", 2, within, "The variable is an integer in a domain such as `1..3 \\/ 7..sup`."),
    ("ins", 2, all_within, "Each variable of the list is in the domain."),
    ("all_different", 1, all_different, "The variables are pairwise different; a value is removed from the others once it is taken."),
    ("fd_var", 1, |m, args| Ok(m.heap.solver_id(args[0]).is_some()), "The term is a constrained variable."),
    ("fd_inf", 2, |m, args| measure(m, args, Store::exact_min, Domain::min), "The least value of a variable, or `inf`."),
    ("fd_sup", 2, |m, args| measure(m, args, Store::exact_max, Domain::max), "The greatest value of a variable, or `sup`."),
    ("fd_size", 2, |m, args| measure(m, args, size, Domain::size), "The number of values of a variable, or `sup`."),
    ("fd_degree", 2, |m, args| measure(m, args, |store, x| Int::Small(store.current_degree(x) as i64), |_| Int::ZERO), "The number of constraints posted on a variable."),
    ("fd_dom", 2, fd_dom, "The domain of a variable, as in/2 takes it."),
];

fn within(m: &mut Machine, args: &[Cell]) -> Outcome {
    if !args[0].is_var() {
        terms::integer(&m.heap, args[0])?;
    }
    let domain = terms::domain(&m.heap, args[1])?;
    post(m, |s| s.restrict(args[0], &domain))
}

fn all_within(m: &mut Machine, args: &[Cell]) -> Outcome {
    let vars = m.heap.expect_list(args[0])?;
    for &var in vars.iter().filter(|var| !var.is_var()) {
        terms::integer(&m.heap, var)?;
    }
    let domain = terms::domain(&m.heap, args[1])?;
    m.reserve(vars.len() * (VARIABLE_BYTES + size_of_val(domain.ranges())))?;
    post(m, |s| {
        vars.iter().try_for_each(|&var| s.restrict(var, &domain))
    })
}

fn all_different(m: &mut Machine, args: &[Cell]) -> Outcome {
    post(m, |s| {
        let vars = s.vars(args[0])?;
        Ok(s.store.post_all_different(&vars)?)
    })
}

fn size(store: &Store, x: Var) -> Int {
    i64::try_from(store.size(x)).map_or_else(|_| store.domain(x).size(), Int::Small)
}

/// A number about a constrained variable, or else about the domain of an integer or a plain variable.
fn measure(
    m: &mut Machine,
    args: &[Cell],
    of_var: fn(&Store, Var) -> Int,
    of_domain: fn(&Domain) -> Int,
) -> Outcome {
    let value = with_session(m, |s| match s.known_var(args[0]) {
        Some(x) => Ok(of_var(s.store, x)),
        None => s.domain(args[0]).map(|domain| of_domain(&domain)),
    })?;
    let value = terms::integer_term(&mut m.heap, &value);
    Ok(m.unify(args[1], value))
}

fn fd_dom(m: &mut Machine, args: &[Cell]) -> Outcome {
    let domain = with_session(m, |s| s.domain(args[0]))?;
    let domain = terms::domain_term(&mut m.heap, &domain);
    Ok(m.unify(args[1], domain))
}
