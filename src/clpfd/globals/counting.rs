//! The constraints on how often values occur: `all_distinct`, `global_cardinality`, `nvalue`, and
//! `circuit`, where each occurs once.

use rustc_hash::FxHashSet;

use super::integer_rows;
use crate::clpfd::session::{Posted, Session, post, require};
use crate::clpfd::terms;
use crate::engine::{Builtin, Error, Machine, Outcome};
use crate::fd::propagators::{Cardinality, Costs};
use crate::fd::{Int, Var};
use crate::term::Cell;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("all_distinct", 1, all_distinct, "The variables are pairwise different; prunes all that follows from that."),
    ("circuit", 1, circuit, "Each variable is the successor of its position, and they make one round trip."),
    ("global_cardinality", 2, |m, args| global_cardinality(m, &[args[0], args[1], Cell::NIL]), "Each Key-Count pair says how often Key occurs among the variables."),
    ("global_cardinality", 3, global_cardinality, "As global_cardinality/2, with the options consistency(value) and cost(Cost, Matrix)."),
    ("nvalue", 2, nvalue, "The first argument is the number of different values in the list."),
];

fn all_distinct(m: &mut Machine, args: &[Cell]) -> Outcome {
    post(m, |s| {
        let vars = s.vars(args[0])?;
        Ok(s.store.post_all_distinct(vars)?)
    })
}

fn circuit(m: &mut Machine, args: &[Cell]) -> Outcome {
    post(m, |s| {
        let next = s.vars(args[0])?;
        Ok(s.store.post_circuit(next)?)
    })
}

fn nvalue(m: &mut Machine, args: &[Cell]) -> Outcome {
    post(m, |s| {
        let (vars, count) = (s.vars(args[1])?, s.var(args[0])?);
        s.store.post_nvalue(count, vars);
        Ok(())
    })
}

fn global_cardinality(m: &mut Machine, args: &[Cell]) -> Outcome {
    post(m, |s| {
        let options = s.m.heap.expect_list(args[2])?;
        let mut constraint = Cardinality {
            counts: counts(s, args[1])?,
            vars: s.vars(args[0])?,
            by_value: false,
            costs: None,
        };
        // SWI-Prolog passes over options that it does not know.
        for option in options {
            if option.is_var() {
                return Err(Error::instantiation().into());
            } else if let Some([level]) = s.m.heap.unpack(option, atom!("consistency")) {
                constraint.by_value |= level == atom!("value").into();
            } else if let Some([total, matrix]) = s.m.heap.unpack(option, atom!("cost")) {
                let rows = integer_rows(&mut s.m.heap, matrix)?;
                let total = s.expression(total)?;
                require(rows.len() == constraint.vars.len())?;
                constraint.costs.get_or_insert(Costs { total, rows });
            }
        }
        Ok(s.store.post_cardinality(&constraint)?)
    })
}

fn counts(s: &mut Session, pairs: Cell) -> Posted<Vec<(Int, Var)>> {
    let mut counts = Vec::new();
    for pair in s.m.heap.expect_list(pairs)? {
        let [key, count] = match s.m.heap.unpack(pair, atom!("-")) {
            Some(parts) => parts,
            None if pair.is_var() => return Err(Error::instantiation().into()),
            None => return Err(Error::domain(atom!("gcc_pair"), pair).into()),
        };
        counts.push((terms::integer(&s.m.heap, key)?, s.var(count)?));
    }
    let mut keys = FxHashSet::default();
    if !counts.iter().all(|(key, _)| keys.insert(key)) {
        return Err(Error::domain(atom!("gcc_unique_key_pairs"), pairs).into());
    }
    Ok(counts)
}
