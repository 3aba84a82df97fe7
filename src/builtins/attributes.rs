//! Attributed variables, and the copying of terms that have them.
//!
//! A constrained variable shows the attribute `clpfd` to `get_attr/3` and `get_attrs/2`, but it is
//! the solver's id and cannot be changed.

use crate::engine::{Builtin, Error, Machine, Outcome};
use crate::term::{Atom, Attributes, Cell, Heap};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("attvar", 1, |m, args| Ok(m.heap.is_attributed(args[0])), "The term is a variable with attributes or constraints."),
    ("put_attr", 3, put_attr, "Sets a module's attribute on a variable."),
    ("get_attr", 3, get_attr, "A module's attribute on a variable."),
    ("del_attr", 2, del_attr, "Removes a module's attribute from a variable."),
    ("put_attrs", 2, put_attrs, "Sets all attributes of a variable, as `att(Module, Value, Rest)`."),
    ("get_attrs", 2, get_attrs, "All attributes of a variable, as `att(Module, Value, Rest)`."),
    ("del_attrs", 1, del_attrs, "Removes the attributes of a variable; its constraints stay."),
    ("term_attvars", 2, term_attvars, "The attributed variables of a term and of their attributes."),
    ("copy_term", 2, copy_term, "Copies a term with fresh variables, attributes and constraints included."),
    ("duplicate_term", 2, copy_term, "The same as copy_term/2, which never shares."),
    ("copy_term_nat", 2, copy_term_nat, "Copies a term with fresh, plain variables."),
    ("$constraint_goals", 2, constraint_goals, ""),
];

const SOLVER: Atom = atom!("clpfd");

/// The modules and values of an attribute list, as far as it is well formed.
fn entries(heap: &Heap, list: Cell) -> impl Iterator<Item = (Cell, Cell)> {
    let first = heap.unpack(list, atom!("att"));
    std::iter::successors(first, |[_, _, rest]| heap.unpack(*rest, atom!("att")))
        .map(|[module, value, _]| (module, value))
}

fn attribute_list(heap: &mut Heap, entries: &[(Cell, Cell)]) -> Cell {
    entries
        .iter()
        .rev()
        .fold(Cell::NIL, |rest, &(module, value)| {
            heap.compound(atom!("att"), &[module, value, rest])
        })
}

/// Rebuilds the attributes of `var` as `change` leaves them.
fn update(m: &mut Machine, var: Cell, change: impl FnOnce(&mut Entries)) -> Outcome {
    let mut all = entries(&m.heap, m.heap.attributes(var)).collect();
    change(&mut all);
    let list = attribute_list(&mut m.heap, &all);
    m.set_attributes(var, list);
    Ok(true)
}

type Entries = smallvec::SmallVec<[(Cell, Cell); 4]>;

fn put_attr(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.heap.expect_atom(args[1])?;
    if !args[0].is_var() {
        return Err(Error::uninstantiation(args[0]));
    }
    update(m, args[0], |all| {
        match all.iter_mut().find(|(module, _)| *module == args[1]) {
            Some((_, value)) => *value = args[2],
            None => all.push((args[1], args[2])),
        }
    })
}

fn get_attr(m: &mut Machine, args: &[Cell]) -> Outcome {
    let module = m.heap.expect_atom(args[1])?;
    let own = entries(&m.heap, m.heap.attributes(args[0])).find(|(name, _)| *name == args[1]);
    let id = m.heap.solver_id(args[0]).filter(|_| module == SOLVER);
    let value = own.map(|(_, value)| value).or(id.map(Cell::count));
    Ok(value.is_some_and(|value| m.unify(args[2], value)))
}

fn del_attr(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.heap.expect_atom(args[1])?;
    if m.heap.attributes(args[0]) == Cell::NIL {
        return Ok(true);
    }
    update(m, args[0], |all| {
        all.retain(|(module, _)| *module != args[1])
    })
}

fn put_attrs(m: &mut Machine, args: &[Cell]) -> Outcome {
    if !args[0].is_var() {
        return Err(Error::uninstantiation(args[0]));
    }
    let mut given = Entries::new();
    for (module, value) in entries(&m.heap, args[1]) {
        // Stopping at a repeated module also ends a cyclic list.
        if given.iter().any(|(earlier, _)| *earlier == module) {
            break;
        }
        given.push((module, value));
    }
    given.retain(|(module, _)| *module != SOLVER.into());
    update(m, args[0], |all| *all = given)
}

fn get_attrs(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = m
        .heap
        .solver_id(args[0])
        .map(|id| (SOLVER.into(), Cell::count(id)));
    let all: Entries = id
        .into_iter()
        .chain(entries(&m.heap, m.heap.attributes(args[0])))
        .collect();
    let list = attribute_list(&mut m.heap, &all);
    Ok(!all.is_empty() && m.unify(args[1], list))
}

fn del_attrs(m: &mut Machine, args: &[Cell]) -> Outcome {
    if m.heap.attributes(args[0]) != Cell::NIL {
        m.set_attributes(args[0], Cell::NIL);
    }
    Ok(true)
}

fn term_attvars(m: &mut Machine, args: &[Cell]) -> Outcome {
    let vars = m.heap.attributed_variables(args[0]);
    let vars = m.heap.list(&vars);
    Ok(m.unify(args[1], vars))
}

fn copy_term(m: &mut Machine, args: &[Cell]) -> Outcome {
    let copy = m.copy(args[0])?;
    Ok(m.unify(args[1], copy))
}

fn copy_term_nat(m: &mut Machine, args: &[Cell]) -> Outcome {
    let copy = m.heap.copy(args[0], Attributes::Drop);
    Ok(m.unify(args[1], copy))
}

fn constraint_goals(m: &mut Machine, args: &[Cell]) -> Outcome {
    let goals = m.constraint_goals(args[0])?;
    let goals = m.heap.list(&goals);
    Ok(m.unify(args[1], goals))
}
