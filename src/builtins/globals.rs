//! Global variables, and changing the arguments of a term in place.

use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::term::Cell;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("b_setval", 2, b_setval, "Sets a global variable until backtracking."),
    ("nb_setval", 2, nb_setval, "Sets a global variable to a copy of a term, for good."),
    ("nb_linkval", 2, nb_linkval, "As nb_setval/2, without the copy: the term must not change on backtracking."),
    ("b_getval", 2, getval, "The value of a global variable."),
    ("nb_getval", 2, getval, "The value of a global variable."),
    ("nb_current", 2, nb_current, "Enumerates the global variables and their values."),
    ("nb_delete", 1, nb_delete, "Removes a global variable."),
    ("setarg", 3, setarg, "Replaces an argument of a term until backtracking."),
    ("nb_setarg", 3, nb_setarg, "Replaces an argument of a term by a copy of a term, for good."),
    ("nb_linkarg", 3, nb_linkarg, "As nb_setarg/3, without the copy: the term must not change on backtracking."),
    ("$increment", 1, increment, ""),
];

fn b_setval(m: &mut Machine, args: &[Cell]) -> Outcome {
    let index = m.global_index(m.heap.expect_atom(args[0])?);
    m.assign(index, args[1]);
    Ok(true)
}

fn nb_setval(m: &mut Machine, args: &[Cell]) -> Outcome {
    let index = m.global_index(m.heap.expect_atom(args[0])?);
    assign_copy(m, index, args[1])
}

fn nb_linkval(m: &mut Machine, args: &[Cell]) -> Outcome {
    let index = m.global_index(m.heap.expect_atom(args[0])?);
    assign_link(m, index, args[1])
}

/// A constrained variable is copied after all: backtracking would take its part of the store away.
fn assign_link(m: &mut Machine, index: usize, value: Cell) -> Outcome {
    if m.is_constrained(value) {
        return assign_copy(m, index, value);
    }
    m.assign_permanently(index, value);
    Ok(true)
}

fn assign_copy(m: &mut Machine, index: usize, value: Cell) -> Outcome {
    let copy = if value.is_immediate() {
        value
    } else {
        m.copy(value)?
    };
    m.assign_permanently(index, copy);
    Ok(true)
}

fn getval(m: &mut Machine, args: &[Cell]) -> Outcome {
    let value = m.global(m.heap.expect_atom(args[0])?);
    let value = value.ok_or_else(|| Error::existence(atom!("variable"), args[0]))?;
    Ok(m.unify(args[1], value))
}

fn nb_current(m: &mut Machine, args: &[Cell]) -> Outcome {
    if let Some(name) = args[0].as_atom() {
        return Ok(m.global(name).is_some_and(|value| m.unify(args[1], value)));
    }
    let mut pairs = Vec::new();
    for name in m.global_names() {
        if let Some(value) = m.global(name) {
            pairs.push(m.heap.compound(atom!("-"), &[name.into(), value]));
        }
    }
    let (wanted, pairs) = (m.heap.compound(atom!("-"), args), m.heap.list(&pairs));
    m.unify_each(wanted, pairs)
}

fn nb_delete(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.delete_global(m.heap.expect_atom(args[0])?);
    Ok(true)
}

/// The heap index of argument `args[0]` of `args[1]`, if it has one.
fn argument_index(m: &Machine, args: &[Cell]) -> Result<Option<usize>> {
    let position = m.heap.expect_count(args[0])?;
    let term = m.heap.expect_compound(args[1])?;
    Ok((1..=term.arity())
        .contains(&position)
        .then(|| term.first + position - 1))
}

fn setarg(m: &mut Machine, args: &[Cell]) -> Outcome {
    let Some(index) = argument_index(m, args)? else {
        return Ok(false);
    };
    // An unbound argument may be shared, so it is bound, as in SWI-Prolog.
    let old = m.heap.deref(m.heap.get(index));
    if old.is_var() {
        return Ok(m.unify(old, args[2]));
    }
    m.assign(index, args[2]);
    Ok(true)
}

fn nb_setarg(m: &mut Machine, args: &[Cell]) -> Outcome {
    argument_index(m, args)?.map_or(Ok(false), |index| assign_copy(m, index, args[2]))
}

/// Adds one to the count in `count(N)`, for good.
fn increment(m: &mut Machine, args: &[Cell]) -> Outcome {
    let counter = m.heap.as_compound(args[0]).filter(|c| c.arity() == 1);
    let slot = counter.and_then(|c| Some((c.first, m.heap.get(c.first).as_small()?)));
    let (index, count) = slot.ok_or_else(|| Error::expected(atom!("counter"), args[0]))?;
    m.assign_permanently(index, Cell::small(count + 1));
    Ok(true)
}

fn nb_linkarg(m: &mut Machine, args: &[Cell]) -> Outcome {
    argument_index(m, args)?.map_or(Ok(false), |index| assign_link(m, index, args[2]))
}
