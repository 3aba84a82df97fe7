//! `tuples_in`: a tuple of variables is one of the rows of a table. Domain-consistent.
//!
//! A `Table` is indexed once and shared by all its tuples. Its size picks the filter: `grid` for two
//! or three short columns, `small` for a few words of rows, `stacked` for more rows of few values, and
//! `compact` for any other.

mod compact;
mod grid;
mod reified;
mod small;
mod stacked;

use std::sync::{Arc, OnceLock};

use super::alphabet::Alphabet;
use super::bits;
use crate::fd::{
    Cost, Event, Fail, Int, Propagator, Pruned, Shape, Status, Store, Subscriptions, Var,
};
use compact::{Compact, Supports};
use grid::{Cube, Faces, Grid};
use small::Small;
use stacked::Stacked;

/// A column may span this many codes for each of its values.
const CODES_PER_VALUE: usize = 32;

/// Rows of integers, all of one length, which is not zero.
pub struct Table {
    arity: usize,
    cells: Vec<Int>,
    alphabets: Vec<Alphabet>,
    /// `cells` in the codes of their columns.
    codes: Vec<u32>,
    /// The index for each filter, made when first needed.
    grid: OnceLock<Arc<[u64]>>,
    faces: OnceLock<Arc<Faces>>,
    small: OnceLock<Arc<[Box<[u64]>]>>,
    stacked: OnceLock<Arc<stacked::Index>>,
    supports: OnceLock<Arc<[Supports]>>,
}

impl Table {
    /// A table of `cells`, given row after row.
    pub fn new(arity: usize, cells: Vec<Int>) -> Arc<Table> {
        let alphabets: Vec<Alphabet> = (0..arity)
            .map(|column| Alphabet::new(cells.iter().skip(column).step_by(arity), CODES_PER_VALUE))
            .collect();
        let codes = (cells.iter().zip(alphabets.iter().cycle()))
            .map(|(cell, alphabet)| alphabet.code(cell) as u32)
            .collect();
        Arc::new(Table {
            arity,
            cells,
            alphabets,
            codes,
            grid: OnceLock::new(),
            faces: OnceLock::new(),
            small: OnceLock::new(),
            stacked: OnceLock::new(),
            supports: OnceLock::new(),
        })
    }

    pub fn holds(&self, arity: usize, cells: &[Int]) -> bool {
        self.arity == arity && self.cells == cells
    }

    fn row_count(&self) -> usize {
        self.cells.len() / self.arity
    }

    fn row(&self, row: usize) -> &[Int] {
        &self.cells[row * self.arity..][..self.arity]
    }

    /// For each column, the rows that hold each code, as sets of `width` words one after another.
    fn dense_supports(&self, width: usize) -> Vec<Box<[u64]>> {
        let index = |column: usize| {
            let mut sets = vec![0; self.alphabets[column].codes() * width];
            for (row, &code) in self.codes[column..].iter().step_by(self.arity).enumerate() {
                bits::insert(&mut sets[code as usize * width..], row);
            }
            sets.into()
        };
        (0..self.arity).map(index).collect()
    }

    /// Whether the domains of `tuple` hold a row.
    fn allows(&self, store: &Store, tuple: &[Var], row: usize) -> bool {
        (tuple.iter().zip(self.row(row))).all(|(&x, cell)| store.exact_contains(x, cell))
    }

    /// The rows that agree wherever `tuple` repeats a variable.
    fn rows_fitting(&self, tuple: &[Var]) -> Vec<u64> {
        let mut rows = bits::full(self.row_count());
        for (first, second) in repeats(tuple) {
            for (row, cells) in self.cells.chunks_exact(self.arity).enumerate() {
                if cells[first] != cells[second] {
                    bits::remove(&mut rows, row);
                }
            }
        }
        rows
    }

    fn goal(&self, tuple: &[Var], rows: impl Iterator<Item = usize>) -> Shape {
        let rows = rows.map(|row| Shape::list(self.row(row).iter().cloned()));
        Shape::term(
            "tuples_in",
            [Shape::list([Shape::list(tuple)]), Shape::list(rows)],
        )
    }

    /// Its share of the memory, for one more user.
    fn shared_bytes(self: &Arc<Table>) -> usize {
        self.cells.len() * (size_of::<Int>() + 24) / Arc::strong_count(self).pow(2)
    }
}

/// Each position whose variable came before, after the position where it last did.
fn repeats(tuple: &[Var]) -> Vec<(usize, usize)> {
    let mut order: Vec<usize> = (0..tuple.len()).collect();
    order.sort_by_key(|&at| tuple[at]);
    let pairs = order.windows(2).map(|pair| (pair[0], pair[1]));
    pairs
        .filter(|&(first, second)| tuple[first] == tuple[second])
        .collect()
}

/// A variable that holds the code of a column, plus `base`.
#[derive(Clone, Copy)]
struct Column {
    var: Var,
    base: i64,
    /// Its place in the table.
    place: usize,
}

/// The pruning rule of one tuple.
trait Filter: Send + 'static {
    const COST: Cost;
    /// Whether it needs to be told which columns changed.
    const ADVISED: bool = false;

    /// Prunes `columns` to the rows that they all allow.
    fn filter(
        &mut self,
        store: &mut Store,
        columns: &[Column],
        changed: &[u32],
    ) -> Result<Status, Fail>;
}

/// A constraint on at most one open variable holds for all that is left of it.
#[inline(always)]
fn status_with_open(count: usize) -> Status {
    if count <= 1 {
        Status::Entailed
    } else {
        Status::Stable
    }
}

impl Store {
    /// Posts that `tuple`, which is as long as the rows of `table`, is one of them.
    pub fn post_table(&mut self, tuple: Vec<Var>, table: &Arc<Table>) -> Pruned {
        if table.cells.is_empty() {
            return Err(Fail);
        }
        let repeated = repeats(&tuple);
        let mut columns = Vec::with_capacity(tuple.len());
        for (place, (&x, alphabet)) in tuple.iter().zip(&table.alphabets).enumerate() {
            if repeated.iter().all(|&(_, second)| second != place) {
                let (var, base) = (alphabet.encode(self, x)?, alphabet.base());
                columns.push(Column { var, base, place });
            }
        }
        let scope = Scope {
            tuple,
            columns,
            table: Arc::clone(table),
        };
        if repeated.is_empty() {
            if let Some(cube) = Cube::new(table) {
                return scope.post(self, cube);
            } else if let Some(grid) = Grid::new(table) {
                return scope.post(self, grid);
            }
        }
        let rows = table.rows_fitting(&scope.tuple);
        let narrow = table
            .alphabets
            .iter()
            .all(|alphabet| alphabet.codes() <= 64);
        match (rows.len(), stacked::layout(table).1) {
            (1, _) if narrow => scope.post(self, Small::<1>::new(table, &rows)),
            (2..=4, _) if narrow => scope.post(self, Small::<4>::new(table, &rows)),
            (_, ..=64) if narrow => {
                let stacked = Stacked::<1>::new(self, table, &rows);
                scope.post(self, stacked)
            }
            (_, ..=256) if narrow => {
                let stacked = Stacked::<4>::new(self, table, &rows);
                scope.post(self, stacked)
            }
            _ => {
                let compact = Compact::new(self, table, &scope.columns, &rows)?;
                scope.post(self, compact)
            }
        }
    }
}

/// What a tuple's constraint is about.
struct Scope {
    tuple: Vec<Var>,
    /// One for each different variable.
    columns: Vec<Column>,
    table: Arc<Table>,
}

impl Scope {
    fn post(self, store: &mut Store, filter: impl Filter) -> Pruned {
        store.post(InTable {
            scope: self,
            filter,
        });
        Ok(())
    }
}

struct InTable<F> {
    scope: Scope,
    filter: F,
}

impl<F: Filter> Propagator for InTable<F> {
    fn subscribe(&self, on: &mut Subscriptions) {
        for (position, column) in self.scope.columns.iter().enumerate() {
            if F::ADVISED {
                on.advise(column.var, Event::Domain, position);
            } else {
                on.watch(column.var, Event::Domain);
            }
            on.stand_in(column.var, self.scope.tuple[column.place]);
        }
    }

    fn propagate(&mut self, store: &mut Store, changed: &[u32]) -> Result<Status, Fail> {
        self.filter.filter(store, &self.scope.columns, changed)
    }

    fn describe(&self, store: &Store) -> Option<Shape> {
        let Scope { tuple, table, .. } = &self.scope;
        let rows = (0..table.row_count()).filter(|&row| table.allows(store, tuple, row));
        Some(table.goal(tuple, rows))
    }

    fn cost(&self) -> Cost {
        F::COST
    }

    fn unified(&self, store: &mut Store, _: Var, _: Var) -> Pruned {
        let tuple = self
            .scope
            .tuple
            .iter()
            .map(|&x| store.representative(x))
            .collect();
        store.implied(|store| store.post_table(tuple, &self.scope.table))
    }

    fn heap_bytes(&self) -> usize {
        let Scope { tuple, table, .. } = &self.scope;
        // A filter keeps at most a few words for each word of rows, and one residue for each code.
        let codes: usize = table.alphabets.iter().map(Alphabet::codes).sum();
        tuple.len() * size_of::<Column>()
            + table.row_count() / 2
            + codes * size_of::<u32>()
            + table.shared_bytes()
    }
}
