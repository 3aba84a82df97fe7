//! The constraints that look values up or compare lists: `element`, `tuples_in` and `lex_chain`.

use std::collections::VecDeque;
use std::sync::{Arc, Weak};

use rustc_hash::FxHashMap;

use super::integer_rows;
use crate::clpfd::session::{Posted, Session, post, require};
use crate::clpfd::terms;
use crate::engine::{Builtin, Machine, Outcome, Result};
use crate::fd::propagators::Table;
use crate::fd::{Int, Linear, Operand, Relation, Var};
use crate::term::Cell;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("element", 3, element, "The item of the list at an index, counted from 1, is the third argument."),
    ("lex_chain", 1, lex_chain, "The lists are in lexicographic order; neighbours may be equal."),
    ("tuples_in", 2, tuples_in, "Each list of variables is one of the rows of integers."),
];

/// Past this length, looking up one item of a list leaves no record on the others.
const LONGEST_WEIGHED_LIST: usize = 256;

fn element(m: &mut Machine, args: &[Cell]) -> Outcome {
    let items = m.heap.expect_list(args[1])?;
    if let Some(index) = args[0].as_small() {
        return known_element(m, index, &items, args[2]);
    }
    post(m, |s| {
        let index = s.var(args[0])?;
        let items = items
            .iter()
            .map(|&item| s.operand(item))
            .collect::<Result<Vec<Operand>>>()?;
        let value = s.var(args[2])?;
        // For `ffc`, SWI-Prolog has one more constraint for each item, on it and on these two.
        s.store.weigh(index, items.len());
        s.store.weigh(value, items.len().saturating_sub(1));
        for item in &items {
            if let &Operand::Var(x) = item {
                s.store.weigh(x, 1);
            }
        }
        Ok(s.store.post_element(index, items, value)?)
    })
}

/// `element/3` with a known index, which comes down to unification.
fn known_element(m: &mut Machine, index: i64, items: &[Cell], value: Cell) -> Outcome {
    for &cell in items.iter().chain([&value]) {
        if !cell.is_var() {
            terms::integer(&m.heap, cell)?;
        }
    }
    let Some(&item) = usize::try_from(index - 1).ok().and_then(|at| items.get(at)) else {
        return Ok(false);
    };
    let is_constrained = |cell| m.heap.solver_id(cell).is_some();
    let open = || items.iter().copied().filter(|cell| cell.is_var());
    let is_weighed = items.len() <= LONGEST_WEIGHED_LIST;
    let needs_store = open().any(|cell| is_weighed || !is_constrained(cell));
    let constrain = |s: &mut Session| {
        for cell in open() {
            let x = s.var(cell)?;
            if is_weighed {
                // What SWI-Prolog's `ffc` counts for this.
                s.store.weigh(x, 2);
            }
        }
        if let Some(x) = s.known_var(item) {
            s.store.weigh(x, items.len());
        }
        Ok(())
    };
    Ok((!needs_store || post(m, constrain)?) && m.unify(item, value))
}

fn lex_chain(m: &mut Machine, args: &[Cell]) -> Outcome {
    post(m, |s| {
        let lists = s.var_lists(args[0])?;
        s.store.post_lex_chain(&lists);
        Ok(())
    })
}

fn tuples_in(m: &mut Machine, args: &[Cell]) -> Outcome {
    post(m, |s| {
        for (tuple, table) in s.tuples(args[0], args[1])? {
            match table {
                Rows::Table(table) => s.store.post_table(tuple, &table)?,
                Rows::Empty { present } => require(present)?,
            }
        }
        Ok(())
    })
}

/// The rows of a relation that have one length.
#[derive(Clone)]
enum Rows {
    Table(Arc<Table>),
    /// For length zero: whether there is such a row.
    Empty {
        present: bool,
    },
}

impl Session<'_> {
    fn var_lists(&mut self, lists: Cell) -> Result<Vec<Vec<Var>>> {
        let lists = self.m.heap.expect_list(lists)?;
        lists.into_iter().map(|list| self.vars(list)).collect()
    }

    /// Each tuple, with the rows that are as long as it is.
    fn tuples(&mut self, tuples: Cell, relation: Cell) -> Result<Vec<(Vec<Var>, Rows)>> {
        terms::check_list_of(&mut self.m.heap, tuples, &[atom!("list")])?;
        terms::check_list_of(
            &mut self.m.heap,
            relation,
            &[atom!("list"), atom!("integer")],
        )?;
        let tuples = self.var_lists(tuples)?;
        let relation = integer_rows(&mut self.m.heap, relation)?;
        let mut by_arity = FxHashMap::default();
        let mut rows_of = |arity: usize| {
            let mut rows = relation.iter().filter(|row| row.len() == arity);
            match arity {
                0 => Rows::Empty {
                    present: rows.next().is_some(),
                },
                _ => Rows::Table(
                    self.scratch
                        .recent_tables
                        .share(arity, rows.flatten().cloned().collect()),
                ),
            }
        };
        let with_rows = |tuple: Vec<Var>| {
            let rows = by_arity
                .entry(tuple.len())
                .or_insert_with(|| rows_of(tuple.len()))
                .clone();
            (tuple, rows)
        };
        Ok(tuples.into_iter().map(with_rows).collect())
    }

    /// Posts that the 0/1 variable `flag` is 1 exactly when all the tuples are in the relation.
    pub(in crate::clpfd) fn reify_tuples(
        &mut self,
        tuples: Cell,
        relation: Cell,
        flag: Var,
    ) -> Posted {
        let tuples = self.tuples(tuples, relation)?;
        let (count, store) = (tuples.len() as i64, &mut *self.store);
        let shares_flag = count == 1 || store.value(flag) == Some(1);
        let mut sum = Linear::new([], Relation::Equal, Int::ZERO);
        for (tuple, rows) in tuples {
            let part = if shares_flag { flag } else { store.new_bool() };
            match rows {
                Rows::Table(table) => store.post_reified_table(tuple, &table, part)?,
                Rows::Empty { present } => store.fix(part, present.into())?,
            }
            sum.add(Int::ONE, Operand::Var(part));
        }
        if !shares_flag {
            let holding = store.new_var();
            sum.add(Int::Small(-1), Operand::Var(holding));
            store.post_linear(sum)?;
            store.post_reified(Some(holding), Relation::Equal, None, count.into(), flag)?;
        }
        Ok(())
    }
}

/// The tables made last, so that calls with the same relation share its index.
#[derive(Default)]
pub struct RecentTables(VecDeque<Weak<Table>>);

impl RecentTables {
    const KEPT: usize = 8;

    fn share(&mut self, arity: usize, cells: Vec<Int>) -> Arc<Table> {
        let mut alive = self.0.iter().filter_map(Weak::upgrade);
        alive
            .find(|table| table.holds(arity, &cells))
            .unwrap_or_else(|| {
                let table = Table::new(arity, cells);
                self.0.truncate(RecentTables::KEPT - 1);
                self.0.push_front(Arc::downgrade(&table));
                table
            })
    }
}
